//! Tells when a fixed value or pattern is at odds with the type of its own element.

use super::{Literal, Release, Role, Shape};
use crate::wording::{self, quote};

impl Release {
    /// What is odd about requiring this literal of an element of this shape, as a clause.
    pub fn oddity(&self, shape: &Shape, literal: &Literal) -> Option<String> {
        let type_name = wording::a(&shape.path);
        let children = match literal {
            Literal::Primitive(_) if shape.form.is_some() => return None,
            Literal::Primitive(text) => {
                return Some(format!("it asks for the plain value {} in {type_name}", quote(text)));
            }
            Literal::Complex(children) => children,
        };
        // This is what SUSHI makes of `= #code` once the element is no longer a code.
        if let (Role::Coding, 1, Some(code)) = (shape.role, children.len(), literal.text_of("code"))
        {
            let code = quote(code);
            return Some(format!("it asks for the bare code {code}, with no system, in a Coding"));
        }
        children.iter().find_map(|(key, items)| {
            let Some((_, variant)) = shape.variant(key) else {
                return Some(format!(
                    "it asks for {}, which {type_name} does not have",
                    quote(key)
                ));
            };
            let shape = self.follow_shape(&variant.shape)?;
            items.iter().find_map(|item| self.oddity(shape, item))
        })
    }
}
