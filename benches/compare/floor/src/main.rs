//! `floor FOLDER`: parses every `.json` file below a folder into a `serde_json::Value`, and does
//! nothing else.
//!
//! Build it alone (`-p floor`), so that serde_json keeps its default features.

use std::{env, error::Error, fs, hint::black_box};

use serde_json::Value;
use walkdir::WalkDir;

fn main() -> Result<(), Box<dyn Error>> {
    let folder = env::args_os().nth(1).ok_or("usage: floor FOLDER")?;
    let mut files = 0;
    for entry in WalkDir::new(folder) {
        let path = entry?.into_path();
        if path.extension().is_some_and(|extension| extension == "json") {
            black_box(serde_json::from_str::<Value>(&fs::read_to_string(path)?)?);
            files += 1;
        }
    }
    println!("{files} files");
    Ok(())
}
