//! Does once, at build time, what every run would otherwise do with `profiles/` as it starts.

#[path = "src/definitions/key_hash.rs"]
mod key_hash;

use std::error::Error;
use std::path::Path;
use std::{env, fs};

const RECORD_FILES: [&str; 4] = ["structures", "value-sets", "code-systems", "names"];
const TABLES: [&str; 2] = ["errata", "evidence"];
const RECORD_END: &str = "\n\n";

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=profiles");
    let (profiles, out) = (Path::new("profiles"), env::var_os("OUT_DIR").ok_or("no OUT_DIR")?);
    let out = Path::new(&out);

    for entry in fs::read_dir(profiles)? {
        let package = entry?.file_name();
        if !profiles.join(&package).join("names.txt").exists() {
            continue;
        }
        fs::create_dir_all(out.join(&package))?;
        for file in RECORD_FILES {
            let text = fs::read_to_string(profiles.join(&package).join(format!("{file}.txt")))?;
            if text.contains('\r') {
                return Err("the files in profiles/ must have LF line ends, not CRLF".into());
            }
            fs::write(out.join(&package).join(format!("{file}.index")), index(&text))?;
        }
    }

    // JSON is read several times as fast as TOML.
    for name in TABLES {
        let text = fs::read_to_string(profiles.join(format!("{name}.toml")))?;
        let table: serde_json::Value = toml::from_str(&text)?;
        fs::write(out.join(format!("{name}.json")), table.to_string())?;
    }
    Ok(())
}

/// Each record's key hash, start and end as three little-endian `u32`s, in order of hash.
fn index(text: &str) -> Vec<u8> {
    let mut entries = Vec::new();
    let mut start = 0;
    for record in text.split_terminator(RECORD_END) {
        let key = record.lines().next().unwrap_or_default();
        entries.push([key_hash::of(key), start as u32, (start + record.len()) as u32]);
        start += record.len() + RECORD_END.len();
    }
    entries.sort_unstable();
    entries.into_iter().flatten().flat_map(u32::to_le_bytes).collect()
}
