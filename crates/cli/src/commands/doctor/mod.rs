//! `gestured doctor`: follows a touch from the device to the desktop, and gives the fix for whatever is in its way.

mod hardware;
mod keyd;
mod software;

use config::Plain;
use ipc::{Bus, Finding, Level, Trouble};
use std::io::{self, Write};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Options {
    /// The config file [default: the system's and yours]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// The daemon's bus: system, session or an address
    #[arg(long, default_value = "system")]
    bus: Bus,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
}

#[derive(Default)]
struct Findings {
    all: Vec<Finding>,
    /// The device that is being looked at.
    device: Option<String>,
}

fn subject(trouble: Trouble) -> &'static str {
    use Trouble::*;
    match trouble {
        NoBus => "bus",
        NoDaemon | Refused | Suspended | Paused | NoBindings | Touchegg => "service",
        Config => "config",
        NoAgent => "agent",
        NoDesktop | Desktop | NoFocus | StuckTouches | TwoNames => "desktop",
        NoUinput => "uinput",
        Keyd => "keys",
        NoDevice | NoUdev | NoAccess | Busy | GuessedSize => "device",
    }
}

impl Findings {
    fn add(&mut self, level: Level, trouble: Trouble, finding: &str, fix: &str, line: Option<usize>) {
        let (subject, finding, fix) = (subject(trouble).to_owned(), finding.to_owned(), Some(fix.to_owned()));
        self.all.push(Finding {
            level,
            subject,
            trouble: Some(trouble),
            finding,
            fix,
            device: self.device.clone(),
            line,
        });
    }

    fn fine(&mut self, subject: &str, finding: &str) {
        let (subject, finding, device) = (subject.to_owned(), finding.to_owned(), self.device.clone());
        self.all.push(Finding { level: Level::Ok, subject, trouble: None, finding, fix: None, device, line: None });
    }

    fn note(&mut self, trouble: Trouble, finding: &str, fix: &str) {
        self.add(Level::Note, trouble, finding, fix, None);
    }

    fn note_on_line(&mut self, line: usize, trouble: Trouble, finding: &str, fix: &str) {
        self.add(Level::Note, trouble, finding, fix, Some(line));
    }

    fn fail(&mut self, trouble: Trouble, finding: &str, fix: &str) {
        self.add(Level::Fail, trouble, finding, fix, None);
    }
}

fn in_words(Finding { level, subject, finding, fix, .. }: &Finding) -> String {
    let mark = match level {
        Level::Ok => "ok",
        Level::Note => "note",
        Level::Fail => "FAIL",
    };
    let fix = fix.as_ref().map(|fix| format!("\n{:14} fix: {}", "", Plain(fix))).unwrap_or_default();
    format!("{mark:<5} {subject:<8} {}{fix}", Plain(finding))
}

pub fn main(options: Options) -> anyhow::Result<()> {
    let mut findings = Findings::default();
    let config = findings.configs(options.config);
    if let Ok(status) = findings.service(&options.bus) {
        findings.uinput(status.is_some());
        findings.keyd();
        findings.devices(&config, status.as_ref());
        status.iter().for_each(|status| findings.agent(status, &config));
    }
    for finding in &findings.all {
        writeln!(io::stdout(), "{}", if options.json { serde_json::to_string(finding)? } else { in_words(finding) })?;
    }
    let failures = findings.all.iter().filter(|finding| finding.level == Level::Fail).count();
    anyhow::ensure!(failures == 0, "{failures} of the checks failed");
    Ok(())
}
