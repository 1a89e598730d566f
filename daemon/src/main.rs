//! `gestured-daemon`: the part of `gestured` that systemd and udev run, without the code of the other commands.

use anyhow::bail;
use gestured_daemon::{program, run, udev_rules};
use lexopt::prelude::*;

const USAGE: &str = "usage: gestured-daemon run [--config FILE] [--bus BUS] [--verbose]; see `gestured run --help`";

fn main() -> std::process::ExitCode {
    program::exit_code(obey(lexopt::Parser::from_env()))
}

fn obey(mut arguments: lexopt::Parser) -> anyhow::Result<()> {
    let (mut words, mut config, mut bus, mut verbose) = (Vec::new(), None, ipc::Bus::System, false);
    while let Some(argument) = arguments.next()? {
        match argument {
            Long("config") => config = Some(arguments.value()?.into()),
            Long("bus") => bus = arguments.value()?.parse()?,
            Long("verbose") | Short('v') => verbose = true,
            Value(word) => words.push(word.string()?),
            _ => bail!(USAGE),
        }
    }
    program::start_log(verbose);
    match words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["run"] => run::run(config, bus),
        ["stopped"] if std::env::var_os("SERVICE_RESULT").is_some_and(|result| result == "success") => Ok(()),
        ["stopped"] => run::restate_devices(),
        ["udev", "hidraw", folder] => udev_rules::describe_hidraw(folder.as_ref()),
        ["udev", "switch", folder] => udev_rules::describe_switch(folder.as_ref()),
        ["udev", "twin", phys] => udev_rules::describe_twin(phys),
        _ => bail!(USAGE),
    }
}
