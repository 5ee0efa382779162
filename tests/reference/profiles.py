"""Makes a profile with one rule about a part of an example, which may or may not meet it."""

import json
from collections.abc import Callable

from case import digest
from edits import Tools, choose_site
from model import Json, Site

Elements = list[Json]
_CORE = "http://hl7.org/fhir/StructureDefinition/"
_CODED = ("code", "Coding", "CodeableConcept", "CodeableReference", "Quantity", "string", "uri")
_ORDERED = ("date", "dateTime", "instant", "decimal", "integer", "positiveInt", "Quantity")
_VALUE_SETS = ("administrative-gender", "publication-status", "request-status", "identifier-use")
_EXPRESSIONS = (
    *("children().count() > 1", "extension.exists()", "hasValue()", "id.empty()", "{}"),
    *("toString().length() < 9", "descendants().count() < 6", "%resource.id.length() > 7"),
    *("children().all($this is string)", "descendants().isDistinct()"),
)


def _element(site: Site, slice_name: str = "", child: str = "", **rules: Json) -> Json:
    tail = f".{child}" if child else ""
    element_id = site.path + (f":{slice_name}" if slice_name else "") + tail
    name = {"sliceName": slice_name} if slice_name and not child else {}
    return {"id": element_id, "path": site.path + tail, **name, **rules}


def _typed(prefix: str, type_name: str, value: Json) -> dict[str, Json]:
    return {prefix + type_name[0].upper() + type_name[1:]: value}


def _only_its_type(site: Site) -> dict[str, Json]:
    return {"type": [{"code": site.field.type}]} if site.field.name.endswith("[x]") else {}


def _near_value(site: Site, tools: Tools) -> Json:
    """The item's own value, a part of it, or another example's."""
    choices = [site.value, tools.pick(tools.corpus.parts_by_place.get(site.place) or [site.value])]
    if isinstance(site.value, dict):
        key = tools.pick(list(site.value))
        choices.append({key: site.value[key]})
    return tools.pick(choices)


def _count(site: Site, tools: Tools) -> Elements:
    bounds = [{"min": 2}, {"max": "1"}, {"min": 1}] if site.field.repeats else [{"min": 1}]
    return [_element(site, **tools.pick([*bounds, {"max": "0"}]))]


def _required_child(site: Site, tools: Tools) -> Elements:
    child = tools.pick(list(tools.corpus.model.fields(site.field.type).values()))
    return [_element(site, **_only_its_type(site)), _element(site, child=child.name, min=1)]


def _value(site: Site, tools: Tools) -> Elements:
    rule = _typed(tools.pick(["fixed", "pattern"]), site.field.type, _near_value(site, tools))
    return [_element(site, **_only_its_type(site), **rule)]


def _choice(site: Site, tools: Tools) -> Elements:
    fields = tools.corpus.model.fields(site.owner_type).values()
    other = tools.pick([it.type for it in fields if it.name == site.field.name])
    return [_element(site, type=[{"code": tools.pick([other, site.field.type])}])]


def _binding(site: Site, tools: Tools) -> Elements:
    value_set = "http://hl7.org/fhir/ValueSet/" + tools.pick(list(_VALUE_SETS))
    binding = {"strength": "required", "valueSet": value_set}
    return [_element(site, **_only_its_type(site), binding=binding)]


def _length(site: Site, tools: Tools) -> Elements:
    longest = max(1, len(site.value) - tools.pick([0, 1]))
    return [_element(site, **_only_its_type(site), maxLength=longest)]


def _bound(site: Site, tools: Tools) -> Elements:
    limit = tools.pick([site.value, tools.lend(site.field.type)])
    rule = _typed(tools.pick(["minValue", "maxValue"]), site.field.type, limit)
    return [_element(site, **_only_its_type(site), **rule)]


