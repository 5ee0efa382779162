//! A coding's display is one that its code system gives to the code.

use super::remote::{Answer, Inquiry, Question};
use crate::checks::context::Context;
use crate::checks::shared::hl7::only_to_hl7;
use crate::checks::shared::suggestion::{has_same_letters, letters};
use crate::definitions::{CodeSystem, Concept};
use crate::diagnostic::{Finding, Fix, declare_findings};
use crate::element::Node;
use crate::terminology::{self, Closeness, Entry};
use crate::wording::{self, quote};

declare_findings! {
    /// A coding's display is not one that the code system gives to its code.
    ///
    /// People read the display and programs read the code, so the two may understand different
    /// things. Letter case does not matter, and your own words belong in the concept's `text`.
    /// Only a misspelt display has a fix: if it says something else, then either the code or the
    /// display is wrong, and only you know which. SEVCO is known only as it was in 2023, so a
    /// display that may have been reworded since gets no finding.
    /// See <https://hl7.org/fhir/R5/datatypes-definitions.html#Coding.display>.
    WRONG_DISPLAY = "code/display", Warning {
        has_fix: true,
        example: r#"{"resourceType": "Basic", "code": {"coding": [
  {"system": "http://hl7.org/fhir/publication-status", "code": "draft", "display": "Retired"}]}}"#,
        correction: ("draft", "retired"),
    }
}

pub fn check<'a>(context: &mut Context<'_, 'a>, coding: Node<'a>) {
    let Some(holder) = coding.child("display") else { return };
    let Some((text, coded)) = holder.text().zip(context.coded(coding)) else { return };
    if let Some((system, concept)) = coded.system.zip(coded.concept) {
        if !concept.displays.iter().any(|known| known == text) {
            context.findings.extend(Display { holder, text, concept, system }.check());
        }
        return;
    }
    if let Some(inquiry) = &context.session.inquiry {
        context.findings.extend(ask_server(inquiry, coding, holder));
    }
    if coded.system.is_none()
        && let Some(system) = context.session.catalogue.earlier_edition(coded.url)
        && coding.tree.release.code_system(coded.url).is_none()
        && let Some(concept) = system.concept(coded.code)
    {
        context.findings.extend(Display { holder, text, concept, system }.check_by_old_list());
    }
}

/// A display as it is written, with the concept that its code names.
struct Display<'a> {
    holder: Node<'a>,
    text: &'a str,
    concept: &'a Concept,
    system: &'a CodeSystem,
}

impl<'a> Display<'a> {
    #[cold]
    fn check(&self) -> Option<Finding> {
        let preferred = self.concept.displays.first()?;
        if self.same_after(str::to_lowercase).is_some() {
            return None;
        }
        let (code, written) = (quote(&self.concept.code), quote(self.text));
        let warning =
            |message| Finding::new(&WRONG_DISPLAY, self.holder, message).error_to_hl7(true);
        if let Some(proper) = self.same_after(with_single_spaces) {
            let message = format!("the display {written} differs from {} by spaces", quote(proper));
            let fix =
                Fix::safe(format!("write {}", quote(proper)), [self.holder.set_value(proper)]);
            return Some(warning(message).help("space it as the code system does").fix(fix));
        }
        let is_the_code = has_same_letters(&self.concept.code, self.text);
        let respelt = if is_the_code { Some(preferred.as_str()) } else { None };
        if let Some(proper) = self.same_after(letters).or(respelt) {
            let message = format!("the code {code} is shown as {}, not {written}", quote(proper));
            return Some(self.with_advice(warning(message), Some(proper)));
        }
        let finding = other_meaning(self.holder, self.means(preferred));
        Some(self.with_advice(finding, self.misspelt()))
    }

    /// Terms have been reworded since the list was made, so only what looks like a mistake counts.
    fn check_by_old_list(&self) -> Option<Finding> {
        let preferred = self.concept.displays.first()?;
        if self.known().any(|it| it.eq_ignore_ascii_case(self.text)) {
            return None;
        }
        let near = wording::slips_for(self.text, self.known()).first().copied();
        let finding =
            || Finding::new(&WRONG_DISPLAY, self.holder, self.means(near.unwrap_or(preferred)));
        let is_of_other_code =
            self.system.concepts_displayed_as(self.text).any(|it| it.code != self.concept.code);
        if near.is_some() || is_of_other_code {
            return Some(self.with_advice(finding(), self.same_after(letters).or(self.misspelt())));
        }
        if !is_english(self.holder) || self.known().any(|it| shares_a_word(it, self.text)) {
            return None;
        }
        let help = "check that the code is the one meant; if the term was renamed, it may be right";
        Some(finding().help(help))
    }

