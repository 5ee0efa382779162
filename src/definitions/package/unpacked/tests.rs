use std::fs;
use std::path::{Path, PathBuf};

use super::{MOST_COPIES, load};
use crate::definitions::ValueSet;
use crate::definitions::package::Loaded;

const URL: &str = "https://guide.test/arms";

/// A copy in version 1 of the format, of an archive that held `value_set("1")`.
const VERSION_1: &[u8] = include_bytes!("version-1.unpacked");

fn value_set(version: &str) -> String {
    format!(r#"{{"resourceType": "ValueSet", "url": "{URL}", "version": "{version}"}}"#)
}

fn archive(version: &str) -> Vec<u8> {
    let text = value_set(version);
    let (mut archive, mut header) = (tar::Builder::new(Vec::new()), tar::Header::new_gnu());
    header.set_size(text.len() as u64);
    archive.append_data(&mut header, "package/arms.json", text.as_bytes()).unwrap();
    archive.into_inner().unwrap()
}

/// The text of the package's value set, once that is seen to agree with its imported form.
fn text_in(package: &Loaded) -> String {
    let imported: ValueSet = package.import(URL, None).unwrap();
    let text = package.find("ValueSet", URL, None).unwrap().text().to_owned();
    assert_eq!((&*imported.url, value_set(&imported.version.unwrap())), (URL, text.clone()));
    text
}

fn loaded_text(folder: &Path, version: &str) -> String {
    text_in(&load(folder, "guide.tgz", archive(version)).unwrap())
}

fn copies(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect()
}

#[test]
fn a_copy_of_version_1_is_read_in_place_of_the_archive() {
    let folder = tempfile::tempdir().unwrap();
    loaded_text(folder.path(), "2");
    fs::write(&copies(folder.path())[0], VERSION_1).unwrap();
    let package = load(folder.path(), "renamed.tgz", archive("2")).unwrap();
    assert_eq!(text_in(&package), value_set("1"));
    assert_eq!(package.files.name(0).unwrap(), "renamed.tgz!package/arms.json");
}

#[test]
fn each_content_has_its_own_copy_up_to_a_limit() {
    let folder = tempfile::tempdir().unwrap();
    for version in (0..MOST_COPIES + 2).map(|number| number.to_string()) {
        assert_eq!(loaded_text(folder.path(), &version), value_set(&version));
        assert_eq!(loaded_text(folder.path(), &version), value_set(&version));
    }
    assert_eq!(copies(folder.path()).len(), MOST_COPIES);
}

#[test]
fn damage_anywhere_in_a_copy_changes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    loaded_text(folder.path(), "1");
    let path = copies(folder.path()).remove(0);
    let sound = fs::read(&path).unwrap();
    for at in 0..sound.len() {
        let mut altered = sound.clone();
        altered[at] ^= 2;
        for damaged in [&altered, &sound[..at]] {
            fs::write(&path, damaged).unwrap();
            assert_eq!(loaded_text(folder.path(), "1"), value_set("1"), "at byte {at}");
        }
    }
}

#[test]
fn a_folder_that_cannot_be_written_changes_nothing() {
    let file = tempfile::NamedTempFile::new().unwrap();
    assert_eq!(loaded_text(&file.path().join("below"), "1"), value_set("1"));
}
