//! The library's public API, for the page's worker. It holds no rule of its own, and answers in
//! JSON of the shapes in `web/src/protocol.ts`.

mod offsets;
mod outcome;
mod text;

use ebm_validate::{Applicability, Builder, Completion, File, Profile, Validator};
use serde_json::{Value, json};
use wasm_bindgen::prelude::{JsError, wasm_bindgen};

use crate::offsets::Offsets;
use crate::outcome::{Change, Outcome};
use crate::text::Text;

/// The guides that the user has loaded.
#[wasm_bindgen]
#[derive(Default)]
pub struct Guides(Builder);

#[wasm_bindgen]
impl Guides {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    pub fn add(&mut self, name: String, bytes: Vec<u8>) {
        self.0 = std::mem::take(&mut self.0).guide_from_bytes(name, bytes);
    }
}

#[wasm_bindgen]
pub struct Engine(Validator);

#[wasm_bindgen]
impl Engine {
    /// An empty release is detected, and an empty profile leaves those that a resource declares.
    #[wasm_bindgen(constructor)]
    pub fn new(
        guides: Guides,
        release: &str,
        profile: &str,
        checks_references: bool,
    ) -> Result<Self, JsError> {
        let mut builder = guides.0.check_references(checks_references);
        if !release.is_empty() {
            builder = builder.fhir_version(release);
        }
        if !profile.is_empty() {
            builder = builder.profile(profile);
        }
        Ok(Self(builder.build()?))
    }

    /// What the pickers offer, and what there is to say of the guides.
    pub fn choices(&self) -> String {
        let (releases, profiles) = (self.0.releases(), self.0.profiles());
        json!({"releases": releases, "profiles": profiles, "notices": self.0.notices()}).to_string()
    }

    /// The profiles whose skeleton is a valid file as it is made.
    pub fn starters(&self) -> String {
        let is_valid = |text: String| self.0.validate("new.json", text).is_valid();
        let has_valid_skeleton = |it: &Profile| self.0.skeleton(&it.id).is_ok_and(is_valid);
        json!(self.0.profiles().into_iter().filter(has_valid_skeleton).collect::<Vec<_>>())
            .to_string()
    }

    pub fn skeleton(&self, profile: &str) -> Result<String, JsError> {
        Ok(self.0.skeleton(profile)?)
    }

    /// The counts of every text, and the findings and figures of the one that is `shown`. Of
    /// NDJSON, the figures are those of the resource on `line`.
    pub fn check(&self, texts: Vec<Text>, shown: usize, line: usize) -> Result<String, JsError> {
        let review = self.0.review(texts.iter().map(Text::to_file));
        let shown = texts.get(shown).ok_or(JsError::new("no such text"))?;
        // The findings on bytes count in the text as it was decoded, with its own line breaks.
        let offsets = match shown.bytes {
            Some(_) => Offsets::new(&shown.to_file().text()),
            None => Offsets::new(&shown.text),
        };
        Ok(serde_json::to_string(&Outcome::new(&review, &shown.name, &offsets, line))?)
    }

    /// The text with every safe fix made and what to say of it, or nothing if there is none.
    pub fn fix(&self, name: &str, text: &str) -> Option<String> {
        let fixed = self.0.fix(name, text, Applicability::Safe)?;
        Some(json!({"text": fixed.text, "notes": fixed.notes}).to_string())
    }

    /// `at` counts units of UTF-16, as the answer does.
    pub fn complete(&self, name: &str, text: &str, at: usize, others: Vec<Text>) -> String {
        let offsets = Offsets::new(text);
        let others: Vec<File> = others.iter().map(Text::to_file).collect();
        let as_json = |it: Completion| {
            let cursor = it.before_cursor.encode_utf16().count();
            let change = Change::new(it.replaces, it.before_cursor + &it.after_cursor, &offsets, 1);
            let other_changes = it.other_edits.into_iter();
            let other_changes: Vec<Change> = other_changes
                .map(|(bytes, insert)| Change::new(bytes, insert, &offsets, 1))
                .collect();
            json!({
                "label": it.label, "detail": it.detail,
                "change": change, "cursor": cursor, "otherChanges": other_changes,
            })
        };
        let completions = self.0.complete(name, text, offsets::byte_at(text, at), &others);
        completions.into_iter().map(as_json).collect::<Value>().to_string()
    }

    pub fn describe(&self, name: &str, text: &str, at: usize) -> Option<String> {
        let found = self.0.describe(name, text, offsets::byte_at(text, at))?;
        let offsets = Offsets::new(text);
        let [from, to] = [found.span.start, found.span.end].map(|byte| offsets.units(1, byte));
        Some(json!({"from": from, "to": to, "path": found.path, "facts": found.facts}).to_string())
    }

    /// What `from-table` writes, and its findings. `options` is the JSON of a `TableOptions`.
    #[wasm_bindgen(js_name = importTable)]
    pub fn import_table(
        &self,
        name: &str,
        bytes: Vec<u8>,
        options: &str,
    ) -> Result<String, JsError> {
        let imported = self.0.import_table(name, bytes, &serde_json::from_str(options)?)?;
        Ok(json!({"bundle": imported.bundle, "issues": imported.report.issues}).to_string())
    }

    /// What `to-table` writes.
    pub fn table(&self, texts: Vec<Text>) -> String {
        self.0.review(texts.iter().map(Text::to_file)).table()
    }

    /// What `--format html` writes.
    pub fn report(&self, texts: Vec<Text>) -> String {
        self.0.review(texts.iter().map(Text::to_file)).page()
    }
}
