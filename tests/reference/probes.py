"""Small R5 inputs for each family of the reference's checks that a blind edit seldom reaches."""

from collections.abc import Iterator

import values
from case import Case, to_json
from model import Json

Probes = Iterator[Json]
_CORE = "http://hl7.org/fhir/StructureDefinition/"
_GENDER = "http://hl7.org/fhir/administrative-gender"
_HL7 = "http://terminology.hl7.org/CodeSystem/"
_ID = "3f2b1c9e-7a41-4c6d-9b0e-5d8f2a6c1e47"
_SERVER = "https://server.test/fhir/"


def _resource(type_name: str, **members: Json) -> Json:
    return {"resourceType": type_name, **members}


def _carrying(key: str, value: Json) -> Json:
    return _resource("Parameters", parameter=[{"name": "p", f"value{key}": value}])


def _observation(**members: Json) -> Json:
    return _resource("Observation", **{"status": "final", "code": {"text": "a"}, **members})


def _bundle(kind: str, *entries: Json, **members: Json) -> Json:
    return _resource("Bundle", type=kind, entry=list(entries), **members)


def _narrated(markup: str, **members: Json) -> Json:
    div = f'<div xmlns="http://www.w3.org/1999/xhtml">a{markup}</div>'
    return _resource("Patient", text={"status": "generated", "div": div}, **members)


def _codings() -> Probes:
    systems = [
        *values.URIS,
        *(_GENDER + ending for ending in ("/", "|5.0.0", ".html", "#a")),
        *(_GENDER.replace("http", start) for start in ("HTTP", "https")),
        *("https://loinc.org", "https://snomed.info/sct", "http://loinc.org/", "ftp://a.test/b"),
        "http://hl7.org/fhir/codesystem-administrative-gender.html",
        "http://build.fhir.org/administrative-gender",
        *("http://hl7.org/fhir/sid/none", "http://hl7.org/fhir/sid/icd-10", "http://hl7.org/none"),
        *("http://hl7.org/fhir/us/core/CodeSystem/none", "http://hl7.org/fhir/CodeSystem/none"),
        *("https://a.test/ValueSet/b", "http://hl7.org/fhir/v2/0203", "http://a.test/b.html"),
        "http://hl7.org/fhir/SearchParameter/Resource-id",
    ]
    for system in systems:
        yield _carrying("Coding", {"system": system, "code": "male"})
        yield _carrying("Quantity", {"value": 1, "system": system, "code": "male"})
    for system in (_GENDER, "local", "http://loinc.org", "https://loinc.org"):
        yield _carrying("Coding", {"system": system})
        yield _carrying("Quantity", {"value": 1, "system": system})
    for display in ("male", "MALE", "Male ", " Male", "Ma le", "Male.", "Männlich"):
        coding = {"system": _GENDER, "code": "male", "display": display}
        yield _carrying("Coding", coding)
        yield {**_carrying("Coding", coding), "language": "de"}
    for version in ("5.0.0", "4.0.1", "none"):
        yield _carrying("Coding", {"system": _GENDER, "version": version, "code": "male"})
        yield _carrying("Coding", {"system": _GENDER, "version": version, "code": "none"})
    yield _carrying("Coding", {"system": _HL7 + "v3-ActCode", "code": "_ActAccountCode"})
    for code in ("evidence", "EvidenceReprt", "entirely-new"):
        system = "https://fevir.net/resources/CodeSystem/179423"
        yield _carrying("Coding", {"system": system, "code": code})


