//! The user's half of gestured. It tells the daemon about the desktop, and does what bindings ask of the session.
//!
//! It has one thread, and no timer runs while nobody touches anything.
#![warn(clippy::unwrap_used, clippy::expect_used)]

mod commands_only;
mod daemon_link;
pub mod decisions;
mod desktops;
mod event_loop;
mod following;
mod jobs;
mod lateness;
mod reports;
mod session_bus;
mod surveys;
mod suspension_notice;

pub use commands_only::run_commands;
pub use desktops::{Offer, layout_named, offer};

use async_channel::Sender;
use config::Job;
use config::Plain;
use config::files::{self, FileWatch, Loaded};
use daemon_link::{DaemonLink, FromDaemon};
use decisions::{Admission, Decisions, Due};
use desktops::{Desktops, News, Order};
use event_loop::{Readable, sleep, spawn};
use following::Following;
use ipc::{Bus, Incoming, Link};
use jobs::Jobs;
use lateness::FiredAt;
use protocol::following::Preview;
use protocol::survey::Survey;
use protocol::{Dated, JobOrder, Reply, Request};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::time::Duration;
use suspension_notice::SuspensionNotice;

/// The daemon turns us away while another user is active, or ours has too many clients.
const RETRY: Duration = Duration::from_secs(2);

/// A back end that has told nothing by then is reported.
const JOINING_TIME: Duration = Duration::from_secs(30);

/// All that can happen to the agent.
enum Event {
    Daemon(Incoming),
    SessionBus(Incoming),
    SystemBus(Incoming),
    /// From the back end of this rank. What comes together holds together.
    News(usize, Vec<News>),
    /// From a script inside the desktop, with its back end's name.
    Report(String, String),
    Surveyed(Survey),
    /// Something to show in a preview's place, or its end.
    Notice(Option<Preview>),
    ConfigSaved,
    /// That of the decisions.
    Deadline,
    RetryIsDue,
    JoiningIsOver,
}

struct Agent {
    events: Sender<Event>,
    config_path: PathBuf,
    daemon: DaemonLink,
    desktops: Desktops,
    following: Following,
    jobs: Jobs,
    suspension_notice: SuspensionNotice,
    decisions: Decisions,
    end_of_joining: Option<async_executor::Task<()>>,
}

pub fn run(config_path: PathBuf, daemon_bus: Bus) -> anyhow::Result<()> {
    event_loop::run(async {
        let (events, queue) = async_channel::unbounded();
        let Some(session_bus) = reports::serve(events.clone()).await else {
            // A desktop may start both the user unit and the autostart entry.
            tracing::info!("another agent is already running for this user");
            return Ok(());
        };
        let session_link = link(Bus::Session.if_present(), &events, Event::SessionBus);
        let system_link = link(Bus::System.if_present(), &events, Event::SystemBus);
        if let Err(error) = watch(&config_path, events.clone()) {
            tracing::warn!("cannot watch {}: {error}", config_path.display());
        }
        let mut agent = Agent {
            daemon: DaemonLink::new(link(daemon_bus, &events, Event::Daemon)),
            desktops: Desktops::join(&session_bus, &session_link, &events),
            following: Following::default(),
            jobs: Jobs::new(session_link, system_link),
            suspension_notice: SuspensionNotice::new(session_bus.clone(), events.clone()),
            decisions: Decisions::default(),
            end_of_joining: Some(later(JOINING_TIME, &events, Event::JoiningIsOver)),
            events,
            config_path,
        };
        agent.reload();
        while !agent.desktops.has_session_ended() {
            // Our first word brings the user's bindings into force, and ends a lock that an earlier agent told of.
            if agent.desktops.knows_lock() {
                agent.daemon.tell(agent.desktops.state());
            }
            let _timer = agent
                .decisions
                .deadline()
                .map(|due| later(due.saturating_sub(lateness::now()), &agent.events, Event::Deadline));
            agent.take(queue.recv().await?);
        }
        Ok(())
    })
}

fn link(bus: Bus, events: &Sender<Event>, event: fn(Incoming) -> Event) -> Link {
    let events = events.clone();
    let (link, work) = Link::new(bus, None, move |incoming| events.try_send(event(incoming)).is_ok());
    spawn(work).detach();
    link
}

fn later(pause: Duration, events: &Sender<Event>, event: Event) -> async_executor::Task<()> {
    let events = events.clone();
    spawn(async move {
        sleep(pause).await;
        _ = events.try_send(event);
    })
}

fn watch(config_path: &Path, events: Sender<Event>) -> std::io::Result<()> {
    // Without its own folder, all the others in the user's would wake us.
    let _ = config_path.parent().map(std::fs::create_dir_all);
    let (watch, path) = (FileWatch::of_config(config_path)?, config_path.to_owned());
    let changes = Readable::new(&watch)?;
    let work = async move {
        while changes.wait().await.is_ok() {
            if watch.has_changed() {
                if !path.exists() {
                    sleep(files::REPLACING_TIME).await;
                }
                _ = events.try_send(Event::ConfigSaved);
            }
        }
    };
    spawn(work).detach();
    Ok(())
}

