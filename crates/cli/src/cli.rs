//! The command line.

use crate::commands::{self, agent, doctor, import, replay, run};
use clap::{CommandFactory, Parser, Subcommand};
use daemon::program;
use std::process::ExitCode;

/// Multitouch gestures for Linux touchscreens and touchpads
#[derive(Parser)]
#[command(name = "gestured", version)]
struct Cli {
    /// Say more about what is going on
    #[arg(short, long, global = true)]
    verbose: bool,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Open the settings application
    Settings(commands::settings::Options),
    /// Choose your first gestures: a ready set for your desktop, or those of another gesture program
    Setup(commands::setup::Options),
    /// Run the daemon: read touch devices and act on gestures
    Run(run::Options),
    /// Run the user's agent: personal bindings, commands, focus, rotation and keyboard layout
    Agent(agent::Options),
    /// Play a recording through the recogniser, with no side effects
    Replay(replay::Options),
    /// Perform finger movements or a recording on a virtual touchscreen or touchpad
    Play(commands::play::Options),
    /// Run scenario files, which say what finger movements must do
    Test(commands::test::Options),
    /// Correct a touchscreen whose touches land beside the finger
    Calibrate(commands::calibrate::Options),
    /// Print the gestures that the running daemon sees
    Monitor(commands::monitor::Options),
    /// Learn a shape, for stroke bindings
    Learn(commands::learn::Options),
    /// Check a config for mistakes and for bindings that can never fire
    Check(commands::check::Options),
    /// List the touch devices
    Devices(commands::devices::Options),
    /// Find out why gestures do not work
    Doctor(doctor::Options),
    /// Write what a touch device sends, for replay
    Record(commands::record::Options),
    /// Print other gesture programs' configs as ours
    Import(import::Options),
    /// Play a built-in recording and show its gestures and keys
    Demo,
    /// Write the manual pages and shell completions
    #[command(hide = true)]
    Generate(commands::generate::Options),
}

pub fn main() -> ExitCode {
    let cli = Cli::parse();
    program::start_log(cli.verbose);
    let outcome = match cli.command {
        Command::Settings(options) => commands::settings::main(options),
        Command::Setup(options) => commands::setup::main(options),
        Command::Run(options) => run::main(options),
        Command::Agent(options) => agent::main(options),
        Command::Generate(options) => commands::generate::main(options, Cli::command()),
        Command::Replay(options) => replay::main(options),
        Command::Play(options) => commands::play::main(options),
        Command::Test(options) => commands::test::main(options),
        Command::Calibrate(options) => commands::calibrate::main(options),
        Command::Monitor(options) => commands::monitor::main(options),
        Command::Learn(options) => commands::learn::main(options),
        Command::Check(options) => commands::check::main(options),
        Command::Devices(options) => commands::devices::main(options, cli.verbose),
        Command::Doctor(options) => doctor::main(options),
        Command::Record(options) => commands::record::main(options),
        Command::Import(options) => import::main(options),
        Command::Demo => commands::demo::main(),
    };
    program::exit_code(outcome)
}
