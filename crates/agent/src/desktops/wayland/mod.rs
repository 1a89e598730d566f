//! What any Wayland compositor may offer. Each file has one protocol, or a few that go together.

mod compositor;
mod cosmic;
mod globals;
mod held_keys;
mod layers;
mod lock;
mod outputs;
mod seat;
mod toplevels;
mod workspaces;

use super::back_end::{BackEnd, Context, Order, Which, Window};
use super::environment::{current_desktop, is_named, is_wayland};
use super::{News, indicator, lockers, open_devices};
use crate::desktops::fact;
use crate::event_loop::{Readable, spawn, within};
use crate::reports::REPLY_TIME;
use anyhow::Context as _;
use async_channel::Sender;
use async_trait::async_trait;
use compositor::Compositor;
use config::DesktopAction::{self, *};
use config::{Ability, Modifiers};
use futures_lite::future::or;
use globals::Globals;
use protocol::desktop::Cancelling;
use std::cell::{OnceCell, RefCell};
use std::io::ErrorKind;
use wayland_client::backend::WaylandError;
use wayland_client::protocol::wl_callback::{self, WlCallback};
use wayland_client::{Connection, Dispatch, EventQueue, QueueHandle};
use wayland_protocols::ext::session_lock::v1::client::ext_session_lock_manager_v1::ExtSessionLockManagerV1 as SessionLocks;

struct WaylandState {
    context: Context,
    compositor: Compositor,
    globals: Globals,
    outputs: outputs::Outputs,
    seat: seat::Seat,
    toplevels: toplevels::Toplevels,
    cosmic: cosmic::Cosmic,
    workspaces: workspaces::Workspaces,
    layers: layers::Layers,
    held_keys: held_keys::HeldKeys,
}

impl WaylandState {
    fn bind_all(&mut self) {
        lock::watch(&self.globals);
        self.seat.bind(&self.globals);
        self.toplevels.bind(&self.globals);
        self.cosmic.bind(&self.globals);
        self.workspaces.bind(&self.globals);
        self.layers.bind(&self.globals);
        self.outputs.bind(&self.globals);
        self.update_outputs();
    }

    fn tell_offer(&self) {
        let abilities = [
            (self.toplevels.are_told() || self.cosmic.tells_windows(), Ability::TellFocusedWindow),
            (held_keys::are_told(&self.globals), Ability::TellModifiers),
            (self.layers.can_draw(), Ability::ShowPreviews),
        ];
        let has_workspaces = self.workspaces.are_told();
        let is_offered = |&action: &DesktopAction| match action {
            Lock => {
                self.globals.all::<SessionLocks>().next().is_some() && lockers::installed_lockers().next().is_some()
            }
            NextWorkspace | PreviousWorkspace => has_workspaces,
            MoveToNextWorkspace | MoveToPreviousWorkspace => has_workspaces && self.cosmic.offers(action),
            _ => self.cosmic.offers(action) || self.toplevels.are_told() && self.compositor.obeys(action),
        };
        self.context.tell([
            fact!(abilities = abilities.into_iter().filter_map(|(has, ability)| has.then_some(ability)).collect()),
            fact!(actions = DesktopAction::ALL.into_iter().filter(is_offered).collect()),
        ]);
    }

    fn perform(&self, action: DesktopAction) {
        let step = if matches!(action, NextWorkspace | MoveToNextWorkspace | NextWindow) { 1 } else { -1 };
        let focused = self.toplevels.focused();
        let neighbour = self.workspaces.neighbour(focused.and_then(|window| window.workspaces.first()), step);
        match (action, focused, neighbour) {
            (NextWorkspace | PreviousWorkspace, _, Some((workspace, _))) => self.workspaces.activate(workspace),
            (MoveToNextWorkspace | MoveToPreviousWorkspace, Some(window), Some((workspace, Some(output)))) => {
                self.cosmic.move_to(window, workspace, output);
                self.workspaces.activate(workspace);
                self.cosmic.activate(window, &self.seat);
            }
            (NextWindow | PreviousWindow, ..) => {
                self.toplevels.neighbour(step).into_iter().for_each(|window| {
                    self.cosmic.activate(window, &self.seat);
                    window.activate(&self.seat);
                });
            }
            (ShowDesktop, ..) => self.toplevels.toggle_desktop(&self.seat),
            (_, Some(window), _) => {
                self.cosmic.perform(action, window);
                window.perform(action);
            }
            _ => {}
        }
    }
}

#[derive(Default)]
pub struct Wayland(OnceCell<(Connection, RefCell<WaylandState>)>);

impl Wayland {
    /// Sends the requests that `act` makes.
    fn with<T>(&self, act: impl FnOnce(&mut WaylandState) -> T) -> anyhow::Result<T> {
        let (connection, state) = self.0.get().context("it is not connected")?;
        let outcome = act(&mut state.borrow_mut());
        unless_busy(connection.flush())?;
        Ok(outcome)
    }

