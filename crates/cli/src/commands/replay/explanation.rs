//! The lines of `replay --explain`.

use super::Printer;
use crate::tally::tally;
use config::Plain;
use engine::Sink;
use engine::explain::{Explanation, Listener, Miss, Shortfall};
use libgesture::Reason;
use serde::Serialize;
use std::fmt;
use std::time::Duration;

#[derive(Serialize)]
struct ExplanationLine {
    read_as: String,
    contacts: Vec<Classified>,
    fired: Vec<String>,
    missed: Vec<MissLine>,
}

#[derive(Serialize)]
struct Classified {
    id: u32,
    class: &'static str,
    reason: &'static str,
    #[serde(skip)]
    why: Reason,
}

#[derive(Serialize)]
struct MissLine {
    binding: String,
    line: usize,
    reasons: Vec<String>,
}

impl From<Miss> for MissLine {
    fn from(Miss { binding, reasons }: Miss) -> Self {
        let in_words = |Shortfall { words, option, .. }| match option {
            Some(option) => format!("{words} (see {option})"),
            None => words.to_string(),
        };
        Self { binding: binding.name.clone(), line: binding.line, reasons: reasons.into_iter().map(in_words).collect() }
    }
}

impl Listener for Printer {
    fn hear(&mut self, landed: Duration, Explanation { read_as, contacts, fired, missed }: Explanation) {
        let classified =
            |(id, why): (u32, Reason)| Classified { id, class: why.class().name(), reason: why.name(), why };
        let line = ExplanationLine {
            read_as: read_as.to_string(),
            contacts: contacts.into_iter().map(classified).collect(),
            fired,
            missed: missed.into_iter().map(MissLine::from).collect(),
        };
        self.print(landed, line);
    }

    fn has_left(&self) -> bool {
        self.is_closed()
    }
}

impl fmt::Display for ExplanationLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const INDENT: &str = "\n            ";
        f.write_str(&self.read_as)?;
        if !self.contacts.is_empty() {
            write!(f, "{INDENT}contacts: {}", tally(self.contacts.iter().map(|contact| contact.why)).join("; "))?;
        }
        for name in &self.fired {
            write!(f, "{INDENT}fired \"{}\"", Plain(name))?;
        }
        for MissLine { binding, line, reasons } in &self.missed {
            write!(f, "{INDENT}not \"{}\" (line {line}): {}", Plain(binding), Plain(&reasons.join("; ")))?;
        }
        Ok(())
    }
}
