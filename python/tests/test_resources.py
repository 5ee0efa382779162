"""The forms that a resource can take."""

import json
from datetime import date
from decimal import Decimal
from pathlib import Path
from types import MappingProxyType

import pytest

PATIENT = {"resourceType": "Patient", "active": "true", "name": [{"family": 'Zoë "🙂"\n'}]}


def rules(report):
    return [issue["rule"] for issue in report["issues"]]


def measured(value):
    quantity = {"valueQuantity": {"value": value}}
    return {"resourceType": "Observation", "status": "final", "code": {"text": "x"}} | quantity


@pytest.mark.parametrize(
    "resource",
    [
        PATIENT,
        MappingProxyType(PATIENT),
        json.dumps(PATIENT),
        json.dumps(PATIENT).encode(),
        json.dumps(PATIENT, ensure_ascii=False).encode("utf-8-sig"),
        bytearray(json.dumps(PATIENT).encode()),
        memoryview(json.dumps(PATIENT).encode()),
    ],
)
def test_every_form_is_read_alike(validator, resource):
    assert [it["path"] for it in validator.validate(resource)["issues"]] == ["Patient.active"]
    assert validator.evaluate("name.family", resource) == ['Zoë "🙂"\n']


def test_xml_is_read(validator):
    text = '<Patient xmlns="http://hl7.org/fhir"><active value="true"/></Patient>'
    assert validator.evaluate("active", text) == [True]


def test_a_decimal_keeps_its_digits(validator):
    digits = "0.10000000000000000"
    for resource in [json.dumps(measured(7)).replace("7", digits), measured(Decimal(digits))]:
        assert str(validator.evaluate("value.value", resource)[0]) == digits


def test_dates_and_tuples_are_written_as_json(validator):
    patient = {"resourceType": "Patient", "birthDate": date(1990, 1, 2), "name": ({"text": "A"},)}
    assert validator.validate(patient)["issues"] == []
    assert validator.evaluate("birthDate", patient) == ["1990-01-02"]


@pytest.mark.parametrize(
    "resource",
    [
        "",
        "{",
        b"\xff\x00\xfe",
        '{"resourceType": "Patient", "id": "\ud800"}',
        {"resourceType": "Patient", "id": "\ud800"},
        measured(float("nan")),
        measured(float("inf")),
        measured(Decimal("NaN")),
    ],
)
def test_what_is_not_json_is_a_finding(validator, resource):
    report = validator.validate(resource)
    assert not report["valid"]
    assert "syntax" in rules(report)


def test_none_and_a_huge_integer_are_findings(validator):
    patient = {"resourceType": "Patient", "active": None, "multipleBirthInteger": 10**30}
    paths = [issue["path"] for issue in validator.validate(patient)["issues"]]
    assert [path.split(".")[1][:8] for path in paths] == ["active", "multiple"]


@pytest.mark.parametrize(
    ("resource", "message"),
    [
        (None, "not NoneType"),
        (Path("a.json"), "a resource is a dict, str or bytes"),
        ({"name": [{"given": {"Ada"}}]}, "type set"),
        ({1: 2}, "the key 1"),
    ],
)
def test_what_cannot_be_written_is_a_type_error(validator, resource, message):
    with pytest.raises(TypeError, match=message):
        validator.validate(resource)


def test_a_dict_that_contains_itself_is_refused(validator):
    patient = {"resourceType": "Patient"}
    patient["contained"] = [patient, patient]
    with pytest.raises(ValueError, match="contains itself"):
        validator.validate(patient)
