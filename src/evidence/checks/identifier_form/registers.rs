//! The forms and check digits of the identifiers that evidence cites.

pub struct Register {
    /// With its article.
    pub name: &'static str,
    /// In words, with an example.
    pub form: &'static str,
    pub flaw: fn(&str) -> Option<Flaw>,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Flaw {
    Form,
    CheckDigit { expected: char },
}

static PMID: Register = Register {
    name: "a PMID",
    form: "a number alone, of up to eight digits, such as 29340680",
    flaw: |text| unless(is_number(text, 1..=8) && !text.starts_with('0')),
};

static PMCID: Register = Register {
    name: "a PMCID",
    form: "PMC and a number, such as PMC5833560",
    flaw: |text| {
        let (id, version) = text.split_once('.').unwrap_or((text, "1"));
        unless(
            id.strip_prefix("PMC").is_some_and(|it| is_number(it, 1..=9))
                && is_number(version, 1..=2),
        )
    },
};

static DOI: Register = Register {
    name: "a DOI",
    form: "10., the registrant's number, a slash and a suffix, with nothing before them, such as 10.1000/182",
    flaw: |text| unless(is_doi(text)),
};

static NCT: Register = Register {
    name: "an NCT number",
    form: "NCT and eight digits, such as NCT01234567",
    flaw: |text| unless(text.strip_prefix("NCT").is_some_and(|it| is_number(it, 8..=8))),
};

static ORCID: Register = Register {
    name: "an ORCID iD",
    form: "four groups of four digits, of which the last may be X, such as 0000-0002-1825-0097",
    // ORCID asks for the iD to be written as a URL.
    flaw: |text| {
        let id = without_scheme(text).strip_prefix("orcid.org/").unwrap_or(text);
        check_grouped(id, 4, iso_7064)
    },
};

static ISSN: Register = Register {
    name: "an ISSN",
    form: "two groups of four digits, of which the last may be X, such as 0317-8471",
    flaw: |text| check_grouped(text, 2, modulus_11),
};

static SNOMED_CT: Register = Register {
    name: "a SNOMED CT id",
    form: "a number of 6 to 18 digits, such as 22298006",
    flaw: |text| match text.split_at_checked(text.len().saturating_sub(1)) {
        _ if text.contains([':', '+', '|', '=', '<']) => None,
        Some((body, last)) if is_number(text, 6..=18) && !text.starts_with('0') => {
            check_digit(last, verhoeff(&digits(body)))
        }
        _ => Some(Flaw::Form),
    },
};

static LOINC: Register = Register {
    name: "a LOINC code",
    form: "a number, a hyphen and one check digit, such as 8480-6",
    flaw: |text| match text.split_once('-') {
        // The codes of parts, answers and lists start with letters.
        _ if !text.starts_with(|c: char| c.is_ascii_digit()) => None,
        Some((body, last)) if is_number(body, 1..=7) && is_number(last, 1..=1) => {
            check_digit(last, luhn(&digits(body)))
        }
        _ => Some(Flaw::Form),
    },
};

impl Register {
    /// By an Identifier's system. These registers have no one official URL, so their usual ones count.
    pub fn of_identifiers(system: &str) -> Option<&'static Self> {
        let address = without_scheme(system);
        Some(match address.strip_prefix("www.").unwrap_or(address).trim_end_matches('/') {
            "pubmed.ncbi.nlm.nih.gov" | "ncbi.nlm.nih.gov/pubmed" | "pubmed.gov" => &PMID,
            "ncbi.nlm.nih.gov/pmc" | "pmc.ncbi.nlm.nih.gov" => &PMCID,
            "doi.org" | "dx.doi.org" => &DOI,
            "clinicaltrials.gov" | "clinicaltrials.gov/nctid" => &NCT,
            "orcid.org" => &ORCID,
            "portal.issn.org"
            | "issn.org"
            | "issn.org/understanding-the-issn/assignment-rules/the-issn-l-for-publications-on-multiple-media" => {
                &ISSN
            }
            _ => return Self::of_codes(system),
        })
    }

    /// By a Coding's system.
    pub fn of_codes(system: &str) -> Option<&'static Self> {
        match system {
            "http://snomed.info/sct" => Some(&SNOMED_CT),
            "http://loinc.org" => Some(&LOINC),
            _ => None,
        }
    }
}

fn unless(is_well_formed: bool) -> Option<Flaw> {
    (!is_well_formed).then_some(Flaw::Form)
}

fn without_scheme(url: &str) -> &str {
    url.strip_prefix("https://").or_else(|| url.strip_prefix("http://")).unwrap_or(url)
}