/// After an upgrade, the program that we were started as is a new file.
fn become_installed_version() {
    let own = std::env::current_exe().unwrap_or_default();
    if let Some(program) = own.to_string_lossy().strip_suffix(" (deleted)") {
        _ = std::process::Command::new(program).args(std::env::args_os().skip(1)).exec();
    }
    tracing::error!("the daemon is not of version {}; restart it, or this agent", protocol::VERSION);
}

impl Agent {
    fn take(&mut self, event: Event) {
        match event {
            Event::Daemon(incoming) => self.daemon.hear(incoming).into_iter().for_each(|word| self.obey(word)),
            Event::SessionBus(incoming) if self.desktops.hear(&incoming) => {}
            Event::SessionBus(incoming) | Event::SystemBus(incoming) => jobs::report_failure(incoming),
            Event::News(back_end, all_news) => {
                for news in all_news {
                    match news {
                        News::Reply(reply) => self.reply(reply),
                        news => self.desktops.take(back_end, news),
                    }
                }
            }
            Event::Report(back_end, json) => self.desktops.take_report(&back_end, &json),
            Event::Surveyed(survey) => self.reply(Reply::Surveyed(survey)),
            Event::Notice(notice) => self.following.show(notice, &self.desktops),
            Event::Deadline => match self.decisions.advance(lateness::now()) {
                Some(Due::ToDaemon(reply)) => self.reply(reply),
                Some(Due::ToDesktop(request)) => self.carry_out(request, FiredAt::default()),
                None => {}
            },
            Event::ConfigSaved => self.reload(),
            Event::RetryIsDue => self.daemon.start_afresh(),
            Event::JoiningIsOver => self.desktops.stop_waiting(),
        }
        if self.desktops.have_all_joined() {
            self.end_of_joining = None;
        }
    }

    fn reply(&mut self, reply: Reply) {
        if let Some(reply) = self.decisions.admit_reply(reply, lateness::now()) {
            self.daemon.reply(&reply);
        }
    }

    fn reload(&mut self) {
        match files::load_if_present(&self.config_path).map_err(anyhow::Error::from) {
            Ok(Loaded { config, parts }) => {
                tracing::info!("{}: {} bindings", self.config_path.display(), config.bindings.len());
                for part in &parts {
                    for warning in part.config.warnings_as_users() {
                        tracing::warn!("{}", Plain(&warning.in_file(&part.path).to_string()));
                    }
                }
                self.daemon.set_config(parts.into_iter().map(|part| part.text).collect());
            }
            Err(error) => tracing::error!("{}; the previous config stays in force", Plain(&format!("{error:#}"))),
        }
    }

    fn obey(&mut self, word: FromDaemon) {
        match word {
            FromDaemon::Request(request) => self.serve(request),
            FromDaemon::Refusal => later(RETRY, &self.events, Event::RetryIsDue).detach(),
            FromDaemon::OtherVersion => become_installed_version(),
            FromDaemon::Gone => {
                self.following.abandon(&self.desktops);
                self.desktops.pass_on(Order::WatchWindow(false));
            }
        }
    }

    fn serve(&mut self, request: Dated<Request>) {
        let (fired_at, is_locked) = (FiredAt(request.fired_at), self.desktops.state().locked == Some(true));
        match self.decisions.admit(request, is_locked, lateness::now()) {
            Admission::Admitted(request) => self.carry_out(request, fired_at),
            Admission::Locked => {}
            Admission::LateJob(binding) => lateness::report_dropped(&binding),
            Admission::LateFollowing => {
                lateness::report_dropped("following the fingers");
                self.following.abandon(&self.desktops);
            }
        }
    }

    fn carry_out(&mut self, request: Request, fired_at: FiredAt) {
        match request {
            Request::Run(JobOrder { job: Job::Desktop(action), window, .. }) => {
                self.desktops.perform(action, window, fired_at)
            }
            Request::Run(order) => self.jobs.run(order),
            Request::CancelTouches => self.desktops.pass_on(Order::CancelTouches),
            Request::SteadyTouchMode => self.desktops.pass_on(Order::SteadyTouchMode),
            Request::WatchWindow(watch) => self.desktops.pass_on(Order::WatchWindow(watch)),
            Request::FingerLanded { on_screen } => self.desktops.look(on_screen),
            Request::Survey(question) => {
                let (survey, events) = (surveys::make(question, &self.desktops), self.events.clone());
                spawn(async move { _ = events.try_send(Event::Surveyed(survey.await)) }).detach();
            }
            Request::Follow(step) => self.following.take(step, &self.desktops),
            Request::Preview(preview) => self.following.show(preview, &self.desktops),
            Request::TellSuspended(is_suspended) => self.suspension_notice.tell(is_suspended),
        }
    }
}
