//! Runs commands and makes D-Bus calls, and waits for neither.

use crate::event_loop;
use config::Plain;
use config::{Argument, Call, Job};
use ipc::{Incoming, Link};
use protocol::JobOrder;
use std::process::Command;
use std::rc::Rc;
use zbus::{Message, ObjectPath, Structure, Variant};

/// A repeating binding whose command hangs must not fill the machine.
const MOST_COMMANDS: usize = 128;

pub struct Jobs {
    session_bus: Link,
    system_bus: Link,
    /// Each running command's waiting task holds a reference.
    commands: Rc<()>,
}

impl Jobs {
    pub fn new(session_bus: Link, system_bus: Link) -> Self {
        Self { session_bus, system_bus, commands: Rc::default() }
    }

    pub fn run(&self, JobOrder { binding, job, values, .. }: JobOrder) {
        let words = match job {
            Job::Command(words) => words,
            // These go to the desktop's back end.
            Job::Desktop(_) => return,
            Job::Shell(line) => vec!["/bin/sh".into(), "-c".into(), line],
            Job::Call(call) => {
                if (if call.system_bus { &self.system_bus } else { &self.session_bus }).send(message(&call)).is_none() {
                    tracing::warn!("\"{}\": there is no bus to call {} on", Plain(&binding), Plain(&call.method));
                }
                return;
            }
        };
        let (Some((program, arguments)), running) = (words.split_first(), self.commands.clone()) else { return };
        if Rc::strong_count(&running) > MOST_COMMANDS {
            return tracing::warn!(
                "\"{}\": not run, because {MOST_COMMANDS} commands are running already",
                Plain(&binding)
            );
        }
        let mut command = Command::new(program);
        command.args(arguments).envs(values.into_iter().map(|(key, value)| (format!("GESTURED_{key}"), value)));
        let (program, started) = (program.clone(), event_loop::start(command));
        let wait = async move {
            match async { started?.await }.await {
                Ok(status) if status.success() => {}
                Ok(status) => tracing::warn!("\"{}\": {} ended with {status}", Plain(&binding), Plain(&program)),
                Err(error) => tracing::warn!("\"{}\": cannot run {}: {error}", Plain(&binding), Plain(&program)),
            }
            drop(running);
        };
        event_loop::spawn(wait).detach();
    }
}

pub fn report_failure(incoming: Incoming) {
    if let Incoming::Message(reply) = incoming
        && let Some(name) = reply.header().error_name()
    {
        tracing::warn!("a call failed with {name}: {}", Plain(reply.body().deserialize().unwrap_or_default()));
    }
}

fn message(call: &Call) -> zbus::Result<Message> {
    let variant = |argument| {
        Ok(match argument {
            Argument::Text(text) => Variant::from(text),
            Argument::Path(path) => ObjectPath::try_from(path)?.into(),
            Argument::Flag(flag) => flag.into(),
            Argument::U8(number) => number.into(),
            Argument::I16(number) => number.into(),
            Argument::U16(number) => number.into(),
            Argument::I32(number) => number.into(),
            Argument::U32(number) => number.into(),
            Argument::I64(number) => number.into(),
            Argument::U64(number) => number.into(),
            Argument::F64(number) => number.into(),
        })
    };
    let arguments = call.arguments().map_err(|_| zbus::Error::InvalidField)?;
    let builder =
        Message::method_call(&*call.path, &*call.method).destination(&*call.destination).interface(&*call.interface);
    if arguments.is_empty() {
        return builder.build(&());
    }
    let mut body = Structure::builder();
    for field in arguments.into_iter().map(variant).collect::<zbus::Result<Vec<_>>>()? {
        body.push_value(field);
    }
    builder.build(&body.build()?)
}
