//! Draws a descriptor as its collection tree.

use crate::{Descriptor, Field, Usage};
use std::fmt::{self, Display, Formatter};

impl Display for Descriptor {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let depth = |parent| std::iter::successors(parent, |&index: &usize| self.collections[index].parent).count();
        let collections = self.collections.iter().map(|collection| {
            let usage =
                if collection.usage == Usage(0) { "Collection".to_owned() } else { collection.usage.to_string() };
            (collection.offset, depth(collection.parent), format!("{usage} ({:?})", collection.kind))
        });
        let mut lines: Vec<_> = collections
            .chain(self.fields.iter().map(|field| (field.offset, depth(field.collection), field.to_string())))
            .collect();
        lines.sort();
        lines.iter().try_for_each(|(_, depth, text)| writeln!(f, "{:indent$}{text}", "", indent = depth * 2))
    }
}

impl Display for Field {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{:?} {}, bit {}: {} × {} bits",
            self.kind, self.report.0, self.bit_offset, self.count, self.bit_size
        )?;
        if self.usages.is_empty() {
            return f.write_str(" of padding");
        }
        for range in &self.usages {
            write!(f, ", {}", Usage(*range.start()))?;
            if range.start() != range.end() {
                write!(f, " to {}", Usage(*range.end()))?;
            }
        }
        write!(
            f,
            ", {}..{}{}",
            self.logical.start(),
            self.logical.end(),
            if self.is_variable() { "" } else { ", array" }
        )?;
        let is_length = matches!(self.usage(0), Some(Usage::X | Usage::Y | Usage::WIDTH | Usage::HEIGHT));
        match self.length_mm() {
            Some(length) if is_length => write!(f, ", {length:.1} mm"),
            _ => Ok(()),
        }
    }
}
