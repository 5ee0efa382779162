"""Kinds of edit to one place of a resource. An edit does not know whether it does harm."""

import copy
from collections.abc import Callable
from dataclasses import dataclass
from random import Random

import values
from corpus import Corpus
from model import Json, Site


@dataclass(frozen=True)
class Tools:
    random: Random
    corpus: Corpus
    sites: list[Site]

    def pick(self, choices: list[Json]) -> Json:
        return copy.deepcopy(self.random.choice(choices))

    def lend(self, type_name: str) -> Json:
        """A value of this type from any example."""
        return self.pick(self.corpus.parts_by_type.get(type_name) or ["a"])


@dataclass(frozen=True)
class Edit:
    fits: Callable[[Site], bool]
    apply: Callable[[Site, Tools], None]
    weight: int = 1
    # Whether the result has a form in XML.
    keeps_shape: bool = True


def _anything(_: Site) -> bool:
    return True


def _is_text(site: Site) -> bool:
    return isinstance(site.value, str) and site.value != "" and site.field.type != "xhtml"


def _is_url(site: Site) -> bool:
    return _is_text(site) and site.value.startswith(("http", "urn:"))


def _is_object(site: Site) -> bool:
    return isinstance(site.value, dict)


def _respell(change: Callable[[str, int], list[str]]) -> Callable[[Site, Tools], None]:
    """Puts one of the spellings that `change` makes of the text and a position in it."""

    def apply(site: Site, tools: Tools) -> None:
        site.put(tools.pick(change(site.value, tools.random.randrange(len(site.value)))))

    return apply


def _cases(text: str, at: int) -> list[str]:
    flipped = text[:at] + text[at].swapcase() + text[at + 1 :]
    return [text.upper(), text.lower(), text[0].swapcase() + text[1:], flipped]


def _spaces(text: str, at: int) -> list[str]:
    return [
        f" {text}",
        f"{text} ",
        f"{text}\n",
        f"{text[:at]} {text[at:]}",
        text.replace(" ", "  "),
    ]


def _slips(text: str, at: int) -> list[str]:
    start, rest = text[:at], text[at:]
    return [start + rest[1:], start + rest[0] + rest, start, rest, text + "x", start + "é" + rest]


def _urls(text: str, _: int) -> list[str]:
    scheme, rest = text.split(":", 1) if ":" in text else ("http", text)
    other = "http" if scheme == "https" else "https"
    endings = [text + ending for ending in ("/", "|1.0", "#a", "?a=b")]
    parts = [rest.lstrip("/"), *text.rsplit("/", 1)]
    return [f"{other}:{rest}", f"{scheme.upper()}:{rest}", *endings, *parts]


def _edge_value(site: Site, tools: Tools) -> None:
    site.put(tools.pick(values.BY_TYPE[site.field.type]))


def _markup(site: Site, tools: Tools) -> None:
    start, end, rest = site.value.rpartition("</div>")
    site.put(start + tools.pick(values.MARKUP) + end + rest)


def _from_same_resource(site: Site, tools: Tools) -> None:
    site.put(tools.pick([it.value for it in tools.sites if it.field.type == site.field.type]))


def _from_same_place(site: Site, tools: Tools) -> None:
    site.put(tools.pick(tools.corpus.parts_by_place.get(site.place) or [site.value]))


def _remove(site: Site, _: Tools) -> None:
    if site.index is not None and len(site.owner[site.field.key]) > 1:
        del site.owner[site.field.key][site.index]
    else:
        del site.owner[site.field.key]


def _repeat(site: Site, _: Tools) -> None:
    site.owner[site.field.key].append(copy.deepcopy(site.value))


def _reverse(site: Site, _: Tools) -> None:
    site.owner[site.field.key].reverse()


