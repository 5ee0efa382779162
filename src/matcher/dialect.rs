//! Translates a PCRE pattern for the crates. What they would read differently, and cannot be said
//! in another way, is refused.

use super::error::{MatchError, Result};
use super::escape::{self, Atom, POSIX_CLASSES, skip, take, take_quoted, take_until};

/// PCRE's `\b` and `\B`, which know only ASCII words.
const BOUNDARY: &str = "(?:(?<=[0-9A-Za-z_])(?![0-9A-Za-z_])|(?<![0-9A-Za-z_])(?=[0-9A-Za-z_]))";
const NO_BOUNDARY: &str = "(?:(?<=[0-9A-Za-z_])(?=[0-9A-Za-z_])|(?<![0-9A-Za-z_])(?![0-9A-Za-z_]))";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    /// Right for a text that does not end with a newline, unless it needs backtracking.
    Linear,
    Backtracking,
}

#[derive(Default)]
pub struct Translation {
    pub text: String,
    pub needs_backtracking: bool,
    pub has_end_anchor: bool,
    pub is_multiline: bool,
}

struct Translator<'p> {
    rest: &'p str,
    target: Target,
    output: Translation,
    /// Whether white space and `#` comments are to be skipped.
    is_extended: bool,
    open_groups: usize,
    /// Whether brackets held a bare `[`: a character to PCRE, a nested set to Java and XML Schema.
    has_inner_bracket: bool,
}

pub fn translate(pattern: &str, target: Target) -> Result<Translation> {
    let mut translator = Translator {
        rest: pattern,
        target,
        output: Translation::default(),
        is_extended: false,
        open_groups: 0,
        has_inner_bracket: false,
    };
    while let Some(next) = take(&mut translator.rest) {
        translator.token(next)?;
    }
    Ok(translator.output)
}

fn refuse(what: &str) -> Result<()> {
    Err(MatchError::Unsupported(what.to_owned()))
}

impl<'p> Translator<'p> {
    fn write(&mut self, text: &str) {
        self.output.text.push_str(text);
    }

    fn write_atom(&mut self, atom: &Atom) {
        atom.write(&mut self.output.text);
    }

    fn write_for_target(&mut self, linear: &str, backtracking: &str) {
        self.write(if self.target == Target::Linear { linear } else { backtracking });
    }

    fn write_backtracking(&mut self, text: &str) {
        self.output.needs_backtracking = true;
        self.write(text);
    }

    fn token(&mut self, next: char) -> Result<()> {
        match next {
            '\\' => return self.escape(),
            '[' => return self.set(),
            '(' => return self.group(),
            '{' => return self.brace(),
            ']' if self.has_inner_bracket => return refuse("brackets within brackets"),
            ')' => {
                let unopened = || MatchError::Invalid("a ) closes nothing".to_owned());
                self.open_groups = self.open_groups.checked_sub(1).ok_or_else(unopened)?;
                self.write(")");
            }
            '*' | '+' | '?' => self.quantifier(&next.to_string()),
            '^' => self.write_for_target("^", r"(?:^(?!(?<=\n)\z))"),
            '$' => {
                self.output.has_end_anchor = true;
                self.write_for_target("$", r"(?:$|(?=\n\z))");
            }
            '.' | '|' => self.output.text.push(next),
            '#' if self.is_extended => self.rest = self.rest.split_once('\n').map_or("", |it| it.1),
            _ if self.is_extended && next.is_ascii_whitespace() => {}
            _ => self.write_atom(&Atom::Char(next)),
        }
        Ok(())
    }

    fn quantifier(&mut self, quantifier: &str) {
        self.write(quantifier);
        if skip(&mut self.rest, "?") {
            self.write("?");
        } else if skip(&mut self.rest, "+") {
            // Possessive, which the linear engine would take for a second repetition.
            self.write_backtracking("+");
        }
    }

    /// A brace that starts no count is a plain character.
    fn brace(&mut self) -> Result<()> {
        let length =
            self.rest.bytes().take_while(|byte| matches!(byte, b'0'..=b'9' | b',')).count();
        let (count, after) = self.rest.split_at(length);
        let is_count = count.contains(|it| it != ',') && count.matches(',').count() <= 1;
        let after_count = if is_count { after.strip_prefix('}') } else { None };
        match after_count {
            // Versions of PCRE differ on whether this is a count.
            Some(_) if count.starts_with(',') => return refuse("a count without a minimum"),
            Some(after) => {
                self.rest = after;
                self.quantifier(&format!("{{{count}}}"));
            }
            None => self.write_atom(&Atom::Char('{')),
        }
        Ok(())
    }

