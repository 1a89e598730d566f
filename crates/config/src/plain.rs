//! Keeps names from devices and files from being read as terminal commands.

use std::fmt::{self, Write};

/// Displays text with its control and direction-changing characters spelled out.
pub struct Plain<'a>(pub &'a str);

impl Plain<'_> {
    pub fn must_escape(c: char) -> bool {
        c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
    }
}

impl fmt::Display for Plain<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut safe = String::with_capacity(self.0.len());
        for c in self.0.chars() {
            if Self::must_escape(c) {
                write!(safe, "{}", c.escape_default())?;
            } else {
                safe.push(c);
            }
        }
        f.pad(&safe)
    }
}