def _add_sibling(site: Site, tools: Tools) -> None:
    fields = tools.corpus.model.fields(site.owner_type).values()
    lendable = [it for it in fields if it.type in tools.corpus.parts_by_type]
    name = tools.pick(sorted({it.name for it in lendable if it.key not in site.owner} or {"id"}))
    field = tools.pick([it for it in lendable if it.name == name])
    same_place = tools.corpus.parts_by_place.get(f"{site.owner_type}.{field.key}")
    value = tools.pick(same_place) if same_place else tools.lend(field.type)
    site.owner[field.key] = [value] if field.repeats else value


def _other_choice(site: Site, tools: Tools) -> None:
    fields = tools.corpus.model.fields(site.owner_type).values()
    field = tools.pick([it for it in fields if it.name == site.field.name])
    del site.owner[site.field.key]
    site.owner[field.key] = tools.lend(field.type)


def _absent(site: Site, _: Tools) -> None:
    stand_in = {"extension": [values.ABSENT]}
    if site.field.is_primitive:
        del site.owner[site.field.key]
        site.owner["_" + site.field.key] = stand_in
    else:
        site.put(stand_in)


def _extend(site: Site, tools: Tools) -> None:
    made_up = {"url": tools.pick(values.EXTENSION_URLS), "valueString": "a"}
    fields = tools.corpus.model.fields(site.owner_type)
    keys = ["extension"] * 4 + (["modifierExtension"] if "modifierExtension" in fields else [])
    extension = tools.pick([made_up, tools.lend("Extension")])
    site.owner.setdefault(tools.pick(keys), []).append(extension)


def _other_kind(site: Site, tools: Tools) -> None:
    held = site.owner[site.field.key]
    rewrapped = held[0] if isinstance(held, list) else [held]
    if tools.random.random() < 0.4:
        site.owner[site.field.key] = tools.pick([rewrapped, []])
    else:
        site.put(tools.pick([None, {}, "", "a", 1, True, {"id": "a"}]))


def _rename(site: Site, tools: Tools) -> None:
    key = site.field.key
    names = [key.capitalize(), key + "s", "_" + key, "fhir_comments", "resourceType"]
    site.owner.setdefault(tools.pick(names), site.owner.pop(key))


def _other_number(site: Site, tools: Tools) -> None:
    number = site.value
    site.put(tools.pick([-number, 0, number + 1, number * 1000, number + 0.5]))


def _swap(site: Site, tools: Tools) -> None:
    alike = [it for it in tools.sites if it.field.type == site.field.type and it.field.is_primitive]
    nearby = [it for it in alike if it.owner is site.owner and it != site]
    other = tools.random.choice(nearby or alike)
    own, others = site.value, other.value
    site.put(others)
    other.put(own)


def _annotate(site: Site, tools: Tools) -> None:
    """Gives an element an id or an extension, which a primitive keeps in its twin."""
    addition = tools.pick(
        [
            {"id": tools.pick(["a", "a b", tools.lend("string")])},
            {"extension": [tools.lend("Extension")]},
            {"extension": [values.ABSENT]},
        ]
    )
    if isinstance(site.value, dict):
        site.value.update(addition)
    elif site.index is None:
        site.owner["_" + site.field.key] = addition
    else:
        site.owner["_" + site.field.key] = [None] * site.index + [addition]


def _contain(site: Site, tools: Tools) -> None:
    [inner] = copy.deepcopy(tools.corpus.sample(tools.random, 1))
    for key in tools.pick([("text", "meta"), ("text", "meta"), ("text",), ("id",)]):
        inner.pop(key, None)
    tools.sites[0].owner.setdefault("contained", []).append(inner)
    site.put("#" + inner.get("id", ""))


def _claim_profile(site: Site, tools: Tools) -> None:
    own = tools.corpus.model.profiles.get(site.owner["resourceType"], [])
    url = tools.pick(own or values.URIS)
    site.owner.setdefault("meta", {}).setdefault("profile", []).append(url)


def _state_type(site: Site, tools: Tools) -> None:
    named = site.value.get("reference", "Patient").split("/")[0]
    site.value["type"] = tools.pick([named, named.lower(), named + "s", "Patient", "Device"])