    /// `respelt` is the code's own display, where the written one is only another spelling of it.
    fn with_advice(&self, finding: Finding, respelt: Option<&str>) -> Finding {
        if let Some(other) = self.other_code() {
            let own = quote(self.concept.displays.first().unwrap_or(&self.concept.code));
            let (written, code) = (quote(self.text), quote(other));
            return finding.help(format!(
                "if you mean {written}, write the code {code}; if you mean {own}, write that display"
            ));
        }
        let Some(proper) = respelt else {
            return finding.help(
                "check that the code is the one meant; your own words go in the concept's text",
            );
        };
        let fix = Fix::guess("write the code's own display", [self.holder.set_value(proper)]);
        finding.help("spell it as the code system does").fix(fix)
    }

    fn known(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.concept.displays.iter().map(String::as_str)
    }

    /// The code's display that equals the written one once both are simplified.
    fn same_after(&self, simplify: fn(&str) -> String) -> Option<&'a str> {
        let written = simplify(self.text);
        self.known().find(|known| simplify(known) == written)
    }

    fn misspelt(&self) -> Option<&'a str> {
        self.known().find(|known| wording::is_misspelling(self.text, known))
    }

    /// Another code of the system that has this display, or is known by it.
    fn other_code(&self) -> Option<&'a str> {
        let own = self.concept.code.as_str();
        // Signs can be all that tells two displays apart, as in "A+" and "A-".
        let has_it =
            |it: &&Concept| it.displays.iter().any(|it| it.eq_ignore_ascii_case(self.text));
        if let Some(other) = self.system.concepts.iter().find(has_it) {
            return Some(&other.code);
        }
        let found = terminology::search(self.text, Entry::all_in_system(self.system));
        let same = found.iter().filter(|(_, closeness)| *closeness == Closeness::Same);
        let mut codes = same.map(|(entry, _)| entry.code);
        if codes.clone().any(|code| code == own) { None } else { codes.next() }
    }

    fn means(&self, proper: &str) -> String {
        means(&self.concept.code, proper, self.text)
    }
}

fn means(code: &str, proper: &str, written: &str) -> String {
    format!("the code {} means {}, not {}", quote(code), quote(proper), quote(written))
}

/// In another language, the display may be a translation that the code system does not list.
fn other_meaning(holder: Node, message: String) -> Finding {
    if is_english(holder) {
        Finding::new(&WRONG_DISPLAY, holder, message).error_to_hl7(true)
    } else {
        only_to_hl7(&WRONG_DISPLAY, holder, message)
    }
}

fn ask_server(inquiry: &Inquiry, coding: Node, holder: Node) -> Option<Finding> {
    let question = Question::about_unknown_system(coding)?;
    let Answer::YesBut(remarks) = inquiry.ask(&question) else { return None };
    if !remarks.rejects_display {
        return None;
    }
    let (code, written) = (&question.code, holder.text()?);
    let message = match &remarks.preferred_display {
        Some(preferred) => means(code, preferred, written),
        None => format!("{} is not a display of the code {}", quote(written), quote(code)),
    };
    let help = "the terminology server says so; check that the code is the one meant";
    Some(other_meaning(holder, message).help(help))
}

/// Whether the element's resource is in English, or does not say.
fn is_english(node: Node) -> bool {
    node.resource().text_of("language").is_none_or(|language| language.starts_with("en"))
}

fn with_single_spaces(text: &str) -> String {
    text.to_lowercase().split_whitespace().collect::<Vec<_>>().join(" ")
}

fn shares_a_word(one: &str, other: &str) -> bool {
    const SHORTEST_WORD: usize = 3;
    let other = letters(other);
    let words = one.split(|it: char| !it.is_alphanumeric()).map(letters);
    words.filter(|word| word.len() >= SHORTEST_WORD).any(|word| other.contains(&word))
}
