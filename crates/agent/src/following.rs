//! Has the desktop follow a gesture, and show its preview.
//!
//! The desktop is given one thing at a time, and then the latest. So a slow one skips updates, and never falls behind.

use crate::desktops::{Desktops, Joined, Order, Which, Window};
use crate::event_loop::{Bell, sleep, spawn};
use async_executor::Task;
use config::Ability;
use config::Followed;
use config::WindowState;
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
struct Untold {
    motion: Cell<Option<Motion>>,
    completes: Cell<Option<bool>>,
    /// A later gesture has begun.
    is_overtaken: Cell<bool>,
    bell: Bell,
}

impl Untold {
    /// `None` at the end.
    async fn next_motion(&self) -> Option<Motion> {
        loop {
            match (self.motion.take(), self.completes.get()) {
                (None, None) => self.bell.rung().await,
                (motion, _) => return motion,
            }
        }
    }
}

#[derive(Default)]
pub struct Following {
    gesture: Option<Rc<Untold>>,
    /// That of the latest gesture. The next begins when it has ended, and of several that wait only the last does.
    work: Option<(Task<()>, Rc<Untold>)>,
    preview: Option<Rc<(RefCell<Option<Preview>>, Bell)>>,
}

impl Following {
    pub fn take(&mut self, step: FollowStep, desktops: &Desktops) {
        match step {
            FollowStep::Begin { what, spot, window } => {
                self.end(false);
                let Some(desktop) = desktops.able_to(what.ability()) else { return };
                let (untold, earlier) = (self.gesture.insert(Rc::default()).clone(), self.work.take());
                let earlier = earlier.map(|(task, theirs)| {
                    theirs.is_overtaken.set(true);
                    task
                });
                let own = untold.clone();
                let task = spawn(async move {
                    if let Some(earlier) = earlier {
                        earlier.await;
                    }
                    if untold.is_overtaken.get() {
                        return;
                    }
                    let outcome = match what {
                        Followed::Workspaces | Followed::Overview => slide(&desktop, what, spot, &untold).await,
                        _ => {
                            steer_window(&desktop, what, spot, window.map_or(Which::Focused, Which::Id), &untold).await
                        }
                    };
                    desktop.note_outcome("follow the fingers", outcome);
                });
                self.work = Some((task, own));
            }
            FollowStep::Update(motion) => {
                if let Some(untold) = &self.gesture {
                    untold.motion.set(Some(motion));
                    untold.bell.ring();
                }
            }
            FollowStep::End { completes } => self.end(completes),
        }
    }

    fn end(&mut self, completes: bool) {
        if let Some(untold) = self.gesture.take() {
            untold.completes.set(Some(completes));
            untold.bell.ring();
        }
    }

    pub fn show(&mut self, preview: Option<Preview>, desktops: &Desktops) {
        if let (None, Some(_), Some(desktop)) = (&self.preview, &preview, desktops.able_to(Ability::ShowPreviews)) {
            let wanted = self.preview.insert(Rc::default()).clone();
            let work = async move {
                loop {
                    wanted.1.rung().await;
                    let order = Order::Preview(wanted.0.borrow().clone());
                    desktop.note_outcome("show a preview", desktop.obey(order).await);
                }
            };
            spawn(work).detach();
        }
        if let Some(wanted) = &self.preview {
            wanted.0.replace(preview);
            wanted.1.ring();
        }
    }

    pub fn abandon(&mut self, desktops: &Desktops) {
        self.end(false);
        self.show(None, desktops);
    }
}

async fn slide(desktop: &Joined, what: Followed, spot: Spot, untold: &Untold) -> anyhow::Result<()> {
    let moving = async {
        desktop.obey(Order::Slide(FollowStep::Begin { what, spot, window: None })).await?;
        while let Some(motion) = untold.next_motion().await {
            desktop.obey(Order::Slide(FollowStep::Update(motion))).await?;
        }
        Ok(())
    };
    // Whatever has gone wrong, it must not stay half way.
    let moved = moving.await;
    moved.and(desktop.obey(Order::Slide(FollowStep::End { completes: untold.completes.get() == Some(true) })).await)
}

async fn steer_window(
    desktop: &Joined,
    what: Followed,
    spot: Spot,
    which: Which,
    untold: &Untold,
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
    while let Some(motion) = untold.next_motion().await {
        let place = if what == Followed::Window { moved(start, motion) } else { resized(start, motion) };
        desktop.obey(Order::Place { window: window.id.clone(), place, resizes: what == Followed::WindowSize }).await?;
    }
    Ok(())
}

/// Returns the window's place once it is free.
async fn loosen(desktop: &Joined, window: &Window) -> anyhow::Result<[i32; 4]> {
    desktop.obey(Order::Loosen(window.id.clone())).await?;
    for _ in 0..LOOSENING_LOOKS {
        match desktop.window(Which::Id(window.id.clone())).await? {
            Some(now) if now.place[2..] != window.place[2..] || window.is_tiled => return Ok(now.place),
            Some(_) => sleep(LOOSENING_PAUSE).await,
            None => break,
        }
    }
    Ok(window.place)
}

/// A window that shrinks as it comes loose keeps the same part of itself under the fingers.
fn keep_under_fingers(before: [i32; 4], [.., width, height]: [i32; 4], spot: Spot) -> [i32; 4] {
    let corner = |axis: usize, length: i32| {
        let share = match spot {
            Spot::At(at) => ((at[axis] as f32 - before[axis] as f32) / before[axis + 2].max(1) as f32).clamp(0.0, 1.0),
            Spot::Pointer => 0.5,
        };
        (before[axis] as f32 + share * (before[axis + 2] as f32 - length as f32)).round() as i32
    };
    [corner(0, width), corner(1, height), width, height]
}

fn moved([x, y, width, height]: [i32; 4], Motion { shift, .. }: Motion) -> [i32; 4] {
    [(x as f32 + shift[0]).round() as i32, (y as f32 + shift[1]).round() as i32, width, height]
}

/// A pinch works from the window's middle, and a drag pulls its bottom right corner.
fn resized(start: [i32; 4], Motion { shift, scale, .. }: Motion) -> [i32; 4] {
    let [(x, width), (y, height)] = [0, 1].map(|axis| {
        let (corner, before) = (start[axis] as f32, start[axis + 2] as f32);
        let length = (before * scale + shift[axis]).clamp(SMALLEST_WINDOW.min(before), i16::MAX.into());
        (if scale == 1.0 { corner } else { corner - (length - before) / 2.0 }, length)
    });
    [x, y, width, height].map(|number| number.round() as i32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_loosened_window_stays_under_the_fingers() {
        assert_eq!(keep_under_fingers([0, 40, 800, 560], [5, 5, 400, 280], Spot::At([600, 40])), [300, 40, 400, 280]);
    }

    #[test]
    fn a_pinch_keeps_the_middle_and_a_drag_the_corner() {
        let start = [100, 100, 400, 200];
        assert_eq!(resized(start, Motion { scale: 1.5, ..Motion::default() }), [0, 50, 600, 300]);
        assert_eq!(resized(start, Motion { shift: [50.0, -500.0], ..Motion::default() }), [100, 100, 450, 100]);
    }
}
