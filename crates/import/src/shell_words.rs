//! The words of a shell script, as far as reading can tell them without running anything.

use crate::Report;
use config::phrase;
use std::collections::HashMap;
use std::iter::Peekable;
use std::str::Chars;

/// A script's variables could otherwise double each other without end.
const LONGEST_VALUE: usize = 4096;

#[derive(Clone, Default)]
pub struct Word {
    pub line: usize,
    /// Without quotes, and with the script's own variables filled in. Those of the environment stay as they are.
    pub text: String,
    /// The first part of it that only running the script would tell.
    pub unknown: Option<String>,
}

struct Reader<'a> {
    characters: Peekable<Chars<'a>>,
    line: usize,
    variables: HashMap<String, Word>,
}

fn is_in_name(character: &char) -> bool {
    character.is_ascii_alphanumeric() || *character == '_'
}

pub fn read(script: &str) -> Result<Vec<Word>, Report> {
    let mut reader = Reader { characters: script.chars().peekable(), line: 1, variables: HashMap::new() };
    let mut words = Vec::new();
    while let Some(&next) = reader.characters.peek() {
        if next == '#' {
            while reader.characters.next_if(|&character| character != '\n').is_some() {}
        } else if ends_word(next) {
            reader.next();
        } else {
            let word = reader.word()?;
            reader.assign(&word);
            words.extend((!word.text.is_empty()).then_some(word));
        }
    }
    Ok(words)
}

fn ends_word(character: char) -> bool {
    character.is_ascii_whitespace() || ";&|()<>".contains(character)
}

impl Reader<'_> {
    fn next(&mut self) -> Option<char> {
        self.characters.next().inspect(|&character| self.line += usize::from(character == '\n'))
    }

    /// A variable that gets two values depends on how the script runs.
    fn assign(&mut self, word: &Word) {
        let is_name = |name: &str| !name.is_empty() && name.chars().all(|character| is_in_name(&character));
        if let Some((name, value)) = word.text.split_once('=').filter(|(name, _)| is_name(name)) {
            let varies =
                self.variables.get(name).is_some_and(|earlier| earlier.text != value || earlier.unknown.is_some());
            let unknown = (varies || word.unknown.is_some() || value.len() > LONGEST_VALUE).then(|| format!("${name}"));
            let text = if value.len() > LONGEST_VALUE { String::new() } else { value.to_owned() };
            self.variables.insert(name.to_owned(), Word { line: word.line, text, unknown });
        }
    }

    fn word(&mut self) -> Result<Word, Report> {
        let mut word = Word { line: self.line, ..Word::default() };
        let mut quote = None;
        while let Some(&character) = self.characters.peek().filter(|&&next| quote.is_some() || !ends_word(next)) {
            self.next();
            match (character, quote) {
                ('"' | '\'', None) => quote = Some(character),
                _ if quote == Some(character) => quote = None,
                (_, Some('\'')) => word.text.push(character),
                ('\\', _) => match self.next() {
                    // A word that has not begun begins on the next line.
                    Some('\n') if word.text.is_empty() => word.line = self.line,
                    Some('\n') | None => {}
                    Some(escaped) if quote.is_none() || "$`\"\\".contains(escaped) => word.text.push(escaped),
                    Some(other) => word.text.extend(['\\', other]),
                },
                ('$', _) => self.expand(&mut word),
                ('`', _) => {
                    let inside = self.until('`', '`');
                    add_unknown(&mut word, format!("`{inside}`"));
                }
                _ => word.text.push(character),
            }
        }
        match quote {
            Some(_) => Err(Report { line: word.line, cause: phrase!("a quotation mark is not closed") }),
            None => Ok(word),
        }
    }

    /// Reads to the bracket that closes the one just read.
    fn until(&mut self, opening: char, closing: char) -> String {
        let (mut inside, mut depth) = (String::new(), 0usize);
        while let Some(character) = self.next().filter(|&next| next != closing || depth > 0) {
            depth = if character == closing { depth - 1 } else { depth + usize::from(character == opening) };
            inside.push(character);
        }
        inside
    }

    fn expand(&mut self, word: &mut Word) {
        let (name, written) = match self.characters.next_if(|next| "({@*".contains(*next)) {
            Some('(') => {
                let inside = self.until('(', ')');
                return add_unknown(word, format!("$({inside})"));
            }
            Some('{') => {
                let inside = self.until('{', '}');
                (inside.clone(), format!("${{{inside}}}"))
            }
            Some(all_arguments) => return add_unknown(word, format!("${all_arguments}")),
            None => {
                let name: String = std::iter::from_fn(|| self.characters.next_if(is_in_name)).collect();
                (name.clone(), format!("${name}"))
            }
        };
        let (name, fallback) = name.split_once(":-").map_or((&*name, None), |(name, fallback)| (name, Some(fallback)));
        match self.variables.get(name) {
            _ if word.text.len() > LONGEST_VALUE => word.unknown = word.unknown.take().or(Some(written)),
            Some(value) => {
                word.text += &value.text;
                word.unknown = word.unknown.take().or_else(|| value.unknown.clone());
            }
            None if name.starts_with(|first: char| first.is_ascii_digit()) || !name.chars().all(|c| is_in_name(&c)) => {
                add_unknown(word, written);
            }
            None => word.text += fallback.filter(|value| value.parse::<u32>().is_ok()).unwrap_or(&written),
        }
    }
}

fn add_unknown(word: &mut Word, written: String) {
    word.text += &written;
    word.unknown.get_or_insert(written);
}
