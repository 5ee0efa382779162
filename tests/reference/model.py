"""Just enough of FHIR's types to know what each part of a resource is."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Json = Any


@dataclass(frozen=True)
class Field:
    """An element of a type, or one choice of it."""

    name: str
    key: str
    type: str
    repeats: bool

    @property
    def is_primitive(self) -> bool:
        return self.type[0].islower()


@dataclass(frozen=True)
class Site:
    """One item of a resource, which can be edited in place."""

    owner: dict[str, Json]
    owner_type: str
    field: Field
    index: int | None
    path: str

    @property
    def value(self) -> Json:
        held = self.owner[self.field.key]
        return held if self.index is None else held[self.index]

    @property
    def place(self) -> str:
        return f"{self.owner_type}.{self.field.key}"

    def put(self, value: Json) -> None:
        if self.index is None:
            self.owner[self.field.key] = value
        else:
            self.owner[self.field.key][self.index] = value


class Model:
    def __init__(self, core_package: Path) -> None:
        self._fields: dict[str, dict[str, Field]] = {}
        # The URLs of the core profiles, by the type that they constrain.
        self.profiles: dict[str, list[str]] = {}
        for file in sorted(core_package.glob("StructureDefinition-*.json")):
            structure = json.loads(file.read_text(encoding="utf-8-sig"))
            if structure.get("derivation") == "constraint":
                self.profiles.setdefault(structure["type"], []).append(structure["url"])
            else:
                for element in structure.get("snapshot", {}).get("element", [])[1:]:
                    self._add(element)

    def _add(self, element: Json) -> None:
        owner, name = element["path"].rsplit(".", 1)
        repeats = element.get("max") not in ("0", "1")
        for type_name in _types(element):
            key = name.replace("[x]", type_name[0].upper() + type_name[1:])
            self._fields.setdefault(owner, {})[key] = Field(name, key, type_name, repeats)

    def fields(self, type_name: str) -> dict[str, Field]:
        """By JSON key, in the order of the definition. A backbone element's type is its path."""
        return self._fields.get(type_name, {})

    def sites(self, resource: Json) -> list[Site]:
        return list(self._sites(resource, resource["resourceType"], resource["resourceType"]))

    def _sites(self, owner: Json, type_name: str, path: str) -> Iterator[Site]:
        type_name = owner.get("resourceType", type_name) if type_name == "Resource" else type_name
        for key, field in self.fields(type_name).items():
            if key not in owner:
                continue
            for index in range(len(owner[key])) if isinstance(owner[key], list) else [None]:
                site = Site(owner, type_name, field, index, f"{path}.{field.name}")
                yield site
                if isinstance(site.value, dict):
                    yield from self._sites(site.value, field.type, site.path)


def _types(element: Json) -> list[str]:
    if "contentReference" in element:
        return [element["contentReference"].split("#")[1]]
    names = []
    for stated in element.get("type", []):
        if stated["code"] in ("BackboneElement", "Element"):
            names.append(element["path"])
        elif stated["code"].startswith("http://hl7.org/fhirpath/"):
            names.append("uri" if element["path"] == "Extension.url" else "string")
        else:
            names.append(stated["code"])
    return names
