//! Runs the commands of the system's bindings on a machine where nobody is logged in. It knows no desktop.

use crate::daemon_link::{DaemonLink, FromDaemon};
use crate::decisions::{Admission, Decisions};
use crate::jobs::{self, Jobs};
use crate::{Event, become_installed_version, event_loop, lateness, link};
use ipc::Bus;
use protocol::Request;

pub fn run_commands(daemon_bus: Bus) -> anyhow::Result<()> {
    event_loop::run(async {
        let (events, queue) = async_channel::unbounded();
        let session_link = link(Bus::Session.if_present(), &events, Event::SessionBus);
        let jobs = Jobs::new(session_link, link(Bus::System.if_present(), &events, Event::SystemBus));
        let mut daemon = DaemonLink::new(link(daemon_bus, &events, Event::Daemon));
        loop {
            daemon.offer_to_run_commands();
            match queue.recv().await? {
                Event::Daemon(incoming) => obey(daemon.hear(incoming), &jobs)?,
                Event::SessionBus(incoming) | Event::SystemBus(incoming) => jobs::report_failure(incoming),
                _ => {}
            }
        }
    })
}

fn obey(word: Option<FromDaemon>, jobs: &Jobs) -> anyhow::Result<()> {
    match word {
        Some(FromDaemon::Request(request)) => match Decisions::default().admit(request, false, lateness::now()) {
            Admission::Admitted(Request::Run(order)) => jobs.run(order),
            Admission::LateJob(binding) => lateness::report_dropped(&binding),
            _ => {}
        },
        Some(FromDaemon::Refusal) => {
            anyhow::bail!("the daemon gives commands only to root and the group gestured-commands");
        }
        Some(FromDaemon::OtherVersion) => become_installed_version(),
        Some(FromDaemon::Gone) | None => {}
    }
    Ok(())
}
