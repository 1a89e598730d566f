//! A compositor's config as one text: without comments, with its variables put in and the files that it includes.

use crate::Report;
use crate::entry::{Entry, LONGEST_QUOTE};
use config::{Phrase, phrase};
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

const MOST_FILES: usize = 500;
const DEEPEST: usize = 16;
const LARGEST_TEXT: usize = 8 << 20;
const LONGEST_NAME: usize = 64;

pub struct Dialect {
    pub without_comment: fn(&str) -> String,
    /// The name, without its `$`, and the value.
    pub definition: fn(&str) -> Option<(&str, &str)>,
    pub inclusion: fn(&str) -> Option<&str>,
}

struct Origin {
    /// In the first file: its own, or that of the inclusion.
    line: usize,
    place: Option<Phrase>,
}

#[derive(Default)]
pub struct Flat {
    pub text: String,
    /// For each of its lines, unless it is the first file's text unchanged.
    origins: Vec<Origin>,
    unread: Vec<Entry>,
}

impl Flat {
    pub fn plain(text: &str) -> Self {
        Self { text: text.to_owned(), ..Self::default() }
    }

    fn origin(&self, line: usize) -> Option<&Origin> {
        self.origins.get(line.checked_sub(1)?)
    }

    pub fn locate(&self, error: Report) -> Report {
        Report { line: self.origin(error.line).map_or(error.line, |origin| origin.line), ..error }
    }

    /// Gives the entries their lines in the files, and adds one for each inclusion that could not be read.
    pub fn relocate(&self, entries: &mut Vec<Entry>) {
        for entry in entries.iter_mut() {
            if let Some(origin) = self.origin(entry.line) {
                (entry.line, entry.place) = (origin.line, origin.place.clone());
            }
        }
        entries.extend(self.unread.iter().cloned());
    }
}

struct Reader<'a> {
    dialect: &'a Dialect,
    flat: Flat,
    variables: HashMap<String, String>,
    /// Of all that has been read or put in.
    size: usize,
    files: HashSet<PathBuf>,
}

/// An included file, and the line of the first file that has led to it.
#[derive(Clone, Copy)]
struct Included<'a> {
    path: &'a Path,
    line: usize,
    depth: usize,
}

impl Dialect {
    pub fn flatten(&self, text: &str, folder: Option<&Path>) -> Result<Flat, Report> {
        let mut reader =
            Reader { dialect: self, flat: Flat::default(), variables: HashMap::new(), size: 0, files: HashSet::new() };
        reader.read(text, folder, None)?;
        Ok(reader.flat)
    }
}

