//! A hand's gesture in Touchégg's terms.

use engine::Device;
use libgesture::{Direction, Event, Feed, HandId, Kind, Meaning, Phase, Ways};
use mtdev_compat::DeviceKind;
use std::time::Duration;
use zbus::Message;

const PATH: &str = "/io/github/joseexposito/Touchegg";
const INTERFACE: &str = "io.github.joseexposito.Touchegg";
const WHOLE_SWIPE_ON_PAD_MM: f32 = 40.0;
const WHOLE_SWIPE_OF_SCREEN: f32 = 0.16;

/// Touchégg's numbers for the kinds.
const SWIPE: u32 = 1;
const PINCH: u32 = 2;
const TAP: u32 = 3;

pub struct Gesture {
    pub hand: HandId,
    kind: u32,
    direction: u32,
    fingers: u8,
    is_on_screen: bool,
    began: Duration,
    /// What measures it, that measure at its start, and how much more makes it whole.
    measure: Option<(Feed, f32, f32)>,
    percent: f32,
    elapsed: Duration,
    pub is_over: bool,
}

impl Gesture {
    /// Touchégg has swipes, pinches and a screen's taps, and leaves pointing and scrolling alone.
    pub fn begin(event: &Event, device: &Device) -> Option<Self> {
        let (is_on_screen, size) = (device.kind() == DeviceKind::Touchscreen, device.mapping().size());
        let (kind, direction, feed) = match (event.kind, event.meaning?) {
            _ if event.fingers < 2 || event.phase == Phase::Cancel => return None,
            (Kind::Tap, _) if is_on_screen && event.phase == Phase::Finish => (TAP, 0, None),
            (Kind::Touch, Meaning::Swipe(heading)) if is_on_screen || event.fingers > 2 => {
                let way = Direction::of(heading, Ways::Four);
                let number = [Direction::Up, Direction::Down, Direction::Left, Direction::Right]
                    .iter()
                    .position(|&known| known == way)?;
                let side = if number < 2 { size.height } else { size.width };
                let whole = if is_on_screen { side * WHOLE_SWIPE_OF_SCREEN } else { WHOLE_SWIPE_ON_PAD_MM };
                (SWIPE, number as u32 + 1, Some((Feed::Travel(way.unit()), whole)))
            }
            (Kind::Touch, Meaning::PinchIn) => (PINCH, 5, Some((Feed::Scale(-1.0), std::f32::consts::LN_2))),
            (Kind::Touch, Meaning::PinchOut) => (PINCH, 6, Some((Feed::Scale(1.0), std::f32::consts::LN_2))),
            _ => return None,
        };
        // One that is recognised only at its lift counts whole.
        let measure =
            feed.map(|(feed, whole)| (feed, if event.phase.is_last() { 0.0 } else { feed.value(event) }, whole));
        let (hand, fingers, began) = (event.hand, event.fingers, event.time);
        let elapsed = Duration::ZERO;
        Some(Self {
            hand,
            kind,
            direction,
            fingers,
            is_on_screen,
            began,
            measure,
            percent: 0.0,
            elapsed,
            is_over: false,
        })
    }

    /// Whether events of this kind tell its progress.
    pub fn goes_by(&self, kind: Kind) -> bool {
        (kind == Kind::Tap) == (self.kind == TAP)
    }

    pub fn update(&mut self, event: &Event) {
        self.elapsed = event.time.saturating_sub(self.began);
        self.percent =
            self.measure.map_or(1.0, |(feed, start, whole)| (feed.value(event) - start) / whole).clamp(0.0, 1.0)
                * 100.0;
        self.is_over = event.phase.is_last();
        if event.phase == Phase::Cancel || event.fingers != self.fingers {
            self.cancel();
        }
    }

    /// The protocol has no cancel, but clients do nothing for a gesture that ends where it began.
    pub fn cancel(&mut self) {
        (self.percent, self.is_over) = (0.0, true);
    }

    pub fn beginning(&self) -> Vec<u8> {
        self.signal("OnGestureBegin", 0.0, Duration::ZERO)
    }

    pub fn progress(&self) -> Vec<u8> {
        match self.is_over {
            true if self.percent == 0.0 => self.cancellation(),
            true => self.signal("OnGestureEnd", self.percent, self.elapsed),
            false => self.signal("OnGestureUpdate", self.percent, self.elapsed),
        }
    }

    /// Gala goes by the speed between the last two updates, whatever the end says.
    pub fn cancellation(&self) -> Vec<u8> {
        let later = |ms| self.elapsed + Duration::from_millis(ms);
        [("OnGestureUpdate", 1), ("OnGestureUpdate", 2), ("OnGestureEnd", 2)]
            .map(|(member, ms)| self.signal(member, 0.0, later(ms)))
            .concat()
    }

    fn signal(&self, member: &str, percent: f32, elapsed: Duration) -> Vec<u8> {
        let device: u32 = if self.is_on_screen { 2 } else { 1 };
        let body = (
            self.kind,
            self.direction,
            f64::from(percent),
            i32::from(self.fingers),
            device,
            elapsed.as_millis() as u64,
        );
        Message::signal(PATH, INTERFACE, member).build(&body).map(|message| message.data().to_vec()).unwrap_or_default()
    }
}
