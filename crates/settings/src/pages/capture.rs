//! Asks for a gesture by having it made. Meanwhile the touches go neither to the bindings nor to the desktop.

use super::{Answer, Chosen, catalogue, link_to};
use crate::app::App;
use crate::live_view::LiveView;
use crate::rehearsal::{Purpose, Rehearsal};
use crate::{glyph, rows, words};
use adw::prelude::*;
use config::editor::{EditError, Editor};
use config::schema::top;
use config::{Config, Example, Trigger};
use gtk::glib;
use ipc::{Hand, Rehearsed};
use libgesture::{Kind, Point, Strokes};
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// The shapes that are taught here are called so, with a number.
const SHAPE: &str = "shape";

struct Page {
    app: Rc<App>,
    purpose: Purpose,
    rehearsal: RefCell<Option<Rehearsal>>,
    is_settled: Cell<bool>,
    chosen: RefCell<Option<Chosen>>,
    view: LiveView,
    drawing: gtk::DrawingArea,
    headline: gtk::Label,
    remark: gtk::Label,
    accept: gtk::Button,
    again: gtk::Button,
}

impl Page {
    fn listen(self: &Rc<Self>) {
        self.show("One moment…", "", None, false);
        self.is_settled.set(false);
        let page = self.clone();
        self.rehearsal.replace(Some(Rehearsal::start(&self.app, self.purpose, move |line| page.hear(line))));
    }

    fn show(&self, headline: &str, remark: &str, chosen: Option<Chosen>, is_settled: bool) {
        rows::set_text(&self.headline, headline);
        rows::set_text(&self.remark, remark);
        chosen.iter().for_each(|chosen| glyph::show(&self.drawing, &chosen.gesture, chosen.learned.as_slice()));
        self.drawing.set_visible(chosen.is_some());
        self.view.area.set_visible(chosen.is_none());
        self.accept.set_visible(chosen.is_some());
        self.again.set_visible(is_settled);
        if is_settled {
            if chosen.is_some() { &self.accept } else { &self.again }.grab_focus();
        }
        self.is_settled.set(is_settled);
        self.chosen.replace(chosen);
    }

    fn hear(&self, line: Option<Rehearsed>) {
        let stopped = |remark: &str| self.show("Not listening", remark, None, true);
        match line {
            _ if self.is_settled.get() => {}
            Some(Rehearsed::Listening) => {
                let headline =
                    if self.purpose == Purpose::Shape { "Draw the shape now" } else { "Make the gesture now" };
                self.show(headline, "Anywhere on the touchscreen or touchpad. Nothing fires meanwhile.", None, false);
            }
            Some(Rehearsed::Contacts { size_mm, contacts }) => _ = self.view.update(size_mm, contacts),
            Some(Rehearsed::Reading(reading)) if self.purpose == Purpose::Gesture && reading != "1-finger tap" => {
                rows::set_text(&self.headline, &reading)
            }
            Some(Rehearsed::Made { name, by }) => {
                let gesture = Trigger::catalogue(by.fingers).into_iter().find(|known| known.to_string() == name);
                gesture.into_iter().for_each(|gesture| self.offer(gesture, None, by, ""));
            }
            Some(Rehearsed::Drawn { path, by }) => {
                let path: Vec<_> = path.into_iter().map(|[x, y]| Point::new(x, y)).collect();
                // What is stored must be a shape too.
                match Strokes::simplify(&path).and_then(|points| Strokes::simplify(&points).map(|_| points)) {
                    Ok(points) => self.offer_shape(points, by),
                    Err(refusal) => stopped(&format!("That is no shape: {refusal}.")),
                }
            }
            Some(Rehearsed::Failed(cause)) => {
                stopped(&format!("{}. Picking from a list works all the same.", words::sentence(&cause)))
            }
            Some(_) => {}
            None => stopped("No gesture came."),
        }
    }

