//! Checks on the forms that people fill in, and on the definitions that a guide's author writes.

use super::context::Check;

/// Each check with the type that it runs on.
pub(super) const CHECKS: &[(&str, Check)] = &[];
