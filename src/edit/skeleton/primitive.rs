//! The value of a primitive: the one that the definitions dictate, or else a placeholder.

use super::demands::Demands;
use crate::checks::placeholder::{DATE, MARK, NUMBER};
use crate::definitions::Form;
use crate::document::Json;
use crate::terminology::{self, Code, Grammar};

/// Codes that are true of any resource that has just been begun.
const CODES_OF_NEW_WORK: [&str; 3] = ["draft", "preliminary", "in-progress"];

pub struct Filled {
    pub value: Json,
    /// Whether this looks like a real value, since the element can hold no placeholder.
    pub is_guess: bool,
}

/// `subject` is what the author is asked for.
pub fn fill(demands: &Demands, form: Form, subject: &str) -> Filled {
    let dictated = demands.literals.iter().find_map(|it| it.text());
    let (text, is_guess) = match (dictated, choose_code(demands)) {
        (Some(text), _) => (text.to_owned(), false),
        (None, Some((code, is_guess))) => (code.code.to_owned(), is_guess),
        (None, None) => match within_limits(demands, form) {
            Some(text) => (text, true),
            None => placeholder(demands, form, subject),
        },
    };
    let value = if form.is_json_string() { text.into() } else { Json::bare_if_possible(&text) };
    Filled { value, is_guess }
}

/// A code of the required value set, and whether another could be meant.
pub fn choose_code<'r>(demands: &Demands<'r>) -> Option<(Code<'r>, bool)> {
    let value_set = demands.required_value_set()?;
    let codes = terminology::known_codes(demands.release, value_set);
    if let Some(code) = codes.iter().find(|it| CODES_OF_NEW_WORK.contains(&it.code)) {
        return Some((*code, false));
    }
    let mut preferred = demands.preferred.iter().rev();
    if let Some(code) = preferred.find_map(|word| codes.iter().find(|it| it.code == *word)) {
        return Some((*code, codes.len() > 1));
    }
    let of_grammar = || {
        let system = value_set.includes.first()?.system.as_ref()?.url();
        let code = match Grammar::of(system)? {
            Grammar::LanguageTag => "en",
            Grammar::MediaType => "text/plain",
            Grammar::Ucum => "1",
        };
        Some(Code { system: Some(system), code })
    };
    Some((codes.first().copied().or_else(of_grammar)?, codes.len() != 1))
}

/// A value for an element whose limits may shut the placeholder out.
fn within_limits(demands: &Demands, form: Form) -> Option<String> {
    let mut bounds = demands.definitions().flat_map(|it| it.min_value.iter().chain(&it.max_value));
    if let Some(bound) = bounds.find_map(|bound| bound.value.text()) {
        return Some(bound.to_owned());
    }
    let longest = demands.definitions().filter_map(|it| it.max_length).min()?;
    (form == Form::String && longest < MARK.len()).then(|| MARK[..longest].to_owned())
}

fn placeholder(demands: &Demands, form: Form, subject: &str) -> (String, bool) {
    let guess = |text: &str| (text.to_owned(), true);
    let text = match form {
        Form::Boolean => return guess("false"),
        Form::Base64 => return guess("AAAA"),
        Form::Time => return guess("00:00:00"),
        Form::Oid => return guess("urn:oid:2.999"),
        Form::Uuid => return guess("urn:uuid:00000000-0000-4000-8000-000000000000"),
        Form::Code | Form::Id => MARK.to_owned(),
        Form::Uri | Form::Canonical => format!("https://{MARK}.invalid/{}", demands.key),
        Form::Date | Form::DateTime => DATE.to_owned(),
        Form::Instant => format!("{DATE}T11:11:11Z"),
        Form::Decimal | Form::Integer | Form::Integer64 | Form::PositiveInt | Form::UnsignedInt => {
            NUMBER.to_owned()
        }
        Form::Xhtml => format!("<div xmlns='http://www.w3.org/1999/xhtml'>{MARK}</div>"),
        Form::String => text_placeholder(demands, subject),
    };
    (text, false)
}

fn text_placeholder(demands: &Demands, subject: &str) -> String {
    if demands.key == "id" {
        return MARK.to_owned();
    }
    let longest = demands.definitions().filter_map(|it| it.max_length).min();
    let shortest = demands.definitions().filter_map(|it| it.min_length).max().unwrap_or(0);
    let padded = format!("{MARK}: {subject}").chars().collect::<Vec<char>>();
    let length = padded.len().max(shortest.min(u16::MAX.into())).min(longest.unwrap_or(usize::MAX));
    padded.into_iter().chain(std::iter::repeat('.')).take(length).collect()
}
