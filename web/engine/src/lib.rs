//! The library's public API, for the page's worker. It holds no rule of its own, and answers in
//! JSON of the shapes in `web/src/protocol.ts`.

mod offsets;
mod outcome;

use ebm_validate::{Applicability, File, Validator};
use serde::Serialize;
use serde_json::json;
use wasm_bindgen::prelude::{JsError, wasm_bindgen};

use crate::outcome::Outcome;

/// A text that is open in the page.
#[wasm_bindgen]
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Text {
    name: String,
    text: String,
    /// Whether the user chose it, and it did not come in an archive.
    is_named: bool,
}

#[wasm_bindgen]
impl Text {
    #[wasm_bindgen(constructor)]
    pub fn new(name: String, text: String, is_named: bool) -> Self {
        Self { name, text, is_named }
    }

    fn to_file(&self) -> File {
        match self.is_named {
            true => File::named(&self.name, self.text.as_str()),
            false => File::found(&self.name, self.text.as_str()),
        }
    }
}

#[wasm_bindgen]
pub struct Engine(Validator);

#[wasm_bindgen]
impl Engine {
    /// An empty release is detected, and an empty profile leaves those that a resource declares.
    #[wasm_bindgen(constructor)]
    pub fn new(release: &str, profile: &str, checks_references: bool) -> Result<Self, JsError> {
        let mut builder = Validator::builder().check_references(checks_references);
        if !release.is_empty() {
            builder = builder.fhir_version(release);
        }
        if !profile.is_empty() {
            builder = builder.profile(profile);
        }
        Ok(Self(builder.build()?))
    }

    /// What the pickers offer.
    pub fn choices(&self) -> String {
        json!({ "releases": self.0.releases(), "profiles": self.0.profiles() }).to_string()
    }

    pub fn skeleton(&self, profile: &str) -> Result<String, JsError> {
        Ok(self.0.skeleton(profile)?)
    }

    /// The texts in a file or an archive, and why any could not be read.
    pub fn open(&self, name: &str, bytes: Vec<u8>) -> String {
        let (mut texts, mut problems) = (Vec::new(), Vec::new());
        for file in File::named(name, bytes).unpack() {
            let text = Text::new(file.name().to_owned(), file.text(), file.name() == name);
            // Once it is in the editor, nothing would tell that it was damaged or converted.
            let problem = match (file.fault(), text.text.is_empty()) {
                (Some(fault), true) => Some(fault),
                (Some(fault), false) => Some(format!("{fault}. \"Download\" saves it as UTF-8.")),
                (None, true) => Some("the file is empty".to_owned()),
                (None, false) => None,
            };
            problems.extend(problem.map(|problem| format!("{}: {problem}", text.name)));
            texts.extend((!text.text.is_empty()).then_some(text));
        }
        json!({ "texts": texts, "problems": problems }).to_string()
    }

    /// The counts of every text, and the findings and figures of the one that is `shown`. Of
    /// NDJSON, the figures are those of the resource on `line`.
    pub fn check(&self, texts: Vec<Text>, shown: usize, line: usize) -> Result<String, JsError> {
        let review = self.0.review(texts.iter().map(Text::to_file));
        let Text { name, text, .. } = texts.get(shown).ok_or(JsError::new("no such text"))?;
        Ok(serde_json::to_string(&Outcome::new(&review, name, text, line))?)
    }

    /// The text with every safe fix made, or nothing if there is none.
    pub fn fix(&self, name: &str, text: &str) -> Option<String> {
        Some(self.0.fix(name, text, Applicability::Safe)?.text)
    }

    /// What `--format html` writes.
    pub fn report(&self, texts: Vec<Text>) -> String {
        self.0.review(texts.iter().map(Text::to_file)).page()
    }
}
