//! What holds for all gestures, and the thresholds, which a device can also have for itself.

use crate::app::App;
use crate::form::{Choice, Form};
use crate::language::tr;
use crate::rows;
use crate::source::Source;
use adw::prelude::*;
use config::schema::thresholds::*;
use config::schema::top;
use std::rc::Rc;

pub fn open(app: &Rc<App>) {
    let column = app.navigation.push_column(tr("Preferences"), &[]);
    let form = Form::new(app, &Source::top(app), "")
        .link(tr("Sensitivity"), |_| Some(tr("For all devices").to_owned()), open_thresholds)
        .choice(top::WITHDRAW.name, tr("Keeping gestures from applications"), |_| {
            vec![
                Choice::unset(tr("As suits the desktop")),
                Choice::of(tr("Take touches back"), "cancel").with_remark(tr("Some desktops then leave them stuck")),
                Choice::of(tr("Hold touches back"), "hold").with_remark(tr("Ordinary touches wait a moment")),
                Choice::of(tr("Not at all"), "never").with_remark(tr("Applications react to your gestures too")),
            ]
        })
        .number(top::GATHER_MS, tr("Wait for further fingers, ms"))
        .flag(top::TOUCHEGG, tr("Stand in for Touchégg"), tr("For the gestures of Cinnamon and elementary OS"));
    let form = if app.edits_system_config() {
        form.text(top::ACCESS_GROUP.name, tr("Group that may see gestures"))
    } else {
        form
    };
    form.add_to(&column);
    let list = rows::group(&column, "");
    let pages: [(_, super::Open); 3] = [
        (tr("Shapes"), super::shapes::open),
        (tr("Modes"), super::modes::open),
        (tr("Controls"), super::controls::open),
    ];
    for (title, open) in pages {
        let app = app.clone();
        list.append(&rows::link(title, "", move || open(&app)));
    }
}

/// `source` is the table that has the thresholds in it.
pub fn open_thresholds(app: &Rc<App>, source: &Source) {
    let advice = rows::label(tr("An empty field has its usual value."), &["dim-label"]);
    let (column, source) = (rows::column(18, &[advice.upcast_ref()]), source.within(top::THRESHOLDS));
    app.navigation.push(tr("Sensitivity"), &rows::scrolling(&column));
    column.child_focus(gtk::DirectionType::TabForward);
    Form::new(app, &source, tr("Motion"))
        .number(SWIPE_MM, tr("Swipe, mm"))
        .number(SHORT_SWIPE_MM, tr("Short swipe on a touchpad, mm"))
        .number(DEFORM_MM, tr("Pinch or turn, mm"))
        .number(DRAG_MM, tr("Start of a drag, mm"))
        .number(PINCH_PERCENT, tr("Start of a pinch, percent"))
        .number(ROTATE_DEGREES, tr("Start of a turn, degrees"))
        .number(FLICK_MM_PER_S, tr("Flick, mm a second"))
        .number(EDGE_MM, tr("Width of the edges, mm"))
        .add_to(&column);
    Form::new(app, &source, tr("Taps and holds"))
        .number(TAP_MS, tr("Longest tap, ms"))
        .number(SLOP_MM, tr("Slip in a tap or hold, mm"))
        .number(TAP_SPAN_MM, tr("Span of a two-finger tap, mm"))
        .number(DOUBLE_TAP_MS, tr("Pause in a double tap, ms"))
        .number(DOUBLE_TAP_MM, tr("Distance in a double tap, mm"))
        .number(HOLD_MS, tr("Hold on a touchscreen, ms"))
        .number(TOUCHPAD_HOLD_MS, tr("Hold on a touchpad, ms"))
        .add_to(&column);
    Form::new(app, &source, tr("Fingers"))
        .number(LANDING_MS, tr("Latest landing of a finger, ms"))
        .number(DROPOUT_MS, tr("Longest loss of a finger, ms"))
        .number(GHOST_MS, tr("Shortest further touch, ms"))
        .number(HAND_SPAN_MM, tr("Span of a hand, mm"))
        .add_to(&column);
    Form::new(app, &source, tr("Palms and resting thumbs"))
        .number(PALM_MM, tr("Width of a palm, mm"))
        .number(PALM_PRESSURE_PERCENT, tr("Pressure of a palm, percent"))
        .number(RIM_MM, tr("Rim of a touchpad, mm"))
        .number(THUMB_MM, tr("Strip for thumbs, mm"))
        .number(GRIP_MM, tr("Strip for a grip, mm"))
        .number(REST_MS, tr("Stillness that is resting, ms"))
        .number(JOIN_MM, tr("Motion that ends resting, mm"))
        .add_to(&column);
}
