"""The build backend: maturin, with the native command put into the wheel's scripts.

maturin builds either a module or a binary. An entry point in Python would do for the command, but
every run would then wait for Python to start.
"""

import argparse
import json
import os
import shutil
import subprocess
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import maturin

Settings = Mapping[str, Any] | None

get_requires_for_build_editable = maturin.get_requires_for_build_editable
get_requires_for_build_sdist = maturin.get_requires_for_build_sdist
get_requires_for_build_wheel = maturin.get_requires_for_build_wheel


def build_wheel(
    wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None
) -> str:
    with _scripts_folder() as scripts:
        shutil.copy(_build_command(config_settings), scripts)
        return maturin.build_wheel(wheel_directory, config_settings, metadata_directory)


def build_editable(
    wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None
) -> str:
    with _scripts_folder() as scripts:
        shutil.copy(_build_command(config_settings), scripts)
        return maturin.build_editable(wheel_directory, config_settings, metadata_directory)


def build_sdist(sdist_directory: str, config_settings: Settings = None) -> str:
    with _scripts_folder():
        return maturin.build_sdist(sdist_directory, config_settings)


def prepare_metadata_for_build_wheel(
    metadata_directory: str, config_settings: Settings = None
) -> str:
    with _scripts_folder():
        return maturin.prepare_metadata_for_build_wheel(metadata_directory, config_settings)


prepare_metadata_for_build_editable = prepare_metadata_for_build_wheel


@contextmanager
def _scripts_folder() -> Iterator[Path]:
    """The folder whose files an installer puts on the path, for the length of one build."""
    data = Path(maturin.get_config()["data"])
    scripts = data / "scripts"
    scripts.mkdir(parents=True, exist_ok=True)
    try:
        yield scripts
    finally:
        shutil.rmtree(data)


def _build_command(config_settings: Settings) -> Path:
    """Builds the binary for the profile and the target that maturin is given."""
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--profile", default="release")
    parser.add_argument("--target")
    asked, _ = parser.parse_known_args(maturin.get_maturin_pep517_args(config_settings))

    command = [_cargo(), "build", "--locked", "--bin", "ebm-validate", "--profile", asked.profile]
    # Naming both packages gives the dependencies the features that they have for the module.
    command += ["--package", "ebm-validate", "--package", "ebm-validate-python"]
    command += ["--message-format", "json-render-diagnostics"]
    if asked.target:
        command += ["--target", asked.target]
    output = subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout
    messages = (json.loads(line) for line in output.splitlines())
    return next(Path(message["executable"]) for message in messages if message.get("executable"))


def _cargo() -> str:
    """Where there is no Rust, gets it as maturin would, and leaves it on the path for maturin."""
    if not shutil.which("cargo") and not os.environ.get("MATURIN_NO_INSTALL_RUST"):
        from puccinialin import setup_rust

        os.environ.update(setup_rust())
    cargo = shutil.which("cargo")
    if cargo is None:
        raise SystemExit("building ebm-validate needs Rust, and cargo is not on the path")
    return cargo
