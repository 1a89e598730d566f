//! Serves Touchégg's clients, such as Cinnamon and elementary's Gala, the gestures that nothing else has claimed.
//!
//! An abstract socket has no permissions, so anyone can connect. Who is sent anything goes by the peer's credentials.

mod connection;
mod gesture;

use super::access::Identity;
use crate::decisions::seats::Seats;
use connection::Connection;
use engine::{Changes, FIRST_SEAT, View};
use gesture::Gesture;
use libgesture::{Delivery, HandId, Kind, Kinds, Layer, LayerId, Tier, Treatment};
use rustix::event::epoll::{self, CreateFlags, EventData, EventFlags};
use std::io;
use std::os::fd::{AsFd, OwnedFd};
use std::os::linux::net::SocketAddrExt;
use std::os::unix::net::{SocketAddr, UnixListener};
use std::time::Duration;

const SOCKET: &str = "touchegg";
/// For each user, so that none can keep out the next.
const MOST_CONNECTIONS: usize = 8;
/// Far fewer than the descriptors that we may have.
const MOST_OF_ALL_USERS: usize = 128;

pub struct Touchegg {
    /// It is readable when the listener or a connection is.
    sockets: OwnedFd,
    listener: Option<(UnixListener, LayerId)>,
    failure: Option<String>,
    connections: Vec<Connection>,
    gesture: Option<Gesture>,
    has_told_beginning: bool,
    /// The last hand that was claimed, or whose gesture has ended.
    spent_hand: Option<HandId>,
    /// News waits until the frame has been dealt with, because a binding may yet claim its hand.
    unsent_since: Option<Duration>,
}

impl Touchegg {
    pub fn new() -> io::Result<Self> {
        Ok(Self {
            sockets: epoll::create(CreateFlags::CLOEXEC)?,
            listener: None,
            failure: None,
            connections: Vec::new(),
            gesture: None,
            has_told_beginning: false,
            spent_hand: None,
            unsent_since: None,
        })
    }

    /// When this is readable, call [`serve`](Self::serve).
    pub fn sockets(&self) -> io::Result<OwnedFd> {
        self.sockets.try_clone()
    }

    /// Why the clients are not served, although the config asks for it.
    pub fn failure(&self) -> Option<&str> {
        self.failure.as_deref()
    }

    pub fn is_serving(&self) -> bool {
        self.connections.iter().any(Connection::is_listening)
    }

    fn watch(&self, socket: impl AsFd) -> io::Result<()> {
        Ok(epoll::add(&self.sockets, socket, EventData::new_u64(0), EventFlags::IN)?)
    }

    fn listen(&self) -> io::Result<UnixListener> {
        let listener = UnixListener::bind_addr(&SocketAddr::from_abstract_name(SOCKET)?)?;
        listener.set_nonblocking(true)?;
        self.watch(&listener).map(|()| listener)
    }

    pub fn apply_config(&mut self, changes: &mut Changes, seats: &Seats) {
        let is_wanted = changes.setup().config().touchegg == Some(true);
        if !is_wanted {
            self.failure = None;
            if let Some((_, layer)) = self.listener.take() {
                changes.remove_layer(layer);
                self.gesture.iter_mut().for_each(Gesture::cancel);
                self.tell(seats);
                // The clients of a user who is only switched away will be served again.
                self.connections.retain(|connection| !connection.identity.is_admitted(seats));
            }
        } else if self.listener.is_none() {
            match self.listen() {
                Ok(listener) => (self.listener, self.failure) = (Some((listener, changes.add_layer(layer()))), None),
                Err(error) => self.note_failure(&error),
            }
        }
    }

    fn note_failure(&mut self, error: &io::Error) {
        let cause = match error.kind() {
            io::ErrorKind::AddrInUse => "Touchégg itself, or another program, has its socket".to_owned(),
            _ => error.to_string(),
        };
        if self.failure.replace(cause.clone()).is_none() {
            tracing::warn!("cannot serve Touchégg's clients: {cause}");
        }
    }

    pub fn serve(&mut self, seats: &Seats) {
        self.connections.retain_mut(Connection::hear);
        let Some(Ok((socket, _))) = self.listener.as_ref().map(|(listener, _)| listener.accept()) else { return };
        let Ok(peer) = rustix::net::sockopt::socket_peercred(&socket) else { return };
        let identity = Identity::of_user(peer.uid.as_raw());
        let of_user = self.connections.iter().filter(|connection| connection.identity.uid == identity.uid).count();
        let has_room =
            of_user < MOST_CONNECTIONS && (self.connections.len() < MOST_OF_ALL_USERS || identity.is_admitted(seats));
        if has_room && socket.set_nonblocking(true).and_then(|()| self.watch(&socket)).is_ok() {
            self.connections.push(Connection::new(socket, identity));
        }
    }

    #[inline]
    pub fn take(&mut self, now: Duration, delivery: &Delivery, view: &View, seats: &Seats) {
        let Some((_, ours)) = self.listener else { return };
        match *delivery {
            Delivery::Claimed { hand, .. } => {
                self.spent_hand = Some(hand);
                self.gesture.iter_mut().filter(|gesture| gesture.hand == hand).for_each(Gesture::cancel);
                // The clients need not hear of a gesture that they will never get.
                self.gesture.take_if(|gesture| gesture.hand == hand && !self.has_told_beginning);
            }
            Delivery::Gesture { layer, ref event, .. } if layer == ours && self.spent_hand != Some(event.hand) => {
                if self.gesture.as_ref().is_some_and(|gesture| gesture.is_over && gesture.hand != event.hand) {
                    self.tell(seats);
                }
                let device = view.device(event.surface).filter(|device| device.place().seat == FIRST_SEAT);
                self.gesture = self.gesture.take().or_else(|| Gesture::begin(event, device?));
                let is_its = |gesture: &&mut Gesture| {
                    gesture.hand == event.hand && !gesture.is_over && gesture.goes_by(event.kind)
                };
                self.gesture.iter_mut().filter(is_its).for_each(|gesture| gesture.update(event));
            }
            _ => return,
        }
        self.unsent_since = self.gesture.as_ref().map(|_| self.unsent_since.unwrap_or(now));
    }

    #[inline]
    pub fn deadline(&self) -> Option<Duration> {
        self.unsent_since
    }

    pub fn advance(&mut self, seats: &Seats) {
        if self.unsent_since.is_some() {
            self.tell(seats);
        }
    }

    fn tell(&mut self, seats: &Seats) {
        self.unsent_since = None;
        let Some(gesture) = &self.gesture else { return };
        let (is_new, progress) = (!self.has_told_beginning, gesture.progress());
        self.has_told_beginning = !gesture.is_over;
        self.connections.retain_mut(|connection| {
            let may_see = connection.is_listening() && connection.identity.may_see(FIRST_SEAT, seats);
            let was_in_gesture = connection.is_in_gesture;
            connection.is_in_gesture = may_see && (is_new || was_in_gesture) && !gesture.is_over;
            match (may_see, was_in_gesture) {
                (true, true) => connection.send(&progress),
                (true, false) if is_new => connection.send(&gesture.beginning()) && connection.send(&progress),
                (false, true) => connection.send(&gesture.cancellation()),
                _ => true,
            }
        });
        if gesture.is_over {
            self.spent_hand = self.gesture.take().map(|gesture| gesture.hand);
        }
    }
}

fn layer() -> Layer {
    let mut layer = Layer::new(Tier::System, Kinds::of(&[Kind::Touch, Kind::Tap]));
    layer.treatment = Treatment::Observe;
    layer
}
