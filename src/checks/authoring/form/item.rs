//! One question, group or text of a Questionnaire.

use super::datum::Datum;
use crate::checks::authoring::shared::raw;
use crate::document::Raw;

pub struct Item<'d> {
    pub raw: Raw<'d>,
    pub link_id: &'d str,
    /// The code of its type.
    pub kind: &'d str,
    /// Its place in the form's order.
    pub index: usize,
    pub(super) parent: Option<usize>,
    pub(super) children: Vec<usize>,
}

/// What may be answered beside the options.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Openness {
    OptionsOnly,
    AnyOfItsType,
    AnyText,
}

impl<'d> Item<'d> {
    pub(super) fn read(raw: Raw<'d>, index: usize, parent: Option<usize>) -> Self {
        let [link_id, kind] = ["linkId", "type"].map(|it| raw.value_of(it).unwrap_or_default());
        Self { raw, link_id, kind, index, parent, children: Vec::new() }
    }

    pub fn is_group(&self) -> bool {
        self.kind == "group"
    }

    pub fn is_required(&self) -> bool {
        raw::is_true(self.raw, "required")
    }

    pub fn repeats(&self) -> bool {
        raw::is_true(self.raw, "repeats")
    }

    pub fn max_length(&self) -> Option<usize> {
        self.raw.value_of("maxLength")?.parse().ok()
    }

    pub fn openness(&self) -> Openness {
        match (self.kind, self.raw.value_of("answerConstraint")) {
            ("open-choice", _) | (_, Some("optionsOrString")) => Openness::AnyText,
            (_, Some("optionsOrType")) => Openness::AnyOfItsType,
            _ => Openness::OptionsOnly,
        }
    }

    /// Each `answerOption` with its value.
    pub fn options(&self) -> impl Iterator<Item = (Raw<'d>, Datum<'d>)> {
        self.raw.all("answerOption").filter_map(|it| Some((it, Datum::of(it, "value")?)))
    }

    /// The value of each of the item's extensions with this id.
    pub fn settings(&self, id: &'static str) -> impl Iterator<Item = Datum<'d>> {
        raw::extensions(self.raw, id).filter_map(|it| Datum::of(it, "value"))
    }

    pub fn count(&self, id: &'static str) -> Option<usize> {
        self.settings(id).next()?.text()?.parse().ok()
    }

    /// The suffix of the `value[x]` that answers it; `None` if it takes no answer.
    pub fn answer_type(&self) -> Option<&'static str> {
        Some(match self.kind {
            "boolean" => "Boolean",
            "decimal" => "Decimal",
            "integer" => "Integer",
            "date" => "Date",
            "dateTime" => "DateTime",
            "time" => "Time",
            "string" | "text" => "String",
            "url" => "Uri",
            "coding" | "choice" | "open-choice" => "Coding",
            "attachment" => "Attachment",
            "reference" => "Reference",
            "quantity" => "Quantity",
            _ => return None,
        })
    }

    /// Whether an answer can be of this type.
    pub fn takes(&self, suffix: &str) -> bool {
        let is_choice = self.answer_type() == Some("Coding");
        // R4 has no other type for a choice among numbers, dates or texts.
        let is_plain = ["Integer", "Date", "Time", "String"].contains(&suffix);
        self.answer_type().is_none_or(|own| own == suffix)
            || suffix == "String" && self.openness() == Openness::AnyText
            || is_choice && self.options().any(|(_, option)| option.suffix == suffix)
            || is_choice && self.kind != "coding" && is_plain
    }
}
