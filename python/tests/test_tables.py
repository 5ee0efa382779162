"""From a table of studies to FHIR, and back."""

import csv
import io
import subprocess

import pytest

from ebm_validate import Error

TRIALS = """study,events_intervention,total_intervention,events_comparator,N control
Alder,4,120,11,140
Birch,6,300,29,300
"""
QUESTION = {"population": "Adults", "intervention": "Drug", "comparator": "None", "outcome": "Flu"}
OPTIONS = {"measure": "rr", "model": "dl", **QUESTION}
COLUMNS = {"total_comparator": "N control"}


def test_both_ways_give_what_the_commands_do(validator, command, tmp_path):
    table, review = tmp_path / "trials.csv", tmp_path / "review.json"
    table.write_text(TRIALS)
    flags = [f"--{name}={value}" for name, value in OPTIONS.items()]
    arguments = [command, "from-table", table, *flags, "--column", "total_comparator=N control"]
    review.write_bytes(subprocess.check_output(arguments))

    for source in (table, TRIALS.encode()):
        bundle = validator.from_table(source, columns=COLUMNS, **OPTIONS)["bundle"]
        assert bundle.encode() == review.read_bytes()

    results = validator.to_table(review)
    assert results.encode() == subprocess.check_output([command, "to-table", review])
    rows = csv.DictReader(io.StringIO(results))
    assert [row["study"] for row in rows if row["kind"] == "study"] == ["Alder", "Birch"]


def test_all_the_errors_of_a_table_are_raised(validator):
    impossible = TRIALS.replace("4,120", "400,120").replace("6,300", "600,300").encode()
    with pytest.raises(Error, match=r"(?s)table:2:.*table:3:"):
        validator.from_table(impossible, columns=COLUMNS, **OPTIONS)


def test_a_file_that_is_no_resource_is_not_left_out_in_silence(validator, tmp_path):
    (tmp_path / "cut.json").write_text('{"resourceType": "Evidence"')
    with pytest.raises(Error, match=r"cut\.json:1:"):
        validator.to_table(tmp_path / "cut.json")
