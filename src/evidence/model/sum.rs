//! Counts that add up.

use std::fmt;

use super::amount::Count;

/// A message writes out no more terms than this.
const MOST_SHOWN: usize = 12;

/// It displays with its arithmetic: `38 (21 + 17)`.
pub struct Sum<'a> {
    pub terms: Vec<Count<'a>>,
}

impl Sum<'_> {
    pub fn value(&self) -> i64 {
        self.terms.iter().map(|term| term.value).sum()
    }
}

impl fmt::Display for Sum<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}", self.value())?;
        if (2..=MOST_SHOWN).contains(&self.terms.len()) {
            let terms: Vec<String> = self.terms.iter().map(Count::to_string).collect();
            write!(formatter, " ({})", terms.join(" + "))?;
        }
        Ok(())
    }
}
