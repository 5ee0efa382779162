"""Values at the edge of each primitive type. Some are valid, and some are not."""

from case import BARE
from model import Json

_UUID = "urn:uuid:3f2b1c9e-7a41-4c6d-9b0e-5d8f2a6c1e47"
URIS = [
    *("local", "a/b", "#a", "#", "/a", "//example.org/a", "www.example.org", "http:", "http://"),
    *(
        "http:/example.org",
        "HTTP://example.org/a",
        "http://example.org/a b",
        "http://example.org/é",
    ),
    *(
        "http://example.org/a|1",
        "http://example.org/a|",
        "http://example.org/a#b",
        "mailto:a@b.org",
    ),
    *("http://example.org/{a}", "http://example.org/%zz", "http://example.org\\a", "file:///a"),
    *("urn:oid:1.2", "urn:oid:1.2.3", "urn:oid:2.16.840.1.113883.6.96", "urn:oid:3.1", "oid:1.2.3"),
    *("urn:uuid:1", _UUID, _UUID.upper(), "urn:", "urn:x", "1.2.840.10008", "tel:+1-555", "a_b:c"),
    *("http://hl7.org/fhir/ValueSet/administrative-gender", "http://hl7.org/fhir/unheard-of"),
    *("http://hl7.org/fhir/administrative-gender", "http://terminology.hl7.org/CodeSystem/none"),
    *("http://hl7.org/fhir/StructureDefinition/Patient", "http://hl7.org/fhir/ValueSet/none"),
    *("http://loinc.org", "http://snomed.info/sct", "http://unitsofmeasure.org"),
    *("urn:ietf:rfc:3986", "urn:iso:std:iso:4217", "urn:iso:std:iso:3166", "Patient", "patient"),
]
_DATES = [
    *("2024", "2024-13", "2023-02-29", "2024-02-29", "0000-01-01", "0001-01-01", "9999-12-31"),
    *("1700-01-01", "2024-1-1", "20240101", "2024-03-01Z", "2024-03-01+01:00", "2024-03-01T10"),
    *("2024-03-01T10:00Z", "2024-03-01T10:00:00", "2024-03-01T24:00:00Z", "2024-03-01T23:59:60Z"),
    *("2024-03-01T10:00:00+14:30", "2024-03-01T10:00:00-00:00", "2024-03-01T10:00:00+0100"),
    *("2024-03-01T10:00:00.1234567891Z", "2024-03-01T10:00:00.Z", "2024-03-01t10:00:00z"),
]
_NUMBERS = [
    BARE + number
    for number in (
        *("0", "-0", "-1", "1.0", "1.5", "1e2", "1E+2", "1e-400", "101", "2147483648", "0.000"),
        *("-2147483649", "1234567890123456789", "0.123456789012345678", "01", "+1", ".5"),
    )
]
_TEXTS = [" ", "a\u00a0", "\u00a0", "a\tb", "a\u0001", "<b>a</b>", "<script>a</script>", "a\u202eb"]

BY_TYPE: dict[str, list[Json]] = {
    **dict.fromkeys(("uri", "url", "canonical", "oid", "uuid"), URIS),
    **dict.fromkeys(("date", "dateTime", "instant"), _DATES),
    **dict.fromkeys(("integer", "unsignedInt", "positiveInt", "decimal"), _NUMBERS),
    "string": _TEXTS,
    "markdown": [*_TEXTS, "[a](b c", "a <b", "#a"],
    "code": [*_TEXTS, "a  b", "unknown", "other", "en-UK", "EN", "text/plain; a", "xx", "1"],
    "id": ["a_b", "a" * 65, "a b", "é", "-", "a.b"],
    "time": ["10:00", "24:00:00", "23:59:60", "10:00:00Z", "1:00:00", "10:00:00.1234567891"],
    "integer64": ["-1", "0", "1.0", "9223372036854775808", "+1", "01", 1],
    "base64Binary": ["YQ", "YQ==", "YQ== ", "Y Q==", "YQ==YQ==", "Y-_a", "====", "YWJj\nYWJj"],
    "boolean": [True, False, "true", 1],
}

REFERENCES = [
    *("Group?name=a", "Patient?identifier=a|1", "Patient?", "?a=b", "Nothing?a=b", "Patient"),
    *("Patient/", "/Patient/1", "patient/1", "Nothing/1", "Patient/a_b", "Patient/1/2", "1", "#"),
    *("Patient/1/_history/2", "Patient/1/_history/", "Patient/1#a", "#none", "Patient/1|2", _UUID),
    *("http://example.org/Patient/1", "http://example.org/Patient?name=a", "http://example.org/a"),
    *("urn:uuid:1", "urn:oid:1.2.3", "Binary/1", "Resource/1", "Patient/" + "a" * 65, "../Group/1"),
]

MARKUP = [
    *("<script>a</script>", "<p onclick='a'>b</p>", "<a href='#none'>a</a>", "<font>a</font>"),
    *(
        "<a href='a b'>a</a>",
        "<a href='http://example.org/{a}'>a</a>",
        "<a href=''>a</a>",
        "&nbsp;",
    ),
    *("<img src='#none'/>", "<img src='a.png' alt='a'/>", "<img src='data:image/png;base64,*'/>"),
    *(
        "<p><div>a</div></p>",
        "<li>a</li>",
        "<table>a</table>",
        "<b><p>a</p></b>",
        "<p>",
        "<u>a</u>",
    ),
    *("<!-- a -->", "<![CDATA[a]]>", "<?a b?>", "<p id='a'/><p id='a'/>", "<p idref='none'>a</p>"),
    *(
        "<p style='color: red'>a</p>",
        "<p xml:lang='de'>a</p>",
        "<p xmlns='urn:x'>a</p>",
        "<P>a</P>",
    ),
    *("<a href='mailto:a@example.org'>a</a>", "<a href='javascript:a'>a</a>", "<h1><p>a</p></h1>"),
]

ABSENT: Json = {
    "url": "http://hl7.org/fhir/StructureDefinition/data-absent-reason",
    "valueCode": "unknown",
}
EXTENSION_URLS = [
    *("http://hl7.org/fhir/StructureDefinition/none", "http://hl7.org/fhir/uv/ebm/none", "none"),
    *("http://example.org/none", "https://registry.test/none", ABSENT["url"] + "|5.0.0"),
    *("http://hl7.org/fhir/StructureDefinition/" + it for it in ("originalText", "Patient")),
    *("http://hl7.org/fhir/StructureDefinition/" + it for it in ("narrativeLink", "display")),
]
