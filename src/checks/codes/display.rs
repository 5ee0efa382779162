//! A coding's display is one that its code system gives to the code.

use crate::checks::context::Context;
use crate::checks::shared::edits::set_value;
use crate::checks::shared::hl7::only_to_hl7;
use crate::checks::shared::suggestion::letters;
use crate::checks::shared::text::is_english;
use crate::definitions::Concept;
use crate::diagnostic::{Finding, Fix, rules};
use crate::element::Node;
use crate::wording::quote;

pub fn check<'a>(context: &mut Context<'_, 'a>, coding: Node<'a>) {
    let Some(holder) = coding.child("display") else { return };
    let concept = context.coded(coding).and_then(|coded| coded.concept);
    let Some((display, concept)) = holder.text().zip(concept) else { return };
    if !concept.displays.iter().any(|known| known == display) {
        context.findings.extend(judge(holder, display, concept));
    }
}

fn judge(holder: Node, display: &str, concept: &Concept) -> Option<Finding> {
    let preferred = concept.displays.first()?;
    let alike_by = |plain: fn(&str) -> String| {
        concept.displays.iter().find(|known| plain(known) == plain(display))
    };
    if alike_by(str::to_lowercase).is_some() {
        return None;
    }
    let (code, written) = (quote(&concept.code), quote(display));
    let warning = |message| Finding::warning(&rules::CODE, holder, message).error_to_hl7(true);
    if let Some(proper) = alike_by(words) {
        let message = format!("the display {written} differs from {} by spaces", quote(proper));
        let fix = Fix::safe(format!("write {}", quote(proper)), [set_value(holder, proper)]);
        return Some(warning(message).help("space it as the code system does").fix(fix));
    }
    let is_the_code = letters(&concept.code) == letters(display);
    let respelt = alike_by(letters).or(is_the_code.then_some(preferred));
    let proper = respelt.unwrap_or(preferred);
    let finding = match respelt {
        Some(_) => warning(format!("the code {code} is shown as {}, not {written}", quote(proper))),
        None => {
            let message = format!("the code {code} means {}, not {written}", quote(proper));
            // It may be a translation that the code system does not list.
            if is_english(holder) {
                warning(message)
            } else {
                only_to_hl7(&rules::CODE, holder, message)
            }
        }
    };
    Some(
        finding
            .help("check that the code is the one meant; your own words go in the concept's text")
            .fix(Fix::guess("write the code's own display", [set_value(holder, proper)])),
    )
}

/// In lower case, with single spaces between the words and none around them.
fn words(text: &str) -> String {
    text.to_lowercase().split_whitespace().collect::<Vec<_>>().join(" ")
}
