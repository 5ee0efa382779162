"""Measures the language server on the median and the largest JSON resource of a folder.

A keystroke is timed from sending the edit to having read the diagnostics of that version. Memory
is the resident set that `ps` reports, over edits of the median resource that are each validated.
"""

import argparse
import json
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

Json = dict[str, Any]

WARM_UP_EDITS = 500
# Members whose value no edit repeats. An extension is looked up, and so meets the caches.
CHANGING_MEMBERS = {
    "a value": '"implicitRules": "http://example.org/{}",',
    "an extension": '"modifierExtension": [{{"url": "http://example.org/{}", "valueBoolean": true}}],',
}


def in_first_line(character: int) -> Json:
    return {"line": 0, "character": character}


class Server:
    """A language server, and the one document that it has open."""

    def __init__(self, binary: str, file: Path) -> None:
        pipe = subprocess.PIPE
        self.process = subprocess.Popen([binary, "lsp"], stdin=pipe, stdout=pipe)
        self.file = file.resolve()
        self.document = {"uri": self.file.as_uri()}
        self.version = 0
        self.request("initialize", {"capabilities": {}, "rootUri": self.file.parent.as_uri()})
        self.notify("initialized", {})

    def send(self, message: Json) -> None:
        assert self.process.stdin
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def receive(self, is_wanted: Callable[[Json], bool]) -> Json:
        assert self.process.stdout
        while header := self.process.stdout.readline():
            self.process.stdout.readline()
            length = int(header.split(b":")[1])
            message: Json = json.loads(self.process.stdout.read(length))
            if is_wanted(message):
                return message
        sys.exit("the server has stopped")

    def notify(self, method: str, params: Json | None) -> None:
        self.send({"method": method, "params": params})

    def request(self, method: str, params: Json | None) -> Any:
        self.send({"id": method, "method": method, "params": params})
        return self.receive(lambda message: message.get("id") == method)["result"]

    def await_diagnostics(self) -> None:
        def is_current(message: Json) -> bool:
            return bool(message.get("params", {}).get("version") == self.version)

        diagnostics = self.receive(is_current)["params"]["diagnostics"]
        if any(it["code"].startswith("syntax") and it["severity"] == 1 for it in diagnostics):
            sys.exit(f"{self.file} is not well-formed, so it was not validated in full")

    def open(self) -> None:
        text = self.file.read_text(encoding="utf-8-sig").lstrip()
        item = {**self.document, "languageId": "json", "version": self.version, "text": text}
        self.notify("textDocument/didOpen", {"textDocument": item})
        self.await_diagnostics()

    def type_after_brace(self, text: str, replaced: int = 0) -> None:
        """Puts the text in the place of as many characters after the opening brace."""
        self.version += 1
        span = {"start": in_first_line(1), "end": in_first_line(1 + replaced)}
        params = {
            "textDocument": {**self.document, "version": self.version},
            "contentChanges": [{"range": span, "text": text}],
        }
        self.notify("textDocument/didChange", params)
        self.await_diagnostics()

    def complete_after_brace(self) -> None:
        params = {"textDocument": self.document, "position": in_first_line(1)}
        if not self.request("textDocument/completion", params):
            sys.exit(f"nothing was suggested in {self.file}")

    def resident_mib(self) -> float:
        command = ["ps", "-o", "rss=", "-p", str(self.process.pid)]
        return int(subprocess.check_output(command)) / 1024

    def stop(self) -> None:
        self.request("shutdown", None)
        self.notify("exit", None)
        self.process.wait()


def milliseconds(action: Callable[[], None]) -> float:
    start = time.perf_counter()
    action()
    return (time.perf_counter() - start) * 1000


def summary(action: Callable[[], None], runs: int) -> str:
    times = [milliseconds(action) for _ in range(runs)]
    return f"median {statistics.median(times):.2f} ms, slowest {max(times):.2f} ms"


def measure_times(binary: str, file: Path, runs: int) -> None:
    server = Server(binary, file)
    print(f"  opening:    {milliseconds(server.open):.2f} ms")
    print(f"  keystroke:  {summary(lambda: server.type_after_brace(' '), runs)}")
    print(f"  completion: {summary(server.complete_after_brace, runs)}")
    server.stop()


def measure_memory(binary: str, file: Path, template: str, edits: int) -> str:
    server = Server(binary, file)
    server.open()
    member, before = "", 0.0
    for number in range(WARM_UP_EDITS + edits):
        if number == WARM_UP_EDITS:
            before = server.resident_mib()
        replaced, member = len(member), template.format(number)
        server.type_after_brace(member, replaced)
    after = server.resident_mib()
    server.stop()
    return f"{before:.1f} MiB before, {after:.1f} MiB after"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--runs", type=int, default=100, help="timings of each kind")
    parser.add_argument("--edits", type=int, default=10_000, help="edits to watch memory over")
    arguments = parser.parse_args()

    candidates = arguments.folder.rglob("*.json")
    files = [file for file in candidates if b'"resourceType"' in file.read_bytes()]
    if not files:
        sys.exit(f"{arguments.folder} holds no JSON resource")
    files.sort(key=lambda file: (file.stat().st_size, file))
    median = files[len(files) // 2]
    for label, file in [("median", median), ("largest", files[-1])]:
        print(f"{label} of {len(files)}: {file.name}, {file.stat().st_size:,} bytes")
        measure_times(arguments.binary, file, arguments.runs)
    print(f"memory over {arguments.edits:,} edits of the median, after {WARM_UP_EDITS} to warm up")
    for label, template in CHANGING_MEMBERS.items():
        growth = measure_memory(arguments.binary, median, template, arguments.edits)
        print(f"  typing {label}: {growth}")


if __name__ == "__main__":
    main()
