//! One loop that drives the engine from live devices, and sleeps while no finger is down.

mod grabs;
mod hotplug;
mod injections;
mod inputs;
mod live_sink;
mod power;
mod reload;
mod resident;
mod screen_pads;
mod swipe_pad;
mod throttle;
mod touch_mode;
mod twins;
mod virtual_inputs;
mod wait;

use crate::background::{Background, discard};
use crate::devices;
use crate::service::{BusState, Host, Service};
use calloop::EventLoop;
use calloop::signals::{Signal, Signals};
use config::files;
use engine::{Changes, Engine, Input, Rules};
use grabs::Grabs;
use hotplug::Hotplug;
use inputs::Inputs;
use ipc::Bus;
use live_sink::{LiveSink, Pipeline};
use power::Watchdog;
use reload::Reloader;
use std::os::fd::AsFd;
use std::path::PathBuf;
use std::time::Duration;
use wait::{Ready, Waiter};

/// How long a bus that does not answer may hold up the start.
const BUS_PATIENCE: Duration = Duration::from_secs(3);

struct Daemon {
    pipeline: Pipeline,
    inputs: Inputs,
    hotplug: Hotplug,
    grabs: Grabs,
    reloader: Reloader,
    watchdog: Watchdog,
    stopping: bool,
}

/// After the daemon has died holding grabs, tells the devices' other readers what they have missed.
pub fn restate_devices() -> anyhow::Result<()> {
    let candidates = devices::scan(&files::usable_system_config())?;
    for candidate in candidates.iter().filter(|candidate| !candidate.is_accessory) {
        for path in candidate.shadowed.iter().chain(candidate.hid.is_none().then_some(&candidate.node)) {
            if let Err(error) = devices::EvdevNode::open(path).and_then(|node| node.restate_to_readers()) {
                tracing::warn!("{}", devices::cannot_open(path, error));
            }
        }
    }
    Ok(())
}

pub fn run(config_path: Option<PathBuf>, bus: Bus) -> anyhow::Result<()> {
    // A thread's stack that happens to be aligned would otherwise get a huge page: 2 MB for the 30 kB that it uses.
    let _ = nix::sys::prctl::set_thp_disable(true);
    resident::lock_memory();
    let config = files::load_or_system(config_path.as_deref())?;
    let _only_daemon = devices::exclude_other_daemons()?;
    let mut event_loop = EventLoop::<Daemon>::try_new()?;
    let events = event_loop.handle();
    // Before any thread exists, so that all threads inherit the signal mask.
    let signals = Signals::new(&[Signal::SIGTERM, Signal::SIGINT, Signal::SIGHUP])?;
    let on_signal = |event: calloop::signals::Event, (): &mut _, daemon: &mut Daemon| match event.signal() {
        Signal::SIGHUP => daemon.reloader.begin(),
        _ => daemon.stopping = true,
    };
    events.insert_source(signals, on_signal).map_err(|error| error.error)?;
    let config_path = config_path.unwrap_or(files::SYSTEM_PATH.into());
    if let Err(error) = reload::watch(&config_path, &events, |daemon| daemon.reloader.begin()) {
        tracing::info!(
            "{} will be reloaded on SIGHUP only, because it cannot be watched: {error}",
            config_path.display()
        );
    }

    let mut daemon = Daemon {
        pipeline: Pipeline { engine: Engine::new(config), sink: LiveSink::new(Service::start(bus, &events)?) },
        inputs: Inputs::new(Waiter::new(event_loop.as_fd())?),
        hotplug: Hotplug::listen(&events, Daemon::take_udev_news, |daemon, woken| {
            daemon.hotplug.adopt_woken(woken, &mut daemon.inputs, &mut daemon.pipeline);
        })?,
        grabs: Grabs::new(Background::new(&events, |daemon, made| {
            daemon.grabs.take_twin(made, &mut daemon.inputs, &mut daemon.pipeline)
        })?),
        watchdog: Watchdog::default(),
        reloader: Reloader::new(config_path, &events, |daemon, loaded| {
            daemon.reloader.finish(loaded).into_iter().for_each(|rules| daemon.apply_rules(rules));
        })?,
        stopping: false,
    };
    let started = devices::now();
    while *daemon.pipeline.sink.service.state() == BusState::Connecting && devices::now() < started + BUS_PATIENCE {
        event_loop.dispatch(BUS_PATIENCE / 4, &mut daemon)?;
    }
    anyhow::ensure!(
        *daemon.pipeline.sink.service.state() != BusState::NameTaken,
        "another gestured is already running on this bus"
    );
    daemon.pipeline.provide_virtual_inputs(true)?;
    daemon.take_udev_news(true);
    power::watch_for_resume(&events, Daemon::resume)?;
    power::announce_ready(&events, |daemon| daemon.watchdog.feed())?;
    tracing::info!("ready, with {} bindings", daemon.pipeline.engine.setup().system_config().bindings.len());

    while !daemon.stopping {
        daemon.serve_next(&mut event_loop)?;
    }
    daemon.hotplug.stop(&mut daemon.inputs, &mut daemon.pipeline);
    daemon.pipeline.sink.service.stop();
    Ok(())
}

