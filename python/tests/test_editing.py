"""Fixes, upgrades and conversions."""

import json
import pickle
import subprocess

import pytest

from ebm_validate import Error, Validator

SLIPS = '{"resourceType": "Patient", "active": "true", "gendr": "male"}'
EVIDENCE = {
    "resourceType": "Evidence",
    "status": "active",
    "synthesisType": {"text": "Meta-analysis"},
    "variableDefinition": [
        {
            "variableRole": {
                "coding": [
                    {
                        "system": "http://terminology.hl7.org/CodeSystem/variable-role",
                        "code": "population",
                    }
                ]
            }
        }
    ],
}


def test_a_guess_is_made_only_on_request(validator):
    safe = SLIPS.replace('"true"', "true")
    assert validator.fix(SLIPS) == {"text": safe, "count": 1, "notes": []}
    assert validator.fix(SLIPS.encode(), unsafe=True)["text"] == safe.replace("gendr", "gender")
    assert validator.fix(safe) == {"text": safe, "count": 0, "notes": []}


def test_a_dict_is_fixed_as_its_json(validator):
    assert json.loads(validator.fix(json.loads(SLIPS))["text"])["active"] is True


def test_only_utf8_is_edited(validator):
    with pytest.raises(Error, match="UTF-8"):
        validator.fix(SLIPS.encode("utf-16"))


def test_an_upgrade_is_the_commands(command, tmp_path):
    text, path = json.dumps(EVIDENCE, indent=2), tmp_path / "a.json"
    path.write_text(text)
    flags = ["--fhir-version", "r5", "--to", "r6-ballot5"]
    subprocess.run([command, "upgrade", path, *flags], check=True)

    upgraded = Validator(fhir_version="r5").upgrade(text, "r6-ballot5")
    assert (upgraded["status"], upgraded["text"]) == ("converted", path.read_text())
    assert json.loads(upgraded["text"])["variableDefinition"][0]["variableRole"] == "population"


def test_down_and_up_again_gives_the_same_resource():
    down = Validator(fhir_version="r5").convert(EVIDENCE, "r4b")
    up = Validator(fhir_version="r4b").convert(down["text"], "r5")
    assert json.loads(up["text"]) == EVIDENCE


def test_what_cannot_be_upgraded_says_why(validator):
    broken = validator.upgrade("{", "r6-ballot5")
    assert (broken["status"], broken["text"]) == ("needs-person", "{")
    assert broken["reports"][0]["issues"][0]["rule"] == "syntax"
    with pytest.raises(Error, match="r3"):
        validator.upgrade(EVIDENCE, "r3")


def test_hl7s_severities_are_used_on_request_and_survive_a_pickle(validator):
    utf16 = '{"resourceType": "Patient"}'.encode("utf-16")
    assert validator.validate(utf16)["valid"]
    strict = pickle.loads(pickle.dumps(Validator(severities="hl7")))
    assert not strict.validate(utf16)["valid"]
    with pytest.raises(Error, match="default or hl7"):
        Validator(severities="strict")
