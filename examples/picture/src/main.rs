//! A picture that fingers drag, pinch and turn. It prints where each gesture has left the picture.

use libgesture::{Event, Kind, Point, Touches, Transform, Vector};
use softbuffer::{Context, Surface};
use std::error::Error;
use std::num::NonZeroU32;
use std::rc::Rc;
use std::time::Instant;
use winit::application::ApplicationHandler;
use winit::event::{Touch, TouchPhase, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::window::{Window, WindowId};

/// In a logical pixel. winit does not tell a screen's size.
const PIXELS_PER_MM: f32 = 4.0;
const SQUARE: f32 = 50.0;

struct Viewer {
    started: Instant,
    surface: Option<Surface<Rc<Window>, Rc<Window>>>,
    touches: Touches,
    /// From the picture's pixels to the window's.
    placement: Transform,
}

impl Viewer {
    fn follow(&mut self, events: Vec<Event>) {
        // A touch's events carry all of its motion, whatever else it is recognised as.
        for event in events.iter().filter(|event| event.kind == Kind::Touch) {
            let ([x, y], [by_x, by_y]) =
                (self.touches.pixel(event.centroid), self.touches.pixels(event.delta.translation));
            self.placement = (self.placement)
                .then(Transform::translation(Vector::new(by_x - x, by_y - y)))
                .then(Transform::scaling(event.delta.scale, event.delta.scale))
                .then(Transform::rotation(event.delta.rotation))
                .then(Transform::translation(Vector::new(x, y)));
            if event.phase.is_last() {
                let side = self.placement.vector(Vector::new(1.0, 0.0));
                println!(
                    "scale {:.1}, angle {:.0}",
                    side.x.hypot(side.y),
                    side.y.atan2(side.x).to_degrees().round() + 0.0
                );
            }
            self.surface.iter().for_each(|surface| surface.window().request_redraw());
        }
    }

    fn touch(&mut self, Touch { id, phase, location, .. }: Touch) {
        let now = self.started.elapsed();
        let events = match phase {
            TouchPhase::Started | TouchPhase::Moved => self.touches.touch(now, id, location.cast::<f32>().into()),
            TouchPhase::Ended => self.touches.lift(now, id),
            TouchPhase::Cancelled => self.touches.cancel(now),
        };
        let events = events.to_vec();
        self.follow(events);
    }

    fn draw(&mut self) -> Option<()> {
        let (surface, to_picture) = (self.surface.as_mut()?, self.placement.inverse()?);
        let size = surface.window().inner_size();
        surface.resize(NonZeroU32::new(size.width)?, NonZeroU32::new(size.height)?).ok()?;
        let mut buffer = surface.buffer_mut().ok()?;
        for (index, pixel) in (0..).zip(buffer.iter_mut()) {
            *pixel = colour(to_picture.point(Point::new((index % size.width) as f32, (index / size.width) as f32)));
        }
        buffer.present().ok()
    }

    fn open(&mut self, event_loop: &ActiveEventLoop) -> Result<(), Box<dyn Error>> {
        let window = Rc::new(event_loop.create_window(Window::default_attributes().with_title("picture"))?);
        self.surface = Some(Surface::new(&Context::new(window.clone())?, window)?);
        Ok(())
    }
}

/// The picture is a board of six squares by four.
fn colour(at: Point) -> u32 {
    match [at.x, at.y].map(|pixels| (pixels / SQUARE).floor() as i32) {
        [column @ 2..8, row @ 2..6] if (column + row) % 2 == 0 => 0x3584e4,
        [2..8, 2..6] => 0xf6f5f4,
        _ => 0x241f31,
    }
}

impl ApplicationHandler for Viewer {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if let Err(error) = self.open(event_loop) {
            eprintln!("cannot open a window: {error}");
            event_loop.exit();
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match event {
            WindowEvent::Touch(touch) => self.touch(touch),
            WindowEvent::Resized(size) => {
                let scale = self.surface.as_ref().map_or(1.0, |surface| surface.window().scale_factor() as f32);
                self.touches = Touches::new(size.cast::<f32>().into(), PIXELS_PER_MM * scale);
            }
            WindowEvent::RedrawRequested => _ = self.draw(),
            WindowEvent::CloseRequested => event_loop.exit(),
            _ => {}
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        let events = self.touches.advance(self.started.elapsed()).to_vec();
        self.follow(events);
        let deadline = self.touches.deadline().map(|due| self.started + due);
        event_loop.set_control_flow(deadline.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let touches = Touches::new([800.0, 600.0], PIXELS_PER_MM);
    let mut viewer = Viewer { started: Instant::now(), surface: None, touches, placement: Transform::default() };
    Ok(EventLoop::new()?.run_app(&mut viewer)?)
}
