//! Which of the daemon's requests are carried out, and when it is answered. Nothing here does I/O or reads a clock.
//!
//! An action that comes late would hit whatever the user is doing by then.

use protocol::following::FollowStep;
use protocol::{Dated, Reply, Request};
use std::time::Duration;

/// How often the daemon is told that a cancel is still to come. It lifts the touches when it hears nothing.
const REMINDER_PAUSE: Duration = Duration::from_secs(1);
/// A desktop that takes longer over a cancel has stalled. It reads touches on another thread, which may wake later
/// than the one that answers, and what it has not read is not cancelled. So it is asked once more.
const SLOWEST_CANCEL: Duration = Duration::from_millis(200);
/// How long that other thread is given.
const TIME_TO_READ_TOUCHES: Duration = Duration::from_millis(100);

#[derive(Debug, PartialEq)]
pub enum Admission {
    Admitted(Request),
    /// The daemon had not heard of the lock yet.
    Locked,
    /// With the binding's name.
    LateJob(String),
    LateFollowing,
}

/// What the passing of time calls for.
pub enum Due {
    ToDaemon(Reply),
    ToDesktop(Request),
}

/// A cancel that the daemon waits for.
#[derive(Clone, Copy)]
struct Cancel {
    stage: CancelStage,
    next_reminder: Duration,
}

#[derive(Clone, Copy)]
enum CancelStage {
    AskedAt(Duration),
    ToRepeatAt(Duration),
    Repeated,
}

#[derive(Default)]
pub struct Decisions {
    cancel: Option<Cancel>,
}

impl Decisions {
    pub fn admit(&mut self, request: Dated<Request>, is_locked: bool, now: Duration) -> Admission {
        let is_late = request.fired_at.is_some_and(|fired_at| protocol::is_late(fired_at, now));
        Admission::Admitted(match request.content {
            Request::Run(order) if is_locked && !order.on_lock_screen => return Admission::Locked,
            Request::Run(order) if is_late => return Admission::LateJob(order.binding),
            Request::Follow(FollowStep::Begin { .. }) if is_late => return Admission::LateFollowing,
            Request::Follow(step) => Request::Follow(step.unless_late(is_late)),
            Request::Preview(_) if is_late => Request::Preview(None),
            Request::CancelTouches => {
                let stage = match self.cancel.map(|cancel| cancel.stage) {
                    None | Some(CancelStage::Repeated) => CancelStage::AskedAt(now),
                    Some(earlier) => earlier,
                };
                self.cancel = Some(Cancel { stage, next_reminder: now + REMINDER_PAUSE });
                Request::CancelTouches
            }
            other => other,
        })
    }

    /// Returns the reply if it is to go on to the daemon.
    pub fn admit_reply(&mut self, reply: Reply, now: Duration) -> Option<Reply> {
        let (Reply::TouchesCancelled, Some(cancel)) = (&reply, &mut self.cancel) else { return Some(reply) };
        match cancel.stage {
            CancelStage::AskedAt(asked_at) if now > asked_at + SLOWEST_CANCEL => {
                cancel.stage = CancelStage::ToRepeatAt(now + TIME_TO_READ_TOUCHES);
                None
            }
            CancelStage::ToRepeatAt(_) => None,
            CancelStage::AskedAt(_) | CancelStage::Repeated => {
                self.cancel = None;
                Some(reply)
            }
        }
    }

    pub fn deadline(&self) -> Option<Duration> {
        self.cancel.map(|cancel| match cancel.stage {
            CancelStage::ToRepeatAt(due) => due.min(cancel.next_reminder),
            CancelStage::AskedAt(_) | CancelStage::Repeated => cancel.next_reminder,
        })
    }

    pub fn advance(&mut self, now: Duration) -> Option<Due> {
        let cancel = self.cancel.as_mut()?;
        if cancel.next_reminder <= now {
            cancel.next_reminder = now + REMINDER_PAUSE;
            Some(Due::ToDaemon(Reply::StillCancelling))
        } else if matches!(cancel.stage, CancelStage::ToRepeatAt(due) if due <= now) {
            cancel.stage = CancelStage::Repeated;
            Some(Due::ToDesktop(Request::CancelTouches))
        } else {
            None
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use config::Job;
    use protocol::JobOrder;

    fn admit(content: Request, after_ms: u64, is_locked: bool) -> Admission {
        let request = Dated { content, fired_at: Some(Duration::ZERO) };
        Decisions::default().admit(request, is_locked, Duration::from_millis(after_ms))
    }

    fn job(on_lock_screen: bool) -> Request {
        let job = Job::Shell("true".into());
        Request::Run(JobOrder { binding: "b".into(), job, window: None, on_lock_screen, values: Default::default() })
    }

    #[test]
    fn a_job_runs_until_it_is_a_second_late() {
        let after = |ms| admit(job(false), ms, false);
        assert_eq!([after(1000), after(1001)], [Admission::Admitted(job(false)), Admission::LateJob("b".into())]);
    }

    #[test]
    fn behind_a_lock_only_a_job_for_the_lock_screen_runs() {
        assert_eq!(admit(job(false), 0, true), Admission::Locked);
        assert_eq!(admit(job(true), 0, true), Admission::Admitted(job(true)));
    }

    #[test]
    fn a_late_slide_goes_back_and_a_late_cancel_is_still_made() {
        let end = |completes| Request::Follow(FollowStep::End { completes });
        assert_eq!(admit(end(true), 1001, false), Admission::Admitted(end(false)));
        assert_eq!(admit(Request::CancelTouches, 1001, true), Admission::Admitted(Request::CancelTouches));
    }
}
