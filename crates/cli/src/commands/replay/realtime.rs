//! `replay --serve`: plays a recording to D-Bus subscribers at its own pace.

use super::player::Player;
use calloop::EventLoop;
use daemon::service::{BusState, Host, Service};
use engine::{Changes, Engine, Input};
use ipc::Bus;
use nix::time::ClockId;
use recording::Recording;
use std::time::{Duration, Instant};

/// After the first subscription, the time that the client has to finish setting up.
const SETTING_UP: Duration = Duration::from_millis(500);

struct ServedReplay {
    engine: Engine,
    service: Service,
    /// When the recording's time 0 is, once that is known.
    start: Option<Instant>,
    /// The recording's next event. The engine must not run ahead of it.
    next_event: Duration,
}

impl ServedReplay {
    fn now(&self) -> Duration {
        self.start.map_or(Duration::ZERO, |start| start.elapsed())
    }

    fn catch_up(&mut self) {
        let now = self.now().min(self.next_event);
        self.engine.handle(Input::Time(now), &mut self.service);
        self.service.advance(now);
        if self.service.has_claims_to_settle(now) {
            self.engine.change(&mut self.service, |changes, service| service.settle_claims(now, changes));
        }
    }

    fn deadline(&self) -> Option<Duration> {
        self.engine.deadline().into_iter().chain(self.service.deadline()).min()
    }

    /// Serves calls and deadlines until the recording's clock shows `time`.
    fn wait_until(&mut self, time: Duration, event_loop: &mut EventLoop<Self>) -> anyhow::Result<()> {
        self.next_event = time;
        loop {
            match self.service.state() {
                BusState::NameTaken => anyhow::bail!("another gestured is already running on this bus"),
                BusState::Down(cause) => anyhow::bail!("cannot serve on the bus: {cause}"),
                BusState::Connecting | BusState::Serving => {}
            }
            if self.start.is_none() && self.service.has_subscribers() {
                self.start = Some(Instant::now() + SETTING_UP);
                self.service.set_clock_origin(Duration::from(ClockId::CLOCK_MONOTONIC.now()?) + SETTING_UP);
            }
            let (start, deadline) = (self.start, self.deadline());
            let until = |due| start.map(|start| (start + due).saturating_duration_since(Instant::now()));
            let arrived = until(time) == Some(Duration::ZERO);
            let timeout = until(deadline.map_or(time, |due| due.min(time)));
            event_loop.dispatch(timeout, self)?;
            self.catch_up();
            if arrived {
                return Ok(());
            }
        }
    }
}

impl Host for ServedReplay {
    fn with_service(&mut self, act: impl FnOnce(&mut Service, &mut Changes)) {
        self.catch_up();
        self.engine.change(&mut self.service, |changes, service| act(service, changes));
    }
}

pub fn serve(recording: Recording, engine: Engine, bus: Bus) -> anyhow::Result<()> {
    let mut event_loop = EventLoop::try_new()?;
    let mut replay = ServedReplay {
        engine,
        service: Service::start(bus, &event_loop.handle())?,
        start: None,
        next_event: Duration::ZERO,
    };
    let mut player = Player::default();
    let mut damage = None;
    let mut reached = None;
    tracing::info!("playing as soon as someone subscribes");
    for item in recording {
        let Ok(item) = item.map_err(|error| damage = Some(error)) else { continue };
        if let Some(time) = item.time().filter(|&time| reached != Some(time)) {
            reached = Some(time);
            if !replay.engine.devices().is_empty() {
                replay.wait_until(time, &mut event_loop)?;
            }
        }
        player.feed(item, &mut replay.engine, &mut replay.service);
    }
    replay.engine.handle(Input::End, &mut replay.service);
    while let Some(due) = replay.deadline() {
        replay.wait_until(due, &mut event_loop)?;
    }
    let outcome = player.finish(damage, &mut replay.engine, &mut replay.service);
    replay.service.stop();
    outcome
}