def _uris() -> Probes:
    more = [_GENDER.replace("http", "https"), _CORE.replace("http", "https") + "Patient"]
    for uri in (*values.URIS, *more, "http://hl7.org/fhir/sid/us-ssn", "urn:oid:1.2.3.4"):
        yield _carrying("Uri", uri)
        yield _carrying("Url", uri)
        yield _carrying("Canonical", uri)
        yield _carrying("Identifier", {"system": uri, "value": "a"})
        yield _resource("PlanDefinition", status="draft", url=uri)
    for uri in (_GENDER, _CORE + "Patient", "http://hl7.org/fhir/ValueSet/administrative-gender"):
        yield _resource("PlanDefinition", status="draft", library=[uri])
        yield _resource("Patient", meta={"profile": [uri]})
    for uri in (_CORE + "none", "https://a.test/none", "http://example.org/none", "none"):
        yield _resource("Patient", meta={"profile": [uri]})
    for value in (_ID, "urn:uuid:" + _ID, "urn:uuid:" + _ID.upper(), "urn:oid:a", "a"):
        for system in ("https://tools.ietf.org/html/rfc4122", "urn:ietf:rfc:3986"):
            yield _carrying("Identifier", {"system": system, "value": value})
    inner = _resource("PlanDefinition", id="a", status="draft")
    for url in ("#a", "a", "https://a.test/a"):
        action = [{"definitionCanonical": "#a"}]
        yield _resource(
            "PlanDefinition", status="draft", action=action, contained=[{**inner, "url": url}]
        )


def _references() -> Probes:
    post = {"method": "POST", "url": "Observation"}
    for url in values.REFERENCES:
        observation = _observation(id="1", subject={"reference": url})
        yield observation
        for full_url in (_SERVER + "Observation/1", "urn:uuid:" + _ID[::-1][:8] + _ID[8:]):
            yield _bundle("collection", {"fullUrl": full_url, "resource": observation})
        for kind in ("transaction", "batch"):
            yield _bundle(kind, {"resource": observation, "request": post})
    for name in ("patient", "Nothing", "Basic", "Resource", _CORE + "Patient", "https://a.test/M"):
        yield _observation(subject={"type": name, "display": "a"})
        yield _observation(subject={"type": name, "reference": "Patient/1"})
        yield _observation(subject={"type": name, "reference": "https://a.test/1"})
        yield _observation(focus=[{"type": name, "reference": "Patient/1"}])


def _bundles() -> Probes:
    own = [{"relation": "self", "url": _SERVER + "Patient?name=a"}]
    patient = {"fullUrl": _SERVER + "Patient/1", "resource": _resource("Patient", id="1")}
    other = {"fullUrl": _SERVER + "Observation/1", "resource": _observation(id="1")}
    nameless = {"fullUrl": "urn:uuid:" + _ID, "resource": _resource("Patient")}
    for entry in (patient, other, nameless, {"fullUrl": patient["fullUrl"]}):
        yield _bundle("searchset", entry, link=own)
        yield _bundle("searchset", patient | {"search": {"mode": "match"}}, other, entry, link=own)
        for mode in ("match", "include", "outcome"):
            yield _bundle("searchset", {**entry, "search": {"mode": mode}}, link=own)
    for url in ("https://a.test/PlanDefinition/1", _SERVER + "PlanDefinition/2", "urn:uuid:" + _ID):
        plan = _resource("PlanDefinition", id="1", status="draft", url=url)
        for full_url in (url, _SERVER + "PlanDefinition/1"):
            yield _bundle("collection", {"fullUrl": full_url, "resource": plan})
    for url in ("Patient/a_b", "patient/1", "Patient/1/", "Patient/1?a=b", "Patient/1#a", "A/1"):
        yield _bundle("collection", {**patient, "fullUrl": _SERVER + url})
    for url in ("Patient/1/_history/2", "Patient/1"):
        versioned = {**other, "resource": _observation(id="1", subject={"reference": url})}
        yield _bundle("collection", patient, versioned)
        yield _bundle("collection", {**patient, "fullUrl": "urn:uuid:" + _ID}, versioned)
    for method, url in (("PUT", "Patient/2"), ("PUT", "Patient"), ("POST", "Group")):
        yield _bundle("transaction", {**patient, "request": {"method": method, "url": url}})


