//! Has the desktop follow a gesture, and show its preview.
//!
//! The desktop is given one thing at a time, and then the latest. So a slow one skips updates, and never falls behind.

use crate::desktops::{Desktops, Joined, Order, Which, Window};
use crate::event_loop::{Wakeup, sleep, spawn};
use async_executor::Task;
use config::Ability;
use config::Followed;
use config::WindowState;
use protocol::PixelRect;
use protocol::following::{FollowStep, Motion, Preview};
use protocol::survey::Spot;
use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::time::Duration;

/// In the desktop's units.
const SMALLEST_WINDOW: f32 = 100.0;
/// An application takes a moment to leave its maximised size.
const LOOSENING_LOOKS: usize = 100;
const LOOSENING_PAUSE: Duration = Duration::from_millis(20);

/// What the desktop has not been told yet.
#[derive(Default)]
struct PendingMotion {
    motion: Cell<Option<Motion>>,
    completes: Cell<Option<bool>>,
    /// A later gesture has begun.
    is_overtaken: Cell<bool>,
    wakeup: Wakeup,
}

impl PendingMotion {
    /// `None` at the end.
    async fn next_motion(&self) -> Option<Motion> {
        loop {
            match (self.motion.take(), self.completes.get()) {
                (None, None) => self.wakeup.woken().await,
                (motion, _) => return motion,
            }
        }
    }
}

#[derive(Default)]
pub struct Following {
    gesture: Option<Rc<PendingMotion>>,
    /// That of the latest gesture. The next begins when it has ended, and of several that wait only the last does.
    work: Option<(Task<()>, Rc<PendingMotion>)>,
    preview: Option<Rc<(RefCell<Option<Preview>>, Wakeup)>>,
}

impl Following {
    pub fn take(&mut self, step: FollowStep, desktops: &Desktops) {
        match step {
            FollowStep::Begin { what, spot, window } => {
                self.end(false);
                let Some(desktop) = desktops.able_to(what.ability()) else { return };
                let (pending, earlier) = (self.gesture.insert(Rc::default()).clone(), self.work.take());
                let earlier = earlier.map(|(task, theirs)| {
                    theirs.is_overtaken.set(true);
                    task
                });
                let own = pending.clone();
                let task = spawn(async move {
                    if let Some(earlier) = earlier {
                        earlier.await;
                    }
                    if pending.is_overtaken.get() {
                        return;
                    }
                    let outcome = match what {
                        Followed::Workspaces | Followed::Overview => slide(&desktop, what, spot, &pending).await,
                        _ => {
                            steer_window(&desktop, what, spot, window.map_or(Which::Focused, Which::Id), &pending).await
                        }
                    };
                    desktop.note_outcome("follow the fingers", outcome);
                });
                self.work = Some((task, own));
            }
            FollowStep::Update(motion) => {
                if let Some(pending) = &self.gesture {
                    pending.motion.set(Some(motion));
                    pending.wakeup.wake();
                }
            }
            FollowStep::End { completes } => self.end(completes),
        }
    }

    fn end(&mut self, completes: bool) {
        if let Some(pending) = self.gesture.take() {
            pending.completes.set(Some(completes));
            pending.wakeup.wake();
        }
    }

    pub fn show(&mut self, preview: Option<Preview>, desktops: &Desktops) {
        if let (None, Some(_), Some(desktop)) = (&self.preview, &preview, desktops.able_to(Ability::ShowPreviews)) {
            let wanted = self.preview.insert(Rc::default()).clone();
            let work = async move {
                loop {
                    wanted.1.woken().await;
                    let order = Order::Preview(wanted.0.borrow().clone());
                    desktop.note_outcome("show a preview", desktop.obey(order).await);
                }
            };
            spawn(work).detach();
        }
        if let Some(wanted) = &self.preview {
            wanted.0.replace(preview);
            wanted.1.wake();
        }
    }

    pub fn abandon(&mut self, desktops: &Desktops) {
        self.end(false);
        self.show(None, desktops);
    }
}

