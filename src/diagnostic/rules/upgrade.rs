//! The rules on what `upgrade` leaves for a person to do.

use crate::diagnostic::rule::Rule;

pub(super) static TABLE: &[&Rule] = &[];
