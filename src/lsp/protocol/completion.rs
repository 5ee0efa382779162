//! Suggestions as completion items.

use lsp_types::{
    CompletionItem, CompletionItemKind, CompletionItemLabelDetails, InsertTextFormat, Position,
    TextEdit,
};

use super::capabilities::Client;
use super::positions::Page;
use crate::language::{self, Category, Completions, Suggestion};

pub fn items(page: &Page, client: &Client, position: Position) -> Vec<CompletionItem> {
    let completions = page.analysis.ask_at(page.positions.offset(position), language::complete);
    let Some(Completions { typed, suggestions }) = completions else { return Vec::new() };
    let range = page.positions.range(typed);
    // Clients filter by the text that is replaced, and that starts with its quote.
    let quote = if page.analysis.text()[typed.range()].starts_with('"') { "\"" } else { "" };

    let as_item = |(rank, suggestion): (usize, Suggestion)| {
        let (new_text, format) = text(&suggestion, client);
        let Suggestion { category, label, detail, other_edits, .. } = suggestion;
        let other_edits: Vec<_> = other_edits.iter().map(|it| page.positions.edit(it)).collect();
        // Authors know a code by its display, and a resource by its title.
        let filter_text = match category {
            Category::Code | Category::Reference => format!("{quote}{label} {detail}{quote}"),
            _ => format!("{quote}{label}{quote}"),
        };
        let detail = Some(detail).filter(|it| !it.is_empty());
        // Some editors show the detail of the selected item alone, but this of each.
        let beside_label =
            || CompletionItemLabelDetails { detail: None, description: detail.clone() };
        CompletionItem {
            label,
            label_details: client.has_label_details.then(beside_label),
            kind: Some(kind(category)),
            detail,
            sort_text: Some(format!("{rank:05}")),
            filter_text: Some(filter_text),
            insert_text_format: Some(format),
            text_edit: Some(TextEdit::new(range, new_text).into()),
            additional_text_edits: Some(other_edits).filter(|it| !it.is_empty()),
            ..CompletionItem::default()
        }
    };
    suggestions.into_iter().enumerate().map(as_item).collect()
}

fn text(suggestion: &Suggestion, client: &Client) -> (String, InsertTextFormat) {
    let Suggestion { before_caret: before, after_caret: after, .. } = suggestion;
    if after.is_empty() || !client.has_snippets {
        return (format!("{before}{after}"), InsertTextFormat::PLAIN_TEXT);
    }
    let escaped = |text: &str| text.replace('\\', r"\\").replace('$', r"\$");
    (format!("{}$0{}", escaped(before), escaped(after)), InsertTextFormat::SNIPPET)
}

fn kind(category: Category) -> CompletionItemKind {
    match category {
        Category::Key => CompletionItemKind::PROPERTY,
        Category::Type => CompletionItemKind::CLASS,
        Category::Code => CompletionItemKind::ENUM_MEMBER,
        Category::Url => CompletionItemKind::MODULE,
        Category::Reference => CompletionItemKind::REFERENCE,
        Category::Value => CompletionItemKind::VALUE,
    }
}
