//! A tablet on a fake clock. Queues stand for the bus, and a [`Desktop`] for the compositor and uinput.

use agent::decisions::{Admission, Decisions, Due};
use config::keys::KeyCode;
use config::{Ability, Config, Effect, Followed};
use daemon::decisions::injection_queue::{InjectionQueue, Turn};
use daemon::decisions::pad_swipes::{PadSwipes, SIDE_MM, UNITS_PER_MM};
use daemon::decisions::seats::{SeatEvent, Seats, SessionInFront};
use engine::{Auditor, Engine, FIRST_SEAT, Fired, Injection, Input, Place, Session, Sink, VirtualInput};
use libgesture::SurfaceId;
use mtdev_compat::{Event, code};
use protocol::desktop::{Cancelling, DesktopState};
use protocol::device::Description;
use protocol::following::{FollowStep, PadSwipe};
use protocol::survey::{Survey, SurveyRequest};
use protocol::{Dated, JobOrder, Reply, Request};
use std::collections::VecDeque;
use std::rc::Rc;
use std::time::Duration;
use test_kit::{Panel, perform};

pub const SESSION: &str = "/session/1";
const TICK: Duration = Duration::from_millis(1);

#[derive(Clone, Copy, Debug)]
pub enum Process {
    Daemon,
    Agent,
    Desktop,
}

/// All that the user would notice.
#[derive(Default)]
pub struct Desktop {
    pub touches: Auditor,
    pub landings: usize,
    pub cancels: usize,
    pub keys: Vec<(KeyCode, bool)>,
    /// Each binding whose job has run, and how long after its gesture.
    pub jobs: Vec<(String, Duration)>,
    /// How far the swipe pad's last finger is from the pad's middle, in millimetres.
    pub swipe_pad_x: Option<f32>,
    orders: VecDeque<Request>,
}

#[derive(Default)]
struct Daemon {
    injections: InjectionQueue,
    swipes: PadSwipes,
    to_agent: VecDeque<String>,
    desktop: Desktop,
    now: Duration,
}

impl Daemon {
    fn request(&mut self, content: Request, fired_at: Option<Duration>) {
        self.to_agent.push_back(serde_json::to_string(&Dated { content, fired_at }).unwrap());
    }

    fn write_what_is_due(&mut self) {
        while let Some(turn) = self.injections.next(self.now) {
            if let Turn::Send(_, Injection::Key(key, down)) = turn {
                self.desktop.keys.push((key, down));
            }
        }
        let frame = self.swipes.next_frame(self.now).unwrap_or_default();
        if let Some(x) = frame.iter().find(|event| (event.kind, event.code) == (code::EV_ABS, code::ABS_MT_POSITION_X))
        {
            self.desktop.swipe_pad_x = Some(x.value as f32 / UNITS_PER_MM as f32 - SIDE_MM as f32 / 2.0);
        }
    }
}

impl Sink for Daemon {
    fn twin(&mut self, time: Duration, device: SurfaceId, frame: &[Event]) {
        self.desktop.touches.twin(time, device, frame);
        let is_landing = |event: &&Event| event.code == code::ABS_MT_TRACKING_ID && event.value >= 0;
        self.desktop.landings += frame.iter().filter(is_landing).count();
    }

    fn inject(&mut self, now: Duration, input: VirtualInput, injection: Injection) {
        self.injections.push(now, input, injection);
        self.write_what_is_due();
    }

    fn cancelling(&mut self, now: Duration, under_way: bool) {
        self.injections.hold_for_cancel(now, under_way);
        if under_way {
            self.request(Request::CancelTouches, None);
        }
    }

    fn ask(&mut self, _: Duration, question: SurveyRequest) {
        self.request(Request::Survey(question), None);
    }

    fn follow(&mut self, now: Duration, step: FollowStep) {
        let step = step.unless_late(protocol::is_late(now, self.now));
        if !self.swipes.take(&step) {
            self.request(Request::Follow(step), Some(now));
        }
    }

    fn fired(&mut self, now: Duration, Fired { binding, effect, .. }: Fired<'_>) {
        if let Some(Effect::Job(job)) = effect {
            let (job, on_lock_screen) = (job.clone(), binding.on_lock_screen);
            let order =
                JobOrder { binding: binding.name.clone(), job, values: Vec::new(), window: None, on_lock_screen };
            self.request(Request::Run(order), Some(now));
        }
    }
}

pub struct Machine {
    engine: Engine,
    daemon: Daemon,
    seats: Seats,
    agent: Decisions,
    /// What the agent knows, and the daemon does not yet.
    pub agent_sees_lock: bool,
    facts: Rc<DesktopState>,
    to_daemon: VecDeque<String>,
    screen: SurfaceId,
    panel: Panel,
    /// The kernel keeps them while the daemon stalls.
    unread: VecDeque<(Duration, Event)>,
    stalled_until: [Duration; 3],
    now: Duration,
}

