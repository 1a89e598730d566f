//! The rarer keys of a binding, and those that a control's feed shares with it.

use super::{area, lists, modes, shortcut};
use crate::app::App;
use crate::edited_table::{EditedTable, value_in};
use crate::form::{Choice, Form, list_of};
use crate::language::tr;
use crate::words;
use config::WindowState;
use config::editor::{Setting, Value};
use config::schema::{action::*, binding, click, condition, trigger};
use config::{GestureDirection, Modifiers};
use libgesture::{Kind, Side};
use std::rc::Rc;

pub fn open(app: &Rc<App>, source: &EditedTable) {
    let column = app.navigation.push_column(tr("More"), &[]);
    where_and_how(Form::new(app, source, tr("The gesture")))
        .link(tr("Turns"), listed(condition::PATH.name, ""), lists::open_path)
        .number(condition::MIN_MM, tr("Least distance, mm"))
        .number(condition::MIN_MM_PER_S, tr("Least speed, mm a second"))
        .flag(condition::AFTER_HOLD, tr("Only after a hold"), tr("The fingers must rest first"))
        .number(condition::COUNT, tr("Number of taps"))
        .entry(
            (condition::AREAS.name, Value::List(vec![list_of(&config::CORNERS[0])])),
            tr("An area for each tap, four numbers each"),
            gtk::InputPurpose::FreeForm,
            read_areas,
        )
        .number(condition::HOLD_MS, tr("Time of the hold, ms"))
        .flag(condition::ALLOW_SWIPES, tr("Allow swipes"), tr("Fingers that set off quickly do not drag"))
        .flag(binding::OBSERVE, tr("Only watch"), tr("The application gets the touches as well"))
        .add_to(&column);
    let form = Form::new(app, source, tr("Conditions"))
        .choice(condition::MODIFIERS.name, tr("Keys that you hold"), |_| held_keys())
        .link(tr("Window title"), listed(condition::TITLE.name, tr("Any")), lists::open_titles)
        .link(tr("Window state"), states, lists::open_states)
        .choice(condition::WINDOW.name, tr("Which window"), |_| {
            vec![Choice::unset(tr("The focused one")), Choice::of(tr("The one under the fingers"), "under-fingers")]
        })
        .choice(trigger::MODE.name, tr("Only in the mode"), |app| modes::choices(app, tr("Any")));
    let form = if app.edits_system_config() {
        form.flag(binding::ON_LOCK_SCREEN, tr("Also on the lock screen"), "")
    } else {
        form
    };
    form.add_to(&column);
    let held = |settings: &[Setting]| {
        let chord = value_in(settings, HOLD_KEYS.name).map(|chord| words::keys(&chord.typed()));
        value_in(settings, binding::OFF.name).is_none().then(|| chord.unwrap_or(tr("None").to_owned()))
    };
    Form::new(app, source, tr("The action"))
        .link(tr("Keys to hold until the lift"), held, shortcut::open_for_holding)
        .flag(PREVIEW, tr("Preview"), tr("Shows its name, and whether lifting would fire it"))
        .number(click::CLICKS, tr("Number of clicks"))
        .choice(ENTER_MODE.name, tr("Enter the mode"), |app| modes::choices(app, tr("None")))
        .flag(LEAVE_MODE, tr("Leave the mode"), "")
        .add_to(&column);
    Form::new(app, source, tr("Following the fingers"))
        .number(EVERY_MM, tr("Repeat every … mm"))
        .number(EVERY_PERCENT, tr("Repeat every … percent"))
        .number(EVERY_DEGREES, tr("Repeat every … degrees"))
        .choice(STEPS.name, tr("Steps"), |_| {
            let across = |title, word| Choice::of(title, word).with_remark(tr("After one at the start"));
            vec![
                Choice::unset(tr("Along the gesture")),
                across(tr("Sideways"), "horizontal"),
                across(tr("Up and down"), "vertical"),
            ]
        })
        .flag(ACCELERATE, tr("Repeat more often when fast"), "")
        .flag(LOCK_AXIS, tr("Keep to the first axis"), "")
        .number(SCROLL_MM, tr("Scroll a step every … mm"))
        .number(COAST_MS, tr("Coasting after the lift, ms"))
        .flag(LIKE_POINTER, tr("Move as the pointer does"), tr("On a touchpad, with your speed and acceleration"))
        .number(PIXELS_PER_MM, tr("Pixels for each mm"))
        .number(GRACE_MS, tr("Time to land again, ms"))
        .flag(EDGE_MOTION, tr("Go on at the touchpad’s edge"), "")
        .add_to(&column);
}

pub fn where_and_how(form: Form) -> Form {
    let ways = [Kind::Swipe, Kind::Pinch, Kind::Rotate].into_iter().flat_map(GestureDirection::all_of);
    let ways: Vec<_> = [GestureDirection::Horizontal, GestureDirection::Vertical].into_iter().chain(ways).collect();
    form.text(trigger::FINGERS.name, tr("Fingers, such as 3, 3-5 or 3+"))
        .choice(trigger::DIRECTION.name, tr("Direction"), move |_| {
            let each = ways.iter().map(|&way| Choice::of(&words::sentence(words::way(way)), way.name()));
            [Choice::unset(tr("Any"))].into_iter().chain(each).collect()
        })
        .choice(trigger::EDGE.name, tr("Begins at"), |_| {
            let each = Side::ALL.map(|side| Choice::of(&words::sentence(words::edge(side)), side.name()));
            [Choice::unset(tr("Anywhere"))].into_iter().chain(each).collect()
        })
        .link(tr("Area"), area::describe, area::open)
}

fn read_areas(text: &str) -> Result<Value, String> {
    let words = text.split([' ', ',', ';', '[', ']']).filter(|word| !word.is_empty());
    let numbers = words.map(str::parse).collect::<Result<Vec<f32>, _>>().ok().filter(|numbers| numbers.len() % 4 == 0);
    let areas = numbers.ok_or(tr("Give left, top, right and bottom for each tap, from 0 to 1."))?;
    Ok(Value::List(areas.chunks(4).map(list_of).collect()))
}

/// Without `otherwise`, the row shows only while the key is there.
fn listed(key: &'static str, otherwise: &'static str) -> impl Fn(&[Setting]) -> Option<String> {
    move |settings| {
        let shown =
            |value| if key == condition::PATH.name { words::legs(&lists::path_in(value)) } else { words::list(value) };
        value_in(settings, key).map(shown).or((!otherwise.is_empty()).then(|| otherwise.to_owned()))
    }
}

fn states(settings: &[Setting]) -> Option<String> {
    let names =
        lists::states_in(settings).into_iter().map(|state: WindowState| words::state(state)).collect::<Vec<_>>();
    Some(if names.is_empty() { tr("Any").to_owned() } else { words::sentence(&names.join(", ")) })
}

fn held_keys() -> Vec<Choice> {
    let keys = [Modifiers::CTRL, Modifiers::ALT, Modifiers::SHIFT, Modifiers::SUPER];
    let mut sets: Vec<u8> = (1..16).collect();
    sets.sort_by_key(|set| set.count_ones());
    let choice = |set: u8| {
        let held =
            (0..keys.len()).filter(|bit| set >> bit & 1 == 1).map(|bit| keys[bit]).collect::<Modifiers>().to_string();
        Choice::of(&words::keys(&held), held.as_str())
    };
    [Choice::unset(tr("Any")), Choice::of(tr("None"), "none")].into_iter().chain(sets.into_iter().map(choice)).collect()
}
