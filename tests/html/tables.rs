//! Summaries of findings.

use serde_json::json;

use crate::support::*;

#[test]
fn a_row_has_the_risks_the_effects_and_the_certainty() {
    assert_eq!(
        rows(table(&page_of(&review())))[2],
        "A fall within one year 370 per 1000 (304 of 822) 270 per 1000 (225 of 832) \
         99 fewer per 1000 (144 fewer to 55 fewer) RR 0.73 (0.63 to 0.84) 1654 (5 studies) \
         ⊕⊕⊕⊝ Moderate a"
    );
}

#[test]
fn a_reason_that_two_rows_share_is_one_footnote() {
    let page = page_of(&review());
    assert!(rows(table(&page))[3].ends_with("⊕⊕⊝⊝ Low a,b"));
    let notes = between(table(&page), "<li>", "</li>");
    assert_eq!(notes.len(), 2);
    assert_eq!(notes[1], "Downgraded 1 level for imprecision. There were only 45 fractures.");
}

#[test]
fn the_row_with_the_slip_is_flagged() {
    let page = page_of(&review());
    let flagged = rows(table(&page)).into_iter().filter(|row| row.contains('⚑'));
    let outcomes: Vec<_> = flagged.map(|row| row.split(" ⚑").next().unwrap().to_owned()).collect();
    assert_eq!(outcomes, ["A fracture within one year"]);
}

#[test]
fn a_cell_that_cites_nothing_shows_its_own_words() {
    let mut review = review();
    let cell = &mut review["section"][0]["section"][0]["section"][0];
    cell.as_object_mut().unwrap().remove("entry");
    let div = r#"<div xmlns="http://www.w3.org/1999/xhtml"><b>About</b> 37%</div>"#;
    cell["text"] = json!({"status": "additional", "div": div});
    assert_eq!(between(table(&page_of(&review)), "<i>", "</i>"), ["About 37%"]);
}

#[test]
fn the_reason_for_a_whole_rating_is_a_footnote() {
    let mut review = review();
    let certainty = &mut part(&mut review, "falls")["certainty"][0];
    certainty.as_object_mut().unwrap().remove("subcomponent");
    certainty["description"] = json!("The trials were small.");
    let page = page_of(&review);
    assert!(rows(table(&page))[2].ends_with("Moderate a"));
    assert_eq!(between(table(&page), "<li>", "</li>")[0], "The trials were small.");
}

#[test]
fn a_narrated_difference_is_an_absolute_effect() {
    let mut review = review();
    let cell = &mut review["section"][0]["section"][0]["section"][2];
    cell.as_object_mut().unwrap().remove("entry");
    let div = r#"<div xmlns="http://www.w3.org/1999/xhtml">Risk difference -10%; RR 0.73</div>"#;
    cell["text"] = json!({"status": "additional", "div": div});
    let page = page_of(&review);
    let cells = r#"<td class="absolute"><em>Risk difference −100 per 1000</em></td><td><em>RR 0.73</em></td>"#;
    assert!(table(&page).contains(cells));
}

#[test]
fn the_heading_names_the_intervention_alone() {
    let assignment = "GroupAssignment: A weekly balance class vs. Usual care";
    let text = review().to_string().replace("A weekly balance class", assignment);
    let page = page_of_files([("input.json", text)]);
    assert!(
        words(table(&page)).contains("Intervention: A weekly balance class Comparison: Usual care")
    );
}
