//! Fixes as code actions.

use lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, CodeActionTriggerKind, Diagnostic,
    DocumentChanges, OneOf, OptionalVersionedTextDocumentIdentifier, TextDocumentEdit,
    WorkspaceEdit,
};

use super::capabilities::{Client, FIX_ALL};
use super::diagnostics;
use super::positions::Page;
use crate::diagnostic::{Applicability, Edit, Fix};
use crate::document::Span;

pub fn actions(page: &Page, client: &Client, params: &CodeActionParams) -> Vec<CodeAction> {
    let is_wanted = |kind: &CodeActionKind| {
        let mut only = params.context.only.iter().flatten();
        params.context.only.is_none() || only.any(|wanted| is_within(kind, wanted))
    };
    let mut actions = Vec::new();
    if is_wanted(&CodeActionKind::QUICKFIX) {
        actions.extend(quick_fixes(page, client, params));
    }
    // Fixing takes several passes, which no mere move of the cursor should pay for.
    let is_in_passing = params.context.only.is_none()
        && params.context.trigger_kind == Some(CodeActionTriggerKind::AUTOMATIC);
    if is_wanted(&FIX_ALL) && !is_in_passing && has_safe_fix(page) {
        actions.extend(fix_all(page, client));
    }
    actions
}

/// Kinds form a hierarchy, as `source.fixAll` does under `source`.
fn is_within(kind: &CodeActionKind, wanted: &CodeActionKind) -> bool {
    let rest = kind.as_str().strip_prefix(wanted.as_str());
    rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('.') || wanted.as_str().is_empty())
}

fn has_safe_fix(page: &Page) -> bool {
    page.analysis.issues().iter().filter_map(|issue| issue.fix.as_ref()).any(is_safe)
}

fn is_safe(fix: &Fix) -> bool {
    fix.applicability == Applicability::Safe
}

fn quick_fixes(page: &Page, client: &Client, params: &CodeActionParams) -> Vec<CodeAction> {
    let is_asked_for = |it: &Diagnostic| {
        let is_listed = |listed: &Diagnostic| listed.range == it.range && listed.code == it.code;
        it.range.start <= params.range.end && params.range.start <= it.range.end
            || params.context.diagnostics.iter().any(is_listed)
    };
    let issues = page.analysis.issues().iter();
    let fixable = issues.filter_map(|it| Some((it.fix.as_ref()?, diagnostics::of_issue(page, it))));
    let as_action = |(fix, diagnostic): (&Fix, Diagnostic)| CodeAction {
        title: capitalised(&fix.description),
        kind: Some(CodeActionKind::QUICKFIX),
        diagnostics: Some(vec![diagnostic]),
        edit: Some(workspace_edit(page, client, &fix.edits)),
        is_preferred: Some(is_safe(fix)),
        ..CodeAction::default()
    };
    fixable.filter(|(_, diagnostic)| is_asked_for(diagnostic)).map(as_action).collect()
}

fn fix_all(page: &Page, client: &Client) -> Option<CodeAction> {
    let edit = difference(page.analysis.text(), page.analysis.fixed()?);
    Some(CodeAction {
        title: "Fix all that is safe to fix".to_owned(),
        kind: Some(FIX_ALL),
        edit: Some(workspace_edit(page, client, &[edit])),
        ..CodeAction::default()
    })
}

/// Replaces the lines from the first to the last that differ.
fn difference(old: &str, new: &str) -> Edit {
    fn shared<'t>(pairs: impl Iterator<Item = (&'t str, &'t str)>) -> usize {
        pairs.take_while(|(old, new)| old == new).map(|(line, _)| line.len()).sum()
    }
    let start = shared(old.split_inclusive('\n').zip(new.split_inclusive('\n')));
    let [old_rest, new_rest] = [old, new].map(|text| text[start..].split_inclusive('\n').rev());
    let end = shared(old_rest.zip(new_rest));
    Edit::replace(Span::new(start, old.len() - end), &new[start..new.len() - end])
}

fn workspace_edit(page: &Page, client: &Client, edits: &[Edit]) -> WorkspaceEdit {
    let (uri, edits) = (page.uri.clone(), edits.iter().map(|edit| page.positions.edit(edit)));
    if !client.has_versioned_edits {
        return WorkspaceEdit::new([(uri, edits.collect())].into());
    }
    let version = page.analysis.document.version;
    let change = TextDocumentEdit {
        text_document: OptionalVersionedTextDocumentIdentifier::new(uri, version),
        edits: edits.map(OneOf::Left).collect(),
    };
    let document_changes = Some(DocumentChanges::Edits(vec![change]));
    WorkspaceEdit { document_changes, ..WorkspaceEdit::default() }
}

fn capitalised(text: &str) -> String {
    let mut characters = text.chars();
    characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).collect()
}
