//! Hyprland's commands. It takes them in the language of its config, and refuses those of the other.

use config::DesktopAction::{self, *};

/// One command in both languages.
pub struct Dispatcher {
    pub words: String,
    pub lua: String,
}

fn both(words: impl Into<String>, lua: impl std::fmt::Display) -> Dispatcher {
    Dispatcher { words: words.into(), lua: format!("hl.dsp.{lua}") }
}

pub fn of(action: DesktopAction) -> Option<Dispatcher> {
    Some(match action {
        NextWorkspace => both("workspace r+1", "focus({ workspace = 'r+1' })"),
        PreviousWorkspace => both("workspace r-1", "focus({ workspace = 'r-1' })"),
        MoveToNextWorkspace => both("movetoworkspace r+1", "window.move({ workspace = 'r+1' })"),
        MoveToPreviousWorkspace => both("movetoworkspace r-1", "window.move({ workspace = 'r-1' })"),
        NextWindow => both("cyclenext", "window.cycle_next()"),
        PreviousWindow => both("cyclenext prev", "window.cycle_next({ next = false })"),
        CloseWindow => both("killactive", "window.close()"),
        Maximise => both("fullscreen 1", "window.fullscreen({ mode = 'maximized' })"),
        Fullscreen => both("fullscreen 0", "window.fullscreen({ mode = 'fullscreen' })"),
        TileLeft => both("movewindow l", "window.move({ direction = 'left' })"),
        TileRight => both("movewindow r", "window.move({ direction = 'right' })"),
        Overview | Applications | ShowDesktop | Minimise | Keyboard | Lock => return None,
    })
}

/// A window, as commands name it.
pub struct Address(String);

impl Address {
    pub fn new(id: &str) -> anyhow::Result<Self> {
        Ok(Self(format!("address:{:#x}", u64::from_str_radix(id.trim_start_matches("0x"), 16)?)))
    }

    pub fn focus(&self) -> Dispatcher {
        both(format!("focuswindow {}", self.0), format!("focus({{ window = '{}' }})", self.0))
    }

    pub fn close(&self) -> Dispatcher {
        both(format!("closewindow {}", self.0), format!("window.close({{ window = '{}' }})", self.0))
    }

    pub fn float(&self) -> Dispatcher {
        both(format!("setfloating {}", self.0), format!("window.float({{ action = 'on', window = '{}' }})", self.0))
    }

    pub fn move_to(&self, x: i32, y: i32) -> Dispatcher {
        let Self(window) = self;
        both(
            format!("movewindowpixel exact {x} {y},{window}"),
            format!("window.move({{ x = {x}, y = {y}, window = '{window}' }})"),
        )
    }

    pub fn resize(&self, x: i32, y: i32) -> Dispatcher {
        let Self(window) = self;
        both(
            format!("resizewindowpixel exact {x} {y},{window}"),
            format!("window.resize({{ x = {x}, y = {y}, window = '{window}' }})"),
        )
    }
}
