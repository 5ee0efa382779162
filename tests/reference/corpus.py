"""The examples that are edited, and the parts that they lend to each other."""

import json
import subprocess
import tarfile
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from random import Random

from model import Json, Model

SHARED = Path(__file__).resolve().parents[3] / "shared"
CACHE = Path.home() / ".cache/ebm-validate-compare"
# The reference's time grows with a file's size, and one edit needs little room.
LARGEST_EXAMPLE = 20_000
LARGEST_PART = 1_500


@dataclass(frozen=True)
class Source:
    release: str
    core: str
    examples: str


R5_CORE = "hl7.fhir.r5.core@5.0.0"
SOURCES = {
    "r5": Source("r5", R5_CORE, "hl7.fhir.r5.examples@5.0.0"),
    "guide-r5": Source("r5", R5_CORE, "examples/ebm-r5"),
    "guide-ballot5": Source(
        "r6-ballot5", "packages/hl7.fhir.r6.core-6.0.0-ballot5.tgz", "examples/ebm-ballot5"
    ),
}


class Corpus:
    def __init__(self, name: str) -> None:
        source = SOURCES[name]
        self.name = name
        self.release = source.release
        self.model = Model(_folder(source.core))
        self._by_type: dict[str, list[Json]] = defaultdict(list)
        self.parts_by_type: dict[str, list[Json]] = defaultdict(list)
        self.parts_by_place: dict[str, list[Json]] = defaultdict(list)
        for file in sorted(_folder(source.examples).glob("*.json")):
            if file.stat().st_size <= LARGEST_EXAMPLE:
                self._add(json.loads(file.read_text(encoding="utf-8-sig")))

    def _add(self, example: Json) -> None:
        if not self.model.fields(example.get("resourceType", "")):
            return
        self._by_type[example["resourceType"]].append(example)
        for site in self.model.sites(example):
            if len(str(site.value)) <= LARGEST_PART:
                self.parts_by_type[site.field.type].append(site.value)
                self.parts_by_place[site.place].append(site.value)

    def sample(self, random: Random, count: int) -> list[Json]:
        """Takes the types of resource in turn, so that the commonest does not crowd out others."""
        piles = [random.sample(pile, len(pile)) for pile in self._by_type.values()]
        random.shuffle(piles)
        rounds = range(max(map(len, piles)))
        return [pile[at] for at in rounds for pile in piles if at < len(pile)][:count]

    def sample_by_file(self, random: Random, count: int) -> list[Json]:
        """Gives each example the same chance. Most of R5's are definitions."""
        examples = [example for pile in self._by_type.values() for example in pile]
        return random.sample(examples, min(count, len(examples)))


def _folder(name: str) -> Path:
    """A shared folder, or the unpacked form of a shared or npm package."""
    if (SHARED / name).is_dir():
        return SHARED / name
    home = CACHE / Path(name).name
    if not (home / "package").exists():
        home.mkdir(parents=True, exist_ok=True)
        with tarfile.open(_fetch(name, home) if "@" in name else SHARED / name) as archive:
            archive.extractall(home, filter="data")
    return home / "package"


def _fetch(package: str, home: Path) -> Path:
    command = ["npm", "pack", "--silent", package]
    return home / subprocess.check_output(command, cwd=home, text=True).strip()
