//! Draws a scene in the terminal. It changes no terminal mode, so there is nothing to restore after Ctrl-C.

use super::Scene;
use super::canvas::Canvas;
use config::Plain;
use libgesture::Point;
use std::io::{self, IsTerminal, Write};
use terminal_size::{Height, Width, terminal_size};

/// The title, the two borders, the status lines and the cursor's.
const OTHER_ROWS: usize = 8;

pub struct Terminal {
    /// Otherwise output goes to a file or pipe, which gets plain pictures one after another.
    pub is_live: bool,
    coloured: bool,
}

impl Terminal {
    pub fn new() -> Self {
        let is_live = io::stdout().is_terminal();
        Self { is_live, coloured: is_live && std::env::var_os("NO_COLOR").is_none() }
    }

    pub fn draw(&self, scene: &Scene) -> io::Result<()> {
        let size = if self.is_live { terminal_size() } else { None };
        let (columns, rows) = size.map_or((80, 24), |(Width(columns), Height(rows))| (columns.into(), rows.into()));
        let lines = self.lines(scene, usize::max(columns, 12) - 2, usize::max(rows, OTHER_ROWS + 2) - OTHER_ROWS);
        let text = match self.is_live {
            // From the top left, without wrapping, and clearing whatever each line does not cover.
            true => format!("\x1b[H\x1b[?7l\x1b[K{}\n\x1b[J\x1b[?7h", lines.join("\n\x1b[K")),
            false => lines.join("\n") + "\n\n",
        };
        let mut out = io::stdout().lock();
        out.write_all(text.as_bytes()).and_then(|()| out.flush())
    }

    fn lines(&self, scene: &Scene, most_columns: usize, most_rows: usize) -> Vec<String> {
        // Braille dots are about square.
        let (width, height) = (scene.size.width.max(1.0), scene.size.height.max(1.0));
        let dots_per_mm = (most_columns as f32 * 2.0 / width).min(most_rows as f32 * 4.0 / height);
        let [columns, rows] =
            [width / 2.0, height / 4.0].map(|length| ((length * dots_per_mm).round() as usize).max(1));
        let mut canvas = Canvas::new(columns, rows);
        let place = |point: Point| (point - Point::default()) * dots_per_mm;
        for (trail, colour) in scene.trails.iter().zip([6, 3, 5, 2, 1, 4].into_iter().cycle()) {
            let colour = if trail.tip.is_finger() { colour } else { 7 };
            let onwards = trail.points.iter().skip(1).chain([&trail.tip.at]);
            for (&from, &to) in trail.points.iter().zip(onwards) {
                canvas.line(place(from), place(to), colour);
            }
            canvas.disc(place(trail.tip.at), if trail.down { trail.tip.radius().0 * dots_per_mm } else { 0.0 }, colour);
        }
        for trail in scene.trails.iter().filter(|trail| !trail.tip.is_finger()) {
            canvas.mark(place(trail.tip.at), '×');
        }
        if let Some(centroid) = scene.centroid {
            canvas.mark(place(centroid), '+');
        }
        let border = "─".repeat(columns);
        let mut lines = vec![format!("{}  {width:.0} × {height:.0} mm", Plain(&scene.device)), format!("┌{border}┐")];
        lines.extend(canvas.rows(self.coloured).map(|row| format!("│{row}│")));
        lines.push(format!("└{border}┘"));
        let status = [
            ("contacts", scene.classes().join("; ")),
            ("gesture", scene.reading()),
            ("owner", scene.owner.clone().unwrap_or_default()),
            ("binding", scene.bindings.join(", ")),
        ];
        lines.extend(
            status.map(|(title, text)| format!("{title:<8} {}", Plain(if text.is_empty() { "-" } else { &text }))),
        );
        lines
    }
}
