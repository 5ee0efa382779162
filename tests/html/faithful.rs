//! The figures drop nothing and guess nothing in silence.

use serde_json::{Value, json};

use crate::support::*;

const SECTIONS: &str = "https://fevir.net/resources/CodeSystem/179423";

/// The review, with these as the effects on fractures. The arms have 17 of 514 and 28 of 506.
fn with_effects(statistics: impl IntoIterator<Item = Value>) -> Value {
    let mut review = review();
    part(&mut review, "fractures")["statistic"] = statistics.into_iter().collect();
    review
}

fn with(mut statistic: Value, key: &str, value: Value) -> Value {
    statistic[key] = value;
    statistic
}

fn fractures(review: &Value) -> String {
    rows(table(&page_of(review)))[3].clone()
}

/// The cells of the row on fractures.
fn cells(review: &mut Value) -> &mut Vec<Value> {
    review["section"][0]["section"][1]["section"].as_array_mut().unwrap()
}

fn narrative(text: &str) -> Value {
    let div = format!(r#"<div xmlns="http://www.w3.org/1999/xhtml">{text}</div>"#);
    json!({"status": "additional", "div": div})
}

#[test]
fn a_side_is_labelled_only_where_its_meaning_is_known() {
    let difference = || estimate("risk difference", [213.0, 180.0, 242.0]);
    let net = with(difference(), "description", json!("Net effect contribution"));
    let [net, bare] = [net, difference()].map(|it| words(plots(&page_of(&evidence([it])))[0]));
    assert!(net.contains("Net benefit →") && !net.contains("intervention"), "{net}");
    assert!(!bare.contains('→'), "{bare}");
    assert!(plot_of_studies(&page_of(&review())).contains("Higher with intervention →"));
}

#[test]
fn a_risk_difference_without_a_unit_takes_its_scale_from_the_arms() {
    for numbers in [[-0.022, -0.047, 0.003], [-2.2, -4.7, 0.3], [-22.0, -47.0, 3.0]] {
        let row = fractures(&with_effects([estimate("risk difference", numbers)]));
        assert!(row.contains("22 fewer per 1000 (47 fewer to 3 more)"), "{row}");
    }
    let mut review = with_effects([estimate("risk difference", [-0.5, -0.9, -0.1])]);
    cells(&mut review).drain(..2);
    assert!(fractures(&review).contains("RD −0.5 (−0.9 to −0.1) as written, with no unit"));
}

#[test]
fn a_fraction_is_drawn_on_the_scale_of_a_pooled_percentage() {
    let mut review = review();
    let mut pooled = estimate("risk difference", [-9.9, -14.4, -5.5]);
    pooled["quantity"]["unit"] = json!("%");
    part(&mut review, "falls")["statistic"] = json!([pooled]);
    part(&mut review, "alder")["statistic"] =
        json!([estimate("risk difference", [-0.12, -0.23, -0.01])]);
    assert_eq!(
        rows(plot_of_studies(&page_of(&review)))[1],
        "Alder 2016 written as a fraction −12 (−23 to −1)"
    );
}

#[test]
fn an_outcome_whose_evidence_is_not_at_hand_keeps_its_row() {
    let mut review = review();
    let effect = &mut cells(&mut review)[2];
    effect["entry"][0]["reference"] = json!("Evidence/elsewhere");
    effect["text"] = narrative("RR 0.60 (0.33 to 1.08)");
    let page = page_of(&review);
    let of_ratios =
        plots(&page).into_iter().find(|it| it.contains("Forest plot: Risk ratio")).unwrap();
    assert_eq!(
        rows(of_ratios)[2],
        "A fracture within one year The report says: RR 0.60 (0.33 to 1.08) Not in this run"
    );
}

#[test]
fn a_study_keeps_its_row_with_only_a_name_or_with_no_study_at_hand() {
    let mut review = review();
    let unpublished = json!({"item": {"display": "Larch 2024"}});
    part(&mut review, "results")["entry"].as_array_mut().unwrap().push(unpublished);
    assert_eq!(rows(plot_of_studies(&page_of(&review)))[6], "Larch 2024 No results are listed");

    part(&mut review, "results")["entry"] = json!([{"item": {"reference": "Evidence/away"}}]);
    let row = &rows(plot_of_studies(&page_of(&review)))[1];
    assert_eq!(row, "Evidence/away Not in this run");
}

#[test]
fn crude_adjusted_and_subgroup_estimates_are_told_apart() {
    let ratio = |description: &str, size: u32, numbers| {
        let described = with(estimate("risk ratio", numbers), "description", json!(description));
        with(described, "sampleSize", json!({"numberAnalyzed": size}))
    };
    let row = fractures(&with_effects([
        ratio("Over 80", 310, [0.3, 0.1, 0.9]),
        ratio("Unadjusted", 1020, [0.6, 0.33, 1.08]),
        ratio("Adjusted RR 0.8", 1000, [0.8, 0.5, 1.28]),
    ]));
    let expected = "(0.1 to 0.9) Over 80 RR 0.60 (0.33 to 1.08) Unadjusted RR 0.80 (0.50 to 1.28) adjusted 1020";
    assert!(row.contains(expected), "{row}");
}

#[test]
fn a_study_with_two_estimates_shows_the_one_that_is_like_the_pooled() {
    let mut review = review();
    let adjusted = with(estimate("risk ratio", [0.7, 0.5, 0.98]), "description", json!("Adjusted"));
    part(&mut review, "alder")["statistic"].as_array_mut().unwrap().push(adjusted);
    let page = page_of(&review);
    assert_eq!(
        rows(plot_of_studies(&page))[1],
        "Alder 2016 estimate 1 of 2 238 0.68 (0.46 to 0.99)"
    );
    assert!(words(&page).contains("Alder 2016 Adjusted 0.70 (0.50 to 0.98)"));
}

#[test]
fn a_narrated_conclusion_and_a_second_baseline_risk_are_shown() {
    let mut review = review();
    let high = json!({"statisticType": {"text": "proportion"}, "quantity": {"value": 0.2}});
    review["contained"].as_array_mut().unwrap().push(with(evidence([high]), "id", json!("high")));
    cells(&mut review)[0]["entry"].as_array_mut().unwrap().push(json!({"reference": "#high"}));
    let code = json!({"coding": [{"system": SECTIONS, "code": "assertion"}]});
    cells(&mut review).push(json!({"code": code, "text": narrative("Classes may help.")}));
    let row = fractures(&review);
    assert!(
        row.contains("55 per 1000 (28 of 506) 200 per 1000") && row.ends_with("Classes may help."),
        "{row}"
    );
}

#[test]
fn a_one_sided_interval_is_shown_and_drawn_to_the_edge() {
    let mut ratio = estimate("risk ratio", [0.6, 0.0, 1.08]);
    ratio["attributeEstimate"][0]["range"].as_object_mut().unwrap().remove("low");
    assert!(fractures(&with_effects([ratio.clone()])).contains("RR 0.6 (up to 1.08)"));
    let page = page_of(&evidence([ratio]));
    assert_eq!(rows(plots(&page)[0])[1], "Falls 0.6 (up to 1.08)");
    assert_eq!(plots(&page)[0].matches(r#"class="arrow""#).count(), 1);
}

#[test]
fn an_arm_shows_its_mean_where_means_are_compared() {
    let mut review = with_effects([estimate("mean difference", [-1.0, -2.0, 0.0])]);
    let mean = json!({"statisticType": {"text": "mean"}, "quantity": {"value": 12.5}});
    part(&mut review, "fractures-control")["statistic"].as_array_mut().unwrap().push(mean);
    assert!(fractures(&review).contains("Mean 12.5"));
}

#[test]
fn a_ratio_near_one_keeps_its_digits_and_any_ratio_has_a_log_axis() {
    let page = page_of(&evidence([estimate("Geometric mean ratio", [1.00412, 1.00108, 1.00721])]));
    assert_eq!(rows(plots(&page)[0])[1], "Falls 1.0041 (1.0011 to 1.0072)");
    assert!(page.contains("Logarithmic axis: 0.99, 0.995, 1, 1.005, 1.01"));
}

#[test]
fn a_narrated_percentage_is_per_thousand_like_the_rest_of_its_row() {
    let mut review = review();
    let cell = &mut cells(&mut review)[1];
    cell.as_object_mut().unwrap().remove("entry");
    cell["text"] = narrative("3.3%");
    assert!(fractures(&review).contains("55 per 1000 (28 of 506) 33 per 1000 3.3%"));
}
