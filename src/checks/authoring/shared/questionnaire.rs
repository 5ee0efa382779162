//! A Questionnaire of any release, as a flat list of its items.

use rustc_hash::FxHashMap;

use super::typed_value::TypedValue;
use crate::checks::context::raw;
use crate::document::Raw;

pub struct Questionnaire<'d> {
    pub raw: Raw<'d>,
    /// Each item comes before those within it.
    items: Vec<Item<'d>>,
    top: Vec<usize>,
    by_link_id: FxHashMap<&'d str, usize>,
}

impl<'d> Questionnaire<'d> {
    pub fn read(raw: Raw<'d>) -> Self {
        let mut questionnaire =
            Self { raw, items: Vec::new(), top: Vec::new(), by_link_id: FxHashMap::default() };
        questionnaire.top = questionnaire.add_items_of(raw, None);
        questionnaire
    }

    fn add_items_of(&mut self, holder: Raw<'d>, parent: Option<usize>) -> Vec<usize> {
        let mut added = Vec::new();
        for raw in holder.all("item") {
            let index = self.items.len();
            let item = Item::read(raw, index, parent);
            self.by_link_id.entry(item.link_id).or_insert(index);
            self.items.push(item);
            self.items[index].children = self.add_items_of(raw, Some(index));
            added.push(index);
        }
        added
    }

    pub fn items(&self) -> &[Item<'d>] {
        &self.items
    }

    pub fn find(&self, link_id: &str) -> Option<&Item<'d>> {
        self.by_link_id.get(link_id).map(|&index| &self.items[index])
    }

    /// The items directly within `parent`, or at the top.
    pub fn children(&self, parent: Option<&Item>) -> impl Iterator<Item = &Item<'d>> {
        let indexes = parent.map_or(&self.top, |it| &self.items[it.index].children);
        indexes.iter().map(|&index| &self.items[index])
    }

    pub fn parent(&self, item: &Item) -> Option<&Item<'d>> {
        item.parent.map(|index| &self.items[index])
    }

    /// Whether `inner` lies within `outer`, at any depth.
    pub fn encloses(&self, outer: &Item, inner: &Item) -> bool {
        std::iter::successors(self.parent(inner), |it| self.parent(it))
            .any(|it| it.index == outer.index)
    }
}

/// One question, group or text of a Questionnaire.
pub struct Item<'d> {
    pub raw: Raw<'d>,
    pub link_id: &'d str,
    /// The code of its type.
    pub kind: &'d str,
    /// Its place in the Questionnaire's order.
    pub index: usize,
    parent: Option<usize>,
    children: Vec<usize>,
}

/// What may be answered beside the options.
#[derive(Clone, Copy, PartialEq, Eq)]
#[expect(clippy::enum_variant_names, reason = "these are FHIR's codes")]
pub enum AnswerConstraint {
    OptionsOnly,
    OptionsOrType,
    OptionsOrString,
}

impl<'d> Item<'d> {
    fn read(raw: Raw<'d>, index: usize, parent: Option<usize>) -> Self {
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

    pub fn answer_constraint(&self) -> AnswerConstraint {
        // R4 has the element as a cross-version extension.
        let backported = || {
            raw::extension_texts(self.raw, "extension-Questionnaire.item.answerConstraint").next()
        };
        match (self.kind, self.raw.value_of("answerConstraint").or_else(backported)) {
            ("open-choice", _) | (_, Some("optionsOrString")) => AnswerConstraint::OptionsOrString,
            (_, Some("optionsOrType")) => AnswerConstraint::OptionsOrType,
            _ => AnswerConstraint::OptionsOnly,
        }
    }

    /// Each `answerOption` with its value.
    pub fn options(&self) -> impl Iterator<Item = (Raw<'d>, TypedValue<'d>)> {
        self.raw.all("answerOption").filter_map(|it| Some((it, TypedValue::of(it, "value")?)))
    }

    /// The value of each of the item's extensions with this id.
    pub fn extension_values(&self, id: &'static str) -> impl Iterator<Item = TypedValue<'d>> {
        raw::extensions(self.raw, id).filter_map(|it| TypedValue::of(it, "value"))
    }

    pub fn count(&self, id: &'static str) -> Option<usize> {
        self.extension_values(id).next()?.text()?.parse().ok()
    }

    /// The Expression that computes a limit, if one does. `name` is `maxLength`, or an extension's id.
    pub fn expression_for(&self, name: &'static str) -> Option<Raw<'d>> {
        let (holder, prefix) = match name {
            "maxLength" => (self.raw, name),
            _ => (raw::extensions(self.raw, name).next()?, "value"),
        };
        // JSON keeps the extensions of a primitive under its key with an underscore.
        let is_value = |key: &str| key.trim_start_matches('_').starts_with(prefix);
        let values = holder.members().filter(|(key, _)| is_value(key)).map(|(_, value)| value);
        let mut sources = values.flat_map(|value| {
            raw::extensions(value, "cqf-expression")
                .chain(raw::extensions(value, "cqf-calculatedValue"))
        });
        sources.find_map(|it| it.first("valueExpression")).or(holder.first("valueExpression"))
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
            || suffix == "String" && self.answer_constraint() == AnswerConstraint::OptionsOrString
            || is_choice && self.options().any(|(_, option)| option.suffix == suffix)
            || is_choice && self.kind != "coding" && is_plain
    }
}
