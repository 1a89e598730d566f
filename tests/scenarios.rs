//! Runs each file of `fixtures/scenarios` through `gestured test`.

use libtest_mimic::{Arguments, Failed, Trial};
use std::path::Path;
use std::process::Command;

fn run(path: &Path) -> Result<(), Failed> {
    let output = Command::new(env!("CARGO_BIN_EXE_gestured")).arg("test").arg(path).output()?;
    let printed = String::from_utf8(output.stdout)? + &String::from_utf8(output.stderr)?;
    if output.status.success() { Ok(()) } else { Err(printed.into()) }
}

fn main() -> std::io::Result<std::process::ExitCode> {
    let mut trials = Vec::new();
    for entry in Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures/scenarios").read_dir()? {
        let path = entry?.path();
        trials
            .push(Trial::test(path.file_stem().unwrap_or_default().to_string_lossy().into_owned(), move || run(&path)));
    }
    Ok(libtest_mimic::run(&Arguments::from_args(), trials).exit_code())
}
