//! A figure as a file to keep: its data as CSV, and a plot as an SVG for a paper. Each file is held
//! in its link, so that it needs no script and no server.

use base64::Engine as _;
use base64::engine::general_purpose::STANDARD as BASE64;
use maud::{Markup, PreEscaped, html};

use crate::table::{Value, csv_of};

/// In pixels: where the columns end, and the height of a line of text.
const PARTICIPANTS_END: usize = 410;
const VALUE_END: usize = 610;
const PLOT_START: usize = 620;
const WIDTH: usize = 980;
const MARGIN: usize = 10;
const LINE: usize = 16;
const PADDING: usize = 8;
const AXIS_HEIGHT: usize = 44;

/// In characters, since an SVG does not wrap its own text.
const LONGEST_LABEL: usize = 46;
const LONGEST_NOTE: usize = 150;

const STYLE: &str = "svg{overflow:visible}line{stroke:#000}.interval{stroke-width:1.5}\
svg svg text{text-anchor:middle}svg svg .lower{text-anchor:end;font-size:10px}\
svg svg .higher{text-anchor:start;font-size:10px}";

/// One row of a plot, or its heading.
pub struct Line {
    pub label: String,
    pub participants: String,
    pub value: String,
    /// What is drawn in the last column.
    pub strip: Markup,
    pub is_bold: bool,
}

pub fn csv(title: &str, headings: &[&str], rows: &[Vec<Value>]) -> Markup {
    link("Data (CSV)", title, ("text/csv", "csv"), &csv_of(headings, rows))
}

pub fn svg(title: &str, picture: &str) -> Markup {
    link("Picture (SVG)", title, ("image/svg+xml", "svg"), picture)
}

fn link(text: &str, title: &str, (media_type, ending): (&str, &str), content: &str) -> Markup {
    const MOST_WORDS: usize = 8;
    let words = title.split(|it: char| !it.is_ascii_alphanumeric()).filter(|it| !it.is_empty());
    let name = words.take(MOST_WORDS).collect::<Vec<_>>().join("-").to_lowercase();
    let name = if name.is_empty() { "figure" } else { &name };
    html! {
        a download={ (name) "." (ending) } href={ "data:" (media_type) ";base64," (BASE64.encode(content)) } { (text) }
    }
}

/// A whole plot, in black on white.
pub fn picture(lines: &[Line], axis: &Markup, notes: &[String]) -> String {
    let in_last_column = |top: usize, height: usize, content: &Markup| {
        html! { svg x=(PLOT_START) y=(top) width=(WIDTH - PLOT_START - MARGIN) height=(height) { (content) } }
    };
    let (mut parts, mut top) = (Vec::new(), MARGIN);
    for line in lines {
        let label = wrapped(&line.label, LONGEST_LABEL);
        let height = label.len() * LINE + PADDING;
        let middle = top + height.midpoint(PADDING);
        parts.push(html! {
            g font-weight=[line.is_bold.then_some("bold")] {
                (paragraph(&label, top))
                text x=(PARTICIPANTS_END) y=(middle) text-anchor="end" { (line.participants) }
                text x=(VALUE_END) y=(middle) text-anchor="end" { (line.value) }
            }
            (in_last_column(top, height, &line.strip))
        });
        top += height;
    }
    parts.push(in_last_column(top, AXIS_HEIGHT, axis));
    top += AXIS_HEIGHT;
    let notes: Vec<String> = notes.iter().flat_map(|note| wrapped(note, LONGEST_NOTE)).collect();
    let height = top + notes.len() * LINE + MARGIN;
    let picture = html! {
        svg xmlns="http://www.w3.org/2000/svg" width=(WIDTH) height=(height) viewBox={ "0 0 " (WIDTH) " " (height) }
            font-family="Arial, Helvetica, sans-serif" font-size="12" {
            style { (PreEscaped(STYLE)) }
            rect width="100%" height="100%" fill="#fff" {}
            @for part in parts { (part) }
            (paragraph(&notes, top))
        }
    };
    picture.into_string()
}

fn paragraph(lines: &[String], top: usize) -> Markup {
    html! {
        @for (above, line) in lines.iter().enumerate() {
            text x=(MARGIN) y=(top + (above + 1) * LINE) { (line) }
        }
    }
}

/// Breaks between words. There is always one line.
fn wrapped(text: &str, longest: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(last) if last.chars().count() + word.chars().count() < longest => {
                last.extend([" ", word]);
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}
