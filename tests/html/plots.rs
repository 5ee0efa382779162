//! Forest plots.

use serde_json::json;

use crate::support::*;

/// Where the first interval begins and ends, and where no effect is, as percentages of the width.
fn geometry(plot: &str) -> [&str; 3] {
    let interval = between(plot, r#"<line class="interval""#, ">")[0];
    let null = between(plot, r#"<line class="null""#, ">")[0];
    [(interval, "x1=\""), (interval, "x2=\""), (null, "x1=\"")]
        .map(|(line, start)| between(line, start, "%")[0])
}

#[test]
fn a_ratio_is_on_a_log_scale_about_one() {
    let page = page_of(&evidence([estimate("odds ratio", [1.0, 0.5, 2.0])]));
    assert_eq!(geometry(plots(&page)[0]), ["7.0", "93.0", "50.0"]);
    assert!(page.contains("Logarithmic axis: 0.5, 0.7, 1, 1.5, 2; no effect is at 1"));
    assert!(page.contains(r#"aria-label="Odds ratio 1.0 (0.5 to 2.0), which includes no effect""#));
}

#[test]
fn a_difference_is_on_a_linear_scale_about_zero() {
    let page = page_of(&evidence([estimate("mean difference", [-3.0, -4.0, -2.0])]));
    assert_eq!(geometry(plots(&page)[0]), ["7.0", "28.5", "50.0"]);
    assert!(page.contains("−3.0 (−4.0 to −2.0), which excludes no effect"));
}

#[test]
fn a_programs_output_is_rounded() {
    let page = page_of(&evidence([estimate("odds ratio", [0.537_93, 0.000_123_456, 22.912_351])]));
    assert_eq!(rows(plots(&page)[0])[1], "Falls 0.538 (0.000123 to 22.91)");
}

#[test]
fn the_numbers_of_a_row_have_the_same_places() {
    let mut statistic = estimate("mean difference", [0.0, -1.58, -0.4]);
    statistic["quantity"]["value"] = json!(-1);
    assert_eq!(rows(plots(&page_of(&evidence([statistic])))[0])[1], "Falls −1.00 (−1.58 to −0.40)");
}

#[test]
fn two_scales_never_share_an_axis() {
    let in_unit = |unit: &str| {
        let mut statistic = estimate("mean difference", [2.0, 1.0, 3.0]);
        statistic["quantity"]["unit"] = json!(unit);
        statistic
    };
    let ratio = |kind| estimate(kind, [1.0, 0.5, 2.0]);
    let statistics =
        [ratio("odds ratio"), in_unit("kg"), ratio("risk ratio"), in_unit("cm"), in_unit("kg")];
    let page = page_of(&evidence(statistics));
    assert_eq!(
        between(&page, "Forest plot: ", "\""),
        ["Odds ratio", "Mean difference, kg", "Risk ratio", "Mean difference, cm"]
    );
}

#[test]
fn differences_without_a_unit_share_an_axis_only_for_one_outcome() {
    let entries = ["Pain", "Mood", "Pain"].map(|outcome| {
        let mut resource = evidence([estimate("mean difference", [2.0, 1.0, 3.0])]);
        resource["variableDefinition"][0]["description"] = json!(outcome);
        json!({"resource": resource})
    });
    let page = page_of(&json!({"resourceType": "Bundle", "type": "collection", "entry": entries}));
    let labels: Vec<_> = plots(&page).iter().map(|it| between(it, "\"row\">", "<")).collect();
    assert_eq!(labels, [vec!["Pain", "Pain"], vec!["Mood"]]);
}

#[test]
fn what_is_off_the_axis_ends_in_an_arrow() {
    let absurd = [[0.5, 0.0, 1e300], [-1.0, -2.0, -0.5], [1.0, 2.0, 0.5]];
    let page = page_of(&evidence(absurd.map(|numbers| estimate("risk ratio", numbers))));
    let plot = plots(&page)[0];
    assert_eq!(plot.matches(r#"class="arrow""#).count(), 3);
    assert!(!plot.contains("NaN") && !plot.contains("inf%"));
}

#[test]
fn a_synthesis_has_its_studies_and_a_diamond() {
    let page = page_of(&review());
    let plot = plots(&page).into_iter().find(|plot| plot.contains("<polygon")).unwrap();
    let rows = rows(plot);
    assert_eq!(rows[1], "Alder 2016 238 0.68 (0.46 to 0.99)");
    assert_eq!(rows[6], "Total 1654 0.73 (0.63 to 0.84)");
    assert!(plot.contains("Heterogeneity: I² = 0%.") && plot.contains("P &lt; 0.001."));
    // The largest trial has the largest square, and the smallest the smallest.
    let squares = between(plot, "<rect", ">");
    let sides: Vec<f64> =
        squares.iter().map(|it| between(it, "width=\"", "\"")[0].parse().unwrap()).collect();
    assert!(sides.iter().all(|side| (sides[2]..=sides[1]).contains(side)) && sides[2] < sides[1]);
}

#[test]
fn references_are_followed_across_files_and_an_absent_study_is_named() {
    let mut review = review();
    let files = ["falls", "trials", "results", "alder", "birch", "hazel", "rowan"].map(|id| {
        let text = part(&mut review, id).to_string().replace("#trials", "Group/trials");
        (format!("{id}.json"), text.replace("#results", "List/results").replace('#', "Evidence/"))
    });
    let rows = rows(plots(&page_of_files(files))[0]);
    assert_eq!(rows[2], "Birch 2018 615 0.73 (0.59 to 0.92)");
    assert_eq!(rows[3], "Evidence/cedar Not in this run");
}

#[test]
fn only_the_flagged_row_links_to_the_finding() {
    let statistics = [[0.7, 0.5, 0.98], [1.7, 0.5, 0.98]].map(|it| estimate("risk ratio", it));
    let page = page_of(&evidence(statistics));
    let rows = between(plots(&page)[0], "<tr", "</tr>");
    assert!(!rows[1].contains("href") && rows[2].contains("flagged"));
    let id = between(rows[2], "href=\"#", "\"")[0];
    assert!(between(&page, &format!("id=\"{id}\""), ">")[0].contains("stat-outside-interval"));
}

#[test]
fn both_rows_of_a_study_that_is_listed_twice_are_flagged() {
    let mut review = review();
    part(&mut review, "results")["entry"][2]["item"]["reference"] = json!("#alder");
    let rows = rows(plot_of_studies(&page_of(&review)));
    let flagged = (1..=5).filter(|&row| rows[row].contains("⚑ stat-pooled"));
    assert_eq!(flagged.collect::<Vec<_>>(), [1, 3]);
}

#[test]
fn squares_have_the_weights_of_the_stated_model() {
    let drawn = |model: &str| {
        let mut review = review();
        let pooled = &mut part(&mut review, "falls")["statistic"][0];
        pooled["attributeEstimate"][1] =
            json!({"type": {"text": "tau squared"}, "quantity": {"value": 0.1}});
        pooled["modelCharacteristic"] = json!([{"code": {"text": model}}]);
        plot_of_studies(&page_of(&review)).to_owned()
    };
    let first_side =
        |plot: &str| between(between(plot, "<rect", ">")[0], "width=\"", "\"")[0].to_owned();
    // Alder's variance is 0.0382. Birch's is 0.0128, and its side is 15.
    let (random, fixed) = (drawn("Random-effects model"), drawn("Fixed-effect model"));
    assert_eq!([first_side(&random), first_side(&fixed)], ["13.6", "8.7"]);
    assert!(random.contains("(variance + Tau²)") && random.contains("from a random-effects model"));
    assert!(fixed.contains("from a fixed-effect model"));
    assert_eq!(first_side(&drawn("Meta-analysis")), "13.6");
}
