//! A small drawing of a gesture: a dot for each finger, and an arrow for where it goes.

use config::{Example, GestureDirection, Trigger};
use gtk::cairo::{Context, LineCap, LineJoin};
use gtk::prelude::*;
use libgesture::{Direction, Kind, Point, Side};
use std::f64::consts::{FRAC_PI_2, PI, TAU};

/// X and Y from -1 to 1.
type Spot = [f64; 2];

const MOST_DOTS: u8 = 5;
const DOT: f64 = 0.11;

pub fn new(size: i32) -> gtk::DrawingArea {
    gtk::DrawingArea::builder()
        .content_width(size)
        .content_height(size)
        .halign(gtk::Align::Center)
        .valign(gtk::Align::Center)
        .css_classes(["accent"])
        .accessible_role(gtk::AccessibleRole::Img)
        .build()
}

pub fn of(gesture: &Trigger, examples: &[Example], size: i32) -> gtk::DrawingArea {
    let area = new(size);
    show(&area, gesture, examples);
    area
}

pub fn show(area: &gtk::DrawingArea, gesture: &Trigger, examples: &[Example]) {
    crate::rows::name(
        area,
        &crate::language::tr_with("Drawing: {gesture}", &[("gesture", &crate::words::gesture(gesture))]),
    );
    let learned = examples.iter().find(|example| Some(&example.name) == gesture.stroke.as_ref());
    let corners = gesture.path.iter().scan(Point::default(), |at, leg| {
        *at = *at + leg.unit();
        Some(*at)
    });
    let line = learned
        .map_or_else(|| [Point::default()].into_iter().chain(corners).collect(), |example| example.points.clone());
    let (gesture, line) = (gesture.clone(), fitted(&line));
    area.set_draw_func(move |area, canvas, width, height| {
        let half = f64::from(width.min(height)) / 2.0;
        canvas.translate(f64::from(width) / 2.0, f64::from(height) / 2.0);
        canvas.scale(half, half);
        let pen = Pen { canvas, colour: area.style_context().color() };
        pen.surface(gesture.edge);
        if let Some(area) = gesture.area.filter(|_| gesture.kind == Kind::Tap) {
            let [x, y] = [0, 1].map(|axis| f64::from(area[axis] + area[axis + 2]) - 1.0);
            canvas.translate(x * 0.5, y * 0.5);
            canvas.scale(0.65, 0.65);
        }
        if line.is_empty() { pen.fingers(&gesture) } else { pen.arrow(&line, true) }
    });
}

/// Empty for a line without extent.
fn fitted(line: &[Point]) -> Vec<Spot> {
    let spots: Vec<Spot> = line.iter().map(|point| [point.x.into(), point.y.into()]).collect();
    let bound =
        |pick: fn(f64, f64) -> f64| [0, 1].map(|axis| spots.iter().map(|spot| spot[axis]).reduce(pick).unwrap_or(0.0));
    let (low, high) = (bound(f64::min), bound(f64::max));
    let extent = (high[0] - low[0]).max(high[1] - low[1]);
    let fit = |spot: &Spot| [0, 1].map(|axis| (spot[axis] - (low[axis] + high[axis]) / 2.0) / extent * 1.1);
    if extent > 0.0 { spots.iter().map(fit).collect() } else { Vec::new() }
}

fn polar(radius: f64, angle: f64) -> Spot {
    [radius * angle.cos(), radius * angle.sin()]
}

fn angle_of(direction: Direction) -> f64 {
    f64::from(direction.unit().y).atan2(direction.unit().x.into())
}

struct Pen<'a> {
    canvas: &'a Context,
    colour: gtk::gdk::RGBA,
}

