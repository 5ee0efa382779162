"""One input for both validators."""

import hashlib
import json
import re
from dataclasses import dataclass

from model import Json

# Marks a string that is written without quotes, for numbers that Python would respell.
BARE = "<bare>"


@dataclass(frozen=True)
class Case:
    release: str
    text: str
    suffix: str = ".json"
    kind: str = "unedited"
    change: str = ""
    # A StructureDefinition that the text names in meta.profile, by a URL made from its content.
    profile: str | None = None
    original: "Case | None" = None

    @property
    def name(self) -> str:
        return digest(self.release + self.text) + self.suffix


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def to_json(resource: Json) -> str:
    return re.sub(f'"{BARE}(.*?)"', r"\1", json.dumps(resource, indent=1, ensure_ascii=False))
