//! XML in which names match in any letter case, and elements know their lines.

use crate::Report;
use crate::entry::{Entry, Refusal};
use config::phrase;
use roxmltree::{Document, Node};

const DEEPEST: usize = 64;

struct XmlText<'a> {
    document: Document<'a>,
    line_ends: Vec<usize>,
}

/// Blanks the declaration, which may be indented or name an encoding that is undone already. Refuses nesting that
/// would overflow the parser's stack.
fn tidy(text: &str) -> Result<String, Report> {
    let (mut depth, mut rest, mut tidied) = (0usize, text, text.to_owned());
    while let Some((_, tag)) = rest.split_once('<') {
        let ending = [("!--", "-->"), ("![CDATA[", "]]>")]
            .into_iter()
            .find(|(start, _)| tag.starts_with(start))
            .map_or(">", |(_, end)| end);
        let inside;
        (inside, rest) = tag.split_once(ending).unwrap_or((tag, ""));
        // XML forbids two hyphens in a comment, and Touchégg does not mind them.
        if let Some(comment) = inside.strip_prefix("!--") {
            let start = text.len() - tag.len() + "!--".len();
            tidied.replace_range(start..start + comment.len(), &comment.replace('-', " "));
        }
        // A ">" inside quotes can make an open tag look empty, so only balanced quotes are believed.
        let empty = inside.ends_with('/') && ['"', '\''].iter().all(|&quote| inside.matches(quote).count() % 2 == 0);
        depth = if inside.starts_with('/') {
            depth.saturating_sub(1)
        } else {
            depth + usize::from(!empty && !inside.starts_with(['!', '?']))
        };
        if depth > DEEPEST {
            return Err(Report {
                line: text[..text.len() - tag.len()].lines().count(),
                cause: phrase!("elements are nested deeper than the limit of {limit}", limit = DEEPEST),
            });
        }
    }
    Ok(match tidied.split_once("?>") {
        Some((declaration, rest)) if text.trim_start().starts_with("<?xml") => {
            "\n".repeat(declaration.matches('\n').count()) + rest
        }
        _ => tidied,
    })
}

/// Gives the root element to `read`.
pub fn read<T>(text: &str, read: impl FnOnce(Element) -> Result<T, Report>) -> Result<T, Report> {
    read(Element::root(&parse(&tidy(text)?)?))
}

pub fn is_xml(text: &str) -> bool {
    text.trim_start().starts_with('<')
}

fn parse(text: &str) -> Result<XmlText<'_>, Report> {
    let document = Document::parse(text).map_err(|error| {
        let at_end = matches!(error, roxmltree::Error::UnclosedRootNode | roxmltree::Error::UnexpectedEndOfStream);
        Report {
            line: if at_end { text.lines().count() } else { error.pos().row as usize },
            cause: phrase!("malformed XML: {cause}", cause = error.to_string()),
        }
    })?;
    Ok(XmlText { document, line_ends: text.match_indices('\n').map(|(offset, _)| offset).collect() })
}

#[derive(Clone, Copy)]
pub struct Element<'a> {
    node: Node<'a, 'a>,
    line_ends: &'a [usize],
}

impl<'a> Element<'a> {
    fn root(source: &'a XmlText<'a>) -> Self {
        Self { node: source.document.root_element(), line_ends: &source.line_ends }
    }

    pub fn name(self) -> &'a str {
        self.node.tag_name().name()
    }

    pub fn is(self, name: &str) -> bool {
        self.name().eq_ignore_ascii_case(name)
    }

    pub fn line(self) -> usize {
        self.line_ends.partition_point(|&end| end < self.node.range().start) + 1
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        self.node.children().filter(Node::is_element).map(move |node| Self { node, ..self })
    }

    pub fn child(self, name: &str) -> Option<Self> {
        self.children().find(|child| child.is(name))
    }

    /// Trimmed, and empty if it is absent.
    pub fn attribute(self, name: &str) -> &'a str {
        self.node
            .attributes()
            .find(|attribute| attribute.name().eq_ignore_ascii_case(name))
            .map_or("", |attribute| attribute.value().trim())
    }

    pub fn text(self) -> &'a str {
        self.node
            .children()
            .filter(Node::is_text)
            .filter_map(|node| node.text())
            .map(str::trim)
            .find(|text| !text.is_empty())
            .unwrap_or_default()
    }

    /// A child's text, and empty if it is absent.
    pub fn option(self, name: &str) -> &'a str {
        self.child(name).map_or("", Self::text)
    }

    pub fn entry(self, fill: impl FnOnce(&mut Entry) -> Result<(), Refusal>) -> Entry {
        Entry::build(self.line(), self.source(), fill)
    }

    pub fn source(self) -> &'a str {
        &self.node.document().input_text()[self.node.range()]
    }

    pub fn unexpected(self) -> Entry {
        Entry::setting(self.line(), self.source(), phrase!("<{name}> means nothing here", name = self.name()))
    }
}
