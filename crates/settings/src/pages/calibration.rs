//! Five targets on the whole screen, and a sixth that checks the result.
//!
//! The touches are taken as any application gets them, so it makes no difference what the desktop does to them.

use super::confirmation::PATIENCE_S;
use super::devices;
use crate::app::App;
use crate::form::list_of;
use crate::language::{tr, tr_with};
use crate::machine::Device;
use crate::{fit, rows};
use adw::prelude::*;
use config::schema::device::CORRECTION;
use gtk::glib;
use libgesture::Point;
use std::cell::{Cell, RefCell};
use std::f64::consts::TAU;
use std::rc::Rc;

/// In fractions of the screen. They keep clear of the edges, where desktops have gestures.
const TARGETS: [[f32; 2]; 5] = [[0.15, 0.15], [0.85, 0.15], [0.85, 0.85], [0.15, 0.85], [0.5, 0.5]];
/// It lies on no diagonal and no middle line, so a swapped or mirrored axis cannot hit it.
const CHECK: [f32; 2] = [0.3, 0.6];
const NEAR_ENOUGH: f32 = 0.03;

struct Calibration {
    app: Rc<App>,
    device: Device,
    window: gtk::Window,
    canvas: gtk::DrawingArea,
    advice: gtk::Label,
    touches: RefCell<Vec<Point>>,
    /// The correction is saved, and the check has not been passed.
    is_on_trial: Cell<bool>,
}

pub fn open(app: &Rc<App>) {
    let column = app.navigation.push_column(tr("Calibrate"), &[]);
    let has_begun = Cell::new(false);
    app.keep_filled(&column, move |app, column| {
        let screens: Vec<_> = app.machine().touchscreens().cloned().collect();
        let list = rows::group(column, "");
        list.set_placeholder(Some(&rows::row(tr("No touchscreen is known"), "")));
        for device in screens.clone() {
            let shared = app.clone();
            list.append(&rows::link(&device.name.clone(), tr("Move this window to its screen first"), move || {
                begin(&shared, device.clone())
            }));
        }
        if let [only] = &screens[..]
            && !has_begun.get()
        {
            has_begun.set(true);
            begin(app, only.clone());
        }
    });
}

fn begin(app: &Rc<App>, device: Device) {
    let (canvas, advice) =
        (gtk::DrawingArea::builder().css_classes(["accent"]).build(), rows::centred("", &["title-4"]));
    advice.set_valign(gtk::Align::Start);
    advice.set_can_target(false);
    rows::set_margins(&advice, 24, 24);
    let layers = gtk::Overlay::builder().child(&canvas).build();
    layers.add_overlay(&advice);
    let window = gtk::Window::builder().title(tr("Calibrate")).child(&layers).build();
    window.set_application(app.window.application().as_ref());
    let calibration = Rc::new(Calibration {
        app: app.clone(),
        device,
        window,
        canvas,
        advice,
        touches: RefCell::default(),
        is_on_trial: false.into(),
    });
    calibration.listen();
    calibration.say(tr("Touch the middle of each target. Escape ends this."));
    match app.window.surface().and_then(|surface| surface.display().monitor_at_surface(&surface)) {
        Some(monitor) => calibration.window.fullscreen_on_monitor(&monitor),
        None => calibration.window.fullscreen(),
    }
    calibration.window.present();
}

impl Calibration {
    fn listen(self: &Rc<Self>) {
        let (drawn, touched, closed) = (Rc::downgrade(self), Rc::downgrade(self), self.clone());
        self.canvas.set_draw_func(move |_, canvas, _, _| drawn.upgrade().iter().for_each(|own| own.draw(canvas)));
        let click = gtk::GestureClick::new();
        click.connect_pressed(move |_, _, x, y| touched.upgrade().iter().for_each(|own| own.take_touch(x, y)));
        self.canvas.add_controller(click);
        let shortcuts = gtk::ShortcutController::new();
        shortcuts.add_shortcut(gtk::Shortcut::new(
            gtk::ShortcutTrigger::parse_string("Escape"),
            Some(gtk::NamedAction::new("window.close")),
        ));
        self.window.add_controller(shortcuts);
        self.window.connect_close_request(move |_| {
            if closed.is_on_trial.take() {
                closed.app.undo();
            }
            glib::Propagation::Proceed
        });
    }

    fn say(&self, advice: &str) {
        rows::set_text(&self.advice, advice);
        self.canvas.queue_draw();
    }

    fn target(&self) -> Point {
        let [x, y] = TARGETS.get(self.touches.borrow().len()).copied().unwrap_or(CHECK);
        Point::new(x, y)
    }

    fn draw(&self, canvas: &gtk::cairo::Context) {
        let target = self.target();
        let (x, y) = (
            f64::from(target.x) * f64::from(self.canvas.width()),
            f64::from(target.y) * f64::from(self.canvas.height()),
        );
        canvas.set_source_color(&self.canvas.style_context().color());
        canvas.arc(x, y, 18.0, 0.0, TAU);
        for (across, down) in [(30.0, 0.0), (0.0, 30.0)] {
            canvas.move_to(x - across, y - down);
            canvas.line_to(x + across, y + down);
        }
        _ = canvas.stroke();
    }

    fn take_touch(self: &Rc<Self>, x: f64, y: f64) {
        let at = Point::new(x as f32 / self.canvas.width() as f32, y as f32 / self.canvas.height() as f32);
        if !self.is_on_trial.get() {
            self.touches.borrow_mut().push(at);
            self.canvas.queue_draw();
            if self.touches.borrow().len() == TARGETS.len() {
                self.save();
            }
        } else if (at - self.target()).length().0 <= NEAR_ENOUGH {
            self.is_on_trial.set(false);
            self.app.say(tr("The screen is calibrated"), true);
            self.window.close();
        }
    }

    fn save(self: &Rc<Self>) {
        let pairs: Vec<_> =
            self.touches.borrow().iter().zip(TARGETS).map(|(&at, [x, y])| (at, Point::new(x, y))).collect();
        let matrix = fit::least_squares(&pairs)
            .and_then(|fit| fit::correction(self.device.correction, self.device.to_picture, fit));
        let Some(matrix) = matrix else {
            self.touches.take();
            return self.say(tr("Those touches do not fit together. Please begin again."));
        };
        let before = self.app.document().text().to_owned();
        devices::source_of(&self.app, &self.device).change(vec![CORRECTION.is(list_of(&matrix)).into()]);
        if self.app.document().text() == before {
            return self.window.close();
        }
        self.is_on_trial.set(true);
        self.say(&tr_with(
            "Touch this target to keep the correction. Otherwise it is undone in {seconds} seconds.",
            &[("seconds", &PATIENCE_S)],
        ));
        let own = self.clone();
        glib::timeout_add_seconds_local_once(PATIENCE_S, move || {
            if own.is_on_trial.get() {
                own.window.close();
            }
        });
    }
}
