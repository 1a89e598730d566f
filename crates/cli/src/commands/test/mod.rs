//! `gestured test`: runs each case of scenario files through `replay`, and compares what that prints.

mod scenarios;

use anyhow::Context;
use config::{Config, Plain, files, text_file};
use scenarios::{Case, Touches};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

/// Of a failed case's output.
const MOST_SHOWN_LINES: usize = 50;
/// With these a case would write files, wait for a subscriber, or test another config.
const REFUSED_OPTIONS: [&str; 4] = ["--svg", "--draw", "--serve", "--config"];

#[derive(clap::Args)]
pub struct Options {
    /// Scenario files
    #[arg(required = true)]
    files: Vec<PathBuf>,
}

#[derive(Default)]
struct Score {
    passed: usize,
    failed: usize,
}

pub fn main(options: Options) -> anyhow::Result<()> {
    let mut score = Score::default();
    options.files.iter().try_for_each(|path| run_file(path, &mut score))?;
    writeln!(io::stdout(), "{} passed, {} failed", score.passed, score.failed)?;
    anyhow::ensure!(score.failed == 0, "not every case has passed");
    Ok(())
}

fn run_file(path: &Path, score: &mut Score) -> anyhow::Result<()> {
    let scenarios = scenarios::read(&text_file::read(path)?).map_err(|error| error.in_file(path))?;
    let scratch = tempfile::tempdir()?;
    let config = match scenarios.other_config {
        Some(other) => {
            let other = path.with_file_name(other);
            files::load(&other)?;
            other
        }
        None => {
            Config::parse(&scenarios.config).map_err(|error| error.in_file(path))?;
            let own = scratch.path().join("config.toml");
            std::fs::write(&own, scenarios.config)?;
            own
        }
    };
    for case in scenarios.cases {
        let (place, expected) = (format!("{}:{}: {}", path.display(), case.line, case.name), case.expected.clone());
        let output = replay(case, path, &config).context(place.clone())?;
        let printed = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        let is_same = printed.lines().count() == expected.len() && printed.lines().zip(&expected).all(is_as_expected);
        if is_same && output.status.success() {
            score.passed += 1;
        } else {
            score.failed += 1;
            show_failure(&place, &expected, &printed)?;
        }
    }
    Ok(())
}

fn replay(case: Case, scenario_file: &Path, config: &Path) -> anyhow::Result<Output> {
    let has = |name: &str| case.options.iter().any(|option| option.starts_with(name));
    if let Some(refused) = REFUSED_OPTIONS.into_iter().find(|option| has(option)) {
        anyhow::bail!("a case cannot have {refused}");
    }
    let mut command = Command::new(std::env::current_exe()?);
    command.arg("replay").arg("--config").arg(config).args(&case.options);
    command.args((!has("--show") && !has("--explain")).then_some("--show=actions")).arg("--");
    let (script, mut panel) = match case.touches {
        Touches::Recording(file) => return Ok(command.arg(scenario_file.with_file_name(file)).output()?),
        Touches::Script(script, panel) => (script, panel),
    };
    let mut child = command.arg("-").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
    let mut input = BufWriter::new(child.stdin.take().context("replay has no input")?);
    // If replay stops reading, it says why.
    std::thread::spawn(move || {
        input.write_all(panel.evemu_description().as_bytes())?;
        script.perform().try_for_each(|moment| input.write_all(panel.evemu_events(&[moment]).as_bytes()))
    });
    Ok(child.wait_with_output()?)
}

/// An expectation may leave out the line's time, and what follows a binding's name.
fn is_as_expected((line, wanted): (&str, &String)) -> bool {
    let line = line.trim();
    let (time, rest) = line.split_once("  ").filter(|(time, _)| time.parse::<f64>().is_ok()).unwrap_or(("", line));
    let name = rest.split(": ").next().unwrap_or_default();
    [rest, name].iter().any(|text| text == wanted || format!("{time} {text}") == *wanted)
}

fn show_failure(place: &str, expected: &[String], printed: &str) -> io::Result<()> {
    let mut out = io::stdout().lock();
    writeln!(out, "{}: failed", Plain(place))?;
    let expected: Vec<_> = expected.iter().map(String::as_str).collect();
    for (heading, lines) in [("expected", expected), ("got", printed.lines().map(str::trim).collect())] {
        writeln!(out, "  {heading}:{}", if lines.is_empty() { " nothing" } else { "" })?;
        lines.iter().take(MOST_SHOWN_LINES).try_for_each(|line| writeln!(out, "    {}", Plain(line)))?;
        if lines.len() > MOST_SHOWN_LINES {
            writeln!(out, "    and {} more", lines.len() - MOST_SHOWN_LINES)?;
        }
    }
    Ok(())
}
