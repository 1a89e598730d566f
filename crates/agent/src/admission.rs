//! Which of the daemon's requests are carried out. An action that comes late would hit whatever the user is doing by then.

use protocol::Request;
use protocol::following::FollowStep;

#[derive(Debug, PartialEq)]
pub enum Admission {
    Admitted(Request),
    /// The daemon had not heard of the lock yet.
    Locked,
    /// With the binding's name.
    LateJob(String),
    LateFollowing,
}

pub fn admit(request: Request, is_late: bool, is_locked: bool) -> Admission {
    Admission::Admitted(match request {
        Request::Run(order) if is_locked && !order.on_lock_screen => return Admission::Locked,
        Request::Run(order) if is_late => return Admission::LateJob(order.binding),
        Request::Follow(FollowStep::Begin { .. }) if is_late => return Admission::LateFollowing,
        Request::Follow(step) => Request::Follow(step.unless_late(is_late)),
        Request::Preview(_) if is_late => Request::Preview(None),
        other => other,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use config::Job;
    use protocol::JobOrder;
    use std::time::Duration;

    fn job(on_lock_screen: bool) -> Request {
        let job = Job::Shell("true".into());
        Request::Run(JobOrder { binding: "b".into(), job, window: None, on_lock_screen, values: Default::default() })
    }

    #[test]
    fn a_job_runs_until_it_is_a_second_late() {
        let after = |ms| admit(job(false), protocol::is_late(Duration::ZERO, Duration::from_millis(ms)), false);
        assert_eq!([after(1000), after(1001)], [Admission::Admitted(job(false)), Admission::LateJob("b".into())]);
    }

    #[test]
    fn behind_a_lock_only_a_job_for_the_lock_screen_runs() {
        assert_eq!(admit(job(false), false, true), Admission::Locked);
        assert_eq!(admit(job(true), false, true), Admission::Admitted(job(true)));
    }

    #[test]
    fn a_late_slide_goes_back_and_a_late_cancel_is_still_made() {
        let end = |completes| Request::Follow(FollowStep::End { completes });
        assert_eq!(admit(end(true), true, false), Admission::Admitted(end(false)));
        assert_eq!(admit(Request::CancelTouches, true, true), Admission::Admitted(Request::CancelTouches));
    }
}
