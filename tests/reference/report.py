"""Sets the verdicts side by side, groups the differences, and works out the rates."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass

from case import Case
from validators import Issue


@dataclass(frozen=True)
class Outcome:
    case: Case
    corpus: str
    # The reference's errors.
    theirs: list[Issue]
    # Our errors and warnings, less those that the unedited example has.
    ours: list[Issue]
    # Our errors under --severities hl7.
    strict: list[Issue]

    @property
    def is_silent(self) -> bool:
        return bool(self.theirs) and not self.ours


def added(after: list[Issue], before: list[Issue]) -> list[Issue]:
    return list((Counter(after) - Counter(before)).elements())


def print_differences(outcomes: list[Outcome], shown: int) -> None:
    def section(title: str, select: Callable[[Outcome], bool]) -> None:
        groups: dict[str, list[Outcome]] = defaultdict(list)
        for outcome in filter(select, outcomes):
            groups[(outcome.theirs or outcome.strict)[0].rule].append(outcome)
        print(f"\n== {title}: {sum(map(len, groups.values()))}")
        for rule, group in sorted(groups.items(), key=lambda pair: (-len(pair[1]), pair[0])):
            print(f"{len(group):4} {rule}")
            for it in group[:shown]:
                print(f"       {it.case.name} {it.corpus}, {it.case.kind}: {it.case.change:.400}")
                print(f"           {(it.theirs or it.strict)[0].message!r:.260}")

    section("It rejects, and we are silent", lambda it: it.is_silent and not it.strict)
    section("We are silent, but for --severities hl7", lambda it: it.is_silent and bool(it.strict))
    section(
        "It rejects, and we only warn", lambda it: bool(it.theirs and it.ours) and not it.strict
    )
    section("We alone reject", lambda it: bool(it.strict) and not it.theirs)


def print_rates(outcomes: list[Outcome]) -> None:
    rows: dict[str, list[Outcome]] = defaultdict(list)
    for it in outcomes:
        form = "profile" if it.case.profile else it.case.suffix[1:]
        rows[f"{it.corpus}, {form}"].append(it)
    print(f"\n{'':24}{'edits':>7}{'it rejects':>12}{'silent':>16}{'we reject':>17}{'we alone':>10}")
    for name, row in [*sorted(rows.items()), ("all", outcomes)]:
        rejected = [it for it in row if it.theirs]
        silent = _share(sum(it.is_silent for it in rejected), len(rejected))
        agreed = _share(sum(bool(it.strict) for it in rejected), len(rejected))
        alone = sum(bool(it.strict) and not it.theirs for it in row)
        print(f"{name:24}{len(row):7}{len(rejected):12}{silent:>16}{agreed:>17}{alone:10}")


def _share(part: int, whole: int) -> str:
    return f"{part} ({part / whole:.2%})" if whole else "-"
