//! Hover, and go to definition.

use lsp_types::{Hover, HoverContents, Location, MarkupContent, MarkupKind, Position};

use super::capabilities::Client;
use super::positions::Page;
use crate::language::{self, Description, Fact};

pub fn definition(page: &Page, position: Position) -> Option<Location> {
    let target = page.analysis.ask_at(page.positions.offset(position), language::definition)?;
    page.location(target.other_file.as_deref(), target.span)
}

pub fn hover(page: &Page, client: &Client, position: Position) -> Option<Hover> {
    let description = page.analysis.ask_at(page.positions.offset(position), language::describe)?;
    let content = if client.has_markdown {
        MarkupContent { kind: MarkupKind::Markdown, value: render(&description, code, prose) }
    } else {
        let value = render(&description, str::to_owned, str::to_owned);
        MarkupContent { kind: MarkupKind::PlainText, value }
    };
    let range = Some(page.positions.range(description.span));
    Some(Hover { contents: HoverContents::Markup(content), range })
}

fn render(
    description: &Description,
    term: fn(&str) -> String,
    remark: fn(&str) -> String,
) -> String {
    let line = |fact: &Fact| match fact.remark.as_str() {
        "" => format!("- {}: {}\n", fact.label, term(&fact.term)),
        text => format!("- {}: {} ({})\n", fact.label, term(&fact.term), remark(text)),
    };
    let facts: String = description.facts.iter().map(line).collect();
    format!("{}\n\n{facts}", term(&description.path))
}

/// Nothing that a guide says may become markup.
fn code(text: &str) -> String {
    format!("`{}`", on_one_line(text).replace('`', "'"))
}

fn prose(text: &str) -> String {
    let escape = |c: char| "\\`*_[]<>&~".contains(c).then_some('\\').into_iter().chain([c]);
    on_one_line(text).chars().flat_map(escape).collect()
}

fn on_one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}
