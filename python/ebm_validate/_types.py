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
    id: str
    message: str
    help: str | None
    path: str
    profile: str | None


class _WhereKnown(TypedDict, total=False):
    line: int
    id: str


class Report(_WhereKnown):
    """What was found in one resource. It has a `line` in NDJSON, and the resource's `id` if any."""

    file: str
    resourceType: str | None
    fhirVersion: str | None
    profiles: list[str]
    valid: bool
    issues: list[Issue]


class Fixed(TypedDict):
    """A text with its fixes made. If `count` is 0, it is the text that was given."""

    text: str
    count: int
    notes: list[str]


class Converted(TypedDict):
    """What an upgrade or a conversion came to. Unless it was converted, the text is as given."""

    status: Literal["converted", "up-to-date", "needs-person"]
    text: str
    reports: list[Report]


class Imported(TypedDict):
    """A table of studies as the JSON of a Bundle, with the warnings on the table."""

    bundle: str
    report: Report
