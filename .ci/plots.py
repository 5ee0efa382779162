#!/usr/bin/env python3
"""Holds the numbers of an HTML report against the JSON files that it was drawn from.

Usage: plots.py PAGE FOLDER
Each plotted estimate and each effect in a table must be in a source file, with its interval. Each
mark must lie where its axis says, and each estimate with an interval must be plotted.
"""

import base64
import csv
import html
import io
import json
import math
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

# An estimate, and its lower and upper bounds if it has both.
Numbers = tuple[float, ...]

NUMBER = r"[\N{MINUS SIGN}-]?\d+(?:\.\d+)?"
CONFIDENCE_INTERVALS = {"STATO:0000196", "C53324", "STATO:0000455", "0000455"}


def statistics(value: Any) -> Iterator[dict[str, Any]]:
    if isinstance(value, dict):
        yield from value.get("statistic", [])
    if isinstance(value, dict | list):
        for child in value.values() if isinstance(value, dict) else value:
            yield from statistics(child)


def numbers_of(statistic: dict[str, Any]) -> Iterator[tuple[Numbers, bool]]:
    """Each comes with whether its interval is coded as a confidence or credible one."""
    point = statistic.get("quantity", {}).get("value")
    if point is None:
        return
    yield (point,), False
    for attribute in statistic.get("attributeEstimate", []):
        low, high = (attribute.get("range", {}).get(it, {}).get("value") for it in ("low", "high"))
        codes = {it.get("code") for it in attribute.get("type", {}).get("coding", [])}
        if low is not None and high is not None:
            yield (point, low, high), bool(codes & CONFIDENCE_INTERVALS)


def read(text: str) -> float:
    return float(text.replace("\N{MINUS SIGN}", "-").replace(",", ""))


def is_rounded_from(shown: list[str], numbers: Numbers) -> bool:
    def agrees(text: str, number: float) -> bool:
        return abs(read(text) - number) <= 0.501 * 10.0 ** -len(text.partition(".")[2])

    return len(shown) == len(numbers) and all(map(agrees, shown, numbers))


def data_of(figure: str) -> list[dict[str, str]]:
    encoded = figure.split("data:text/csv;base64,")[1].split('"')[0]
    return list(csv.DictReader(io.StringIO(base64.b64decode(encoded).decode("utf-8-sig"))))


def place_on_axis(figure: str, value: float) -> float:
    """As a percentage of the width, by the first and the last tick."""
    ticks = re.findall(r'<text x="([\d.]+)%" y="18">([^<]*)', figure)
    is_log = "Logarithmic axis" in figure
    (left, least), (right, most) = ((float(x), read(label)) for x, label in (ticks[0], ticks[-1]))
    value = min(max(value, least), most)
    value, least, most = (math.log(it) if is_log else it for it in (value, least, most))
    return left + (right - left) * (value - least) / (most - least)


def faults_of_plot(figure: str, stated: set[Numbers], plotted: set[Numbers]) -> Iterator[str]:
    rows = re.findall(r'<th scope="row">.*?</tr>', figure)
    for row, data in zip(rows, data_of(figure), strict=True):
        numbers = tuple(float(data[it]) for it in ("estimate", "lower", "upper") if data[it])
        if not numbers:
            continue
        plotted.add(numbers)
        shown = html.unescape(row.split('<td class="value">')[1].split("<")[0])
        if numbers not in stated:
            yield f"{data['row']}: no file has {numbers}"
        if not is_rounded_from(re.findall(NUMBER, re.sub(r"\d+% Cr?I", "", shown)), numbers):
            yield f"{data['row']}: {numbers} is shown as {shown}"
        line = re.search(r'class="interval" x1="([\d.]+)%" x2="([\d.]+)%"', row)
        for end, bound in zip(line.groups() if line else [], sorted(numbers[1:]), strict=False):
            if abs(float(end) - place_on_axis(figure, bound)) > 0.11:
                yield f"{data['row']}: {bound} is drawn at {end}%"


def faults_of_table(figure: str, stated: set[Numbers]) -> Iterator[str]:
    change = r"([\d.]+) (fewer|more)"
    effects = rf"<b>[A-Z]+ ({NUMBER})[^<]*</b> <small>\(({NUMBER}) to ({NUMBER})\)"
    for shown in re.findall(effects, figure):
        if not any(is_rounded_from(list(shown), it) for it in stated):
            yield f"no file has the effect {shown}"
    per_thousand = [tuple(it * factor for it in all) for all in stated for factor in (10, 1000)]
    for parts in re.findall(rf"<b>{change} per 1000</b> <small>\({change} to {change}\)", figure):
        pairs = zip(parts[::2], parts[1::2], strict=True)
        signed = [("-" if word == "fewer" else "") + size for size, word in pairs]
        if not any(is_rounded_from(signed, it) for it in per_thousand):
            yield f"no file has the risk difference {signed} per 1000"
    risks = r"<b>([\d.]+) per 1000</b> <small>\(([\d,]+) of ([\d,]+)\)"
    for risk, affected, size in re.findall(risks, figure):
        if not is_rounded_from([risk], (1000 * read(affected) / read(size),)):
            yield f"{affected} of {size} is not {risk} per 1000"


def main(page: Path, folder: Path) -> int:
    files = [json.loads(it.read_text(encoding="utf-8")) for it in folder.glob("*.json")]
    sources = [it for statistic in statistics(files) for it in numbers_of(statistic)]
    stated = {numbers for numbers, _ in sources}
    plotted: set[Numbers] = set()
    text = page.read_text(encoding="utf-8")
    plots = re.findall(r'<figure class="forest">.*?</figure>', text)
    tables = re.findall(r'<figure class="summary">.*?</figure>', text)
    faults = [it for plot in plots for it in faults_of_plot(plot, stated, plotted)]
    faults += [it for table in tables for it in faults_of_table(table, stated)]
    wanted = {numbers for numbers, has_interval in sources if has_interval}
    faults += [f"{numbers} is in no plot" for numbers in sorted(wanted - plotted)]
    print(*faults, f"{len(plots)} plots and {len(tables)} tables: {len(faults)} faults", sep="\n")
    return int(bool(faults) or not plots or not tables)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), Path(sys.argv[2])))
