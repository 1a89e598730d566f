//! What our programs say on standard error: their log, and why they failed.

use config::Plain;
use std::io::{self, Write};
use std::process::ExitCode;
use tracing::Level;

pub fn start_log(verbose: bool) {
    let log =
        tracing_subscriber::fmt().without_time().with_target(false).log_internal_errors(false).with_writer(io::stderr);
    log.with_max_level(if verbose { Level::DEBUG } else { Level::INFO }).init();
}

/// Reports a failure. A reader that has closed its pipe is none.
pub fn exit_code(outcome: anyhow::Result<()>) -> ExitCode {
    let is_closed_pipe = |error: &io::Error| error.kind() == io::ErrorKind::BrokenPipe;
    match outcome {
        Err(error) if !error.downcast_ref().is_some_and(is_closed_pipe) => {
            // With standard error gone too, the exit status is all that is left.
            let _ = writeln!(io::stderr(), "gestured: {}", Plain(&format!("{error:#}")));
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}