def _narratives() -> Probes:
    yield from map(_narrated, values.MARKUP)
    for link in (*values.URIS, "data:", "data:image/png;base64,YQ==", "data:a,b", "cid:a", "a|b"):
        yield _narrated(f"<a href='{link}'>a</a>")
        yield _narrated(f"<img alt='a' src='{link}'/>")
    yield _narrated("<a name='b'/><p id='b'/>")
    yield _narrated("<p id='b'/>", name=[{"id": "b", "text": "a"}])
    yield _narrated("<p id='b'/>", id="b")
    yield _narrated("<div lang='en'>a</div>")
    yield _narrated("<pre xml:space='default'>a</pre>")
    for html, data in (("b", "#c"), ("none", "#c"), ("b", "#none")):
        parts = [{"url": "htmlid", "valueString": html}, {"url": "data", "valueUri": data}]
        linked = _narrated("<p id='b'/>", name=[{"id": "c", "text": "a"}])
        linked["text"]["extension"] = [{"url": _CORE + "textLink", "extension": parts}]
        yield linked
    for url in ("#b", "#none"):
        links = [{"url": _CORE + "narrativeLink", "valueUrl": url}]
        yield _narrated("<p id='b'/>", name=[{"extension": links, "text": "a"}])


def _extensions() -> Probes:
    others = [
        *("http://hl7.org/fhir/tools/StructureDefinition/none", "http://hl7.org/none", "urn:a:b"),
        *("https://hl7.org/fhir/StructureDefinition/display", "http://fhir.org/guides/none"),
        *("http://terminology.hl7.org/StructureDefinition/none", "http://nema.org/none", _GENDER),
        "http://hl7.org/fhir/4.0/StructureDefinition/extension-Patient.none",
    ]
    for url in (*values.EXTENSION_URLS, *others):
        yield _resource("Patient", extension=[{"url": url, "valueString": "a"}])
    yield _resource("Patient", id="a", _id={"extension": [values.ABSENT]})


def _primitives() -> Probes:
    for type_name, edges in values.BY_TYPE.items():
        if edges is not values.URIS:
            key = type_name[0].upper() + type_name[1:]
            yield from (_carrying(key, edge) for edge in edges)


def _resources() -> Probes:
    label = {"system": _HL7 + "v3-Confidentiality", "code": "N"}
    for name, item in (("security", label), ("tag", label), ("profile", _CORE + "Patient")):
        yield _resource("Patient", meta={name: [item, item]})
    for status in ("draft", "active", "retired"):
        for standing in ("draft", "normative", "trial-use", "deprecated", "withdrawn"):
            claim = {"url": _CORE + "structuredefinition-standards-status", "valueCode": standing}
            yield _resource("PlanDefinition", status=status, extension=[claim])
    for attachment in ({"title": "a"}, {"size": "-1"}, {"contentType": "a/b", "data": "YQ== "}):
        yield _carrying("Attachment", attachment)
    search = _resource(
        "SearchParameter", url="https://a.test/s", name="S", status="draft", description="a"
    ) | {"code": "a", "base": ["Patient"], "type": "token", "processingMode": "normal"}
    for expression in ("Patient.gender", "Patient.none", "Patient.(", "Group.type", "a.none()"):
        yield {**search, "expression": expression}
        yield _carrying("Expression", {"language": "text/fhirpath", "expression": expression})
    search["expression"] = "Patient.gender"
    yield {**search, "type": "composite"}
    yield {**search, "code": "a:b"}
    yield {**search, "derivedFrom": "http://hl7.org/fhir/SearchParameter/individual-birthdate"}
    criteria = {"language": "text/cql-identifier", "expression": "A"}
    yield _resource("Measure", status="draft", group=[{"population": [{"criteria": criteria}]}])
    yield _resource(
        "MeasureReport", status="complete", type="data-exchange", period={"start": "2024"}
    ) | {"group": [{"measureScoreQuantity": {"value": 2}}]}