    /// Waits until the compositor has answered all that it has been asked so far.
    async fn round_trip(&self) -> anyhow::Result<()> {
        let (done, answers) = async_channel::bounded(1);
        let display = self.0.get().context("it is not connected")?.0.display();
        self.with(|state| display.sync(&state.globals.handle, done))?;
        Ok(answers.recv().await?)
    }

    /// Ends only with the connection.
    async fn hear(&self, mut queue: EventQueue<WaylandState>, events: Readable) -> anyhow::Result<()> {
        loop {
            self.with(|state| queue.dispatch_pending(state))??;
            events.wait().await?;
            queue.prepare_read().map_or(Ok(()), |reading| unless_busy(reading.read().map(drop)))?;
        }
    }
}

fn unless_busy(outcome: Result<(), WaylandError>) -> Result<(), WaylandError> {
    match outcome {
        Err(WaylandError::Io(error)) if error.kind() == ErrorKind::WouldBlock => Ok(()),
        outcome => outcome,
    }
}

#[async_trait(?Send)]
impl BackEnd for Wayland {
    fn name(&self) -> &'static str {
        "Wayland"
    }

    fn is_present(&self) -> bool {
        is_wayland()
    }

    fn is_needed_for_lock(&self) -> bool {
        true
    }

    fn actions(&self) -> Vec<DesktopAction> {
        let on_cosmic = |&action: &DesktopAction| {
            matches!(action, NextWorkspace | PreviousWorkspace) || cosmic::capability(action).is_some()
        };
        if is_named("COSMIC") { DesktopAction::ALL.into_iter().filter(on_cosmic).collect() } else { Vec::new() }
    }

    fn abilities(&self) -> Vec<Ability> {
        vec![Ability::TellFocusedWindow, Ability::ShowPreviews]
    }

    async fn watch(&self, context: &Context) -> anyhow::Result<()> {
        let connection = Connection::connect_to_env()?;
        let (queue, events) = (connection.new_event_queue(), Readable::new(&connection)?);
        let compositor = Compositor::behind(&connection);
        let _devices = compositor.process.map(|process| spawn(open_devices::watch(context.clone(), process)));
        context.tell(compositor.is_spoilt_by_cancels().then_some(fact!(cancelling = Cancelling::Harmful)));
        context.tell([fact!(touch_turning = compositor.touch_turning())]);
        let state = WaylandState {
            context: context.clone(),
            compositor,
            globals: Globals::new(&connection, queue.handle()),
            outputs: Default::default(),
            seat: Default::default(),
            toplevels: Default::default(),
            cosmic: Default::default(),
            workspaces: Default::default(),
            layers: Default::default(),
            held_keys: Default::default(),
        };
        self.0.get_or_init(|| (connection, state.into()));
        let joining = async {
            self.round_trip().await?;
            let desktop = Some(current_desktop()).filter(|name| !name.is_empty()).unwrap_or("unknown".into());
            context.tell([fact!(name = format!("Wayland ({desktop})"))]);
            self.with(WaylandState::bind_all)?;
            self.round_trip().await?;
            self.with(|state| {
                state.tell_offer();
                state.tell_focus();
            })?;
            context.tell([News::Joined]);
            std::future::pending().await
        };
        match or(self.hear(queue, events), joining).await {
            // A fault of the protocol is ours or the compositor's, and the session goes on.
            Err(error) if self.0.get().is_some_and(|(connection, _)| connection.protocol_error().is_some()) => {
                Err(error)
            }
            _ => {
                context.tell([News::SessionEnded]);
                Ok(())
            }
        }
    }

    async fn obey(&self, context: &Context, order: Order) -> anyhow::Result<()> {
        match order {
            Order::Perform(Lock) => lockers::start_locker(context),
            Order::Perform(action) => self.with(|state| state.perform(action)),
            Order::Preview(None) => self.with(|state| state.layers.hide()),
            Order::Preview(Some(preview)) => {
                let picture = indicator::draw(&preview, layers::SCALE).await;
                self.with(|state| state.layers.show(&picture, state.outputs.at(preview.spot), &state.globals.handle))?
            }
            _ => Ok(()),
        }
    }

    async fn window(&self, _: &Context, _: Which) -> anyhow::Result<Option<Window>> {
        self.with(|state| state.toplevels.focused().map(toplevels::Toplevel::describe))
    }

    async fn modifiers(&self, _: &Context) -> anyhow::Result<Modifiers> {
        self.with(|state| state.held_keys.ask(&state.globals))?;
        within(REPLY_TIME, self.round_trip()).await?;
        self.with(|state| state.held_keys.modifiers())
    }
}

impl Dispatch<WlCallback, Sender<()>> for WaylandState {
    fn event(
        _: &mut Self,
        _: &WlCallback,
        _: wl_callback::Event,
        done: &Sender<()>,
        _: &Connection,
        _: &QueueHandle<Self>,
    ) {
        _ = done.try_send(());
    }
}