impl Pen<'_> {
    fn set_opacity(&self, opacity: f32) {
        self.canvas.set_source_color(&self.colour.with_alpha(opacity));
    }

    fn surface(&self, edge: Option<Side>) {
        for quarter in 0..4 {
            let start = f64::from(quarter) * FRAC_PI_2;
            let [x, y] = polar(0.72 * 2f64.sqrt(), start + PI / 4.0);
            self.canvas.arc(x, y, 0.28, start, start + FRAC_PI_2);
        }
        self.set_opacity(0.12);
        _ = self.canvas.fill();
        self.set_opacity(1.0);
        self.canvas.set_line_width(0.08);
        self.canvas.set_line_cap(LineCap::Round);
        self.canvas.set_line_join(LineJoin::Round);
        if let Some(side) = edge {
            self.line(&[-0.68, 0.68].map(|turn| polar(1.2, angle_of(side.inward()) + PI + turn)));
        }
    }

    fn line(&self, spots: &[Spot]) {
        spots.iter().for_each(|&[x, y]| self.canvas.line_to(x, y));
        _ = self.canvas.stroke();
    }

    fn dot(&self, [x, y]: Spot) {
        self.canvas.arc(x, y, DOT, 0.0, TAU);
        _ = self.canvas.fill();
    }

    fn ring(&self, [x, y]: Spot, radius: f64, share: f64) {
        self.canvas.arc(x, y, radius, -FRAC_PI_2, TAU * share - FRAC_PI_2);
        _ = self.canvas.stroke();
    }

    fn arrow(&self, spots: &[Spot], from_dot: bool) {
        let [start, .., tip] = *spots else { return };
        let before = spots[spots.len() - 2 - spots.len() / 16];
        let back = (before[1] - tip[1]).atan2(before[0] - tip[0]);
        let barb = |turn: f64| [0, 1].map(|axis| tip[axis] + polar(0.17, back + turn)[axis]);
        self.line(spots);
        self.line(&[barb(-0.6), tip, barb(0.6)]);
        if from_dot {
            self.dot(start);
        }
    }

    fn fingers(&self, gesture: &Trigger) {
        use GestureDirection::*;
        let count = (*gesture.fingers.start()).min(MOST_DOTS);
        let abreast = (0..count)
            .map(|finger| (f64::from(finger) - f64::from(count - 1) / 2.0) * (1.5 / f64::from(count)).min(0.42));
        let around = (0..count).map(|finger| TAU * f64::from(finger) / f64::from(count) - PI / 4.0);
        let from_edge = if gesture.kind == Kind::Edge { gesture.edge } else { None };
        let way = gesture.direction.or(from_edge.map(|side| Towards(side.inward())));
        match (gesture.kind, way) {
            (Kind::Pinch, way) => {
                let radii = if way == Some(In) { [0.8, 0.28] } else { [0.26, 0.8] };
                around.for_each(|angle| self.arrow(&radii.map(|radius| polar(radius, angle)), true));
            }
            (Kind::Rotate, way) => {
                let sweep = if way == Some(Counterclockwise) { -0.6 } else { 0.6 } * TAU / f64::from(count);
                let arc = |angle: f64| {
                    (0..=12).map(|step| polar(0.58, angle + sweep * f64::from(step) / 12.0)).collect::<Vec<_>>()
                };
                around.for_each(|angle| self.arrow(&arc(angle), true));
            }
            (Kind::Circle, way) => {
                let sweep = if way == Some(Counterclockwise) { -0.85 } else { 0.85 } * TAU;
                self.arrow(
                    &(0..=32).map(|step| polar(0.66, sweep * f64::from(step) / 32.0)).collect::<Vec<_>>(),
                    false,
                );
                abreast.for_each(|across| self.dot([across * 0.6, 0.0]));
            }
            (Kind::Click, _) => {
                abreast.for_each(|across| self.dot([across, -0.1]));
                self.canvas.set_line_width(0.2);
                self.line(&[[-0.6, 0.55], [0.6, 0.55]]);
            }
            (Kind::TipTap, way) => {
                let side = if way == Some(Towards(Direction::Left)) { -1.0 } else { 1.0 };
                abreast.clone().skip(1).for_each(|across| self.dot([side * (-across - 0.1), 0.15]));
                let tapper = [side * (abreast.clone().next_back().unwrap_or(0.0) + 0.1).min(0.62), -0.2];
                self.dot(tapper);
                self.ring(tapper, 0.26, 1.0);
            }
            (Kind::Tap | Kind::DoubleTap | Kind::Hold | Kind::TapHold, _) => {
                around.for_each(|angle| {
                    self.dot(polar(if count == 1 { 0.0 } else { 0.12 + 0.035 * f64::from(count) }, angle))
                });
                let rings: &[f64] = match gesture.kind {
                    Kind::Tap => &[1.0],
                    Kind::DoubleTap => &[1.0, 1.0],
                    Kind::Hold => &[0.75],
                    _ => &[1.0, 0.75],
                };
                rings.iter().zip([0.56, 0.76]).for_each(|(&share, radius)| self.ring([0.0; 2], radius, share));
            }
            (_, way) => {
                let angle = match way {
                    Some(Towards(direction)) => angle_of(direction),
                    Some(Vertical) => FRAC_PI_2,
                    _ => 0.0,
                };
                let scale = if way.is_none_or(GestureDirection::is_plain) { 1.0 } else { 0.85 };
                let shift = match gesture.edge {
                    Some(side) if count == 1 => polar(-0.3, angle_of(side.inward())),
                    _ => [0.0; 2],
                };
                for across in abreast {
                    let at = |along: f64| {
                        [0, 1].map(|axis| {
                            shift[axis] + scale * (polar(along, angle)[axis] + polar(across, angle + FRAC_PI_2)[axis])
                        })
                    };
                    match way {
                        // The fingers leave the surface while they still move.
                        Some(Towards(_)) if gesture.kind == Kind::Flick => {
                            self.arrow(&[at(-0.58), at(0.15)], true);
                            self.arrow(&[at(0.5), at(0.62)], false);
                        }
                        Some(Towards(_)) => self.arrow(&[at(-0.58), at(0.62)], true),
                        _ => [-0.62, 0.62].into_iter().for_each(|end| self.arrow(&[at(0.0), at(end)], true)),
                    }
                }
            }
        }
    }
}
