"""The wheel's command, and that the module agrees with it."""

import gzip
import json
import subprocess
from pathlib import Path

import ebm_validate
from ebm_validate import Edit, Fix, Issue, Report, Validator

QUOTED = '{"resourceType": "Patient", "active": "true"}'


def results(command, *arguments):
    run = subprocess.run(
        [command, "--format", "json", *arguments], stdout=subprocess.PIPE, check=False
    )
    assert run.returncode in (0, 1)
    return json.loads(run.stdout)["results"]


def test_the_command_is_native_and_of_the_same_version(command):
    elf, mach_o, windows = b"\x7fELF", b"\xcf\xfa\xed\xfe", b"MZ"
    assert Path(command).read_bytes().startswith((elf, mach_o, windows))
    version = subprocess.check_output([command, "--version"], text=True)
    assert version.split()[1] == ebm_validate.__version__


def test_the_reports_are_the_commands(command, samples):
    paths = [samples / "trial.json", samples / "mistakes.json"]
    expected = results(command, "--no-config", "--profile", "single-study-evidence", *paths)
    assert [report["valid"] for report in expected] == [True, False]

    validator = Validator(profiles="single-study-evidence")
    assert validator.validate_files(paths) == expected
    assert validator.validate_many(map(Path.read_bytes, paths), map(str, paths)) == expected


def test_a_configuration_is_followed(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("ebm-validate.toml").write_text('fhir-version = "r4"\n[severity]\ntype = "info"\n')
    Path("a.ndjson.gz").write_bytes(gzip.compress(f"{QUOTED}\n\n{{\n".encode()))

    reports = Validator(config=".").validate_files("a.ndjson.gz")
    assert [(it["line"], it["valid"]) for it in reports] == [(1, True), (3, False)]
    assert reports == results(command, "a.ndjson.gz")


def test_the_types_name_every_field(validator):
    report = validator.validate(QUOTED)
    issue = report["issues"][0]
    assert report.keys() == Report.__required_keys__
    assert issue.keys() == Issue.__required_keys__ | Issue.__optional_keys__
    assert issue["fix"].keys() == Fix.__required_keys__
    assert issue["fix"]["edits"][0].keys() == Edit.__required_keys__
