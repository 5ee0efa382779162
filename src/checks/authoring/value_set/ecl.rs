//! Finds plain slips in SNOMED CT's Expression Constraint Language. Only a server can accept one.

use crate::checks::authoring::shared::code_syntax;

/// What holds words rather than syntax: filters, terms, strings, cardinalities and comments.
const ASIDES: [(&str, &str); 5] =
    [("{{", "}}"), ("|", "|"), ("\"", "\""), ("[", "]"), ("/*", "*/")];

const CONNECTIVES: [&str; 3] = ["and", "or", "minus"];

/// Why the text cannot be a constraint.
pub fn fault(text: &str) -> Option<&'static str> {
    let mut open_brackets = Vec::new();
    // Whether a concept or a value has just ended, so that something must join it to the next.
    let mut is_after_operand = false;
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let aside = ASIDES.iter().find(|(opening, _)| rest.starts_with(opening));
        let length = if let Some((opening, closing)) = aside {
            let inner = &rest[opening.len()..];
            let end = if first == '{' { inner.rfind(closing) } else { inner.find(closing) };
            let Some(end) = end else { return Some("a term or a filter is not closed") };
            is_after_operand |= first == '"';
            opening.len() + end + closing.len()
        } else {
            let token = next_token(rest, first);
            if let Err(fault) = take(token, &mut is_after_operand, &mut open_brackets) {
                return Some(fault);
            }
            token.len()
        };
        rest = rest[length..].trim_start();
    }
    match (open_brackets.is_empty(), is_after_operand) {
        (false, _) => Some("a bracket is not closed"),
        (_, false) => Some("it ends before its last concept"),
        _ => None,
    }
}

/// A word, a number or one sign. A `#` starts a number, or joins a scheme to one of its codes.
fn next_token(text: &str, first: char) -> &str {
    let word_length = |text: &str, signs: &str| {
        text.find(|c: char| !c.is_alphanumeric() && !signs.contains(c)).unwrap_or(text.len())
    };
    let length = word_length(text, "-");
    match text[length..].strip_prefix('#') {
        Some(code) => &text[..length + 1 + word_length(code, "-+._")],
        None => &text[..length.max(first.len_utf8())],
    }
}

fn take(
    token: &str,
    is_after_operand: &mut bool,
    open: &mut Vec<char>,
) -> Result<(), &'static str> {
    const UNJOINED: &str = "two concepts have no AND, OR or MINUS between them";
    let was_after_operand = *is_after_operand;
    match token {
        "(" if was_after_operand => return Err(UNJOINED),
        "(" | "{" => {
            open.push(if token == "(" { ')' } else { '}' });
            *is_after_operand = false;
        }
        ")" | "}" if open.pop() != token.chars().next() => return Err("its brackets do not match"),
        // The signs may also compare a number, which is why `#` can follow anything.
        ")" | "}" | "<" | ">" | "!" | "^" => {}
        ":" | "," | "=" | "." | "R" => *is_after_operand = false,
        _ if CONNECTIVES.iter().any(|it| it.eq_ignore_ascii_case(token)) => {
            *is_after_operand = false;
        }
        _ if token.contains('#')
            || ["true", "false", "match", "wild"].contains(&&*token.to_lowercase()) =>
        {
            *is_after_operand = true;
        }
        _ if was_after_operand => return Err(UNJOINED),
        _ if token == "*" || code_syntax::is_snomed_id(token) => *is_after_operand = true,
        _ if token.bytes().all(|it| it.is_ascii_digit()) => {
            return Err("a concept's id has 6 to 18 digits");
        }
        // The long syntax spells its operators as words.
        _ => *is_after_operand = token.eq_ignore_ascii_case("any"),
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::fault;

    #[test]
    fn constraints_pass() {
        for text in [
            "<< 73211009 |Diabetes (disorder)|",
            "* MINUS (^ 700043003 or >! 40541001)",
            "< 404684003 : [1..3] { 363698007 = << 39057004, R 116676008 != * }",
            "< 763158003 : 1142135004 >= #250.5, 859999999102 = true, 3460481009 = \"PANADOL\"",
            "< 125605004 . 363698007 {{ term = \"a (b\" }} /* sites */",
            "descendantOf 404684003 AND LOINC#54486-6",
        ] {
            assert_eq!(fault(text), None, "{text}");
        }
    }

    #[test]
    fn slips_do_not() {
        for text in
            ["73211009 << 73211009", "(73211009", "73211009)", "<<", "< 73211009 |x", "<< 12", "é"]
        {
            assert!(fault(text).is_some(), "{text}");
        }
    }
}
