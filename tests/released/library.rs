//! A program that uses the whole public API. The types are spelt out, since they are the interface.

use std::collections::HashSet;
use std::fmt::{Debug, Display};
use std::ops::Range;
use std::path::PathBuf;
use std::process::ExitCode;

use ebm_validate::{Builder, Error, Expression, Issue, Item, Report, Severity, Validator};
use serde_json::json;

use crate::support::{Folder, INVALID, PARTICIPANT_URL, VALID, assert_includes};

/// These need only compile.
const _: () = {
    const fn is_shared<T: Debug + Send + Sync + Unpin + 'static>() {}
    const fn is_value<T: Clone + Debug + Send + Sync + Unpin + 'static>() {}
    const fn is_error<T: std::error::Error>() {}
    const fn is_comparable<T: Eq>() {}
    const fn is_level<T: Copy + Ord + Display>() {}
    is_shared::<Validator>();
    is_value::<(Builder, Error, Expression, Issue, Item, Report, Severity)>();
    is_error::<Error>();
    is_comparable::<Item>();
    is_level::<Severity>();
    let _: fn() -> ExitCode = ebm_validate::run_command_line;
};

#[test]
fn a_validator_is_built_and_reports() -> Result<(), Error> {
    let folder = Folder::with_samples();
    let builder: Builder = Validator::builder()
        .fhir_version("r4")
        .guide(folder.path("guide"))
        .profile(String::from("participant"))
        .best_practice(true);
    let validator: Validator = builder.build()?;
    let notices: &[String] = validator.notices();
    assert!(notices.is_empty());

    let report: Report = validator.validate("ada.json", VALID);
    assert!(!report.is_valid());
    let Report { file, resource_type, fhir_version, profiles, issues, .. } = report;
    let read: (String, Option<String>, Option<String>) = (file, resource_type, fhir_version);
    assert_eq!(read, ("ada.json".into(), Some("Patient".into()), Some("4.0.1".into())));
    let (profiles, issues): (Vec<String>, Vec<Issue>) = (profiles, issues);
    assert_eq!(profiles, [PARTICIPANT_URL]);
    let found: Vec<_> = issues.iter().map(|it| (it.severity, it.rule.as_str())).collect();
    assert_eq!(found, [(Severity::Error, "cardinality"), (Severity::Warning, "dom-6")]);
    Ok(())
}

#[test]
fn content_is_text_or_bytes() -> Result<(), Error> {
    let validator = Builder::default().build()?;
    assert!(validator.validate("a", VALID.to_owned()).is_valid());
    assert!(validator.validate("a", VALID.as_bytes()).is_valid());
    assert!(
        validator.validate("a", br#"<Patient xmlns="http://hl7.org/fhir"/>"#.to_vec()).is_valid()
    );
    assert_eq!(validator.validate("a", "{").resource_type, None);
    Ok(())
}

#[test]
fn an_issue_has_its_fields_and_is_serialised() -> Result<(), Error> {
    let issue: Issue = Validator::builder().build()?.validate("a", INVALID).issues.remove(0);
    let expected = json!({
        "severity": "error", "rule": "type", "message": "<text>", "help": issue.help,
        "path": "Patient.active", "line": 2, "column": 10,
        "profile": "http://hl7.org/fhir/StructureDefinition/Patient",
    });
    assert_includes(&json!(issue), &expected);

    let Issue { severity, rule, message, help, path, line, column, profile, .. } = issue;
    let _: (Severity, [String; 3], [Option<String>; 2], [usize; 2]) =
        (severity, [rule, message, path], [help, profile], [line, column]);
    Ok(())
}

#[test]
fn there_are_three_severities() {
    let all = [Severity::Error, Severity::Warning, Severity::Info];
    for severity in all {
        let name = match severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Info => "info",
        };
        assert_eq!((severity.to_string(), json!(severity)), (name.to_owned(), json!(name)));
        assert_eq!(serde_json::from_value::<Severity>(json!(name)).unwrap(), severity);
    }
    assert!(all.is_sorted());
    assert_eq!((HashSet::from(all).len(), Severity::default()), (3, Severity::Error));
}

#[test]
fn what_cannot_be_built_is_an_error() {
    for builder in [
        Validator::builder().fhir_version(String::from("absent")),
        Validator::builder().profile("absent"),
        Validator::builder().guide("absent"),
        Validator::builder().guide(PathBuf::from("absent")),
    ] {
        let error: Error = builder.build().unwrap_err();
        assert!(error.to_string().contains("absent") && error.span().is_none(), "{error}");
    }
}

#[test]
fn an_absent_dependency_is_a_notice() -> Result<(), Error> {
    let manifest = json!({"fhirVersions": ["5.0.0"], "dependencies": {"trials.absent": "1.0.0"}});
    let folder = Folder::with_samples().file("guide/package.json", manifest.to_string());
    let validator = Validator::builder().guide(folder.path("guide")).build()?;
    assert!(validator.notices().iter().any(|notice| notice.contains("trials.absent")));
    Ok(())
}

#[test]
fn an_expression_is_parsed_checked_compiled_and_evaluated() -> Result<(), Error> {
    let validator = Validator::builder().build()?;
    let expression: Expression = Expression::parse("active")?;
    let (): () = expression.check(&validator, "Patient")?;
    assert!(expression.check(&validator, "Evidence.statistic").is_err());

    let items: Vec<Item> = expression.evaluate(&validator, VALID)?;
    let compiled: Expression = expression.compile();
    assert_eq!(compiled.evaluate(&validator, VALID.as_bytes())?, items);
    assert!(compiled.evaluate(&validator, "{").is_err());
    assert_includes(&json!(items), &json!([{"type": "boolean", "value": "true"}]));
    let Item { type_name, value, .. } = items[0].clone();
    assert_eq!([type_name, value], [String::from("boolean"), String::from("true")]);
    Ok(())
}

#[test]
fn a_faulty_expression_has_a_span_and_help() {
    let error: Error = Expression::parse("name.frist()").unwrap_err();
    let (span, help): (Option<Range<usize>>, Option<&str>) = (error.span(), error.help());
    assert_eq!(span, Some(5..10));
    assert!(help.is_some_and(|help| help.contains("first")));
}
