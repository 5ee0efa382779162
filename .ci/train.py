"""Runs a binary on inputs that the repository holds or generates, for profile-guided optimisation.

train.py BINARY FOLDER
"""

import json
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

CHECKOUT = Path(__file__).resolve().parent.parent
SAMPLES = CHECKOUT / "docs" / "samples"
RELEASES = ["r5", "r6-ballot3", "r6-ballot5"]
QUESTION = "--population Adults --intervention Vaccine --comparator None --outcome Illness"
PROSE = "A trial of a vaccine in adults, which ran for two years at several clinics. "


def run(binary: Path, arguments: str, folder: Path) -> str:
    command = [str(binary), *arguments.split()]
    done = subprocess.run(command, cwd=folder, check=False, capture_output=True, encoding="utf-8")
    if done.returncode > 1:
        raise SystemExit(f"{arguments} failed: {done.stderr}")
    return done.stdout


def as_published(resource: dict[str, Any]) -> dict[str, Any]:
    """Adds the metadata and narrative that make up most of a real file."""
    url = f"https://trials.test/{resource['resourceType']}/{resource.get('id', 'a')}"
    div = f'<div xmlns="http://www.w3.org/1999/xhtml">{f"<p><b>Aim</b> {PROSE}</p>" * 4}</div>'
    resource["text"] = {"status": "generated", "div": div}
    resource["meta"] = {**resource.get("meta", {}), "lastUpdated": "2026-01-02T03:04:05.678Z"}
    kind = {"system": "http://terminology.hl7.org/CodeSystem/v2-0203", "code": "ACSN"}
    identifier = {"type": {"coding": [kind]}, "system": "https://trials.test", "value": "1"}
    resource["identifier"] = [identifier]
    if resource["resourceType"] in ("Citation", "Evidence", "EvidenceVariable"):
        usage = {"system": "http://terminology.hl7.org/CodeSystem/usage-context-type"}
        resource |= {
            "url": url,
            "name": "Trial",
            "date": "2026-01-02",
            "description": PROSE * 3,
            "contact": [{"telecom": [{"system": "email", "value": "office@trials.test"}]}],
            "useContext": [
                {"code": {**usage, "code": "focus"}, "valueCodeableConcept": {"text": "Trials"}}
            ],
        }
    return resource


def write_inputs(binary: Path, folder: Path) -> None:
    """A review and a skeleton of each profile, in each edition of the guide."""
    shutil.copy(SAMPLES / "bcg.csv", folder)
    run(binary, f"from-table bcg.csv {QUESTION} --measure rr --model reml -o review/", folder)
    for release in RELEASES:
        run(binary, f"convert review --to {release} --output {release}", folder)
        (folder / release).mkdir(exist_ok=True)
        resources = [
            json.loads(it.read_bytes()) for it in sorted((folder / release).rglob("*.json"))
        ]
        for line in run(binary, f"profiles --fhir-version {release}", folder).splitlines()[1:]:
            command = [str(binary), "new", line.partition(" ")[0], "--fhir-version", release]
            done = subprocess.run(command, check=False, capture_output=True, encoding="utf-8")
            if done.returncode == 0:
                resources.append(json.loads(done.stdout.replace("TODO-FILL-IN", "Trial")))
        for index, resource in enumerate(resources):
            text = json.dumps(as_published(resource), indent=2)
            (folder / release / f"published-{index}.json").write_text(text, encoding="utf-8")
        lines = "".join(json.dumps(resource) + "\n" for resource in resources)
        (folder / f"{release}.ndjson").write_text(lines * 5, encoding="utf-8")


def main() -> None:
    binary, folder = (Path(argument).resolve() for argument in sys.argv[1:])
    shutil.copytree(SAMPLES, folder / "samples")
    shutil.copytree(CHECKOUT / "tests" / "cli" / "data", folder / "data")
    write_inputs(binary, folder)
    for _ in range(10):
        run(binary, "samples/trial.json --profile single-study-evidence", folder)
        for release in RELEASES:
            run(binary, f"{release} {release}.ndjson --fhir-version {release} --jobs 1", folder)
            run(binary, f"{release} --format json --jobs 1", folder)
    for flags in ["--check-references", "--diff", "--format html", "--format outcome"]:
        run(binary, f"review samples data {' '.join(RELEASES)} --jobs 1 {flags}", folder)
    run(binary, "to-table review", folder)


if __name__ == "__main__":
    main()
