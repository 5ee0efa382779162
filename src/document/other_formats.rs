//! Names text that is in another format than JSON or XML, and says how to get a resource from it.

use super::binary::CONVERT_TABLE;
use super::{Fault, Namespace, Span};

/// How much of a text is looked at to tell its format.
const OPENING_BYTES: usize = 16 << 10;

struct Format {
    name: &'static str,
    help: &'static str,
    /// Whether the first lines, which are not blank and not comments, are in this format.
    fits: fn(&[&str]) -> bool,
    holds_fhir: bool,
}

/// The more telling signs come first.
const FORMATS: [Format; 9] = [
    Format {
        name: "rich text (RTF)",
        help: "save it as plain text (in TextEdit: Format, Make Plain Text)",
        fits: |lines| opens_with(lines, &["{\\rtf"]),
        holds_fhir: false,
    },
    Format {
        name: "a Git LFS pointer to the real file",
        help: "run `git lfs pull` to get the content",
        fits: |lines| opens_with(lines, &["version https://git-lfs"]),
        holds_fhir: true,
    },
    Format {
        name: "an HTTP response with its headers",
        help: "keep only the body, below the first empty line (with curl, leave out -i)",
        fits: |lines| opens_with(lines, &["HTTP/"]),
        holds_fhir: false,
    },
    Format {
        name: "an HL7 version 2 message",
        help: "convert it to FHIR first",
        fits: |lines| opens_with(lines, &["MSH|", "FHS|", "BHS|"]),
        holds_fhir: false,
    },
    Format {
        name: "a reference manager's export (RIS, MEDLINE or BibTeX)",
        help: "convert each reference to a FHIR resource first",
        fits: |lines| opens_with(lines, &["TY  -", "PMID-", "@article", "@book", "@misc"]),
        holds_fhir: false,
    },
    Format {
        name: "FHIR Shorthand (FSH)",
        help: "compile it with SUSHI, and validate the files in fsh-generated/resources",
        fits: is_shorthand,
        holds_fhir: true,
    },
    Format {
        name: "RDF Turtle",
        help: "get the same resource as JSON or XML (from a server, add ?_format=json)",
        fits: is_turtle,
        holds_fhir: false,
    },
    Format {
        name: "YAML",
        help: "convert it to JSON, as with `yq -o json`",
        fits: is_yaml,
        holds_fhir: false,
    },
    Format { name: "a table (CSV or TSV)", help: CONVERT_TABLE, fits: is_table, holds_fhir: false },
];

/// What a text that could not be parsed is instead.
pub(super) fn identify(text: &str) -> Option<Fault> {
    let opening = opening(text);
    let here = first_character(text);
    if starts_as_json(opening) {
        return None;
    }
    if is_page(opening) {
        return Some(page(text));
    }
    let format = || {
        let Format { name, help, .. } = format_of(opening)?;
        Some(Fault::syntax(here, format!("the file is {name}, not JSON or XML")).with_help(*help))
    };
    if opening.starts_with('<') {
        return if is_turtle(&meaningful_lines(opening)) { format() } else { None };
    }
    fenced(text).or_else(format).or_else(|| preamble(text))
}

/// Whether a text is in a format that stands for FHIR without naming a `resourceType`.
pub(super) fn stands_for_fhir(text: &str) -> bool {
    downloaded_page(text).is_some() || format_of(opening(text)).is_some_and(|it| it.holds_fhir)
}

/// A web page that was saved in place of a resource. XHTML is left to the XML parser, since guides
/// keep their own pages in it.
pub(super) fn downloaded_page(text: &str) -> Option<Fault> {
    let opening = opening(text);
    let is_download =
        is_page(opening) && (!opening.contains(Namespace::XHTML_URI) || asks_to_sign_in(text));
    is_download.then(|| page(text))
}

fn opening(text: &str) -> &str {
    let text = text.trim_start();
    &text[..text.floor_char_boundary(OPENING_BYTES)]
}

fn first_character(text: &str) -> Span {
    Span::of_char(text, text.len() - text.trim_start().len())
}

fn starts_as_json(opening: &str) -> bool {
    let is_array = |rest: &str| rest.trim_start().starts_with(['{', '"', '\'']);
    opening.strip_prefix('{').is_some_and(|rest| !rest.starts_with("\\rtf"))
        || opening.strip_prefix('[').is_some_and(is_array)
}

fn format_of(opening: &str) -> Option<&'static Format> {
    let lines = meaningful_lines(opening);
    FORMATS.iter().find(|format| (format.fits)(&lines))
}

fn meaningful_lines(opening: &str) -> Vec<&str> {
    const MOST_LINES: usize = 40;
    let is_comment = |line: &str| line.starts_with('#') || line.starts_with("//");
    let lines = opening.split(['\r', '\n']).map(|line| line.trim_matches(' '));
    lines.filter(|line| !line.is_empty() && !is_comment(line)).take(MOST_LINES).collect()
}

