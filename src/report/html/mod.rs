//! One self-contained page for a reviewer: the verdict, the findings, and the evidence as plots
//! and tables. It loads nothing, and its one script only filters.

mod excerpt;
mod figures;
mod findings;
mod overview;
mod selection;
mod words;

use base64::Engine as _;
use base64::engine::general_purpose::STANDARD as BASE64;
use maud::{DOCTYPE, PreEscaped, html};
use sha2::{Digest, Sha256};

use self::selection::Selection;
use super::Summary;
use crate::diagnostic::Report;
use crate::engine::{Engine, Input};

const THEME_CSS: &str = include_str!("assets/theme.css");
const PAGE_CSS: &str = include_str!("assets/page.css");
const FIGURES_CSS: &str = include_str!("assets/figures.css");
const FILTER_SCRIPT: &str = include_str!("assets/filter.js");

/// What a page is about.
pub struct Run<'r> {
    pub engine: &'r Engine,
    pub inputs: &'r [Input],
    /// `reports[i]` is of `inputs[i]`.
    pub reports: &'r [Report],
    /// Of the whole run, with the resources that were not kept.
    pub summary: &'r Summary,
    /// How many resources of the run were not kept.
    pub omitted: usize,
}

pub fn page(run: &Run) -> String {
    let selection = Selection::of_worst(run.reports);
    let evidence = figures::of_all(run, &selection);
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta http-equiv="Content-Security-Policy" content=(content_policy());
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta name="generator" content={ "ebm-validate " (env!("CARGO_PKG_VERSION")) };
                title { "Validation report: " (overview::verdict(run.summary)) }
                style { (PreEscaped(THEME_CSS)) (PreEscaped(PAGE_CSS)) (PreEscaped(FIGURES_CSS)) }
            }
            body {
                (overview::header(run, &selection, evidence.is_some()))
                main {
                    (findings::section(run, &selection))
                    @if let Some(evidence) = evidence {
                        section #evidence { h2 { "Evidence" } (evidence) }
                    }
                    (overview::files(run))
                }
                footer { "Written by ebm-validate " (env!("CARGO_PKG_VERSION")) "." }
                script { (PreEscaped(FILTER_SCRIPT)) }
            }
        }
    };
    page.into_string() + "\n"
}

/// The plots and tables of one input with their style, or nothing if it has none. A flagged row
/// links to `#f{input}-{issue}`, both counted from 0.
pub fn figures(run: &Run, index: usize) -> String {
    let styled = |figures| {
        html! { style { (PreEscaped(THEME_CSS)) (PreEscaped(FIGURES_CSS)) } (figures) }
    };
    figures::of_one(run, index).map(|it| styled(it).into_string()).unwrap_or_default()
}

/// Even if some text were not escaped, the browser would run and fetch nothing for it.
fn content_policy() -> String {
    let hash = BASE64.encode(Sha256::digest(FILTER_SCRIPT));
    format!("default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{hash}'")
}
