//! Asks what a gesture is to do.

use super::{Answer, applications, call, command, shortcut};
use crate::app::App;
use crate::form::{change_of, way_back};
use crate::language::tr;
use crate::source::{Check, Source, Then, value_in};
use crate::{rows, words};
use config::Followed;
use config::editor::{Change, Setting, Value};
use config::schema::{action::*, binding, click, effect, trigger};
use config::{Button, DesktopAction, Effect};
use libgesture::Direction;
use std::rc::Rc;

/// What the pages for keys, commands and calls get: the present settings, and where their answer goes.
pub type Ask = fn(&Rc<App>, &[Setting], Answer<Vec<Setting>>);

struct Page {
    app: Rc<App>,
    column: gtk::Box,
    present: Vec<Setting>,
    can_take: Check,
    answer: Answer<Vec<Setting>>,
    back: Then,
}

pub fn open(app: &Rc<App>, source: &Source) {
    let (present, back) = (source.settings(), way_back(app));
    let (checker, known, replaced, source) = (source.clone(), present.clone(), present.clone(), source.clone());
    let page = Page {
        app: app.clone(),
        column: rows::column(18, &[]),
        present,
        back: back.clone(),
        can_take: Rc::new(move |action| checker.can_take(&known, &Change::to_action(&known, action))),
        answer: Rc::new(move |action| source.change_then(Change::to_action(&replaced, &action), back.clone())),
    };
    page.offer_effects(Page::offer_following);
    let modes = app.config().map(|config| config.modes.clone()).unwrap_or_default();
    let entering = modes.into_iter().map(|mode| {
        (
            crate::language::tr_with("Enter the mode “{name}”", &[("name", &mode.name)]),
            "",
            vec![ENTER_MODE.is(mode.name.as_str())],
        )
    });
    page.offer(tr("Modes"), entering);
    let remark = tr("Makes an exception to a wider binding, such as one for all applications");
    page.offer(tr("Nothing"), [(words::action(None), remark, vec![binding::OFF.is(true)])]);
    app.navigation.push(tr("Choose the action"), &rows::scrolling(&page.column));
}

/// For what a repeating gesture does when the fingers go back.
pub fn open_for_opposite(app: &Rc<App>, source: &Source) {
    let (present, back, source) = (source.within(OPPOSITE).settings(), way_back(app), source.clone());
    let answer = move |effect: Vec<_>| {
        source.change_then(
            vec![change_of(OPPOSITE.name, (!effect.is_empty()).then_some(Value::Table(effect)))],
            back.clone(),
        );
    };
    let page = Page {
        app: app.clone(),
        column: rows::column(18, &[]),
        present,
        can_take: Rc::new(|_| true),
        answer: Rc::new(answer),
        back: way_back(app),
    };
    page.offer_effects(|_| {});
    page.offer("", [(tr("Nothing").to_owned(), "", Vec::new())]);
    app.navigation.push(tr("Going back"), &rows::scrolling(&page.column));
}

