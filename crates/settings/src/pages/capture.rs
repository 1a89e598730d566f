//! Asks for a gesture by having it made. Meanwhile the touches go neither to the bindings nor to the desktop.

use super::{Answer, Chosen, catalogue, link_to, shapes};
use crate::app::App;
use crate::language::{tr, tr_with};
use crate::live::{Hand, LiveEvent, LiveTouches, Purpose};
use crate::live_view::LiveView;
use crate::{glyph, rows, words};
use adw::prelude::*;
use config::{Example, Trigger};
use gtk::glib;
use libgesture::{Kind, Point, Strokes};
use std::cell::{Cell, RefCell};
use std::rc::Rc;

struct Page {
    app: Rc<App>,
    purpose: Purpose,
    live: RefCell<Option<LiveTouches>>,
    is_listening: Cell<bool>,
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
        self.show(tr("One moment…"), "", None, false);
        self.is_settled.set(false);
        let page = self.clone();
        self.live.replace(Some(LiveTouches::start(&self.app, self.purpose, move |line| page.hear(line))));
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
        self.is_listening.set(false);
        self.is_settled.set(is_settled);
        self.chosen.replace(chosen);
    }

    fn hear(&self, line: Option<LiveEvent>) {
        let stopped = |remark: &str| self.show(tr("Not listening"), remark, None, true);
        match line {
            _ if self.is_settled.get() => {}
            Some(LiveEvent::Listening) => {
                let headline =
                    if self.purpose == Purpose::Shape { tr("Draw the shape now") } else { tr("Make the gesture now") };
                let remark = tr(
                    "Anywhere on the touchscreen or touchpad. Nothing fires meanwhile, and one tap stops listening.",
                );
                self.show(headline, remark, None, false);
                self.is_listening.set(true);
            }
            Some(LiveEvent::Contacts { size_mm, contacts }) => _ = self.view.update(size_mm, contacts),
            Some(LiveEvent::Made { gesture, by }) => self.offer(*gesture, None, by, ""),
            Some(LiveEvent::Drawn { path, by }) => {
                let path: Vec<_> = path.into_iter().map(|[x, y]| Point::new(x, y)).collect();
                // What is stored must be a shape too.
                match Strokes::simplify(&path).and_then(|points| Strokes::simplify(&points).map(|_| points)) {
                    Ok(points) => self.offer_shape(points, by),
                    Err(_) => stopped(tr("That is no shape. Draw it larger, and with a bend.")),
                }
            }
            Some(LiveEvent::Failed) => {
                stopped(tr("No touch device can be heard now. Picking from a list works all the same."))
            }
            Some(_) => {}
            None => stopped(tr("No gesture came.")),
        }
    }

    fn offer_shape(&self, points: Vec<Point>, by: Hand) {
        let known = config::learn_all(self.app.config().as_ref().map_or(&[], |config| &config.strokes));
        let name = (1..).map(shapes::numbered).find(|name| known.id(name).is_none()).unwrap_or_default();
        let like = known.confusable(&name, &points).and_then(|other| known.name(other));
        let remark = like.map(|other| {
            tr_with("It is too like “{other}”, and they will be mistaken for each other.", &[("other", &other)])
        });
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

/// The desktop shows a touch before we have claimed it. Widgets ignore one whose beginning they have not seen.
fn touch_guard(page: &Rc<Page>) -> gtk::EventControllerLegacy {
    let (guard, page) = (gtk::EventControllerLegacy::new(), Rc::downgrade(page));
    guard.set_propagation_phase(gtk::PropagationPhase::Capture);
    guard.connect_event(move |_, event| {
        let is_listening = page.upgrade().is_some_and(|page| page.is_listening.get());
        if is_listening && event.event_type() == gtk::gdk::EventType::TouchBegin {
            glib::Propagation::Stop
        } else {
            glib::Propagation::Proceed
        }
    });
    guard
}

pub fn open(app: &Rc<App>, answer: Answer<Chosen>) {
    open_for(app, Purpose::Gesture, answer);
}

fn open_for(app: &Rc<App>, purpose: Purpose, answer: Answer<Chosen>) {
    let page = Rc::new(Page {
        app: app.clone(),
        purpose,
        live: RefCell::default(),
        is_listening: false.into(),
        is_settled: false.into(),
        chosen: RefCell::default(),
        view: LiveView::new(),
        drawing: glyph::new(144),
        headline: rows::centred("", &["title-3"]),
        remark: rows::centred("", &["dim-label"]),
        accept: rows::main_pill(tr("Use this"), || {}),
        again: rows::pill(tr("Try again"), || {}),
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
        others.append(&link_to(app, tr("Pick from a list"), "", &answer, catalogue::open));
        let teach = |app: &Rc<App>, answer| open_for(app, Purpose::Shape, answer);
        others.append(&link_to(
            app,
            tr("Teach a shape"),
            tr("A letter, a circle or a sign of your own"),
            &answer,
            teach,
        ));
    }
    // It listens only while it shows, and after a return from a later page only when asked to.
    let (is_new, guard) = (Cell::new(true), touch_guard(&page));
    column.connect_map(glib::clone!(
        #[strong]
        page,
        #[strong]
        guard,
        move |_| {
            page.app.window.add_controller(guard.clone());
            if is_new.take() {
                page.listen();
            }
        }
    ));
    column.connect_unmap(move |_| {
        page.live.take();
        page.app.window.remove_controller(&guard);
        if !page.is_settled.get() {
            page.show(tr("Not listening"), "", None, true);
        }
    });
    app.navigation.push(
        if purpose == Purpose::Shape { tr("Teach a shape") } else { tr("Make a gesture") },
        &rows::scrolling(&column),
    );
}
