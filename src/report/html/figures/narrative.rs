//! The words of a section's narrative, without its markup.

use xmlparser::{Token, Tokenizer};

use crate::element::Node;
use crate::report::html::words;

/// Elements that do not part the words on either side.
const INLINE: [&str; 9] = ["a", "b", "code", "em", "i", "span", "strong", "sub", "sup"];

/// `None` if it has no words.
pub fn of_section(section: Node) -> Option<String> {
    let text = plain_text(section.child("text")?.text_of("div")?);
    (!text.is_empty()).then(|| words::prose(&text))
}

pub fn plain_text(xhtml: &str) -> String {
    let mut plain = String::new();
    for token in Tokenizer::from(xhtml).map_while(Result::ok) {
        match token {
            Token::Text { text } => plain += &unescaped(&text),
            Token::Cdata { text, .. } => plain += &text,
            Token::ElementStart { local, .. } if !INLINE.contains(&&*local) => plain.push(' '),
            _ => {}
        }
    }
    plain.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn unescaped(text: &str) -> String {
    let mut pieces = text.split('&');
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        match piece.split_once(';').and_then(|(name, rest)| Some((character(name)?, rest))) {
            Some((character, rest)) => plain.extend([character].into_iter().chain(rest.chars())),
            None => plain.extend(["&", piece]),
        }
    }
    plain
}

fn character(entity: &str) -> Option<char> {
    match entity {
        "amp" => Some('&'),
        "lt" => Some('<'),
        "gt" => Some('>'),
        "quot" => Some('"'),
        "apos" => Some('\''),
        _ => char::from_u32(match entity.strip_prefix("#x") {
            Some(digits) => u32::from_str_radix(digits, 16).ok()?,
            None => entity.strip_prefix('#')?.parse().ok()?,
        }),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_the_words_alone() {
        let xhtml = "<div><p>P &lt; 0.0<b>5</b></p><p>&#8722;3 &#x25; &odd;</p></div>";
        assert_eq!(plain_text(xhtml), "P < 0.05 −3 % &odd;");
    }
}
