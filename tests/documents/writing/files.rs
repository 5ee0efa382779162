//! Resources with random slips, saved as JSON, XML and NDJSON in each encoding.

use std::io::{Read, Write};

use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use regex::Regex;

const FILES: usize = 150;

/// Both are valid in R5.
const JSON: &str = include_str!("evidence.json");
const XML: &str = include_str!("evidence.xml");

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Format {
    Json,
    Xml,
    Ndjson,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Encoding {
    Utf8,
    Utf8WithMark,
    Utf16Le,
    Utf16Be,
    Gzip,
}

pub struct File {
    pub name: String,
    pub format: Format,
    pub encoding: Encoding,
    pub text: String,
    /// The same, before any slip that stops a parser.
    pub well_formed: String,
}

/// A pattern, and what one of its matches is replaced by.
type Slip = (&'static str, &'static str);

const JSON_SLIPS: [Slip; 21] = [
    (r#"": ([\d.]+|false)"#, r#"": "$1""#),
    (r#"": ([\d.]+)"#, r#"": "-$1""#),
    (r#"": ([\d.]+|"\w+")"#, r#"": [$1]"#),
    (r#"": ([\d.]+|"\w+")"#, r#"": [$1, 7]"#),
    (r#"": ([\d.]+|"\w+")"#, r#"": null"#),
    (r#"": ([\d.]+|"\w+")"#, r#"": """#),
    (r#"": "\w+""#, r#"": 12"#),
    (r#"": "(\w+)""#, r#"": " $1""#),
    (r"\[(\{[^\[\]]*\})\]", "$1"),
    (r#""t(\w+)":"#, r#""T$1":"#),
    (r#""(\w+)\w":"#, r#""$1":"#),
    (r#""(\w+)": (\d+|"\w+")"#, r#""$1 ": $2, " $1": 8"#),
    (r#""(\w+)(\w)": (\d+|"\w+")"#, r#""$1": $3, "$1$2$2": 9"#),
    (r#""\w+": "\w+", "#, ""),
    (r#"\{""#, r#"{"extension": [], "id": null, ""#),
    (r#"\[([{"])"#, "[null, $1"),
    (r"\[\{", "[{}, {}, {"),
    (r#""(active|person|population)""#, r#""${1}s""#),
    (r#"http(://term[^"]*", "code": ")\w+"#, "https${1}own"),
    ("http:", "https:"),
    ("2024-03-25", "25/03/2024"),
];

const SYNTAX_SLIPS: [Slip; 5] = [
    (r#"(["\d])\}"#, "$1,}"),
    (r#": "([^"\\]+)""#, ": '$1'"),
    (r#""(\w+)":"#, "'$1':"),
    (": false", ": False"),
    (r": 0\.", ": ."),
];

const XML_SLIPS: [Slip; 13] = [
    (r#"value="(\w+)""#, r#"value=" $1""#),
    (r#"value="\w+""#, r#"value="""#),
    (r#"value="\w+"/>"#, "/>"),
    (r#"<(\w+) value="(\w+)"/>"#, "<$1>$2</$1>"),
    (r#"<(\w+) value="\w+"/>"#, "<$1><!-- not yet known --></$1>"),
    (r"<t(\w+) ", "<T$1 "),
    (r"<(\w+)\w ", "<$1 "),
    (r"(<\w+ [^>]*/>)", "$1$1"),
    (r"(<\w+ [^>]*/>)", "<!-- a remark -->$1"),
    (r"(<\w+ [^>]*/>)(\s+)(<\w+ [^>]*/>)", "$3$2$1"),
    (r#""false""#, r#""FALSE""#),
    ("http://term", "https://term"),
    ("2024-03-25", "25/03/2024"),
];

fn plant(text: &str, slips: &[(Regex, &str)], most: usize, random: &mut StdRng) -> String {
    let mut text = text.to_owned();
    for _ in 0..random.random_range(0..=most) {
        let (pattern, replacement) = slips.choose(random).unwrap();
        let places: Vec<_> = pattern.captures_iter(&text).collect();
        let Some(place) = places.choose(random) else { continue };
        let (range, mut slip) = (place.get(0).unwrap().range(), String::new());
        place.expand(replacement, &mut slip);
        text.replace_range(range, &slip);
    }
    text
}

/// `EBM_VALIDATE_SEED=2 cargo test --test documents writing` tries other files.
pub fn files() -> Vec<File> {
    use Encoding::{Gzip, Utf8, Utf8WithMark, Utf16Be, Utf16Le};
    let seed = std::env::var("EBM_VALIDATE_SEED").map_or(1, |it| it.parse().unwrap());
    let random = &mut StdRng::seed_from_u64(seed);
    let compile = |slips: &[Slip]| -> Vec<(Regex, &str)> {
        slips.iter().map(|&(pattern, slip)| (Regex::new(pattern).unwrap(), slip)).collect()
    };
    let (in_json, in_syntax, in_xml) =
        (compile(&JSON_SLIPS), compile(&SYNTAX_SLIPS), compile(&XML_SLIPS));
    let one_line = JSON.lines().map(str::trim).collect::<Vec<_>>().join(" ");
    let formats = [Format::Json, Format::Xml, Format::Ndjson].into_iter().cycle();
    let encodings = [Utf8, Utf8WithMark, Utf16Le, Utf16Be, Gzip].into_iter().cycle();
    let make = |(number, (format, encoding))| {
        let (ending, well_formed) = match format {
            Format::Json => ("json", plant(JSON, &in_json, 4, random)),
            Format::Xml => ("xml", declaration(encoding) + &plant(XML, &in_xml, 4, random)),
            Format::Ndjson => {
                ("ndjson", [(); 2].map(|()| plant(&one_line, &in_json, 2, random) + "\n").concat())
            }
        };
        let well_formed =
            if number % 2 == 0 { well_formed.replace('\n', "\r\n") } else { well_formed };
        let has_syntax_slips = format != Format::Xml && random.random_bool(0.3);
        let text = plant(&well_formed, &in_syntax, if has_syntax_slips { 3 } else { 0 }, random);
        let name = format!("{number}.{ending}{}", if encoding == Gzip { ".gz" } else { "" });
        File { name, format, encoding, text, well_formed }
    };
    (0..FILES).zip(formats.zip(encodings)).map(make).collect()
}

pub fn declaration(encoding: Encoding) -> String {
    let is_utf16 = matches!(encoding, Encoding::Utf16Le | Encoding::Utf16Be);
    format!(r#"<?xml version="1.0" encoding="{}"?>"#, if is_utf16 { "UTF-16" } else { "UTF-8" })
}

impl Encoding {
    pub fn encode(self, text: &str) -> Vec<u8> {
        let marked = format!("\u{FEFF}{text}");
        match self {
            Self::Utf8 => text.into(),
            Self::Utf8WithMark => marked.into(),
            Self::Utf16Le => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Self::Utf16Be => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Self::Gzip => {
                let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
                encoder.write_all(text.as_bytes()).unwrap();
                encoder.finish().unwrap()
            }
        }
    }

    /// `None` unless the bytes are in exactly this encoding.
    pub fn decode(self, bytes: &[u8]) -> Option<String> {
        let utf16 = |unit: fn([u8; 2]) -> u16| {
            let units: Vec<u16> = bytes.as_chunks().0.iter().map(|&pair| unit(pair)).collect();
            String::from_utf16(&units).ok()
        };
        let marked = match self {
            Self::Utf8 => return String::from_utf8(bytes.to_vec()).ok(),
            Self::Gzip => {
                let mut text = String::new();
                return GzDecoder::new(bytes).read_to_string(&mut text).ok().map(|_| text);
            }
            Self::Utf8WithMark => String::from_utf8(bytes.to_vec()).ok()?,
            Self::Utf16Le => utf16(u16::from_le_bytes)?,
            Self::Utf16Be => utf16(u16::from_be_bytes)?,
        };
        marked.strip_prefix('\u{FEFF}').map(str::to_owned)
    }
}
