//! The user's half of gestured. It tells the daemon about the desktop, and does what bindings ask of the session.
#![warn(clippy::unwrap_used, clippy::expect_used)]

mod daemon_link;
mod desktops;
mod jobs;
mod reports;
mod session_bus;

pub use desktops::{layout_named, offered_actions};

use calloop::timer::{TimeoutAction, Timer};
use calloop::{EventLoop, LoopHandle};
use config::{Job, files};
use daemon_link::{DaemonLink, FromDaemon};
use desktops::{Desktops, News};
use ipc::{Bus, Incoming, JobOrder, Link, Request};
use jobs::Jobs;
use std::path::PathBuf;
use std::time::Duration;
use user_text::Plain;

/// The daemon turns us away while another user is active, or ours has too many clients.
const RETRY: Duration = Duration::from_secs(2);

/// A back end that has told nothing by then is reported.
const JOINING_TIME: Duration = Duration::from_secs(30);

struct Agent {
    events: LoopHandle<'static, Self>,
    config_path: PathBuf,
    daemon: DaemonLink,
    desktops: Desktops<Self>,
    jobs: Jobs,
}

pub fn run(config_path: PathBuf, daemon_bus: Bus) -> anyhow::Result<()> {
    let mut event_loop = EventLoop::<Agent>::try_new()?;
    let events = event_loop.handle();
    let mut desktops = Desktops::new(&events, Agent::hear_desktop)?;
    let Some(session_bus) = reports::serve(desktops.reporter()) else {
        // A desktop may start both the user unit and the autostart entry.
        tracing::info!("another agent is already running for this user");
        return Ok(());
    };
    let session_link = Link::on_loop(Bus::Session.if_present(), None, &events, Agent::hear_session_bus)?;
    let system_link = Link::on_loop(Bus::System.if_present(), None, &events, |_, reply| jobs::report_failure(reply))?;
    desktops.listen(&events, &session_link);
    let jobs = Jobs::new(session_link, system_link);
    let daemon = DaemonLink::new(Link::on_loop(daemon_bus, None, &events, Agent::hear_daemon)?);
    let folder = config_path.parent().map_or(Ok(()), std::fs::create_dir_all);
    if let Err(error) = folder.map_err(Into::into).and_then(|()| files::watch(&config_path, &events, Agent::reload)) {
        tracing::warn!("cannot watch {}: {error}", config_path.display());
    }
    desktops.join(&session_bus);
    let give_up = |_, (): &mut _, agent: &mut Agent| {
        agent.desktops.stop_waiting();
        TimeoutAction::Drop
    };
    events.insert_source(Timer::from_duration(JOINING_TIME), give_up).map_err(|error| error.error)?;
    let mut agent = Agent { events, config_path, daemon, desktops, jobs };
    agent.reload();
    while !agent.desktops.has_session_ended() {
        // Our first word brings the user's bindings into force, and ends a lock that an earlier agent told of.
        if agent.desktops.knows_lock() {
            agent.daemon.tell(&agent.desktops.state());
        }
        event_loop.dispatch(None, &mut agent)?;
    }
    Ok(())
}

impl Agent {
    fn reload(&mut self) {
        match files::load_if_present(&self.config_path).map_err(anyhow::Error::from) {
            Ok((config, text)) => {
                tracing::info!("{}: {} bindings", self.config_path.display(), config.bindings.len());
                for warning in config.warnings_as_users() {
                    tracing::warn!("{}", Plain(&warning.in_file(&self.config_path).to_string()));
                }
                self.daemon.set_config(text);
            }
            Err(error) => tracing::error!("{}; the previous config stays in force", Plain(&format!("{error:#}"))),
        }
    }

    fn hear_desktop(&mut self, (back_end, news): (usize, News)) {
        match news {
            News::TouchesCancelled => self.daemon.confirm_cancel(),
            news => self.desktops.take(back_end, news),
        }
    }

    fn hear_session_bus(&mut self, incoming: Incoming) {
        if !self.desktops.hear(&incoming) {
            jobs::report_failure(incoming);
        }
    }

    fn hear_daemon(&mut self, incoming: Incoming) {
        match self.daemon.hear(incoming) {
            Some(FromDaemon::Order(JobOrder { job: Job::Desktop(action), .. })) => {
                self.desktops.pass_on(Request::Perform(action))
            }
            Some(FromDaemon::Request(request)) => self.desktops.pass_on(request),
            Some(FromDaemon::Order(order)) => self.jobs.run(order),
            Some(FromDaemon::Refusal) => {
                let retry = |_, (): &mut _, agent: &mut Self| {
                    agent.daemon.start_afresh();
                    TimeoutAction::Drop
                };
                let _ = self.events.insert_source(Timer::from_duration(RETRY), retry);
            }
            None => {}
        }
    }
}