impl Machine {
    /// Its desktop cancels touches when it is asked to, and slides its workspaces for a touchpad.
    pub fn with(bindings: &[&str]) -> Self {
        let config = Config::parse(&format!("bind = [{{ {} }}]", bindings.join(" }, { "))).unwrap();
        let (mut engine, panel) = (Engine::new(config), Panel::new("screen"));
        let description = Description { ids: panel.ids, capabilities: panel.capabilities(), ..Description::default() };
        let screen = engine.add_device(description, Place::default(), &mut ()).unwrap();
        let facts = DesktopState {
            cancelling: Cancelling::OnRequest,
            abilities: Ability::ALL.into(),
            pad_swipes: vec![(Followed::Workspaces, PadSwipe { fingers: 3, whole_mm: [-40.0, 0.0] })],
            ..DesktopState::default()
        };
        let mut machine = Self {
            engine,
            daemon: Daemon::default(),
            seats: Seats::default(),
            agent: Decisions::default(),
            agent_sees_lock: false,
            facts: facts.into(),
            to_daemon: VecDeque::new(),
            screen,
            panel,
            unread: VecDeque::new(),
            stalled_until: Default::default(),
            now: Duration::ZERO,
        };
        let session = SessionInFront { uid: 1000, path: SESSION.into(), is_greeter: false, is_locked: false };
        machine.hear_from_logind(SeatEvent::InFront(FIRST_SEAT.into(), Some(session)));
        let twin = machine.engine.wanted_twin(screen, true);
        machine.engine.handle(Input::Twin(screen, twin.as_ref()), &mut machine.daemon);
        machine
    }

    pub fn desktop(&mut self) -> &mut Desktop {
        &mut self.daemon.desktop
    }

    pub fn hear_from_logind(&mut self, event: SeatEvent) {
        self.seats.take(event, self.now);
        let locked = self.seats.is_locked(FIRST_SEAT);
        let session = Session { agent: Some(1), rules: None, desktop: self.facts.clone(), locked };
        self.engine.change(&mut self.daemon, |changes, _| changes.set_session(session));
        self.daemon.injections.set_session(self.engine.setup().session());
        self.daemon.swipes.suit(&self.engine);
    }

    pub fn stall(&mut self, process: Process, ms: u64) {
        self.stalled_until[process as usize] = self.now + Duration::from_millis(ms);
    }

    pub fn play(&mut self, script: &str) {
        let began = self.now;
        for moment in perform(script) {
            self.run_until(began + Duration::from_millis(moment.ms));
            self.unread.extend(self.panel.frame(&moment.fingers).into_iter().map(|event| (self.now, event)));
        }
        self.wait(1);
    }

    pub fn wait(&mut self, ms: u64) {
        self.run_until(self.now + Duration::from_millis(ms));
    }

    fn run_until(&mut self, time: Duration) {
        while self.now < time {
            self.now += TICK;
            let [daemon, agent, desktop] = self.stalled_until.map(|until| until <= self.now);
            if daemon {
                self.run_daemon();
            }
            if agent {
                self.run_agent();
            }
            // The desktop's answers pass through the agent.
            if agent && desktop {
                self.run_desktop();
            }
        }
    }

    fn run_daemon(&mut self) {
        self.daemon.now = self.now;
        while let Some((time, event)) = self.unread.pop_front() {
            self.engine.handle(Input::Event(self.screen, time, event), &mut self.daemon);
        }
        if !self.to_daemon.is_empty() || self.engine.deadline().is_some_and(|due| due <= self.now) {
            self.engine.handle(Input::Time(self.now), &mut self.daemon);
        }
        for input in self.to_daemon.drain(..).filter_map(|json| Input::of_reply(serde_json::from_str(&json).unwrap())) {
            self.engine.handle(input, &mut self.daemon);
        }
        self.daemon.write_what_is_due();
    }

    fn run_agent(&mut self) {
        while let Some(json) = self.daemon.to_agent.pop_front() {
            let request: Dated<Request> = serde_json::from_str(&json).unwrap();
            let age = self.now - request.fired_at.unwrap_or(self.now);
            match self.agent.admit(request, self.agent_sees_lock, self.now) {
                Admission::Admitted(Request::Run(order)) => self.desktop().jobs.push((order.binding, age)),
                Admission::Admitted(request) => self.desktop().orders.push_back(request),
                Admission::Locked | Admission::LateJob(_) | Admission::LateFollowing => {}
            }
        }
        match self.agent.advance(self.now) {
            Some(Due::ToDaemon(reply)) => self.reply(reply),
            Some(Due::ToDesktop(request)) => self.desktop().orders.push_back(request),
            None => {}
        }
    }

    fn run_desktop(&mut self) {
        while let Some(order) = self.desktop().orders.pop_front() {
            match order {
                Request::CancelTouches => {
                    self.desktop().cancels += 1;
                    self.reply(Reply::TouchesCancelled);
                }
                Request::Survey(question) => {
                    self.reply(Reply::Surveyed(Survey { number: question.number, ..Survey::default() }));
                }
                _ => {}
            }
        }
    }

    fn reply(&mut self, reply: Reply) {
        let admitted = self.agent.admit_reply(reply, self.now);
        self.to_daemon.extend(admitted.map(|reply| serde_json::to_string(&reply).unwrap()));
    }
}
