#!/usr/bin/env python3
"""Plants slips in real Evidence, one at a time, and counts those that get a new finding.

Usage: planted-slips.py BINARY FOLDER RELEASE
Each slip's rules go to standard error. This is a measurement for docs/evidence.md, and no gate.
"""

import json
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from decimal import Decimal
from pathlib import Path
from typing import Any

SLIPS_OF_EACH_KIND = 120
NUMBERS = {"value", "numberAffected", "knownDataCount", "numberOfParticipants", "numberAnalyzed"}
# FHIR's own rng-2 reports an interval whose bounds are reversed.
RULES = ("stat-", "rng-2")
LINKS = ("Composition/", "Evidence/", "Group/", "List/")

Resource = dict[str, Any]
# An object, and the key of a number in it.
Place = tuple[dict[str, Any], str]


class Number(str):
    """A JSON number, with its digits as they were written."""


def dump(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ",".join(f"{json.dumps(k)}:{dump(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ",".join(map(dump, value)) + "]"
    return value if isinstance(value, Number) else json.dumps(value)


def places(value: Any) -> Iterator[Place]:
    if isinstance(value, list):
        for item in value:
            yield from places(item)
    elif isinstance(value, dict):
        for key, member in value.items():
            if key in NUMBERS and isinstance(member, Number):
                yield value, key
            elif key != "modelCharacteristic":
                yield from places(member)


def transposed(text: str) -> list[str]:
    pairs = [at for at in range(len(text) - 1) if text[at : at + 2].isdigit()]
    swapped = [text[:at] + text[at + 1] + text[at] + text[at + 2 :] for at in pairs]
    return [it for it in swapped if it != text and not re.match(r"-?0\d", it)]


def unsigned(text: str) -> list[str]:
    return [text[1:]] if text.startswith("-") else []


def shifted(text: str) -> list[str]:
    """A whole number only gains a zero, since it may be a count."""
    powers = [1, -1] if "." in text else [1]
    return [f"{Decimal(text).scaleb(power):f}" for power in powers if Decimal(text)]


class Examples:
    def __init__(self, binary: str, folder: Path, release: str) -> None:
        self.command = [binary, "--no-config", "--check-references", "--fhir-version", release]
        self.resources: dict[str, Resource] = {}
        for path in sorted(folder.glob("*.json")):
            resource = json.loads(path.read_bytes(), parse_float=Number, parse_int=Number)
            resource.pop("text", None)
            self.resources[f"{resource['resourceType']}/{resource.get('id')}"] = resource
        self.links = {name: self.links_of(name) for name in self.resources}

    def links_of(self, name: str) -> set[str]:
        targets = re.findall(r'"reference":"([^"]+)"', dump(self.resources[name]))
        return {it for it in targets if it in self.resources and it.startswith(LINKS)}

    def users(self, names: set[str], kind: str) -> set[str]:
        return {it for it, links in self.links.items() if it.startswith(kind) and links & names}

    def around(self, name: str) -> set[str]:
        """The Evidence, the reports and syntheses that use it, and all that those need."""
        syntheses = self.users(self.users(self.users({name}, "List/"), "Group/"), "Evidence/")
        reports = self.users({name}, "Composition/")
        pooled = {name} | syntheses
        for kind in ("Group/", "List/", "Evidence/"):
            pooled |= {to for it in pooled for to in self.links[it] if to.startswith(kind)}
        entries = {to for it in reports for to in self.links[it] if to.startswith("Evidence/")}
        return pooled | reports | entries

    def findings(self, names: set[str]) -> set[tuple[str, str]]:
        with tempfile.TemporaryDirectory() as folder:
            for number, name in enumerate(sorted(names)):
                Path(folder, f"{number}.json").write_text(dump(self.resources[name]))
            command = [*self.command, "--format", "json", folder]
            output = subprocess.run(command, capture_output=True, check=False).stdout
        issues = [it for result in json.loads(output)["results"] for it in result["issues"]]
        return {(it["rule"], it["message"]) for it in issues if it["rule"].startswith(RULES)}

    def new_rules(self, name: str, changes: list[tuple[Place, Any]]) -> set[str]:
        """The rules that the changes trip: in the Evidence alone, or else among the others."""
        originals = [(place, place[0][place[1]]) for place, _ in changes]
        for names in ({name}, self.around(name)):
            apply(changes)
            found = self.findings(names)
            apply(originals)
            if found and (new := found - self.findings(names)):
                return {rule for rule, _ in new}
        return set()


def apply(changes: list[tuple[Place, Any]]) -> None:
    for (holder, key), value in changes:
        holder[key] = value


def arms(examples: Examples) -> Iterator[tuple[str, str]]:
    """The two arms of each section that has a comparison, if their results differ."""

    def sections(holder: Resource) -> Iterator[Resource]:
        for section in holder.get("section", []):
            yield section
            yield from sections(section)

    def is_comparison(name: str) -> bool:
        return "comparatorCategory" in dump(examples.resources[name])

    for report in examples.resources.values():
        for section in sections(report):
            cells = [it for it in section.get("section", []) if "-with-" in dump(it.get("code"))]
            named = {
                it.get("reference") for cell in cells or [section] for it in cell.get("entry", [])
            }
            results = sorted(it for it in named if examples.resources.get(it, {}).get("statistic"))
            groups = [it for it in results if not is_comparison(it)]
            if len(groups) == 2 and len(results) > 2:
                one, other = (examples.resources[it]["statistic"][0] for it in groups)
                if one.get("quantity") != other.get("quantity"):
                    yield groups[0], groups[1]


def main() -> None:
    binary, folder, release = sys.argv[1:]
    examples, chance = Examples(binary, Path(folder), release), random.Random(1)
    planted: Counter[str] = Counter()
    caught: Counter[str] = Counter()

    def count(rules: set[str], *rows: str) -> None:
        planted.update([*rows, "all"])
        caught.update([*rows, "all"] if rules else [])
        print(*rows, sorted(rules), sep="\t", file=sys.stderr)

    kinds: list[Callable[[str], list[str]]] = [transposed, unsigned, shifted]
    for kind in kinds:
        candidates = [
            (name, statistic, place, slips)
            for name, resource in examples.resources.items()
            for statistic in resource.get("statistic", [])
            for place in places(statistic)
            if (slips := kind(place[0][place[1]]))
        ]
        chosen = chance.sample(candidates, min(SLIPS_OF_EACH_KIND, len(candidates)))
        for name, statistic, place, slips in chosen:
            rules = examples.new_rules(name, [(place, Number(chance.choice(slips)))])
            is_estimate = place[1] == "value" and '"range"' in dump(statistic)
            where = "in a result with an interval" if is_estimate else "in another number"
            count(rules, kind.__name__, where)
    for pair in sorted(set(arms(examples))):
        one, other = (examples.resources[name] for name in pair)
        swap = [((one, "statistic"), other["statistic"]), ((other, "statistic"), one["statistic"])]
        count(examples.new_rules(pair[0], swap), "swapped arms")
    for row in sorted(planted):
        print(f"{row}: caught {caught[row]} of {planted[row]}")


if __name__ == "__main__":
    main()
