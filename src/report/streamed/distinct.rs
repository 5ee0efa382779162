//! Each distinct finding once, with its count and its first place.

use std::cmp::Reverse;
use std::fmt::Write;

use super::{Renderer, Style};
use crate::diagnostic::{Group, Listed, Report, Summary, text};
use crate::wording::count;

pub struct Distinct(pub Style);

impl Renderer for Distinct {
    fn render(&self, _: &Report) -> String {
        String::new()
    }

    fn footer(&self, summary: &Summary) -> String {
        let mut groups: Vec<&Group> = summary.listing.groups.values().collect();
        groups.sort_by_key(|group| (group.first.severity, Reverse(group.count)));
        let mut out: String = groups.into_iter().map(describe).collect();
        if summary.listing.ungrouped > 0 {
            let others = count(summary.listing.ungrouped, "more finding");
            let _ = writeln!(out, "The list is full, and leaves out {others}");
        }
        out + &summary.closing_lines(self.0)
    }
}

fn describe(group: &Group) -> String {
    let Listed { file, line, column, severity, id, path, message, help } = &group.first;
    let place =
        if path.is_empty() { String::new() } else { format!("{}: ", path.without_indexes()) };
    let heading = format!("{severity}[{id}] {place}{message}");
    let mut out = format!("{:>7}  {}\n", group.count, text::plain(&heading));
    if let Some(help) = help {
        let _ = writeln!(out, "         help: {}", text::plain(help));
    }
    let others = if group.values_differ { "; some of the others have other values" } else { "" };
    let _ = writeln!(out, "         first at {}:{line}:{column}{others}", text::plain(file));
    out
}
