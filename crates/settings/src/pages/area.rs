//! The part of the surface in which a gesture must begin, drawn on a picture of the device.

use crate::app::App;
use crate::edited_table::{EditedTable, value_in};
use crate::form::{Form, change_of, list_of};
use crate::language::{tr, tr_with};
use crate::rows;
use adw::prelude::*;
use config::editor::Setting;
use config::schema::trigger::{AREA, DEVICE};
use gtk::glib;
use std::cell::Cell;
use std::rc::Rc;

const WHOLE: [f32; 4] = [0.0, 0.0, 1.0, 1.0];
/// A drawn side goes to the nearest multiple of this, so that the borders are easy to reach.
const GRID: f32 = 20.0;

fn area_in(settings: &[Setting]) -> Option<[f32; 4]> {
    let numbers: Vec<f32> =
        value_in(settings, AREA.name)?.elements().iter().flat_map(|number| number.typed().parse()).collect();
    numbers.try_into().ok()
}

pub fn describe(settings: &[Setting]) -> Option<String> {
    Some(area_in(settings).map_or(tr("The whole surface").to_owned(), |area| {
        let [left, top, right, bottom] = area.map(|side| (side * 100.0).round());
        let values: [(_, &dyn std::fmt::Display); 4] =
            [("left", &left), ("right", &right), ("top", &top), ("bottom", &bottom)];
        tr_with("From {left} to {right}% across, and {top} to {bottom}% down", &values)
    }))
}

/// The device's corner and size in the picture.
fn frame(picture: &gtk::DrawingArea, size_mm: [f32; 2]) -> [[f32; 2]; 2] {
    let room = [picture.width(), picture.height()].map(|side| side as f32);
    let scale = (room[0] / size_mm[0]).min(room[1] / size_mm[1]);
    let size = size_mm.map(|side| side * scale);
    [[0, 1].map(|axis| (room[axis] - size[axis]) / 2.0), size]
}

pub fn open(app: &Rc<App>, source: &EditedTable) {
    let wanted = source.get(DEVICE.name).map(|device| device.typed().to_lowercase());
    let is_meant = |device: &&crate::machine::Device| {
        wanted.as_ref().is_none_or(|wanted| {
            device.name.to_lowercase() == *wanted || device.kind.is_some_and(|kind| kind.name() == wanted)
        })
    };
    let size_mm = app
        .machine()
        .devices()
        .iter()
        .find(is_meant)
        .map_or([160.0, 100.0], |device| device.size_mm.map(|side| side.max(1.0)));
    let picture = gtk::DrawingArea::builder()
        .content_height(240)
        .css_classes(["accent"])
        .accessible_role(gtk::AccessibleRole::Img)
        .build();
    rows::name(&picture, tr("Picture of the device"));
    let shown = Rc::new(Cell::new(WHOLE));
    picture.set_draw_func(glib::clone!(
        #[strong]
        shown,
        move |picture, canvas, _, _| {
            let [corner, size] = frame(picture, size_mm).map(|pair| pair.map(f64::from));
            for (area, strength) in [(WHOLE, 0.12), (shown.get(), 0.5)] {
                let [left, top, right, bottom] = area.map(f64::from);
                canvas.set_source_color(&picture.style_context().color().with_alpha(strength));
                canvas.rectangle(
                    corner[0] + left * size[0],
                    corner[1] + top * size[1],
                    (right - left) * size[0],
                    (bottom - top) * size[1],
                );
                _ = canvas.fill();
            }
        }
    ));
    let drag = gtk::GestureDrag::new();
    // Otherwise the page would scroll.
    drag.connect_drag_begin(|drag, _, _| _ = drag.set_state(gtk::EventSequenceState::Claimed));
    drag.connect_drag_update(glib::clone!(
        #[strong]
        shown,
        #[weak]
        picture,
        move |drag, x, y| {
            let ([corner, size], start) = (frame(&picture, size_mm), drag.start_point().unwrap_or_default());
            let share = |axis: usize, pixel: f64| {
                (((pixel as f32 - corner[axis]) / size[axis]).clamp(0.0, 1.0) * GRID).round() / GRID
            };
            let ([x0, x1], [y0, y1]) =
                ([start.0, start.0 + x].map(|x| share(0, x)), [start.1, start.1 + y].map(|y| share(1, y)));
            shown.set([x0.min(x1), y0.min(y1), x0.max(x1), y0.max(y1)]);
            picture.queue_draw();
        }
    ));
    drag.connect_drag_end(glib::clone!(
        #[strong]
        shown,
        #[strong]
        source,
        #[strong]
        app,
        move |_, _, _| {
            let area @ [left, top, right, bottom] = shown.get();
            if left < right && top < bottom {
                source.change(vec![change_of(AREA.name, (area != WHOLE).then(|| list_of(&area)))]);
            }
            app.tell_listeners();
        }
    ));
    picture.add_controller(drag);
    let summary = rows::centred("", &[]);
    let advice =
        rows::centred(tr("Drag across the picture to mark the area. It counts where a finger lands."), &["dim-label"]);
    let column =
        app.navigation.push_column(tr("Area"), &[advice.upcast_ref(), picture.upcast_ref(), summary.upcast_ref()]);
    Form::new(app, source, "").numbers(AREA.name, tr("Left, top, right, bottom, from 0 to 1"), &WHOLE).add_to(&column);
    let source = source.clone();
    column.append(&rows::pill(
        tr("The whole surface"),
        glib::clone!(
            #[strong]
            source,
            move || source.change(vec![AREA.unset()])
        ),
    ));
    app.on_change(&column, move || {
        let settings = source.settings();
        shown.set(area_in(&settings).unwrap_or(WHOLE));
        rows::set_text(&summary, &describe(&settings).unwrap_or_default());
        picture.queue_draw();
    });
}
