//! Reads a scenario file: a config, and then cases. `docs/testing.md` describes the format.

use config::ConfigError;
use play::{Panel, Script};
use std::path::PathBuf;

const CASE: &str = "== ";
const EXPECTATION: &str = "->";
const OTHER_CONFIG: &str = "# Tests ";

pub enum Touches {
    Script(Script, Box<Panel>),
    Recording(PathBuf),
}

pub struct Case {
    pub line: usize,
    pub name: String,
    /// Those of `replay`.
    pub options: Vec<String>,
    pub touches: Touches,
    pub expected: Vec<String>,
}

pub struct Scenarios {
    pub config: String,
    /// A config file that is tested in place of an own one.
    pub other_config: Option<PathBuf>,
    pub cases: Vec<Case>,
}

pub fn read(text: &str) -> Result<Scenarios, ConfigError> {
    let lines: Vec<_> = text.lines().collect();
    let starts: Vec<_> = (0..lines.len()).filter(|&index| lines[index].trim_start().starts_with(CASE)).collect();
    let Some(&first) = starts.first() else {
        return Err(ConfigError { line: 1, cause: "there is no case; each begins with a line \"== NAME\"".into() });
    };
    let ends = starts.iter().copied().skip(1).chain([lines.len()]);
    Ok(Scenarios {
        config: lines[..first].join("\n"),
        other_config: lines[..first]
            .iter()
            .find_map(|line| line.strip_prefix(OTHER_CONFIG))
            .map(str::trim)
            .filter(|path| path.ends_with(".toml"))
            .map(Into::into),
        cases: starts
            .iter()
            .zip(ends)
            .map(|(&start, end)| read_case(start + 1, &lines[start..end]))
            .collect::<Result<_, _>>()?,
    })
}

fn read_case(line: usize, lines: &[&str]) -> Result<Case, ConfigError> {
    let fault = |cause: String| ConfigError { line, cause };
    let title = &lines[0].trim_start()[CASE.len()..];
    let (name, setup) = title.split_once('|').unwrap_or((title, ""));
    let words = shlex::split(setup).ok_or_else(|| fault("a quotation mark is not closed".into()))?;
    let (panel, options) = sort_setup(words);
    let panel: Panel = panel.join(" ").parse().map_err(|error: play::PanelError| fault(error.to_string()))?;
    let expectation = |line: &str| line.trim_start().strip_prefix(EXPECTATION).map(|text| text.trim().to_owned());
    let mut expected: Vec<_> = lines.iter().filter_map(|line| expectation(line)).collect();
    if expected.is_empty() {
        return Err(fault("the case expects nothing; if that is meant, say so with \"-> nothing\"".into()));
    }
    expected.retain(|text| text != "nothing");
    // The lines keep their places, for the sake of error messages.
    let steps: Vec<_> =
        lines[1..].iter().map(|line| if expectation(line).is_some() { "" } else { line.trim() }).collect();
    let mut given = steps.iter().filter(|step| !step.is_empty() && !step.starts_with('#'));
    let touches = match (given.next().map(|step| step.strip_prefix("replay ")), given.next()) {
        (None, _) => return Err(fault("the case has no finger movements".into())),
        (Some(Some(file)), None) => Touches::Recording(file.trim().into()),
        _ => {
            let script = Script::parse(&steps.join("\n"), panel.size_mm);
            Touches::Script(
                script.map_err(|error| ConfigError { line: line + error.line, cause: error.cause })?,
                panel.into(),
            )
        }
    };
    Ok(Case { line, name: name.trim().to_owned(), options, touches, expected })
}

/// The panel's words, and the options. A word after an option without `=` is its value, unless it is a panel's.
fn sort_setup(words: Vec<String>) -> (Vec<String>, Vec<String>) {
    let (mut panel, mut options) = (Vec::new(), Vec::<String>::new());
    for word in words {
        let awaits_value = options.last().is_some_and(|last| last.starts_with("--") && !last.contains('='));
        let is_value = awaits_value
            && (word.parse::<Panel>().is_err() || options.last().is_some_and(|last| last == "--screen-mm"));
        if word.starts_with("--") || is_value { options.push(word) } else { panel.push(word) }
    }
    (panel, options)
}
