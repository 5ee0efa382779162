"""The package's one class."""

import json
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal

from . import _fhirpath, _native
from ._batches import map_batches
from ._settings import Settings, StrPath, anchored, anchored_profile, one_or_many
from ._types import Converted, Fixed, Imported, Report, Resource, Severity


class Validator:
    """Validates FHIR resources offline.

    Definitions are decoded on first use and then kept, so build one and reuse it. It can be shared
    between threads, which run while it works, and pickled for other processes.
    """

    def __init__(
        self,
        *,
        fhir_version: str | None = None,
        profiles: StrPath | Iterable[StrPath] = (),
        guides: StrPath | bytes | Iterable[StrPath | bytes] = (),
        package_cache: StrPath | None = None,
        config: StrPath | None = None,
        best_practice: bool | None = None,
        check_references: bool | None = None,
        ignore: str | Iterable[str] = (),
        severity: Mapping[str, Severity] | None = None,
        severities: Literal["default", "hl7"] | None = None,
    ) -> None:
        """Loads the guides, and raises `Error` if one of them or any other setting is faulty.

        Args:
            fhir_version: Such as `r5`. Without it, each resource's release is detected.
            profiles: Each an id, a name, a canonical URL or a file.
            guides: Each a package, a folder, a definition or `name#version` in the package cache;
                or the bytes of a package or a definition, which travel with a pickle.
            package_cache: The FHIR package cache, if it is not `~/.fhir/packages`.
            config: An `ebm-validate.toml`, or a folder to look for one in and above. The other
                settings stand to it as the command's flags do, and names are taken as paths.
            best_practice: Also check best-practice invariants and extensible bindings.
            check_references: Have `validate_files` resolve references across the files.
            ignore: Rules whose findings are dropped. A final `*` matches any ending.
            severity: How grave the findings of each of these rules are.
            severities: With `hl7`, each warning that HL7's validator rejects is an error.
        """
        settings = Settings(
            fhir_version=fhir_version,
            profiles=tuple(map(anchored_profile, one_or_many(profiles))),
            guides=tuple(
                it if isinstance(it, bytes) else anchored(it) for it in one_or_many(guides)
            ),
            package_cache=None if package_cache is None else anchored(package_cache),
            config=None if config is None else anchored(config),
            best_practice=best_practice,
            check_references=check_references,
            ignore=one_or_many(ignore),
            severity=tuple((severity or {}).items()),
            severities=severities,
        )
        self._settings = settings
        self._native = _native.Validator(settings)

    @property
    def notices(self) -> list[str]:
        """What did not stop the guides from loading but may matter, such as an absent package."""
        return self._native.notices()

    def validate(self, resource: Resource, name: str = "resource") -> Report:
        """The report on one resource. Text that is no resource is a finding, and no exception."""
        report: Report = json.loads(self._native.validate(name, resource))
        return report

    def validate_many(
        self,
        resources: Iterable[Resource],
        names: Iterable[str] | None = None,
        *,
        jobs: int | None = None,
    ) -> list[Report]:
        """What `validate` gives for each, in order, using `jobs` threads or one for each core."""
        batches = map_batches(self._native.validate_each, _named(resources, names), jobs)
        return [report for batch in batches for report in json.loads(batch)]

    def validate_together(
        self, resources: Iterable[Resource], names: Iterable[str] | None = None
    ) -> list[Report]:
        """A report for each resource of a collection, in which references resolve and are checked.

        Each resource gets those of the validator's profiles that are for its type.
        """
        named = list(_named(resources, names))
        reports: list[Report] = json.loads(self._native.validate_together(named))
        return reports

    def validate_files(self, paths: StrPath | Iterable[StrPath]) -> list[Report]:
        """The command's reports on these files: JSON, XML or NDJSON, also gzipped or archived."""
        reports: list[Report] = json.loads(self._native.validate_files(_read(paths)))
        return reports

    def fix(self, resource: Resource, name: str = "resource", *, unsafe: bool = False) -> Fixed:
        """The text of a resource or of NDJSON with the safe fixes made, as by `--fix`.

        With `unsafe`, the fixes that guess what was meant are made too. No file is written.
        """
        text, count, notes = self._native.fix(name, resource, unsafe)
        return {"text": text, "count": count, "notes": notes}

    def upgrade(
        self, resource: Resource, to: str, name: str = "resource", *, allow_errors: bool = False
    ) -> Converted:
        """The text of a resource or of NDJSON in a later release, such as `r6-ballot5`.

        It starts from the validator's release, or else from the one that is detected. A resource
        that would get new errors is left as it is, unless `allow_errors` is set. Raises `Error` if
        no steps lead to the release.
        """
        result: Converted = json.loads(self._native.upgrade(name, resource, to, allow_errors))
        return result

    def convert(
        self, resource: Resource, to: str, name: str = "resource", *, allow_errors: bool = False
    ) -> Converted:
        """As `upgrade`, but to an earlier or a later release, with cross-version extensions."""
        result: Converted = json.loads(self._native.convert(name, resource, to, allow_errors))
        return result

    def from_table(
        self,
        table: StrPath | bytes,
        *,
        measure: str | None = None,
        model: str | None = None,
        population: str | None = None,
        intervention: str | None = None,
        comparator: str | None = None,
        outcome: str | None = None,
        columns: Mapping[str, str] | None = None,
        digits: int | None = None,
        certainty: str | None = None,
        rated_down: str | Iterable[str] = (),
        date: str | None = None,
        decimal_mark: Literal["point", "comma"] | None = None,
        sheet: str | None = None,
    ) -> Imported:
        """A CSV, TSV or XLSX table of studies as FHIR. The table is a path, or the file's bytes.

        The keywords are the flags of `ebm-validate from-table`. `columns` gives the heading of
        each column that is not recognised. Raises `Error` with all the table's errors, if any.
        """
        name, content = ("table", table) if isinstance(table, bytes) else _read(table)[0]
        options = {
            "measure": measure,
            "model": model,
            "population": population,
            "intervention": intervention,
            "comparator": comparator,
            "outcome": outcome,
            "columns": [f"{column}={heading}" for column, heading in (columns or {}).items()],
            "digits": digits,
            "certainty": certainty,
            "rated_down": one_or_many(rated_down),
            "date": date,
            "decimal_mark": decimal_mark,
            "sheet": sheet,
        }
        bundle, report = self._native.import_table(name, content, json.dumps(options))
        if bundle is None:
            raise _native.Error(_errors([json.loads(report)]))
        return {"bundle": bundle, "report": json.loads(report)}

    def to_table(self, paths: StrPath | Iterable[StrPath]) -> str:
        """A row of CSV for each result in these files, as `ebm-validate to-table` writes it.

        Raises `Error` if a resource cannot be read, since its rows would be missing.
        """
        table, reports = self._native.export_table(_read(paths))
        if unread := json.loads(reports):
            raise _native.Error(_errors(unread))
        return table

    def evaluate(self, expression: str, resource: Resource) -> list[Any]:
        """The items that a FHIRPath expression yields: each a bool, int, Decimal, str or dict.

        Raises `Error` if the expression is faulty, or the resource cannot be read.
        """
        items = self._native.evaluate(_fhirpath.compiled(expression), resource)
        return [_fhirpath.to_python(type_name, text) for type_name, text in items]

    def __reduce__(self) -> tuple[Callable[[Settings], "Validator"], tuple[Settings]]:
        return _restore, (self._settings,)