    fn offer_shape(&self, points: Vec<Point>, by: Hand) {
        let known = config::learn_all(self.app.config().as_ref().map_or(&[], |config| &config.strokes));
        let name =
            (1..).map(|number| format!("{SHAPE} {number}")).find(|name| known.id(name).is_none()).unwrap_or_default();
        let like = known.confusable(&name, &points).and_then(|other| known.name(other));
        let remark = like.map(|other| format!("It is too like “{other}”, and they will be mistaken for each other."));
        let gesture = Trigger { stroke: Some(name.clone()), ..Trigger::plain(Kind::Stroke, by.fingers) };
        self.offer(gesture, Some(Example { name, points }), by, &remark.unwrap_or_default());
    }

    fn offer(&self, gesture: Trigger, learned: Option<Example>, by: Hand, remark: &str) {
        let headline = words::gesture(&gesture);
        self.show(
            &headline,
            remark,
            Some(Chosen { gesture, learned, needs_touchpad: by.on_touchpad && by.fingers < 3 }),
            true,
        );
    }
}

/// A shape that was taught here goes with its last binding, or it would take the strokes of a later one like it.
pub fn forget_if_unused(editor: &mut Editor, shape: Option<String>) -> Result<(), EditError> {
    let is_ours = |name: &String| name.strip_prefix(SHAPE).is_some_and(|number| number.trim().parse::<u32>().is_ok());
    let Some(name) = shape.filter(is_ours) else { return Ok(()) };
    let config = Config::parse(editor.text()).map_err(EditError::Invalid)?;
    if config.written.iter().any(|binding| binding.trigger.stroke.as_ref() == Some(&name)) {
        return Ok(());
    }
    let mut examples = (0..config.strokes.len()).rev().filter(|&index| config.strokes[index].name == name);
    examples.try_for_each(|index| editor.remove(top::STROKE, index))
}

pub fn open(app: &Rc<App>, answer: Answer<Chosen>) {
    open_for(app, Purpose::Gesture, answer);
}

fn open_for(app: &Rc<App>, purpose: Purpose, answer: Answer<Chosen>) {
    let page = Rc::new(Page {
        app: app.clone(),
        purpose,
        rehearsal: RefCell::default(),
        is_settled: false.into(),
        chosen: RefCell::default(),
        view: LiveView::new(),
        drawing: glyph::new(144),
        headline: rows::centred("", &["title-3"]),
        remark: rows::centred("", &["dim-label"]),
        accept: rows::main_pill("Use this", || {}),
        again: rows::pill("Try again", || {}),
    });
    page.again.connect_clicked(glib::clone!(
        #[weak]
        page,
        move |_| page.listen()
    ));
    page.accept.connect_clicked(glib::clone!(
        #[weak]
        page,
        #[strong]
        answer,
        move |_| {
            let chosen = page.chosen.borrow().clone();
            chosen.into_iter().for_each(&*answer);
        }
    ));
    let buttons = gtk::Box::builder().spacing(12).halign(gtk::Align::Center).build();
    buttons.append(&page.again);
    buttons.append(&page.accept);
    let column = rows::column(
        12,
        &[
            page.view.area.upcast_ref(),
            page.drawing.upcast_ref(),
            page.headline.upcast_ref(),
            page.remark.upcast_ref(),
            buttons.upcast_ref(),
        ],
    );
    if purpose == Purpose::Gesture {
        let others = rows::group(&column, "");
        others.append(&link_to(app, "Pick from a list", "", &answer, catalogue::open));
        let teach = |app: &Rc<App>, answer| open_for(app, Purpose::Shape, answer);
        others.append(&link_to(app, "Teach a shape", "A letter, a circle or a sign of your own", &answer, teach));
    }
    // It listens only while it shows, and after a return from a later page only when asked to.
    let is_new = Cell::new(true);
    column.connect_map(glib::clone!(
        #[strong]
        page,
        move |_| if is_new.take() {
            page.listen()
        }
    ));
    column.connect_unmap(move |_| {
        page.rehearsal.take();
        if !page.is_settled.get() {
            page.show("Not listening", "", None, true);
        }
    });
    app.navigation
        .push(if purpose == Purpose::Shape { "Teach a shape" } else { "Make a gesture" }, &rows::scrolling(&column));
}
