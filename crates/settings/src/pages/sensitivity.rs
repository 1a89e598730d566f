//! The thresholds: four sliders with a place to try them, and all the numbers behind "More".

use super::trial;
use crate::app::App;
use crate::edited_table::EditedTable;
use crate::form::{Form, change_of};
use crate::language::{marked, tr, tr_with};
use crate::rows;
use adw::prelude::*;
use config::schema::thresholds::*;
use config::schema::{Key, top};
use config::shapes::Number;
use config::usual_threshold;
use gtk::glib;
use mtdev_compat::DeviceKind::{self, Touchpad, Touchscreen};
use std::cell::Cell;
use std::rc::Rc;
use std::time::Duration;

/// A slider is saved once it has stayed for this long.
const SETTLING: Duration = Duration::from_millis(300);

/// With the one kind of device that it is for, if so.
type Threshold = (Key<Number>, &'static str, Option<DeviceKind>);

const GROUPS: [(&str, &[Threshold]); 4] = [
    (
        marked("Motion"),
        &[
            (SWIPE_MM, marked("Swipe, mm"), None),
            (SHORT_SWIPE_MM, marked("Short swipe on a touchpad, mm"), Some(Touchpad)),
            (DEFORM_MM, marked("Pinch or turn, mm"), None),
            (DRAG_MM, marked("Start of a drag, mm"), None),
            (PINCH_PERCENT, marked("Start of a pinch, percent"), None),
            (ROTATE_DEGREES, marked("Start of a turn, degrees"), None),
            (FLICK_MM_PER_S, marked("Flick, mm a second"), None),
            (EDGE_MM, marked("Width of the edges, mm"), None),
        ],
    ),
    (
        marked("Taps and holds"),
        &[
            (TAP_MS, marked("Longest tap, ms"), None),
            (SLOP_MM, marked("Slip in a tap or hold, mm"), None),
            (TAP_SPAN_MM, marked("Span of a two-finger tap, mm"), None),
            (DOUBLE_TAP_MS, marked("Pause in a double tap, ms"), None),
            (DOUBLE_TAP_MM, marked("Distance in a double tap, mm"), Some(Touchscreen)),
            (HOLD_MS, marked("Hold on a touchscreen, ms"), Some(Touchscreen)),
            (TOUCHPAD_HOLD_MS, marked("Hold on a touchpad, ms"), Some(Touchpad)),
        ],
    ),
    (
        marked("Fingers"),
        &[
            (LANDING_MS, marked("Latest landing of a finger, ms"), None),
            (DROPOUT_MS, marked("Longest loss of a finger, ms"), None),
            (GHOST_MS, marked("Shortest further touch, ms"), None),
            (HAND_SPAN_MM, marked("Span of a hand, mm"), Some(Touchscreen)),
        ],
    ),
    (
        marked("Palms and resting thumbs"),
        &[
            (PALM_MM, marked("Width of a palm, mm"), None),
            (PALM_PRESSURE_PERCENT, marked("Pressure of a palm, percent"), None),
            (RIM_MM, marked("Rim of a touchpad, mm"), Some(Touchpad)),
            (THUMB_MM, marked("Strip for thumbs, mm"), Some(Touchpad)),
            (GRIP_MM, marked("Strip for a grip, mm"), Some(Touchscreen)),
            (REST_MS, marked("Time until a thumb rests, ms"), None),
            (JOIN_MM, marked("Motion that ends resting, mm"), None),
        ],
    ),
];

/// `source` is the table that has the thresholds in it.
pub fn open(app: &Rc<App>, source: &EditedTable, kind: Option<DeviceKind>) {
    let (column, source) = (app.navigation.push_column(tr("Sensitivity"), &[]), source.within(top::THRESHOLDS));
    let list = rows::group(&column, "");
    for (key, title, range) in [
        (SWIPE_MM, tr("How far a swipe goes"), [4.0, 40.0, 1.0]),
        (SLOP_MM, tr("How far a tap may slip"), [1.0, 12.0, 0.5]),
        (TAP_MS, tr("How long a tap may take"), [100.0, 800.0, 25.0]),
        (
            if kind == Some(Touchpad) { TOUCHPAD_HOLD_MS } else { HOLD_MS },
            tr("How long a hold takes"),
            [300.0, 2000.0, 50.0],
        ),
    ] {
        list.append(&slider(app, &source, &column, key, title, range));
    }
    let shared = app.clone();
    list.append(&rows::link(tr("More"), "", move || open_numbers(&shared, &source, kind)));
    column.append(&trial::column(app));
}

/// The range is the least, the most and a step. The mark is the usual value, at which the key is taken out.
fn slider(
    app: &Rc<App>,
    source: &EditedTable,
    page: &gtk::Box,
    key: Key<Number>,
    title: &str,
    range: [f32; 3],
) -> gtk::ListBoxRow {
    let (usual, [least, most, step]) = (usual_threshold(key).unwrap_or_default(), range);
    let scale = gtk::Scale::with_range(gtk::Orientation::Horizontal, least.into(), most.into(), step.into());
    scale.add_mark(usual.into(), gtk::PositionType::Bottom, None);
    rows::name(&scale, title);
    let (label, shown) = (rows::label("", &[]), Rc::new(Cell::new(usual)));
    let chosen = move |scale: &gtk::Scale| (scale.value() as f32 / step).round() * step;
    let (title, unit) = (title.to_owned(), key.name.rsplit('_').next().unwrap_or_default());
    let caption = move |value: f32| with_usual(&format!("{title}: {value} {unit}"), Some(usual));
    let (saved, edited, captioned, text) = (shown.clone(), source.clone(), label.clone(), caption.clone());
    scale.connect_value_changed(move |scale| {
        if scale.value() as f32 == saved.get() {
            return;
        }
        let (value, scale, source) = (chosen(scale), scale.clone(), edited.clone());
        rows::set_text(&captioned, &text(value));
        glib::timeout_add_local_once(SETTLING, move || {
            if chosen(&scale) == value {
                source.change(vec![change_of(key.name, (value != usual).then(|| value.into()))]);
            }
        });
    });
    let content = rows::column(0, &[label.upcast_ref(), scale.upcast_ref()]);
    rows::set_margins(&content, 12, 6);
    let source = source.clone();
    app.on_change(page, move || {
        let value = source.get(key.name).and_then(|value| value.typed().parse().ok()).unwrap_or(usual);
        shown.set(value.clamp(least, most));
        scale.set_value(shown.get().into());
        rows::set_text(&label, &caption(value));
    });
    gtk::ListBoxRow::builder().child(&content).activatable(false).focusable(false).build()
}

fn with_usual(title: &str, usual: Option<f32>) -> String {
    usual
        .map_or(title.to_owned(), |usual| tr_with("{title} (usually {value})", &[("title", &title), ("value", &usual)]))
}

fn open_numbers(app: &Rc<App>, source: &EditedTable, kind: Option<DeviceKind>) {
    let advice = rows::label(tr("An empty field has its usual value."), &["dim-label"]);
    let column = app.navigation.push_column(tr("More"), &[advice.upcast_ref()]);
    for (heading, thresholds) in GROUPS {
        let fits = |(key, _, only_for): &&Threshold| {
            kind.zip(*only_for).is_none_or(|(kind, its)| kind == its) || source.get(key.name).is_some()
        };
        let add =
            |form: Form, &(key, title, _): &Threshold| form.number(key, &with_usual(tr(title), usual_threshold(key)));
        thresholds.iter().filter(fits).fold(Form::new(app, source, tr(heading)), add).add_to(&column);
    }
}
