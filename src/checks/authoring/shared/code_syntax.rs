//! What the codes of some large systems look like. That can rule a code out, but never in.

pub const SNOMED_CT: &str = "http://snomed.info/sct";
pub const LOINC: &str = "http://loinc.org";

/// What the system's codes look like, if this one does not.
pub fn expected_syntax(system: &str, code: &str) -> Option<&'static str> {
    let (fits, syntax) = match system {
        // Anything with an operator or a term in it may be an expression.
        SNOMED_CT => (is_snomed_id(code) || code.contains([':', '+', '|']), "6 to 18 digits"),
        LOINC => (is_loinc_code(code), "a number and a check digit, such as 8302-2 or LA33-6"),
        "urn:iso:std:iso:3166" => (is_country(code), "two or three letters, or three digits"),
        "urn:iso:std:iso:3166:-2" => (is_subdivision(code), "a country and a part, such as AU-NSW"),
        "http://unstats.un.org/unsd/methods/m49/m49.htm" => {
            (code.len() == 3 && is_digits(code), "three digits")
        }
        _ => return None,
    };
    if fits { None } else { Some(syntax) }
}

pub fn is_snomed_id(code: &str) -> bool {
    (6..=18).contains(&code.len()) && is_digits(code)
}

/// Parts, answers, lists and groups have letters before the number.
fn is_loinc_code(code: &str) -> bool {
    let number = code.trim_start_matches(|c: char| c.is_ascii_alphabetic());
    number.split_once('-').is_some_and(|(body, check)| is_digits(body) && is_digits(check))
}

fn is_country(code: &str) -> bool {
    let is_letters = code.bytes().all(|it| it.is_ascii_alphabetic());
    is_letters && (2..=3).contains(&code.len()) || code.len() == 3 && is_digits(code)
}

fn is_subdivision(code: &str) -> bool {
    code.split_once('-').is_some_and(|(country, part)| is_country(country) && part.len() <= 3)
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|it| it.is_ascii_digit())
}
