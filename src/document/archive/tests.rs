use std::io::{Cursor, Write};
use std::ops::ControlFlow;

use flate2::Compression;
use flate2::write::GzEncoder;
use zip::write::SimpleFileOptions;

use super::{MAX_UNPACKED_BYTES, for_each_file, is_archive};

type Files<'f> = &'f [(&'f str, &'f [u8])];

fn zip(files: Files) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        writer.start_file(*name, SimpleFileOptions::default()).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

fn tar(files: Files) -> Vec<u8> {
    let mut builder = tar::Builder::new(Vec::new());
    for (name, bytes) in files {
        let mut header = tar::Header::new_gnu();
        header.set_size(bytes.len() as u64);
        builder.append_data(&mut header, name, *bytes).unwrap();
    }
    builder.into_inner().unwrap()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// Each file as `name: content` or `name: fault`, and then the archive's fault.
fn listing(archive: &[u8], limit: u64) -> Vec<String> {
    let mut lines = Vec::new();
    let outcome = for_each_file(archive, limit, |entry| {
        let name = entry.name.to_owned();
        let text = entry.read().map_or_else(|it| it.message, |it| String::from_utf8(it).unwrap());
        lines.push(format!("{name}: {text}"));
        ControlFlow::Continue(())
    });
    lines.extend(outcome.err().map(|fault| fault.message));
    lines
}

#[test]
fn each_kind_gives_its_files_without_those_of_macos() {
    let files: Files =
        &[("a.json", b"1"), ("__MACOSX/a.json", b"x"), ("b/._c.xml", b"x"), ("b/c.xml", b"2")];
    for archive in [zip(files), tar(files), gzip(&tar(files))] {
        assert!(is_archive(&archive));
        assert_eq!(listing(&archive, MAX_UNPACKED_BYTES), ["a.json: 1", "b/c.xml: 2"]);
    }
}

#[test]
fn a_resource_is_no_archive() {
    let text = format!("{:256}mustard", "{");
    assert!(!is_archive(text.as_bytes()));
    assert!(!is_archive(&gzip(text.as_bytes())));
}

#[test]
fn the_limit_holds_for_all_files_together() {
    let files: Files = &[("a", &[b'a'; 600_000]), ("b", &[b'b'; 600_000])];
    for archive in [zip(files), gzip(&tar(files))] {
        assert_eq!(listing(&archive, 1 << 20)[1..], ["the archive unpacks to more than 1 MiB"]);
    }
}

#[test]
fn an_archive_that_is_cut_off_is_damaged() {
    let files: Files = &[("a.json", b"{}")];
    for archive in [zip(files), gzip(&tar(files))] {
        for end in 4..archive.len() {
            let lines = listing(&archive[..end], MAX_UNPACKED_BYTES);
            assert!(lines.last().unwrap().contains("damaged or cut off"), "{end}: {lines:?}");
        }
    }
}

#[test]
fn a_file_that_cannot_be_read_does_not_stop_the_rest() {
    const ENCRYPTED: u8 = 1;
    let inner = gzip(&tar(&[("d.json", b"4")]));
    let mut archive = zip(&[("a.json", b"1"), ("b.gz", &inner), ("c.json", b"3")]);
    let listed = memchr::memmem::find(&archive, b"PK\x01\x02").unwrap();
    archive[6] |= ENCRYPTED;
    archive[listed + 8] |= ENCRYPTED;
    assert_eq!(
        listing(&archive, MAX_UNPACKED_BYTES),
        [
            "a.json: this file of the archive is encrypted",
            "b.gz: an archive inside an archive is not read",
            "c.json: 3"
        ]
    );
}

#[test]
fn an_office_document_is_named() {
    let workbook = zip(&[("[Content_Types].xml", b""), ("xl/workbook.xml", b"")]);
    assert_eq!(
        listing(&workbook, MAX_UNPACKED_BYTES),
        ["the file is an Excel workbook, not JSON or XML"]
    );
}
