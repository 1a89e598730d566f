//! What the daemon decides beside the engine. Nothing here does I/O or reads a clock.

pub mod grab_steps;
pub mod injection_queue;
pub mod pad_swipes;
pub mod seats;