def _invariant(site: Site, tools: Tools) -> Elements:
    rule = {"key": "own-1", "severity": "error", "human": "It holds"}
    return [_element(site, constraint=[{**rule, "expression": tools.pick(list(_EXPRESSIONS))}])]


def _place_of_target(site: Site, tools: Tools) -> Elements:
    mode = tools.pick(["contained", "referenced", "bundled"])
    versioning = tools.pick(["specific", "independent"])
    rule = tools.pick([{"aggregation": [mode]}, {"versioning": versioning}])
    return [_element(site, type=[{"code": "Reference", **rule}])]


def _slicing(site: Site, tools: Tools) -> Elements:
    children = [
        it
        for it in tools.sites
        if it.owner is site.value and "." not in it.field.type and "[" not in it.field.name
    ]
    child = tools.random.choice(children) if children else None
    if child is None or child.field.type in ("Extension", "Resource"):
        return _count(site, tools)
    by = tools.pick(["value", "value", "exists"])
    pattern = _typed("pattern", child.field.type, _near_value(child, tools))
    slicing = {
        "discriminator": [{"type": by, "path": child.field.name}],
        "rules": tools.pick(["open", "closed", "openAtEnd"]),
        "ordered": tools.pick([True, False]),
    }
    return [
        _element(site, slicing=slicing),
        _element(site, "own", min=tools.pick([0, 1]), max=tools.pick(["1", "*"])),
        _element(site, "own", child.field.name, min=1, **(pattern if by == "value" else {})),
    ]


def _is_datatype(site: Site) -> bool:
    return "." not in site.field.type and site.field.type not in ("Narrative", "Meta")


RULES: dict[str, tuple[Callable[[Site], bool], Callable[[Site, Tools], Elements]]] = {
    "count": (lambda _: True, _count),
    "required child": (lambda it: not it.field.is_primitive, _required_child),
    "fixed or pattern": (_is_datatype, _value),
    "choice": (lambda it: it.field.name.endswith("[x]"), _choice),
    "binding": (lambda it: it.field.type in _CODED, _binding),
    "length": (lambda it: it.field.is_primitive and isinstance(it.value, str), _length),
    "bound": (lambda it: it.field.type in _ORDERED, _bound),
    "invariant": (lambda _: True, _invariant),
    "place of a target": (lambda it: it.field.type == "Reference", _place_of_target),
    "slicing": (lambda it: it.index is not None and not it.field.is_primitive, _slicing),
}


def _can_be_profiled(site: Site) -> bool:
    """A differential cannot simply walk into a choice, a resource, an extension or a recursion."""
    *outer, _ = steps = site.path.split(".")
    closed = {"contained", "resource", "extension", "modifierExtension", "meta", "text", "id"}
    is_recursive = len(set(steps)) < len(steps)
    return not (closed & set(steps) or is_recursive or any("[x]" in step for step in outer))


def constrain(resource: Json, tools: Tools) -> tuple[str, str, Json] | None:
    """Makes the resource claim a new profile. Returns the kind of rule, the rule and the profile."""
    sites = list(filter(_can_be_profiled, tools.sites))
    kinds = [kind for kind, (fits, _) in RULES.items() if any(map(fits, sites))]
    if not kinds:
        return None
    kind = tools.random.choice(kinds)
    fits, make = RULES[kind]
    elements = make(choose_site(tools.random, list(filter(fits, sites))), tools)
    rule, type_name = json.dumps(elements), resource["resourceType"]
    name = "P" + digest(rule)
    profile = {
        "resourceType": "StructureDefinition",
        "id": name,
        "url": f"https://guide.test/StructureDefinition/{name}",
        "name": name,
        "status": "draft",
        "kind": "resource",
        "abstract": False,
        "type": type_name,
        "baseDefinition": _CORE + type_name,
        "derivation": "constraint",
        "differential": {"element": [{"id": type_name, "path": type_name}, *elements]},
    }
    resource.setdefault("meta", {})["profile"] = [profile["url"]]
    return kind, rule, profile
