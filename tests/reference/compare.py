#!/usr/bin/env python3
"""Compares ebm-validate with HL7's Java validator, on seeded edits of examples that both pass.

    tests/reference/compare.py target/release/ebm-validate --seed 7

Needs Java 17, Maven, npm and ../shared. docs/conformance.md describes the method.
"""

import argparse
import copy
from pathlib import Path
from random import Random

from case import Case, digest, to_json
from corpus import SOURCES, Corpus
from edits import EDITS, Tools, edit
from model import Json
from probes import probes
from profiles import constrain
from report import Outcome, added, print_differences, print_rates
from validators import Issue, ask_ours, ask_reference
from xml_form import edit_markup, to_xml

SHARE_OF_PROFILES = 0.1
SHARE_OF_XML = 0.25
SHARE_OF_MARKUP_IN_XML = 0.2
STRICT = ("--severities", "hl7")


def vary(example: Json, original: Case, random: Random, corpus: Corpus) -> Case:
    """The example with one edit, or with one rule that it claims to meet."""
    resource, release = copy.deepcopy(example), corpus.release
    if random.random() < SHARE_OF_PROFILES:
        made = constrain(resource, Tools(random, corpus, corpus.model.sites(resource)))
        if made:
            kind, rule, profile = made
            return Case(release, to_json(resource), ".json", kind, rule, to_json(profile), original)
    is_xml = random.random() < SHARE_OF_XML
    if is_xml and random.random() < SHARE_OF_MARKUP_IN_XML:
        text, change = edit_markup(to_xml(corpus.model, resource), random)
        return Case(release, text, ".xml", "XML", change, original=original)
    kind, change = edit(resource, random, corpus)
    if is_xml and EDITS[kind].keeps_shape:
        return Case(release, to_xml(corpus.model, resource), ".xml", kind, change, None, original)
    return Case(release, to_json(resource), ".json", kind, change, original=original)


def errors(issues: list[Issue]) -> list[Issue]:
    return [issue for issue in issues if issue.severity == "error"]


def compare(corpus: Corpus, options: argparse.Namespace) -> list[Outcome]:
    sample = corpus.sample_by_file if options.by_file else corpus.sample
    examples = sample(Random(options.seed), options.examples)
    originals = [Case(corpus.release, to_json(it), change=it.get("id", "")) for it in examples]
    theirs = ask_reference(originals)
    strict = ask_ours(options.binary, originals, *STRICT)
    disputed, cases = [], {}
    for example, original in zip(examples, originals, strict=True):
        verdict, ours = theirs[original.name], errors(strict[original.name])
        if verdict == [] and not ours:
            for number in range(options.edits):
                random = Random(digest(f"{options.seed} {number} {original.name}"))
                case = vary(example, original, random, corpus)
                cases[case.name] = case
        elif verdict is not None and bool(verdict) != bool(ours):
            disputed.append(Outcome(original, corpus.name, verdict, strict[original.name], ours))
    return disputed + judge(list(cases.values()), originals, corpus.name, options.binary)


def judge(cases: list[Case], originals: list[Case], corpus: str, binary: Path) -> list[Outcome]:
    """Leaves out an edit that changed nothing, and one that the reference could not judge."""
    theirs = ask_reference(cases)
    ours, strict = ask_ours(binary, cases + originals), ask_ours(binary, cases, *STRICT)
    outcomes = []
    for case in cases:
        verdict = theirs[case.name]
        if verdict is not None and case.original and case.name != case.original.name:
            new = added(ours[case.name], ours[case.original.name])
            outcomes.append(Outcome(case, corpus, verdict, new, errors(strict[case.name])))
    return outcomes


def probe(binary: Path) -> list[Outcome]:
    cases = probes()
    theirs, ours = ask_reference(cases), ask_ours(binary, cases)
    strict = ask_ours(binary, cases, *STRICT)
    return [
        Outcome(case, "probes", verdict, ours[case.name], errors(strict[case.name]))
        for case in cases
        if (verdict := theirs[case.name]) is not None
    ]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("binary", type=lambda name: Path(name).resolve())
    inputs = parser.add_mutually_exclusive_group(required=True)
    inputs.add_argument("--seed", type=int, help="compare on edits of examples")
    inputs.add_argument("--probes", action="store_true", help="compare on the inputs of probes.py")
    parser.add_argument("--corpus", choices=SOURCES, action="append", help="default: all")
    parser.add_argument("--examples", type=int, default=150, help="how many of each corpus")
    parser.add_argument("--by-file", action="store_true", help="do not even out the types")
    parser.add_argument("--edits", type=int, default=10, help="how many of each example")
    parser.add_argument("--show", type=int, default=3, help="how many cases of each group")
    parser.add_argument("--keep", type=Path, help="a folder for the cases that differ")
    options = parser.parse_args()

    if options.probes:
        outcomes = probe(options.binary)
    else:
        corpora = map(Corpus, options.corpus or SOURCES)
        outcomes = [it for corpus in corpora for it in compare(corpus, options)]
    print_differences(outcomes, options.show)
    print_rates([it for it in outcomes if it.case.original or options.probes])
    if options.keep:
        options.keep.mkdir(parents=True, exist_ok=True)
        for case in (it.case for it in outcomes if bool(it.theirs) != bool(it.strict)):
            (options.keep / case.name).write_text(case.text, encoding="utf-8")
            if case.profile:
                (options.keep / f"profile-{case.name}").write_text(case.profile, encoding="utf-8")


if __name__ == "__main__":
    main()
