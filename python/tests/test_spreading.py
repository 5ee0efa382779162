"""Threads, pickles and processes."""

import multiprocessing
import pickle
import sys
import threading

import pytest

from ebm_validate import Error, Validator

QUOTED = {"resourceType": "Patient", "active": "true"}


def test_other_threads_run_during_validation(validator):
    patient = (
        '{"resourceType": "Patient", "name": [' + '{"text": "A"},' * 50_000 + '{"text": "Z"}]}'
    )
    may_run, has_run = threading.Event(), threading.Event()
    other = threading.Thread(target=lambda: may_run.wait() and has_run.set())
    interval = sys.getswitchinterval()
    # Python now takes no thread's turn away, so the other runs only if validation lets it.
    sys.setswitchinterval(1000)
    try:
        other.start()
        may_run.set()
        assert any(validator.validate(patient) and has_run.is_set() for _ in range(20))
    finally:
        sys.setswitchinterval(interval)
        other.join()


@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_a_pool_of_processes_gives_the_same_reports(method):
    validator = Validator(fhir_version="r4", severity={"type": "warning"})
    expected = validator.validate(QUOTED)
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert pool.map(validator.validate, [QUOTED] * 8) == [expected] * 8


def test_a_pickle_works_in_another_folder(samples, tmp_path, monkeypatch):
    failing = (samples / "guide" / "examples" / "failing.json").read_bytes()
    monkeypatch.chdir(samples)
    validator = Validator(guides="guide/fsh-generated/resources")
    pickled = pickle.dumps(validator)
    monkeypatch.chdir(tmp_path)
    assert pickle.loads(pickled).validate(failing) == validator.validate(failing)


def test_a_worker_loads_each_validator_once():
    first, second = pickle.dumps(Validator()), pickle.dumps(Validator())
    assert pickle.loads(first) is pickle.loads(first)
    assert pickle.loads(first) is not pickle.loads(second)


def test_an_error_can_come_back_from_a_worker():
    assert isinstance(pickle.loads(pickle.dumps(Error("faulty"))), Error)