impl Reader<'_> {
    fn read(&mut self, text: &str, folder: Option<&Path>, file: Option<Included>) -> Result<(), Report> {
        let mut lines = (1..).zip(text.lines()).peekable();
        // The heading of a block of definitions, which goes before each of its lines.
        let mut defining: Option<String> = None;
        while let Some((own_line, first)) = lines.next() {
            let mut code = (self.dialect.without_comment)(first.trim());
            while code.ends_with('\\') {
                code.pop();
                code += &lines.next().map(|(_, next)| (self.dialect.without_comment)(next)).unwrap_or_default();
            }
            if lines.next_if(|(_, next)| next.trim() == "{").is_some() {
                code += " {";
            }
            let line = file.map_or(own_line, |file| file.line);
            check_heading(&code, line)?;
            let defines = |heading: &&str| (self.dialect.definition)(&format!("{heading} $name value")).is_some();
            if let Some(heading) = code.strip_suffix('{').filter(defines) {
                defining = Some(heading.to_owned());
                continue;
            }
            if defining.take_if(|_| code == "}").is_some() {
                continue;
            }
            let code = defining.clone().unwrap_or_default() + &code;
            if let Some((name, value)) = (self.dialect.definition)(&code) {
                let value = self.put_in(value, line)?;
                self.variables.insert(name.to_owned(), value);
                continue;
            }
            let code = self.put_in(code.trim(), line)?;
            check_heading(&code, line)?;
            if let Some(pattern) = (self.dialect.inclusion)(&code) {
                self.include(pattern, folder, line, file.map_or(1, |file| file.depth + 1))?;
            } else if !code.is_empty() {
                let place = file.map(|file| {
                    phrase!("in {file}, line {line}", file = file.path.display().to_string(), line = own_line)
                });
                self.flat.text += &(code + "\n");
                self.flat.origins.push(Origin { line, place });
            }
        }
        Ok(())
    }

    /// Of two names that both fit, the longer counts.
    fn put_in(&mut self, text: &str, line: usize) -> Result<String, Report> {
        let mut parts = text.split('$');
        let mut whole = parts.next().unwrap_or_default().to_owned();
        self.size += text.len();
        for part in parts {
            let mut lengths = (1..=part.len().min(LONGEST_NAME)).rev();
            match lengths.find_map(|length| Some((self.variables.get(part.get(..length)?)?, &part[length..]))) {
                Some((value, rest)) => {
                    whole.extend([value, rest]);
                    self.size += value.len();
                }
                None => whole.extend(["$", part]),
            }
            if self.size > LARGEST_TEXT {
                break;
            }
        }
        if self.size > LARGEST_TEXT {
            let cause = phrase!(
                "with its variables and includes the config is past the limit of {limit} MiB",
                limit = LARGEST_TEXT >> 20
            );
            return Err(Report { line, cause });
        }
        Ok(whole)
    }

    fn include(&mut self, pattern: &str, folder: Option<&Path>, line: usize, depth: usize) -> Result<(), Report> {
        let unread = |cause: Phrase| {
            Entry::advice(line, "", phrase!("any gestures in {pattern} are missing: {cause}", pattern, cause))
        };
        let paths =
            match folder.ok_or(phrase!("only a file can include others")).and_then(|folder| paths(pattern, folder)) {
                Ok(paths) => paths,
                Err(cause) => {
                    self.flat.unread.push(unread(cause));
                    return Ok(());
                }
            };
        for path in paths {
            if self.files.len() >= MOST_FILES || depth > DEEPEST {
                let cause = phrase!(
                    "the includes are past the limit of {most_files} files or {deepest} levels",
                    most_files = MOST_FILES,
                    deepest = DEEPEST
                );
                return Err(Report { line, cause });
            }
            if self.files.insert(path.canonicalize().unwrap_or(path.clone())) {
                match config::text_file::read(&path) {
                    Ok(text) => self.read(&text, path.parent(), Some(Included { path: &path, line, depth }))?,
                    Err(error) => self.flat.unread.push(unread(Phrase::Verbatim(error.to_string()))),
                }
            }
        }
        Ok(())
    }
}

/// A block's heading goes before each of its lines, so a long one multiplies.
fn check_heading(code: &str, line: usize) -> Result<(), Report> {
    if code.ends_with('{') && code.len() > LONGEST_QUOTE {
        return Err(Report {
            line,
            cause: phrase!("a block's heading is past the limit of {limit} bytes", limit = LONGEST_QUOTE),
        });
    }
    Ok(())
}

/// The plain files that a pattern names. Only its last part may have wildcards.
fn paths(pattern: &str, folder: &Path) -> Result<Vec<PathBuf>, Phrase> {
    let (home, config_home) = (std::env::home_dir(), config::files::config_home().ok());
    let pattern = pattern.trim_matches(['"', '\'']).replace("${", "$").replace("HOME}", "HOME");
    let (start, rest) = match pattern.split_once('/') {
        Some(("~" | "$HOME", rest)) => (home, rest),
        Some(("$XDG_CONFIG_HOME", rest)) => (config_home, rest),
        _ => (Some(folder.to_owned()), &*pattern),
    };
    let path = start
        .filter(|_| !rest.contains(['$', '`']))
        .ok_or(phrase!("only a shell could tell which file that is"))?
        .join(rest);
    let Some(names) = path.file_name().and_then(|name| name.to_str()).filter(|name| name.contains(['*', '?'])) else {
        return if path.is_file() { Ok(vec![path]) } else { Err(phrase!("there is no such file")) };
    };
    let (names, listed) = (wildmatch::WildMatch::new(names), path.with_file_name(".").read_dir().ok());
    let fits = |file: &std::fs::DirEntry| {
        file.file_name().to_str().is_some_and(|name| names.matches(name) && !name.starts_with('.'))
    };
    let mut paths: Vec<_> = listed.into_iter().flatten().flatten().filter(fits).map(|file| file.path()).collect();
    paths.retain(|path| path.is_file());
    paths.sort();
    Ok(paths)
}