impl Daemon {
    fn serve_next(&mut self, event_loop: &mut EventLoop<Self>) -> anyhow::Result<()> {
        self.grabs.tend(&mut self.inputs, &mut self.pipeline);
        let timeout = self.pipeline.deadline().map(|due| due.saturating_sub(devices::now()));
        if timeout == Some(Duration::ZERO) {
            self.catch_up();
        }
        match self.inputs.wait(timeout)? {
            Some(Ready::Device(id)) => _ = self.inputs.read(id, &mut self.pipeline),
            Some(Ready::OtherSources) => event_loop.dispatch(Duration::ZERO, self)?,
            None => {}
        }
        Ok(())
    }

    fn catch_up(&mut self) {
        // If we were kept waiting, events from before now are still queued. They come first.
        let now = devices::now();
        self.inputs.read_all(&mut self.pipeline);
        self.inputs.look_at_dark_screens(&mut self.pipeline);
        self.pipeline.advance(now);
    }

    fn take_udev_news(&mut self, needs_scan: bool) {
        self.inputs.screens.scan();
        if needs_scan {
            self.hotplug.scan(&mut self.inputs, &mut self.pipeline);
        }
        // It may have been a twin's announcement.
        self.grabs.look_again();
    }

    fn apply_rules(&mut self, rules: Rules) {
        self.catch_up();
        let Pipeline { engine, sink } = &mut self.pipeline;
        discard(engine.change(sink, |changes, _| changes.set_system_rules(rules)));
        engine.change(sink, |changes, sink| sink.service.apply_clients(changes));
        engine.handle(Input::Suspended(false), sink);
        self.grabs.forget_failures();
        self.take_udev_news(true);
        self.grabs.tend(&mut self.inputs, &mut self.pipeline);
        tracing::info!("reloaded, with {} bindings", self.pipeline.engine.setup().system_config().bindings.len());
    }

    /// A finger that lifted while the device was off is never reported, and a HID device forgets its mode.
    fn resume(&mut self) {
        self.catch_up();
        self.inputs.close_where(|origin| origin.hid.is_some(), &mut self.pipeline);
        for input in self.inputs.all() {
            self.pipeline.engine.handle(Input::Resumed(input.id), &mut self.pipeline.sink);
        }
        self.take_udev_news(true);
        tracing::info!("woke from suspend");
    }
}

impl Host for Daemon {
    fn with_service(&mut self, act: impl FnOnce(&mut Service, &mut Changes)) {
        self.catch_up();
        self.pipeline.engine.change(&mut self.pipeline.sink, |changes, sink| act(&mut sink.service, changes));
        self.watchdog.set_going_to_sleep(self.pipeline.sink.service.is_machine_going_to_sleep());
    }
}
