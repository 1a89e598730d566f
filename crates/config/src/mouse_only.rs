//! The applications that are known to take the pointer and no touches.

use crate::Pattern;

const LIST: &str = include_str!("../../../data/mouse-only-applications.txt");

pub struct MouseOnlyApplication {
    /// As a config's `app` gives it.
    pub app: &'static str,
    pub program: &'static str,
    pub title: &'static str,
}

pub fn all() -> impl Iterator<Item = MouseOnlyApplication> {
    LIST.lines().filter(|line| !line.starts_with('#')).filter_map(|line| {
        let mut words = line.splitn(3, ' ');
        Some(MouseOnlyApplication { app: words.next()?, program: words.next()?, title: words.next()? })
    })
}

pub fn includes(app: &str) -> bool {
    all().any(|known| Pattern::new(known.app).is_some_and(|pattern| pattern.matches(app)))
}
