//! Only the text that a step touches changes, and new text is laid out like the old.

use crate::support::*;

const PAIRS: [(&str, &str); 2] = [
    (include_str!("data/old.json"), include_str!("data/new.json")),
    (include_str!("data/old.xml"), include_str!("data/new.xml")),
];

#[test]
fn layout_digits_escapes_and_comments_stay() {
    for (old, new) in PAIRS {
        assert_eq!(upgraded_text("r5", old), new);
    }
}

#[test]
fn tabs_line_ends_and_a_byte_order_mark_stay() {
    let on_windows = |text: &str| {
        let level = if text.starts_with('{') { "    " } else { "  " };
        format!("\u{FEFF}{}", text.replace(level, "\t").replace('\n', "\r\n"))
    };
    for (old, new) in PAIRS {
        assert_eq!(upgraded_text("r5", &on_windows(old)), on_windows(new));
    }
}

#[test]
fn a_file_on_one_line_stays_on_one_line() {
    let [(old, new), _] = PAIRS;
    let [old, new] = [old, new].map(|text| serde_json::from_str::<Value>(text).unwrap());
    let text = upgraded_text("r5", &old.to_string());
    assert_eq!(serde_json::from_str::<Value>(&text).unwrap(), new);
    assert_eq!(text.len(), new.to_string().len());
}

#[test]
fn new_xml_elements_take_the_prefix_of_the_old() {
    let variable = |handling: &str| {
        format!(
            r#"<f:EvidenceVariable xmlns:f="http://hl7.org/fhir"><f:status value="active"/>{handling}</f:EvidenceVariable>"#
        )
    };
    let new = upgraded_text("r5", &variable(r#"<f:handling value="ordinal"/>"#));
    let end =
        r#"<f:code value="ordinal"/><f:display value="ordinal variable"/></f:coding></f:handling>"#;
    assert!(new.contains(end), "{new}");
}

#[test]
fn what_no_step_touches_is_written_as_it_was_read() {
    let twin = r#"{"extension": [{"url": "urn:a:b", "valueCode": "a"}]}"#;
    for text in [
        format!(
            "\n {{\"_active\"\n:{twin} , \"name\":[ {{\"_given\": [ null,{twin}],\"text\":\"\\u0041\",\n\"given\":[\"A\" ,\"B\" ]\n}}\n,{{\"text\":\"C\"}}],\"resourceType\":\"Patient\",\"active\":true\t}} \n"
        ),
        "<Patient\n xmlns='http://hl7.org/fhir' ><?note a?><active id = 'a'\nvalue='true'></active\n><name><text value='>'/><!-- <a/> --></name> </Patient >\n<!-- end -->".to_owned(),
    ] {
        assert_eq!(upgraded_text("r5", &text), text);
    }
}

#[test]
fn a_comment_goes_with_the_element_that_it_stood_beside() {
    let old = r#"<Evidence xmlns="http://hl7.org/fhir">
  <status value="active"/>
  <relatedArtifact> <!-- of the link -->
    <type value="cites"/> <!-- of the type -->
    <!-- above the label -->
    <label value="1"/> <!-- of the label -->
    <citation value="A"/> <!-- of the citation -->
  </relatedArtifact>
  <variableDefinition>
    <variableRole>
      <coding>
        <!-- above the role -->
        <code value="population"/> <!-- of the role -->
      </coding>
    </variableRole>
  </variableDefinition>
</Evidence>
"#;
    let new = upgraded_text("r5", old);
    let lines: Vec<&str> = new.lines().map(str::trim).collect();
    for part in [
        "<relatesTo> <!-- of the link -->",
        "</type> <!-- of the type -->",
        "<!-- above the label -->\n<valueString value=\"1\"/> <!-- of the label -->",
        "<targetMarkdown value=\"A\"/> <!-- of the citation -->",
        "<!-- above the role -->\n<variableRole value=\"population\"/> <!-- of the role -->",
    ] {
        assert!(lines.join("\n").contains(part), "no {part} in {new}");
    }
    assert_eq!(new.matches("<!--").count(), old.matches("<!--").count());
}
