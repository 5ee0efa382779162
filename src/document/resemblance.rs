//! Tells a broken resource from a file that was never meant to be one.

use std::collections::BTreeMap;

use serde::de::IgnoredAny;

use super::{Namespace, other_formats};

/// Whether text that could not be parsed may have been meant as FHIR. In doubt it may, so that no
/// damaged resource is passed over.
pub fn may_be_fhir(text: &str) -> bool {
    let text = text.trim();
    if text.starts_with('<') && !text.starts_with("<<") {
        declares_fhir(text) || lacks_whole_root_tag(text) || other_formats::stands_for_fhir(text)
    } else {
        names_resource_type(text)
            || declares_fhir(text)
            || is_cut_off_json(text)
            || other_formats::stands_for_fhir(text)
    }
}

/// Whether these bytes are a JSON object with a `resourceType` of its own.
#[expect(clippy::zero_sized_map_values, reason = "serde reads an object only into a map")]
pub fn is_typed_object(json: &[u8]) -> bool {
    let json = json.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(json);
    memchr::memmem::find(json, b"\"resourceType\"").is_some()
        && serde_json::from_slice::<BTreeMap<String, IgnoredAny>>(json)
            .is_ok_and(|members| members.contains_key("resourceType"))
}

/// Cloud templates have a `resourceType` too, such as `Microsoft.Web/sites` or `AWS::S3::Bucket`.
fn names_resource_type(text: &str) -> bool {
    const LONGEST_NAME: usize = 80;
    let lower_case = text.to_ascii_lowercase();
    let keys = ["resourcetype", "resource_type"].into_iter();
    keys.flat_map(|key| lower_case.match_indices(key)).any(|(at, key)| {
        let mut rest = lower_case[at + key.len()..].chars().take(LONGEST_NAME).peekable();
        let is_whole_key = !rest.peek().is_some_and(char::is_ascii_alphabetic);
        let mut name_onwards = rest.skip_while(|c| !c.is_ascii_alphabetic());
        let after_name = name_onwards.find(|c| !c.is_ascii_alphabetic());
        is_whole_key && !matches!(after_name, Some('.' | ':' | '/'))
    })
}

/// FHIR's namespace in XML or Turtle, or elements that are written as only FHIR writes them.
fn declares_fhir(text: &str) -> bool {
    let is_namespace = |(at, uri): (usize, &str)| {
        let rest = &text[at + uri.len()..];
        rest.starts_with(['"', '\'', '”']) || rest.starts_with("/>")
    };
    text.match_indices(Namespace::FHIR_URI).any(is_namespace)
        || ["<id value=", "<status value="].iter().any(|element| text.contains(element))
}

fn lacks_whole_root_tag(xml: &str) -> bool {
    let mut tags = xml.split('<').filter(|tag| tag.starts_with(char::is_alphabetic));
    !tags.next().is_some_and(|root| root.contains('>'))
}

fn is_cut_off_json(text: &str) -> bool {
    // A crash can leave the end of a file, or all of it, filled with zeros.
    let written = text.trim_end_matches('\0');
    // Half a number would count as a wrong one.
    let before_number =
        written.trim_end_matches(|c: char| c.is_ascii_digit() || "+-.eE".contains(c));
    serde_json::from_str::<IgnoredAny>(before_number).is_err_and(|error| error.is_eof())
}

#[cfg(test)]
mod tests {
    use super::may_be_fhir;

    #[test]
    fn other_files_are_not_fhir() {
        for text in [
            "{\n  // strict\n  \"compilerOptions\": {\"strict\": true,},\n}\n",
            r#"{"schema": "http://hl7.org/fhir/fhir.schema.json", /* editor */}"#,
            r#"{"resourceType": "Microsoft.Web/sites", /* template */}"#,
            r#"{"resourceTypes": ["a"],}"#,
            "<?xml version=\"1.0\"?>\n<!DOCTYPE ArticleSet SYSTEM \"a.dtd\">\n<ArticleSet/>\n",
            r#"<html xmlns="http://www.w3.org/1999/xhtml"><p>&nbsp;</p></html>"#,
            "{{ template }}",
        ] {
            assert!(!may_be_fhir(text), "{text}");
        }
    }

    #[test]
    fn broken_resources_may_be_fhir() {
        for text in [
            "{\"resourceType\": \"Evidence\", // draft\n \"status\": \"active\"}",
            "{'resourceType': 'Evidence'}",
            "resourceType: Evidence\nstatus: active",
            "Instance: trial\nInstanceOf: Evidence",
            r#"<!DOCTYPE a><Evidence xmlns="http://hl7.org/fhir"/>"#,
            r#"<Evidence><status value="active"></Evidence>"#,
            "<!DOCTYPE html><title>Sign in</title>",
            "\0\0\0",
        ] {
            assert!(may_be_fhir(text), "{text}");
        }
    }

    #[test]
    fn a_resource_cut_off_anywhere_may_be_fhir() {
        for text in [
            r#"{"experimental": true, "n": [-1.5e3, null], "resourceType": "Evidence"}"#,
            r#"<?xml version="1.0"?><Evidence xmlns="http://hl7.org/fhir"></Evidence>"#,
        ] {
            for end in 0..text.len() {
                assert!(may_be_fhir(&text[..end]), "{}", &text[..end]);
            }
        }
    }
}
