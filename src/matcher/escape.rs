//! The escapes that stand for a character or a set of them, inside brackets and out.

use std::fmt::Write;

use super::error::{MatchError, Result};

/// Rust's `\s`, `\d` and `\w` know Unicode, and PCRE's do not: a no-break space is no `\s`.
const SHORTHANDS: [(char, &str); 5] = [
    ('d', "0-9"),
    ('s', r"\t-\r\x20"),
    ('w', "0-9A-Za-z_"),
    ('h', r"\t\x20\xA0\x{1680}\x{180E}\x{2000}-\x{200A}\x{202F}\x{205F}\x{3000}"),
    ('v', r"\n-\r\x85\x{2028}\x{2029}"),
];

/// The ASCII classes of `[[:alpha:]]`, which Java writes as `\p{Alpha}`.
pub const POSIX_CLASSES: [&str; 14] = [
    "alnum", "alpha", "ascii", "blank", "cntrl", "digit", "graph", "lower", "print", "punct",
    "space", "upper", "word", "xdigit",
];

pub enum Atom {
    Char(char),
    /// In the crates' syntax, fit to stand inside brackets too.
    Set(String),
}

impl Atom {
    pub fn write(&self, output: &mut String) {
        match *self {
            Self::Set(ref set) => output.push_str(set),
            Self::Char(plain) if plain.is_alphanumeric() => output.push(plain),
            Self::Char(mark) => {
                let _ = write!(output, r"\x{{{:X}}}", u32::from(mark));
            }
        }
    }
}

/// Takes the next character.
pub fn take(rest: &mut &str) -> Option<char> {
    let first = rest.chars().next()?;
    *rest = &rest[first.len_utf8()..];
    Some(first)
}

/// Takes `prefix`, if it comes next.
pub fn skip(rest: &mut &str, prefix: &str) -> bool {
    rest.strip_prefix(prefix).map(|after| *rest = after).is_some()
}

/// Takes all up to `end`, and that too.
pub fn take_until<'p>(rest: &mut &'p str, end: &str) -> Result<&'p str> {
    let (inside, after) =
        rest.split_once(end).ok_or_else(|| MatchError::Invalid(format!("a {end} is missing")))?;
    *rest = after;
    Ok(inside)
}

/// Takes the text between `\Q` and `\E`, or the end.
pub fn take_quoted<'p>(rest: &mut &'p str) -> &'p str {
    let (quoted, after) = rest.split_once(r"\E").unwrap_or((rest, ""));
    *rest = after;
    quoted
}

/// Reads what follows a backslash.
pub fn read(rest: &mut &str) -> Result<Atom> {
    let letter =
        take(rest).ok_or_else(|| MatchError::Invalid("it ends with a backslash".to_owned()))?;
    if let Some((_, set)) = SHORTHANDS.iter().find(|row| row.0 == letter.to_ascii_lowercase()) {
        return Ok(Atom::Set(bracketed(set, letter.is_ascii_uppercase())));
    }
    let refusal = || MatchError::Unsupported(format!(r"\{letter}"));
    let code = match letter {
        'p' | 'P' => return property(rest, letter == 'P').map(Atom::Set),
        'a' => Some(0x07),
        // Outside brackets this is a word boundary, and never comes here.
        'b' => Some(0x08),
        't' => Some(0x09),
        'n' => Some(0x0A),
        'f' => Some(0x0C),
        'r' => Some(0x0D),
        'e' => Some(0x1B),
        'c' => take(rest).filter(char::is_ascii_alphabetic).map(|it| u32::from(it) % 32),
        'x' if skip(rest, "{") => u32::from_str_radix(take_until(rest, "}")?, 16).ok(),
        'o' if skip(rest, "{") => u32::from_str_radix(take_until(rest, "}")?, 8).ok(),
        'x' => number(rest, 16, 1, 2),
        'u' => number(rest, 16, 4, 4),
        '0' => number(rest, 8, 0, 2),
        _ => (!letter.is_ascii_alphanumeric()).then_some(letter.into()),
    };
    code.and_then(char::from_u32).map(Atom::Char).ok_or_else(refusal)
}

fn number(rest: &mut &str, radix: u32, fewest: usize, most: usize) -> Option<u32> {
    let digits: Vec<u32> =
        rest.chars().take(most).map_while(|digit| digit.to_digit(radix)).collect();
    *rest = &rest[digits.len()..];
    (digits.len() >= fewest).then(|| digits.iter().fold(0, |value, digit| value * radix + digit))
}

fn bracketed(set: &str, is_negated: bool) -> String {
    format!("[{}{set}]", if is_negated { "^" } else { "" })
}

fn property(rest: &mut &str, is_negated: bool) -> Result<String> {
    let written = if skip(rest, "{") {
        take_until(rest, "}")?.to_owned()
    } else {
        take(rest).into_iter().collect()
    };
    let name = written.strip_prefix('^').unwrap_or(&written);
    let is_negated = is_negated != written.starts_with('^');
    if let Some(class) = POSIX_CLASSES.iter().find(|class| class.eq_ignore_ascii_case(name)) {
        return Ok(bracketed(&format!("[:{class}:]"), is_negated));
    }
    let set = format!(
        r"\{}{{{}}}",
        if is_negated { 'P' } else { 'p' },
        if name == "L&" { "LC" } else { name }
    );
    // With no room to compile it in, this only asks whether the crate knows the name.
    match regex::RegexBuilder::new(&set).size_limit(0).build() {
        Err(regex::Error::Syntax(_)) => Err(MatchError::Unsupported(format!(r"\p{{{name}}}"))),
        _ => Ok(set),
    }
}
