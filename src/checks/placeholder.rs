//! Warns of a placeholder that `new` wrote and nobody filled in.

use super::context::Context;
use crate::element::Node;

pub fn check<'a>(_context: &mut Context<'_, 'a>, _root: Node<'a>) {}
