//! `replay --draw` and `--svg`: turns the engine's results into scenes.

use crate::gesture_line::GestureLine;
use crate::picture::{Dot, Scene, Sheet, Terminal};
use engine::{Device, Fired, Sink, View};
use libgesture::{Delivery, HandId, SurfaceId};
use std::collections::VecDeque;
use std::io;
use std::time::{Duration, Instant};

/// A finger that is back sooner than this continues its scene.
const SAME_SCENE: Duration = Duration::from_millis(40);
const FRAME_TIME: Duration = Duration::from_millis(30);
/// Longer pauses in a recording are cut short.
const LONGEST_PAUSE: Duration = Duration::from_secs(2);
/// A tap's binding can fire after the next scenes have begun.
const OPEN_SCENES: usize = 8;

struct Open {
    surface: SurfaceId,
    hands: Vec<HandId>,
    lifted: Duration,
    scene: Scene,
}

pub enum Medium {
    Terminal(Terminal),
    Svg(Sheet),
}

pub struct Drawing {
    medium: Medium,
    open: VecDeque<Open>,
    /// The recording's time at the last picture, and the wall clock's.
    shown: Option<(Duration, Instant)>,
    outcome: io::Result<()>,
}

impl Drawing {
    pub fn new(medium: Medium) -> Self {
        Self { medium, open: VecDeque::new(), shown: None, outcome: Ok(()) }
    }

    fn scene_of(&mut self, hand: HandId) -> Option<&mut Scene> {
        self.open.iter_mut().rfind(|open| open.hands.contains(&hand)).map(|open| &mut open.scene)
    }

    /// On a live terminal, waits until it is time for this moment, and shows it.
    fn show(&mut self, now: Duration, even_if_soon: bool) {
        let (Medium::Terminal(terminal @ Terminal { is_live: true, .. }), Some(latest)) =
            (&self.medium, self.open.back())
        else {
            return;
        };
        let (then, wall) = self.shown.unwrap_or((Duration::ZERO, Instant::now()));
        if self.outcome.is_ok() && (even_if_soon || now >= then + FRAME_TIME) {
            let due = wall + now.saturating_sub(then).min(LONGEST_PAUSE);
            std::thread::sleep(due.saturating_duration_since(Instant::now()));
            self.shown = Some((now, due));
            self.outcome = terminal.draw(&latest.scene);
        }
    }

    fn retire(&mut self, keep: usize) {
        for Open { scene, .. } in self.open.drain(..self.open.len().saturating_sub(keep)) {
            match &mut self.medium {
                Medium::Svg(sheet) => sheet.add(scene),
                Medium::Terminal(terminal) if !terminal.is_live && self.outcome.is_ok() => {
                    self.outcome = terminal.draw(&scene);
                }
                Medium::Terminal(_) => {}
            }
        }
    }

    pub fn finish(mut self) -> io::Result<Medium> {
        self.retire(0);
        self.outcome.map(|()| self.medium)
    }
}

impl Sink for Drawing {
    fn is_closed(&self) -> bool {
        self.outcome.is_err()
    }

    fn frame(&mut self, now: Duration, device: &Device) {
        let touching = || device.frame().contacts.iter().filter(|contact| !contact.is_hovering());
        let dots: Vec<_> = touching()
            .map(|contact| Dot {
                id: contact.id.0,
                at: device.mapping().point(contact.position()),
                pressure: device.pressure(contact),
                reason: device.reason_for(contact),
            })
            .collect();
        let current =
            |open: &Open| open.surface == device.id() && (open.scene.is_touched() || now < open.lifted + SAME_SCENE);
        if !dots.is_empty() && !self.open.iter().any(current) {
            self.retire(OPEN_SCENES);
            self.open.push_back(Open {
                surface: device.id(),
                hands: Vec::new(),
                lifted: now,
                scene: Scene::new(device.name(), device.mapping().size()),
            });
        }
        let Some(open) = self.open.iter_mut().rfind(|open| current(open)) else { return };
        open.scene.touch(&dots);
        open.lifted = now;
        for hand in touching().filter_map(|contact| device.hand_of(contact)) {
            if !open.hands.contains(&hand) {
                open.hands.drain(..open.hands.len().saturating_sub(mtdev_compat::MAX_CONTACTS));
                open.hands.push(hand);
            }
        }
        self.show(now, dots.is_empty());
    }

    fn delivery(&mut self, now: Duration, delivery: &Delivery, view: &View<'_>) {
        match *delivery {
            Delivery::Gesture { event, .. } => {
                if let Some(scene) = self.scene_of(event.hand) {
                    scene.gesture(&GestureLine::new(&event, view));
                }
            }
            Delivery::Claimed { layer, hand, .. } => {
                let owner = if layer == view.bindings { "bindings" } else { "desktop" };
                // A thumb that outlasts the fingers goes to the desktop, which is not the news.
                if let Some(scene) = self.scene_of(hand).filter(|scene| scene.owner.is_none() || layer == view.bindings)
                {
                    scene.owner = Some(owner.to_owned());
                }
            }
            _ => {}
        }
        self.show(
            now,
            !matches!(delivery, Delivery::Gesture { event, .. } if event.phase == libgesture::Phase::Update),
        );
    }

    fn fired(&mut self, now: Duration, Fired { binding, event, .. }: Fired<'_>) {
        if let Some(scene) = self.scene_of(event.hand) {
            scene.fired(&binding.name);
        }
        self.show(now, true);
    }
}