def _definitions() -> Probes:
    named = {"url": "https://a.test/a", "name": "A", "status": "draft"}
    for change in ({"version": "1#2"}, {"version": "1|2"}, {"url": "https://a.test/a|1"}):
        yield _resource("PlanDefinition", **{**named, **change})
    guide = _resource("ImplementationGuide", **named, packageId="a.b", fhirVersion=["5.0.0"])
    needed = {"uri": "https://a.test/ImplementationGuide/c", "packageId": "a.c", "version": "1.0.0"}
    for change in (
        {},
        {"uri": "https://a.test/c"},
        {"uri": needed["uri"] + "|2.0.0"},
        {"packageId": "A"},
        {"version": "one"},
    ):
        yield {**guide, "dependsOn": [{**needed, **change}]}
    statement = _resource("CapabilityStatement", status="draft", date="2024", kind="requirements")
    statement |= {"description": "a", "fhirVersion": "5.0.0", "format": ["json"]}
    definition = "http://hl7.org/fhir/SearchParameter/individual-gender"
    for kind in ("token", "date"):
        searches = [{"name": "gender", "definition": definition, "type": kind}]
        rest = {"mode": "server", "resource": [{"type": "Patient", "searchParam": searches}]}
        yield {**statement, "rest": [rest]}
    operation = _resource("OperationDefinition", **named, kind="operation", code="a")
    operation |= {"system": True, "type": False, "instance": False}
    for change in ({}, {"base": named["url"]}, {"inputProfile": _CORE + "Patient"}):
        yield {**operation, **change}


def _terminology() -> Probes:
    named = {"url": "https://a.test/a", "status": "draft"}
    for include in (
        *(
            {"system": it}
            for it in ("local", "#a", _GENDER + "|5.0.0", "urn:oid:2.16.840.1.113883.6.1")
        ),
        {"system": "http://hl7.org/fhir/ValueSet/administrative-gender"},
        {"valueSet": [_GENDER]},
        {"valueSet": [named["url"]]},
        {"system": _GENDER, "concept": [{"code": "male"}, {"code": "male"}]},
        {"system": _GENDER, "concept": [{"code": "male", "display": "Female"}]},
        {"system": _GENDER, "version": "none", "concept": [{"code": "none"}]},
        {"system": "http://unitsofmeasure.org", "concept": [{"code": "none"}]},
        {"system": "http://example.org/a", "concept": [{"code": "a"}]},
    ):
        yield _resource("ValueSet", **named, compose={"include": [include]})
        yield _resource(
            "ValueSet", **named, compose={"include": [{"system": _GENDER}], "exclude": [include]}
        )
    system = _resource("CodeSystem", **named, content="complete", concept=[{"code": "a"}])
    for change in (
        {"count": 2},
        {"content": "not-present"},
        {"content": "supplement"},
        {"supplements": _GENDER},
        {"valueSet": "http://hl7.org/fhir/ValueSet/administrative-gender"},
        {"concept": [{"code": "a"}, {"code": "A"}], "caseSensitive": False},
        {"concept": [{"code": "a", "display": "A", "designation": [{"value": "B"}]}]},
        {
            "property": [
                {"code": "a", "type": "code", "uri": "http://hl7.org/fhir/concept-properties#a"}
            ]
        },
    ):
        yield {**system, **change}


def _reports() -> Probes:
    def coded(system: str, code: str) -> Json:
        return {"coding": [{"system": _HL7 + system, "code": code}]}

    first = coded("measure-population", "initial-population")
    criteria = {"language": "text/fhirpath", "expression": "true"}
    group = {
        "code": coded("v3-ActCode", "AMB"),
        "population": [{"code": first, "criteria": criteria}],
    }
    for scoring in ("proportion", "cohort"):
        measure = _resource("Measure", id="m", status="draft", group=[group])
        measure["scoring"] = coded("measure-scoring", scoring)
        report = _resource("MeasureReport", contained=[measure], measure="#m", status="complete")
        report |= {"type": "summary", "period": {"start": "2024"}}
        counted = {"code": group["code"], "population": [{"code": first, "count": 1}]}
        for change in (
            {},
            {"measureScoreQuantity": {"value": 0.5}},
            {"measureScoreQuantity": {"value": 2}},
        ):
            yield {**report, "group": [{**counted, **change}]}


FAMILIES = {
    "definitions": _definitions,
    "terminology": _terminology,
    "reports": _reports,
    "codings": _codings,
    "URIs": _uris,
    "references": _references,
    "Bundles": _bundles,
    "narratives": _narratives,
    "extensions": _extensions,
    "primitives": _primitives,
    "resources": _resources,
}


def probes() -> list[Case]:
    return [
        Case("r5", to_json(it), kind=family, change=" ".join(to_json(it).split()))
        for family, make in FAMILIES.items()
        for it in make()
    ]
