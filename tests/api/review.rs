//! The HTML report and its figures.

use ebm_validate::File;

use crate::support::{NOT_FHIR, QUOTED, validator};

#[test]
fn figures_go_by_the_index_of_the_report() {
    let validator = validator();
    let review = validator.review([
        File::found("tsconfig.json", NOT_FHIR),
        File::named("ada.json", QUOTED),
        File::named("trial.json", include_str!("../../docs/samples/trial.json")),
    ]);
    let files: Vec<_> = review.reports().iter().map(|report| report.file.as_str()).collect();
    assert_eq!(files, ["ada.json", "trial.json"]);
    assert!(review.figures(1).contains("0.72"));
    assert_eq!([review.figures(0), review.figures(2)], ["", ""]);

    let page = review.page();
    assert!(
        page.starts_with("<!DOCTYPE html>") && page.contains("ada.json") && page.contains("<svg")
    );
}