fn starts_with_any(line: &str, starts: &[&str]) -> bool {
    starts.iter().any(|start| line.starts_with(start))
}

fn opens_with(lines: &[&str], starts: &[&str]) -> bool {
    lines.first().is_some_and(|line| starts_with_any(line, starts))
}

#[rustfmt::skip]
fn is_shorthand(lines: &[&str]) -> bool {
    const KEYWORDS: [&str; 11] = ["Alias:", "CodeSystem:", "Extension:", "Instance:", "Invariant:",
        "Logical:", "Mapping:", "Profile:", "Resource:", "RuleSet:", "ValueSet:"];
    lines.iter().any(|line| starts_with_any(line, &KEYWORDS))
}

fn is_turtle(lines: &[&str]) -> bool {
    opens_with(lines, &["@prefix", "@base", "PREFIX ", "BASE ", "<http://", "<https://", "[ a "])
}

fn is_yaml(lines: &[&str]) -> bool {
    let is_entry = |line: &&str| {
        let Some((key, value)) = line.trim_start_matches("- ").split_once(':') else {
            return false;
        };
        let is_key = key.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '-'));
        is_key && (value.is_empty() || value.starts_with(' ')) && !value.trim().starts_with('{')
    };
    opens_with(lines, &["---", "%YAML"])
        || (!lines.is_empty() && lines.iter().take(2).all(is_entry))
}

/// Two lines near the top have the same number of cells. A title may stand above them.
fn is_table(lines: &[&str]) -> bool {
    const MOST_TITLE_LINES: usize = 4;
    let separators = |line: &str, separator: char| -> usize {
        line.split('"').step_by(2).map(|unquoted| unquoted.matches(separator).count()).sum()
    };
    let is_json = lines.iter().any(|line| line.contains("\":") || line.starts_with('{'));
    let is_aligned = |rows: &[&str]| {
        [',', ';', '\t'].into_iter().any(|separator| {
            let count = separators(rows[0], separator);
            count > 0 && count == separators(rows[1], separator)
        })
    };
    !is_json && lines.windows(2).take(MOST_TITLE_LINES).any(is_aligned)
}

fn is_page(opening: &str) -> bool {
    let mut markup = opening;
    // A browser puts a comment with the page's address first.
    for (open, close) in [("<?xml", "?>"), ("<!--", "-->")] {
        if let Some((_, rest)) = markup.strip_prefix(open).and_then(|it| it.split_once(close)) {
            markup = rest.trim_start();
        }
    }
    ["<!doctype html", "<html", "<head>", "<body"]
        .iter()
        .any(|tag| markup.get(..tag.len()).is_some_and(|start| start.eq_ignore_ascii_case(tag)))
}

fn asks_to_sign_in(page: &str) -> bool {
    let page = page.to_ascii_lowercase();
    let title = page.split_once("<title").and_then(|(_, rest)| rest.split("</title").next());
    let words = ["sign in", "sign-in", "sign on", "log in", "login", "log on"];
    page.contains("type=\"password\"")
        || title.is_some_and(|title| words.iter().any(|word| title.contains(word)))
}

fn page(text: &str) -> Fault {
    let (name, help) = if asks_to_sign_in(text) {
        ("a saved sign-in page", "the site asked for a login; sign in, and download it again")
    } else {
        ("a web page", "download the resource itself: look for a link named Raw, JSON or Download")
    };
    let message = format!("the file is {name} (HTML), not a FHIR resource");
    Fault::syntax(first_character(text), message).with_help(help)
}

/// A resource as a chat or a README shows it.
fn fenced(text: &str) -> Option<Fault> {
    let at_line_start = |&at: &usize| {
        let before = text[..at].trim_end_matches(' ');
        before.is_empty() || before.ends_with(['\r', '\n'])
    };
    let fence = text.match_indices("```").map(|(at, _)| at).find(at_line_start)?;
    let (message, help) = if text[..fence].trim().is_empty() {
        ("a Markdown code fence is not JSON", "remove the ``` lines around the resource")
    } else {
        (
            "the file is prose around a Markdown code fence, not JSON or XML",
            "keep only what stands between the ``` lines",
        )
    };
    Some(Fault::syntax(Span::new(fence, fence + 3), message).with_help(help))
}

/// Words, a log line or a program's assignment before the resource.
fn preamble(text: &str) -> Option<Fault> {
    let opening = opening(text);
    let (message, help) = if opening.starts_with("\"resourceType\"") {
        ("the resource lacks its opening brace", "write { before this")
    } else if starts_with_any(opening, &["//", "/*", "#", "\u{FEFF}"]) {
        return None;
    } else if opening.contains(['{', '<']) && mentions_resource(opening) {
        ("other text stands before the resource", "remove everything before the first { or <")
    } else {
        return None;
    };
    Some(Fault::syntax(first_character(text), message).with_help(help))
}

fn mentions_resource(text: &str) -> bool {
    text.contains("resourceType") || text.contains(Namespace::FHIR_URI)
}
