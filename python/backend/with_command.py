"""The build backend: maturin, with the native command put into the wheel's scripts.

maturin builds either a module or a binary. An entry point in Python would do for the command, but
every run would then wait for Python to start.
"""

import argparse
import base64
import hashlib
import json
import os
import shutil
import stat
import subprocess
import tempfile
import zipfile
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
    if _is_for_pre_commit():
        return _pack_command_alone(_build_command(config_settings), Path(wheel_directory))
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


def _is_for_pre_commit() -> bool:
    """pre-commit installs a hook into an environment that it makes inside its clone."""
    environment = Path(os.environ.get("VIRTUAL_ENV", ""))
    return environment.name.startswith("py_env-") and environment.parent.samefile(".")


def _pack_command_alone(command: Path, folder: Path) -> str:
    """A wheel for this machine only. A hook never uses the module, which takes as long to build."""
    with tempfile.TemporaryDirectory() as scratch:
        info = Path(scratch, prepare_metadata_for_build_wheel(scratch))
        metadata = (info / "METADATA").read_bytes()
    contents = {
        f"{info.stem}.data/scripts/{command.name}": command.read_bytes(),
        f"{info.name}/METADATA": metadata,
        f"{info.name}/WHEEL": b"Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
    }
    record = f"{info.name}/RECORD"
    rows = [f"{name},sha256={_digest(data)},{len(data)}\n" for name, data in contents.items()]
    contents[record] = "".join([*rows, f"{record},,\n"]).encode()

    wheel_name = f"{info.stem}-py3-none-any.whl"
    with zipfile.ZipFile(folder / wheel_name, "w") as wheel:
        for name, data in contents.items():
            member = zipfile.ZipInfo(name)
            member.external_attr = (stat.S_IFREG | 0o755) << 16
            wheel.writestr(member, data)
    return wheel_name


def _digest(data: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()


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
