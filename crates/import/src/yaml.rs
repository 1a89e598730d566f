//! YAML as a tree whose nodes know their lines.

use crate::Report;
use crate::entry::LONGEST_QUOTE;
use config::phrase;
use saphyr_parser::{Event, Parser};
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

const DEEPEST: usize = 32;
/// With every alias written out, which a few lines could otherwise make endless.
pub const MOST_NODES: usize = 200_000;

/// A scalar has only text, a list only children without keys, and a mapping children with keys.
#[derive(Clone, Default)]
pub struct Node {
    pub line: usize,
    pub key: String,
    pub text: Rc<str>,
    children: Rc<Vec<Node>>,
    size: usize,
    depth: usize,
}

impl Node {
    pub fn children(&self) -> impl Iterator<Item = &Self> {
        self.children.iter()
    }

    pub fn child(&self, key: &str) -> Option<&Self> {
        self.children.iter().rfind(|child| child.key == key)
    }

    /// In values, with every alias written out. A long text counts as several.
    pub fn size(&self) -> usize {
        self.size
    }

    pub fn is_empty(&self) -> bool {
        self.children.is_empty() && ["", "~", "null"].contains(&self.text.trim())
    }

    /// A list's elements, or else the node itself.
    pub fn elements(&self) -> Vec<&Self> {
        match self.children.first() {
            Some(first) if first.key.is_empty() => self.children().collect(),
            _ if self.is_empty() => Vec::new(),
            _ => vec![self],
        }
    }

    /// On one line, and cut short where it is long.
    pub fn quote(&self) -> String {
        let mut quote = String::new();
        self.add_to(&mut quote);
        quote
    }

    fn add_to(&self, quote: &mut String) {
        let label = if self.key.is_empty() { "-" } else { ":" };
        quote.extend([&self.key, label, " ", &self.text].into_iter().flat_map(|part| part.chars().take(LONGEST_QUOTE)));
        for child in self.children() {
            if quote.len() > LONGEST_QUOTE {
                break;
            }
            quote.push(' ');
            child.add_to(quote);
        }
    }

    /// A list's texts, or a scalar's own.
    pub fn texts(&self) -> Vec<&str> {
        if self.children.is_empty() { vec![&self.text] } else { self.children().map(|child| &*child.text).collect() }
    }
}

struct Open {
    node: Node,
    anchor: usize,
    is_mapping: bool,
    key: Option<Node>,
    /// What its `<<` keys bring in.
    merged: Vec<Node>,
}

impl Open {
    /// A value takes its key's line. Keys count in any letter case.
    fn add(&mut self, mut child: Node) {
        if self.is_mapping {
            let Some(key) = self.key.take() else { return self.key = Some(child) };
            (child.key, child.line) = (key.text.trim().to_lowercase(), key.line);
        }
        child.size += (child.key.len() + child.text.len()) / 64;
        self.node.size += child.size;
        self.node.depth = self.node.depth.max(child.depth + 1);
        match child.key.as_str() {
            "<<" => self.merged.extend(child.elements().into_iter().flat_map(Node::children).cloned()),
            _ => Rc::make_mut(&mut self.node.children).push(child),
        }
    }

    /// A mapping's own keys beat the merged ones, and of those the earlier beat the later.
    fn close(mut self) -> (Node, usize) {
        if !self.merged.is_empty() {
            let mut keys: HashSet<_> = self.node.children().map(|child| child.key.clone()).collect();
            self.merged.retain(|child| keys.insert(child.key.clone()));
            Rc::make_mut(&mut self.node.children).splice(..0, self.merged);
        }
        (self.node, self.anchor)
    }
}

/// Takes off an indentation that all lines share, since YAML allows no tab there and none before `---`.
fn without_margin(text: &str) -> String {
    let first = text.lines().find(|line| !line.trim().is_empty()).unwrap_or_default();
    let margin = &first[..first.len() - first.trim_start().len()];
    if !text.lines().all(|line| line.starts_with(margin) || line.trim().is_empty()) {
        return text.to_owned();
    }
    text.lines().flat_map(|line| [line.strip_prefix(margin).unwrap_or_default(), "\n"]).collect()
}

/// What is copied from a web page has no-break spaces, which to YAML are letters. Between quotes they stay.
fn with_plain_spaces(text: &str) -> String {
    let is_odd_space = |character: char| character.is_whitespace() && !character.is_ascii();
    let tidy = |line: &str| {
        // Where the line's own spaces are plain, one in its command is meant.
        if line.split_once("command: ").is_some_and(|(before, _)| !before.contains(is_odd_space)) {
            return format!("{line}\n");
        }
        let start = line.find(['"', '\'']).unwrap_or(line.len());
        let end = line.rfind(['"', '\'']).unwrap_or(line.len());
        let [before, after] = [&line[..start], &line[end..]].map(|part| part.replace(is_odd_space, " "));
        format!("{before}{}{after}\n", &line[start..end])
    };
    text.lines().map(tidy).collect()
}

pub fn documents(text: &str) -> Result<Vec<Node>, Report> {
    let (mut open, mut documents, mut anchors) = (Vec::<Open>::new(), Vec::new(), HashMap::<usize, Node>::new());
    let mut total = 0;
    for event in Parser::new_from_str(&without_margin(&with_plain_spaces(text))) {
        let (event, span) = event.map_err(|error| Report {
            line: error.marker().line(),
            cause: phrase!("malformed YAML: {cause}", cause = error.info()),
        })?;
        let line = span.start.line();
        let leaf = Node { line, size: 1, ..Node::default() };
        let (node, anchor) = match event {
            Event::Scalar(text, _, anchor, _) => (Node { text: text.into(), ..leaf }, anchor),
            Event::Alias(anchor) => (anchors.get(&anchor).cloned().unwrap_or(leaf), 0),
            Event::MappingStart(anchor, _) | Event::SequenceStart(anchor, _) if open.len() < DEEPEST => {
                open.push(Open {
                    node: leaf,
                    anchor,
                    is_mapping: matches!(event, Event::MappingStart(..)),
                    key: None,
                    merged: Vec::new(),
                });
                continue;
            }
            Event::MappingStart(..) | Event::SequenceStart(..) => (Node { depth: DEEPEST + 1, ..leaf }, 0),
            Event::MappingEnd | Event::SequenceEnd => open.pop().map_or((leaf, 0), Open::close),
            _ => continue,
        };
        if total + node.size + open.iter().map(|parent| parent.node.size).sum::<usize>() > MOST_NODES
            || node.depth > DEEPEST
        {
            let cause = phrase!(
                "the YAML is past the limit of {most_nodes} values or {deepest} levels",
                most_nodes = MOST_NODES,
                deepest = DEEPEST
            );
            return Err(Report { line, cause });
        }
        anchors.extend((anchor != 0).then(|| (anchor, node.clone())));
        match open.last_mut() {
            Some(parent) => parent.add(node),
            None => {
                total += node.size;
                documents.push(node);
            }
        }
    }
    Ok(documents)
}
