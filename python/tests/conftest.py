"""The tests run against the installed wheel."""

import shutil
import sysconfig
from pathlib import Path

import pytest

from ebm_validate import Validator


@pytest.fixture(scope="session")
def validator() -> Validator:
    return Validator()


@pytest.fixture(scope="session")
def samples() -> Path:
    return Path(__file__).resolve().parents[2] / "docs" / "samples"


@pytest.fixture(scope="session")
def command() -> str:
    """The binary that was installed with the module."""
    path = shutil.which("ebm-validate", path=sysconfig.get_path("scripts"))
    assert path is not None
    return path