@lru_cache(maxsize=8)
def _restore(settings: Settings) -> Validator:
    """A pool sends the validator with every task, and a worker should load it only once."""
    validator = Validator.__new__(Validator)
    validator._settings = settings
    validator._native = _native.Validator(settings)
    return validator


def _named(
    resources: Iterable[Resource], names: Iterable[str] | None
) -> Iterator[tuple[str, Resource]]:
    if isinstance(resources, Mapping | str | bytes | bytearray | memoryview):
        raise TypeError("expected several resources; for one, use validate()")
    if names is None:
        return ((f"resources[{index}]", it) for index, it in enumerate(resources))
    return zip(names, resources, strict=True)


def _read(paths: StrPath | Iterable[StrPath]) -> list[tuple[str, bytes]]:
    return [(_printable(path), Path(path).read_bytes()) for path in one_or_many(paths)]


def _errors(reports: Iterable[Report]) -> str:
    return "\n".join(
        f"{report['file']}:{issue['line']}:{issue['column']}: {issue['message']}"
        + (f"\n  help: {issue['help']}" if issue["help"] else "")
        for report in reports
        for issue in report["issues"]
        if issue["severity"] == "error"
    )


def _printable(path: StrPath) -> str:
    """A file's name need not be UTF-8, but a report's must."""
    return os.fsencode(path).decode(errors="replace")
