//! Asks what a gesture is to do.

use super::{Answer, applications, command, link_to, shortcut};
use crate::app::App;
use crate::installed::Application;
use crate::{rows, words};
use config::editor::Setting;
use config::schema::{action, binding, click, effect};
use config::{Button, DesktopAction, Effect, Trigger};
use libgesture::Direction;
use std::rc::Rc;

pub fn open(app: &Rc<App>, gesture: &Trigger, answer: Answer<Vec<Setting>>) {
    let column = rows::column(18, &[]);
    let offer = |list: &gtk::ListBox, title: &str, remark: &str, settings: Vec<Setting>| {
        let answer = answer.clone();
        list.append(&rows::choice(title, remark, false, move || answer(settings.clone())));
    };

    let list = rows::group(&column, "");
    list.append(&link_to(app, "Press keys", "", &answer, shortcut::open));
    list.append(&link_to(app, "Open an application", "", &answer, ask_application));
    list.append(&link_to(app, "Run a command", "", &answer, command::open));

    let list = rows::group(&column, "Desktop");
    for action in DesktopAction::ALL {
        let is_lacking = app.machine().desktop().is_some_and(|desktop| !desktop.actions.contains(&action));
        let remark = if is_lacking { "This desktop cannot do it now" } else { "" };
        offer(&list, words::desktop_action(action), remark, vec![effect::DESKTOP.is(action.name())]);
    }

    let list = rows::group(&column, "Pointer");
    let [left, ..] = Button::ALL;
    for button in Button::ALL {
        offer(&list, &words::effect(&Effect::Click(button, 1)), "", vec![effect::BUTTON.is(button.name)]);
    }
    offer(
        &list,
        &words::effect(&Effect::Click(left, 2)),
        "",
        vec![effect::BUTTON.is(left.name), click::CLICKS.is(2.0)],
    );
    for way in [Direction::Up, Direction::Down, Direction::Left, Direction::Right] {
        offer(&list, &words::effect(&Effect::Wheel(way)), "", vec![effect::WHEEL.is(way.name())]);
    }
    if gesture.travels() {
        offer(&list, words::SCROLL, "", vec![action::SCROLL.is(true)]);
        offer(&list, &words::drag(left.name), "", vec![action::DRAG.is(left.name), action::LIKE_POINTER.is(true)]);
    }

    let remark = "Makes an exception to a wider binding, such as one for all applications";
    offer(&rows::group(&column, "Nothing"), words::LEAVE_ALONE, remark, vec![binding::OFF.is(true)]);
    app.navigation.push("Choose the action", &rows::scrolling(&column));
}

fn ask_application(app: &Rc<App>, answer: Answer<Vec<Setting>>) {
    let start = move |chosen: Option<&Application>| {
        chosen.into_iter().for_each(|chosen| answer(vec![effect::COMMAND.is(&chosen.command()[..])]));
    };
    applications::open(app, None, Rc::new(start));
}