impl Page {
    fn offer(&self, heading: &str, actions: impl IntoIterator<Item = (String, &'static str, Vec<Setting>)>) {
        let mut actions = actions.into_iter().filter(|(.., settings)| (self.can_take)(settings)).peekable();
        let Some(list) = actions.peek().is_some().then(|| rows::group(&self.column, heading)) else { return };
        for (title, remark, settings) in actions {
            let clicks = |settings| value_in(settings, click::CLICKS.name).cloned();
            let is_present = settings.first().is_some_and(|main| self.present.contains(main))
                && clicks(&settings) == clicks(&self.present);
            let (answer, back) = (self.answer.clone(), self.back.clone());
            // Choosing what is there already keeps all that goes with it.
            let choose = move || if is_present { back() } else { answer(settings.clone()) };
            list.append(&rows::choice(&title, remark, is_present, choose));
        }
    }

    fn link(&self, list: &gtk::ListBox, title: &str, ask: Ask) {
        let (app, present, answer) = (self.app.clone(), self.present.clone(), self.answer.clone());
        list.append(&rows::link(title, "", move || ask(&app, &present, answer.clone())));
    }

    fn offer_effects(&self, offer_more: fn(&Self)) {
        let list = rows::group(&self.column, "");
        self.link(&list, tr("Press keys"), shortcut::open);
        self.link(&list, tr("Open an application"), applications::open_to_start);
        self.link(&list, tr("Run a command"), command::open);
        offer_more(self);
        let on_desktop = |action: DesktopAction| {
            let is_lacking = self.app.machine().desktop().is_some_and(|desktop| !desktop.actions.contains(&action));
            let remark = if is_lacking { tr("This desktop cannot do it now") } else { "" };
            (words::desktop_action(action).to_owned(), remark, vec![effect::DESKTOP.is(action.name())])
        };
        self.offer(tr("Desktop"), DesktopAction::ALL.map(on_desktop));
        let [left, ..] = Button::ALL;
        let clicks = Button::ALL.map(|button| (Effect::Click(button, 1), vec![effect::BUTTON.is(button.name)]));
        let double = (Effect::Click(left, 2), vec![effect::BUTTON.is(left.name), click::CLICKS.is(2.0)]);
        let ways = [Direction::Up, Direction::Down, Direction::Left, Direction::Right];
        let steps = ways.map(|way| (Effect::Wheel(way), vec![effect::WHEEL.is(way.name())]));
        let pointer = clicks.into_iter().chain([double]).chain(steps);
        self.offer(tr("Pointer"), pointer.map(|(effect, settings)| (words::effect(&effect), "", settings)));
        self.link(&rows::group(&self.column, tr("More")), tr("Call a program over D-Bus"), call::open);
    }

    fn offer_following(&self) {
        let followed = Followed::ALL.map(|what| (words::followed(what).to_owned(), "", vec![FOLLOW.is(what.name())]));
        let scroll = (tr("Scroll with the fingers").to_owned(), "", vec![SCROLL.is(true)]);
        let drags = Button::ALL
            .map(|button| (words::drag(button).to_owned(), "", vec![DRAG.is(button.name), LIKE_POINTER.is(true)]));
        self.offer(tr("Following the fingers"), followed.into_iter().chain([scroll]).chain(drags.into_iter().take(3)));
        let sliders = [
            (tr("Volume"), "volumeup", "volumedown", None),
            (tr("Brightness"), "brightnessup", "brightnessdown", None),
            (tr("Zoom"), "ctrl+plus", "ctrl+minus", None),
            (tr("Window switcher"), "tab", "shift+tab", Some(HOLD_KEYS.is("alt"))),
        ];
        let sliders = sliders.map(|(title, more, less, held)| {
            (title.to_owned(), "", self.slider(more, less).into_iter().chain(held).collect())
        });
        self.offer(tr("Sliders"), sliders);
    }

    /// A slider serves both ways of its axis, of which up, right, out and clockwise give more.
    fn slider(&self, more: &str, less: &str) -> Vec<Setting> {
        let word = |key| value_in(&self.present, key).map(|value| value.typed().to_lowercase()).unwrap_or_default();
        let (kind, direction) = (word(trigger::GESTURE.name), word(trigger::DIRECTION.name));
        let axis = match direction.as_str() {
            _ if !["swipe", "drag"].contains(&&*kind) => None,
            "left" | "right" => Some(trigger::DIRECTION.is("horizontal")),
            "up" | "down" | "" => Some(trigger::DIRECTION.is("vertical")),
            _ => None,
        };
        let stride = match kind.as_str() {
            "pinch" => EVERY_PERCENT.is(20.0),
            "rotate" => EVERY_DEGREES.is(15.0),
            _ => EVERY_MM.is(8.0),
        };
        let (forwards, backwards) =
            if ["in", "counterclockwise"].contains(&&*direction) { (less, more) } else { (more, less) };
        let opposite = OPPOSITE.is(Value::Table(vec![effect::KEYS.is(backwards)]));
        [effect::KEYS.is(forwards), stride, opposite].into_iter().chain(axis).collect()
    }
}
