//! Advice on a number that is written with a decimal comma or thousands separators.

use crate::definitions::Form;

/// Only the author knows which of the two the comma in 1,200 is, so this is never a fix.
pub fn separator_advice(form: Form, text: &str) -> Option<String> {
    const LONGEST: usize = 40;
    let as_thousands = without_thousands_separators(text);
    let as_decimal = text.split_once(',').filter(|(whole, fraction)| {
        form == Form::Decimal && is_digits(whole.trim_start_matches('-')) && is_digits(fraction)
    });
    match (as_thousands, as_decimal.map(|(whole, fraction)| format!("{whole}.{fraction}"))) {
        _ if text.len() > LONGEST => None,
        (Some(large), Some(small)) => Some(format!(
            "write {large} if the comma separates thousands, or {small} if it is a decimal comma"
        )),
        (Some(large), None) => Some(format!("if it means {large}, write that")),
        (None, Some(small)) => Some(format!("write {small}, with a decimal point")),
        (None, None) => None,
    }
}

fn without_thousands_separators(text: &str) -> Option<String> {
    let separator =
        text.chars().find(|c| [',', '.', ' ', '\'', '\u{A0}', '\u{202F}'].contains(c))?;
    let whole = text.split_once('.').filter(|(_, it)| separator != '.' && is_digits(it));
    let mut groups = whole.map_or(text, |(whole, _)| whole).split(separator);
    let first = groups.next()?.trim_start_matches('-');
    let is_grouped = is_digits(first)
        && first.len() <= 3
        && !first.starts_with('0')
        && groups.all(|group| group.len() == 3 && is_digits(group));
    if is_grouped { Some(text.replace(separator, "")) } else { None }
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
