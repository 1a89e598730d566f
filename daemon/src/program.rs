//! What our programs say on standard error: their log, and why they failed.
//!
//! tracing-subscriber's spans and formats are of no use here, and would stay in the daemon's memory.

use std::io::{self, Write};
use std::process::ExitCode;
use tracing::field::Field;
use tracing::span::{Attributes, Id, Record};
use tracing::{Event, Level, Metadata};
use user_text::Plain;

struct Log {
    most_detail: Level,
}

impl tracing::Subscriber for Log {
    fn enabled(&self, metadata: &Metadata) -> bool {
        metadata.is_event() && *metadata.level() <= self.most_detail
    }

    fn event(&self, event: &Event) {
        let mut line = format!("{:>5}", event.metadata().level().as_str());
        event.record(&mut |_: &Field, value: &dyn std::fmt::Debug| line += &format!(" {value:?}"));
        let _ = io::stderr().write_all((line + "\n").as_bytes());
    }

    fn new_span(&self, _: &Attributes) -> Id {
        Id::from_u64(1)
    }

    fn record(&self, _: &Id, _: &Record) {}

    fn record_follows_from(&self, _: &Id, _: &Id) {}

    fn enter(&self, _: &Id) {}

    fn exit(&self, _: &Id) {}
}

pub fn start_log(verbose: bool) {
    let _ =
        tracing::subscriber::set_global_default(Log { most_detail: if verbose { Level::DEBUG } else { Level::INFO } });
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