fn is_number(text: &str, lengths: std::ops::RangeInclusive<usize>) -> bool {
    lengths.contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_doi(text: &str) -> bool {
    let parts = text.strip_prefix("10.").and_then(|rest| rest.split_once('/'));
    parts.is_some_and(|(registrant, suffix)| {
        let (main, subdivision) = registrant.split_once('.').unwrap_or((registrant, "0"));
        is_number(main, 4..=9)
            && subdivision.split('.').all(|it| is_number(it, 1..=9))
            && !suffix.is_empty()
            && !suffix.contains(char::is_whitespace)
    })
}

/// Checks groups of four with hyphens between them, whose last character is the check digit.
fn check_grouped(text: &str, groups: usize, algorithm: fn(&[u32]) -> u32) -> Option<Flaw> {
    let is_grouped = text.split('-').map(str::len).eq(std::iter::repeat_n(4, groups));
    let characters = text.replace('-', "").to_ascii_uppercase();
    match characters.split_at_checked(4 * groups - 1) {
        Some((body, last))
            if is_grouped
                && is_number(body, 1..=body.len())
                && (last == "X" || is_number(last, 1..=1)) =>
        {
            check_digit(last, algorithm(&digits(body)))
        }
        _ => Some(Flaw::Form),
    }
}

/// Ten is written X.
fn check_digit(written: &str, value: u32) -> Option<Flaw> {
    let expected = char::from_digit(value, 10).unwrap_or('X');
    (!written.starts_with(expected)).then_some(Flaw::CheckDigit { expected })
}

fn digits(text: &str) -> Vec<u32> {
    text.chars().filter_map(|c| c.to_digit(10)).collect()
}

/// ISO 7064's MOD 11-2.
fn iso_7064(digits: &[u32]) -> u32 {
    (12 - digits.iter().fold(0, |total, digit| (total + digit) * 2 % 11)) % 11
}

/// ISO 3297's, with weights that fall to 2.
fn modulus_11(digits: &[u32]) -> u32 {
    let sum: u32 = digits.iter().rev().zip(2..).map(|(digit, weight)| digit * weight).sum();
    (11 - sum % 11) % 11
}

fn luhn(digits: &[u32]) -> u32 {
    let products =
        digits.iter().rev().zip([2, 1].into_iter().cycle()).map(|(digit, weight)| digit * weight);
    (10 - products.map(|product| product / 10 + product % 10).sum::<u32>() % 10) % 10
}

/// Permutes each digit once more than the one to its right, and multiplies them as the symmetries of
/// a pentagon: 0 to 4 are rotations, and 5 to 9 reflections.
fn verhoeff(digits: &[u32]) -> u32 {
    const PERMUTATION: [u32; 10] = [1, 5, 7, 6, 2, 8, 3, 0, 9, 4];
    let multiply = |left: u32, right: u32| {
        let turn = if left < 5 { left + right } else { left + 10 - right } % 5;
        turn + if (left < 5) == (right < 5) { 0 } else { 5 }
    };
    // Eight times over, the permutation changes nothing.
    let permute = |(&digit, times): (&u32, usize)| {
        (0..times % 8).fold(digit, |it, _| PERMUTATION[it as usize])
    };
    let product = digits.iter().rev().zip(1..).map(permute).fold(0, multiply);
    if product < 5 { (5 - product) % 5 } else { product }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn real_identifiers_pass_and_each_changed_digit_fails() {
        for (register, valid) in [
            (&ORCID, ["0000-0002-1825-0097", "0000-0002-1694-233X"]),
            (&ISSN, ["0317-8471", "1533-4406"]),
            (&SNOMED_CT, ["22298006", "900000000000207008"]),
            (&LOINC, ["8480-6", "59261-8"]),
        ] {
            for text in valid {
                assert_eq!((register.flaw)(text), None, "{text}");
                for (at, digit) in text.char_indices().filter(|(_, it)| it.is_ascii_digit()) {
                    let slip = format!(
                        "{}{}{}",
                        &text[..at],
                        if digit == '3' { 4 } else { 3 },
                        &text[at + 1..]
                    );
                    assert!(
                        matches!((register.flaw)(&slip), Some(Flaw::CheckDigit { .. })),
                        "{slip}"
                    );
                }
            }
        }
    }

    #[test]
    fn no_register_takes_junk() {
        for register in [&PMID, &PMCID, &DOI, &NCT, &ORCID, &ISSN, &SNOMED_CT, &LOINC] {
            for junk in ["1é", "123é-123é", "1234-12é", "0 1", "1-"] {
                assert_eq!((register.flaw)(junk), Some(Flaw::Form), "{junk} as {}", register.name);
            }
        }
    }
}
