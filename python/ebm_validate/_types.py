"""What goes in, and what comes out: the entries of the command's JSON report, as plain dicts."""

from collections.abc import Mapping
from typing import Any, Literal, TypeAlias, TypedDict

Resource: TypeAlias = Mapping[str, Any] | str | bytes | bytearray | memoryview
"""A resource as a dict, or as JSON or XML in text or bytes."""

Severity: TypeAlias = Literal["error", "warning", "info"]


class _Range(TypedDict):
    """Lines and columns count characters from 1, and the end is just past the last character."""

    line: int
    column: int
    endLine: int
    endColumn: int


class Edit(_Range):
    """The text to put in the place of a range."""

    text: str


class Fix(TypedDict):
    """How to mend an issue. One that is not safe is a guess."""

    message: str
    safe: bool
    edits: list[Edit]


class _Fixable(TypedDict, total=False):
    fix: Fix


class Issue(_Range, _Fixable):
    """One finding. Only one that can be mended has a `fix`."""

    severity: Severity
    rule: str
    message: str
    help: str | None
    path: str
    profile: str | None


class _InNdjson(TypedDict, total=False):
    line: int


class Report(_InNdjson):
    """What was found in one resource. Only that of a line of NDJSON has a `line`."""

    file: str
    resourceType: str | None
    fhirVersion: str | None
    profiles: list[str]
    valid: bool
    issues: list[Issue]
