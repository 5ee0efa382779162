"""Writes a resource as XML, and makes the edits that only XML has."""

import json
import re
from itertools import zip_longest
from random import Random
from xml.sax.saxutils import quoteattr

from case import BARE
from model import Field, Json, Model


def to_xml(model: Model, resource: Json) -> str:
    name = resource["resourceType"]
    children = _children(model, name, resource, attributes=())
    return f'<{name} xmlns="http://hl7.org/fhir">\n{children}</{name}>\n'


def _children(model: Model, type_name: str, owner: Json, attributes: tuple[str, ...]) -> str:
    elements = []
    for key, field in model.fields(type_name).items():
        if key not in attributes:
            pairs = zip_longest(_items(owner.get(key)), _items(owner.get("_" + key)))
            elements += [_element(model, field, value, twin) for value, twin in pairs]
    return "".join(elements)


def _items(held: Json) -> list[Json]:
    if held is None:
        return []
    return held if isinstance(held, list) else [held]


def _element(model: Model, field: Field, value: Json, twin: Json) -> str:
    if field.type == "xhtml":
        return f"{value or ''}\n"
    if field.type == "Resource" and isinstance(value, dict):
        return f"<{field.key}>\n{to_xml(model, value)}</{field.key}>\n"
    if isinstance(value, dict):
        type_name, content = field.type, value
    else:
        type_name, content = "Element", {**(twin or {}), "value": value}
    names = {"Extension": ("id", "url"), "Element": ("id", "value")}.get(type_name, ("id",))
    attributes = "".join(
        f" {name}={quoteattr(_text(content[name]))}"
        for name in names
        if content.get(name) is not None
    )
    children = _children(model, type_name, content, names)
    ending = f">\n{children}</{field.key}>" if children else "/>"
    return f"<{field.key}{attributes}{ending}\n"


def _text(value: Json) -> str:
    return value.removeprefix(BARE) if isinstance(value, str) else json.dumps(value)


_LEAF = re.compile(r'^<(\w+) value=("[^"]*")/>\n(<\w+ value="[^"]*"/>\n)?', re.MULTILINE)
# What a primitive becomes: its name is \1, its value \2, and the next primitive, if any, \3.
_REWRITES = [
    r"\3<\1 value=\2/>",
    r"<\1 value=\2/><\1 value=\2/>\3",
    r"<\1>\2</\1>\3",
    r"<\1 value=\2>a</\1>\3",
    r"<\1 value=\2> </\1>\3",
    r"<\1 value=\2><![CDATA[ ]]></\1>\3",
    r"<\1/>\3",
    r'<\1 value=""/>\3',
    r"<\1 Value=\2/>\3",
    r"<\1><value value=\2/></\1>\3",
    r'<\1 value=\2 other="a"/>\3',
    r'<\1 value=\2 id="a b"/>\3',
    r'<\1 value=\2 id=""/>\3',
    r'<\1 value=\2 xml:lang="en"/>\3',
    r'<\1 value=\2><id value="a"/></\1>\3',
    r'<\1 value=\2 xmlns="urn:other"/>\3',
    r'<\1 value=\2 xmlns=""/>\3',
    r'<\1 value=\2 xmlns:a="urn:other" a:b="c"/>\3',
    r'<\1 value=\2 xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="a"/>\3',
    r'<f:\1 xmlns:f="http://hl7.org/fhir" value=\2/>\3',
    r"<\1 value=\2/>a\3",
    r"<\1 value=\2/><!-- a -->\3",
    r"<\1 value=\2/><?a b?>\3",
]
_PROLOGS = [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<?xml version="1.0" encoding="ISO-8859-1"?>',
    '<?xml version="1.1"?>',
    ' <?xml version="1.0"?>',
    "<!DOCTYPE a>",
]


def edit_markup(text: str, random: Random) -> tuple[str, str]:
    """Returns the edited text, and what changed."""
    leaves = list(_LEAF.finditer(text))
    if not leaves or random.random() < 0.1:
        prolog = random.choice(_PROLOGS)
        return prolog + text, prolog
    leaf = random.choice(leaves)
    rewritten = leaf.expand(random.choice(_REWRITES))
    return text[: leaf.start()] + rewritten + text[leaf.end() :], f"{rewritten!r:.200}"
