"""What the scripts that upgrade and convert the guide's examples share."""

import json
import shutil
import subprocess
import sys
from itertools import zip_longest
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

CHECKOUT = Path(__file__).absolute().parent.parent
EXAMPLES = CHECKOUT / ".." / "shared" / "examples"
EXTENSIONS = ("extension", "modifierExtension")

Files = dict[str, bytes]


def parse(text: bytes) -> Any:
    """Numbers keep their digits."""
    return json.loads(text, parse_float=str, parse_int=str)


def as_xml(name: str, node: Any, extras: Any = None) -> ElementTree.Element:
    """In the order of the JSON, and with an empty narrative. `extras` is a primitive's `_name`."""
    if not isinstance(node, dict):
        element = as_xml(name, extras or {})
        if node is not None:
            element.set("value", json.dumps(node) if isinstance(node, bool) else node)
        return element
    element = ElementTree.Element(name)
    if node.get("resourceType", name) != name:
        element.append(as_xml(node["resourceType"], node))
        return element
    attributes = ["resourceDefinition"] if "resourceType" in node else ["id"]
    attributes += ["url"] if name in EXTENSIONS else []
    for key in dict.fromkeys(key.removeprefix("_") for key in node):
        if key in attributes:
            element.set(key, node[key])
        elif key == "div":
            ElementTree.SubElement(element, key, xmlns="http://www.w3.org/1999/xhtml").text = "."
        elif key != "resourceType":
            pairs = zip_longest(as_list(node.get(key)), as_list(node.get(f"_{key}")))
            element.extend(as_xml(key, item, extra) for item, extra in pairs)
    return element


def as_list(node: Any) -> list[Any]:
    return node if isinstance(node, list) else [node]


def xml_text(text: bytes) -> bytes:
    resource = parse(text)
    root = as_xml(resource["resourceType"], resource)
    root.set("xmlns", "http://hl7.org/fhir")
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root))


def xml_content(element: ElementTree.Element) -> Any:
    """All that it says, whatever the order of children with different names."""
    children = sorted(element, key=lambda child: child.tag)
    return element.tag, element.attrib, [xml_content(child) for child in children]


class Folder:
    def __init__(self, binary: str, path: Path, files: Files) -> None:
        self.binary, self.path = binary, path
        shutil.rmtree(path, ignore_errors=True)
        path.mkdir()
        for name, text in files.items():
            (path / name).write_bytes(text)

    def run(self, *arguments: str) -> dict[str, list[str]]:
        """The errors of each file."""
        command = [
            self.binary,
            *arguments,
            str(self.path),
            "--no-config",
            "--format",
            "json",
        ]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        if done.returncode not in (0, 1):
            sys.exit(f"{' '.join(command)} failed: {done.stderr}")
        return {
            Path(result["file"]).name: [
                issue["message"] for issue in result["issues"] if issue["severity"] == "error"
            ]
            for result in json.loads(done.stdout)["results"]
        }


def contents(folder: Path) -> Files:
    return {path.name: path.read_bytes() for path in sorted(folder.iterdir())}


def valid_examples(binary: str, scratch: Path, edition: str, release: str) -> Files:
    examples = contents(EXAMPLES / edition)
    errors = Folder(binary, scratch, examples).run("--fhir-version", release)
    return {name: text for name, text in examples.items() if not errors[name]}