def _translate(site: Site, tools: Tools) -> None:
    site.owner["language"] = tools.pick(["en", "en-AU", "de", "zh-Hans", "english", "en_US"])


def _is_number(site: Site) -> bool:
    return type(site.value) in (int, float)


def _is_of_resource(site: Site) -> bool:
    return "resourceType" in site.owner


def _is_of_a_code(site: Site) -> bool:
    return _is_text(site) and site.owner_type in ("Coding", "Quantity", "Identifier")


def _any_spelling(text: str, at: int) -> list[str]:
    return [*_cases(text, at), *_spaces(text, at), *_slips(text, at)]


EDITS = {
    "part of a code": Edit(_is_of_a_code, _respell(_any_spelling), 4),
    "other number": Edit(_is_number, _other_number, 2),
    "negation": Edit(
        lambda it: isinstance(it.value, bool), lambda site, _: site.put(not site.value), 2
    ),
    "swap": Edit(lambda it: it.field.is_primitive, _swap, 2),
    "id or extension": Edit(_anything, _annotate, 3),
    "contained target": Edit(lambda it: it.place == "Reference.reference", _contain),
    "claimed profile": Edit(_is_of_resource, _claim_profile, 2),
    "stated type": Edit(lambda it: it.field.type == "Reference", _state_type),
    "language": Edit(_is_of_resource, _translate),
    "letter case": Edit(_is_text, _respell(_cases), 4),
    "white space": Edit(_is_text, _respell(_spaces), 4),
    "slip": Edit(_is_text, _respell(_slips), 4),
    "url": Edit(_is_url, _respell(_urls), 4),
    "edge value": Edit(lambda it: it.field.type in values.BY_TYPE, _edge_value, 7),
    "reference": Edit(
        lambda it: it.place == "Reference.reference",
        lambda site, tools: site.put(tools.pick(values.REFERENCES)),
        2,
    ),
    "markup": Edit(lambda it: it.field.type == "xhtml", _markup, 2),
    "value from the same resource": Edit(_anything, _from_same_resource, 2),
    "value from the same place": Edit(_anything, _from_same_place, 2),
    "value of the same type": Edit(
        _anything, lambda site, tools: site.put(tools.lend(site.field.type)), 3
    ),
    "removal": Edit(_anything, _remove, 4),
    "repeat": Edit(lambda it: it.index is not None, _repeat, 2),
    "order": Edit(lambda it: bool(it.index), _reverse),
    "new element": Edit(_anything, _add_sibling, 5),
    "other choice": Edit(lambda it: it.field.name.endswith("[x]"), _other_choice),
    "absent value": Edit(lambda it: it.index is None or _is_object(it), _absent, 2),
    "extension": Edit(_anything, _extend, 2),
    "other kind": Edit(_anything, _other_kind, 2, keeps_shape=False),
    "other name": Edit(_anything, _rename, keeps_shape=False),
}


def choose_site(random: Random, sites: list[Site]) -> Site:
    """Half the time by type first, so that rare types get their share."""
    if random.random() < 0.5:
        type_name = random.choice(sorted({site.field.type for site in sites}))
        sites = [site for site in sites if site.field.type == type_name]
    return random.choice(sites)


def edit(resource: Json, random: Random, corpus: Corpus) -> tuple[str, str]:
    """Edits the resource in place. Returns the kind of edit, and what it changed."""
    sites = corpus.model.sites(resource)
    kinds = [kind for kind, it in EDITS.items() if any(map(it.fits, sites))]
    [kind] = random.choices(kinds, [EDITS[kind].weight for kind in kinds])
    site = choose_site(random, list(filter(EDITS[kind].fits, sites)))
    before = copy.deepcopy(site.owner)
    EDITS[kind].apply(site, Tools(random, corpus, sites))
    changes = [
        f"{key}: {before.get(key)!r:.100} -> {site.owner.get(key)!r:.160}"
        for key in sorted({*before, *site.owner})
        if before.get(key) != site.owner.get(key)
    ]
    return kind, f"{site.path.rpartition('.')[0]}: {'; '.join(changes)}"
