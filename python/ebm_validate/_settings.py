"""All that a validator is built from, in a form that another process can build it from."""

import os
import uuid
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, TypeAlias

StrPath: TypeAlias = str | os.PathLike[str]


@dataclass(frozen=True)
class Settings:
    fhir_version: str | None
    profiles: tuple[str, ...]
    guides: tuple[str | bytes, ...]
    package_cache: str | None
    config: str | None
    best_practice: bool | None
    check_references: bool | None
    ignore: tuple[str, ...]
    severity: tuple[tuple[str, str], ...]
    severities: str | None = None
    identity: uuid.UUID = field(default_factory=uuid.uuid4)
    """Tells apart validators of the same files, which may have changed in between."""


def one_or_many(values: object) -> tuple[Any, ...]:
    """A lone string is one value, and not its characters."""
    if isinstance(values, Iterable) and not isinstance(values, str | bytes):
        return tuple(values)
    return (values,)


def anchored(source: StrPath) -> str:
    """A path made absolute, for a process in another folder. A name that is no path stays."""
    return os.path.abspath(source) if os.path.exists(source) else os.fspath(source)


def anchored_profile(profile: StrPath) -> str:
    """A folder that happens to have a profile's name is not that profile."""
    return anchored(profile) if os.path.isfile(profile) else os.fspath(profile)
