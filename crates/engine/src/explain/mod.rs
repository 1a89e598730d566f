//! Says in words what each hand was read as, and why the nearest bindings did not fire.
//!
//! An [`Explainer`] is a sink, for an engine that has the layer [`onlooker`](crate::onlooker).

mod caption;
mod explainer;
mod reasons;
pub mod words;

pub use caption::Caption;
pub use explainer::{Explainer, Explanation, Listener, Miss};
pub use reasons::Shortfall;
