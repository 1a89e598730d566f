//! `gestured doctor`: follows a touch from the device to the desktop, and gives the fix for whatever is in its way.

mod hardware;
mod software;

use ipc::Bus;
use std::io::{self, Write};
use std::path::PathBuf;
use text::Plain;

#[derive(clap::Args)]
pub struct Options {
    /// The config file [default: the system's and yours]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// The daemon's bus: system, session or an address
    #[arg(long, default_value = "system")]
    bus: Bus,
}

#[derive(Default)]
struct Findings {
    text: String,
    failures: usize,
}

impl Findings {
    fn line(&mut self, mark: &str, subject: &str, finding: &str) {
        self.text += &format!("{mark:<5} {subject:<8} {}\n", Plain(finding));
    }

    fn fine(&mut self, subject: &str, finding: &str) {
        self.line("ok", subject, finding);
    }

    /// Gestures work, but not as well as they could.
    fn note(&mut self, subject: &str, finding: &str, fix: &str) {
        self.line("note", subject, finding);
        self.line("", "", &format!("fix: {fix}"));
    }

    fn fail(&mut self, subject: &str, finding: &str, fix: &str) {
        self.failures += 1;
        self.line("FAIL", subject, finding);
        self.line("", "", &format!("fix: {fix}"));
    }
}

pub fn main(options: Options) -> anyhow::Result<()> {
    let mut findings = Findings::default();
    let config = findings.configs(options.config);
    if let Ok(status) = findings.service(&options.bus) {
        findings.uinput(status.is_some());
        findings.devices(&config, status.as_ref());
        status.iter().for_each(|status| findings.agent(status, &config));
    }
    io::stdout().write_all(findings.text.as_bytes())?;
    anyhow::ensure!(findings.failures == 0, "{} of the checks failed", findings.failures);
    Ok(())
}