    fn escape(&mut self) -> Result<()> {
        let whole = self.rest;
        match take(&mut self.rest) {
            Some('A') => self.write(r"\A"),
            Some('z') => self.write(r"\z"),
            Some('Z') => {
                self.output.has_end_anchor = true;
                self.write_for_target(r"\z", r"(?=\n?\z)");
            }
            Some('b') => self.write_for_target(r"(?-u:\b)", BOUNDARY),
            Some('B') => self.write_for_target(r"(?-u:\B)", NO_BOUNDARY),
            Some('N') if !self.rest.starts_with("{U") => self.write(r"[^\n]"),
            Some('R') => self.write_backtracking(r"(?>\r\n|[\n-\r\x85\x{2028}\x{2029}])"),
            Some('Q') => {
                for quoted in take_quoted(&mut self.rest).chars() {
                    self.write_atom(&Atom::Char(quoted));
                }
            }
            Some('E') => {}
            Some('1'..='9') => self.numbered_reference(whole),
            Some('g') if self.rest.starts_with(|it: char| it.is_ascii_digit()) => {
                self.numbered_reference(self.rest);
            }
            Some('g' | 'k') if skip(&mut self.rest, "{") => return self.named_reference("}"),
            Some('k') if skip(&mut self.rest, "<") => return self.named_reference(">"),
            Some('k') if skip(&mut self.rest, "'") => return self.named_reference("'"),
            _ => {
                self.rest = whole;
                let atom = escape::read(&mut self.rest)?;
                self.write_atom(&atom);
            }
        }
        Ok(())
    }

    fn numbered_reference(&mut self, from_digits: &'p str) {
        let (number, after) =
            from_digits.split_at(from_digits.bytes().take_while(u8::is_ascii_digit).count());
        self.rest = after;
        self.write_backtracking(&format!(r"(?:\{number})"));
    }

    fn named_reference(&mut self, end: &str) -> Result<()> {
        let name = take_until(&mut self.rest, end)?;
        self.write_backtracking(&format!(r"\k<{name}>"));
        Ok(())
    }

    fn group(&mut self) -> Result<()> {
        if self.rest.starts_with('*') {
            return refuse("a (*VERB)");
        }
        if skip(&mut self.rest, "?#") {
            return take_until(&mut self.rest, ")").map(drop);
        }
        if skip(&mut self.rest, "?P=") {
            return self.named_reference(")");
        }
        let mut opens = |start: &&str| skip(&mut self.rest, start);
        if let Some(start) = ["?=", "?!", "?<=", "?<!", "?>"].into_iter().find(&mut opens) {
            self.write_backtracking(&format!("({start}"));
        } else if let Some(start) = ["?<", "?P<", "?'"].into_iter().find(&mut opens) {
            let name = take_until(&mut self.rest, if start == "?'" { "'" } else { ">" })?;
            self.write(&format!("(?<{name}>"));
        } else if skip(&mut self.rest, "?") {
            return self.flags();
        } else {
            self.write("(");
        }
        self.open_groups += 1;
        Ok(())
    }

    /// Reads what follows the `(?` of `(?i)`, `(?i:` or `(?:`.
    fn flags(&mut self) -> Result<()> {
        let length = self.rest.bytes().take_while(|byte| b"imsx-".contains(byte)).count();
        let (flags, after) = self.rest.split_at(length);
        self.rest = after;
        let end = take(&mut self.rest);
        if flags.contains('x') {
            if flags.contains('-') || self.open_groups > 0 || end != Some(')') {
                return refuse("the flag x on a part of the pattern");
            }
            self.is_extended = true;
        }
        self.output.is_multiline |= flags.contains('m');
        let flags = flags.replace('x', "");
        match end {
            Some(')') if flags.is_empty() => {}
            Some(')') => self.write(&format!("(?{flags})")),
            Some(':') => {
                self.open_groups += 1;
                self.write(&format!("(?{flags}:"));
            }
            Some(other) => return refuse(&format!("a group that starts with (?{flags}{other}")),
            None => return Err(MatchError::Invalid("a ) is missing".to_owned())),
        }
        Ok(())
    }

    /// Reads what follows a `[`.
    fn set(&mut self) -> Result<()> {
        let start = if skip(&mut self.rest, "^") { "[^" } else { "[" };
        self.write(start);
        let mut is_first = true;
        while std::mem::take(&mut is_first) || !skip(&mut self.rest, "]") {
            if self.rest.starts_with("&&") {
                // Two characters to PCRE, an intersection to Java.
                return refuse("&& within brackets");
            }
            if skip(&mut self.rest, r"\Q") {
                take_quoted(&mut self.rest).chars().for_each(|it| self.write_atom(&Atom::Char(it)));
                continue;
            }
            let low = self.member()?;
            self.write_atom(&low);
            if matches!(low, Atom::Char(_))
                && !self.rest.starts_with("-]")
                && skip(&mut self.rest, "-")
            {
                let high = self.member()?;
                self.write(if matches!(high, Atom::Char(_)) { "-" } else { r"\x2D" });
                self.write_atom(&high);
            }
        }
        self.write("]");
        Ok(())
    }

    fn member(&mut self) -> Result<Atom> {
        let posix = |name: &&str| {
            let after = self.rest.strip_prefix("[:^").or(self.rest.strip_prefix("[:"));
            after.and_then(|it| it.strip_prefix(name)).is_some_and(|it| it.starts_with(":]"))
        };
        if POSIX_CLASSES.iter().any(posix) {
            return Ok(Atom::Set(format!("{}]", take_until(&mut self.rest, "]")?)));
        }
        match take(&mut self.rest) {
            Some('\\') => escape::read(&mut self.rest),
            Some(plain) => {
                self.has_inner_bracket |= plain == '[';
                Ok(Atom::Char(plain))
            }
            None => Err(MatchError::Invalid("a ] is missing".to_owned())),
        }
    }
}
