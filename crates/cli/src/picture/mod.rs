//! Pictures of touches: live in a terminal, or all at once as SVG.

mod canvas;
mod scene;
mod svg;
mod terminal;

pub use scene::{Dot, Scene};
pub use svg::Sheet;
pub use terminal::Terminal;
