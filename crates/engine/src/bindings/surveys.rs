//! Asks the desktop about held keys and windows as a hand lands, where a binding has such conditions.
//!
//! The hand is recognised meanwhile. Only the choice of a binding with conditions, or of its rival, waits.

use super::matcher::{BindingMatcher, State};
use super::{Answer, Bindings};
use crate::{Device, Sink};
use config::{Modifiers, Trigger};
use libgesture::SurfaceId;
use protocol::survey::{Question, Survey};
use std::rc::Rc;
use std::time::Duration;

/// How long a desktop may take to answer. After that it counts as one that cannot tell.
pub const SURVEY_PATIENCE: Duration = Duration::from_secs(1);

#[derive(Default)]
pub enum Inquiry {
    #[default]
    Needless,
    Asked {
        number: u32,
        until: Duration,
        /// Those that our own bindings were holding.
        our_modifiers: Modifiers,
    },
    Told(Rc<Survey>),
}

impl Inquiry {
    #[inline]
    pub fn is_open(&self) -> bool {
        matches!(self, Self::Asked { .. })
    }

    #[inline]
    pub fn deadline(&self) -> Option<Duration> {
        if let Self::Asked { until, .. } = self { Some(*until) } else { None }
    }

    pub fn survey(&self) -> Option<&Rc<Survey>> {
        if let Self::Told(survey) = self { Some(survey) } else { None }
    }

    pub fn rules_out(&self, trigger: &Trigger) -> bool {
        self.survey().is_some_and(|survey| survey.unmet(trigger).is_some())
    }
}

#[derive(Default)]
pub struct Surveys {
    /// What holds without asking, where there is no agent that could tell.
    pub standing: Option<Rc<Survey>>,
    last_number: u32,
    /// Bindings have been ruled out for a hand, or that hand has gone.
    pub have_changed_claims: bool,
}

impl BindingMatcher {
    fn take_survey(&mut self, survey: Rc<Survey>) {
        self.inquiry = Inquiry::Told(survey);
        self.drop_candidates_ruled_out();
    }
}

impl Bindings {
    /// For a hand that has landed, or has other fingers now.
    pub(super) fn ask_about(&mut self, index: usize, device: &Device, now: Duration, sink: &mut dyn Sink) {
        let matcher = &mut self.matchers[index];
        let mut conditions = self.table.conditions_on(device).peekable();
        if conditions.peek().is_none() {
            return matcher.inquiry = Inquiry::Needless;
        }
        if let Some(standing) = &self.surveys.standing {
            self.surveys.have_changed_claims = true;
            return matcher.take_survey(standing.clone());
        }
        self.surveys.last_number = self.surveys.last_number.wrapping_add(1);
        let mut question = Question { number: self.surveys.last_number, ..Question::default() };
        let fingers = device.spot(matcher.facts.outlook.origin);
        conditions.for_each(|conditions| question.include(conditions, fingers));
        question.titles.sort_unstable();
        question.titles.dedup();
        let our_modifiers = self.shared.injector.held_modifiers();
        matcher.inquiry = Inquiry::Asked { number: question.number, until: now + SURVEY_PATIENCE, our_modifiers };
        sink.ask(now, question);
    }

    pub fn take_survey(
        &mut self,
        mut survey: Survey,
        devices: &[Device],
        now: Duration,
        sink: &mut dyn Sink,
    ) -> Option<Answer> {
        let asker = |(index, matcher): (usize, &BindingMatcher)| match matcher.inquiry {
            Inquiry::Asked { number, our_modifiers, .. } if number == survey.number => Some((index, our_modifiers)),
            _ => None,
        };
        let (index, ours_before) = self.matchers.iter().enumerate().find_map(asker)?;
        let ours_now = self.shared.injector.held_modifiers();
        survey.modifiers = survey.modifiers.map(|held| held.without(ours_before).without(ours_now));
        let matcher = &mut self.matchers[index];
        matcher.take_survey(survey.into());
        self.surveys.have_changed_claims = true;
        let device = devices.iter().find(|device| device.id() == matcher.facts.outlook.surface)?;
        let answer = if matches!(matcher.state, State::Deciding) { matcher.decide(device) } else { None };
        self.begin_if_ours(index, device, now, sink);
        answer
    }

    /// An empty answer to a question that has waited too long.
    pub fn overdue_survey(&self, now: Duration) -> Option<Survey> {
        self.matchers.iter().find_map(|matcher| match matcher.inquiry {
            Inquiry::Asked { number, until, .. } if until <= now => Some(Survey { number, ..Survey::default() }),
            _ => None,
        })
    }

    /// Whether the binding cannot fire for the newest hand on the surface, so that no touch need wait for it.
    pub(super) fn is_ruled_out_on(&self, surface: SurfaceId, trigger: &Trigger) -> bool {
        let newest =
            self.matchers.iter().rfind(|matcher| !matcher.observes && matcher.facts.outlook.surface == surface);
        newest.is_some_and(|matcher| matcher.inquiry.rules_out(trigger))
    }
}
