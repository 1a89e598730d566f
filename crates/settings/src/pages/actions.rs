//! Asks what a gesture is to do.

use super::{Answer, applications, call, command, sheet, shortcut};
use crate::app::App;
use crate::edited_table::{Check, EditedTable, Then, value_in};
use crate::form::{change_of, way_back};
use crate::language::tr;
use crate::{rows, words};
use adw::prelude::*;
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

pub fn open(app: &Rc<App>, source: &EditedTable) {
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
    page.offer(tr("Modes"), "view-dual-symbolic", entering);
    let remark = tr("Makes an exception to a wider binding, such as one for all applications");
    let block = (words::blocking().to_owned(), tr("The application does not get it either"), vec![BLOCK.is(true)]);
    page.offer(
        tr("Nothing"),
        "action-unavailable-symbolic",
        [(words::action(None), remark, vec![binding::OFF.is(true)]), block],
    );
    page.show(tr("Choose the action"));
}

/// For what a repeating gesture does when the fingers go back.
pub fn open_for_opposite(app: &Rc<App>, source: &EditedTable) {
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
    page.offer("", "action-unavailable-symbolic", [(tr("Nothing").to_owned(), "", Vec::new())]);
    page.show(tr("In the other direction"));
}

impl Page {
    fn show(&self, title: &str) {
        let (search, groups) =
            (gtk::SearchEntry::builder().placeholder_text(tr("Search")).build(), self.column.clone());
        rows::name(&search, tr("Search the actions"));
        search.connect_search_changed(move |search| rows::filter_groups(&groups, &search.text()));
        self.app
            .navigation
            .push(title, &rows::scrolling(&rows::column(18, &[search.upcast_ref(), self.column.upcast_ref()])));
        // With the focus in the search field, an on-screen keyboard would cover the list.
        self.column.child_focus(gtk::DirectionType::TabForward);
    }

    /// `icon` is for the actions that have none of their own.
    fn offer(
        &self,
        heading: &str,
        icon: &str,
        actions: impl IntoIterator<Item = (String, &'static str, Vec<Setting>)>,
    ) {
        let mut actions = actions.into_iter().filter(|(.., settings)| (self.can_take)(settings)).peekable();
        let Some(list) = actions.peek().is_some().then(|| rows::group(&self.column, heading)) else { return };
        for (title, remark, settings) in actions {
            let clicks = |settings| value_in(settings, click::CLICKS.name).cloned();
            let is_present = settings.first().is_some_and(|main| self.present.contains(main))
                && clicks(&settings) == clicks(&self.present);
            let (answer, back) = (self.answer.clone(), self.back.clone());
            // Choosing what is there already keeps all that goes with it.
            let icon =
                rows::icon(settings.first().and_then(|main| words::icon_of(&main.value.typed())).unwrap_or(icon));
            let choose = move || if is_present { back() } else { answer(settings.clone()) };
            let row = rows::choice(&title, remark, is_present, choose);
            row.add_prefix(&icon);
            list.append(&row);
        }
    }

    fn link(&self, list: &gtk::ListBox, (title, icon): (&str, &str), ask: Ask) {
        let (app, present, answer) = (self.app.clone(), self.present.clone(), self.answer.clone());
        let row = rows::link(title, "", move || ask(&app, &present, answer.clone()));
        row.add_prefix(&rows::icon(icon));
        list.append(&row);
    }

    fn offer_effects(&self, offer_more: fn(&Self)) {
        let list = rows::group(&self.column, "");
        self.link(&list, (tr("Press keys"), "input-keyboard-symbolic"), shortcut::open);
        self.link(&list, (tr("Open an application"), "view-app-grid-symbolic"), applications::open_to_start);
        self.link(&list, (tr("Run a command"), "system-run-symbolic"), command::open);
        let everyday = words::EVERYDAY.map(|(keys, title, _)| (tr(title).to_owned(), "", vec![effect::KEYS.is(keys)]));
        let sheet = (tr("Show all my gestures").to_owned(), "", vec![effect::COMMAND.is(&sheet::COMMAND[..])]);
        self.offer(tr("Everyday"), "view-grid-symbolic", everyday.into_iter().chain([sheet]));
        offer_more(self);
        let on_desktop = |action: DesktopAction| {
            let is_lacking = self.app.machine().desktop().is_some_and(|desktop| !desktop.actions.contains(&action));
            let remark = if is_lacking { tr("This desktop cannot do it now") } else { "" };
            (words::desktop_action(action).to_owned(), remark, vec![effect::DESKTOP.is(action.name())])
        };
        self.offer(tr("Desktop"), "user-desktop-symbolic", DesktopAction::ALL.map(on_desktop));
        let [left, ..] = Button::ALL;
        let clicks = Button::ALL.map(|button| (Effect::Click(button, 1), vec![effect::BUTTON.is(button.name)]));
        let double = (Effect::Click(left, 2), vec![effect::BUTTON.is(left.name), click::CLICKS.is(2.0)]);
        let ways = [Direction::Up, Direction::Down, Direction::Left, Direction::Right];
        let steps = ways.map(|way| (Effect::Wheel(way), vec![effect::WHEEL.is(way.name())]));
        let pointer = clicks.into_iter().chain([double]).chain(steps);
        self.offer(
            tr("Pointer"),
            "input-mouse-symbolic",
            pointer.map(|(effect, settings)| (words::effect(&effect), "", settings)),
        );
        self.link(
            &rows::group(&self.column, tr("More")),
            (tr("Call a program over D-Bus"), "network-transmit-symbolic"),
            call::open,
        );
    }

    fn offer_following(&self) {
        let followed = Followed::ALL.map(|what| (words::followed(what).to_owned(), "", vec![FOLLOW.is(what.name())]));
        let scroll = (tr("Scroll with the fingers").to_owned(), "", vec![SCROLL.is(true)]);
        let drags = Button::ALL
            .map(|button| (words::drag(button).to_owned(), "", vec![DRAG.is(button.name), LIKE_POINTER.is(true)]));
        self.offer(
            tr("Following the fingers"),
            "input-touchpad-symbolic",
            followed.into_iter().chain([scroll]).chain(drags.into_iter().take(3)),
        );
        let sliders = [
            (tr("Volume"), "volumeup", "volumedown", None),
            (tr("Brightness"), "brightnessup", "brightnessdown", None),
            (tr("Zoom"), "ctrl+plus", "ctrl+minus", None),
            (tr("Window switcher"), "tab", "shift+tab", Some(HOLD_KEYS.is("alt"))),
        ];
        let sliders = sliders.map(|(title, more, less, held)| {
            (title.to_owned(), "", self.slider(more, less).into_iter().chain(held).collect())
        });
        self.offer(tr("Sliders"), "object-flip-vertical-symbolic", sliders);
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
            "circle" => EVERY_DEGREES.is(45.0),
            _ => EVERY_MM.is(8.0),
        };
        let (forwards, backwards) =
            if ["in", "counterclockwise"].contains(&&*direction) { (less, more) } else { (more, less) };
        let opposite = OPPOSITE.is(Value::Table(vec![effect::KEYS.is(backwards)]));
        [effect::KEYS.is(forwards), stride, opposite].into_iter().chain(axis).collect()
    }
}
