//! Draws scenes side by side as SVG.

use super::Scene;
use config::Plain;
use libgesture::Point;
use std::fmt::{self, Display, Formatter};

const MOST_PANELS: usize = 64;
const COLUMNS: usize = 4;
/// In pixels.
const PANEL_WIDTH: f32 = 240.0;
const MARGIN: f32 = 14.0;
const CAPTION_HEIGHT: f32 = 44.0;
const CLASS_LINE_HEIGHT: f32 = 14.0;
const MOST_CLASS_LINES: usize = 4;
const TITLE_HEIGHT: f32 = 22.0;
const LONGEST_CAPTION: usize = 36;
/// Told apart with any kind of colour vision.
const COLOURS: [&str; 5] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00"];
const NO_FINGER_COLOUR: &str = "#8a9096";

#[derive(Default)]
pub struct Sheet {
    scenes: Vec<Scene>,
    left_out: usize,
}

fn escaped(text: &str, longest: usize) -> String {
    let text = Plain(text).to_string();
    let short: String =
        if text.chars().count() > longest { text.chars().take(longest - 1).chain(['…']).collect() } else { text };
    short.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

impl Sheet {
    pub fn add(&mut self, scene: Scene) {
        if self.scenes.len() < MOST_PANELS { self.scenes.push(scene) } else { self.left_out += 1 }
    }
}

impl Display for Sheet {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let shape = |scene: &Scene| scene.size.height / scene.size.width;
        let panel_height = PANEL_WIDTH * self.scenes.iter().map(shape).fold(0.3, f32::max).min(1.2);
        let across = PANEL_WIDTH + MARGIN;
        let class_lines =
            self.scenes.iter().map(|scene| scene.classes().len()).max().unwrap_or(0).min(MOST_CLASS_LINES);
        let down = panel_height + CAPTION_HEIGHT + CLASS_LINE_HEIGHT * class_lines as f32 + MARGIN;
        let width = MARGIN + across * self.scenes.len().clamp(1, COLUMNS) as f32;
        let height = MARGIN + TITLE_HEIGHT + down * self.scenes.len().div_ceil(COLUMNS) as f32;
        writeln!(
            f,
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height:.0}" width="{width}" height="{height:.0}" font-family="sans-serif" font-size="12">"#
        )?;
        writeln!(f, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
        let mut names: Vec<_> = self.scenes.iter().map(|scene| scene.device.as_str()).collect();
        names.sort_unstable();
        names.dedup();
        let title =
            if names.is_empty() { "no touches".to_owned() } else { escaped(&names.join(", "), (width / 7.0) as usize) };
        let more = if self.left_out > 0 { format!(" (and {} more touches)", self.left_out) } else { String::new() };
        writeln!(f, r##"<text x="{MARGIN}" y="{}" fill="#555">{title}{more}</text>"##, MARGIN + 10.0)?;
        for (index, scene) in self.scenes.iter().enumerate() {
            writeln!(
                f,
                r#"<g transform="translate({} {:.0})">"#,
                MARGIN + across * (index % COLUMNS) as f32,
                MARGIN + TITLE_HEIGHT + down * (index / COLUMNS) as f32
            )?;
            panel(f, scene, panel_height)?;
            writeln!(f, "</g>")?;
        }
        writeln!(f, "</svg>")
    }
}

/// A ring is where a finger landed, and a disc where it ended. What was no finger is grey.
fn panel(f: &mut Formatter<'_>, scene: &Scene, room: f32) -> fmt::Result {
    let scale = (PANEL_WIDTH / scene.size.width).min(room / scene.size.height);
    let (width, height) = (scene.size.width * scale, scene.size.height * scale);
    let place = |point: Point| ((point.x * scale).clamp(0.0, width), (point.y * scale).clamp(0.0, height));
    writeln!(f, r##"<rect width="{width:.1}" height="{height:.1}" rx="6" fill="#f3f5f7" stroke="#b8c0c8"/>"##)?;
    for (trail, colour) in scene.trails.iter().zip(COLOURS.iter().cycle()) {
        let colour = if trail.tip.is_finger() { colour } else { NO_FINGER_COLOUR };
        let points: Vec<_> = trail.points.iter().chain([&trail.tip.at]).map(|&point| place(point)).collect();
        let path: Vec<_> = points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
        let (from_x, from_y) = points[0];
        let (to_x, to_y) = place(trail.tip.at);
        let radius = (trail.tip.radius().0 * scale).clamp(4.0, 9.0);
        writeln!(
            f,
            r#"<polyline points="{}" fill="none" stroke="{colour}" stroke-width="2.5" stroke-linejoin="round"/>"#,
            path.join(" ")
        )?;
        writeln!(
            f,
            r#"<circle cx="{from_x:.1}" cy="{from_y:.1}" r="{:.1}" fill="white" stroke="{colour}" stroke-width="1.5"/>"#,
            radius + 1.5
        )?;
        writeln!(f, r#"<circle cx="{to_x:.1}" cy="{to_y:.1}" r="{radius:.1}" fill="{colour}"/>"#)?;
    }
    let reading = Some(scene.reading()).filter(|reading| !reading.is_empty()).unwrap_or("no gesture".into());
    writeln!(
        f,
        r#"<text y="{:.0}" font-size="13" font-weight="bold">{}</text>"#,
        room + 19.0,
        escaped(&reading, LONGEST_CAPTION)
    )?;
    if !scene.bindings.is_empty() {
        writeln!(
            f,
            r##"<text y="{:.0}" fill="#555">→ {}</text>"##,
            room + 36.0,
            escaped(&scene.bindings.join(", "), LONGEST_CAPTION)
        )?;
    }
    for (line, words) in scene.classes().iter().take(MOST_CLASS_LINES).enumerate() {
        let y = room + CAPTION_HEIGHT + 8.0 + CLASS_LINE_HEIGHT * line as f32;
        writeln!(f, r##"<text y="{y:.0}" font-size="10" fill="#555">{}</text>"##, escaped(words, 2 * LONGEST_CAPTION))?;
    }
    Ok(())
}
