//! Runs each case of `fixtures/scenarios/*.txt` as a test.
//!
//! A file is a config, or `# Tests PATH` for a shipped one, then cases.
//! A case is `== NAME | PANEL AND OPTIONS`, finger movements (see `test-kit`), and
//! the lines that `replay` must print, each behind `->`. A line may begin with its time in seconds.

use libtest_mimic::{Arguments, Failed, Trial};
use std::path::Path;
use std::process::Command;
use test_kit::{Panel, perform};

fn run(config: &str, setup: &str, body: &str) -> Result<(), Failed> {
    let (expected, script): (Vec<_>, Vec<_>) = body.lines().partition(|line| line.starts_with("->"));
    let expected: Vec<_> =
        expected.iter().map(|line| line["->".len()..].trim()).filter(|&line| line != "nothing").collect();
    let folder = tempfile::tempdir()?;
    std::fs::write(folder.path().join("config"), config)?;
    std::fs::write(folder.path().join("recording"), Panel::new(setup).evemu(&perform(&script.join("\n"))))?;
    let mut options: Vec<_> = setup.split_whitespace().filter(|word| word.starts_with("--")).collect();
    if !setup.contains("--show") && !setup.contains("--explain") {
        options.push("--show=actions");
    }
    let output = Command::new(env!("CARGO_BIN_EXE_gestured"))
        .current_dir(&folder)
        .args(["replay", "recording", "--config=config"])
        .args(options)
        .output()?;
    let printed = String::from_utf8(output.stdout)? + &String::from_utf8(output.stderr)?;
    let matches = |(line, wanted): (&str, &&str)| {
        let (time, rest) = line.trim().split_once("  ").unwrap_or(("", line));
        let name = rest.split(": ").next().unwrap_or_default();
        [rest, name].iter().any(|text| text == wanted || format!("{time} {text}") == *wanted)
    };
    let same = printed.lines().count() == expected.len() && printed.lines().zip(&expected).all(matches);
    if same && output.status.success() {
        Ok(())
    } else {
        Err(format!("expected {expected:?}, but got:\n{printed}").into())
    }
}

fn main() -> std::io::Result<std::process::ExitCode> {
    let mut trials = Vec::new();
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    for entry in root.join("fixtures/scenarios").read_dir()? {
        let path = entry?.path();
        let text = std::fs::read_to_string(&path)?;
        let mut parts = text.split("\n== ");
        let config = parts.next().unwrap_or_default();
        let shipped =
            config.strip_prefix("# Tests ").map(|file| std::fs::read_to_string(root.join(file.trim()))).transpose()?;
        let config = shipped.as_deref().unwrap_or(config);
        for (title, body) in parts.filter_map(|case| case.split_once('\n')) {
            let (name, setup) = title.split_once(" | ").unwrap_or((title, "screen"));
            assert!(body.contains("\n->"), "\"{name}\" expects nothing; say so with \"-> nothing\"");
            let [config, setup, body] = [config, setup, body].map(str::to_owned);
            trials
                .push(Trial::test(format!("{}: {name}", path.file_stem().unwrap_or_default().display()), move || {
                    run(&config, &setup, &body)
                }));
        }
    }
    Ok(libtest_mimic::run(&Arguments::from_args(), trials).exit_code())
}
