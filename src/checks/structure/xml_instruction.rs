//! FHIR's XML should have no processing instruction.

use xmlparser::{Token, Tokenizer};

use crate::checks::context::Context;
use crate::checks::shared::edits::source;
use crate::diagnostic::{Edit, Finding, Fix, rules};
use crate::document::{Format, Span};
use crate::element::Node;

pub fn check<'a>(context: &mut Context<'_, 'a>, resource: Node<'a>) {
    if resource.parent().is_some() || resource.tree.document.format() != Format::Xml {
        return;
    }
    // Most files have `<?` in their declaration at most, and need no second reading.
    let text = source(resource);
    if !text.strip_prefix("<?xml ").unwrap_or(text).contains("<?") {
        return;
    }
    for token in Tokenizer::from(text).map_while(Result::ok) {
        let Token::ProcessingInstruction { span, .. } = token else { continue };
        let span = Span::new(span.start(), span.end());
        let message = "a resource should have no processing instruction";
        let finding = Finding::warning(&rules::SYNTAX, resource, message)
            .at(span)
            .help("remove it; servers need not keep it, and some refuse the file")
            .fix(Fix::guess("remove it", [Edit::delete(span)]));
        context.report(finding.error_to_hl7(true));
    }
}