async fn slide(desktop: &Joined, what: Followed, spot: Spot, pending: &PendingMotion) -> anyhow::Result<()> {
    let moving = async {
        desktop.obey(Order::Slide(FollowStep::Begin { what, spot, window: None })).await?;
        while let Some(motion) = pending.next_motion().await {
            desktop.obey(Order::Slide(FollowStep::Update(motion))).await?;
        }
        Ok(())
    };
    // Whatever has gone wrong, it must not stay half way.
    let moved = moving.await;
    moved.and(desktop.obey(Order::Slide(FollowStep::End { completes: pending.completes.get() == Some(true) })).await)
}

async fn steer_window(
    desktop: &Joined,
    what: Followed,
    spot: Spot,
    which: Which,
    pending: &PendingMotion,
) -> anyhow::Result<()> {
    let Some(window) = desktop.window(which).await?.filter(|window| window.state != WindowState::Fullscreen) else {
        return Ok(());
    };
    let start = if window.state == WindowState::Maximised || window.is_tiled {
        let loose = loosen(desktop, &window).await?;
        if what == Followed::Window { keep_under_fingers(window.place, loose, spot) } else { window.place }
    } else {
        window.place
    };
    while let Some(motion) = pending.next_motion().await {
        let place = if what == Followed::Window { moved(start, motion) } else { resized(start, motion) };
        desktop.obey(Order::Place { window: window.id.clone(), place, resizes: what == Followed::WindowSize }).await?;
    }
    Ok(())
}

/// Returns the window's place once it is free.
async fn loosen(desktop: &Joined, window: &Window) -> anyhow::Result<PixelRect> {
    desktop.obey(Order::Loosen(window.id.clone())).await?;
    for _ in 0..LOOSENING_LOOKS {
        match desktop.window(Which::Id(window.id.clone())).await? {
            Some(now) if now.place.size() != window.place.size() || window.is_tiled => return Ok(now.place),
            Some(_) => sleep(LOOSENING_PAUSE).await,
            None => break,
        }
    }
    Ok(window.place)
}

/// A window that shrinks as it comes loose keeps the same part of itself under the fingers.
fn keep_under_fingers(before: PixelRect, loose: PixelRect, spot: Spot) -> PixelRect {
    let [x, y] = [0, 1].map(|axis| {
        let (corner, length) = (before.corner()[axis] as f32, before.size()[axis] as f32);
        let share = match spot {
            Spot::At(at) => ((at[axis] as f32 - corner) / length.max(1.0)).clamp(0.0, 1.0),
            Spot::Pointer => 0.5,
        };
        (corner + share * (length - loose.size()[axis] as f32)).round() as i32
    });
    PixelRect { x, y, ..loose }
}

fn moved(start: PixelRect, Motion { shift, .. }: Motion) -> PixelRect {
    PixelRect { x: (start.x as f32 + shift[0]).round() as i32, y: (start.y as f32 + shift[1]).round() as i32, ..start }
}

/// A pinch works from the window's middle, and a drag pulls its bottom right corner.
fn resized(start: PixelRect, Motion { shift, scale, .. }: Motion) -> PixelRect {
    let [(x, width), (y, height)] = [0, 1].map(|axis| {
        let (corner, before) = (start.corner()[axis] as f32, start.size()[axis] as f32);
        let length = (before * scale + shift[axis]).clamp(SMALLEST_WINDOW.min(before), i16::MAX.into());
        (if scale == 1.0 { corner } else { corner - (length - before) / 2.0 }, length)
    });
    [x, y, width, height].map(|number| number.round() as i32).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_loosened_window_stays_under_the_fingers() {
        assert_eq!(
            keep_under_fingers(PixelRect::new(0, 40, 800, 560), PixelRect::new(5, 5, 400, 280), Spot::At([600, 40])),
            PixelRect::new(300, 40, 400, 280)
        );
    }

    #[test]
    fn a_pinch_keeps_the_middle_and_a_drag_the_corner() {
        let start = PixelRect::new(100, 100, 400, 200);
        assert_eq!(resized(start, Motion { scale: 1.5, ..Motion::default() }), PixelRect::new(0, 50, 600, 300));
        assert_eq!(
            resized(start, Motion { shift: [50.0, -500.0], ..Motion::default() }),
            PixelRect::new(100, 100, 450, 100)
        );
    }
}
