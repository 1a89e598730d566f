//! Which of the daemon's requests are carried out, and when it is answered. Nothing here does I/O or reads a clock.
//!
//! An action that comes late would hit whatever the user is doing by then.

use protocol::following::FollowStep;
use protocol::{Dated, Reply, Request};
use std::time::Duration;

/// How often the daemon is told that a cancel is still to come. It lifts the touches when it hears nothing.
const REMINDER_PAUSE: Duration = Duration::from_secs(1);

#[derive(Debug, PartialEq)]
pub enum Admission {
    Admitted(Request),
    /// The daemon had not heard of the lock yet.
    Locked,
    /// With the binding's name.
    LateJob(String),
    LateFollowing,
}

#[derive(Default)]
pub struct Decisions {
    /// Set while the desktop has yet to cancel touches.
    next_reminder: Option<Duration>,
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
                self.next_reminder = Some(now + REMINDER_PAUSE);
                Request::CancelTouches
            }
            other => other,
        })
    }

    /// Takes note of a reply that is on its way to the daemon.
    pub fn note_reply(&mut self, reply: &Reply) {
        if matches!(reply, Reply::TouchesCancelled) {
            self.next_reminder = None;
        }
    }

    pub fn deadline(&self) -> Option<Duration> {
        self.next_reminder
    }

    /// The reply that has become due.
    pub fn advance(&mut self, now: Duration) -> Option<Reply> {
        self.next_reminder.filter(|&due| due <= now)?;
        self.next_reminder = Some(now + REMINDER_PAUSE);
        Some(Reply::StillCancelling)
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
