//! A file that is open in the page.

use std::io::{Cursor, Write};

use ebm_validate::File;
use wasm_bindgen::prelude::{JsError, wasm_bindgen};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

#[wasm_bindgen(getter_with_clone)]
pub struct Text {
    pub name: String,
    pub text: String,
    /// Whether the user chose it, and it did not come in a folder or an archive.
    #[wasm_bindgen(js_name = isNamed)]
    pub is_named: bool,
    /// The file as it came, if `text` would hide what is wrong with it. It is then what is checked.
    pub bytes: Option<Vec<u8>>,
    /// If the file could not be unpacked, `bytes` are those of the archive with this name.
    pub archive: Option<String>,
}

#[wasm_bindgen]
impl Text {
    #[wasm_bindgen(constructor)]
    pub fn new(
        name: String,
        text: String,
        is_named: bool,
        bytes: Option<Vec<u8>>,
        archive: Option<String>,
    ) -> Self {
        Self { name, text, is_named, bytes, archive }
    }
}

impl Text {
    pub fn to_file(&self) -> File {
        let content = self.bytes.as_deref().unwrap_or(self.text.as_bytes());
        if let Some(archive) = &self.archive {
            let mut members = File::named(archive, content).unpack().into_iter();
            let own = members.find(|member| member.name() == self.name);
            // Under another name it is not found. It must still be an error.
            return own.unwrap_or_else(|| File::named(&self.name, []));
        }
        if self.is_named {
            File::named(&self.name, content)
        } else {
            File::found(&self.name, content)
        }
    }
}

/// The texts in a file or an archive.
#[wasm_bindgen]
pub fn unpack(name: &str, content: &[u8], is_named: bool) -> Vec<Text> {
    let as_text = |file: File| {
        let text = file.text();
        let (bytes, archive) = match file.bytes() {
            None => (Some(content.to_vec()), Some(name.to_owned())),
            Some(bytes) if text.is_empty() || str::from_utf8(&bytes).is_err() => {
                (Some(bytes), None)
            }
            Some(bytes) if file.fault().is_some() => (Some(bytes), None),
            Some(_) => (None, None),
        };
        Text::new(file.name().to_owned(), text, is_named && file.name() == name, bytes, archive)
    };
    File::named(name, content).unpack().into_iter().map(as_text).collect()
}

/// A zip of the files, each under its name.
#[wasm_bindgen]
pub fn pack(texts: Vec<Text>) -> Result<Vec<u8>, JsError> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for Text { name, text, bytes, .. } in texts {
        zip.start_file(name, SimpleFileOptions::default())?;
        zip.write_all(bytes.as_deref().unwrap_or(text.as_bytes()))?;
    }
    Ok(zip.finish()?.into_inner())
}
