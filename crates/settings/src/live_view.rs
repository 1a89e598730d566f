//! The touch surface, with what is on it and the trails of the last touch.

use crate::live::LiveContact;
use gtk::cairo::{Context, LineCap, LineJoin};
use gtk::prelude::*;
use std::cell::RefCell;
use std::f64::consts::TAU;
use std::rc::Rc;

const LONGEST_TRAIL: usize = 1000;
const MOST_TRAILS: usize = 32;
const CONTACT_PIXELS: f64 = 10.0;

struct Trail {
    contact: LiveContact,
    path: Vec<[f32; 2]>,
    is_down: bool,
}

struct Scene {
    size_mm: [f32; 2],
    trails: Vec<Trail>,
}

#[derive(Clone)]
pub struct LiveView {
    pub area: gtk::DrawingArea,
    scene: Rc<RefCell<Scene>>,
}

impl LiveView {
    pub fn new() -> Self {
        let area = gtk::DrawingArea::builder()
            .content_height(200)
            .css_classes(["accent"])
            .accessible_role(gtk::AccessibleRole::Img)
            .build();
        crate::rows::name(&area, crate::language::tr("The fingers on the device"));
        let view = Self { area, scene: Rc::new(Scene { size_mm: [160.0, 100.0], trails: Vec::new() }.into()) };
        let scene = view.scene.clone();
        view.area.set_draw_func(move |area, canvas, width, height| {
            scene.borrow().draw(area, canvas, [width, height].map(f64::from))
        });
        view
    }

    /// Returns whether a new touch has begun: a finger has come where there was none.
    pub fn update(&self, size_mm: [f32; 2], contacts: Vec<LiveContact>) -> bool {
        let mut scene = self.scene.borrow_mut();
        let was_down =
            |contact: &LiveContact| scene.trails.iter().any(|trail| trail.is_down && trail.contact.id == contact.id);
        let begins = !contacts.iter().all(was_down)
            && !scene.trails.iter().any(|trail| trail.is_down && trail.contact.is_finger());
        let is_crowded = scene.trails.len() > MOST_TRAILS;
        scene.size_mm = size_mm;
        scene.trails.retain(|trail| trail.is_down || !(begins || is_crowded));
        for trail in &mut scene.trails {
            trail.is_down &= contacts.iter().any(|contact| contact.id == trail.contact.id);
        }
        for contact in contacts {
            match scene.trails.iter_mut().find(|trail| trail.is_down && trail.contact.id == contact.id) {
                Some(trail) => {
                    trail.path.drain(..trail.path.len().saturating_sub(LONGEST_TRAIL));
                    trail.path.push(contact.at);
                    trail.contact = contact;
                }
                None => scene.trails.push(Trail { path: vec![contact.at], contact, is_down: true }),
            }
        }
        self.area.queue_draw();
        begins
    }
}

impl Scene {
    fn draw(&self, area: &gtk::DrawingArea, canvas: &Context, room: [f64; 2]) {
        let size = self.size_mm.map(|side| f64::from(side).max(1.0));
        let scale = (room[0] / size[0]).min(room[1] / size[1]);
        let pixel =
            |at: [f32; 2]| [0, 1].map(|axis| (f64::from(at[axis]) - size[axis] / 2.0) * scale + room[axis] / 2.0);
        let style = area.style_context();
        let (accent, other) = (style.color(), style.lookup_color("warning_color").unwrap_or(style.color()));
        let [left, top] = pixel([0.0; 2]);
        canvas.set_source_color(&accent.with_alpha(0.12));
        canvas.rectangle(left, top, size[0] * scale, size[1] * scale);
        _ = canvas.fill();
        canvas.set_line_width(4.0);
        canvas.set_line_cap(LineCap::Round);
        canvas.set_line_join(LineJoin::Round);
        canvas.set_font_size(12.0);
        for Trail { contact, path, is_down } in &self.trails {
            let colour = if contact.is_finger() { accent } else { other };
            canvas.set_source_color(&colour.with_alpha(0.45));
            path.iter().map(|&at| pixel(at)).for_each(|[x, y]| canvas.line_to(x, y));
            _ = canvas.stroke();
            let [x, y] = pixel(contact.at);
            canvas.set_source_color(&colour.with_alpha(if *is_down { 1.0 } else { 0.6 }));
            canvas.arc(x, y, if *is_down { CONTACT_PIXELS } else { CONTACT_PIXELS / 2.0 }, 0.0, TAU);
            _ = canvas.fill();
            if !contact.is_finger()
                && let Ok(extents) = canvas.text_extents(crate::words::class(contact.class))
            {
                canvas.set_source_color(&colour);
                let below = if y < 3.0 * CONTACT_PIXELS { 2.0 * CONTACT_PIXELS } else { -CONTACT_PIXELS - 5.0 };
                canvas.move_to((x - extents.width() / 2.0).min(room[0] - extents.width() - 2.0).max(0.0), y + below);
                _ = canvas.show_text(crate::words::class(contact.class));
                canvas.new_path();
            }
        }
    }
}
