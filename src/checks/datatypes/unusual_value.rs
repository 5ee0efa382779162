//! Values that are well written by the specification, and that HL7's validator rejects.

use crate::checks::context::Context;
use crate::checks::shared::edits;
use crate::checks::shared::hl7::only_to_hl7;
use crate::definitions::Form;
use crate::diagnostic::{Finding, Fix, rules};
use crate::element::Node;
use crate::wording::quote;

pub fn check<'a>(context: &mut Context<'_, 'a>, node: Node<'a>) {
    let Some(text) = node.text() else { return };
    let finding = match node.shape().form {
        Some(Form::Code) => unusual_space(node, text),
        Some(Form::Decimal) => padded_exponent(node, text),
        _ => short_oid(node, text),
    };
    if let Some(finding) = finding {
        context.report(finding);
    }
}

fn unusual_space(node: Node, code: &str) -> Option<Finding> {
    let is_unusual = |it: char| !it.is_ascii() && it.is_whitespace();
    (!code.is_ascii() && code.contains(is_unusual)).then(|| {
        let message = format!("the code {} has a no-break space, or one like it", quote(code));
        let finding = Finding::warning(&rules::VALUE, node, message).error_to_hl7(true);
        finding.help("remove it, or write a plain space")
    })
}

/// The arcs nearest the root are bodies, not things that they name. Those under 1.3 are the exception.
fn short_oid(node: Node, text: &str) -> Option<Finding> {
    let oid = text.strip_prefix("urn:oid:")?;
    (oid.rfind('.')? < 4 && !oid.starts_with("1.3")).then(|| {
        Finding::warning(
            &rules::VALUE,
            node,
            format!("the OID {oid} is too short to be a real one"),
        )
        .help("write the whole OID, or urn:uuid: and a new UUID")
        .error_to_hl7(true)
    })
}

/// Python and C write `1e-05`. The specification allows that, and HL7's validator does not.
fn padded_exponent(node: Node, text: &str) -> Option<Finding> {
    let exponent = &text[text.find(['e', 'E'])? + 1..];
    let digits = exponent.trim_start_matches(['+', '-']);
    if !digits.starts_with('0') || exponent == "0" {
        return None;
    }
    let proper = match digits.trim_start_matches('0') {
        "" => format!("{}0", text.strip_suffix(exponent)?),
        significant => format!("{}{significant}", text.strip_suffix(digits)?),
    };
    let finding = only_to_hl7(&rules::VALUE, node, format!("the exponent of {text} starts with 0"));
    let advice = format!("write {proper}");
    Some(finding.help(&advice).fix(Fix::safe(advice, [edits::set_value(node, &proper)])))
}
