//! The files that a figure offers.

use base64::Engine as _;
use base64::engine::general_purpose::STANDARD as BASE64;
use serde_json::json;

use crate::support::*;

fn download(figure: &str, media_type: &str) -> String {
    let encoded = between(figure, &format!("data:{media_type};base64,"), "\"")[0];
    String::from_utf8(BASE64.decode(encoded).unwrap()).unwrap()
}

#[test]
fn a_plots_data_has_its_rows_and_no_formula() {
    let mut review = review();
    part(&mut review, "alder")["title"] = json!("=Alder");
    let data = download(plot_of_studies(&page_of(&review)), "text/csv");
    let lines: Vec<&str> = data.lines().collect();
    assert_eq!(lines[1], "'=Alder,,238,Risk ratio,0.68,0.46,0.99,95% CI,");
    assert_eq!(lines[6], "Total,,1654,Risk ratio,0.73,0.63,0.84,95% CI,");
}

#[test]
fn a_tables_data_has_its_cells_and_footnotes() {
    let data = download(table(&page_of(&review())), "text/csv");
    let row = "A fall within one year,370 per 1000 (304 of 822),270 per 1000 (225 of 832),\
               99 fewer per 1000 (144 fewer to 55 fewer),RR 0.73 (0.63 to 0.84),1654 (5 studies),\
               ⊕⊕⊕⊝ Moderate (note a),";
    assert_eq!(data.lines().nth(1), Some(row));
    assert!(data.contains("b. Downgraded 1 level for imprecision."));
}

#[test]
fn a_plot_is_a_whole_svg_file() {
    let mut review = review();
    part(&mut review, "alder")["title"] = json!("Alder & <Birch>");
    let picture = download(plot_of_studies(&page_of(&review)), "image/svg+xml");
    let document = roxmltree::Document::parse(&picture).unwrap();
    let texts: Vec<&str> = document.descendants().filter_map(|it| it.text()).collect();
    for text in ["Alder & <Birch>", "0.73 (0.63 to 0.84)", "Risk ratio (log scale)"] {
        assert!(texts.contains(&text), "{text}");
    }
    assert_eq!(document.descendants().filter(|it| it.has_tag_name("polygon")).count(), 1);
}
