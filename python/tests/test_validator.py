"""Settings, many resources, and FHIRPath."""

import json
from decimal import Decimal

import pytest

from ebm_validate import Error, Validator

QUOTED = {"resourceType": "Patient", "active": "true"}
CHILD = {"resourceType": "Patient", "managingOrganization": {"reference": "Organization/a"}}
CLINIC = {"resourceType": "Organization", "id": "a", "name": "Clinic"}


def test_a_release_is_pinned():
    assert Validator(fhir_version="r4").validate(CLINIC)["fhirVersion"] == "4.0.1"


def test_rules_are_ignored_or_take_another_severity():
    assert Validator(ignore="type").validate(QUOTED)["issues"] == []
    assert Validator(severity={"type": "info"}).validate(QUOTED)["issues"][0]["severity"] == "info"


def test_best_practice_is_checked_on_request():
    assert Validator(best_practice=True).validate(CLINIC)["issues"][0]["rule"] == "dom-6"


def test_a_guide_is_loaded_from_a_folder_or_from_bytes(samples):
    folder = samples / "guide" / "fsh-generated" / "resources"
    failing = (samples / "guide" / "examples" / "failing.json").read_bytes()
    of_folder = Validator(guides=folder).validate(failing)
    of_bytes = Validator(guides=[path.read_bytes() for path in folder.iterdir()]).validate(failing)
    assert not of_folder["valid"]
    assert of_bytes == of_folder


def test_an_absent_dependency_is_a_notice(tmp_path):
    manifest = {"fhirVersions": ["5.0.0"], "dependencies": {"trials.absent": "1.0.0"}}
    (tmp_path / "package.json").write_text(json.dumps(manifest))
    notices = Validator(guides=tmp_path, package_cache=tmp_path).notices
    assert any("trials.absent" in notice for notice in notices)


@pytest.mark.parametrize(
    "settings",
    [
        {"fhir_version": "absent"},
        {"profiles": ["absent"]},
        {"guides": "absent"},
        {"config": "absent"},
        {"severity": {"type": "absent"}},
    ],
)
def test_a_faulty_setting_is_named(settings):
    with pytest.raises(Error, match="absent"):
        Validator(**settings)


@pytest.mark.parametrize("jobs", [None, 1, 3])
def test_many_reports_keep_their_order(validator, jobs):
    resources = (QUOTED if index % 7 == 0 else CLINIC for index in range(1000))
    reports = validator.validate_many(resources, jobs=jobs)
    expected = [(f"resources[{index}]", index % 7 != 0) for index in range(1000)]
    assert [(report["file"], report["valid"]) for report in reports] == expected


def test_many_may_be_none_but_not_one(validator):
    assert validator.validate_many([]) == validator.validate_together([]) == []
    with pytest.raises(TypeError, match="use validate"):
        validator.validate_many(CLINIC)
    with pytest.raises(ValueError, match="argument 2 is longer"):
        validator.validate_many([CLINIC, CLINIC], ["only one name"])


def test_references_resolve_within_a_collection(validator):
    assert [it["issues"] for it in validator.validate_together([CHILD, CLINIC])] == [[], []]
    assert validator.validate_together([CHILD])[0]["issues"][0]["rule"] == "reference"


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("name.exists() | 2 + 3 | 1.50 | '7'", [True, 5, Decimal("1.50"), "7"]),
        ("@2020-02 | 4 'mg'", ["2020-02", "4 'mg'"]),
        ("telecom", []),
        ("$this", [CLINIC]),
    ],
)
def test_fhirpath_gives_pythons_values(validator, expression, expected):
    result = validator.evaluate(expression, CLINIC)
    assert [(type(it), it) for it in result] == [(type(it), it) for it in expected]


def test_a_faulty_expression_has_help(validator):
    with pytest.raises(Error, match='did you mean "first"'):
        validator.evaluate("name.frist()", CLINIC)
