"""The command, the language server and the package, with the library under it, agree."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest

from ebm_validate import Validator

PROJECT = Path(__file__).resolve().parents[2] / "tests" / "api" / "fronts"
START = {"line": 0, "character": 0}


class Editor:
    """Just enough of a client to ask the language server for findings and fixes."""

    def __init__(self, process: subprocess.Popen, folder: Path) -> None:
        self.process = process
        capabilities = {"textDocument": {"diagnostic": {}}}
        self.ask("initialize", capabilities=capabilities, rootUri=folder.as_uri())
        self.send(method="initialized", params={})

    def send(self, **message: object) -> None:
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self.process.stdin.flush()

    def ask(self, method: str, **params: object) -> dict | list:
        self.send(id=1, method=method, params=params)
        while True:
            length = int(self.process.stdout.readline().split()[1])
            self.process.stdout.readline()
            message = json.loads(self.process.stdout.read(length))
            if "method" not in message:
                return message["result"]

    def open(self, path: Path) -> dict:
        document = {"uri": path.as_uri(), "languageId": "json", "version": 1}
        item = document | {"text": path.read_text()}
        self.send(method="textDocument/didOpen", params={"textDocument": item})
        return document

    def findings(self, document: dict) -> list[tuple]:
        return [
            (
                it["range"]["start"]["line"] + 1,
                it["range"]["start"]["character"] + 1,
                ("error", "warning", "info")[it["severity"] - 1],
                it["code"],
                it["message"].split("\nhelp: ")[0],
            )
            for it in self.ask("textDocument/diagnostic", textDocument=document)["items"]
        ]

    def fixed(self, document: dict, text: str) -> str:
        actions = self.ask(
            "textDocument/codeAction",
            textDocument=document,
            range={"start": START, "end": START},
            context={"diagnostics": [], "only": ["source.fixAll"]},
        )
        edits = [edit for it in actions for edit in it["edit"]["changes"][document["uri"]]]
        lines = text.splitlines(keepends=True)
        for edit in reversed(edits):
            start, end = (
                sum(map(len, lines[: at["line"]])) + at["character"]
                for at in (edit["range"]["start"], edit["range"]["end"])
            )
            text = text[:start] + edit["newText"] + text[end:]
        return text


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(PROJECT, tmp_path / "project")


@pytest.fixture
def editor(command, folder):
    pipe = subprocess.PIPE
    with subprocess.Popen([command, "lsp"], stdin=pipe, stdout=pipe) as process:
        yield Editor(process, folder)
        process.kill()


def findings(reports: list, path: Path) -> list[tuple]:
    issues = [it for report in reports if report["file"] == str(path) for it in report["issues"]]
    return [(it["line"], it["column"], it["severity"], it["id"], it["message"]) for it in issues]


def test_every_front_gives_the_same_findings_and_fixes(command, folder, editor):
    def run(*flags):
        arguments = [command, folder, "--format", "json", *flags]
        done = subprocess.run(arguments, cwd=folder, stdout=subprocess.PIPE, check=False)
        return json.loads(done.stdout)["results"]

    of_command = run()
    paths = sorted({Path(report["file"]) for report in of_command})
    assert len(paths) == 6
    validator = Validator(config=folder)
    of_package = validator.validate_files(paths)
    fixed = {}
    for path in paths:
        document, text = editor.open(path), path.read_text()
        assert findings(of_package, path) == findings(of_command, path)
        assert editor.findings(document) == findings(of_command, path)
        fixed[path] = validator.fix(text, str(path))["text"]
        assert editor.fixed(document, text) == fixed[path]

    assert sum(fixed[path] != path.read_text() for path in paths) == 4
    run("--fix")
    assert {path: path.read_text() for path in paths} == fixed
