//! Asks the desktop about held keys and windows as a hand lands, where a binding has such conditions.
//!
//! The hand is recognised meanwhile. Only the choice of a binding with conditions, or of its rival, waits.

use super::matcher::BindingMatcher;
use super::state::MatchState;
use super::{Answer, Bindings, Output};
use crate::{Device, Sink};
use config::{Modifiers, Trigger};
use libgesture::SurfaceId;
use protocol::survey::{Survey, SurveyRequest};
use std::rc::Rc;
use std::time::Duration;

/// How long a desktop may take to answer. After that it counts as one that cannot tell.
pub const SURVEY_PATIENCE: Duration = Duration::from_secs(1);

#[derive(Default)]
pub enum SurveyState {
    #[default]
    Needless,
    Asked {
        number: u32,
        until: Duration,
        /// Those that our own bindings were holding.
        our_modifiers: Modifiers,
    },
    Answered(Rc<Survey>),
}

impl SurveyState {
    #[inline]
    pub fn is_open(&self) -> bool {
        matches!(self, Self::Asked { .. })
    }

    #[inline]
    pub fn deadline(&self) -> Option<Duration> {
        if let Self::Asked { until, .. } = self { Some(*until) } else { None }
    }

    pub fn answer(&self) -> Option<&Rc<Survey>> {
        if let Self::Answered(survey) = self { Some(survey) } else { None }
    }

    pub fn rules_out(&self, trigger: &Trigger) -> bool {
        self.answer().is_some_and(|survey| survey.unmet(trigger).is_some())
    }
}

#[derive(Default)]
pub struct Surveys {
    /// What holds without asking, where there is no agent that could tell.
    pub standing: Option<Rc<Survey>>,
    last_number: u32,
}

impl BindingMatcher {
    fn take_survey(&mut self, survey: Rc<Survey>) {
        self.survey = SurveyState::Answered(survey);
        self.drop_candidates_ruled_out();
    }
}

impl Bindings {
    /// For a hand that has landed, or has other fingers now.
    pub(super) fn ask_about(&mut self, index: usize, device: &Device, now: Duration, sink: &mut dyn Sink) {
        let matcher = &mut self.matchers[index];
        let mut conditions = self.table.conditions_on(device).peekable();
        if conditions.peek().is_none() {
            return matcher.survey = SurveyState::Needless;
        }
        if let Some(standing) = &self.surveys.standing {
            self.shared.outputs.push_back(Output::ClaimsChanged);
            return matcher.take_survey(standing.clone());
        }
        self.surveys.last_number = self.surveys.last_number.wrapping_add(1);
        let mut question = SurveyRequest { number: self.surveys.last_number, ..SurveyRequest::default() };
        let fingers = device.spot(matcher.facts.outlook.origin);
        conditions.for_each(|conditions| question.include(conditions, fingers));
        question.titles.sort_unstable();
        question.titles.dedup();
        let our_modifiers = self.shared.injector.held_modifiers();
        matcher.survey = SurveyState::Asked { number: question.number, until: now + SURVEY_PATIENCE, our_modifiers };
        sink.ask(now, question);
    }

    pub fn take_survey(
        &mut self,
        mut survey: Survey,
        devices: &[Device],
        now: Duration,
        sink: &mut dyn Sink,
    ) -> Option<Answer> {
        let asker = |(index, matcher): (usize, &BindingMatcher)| match matcher.survey {
            SurveyState::Asked { number, our_modifiers, .. } if number == survey.number => Some((index, our_modifiers)),
            _ => None,
        };
        let (index, ours_before) = self.matchers.iter().enumerate().find_map(asker)?;
        let ours_now = self.shared.injector.held_modifiers();
        survey.modifiers = survey.modifiers.map(|held| held.without(ours_before).without(ours_now));
        let matcher = &mut self.matchers[index];
        matcher.take_survey(survey.into());
        self.shared.outputs.push_back(Output::ClaimsChanged);
        let device = devices.iter().find(|device| device.id() == matcher.facts.outlook.surface)?;
        let answer = if matches!(matcher.state(), MatchState::Deciding) { matcher.decide(device) } else { None };
        self.begin_if_ours(index, device, now, sink);
        answer
    }

    /// An empty answer to a question that has waited too long.
    pub fn overdue_survey(&self, now: Duration) -> Option<Survey> {
        self.matchers.iter().find_map(|matcher| match matcher.survey {
            SurveyState::Asked { number, until, .. } if until <= now => Some(Survey { number, ..Survey::default() }),
            _ => None,
        })
    }

    /// Whether the binding cannot fire for the newest hand on the surface, so that no touch need wait for it.
    pub(super) fn is_ruled_out_on(&self, surface: SurfaceId, trigger: &Trigger) -> bool {
        let newest =
            self.matchers.iter().rfind(|matcher| !matcher.observes && matcher.facts.outlook.surface == surface);
        newest.is_some_and(|matcher| matcher.survey.rules_out(trigger))
    }
}
