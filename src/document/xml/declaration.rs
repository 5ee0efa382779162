//! What an XML file says about itself.

use xmlparser::{Token, Tokenizer};

use crate::document::{Fault, Span};

/// A declared encoding other than UTF-8, which other programs would believe.
pub fn other_encoding(xml: &str) -> Option<Fault> {
    let Token::Declaration { encoding: Some(name), .. } = Tokenizer::from(xml).next()?.ok()? else {
        return None;
    };
    (!name.eq_ignore_ascii_case("UTF-8")).then(|| {
        let message = format!("the XML declares the encoding {name}, but FHIR requires UTF-8");
        Fault::tolerated(Span::new(name.start(), name.end()), message)
            .with_help("write encoding=\"UTF-8\", and save the file as UTF-8")
    })
}
