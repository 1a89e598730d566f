//! The input that everything is measured on, and the stopwatch.

use std::time::{Duration, Instant};
use test_kit::{Moment, perform};

/// A hand whose fingers stand 20 mm apart drags, pinches and turns for 20 seconds, and lifts.
pub fn gesture(fingers: usize) -> Vec<Moment> {
    let places: String =
        (0..fingers).map(|n| format!(" {},{}", 200 + n % 7 * 20, 150 + n / 7 * 20 + n % 2 * 9)).collect();
    let there_and_back = "move 120,40 in 500; pinch 1.6 in 250; turn 50 in 250; \
                          move -120,-40 in 500; turn -50 in 250; pinch 0.625 in 250;";
    perform(&format!("down{places}; {} up", there_and_back.repeat(10)))
}

/// Two fingers tap 500 times. A landing costs most, because it is when regions and bindings are looked through.
pub fn taps() -> Vec<Moment> {
    let mut moments = perform(&"down 200,150 220,159; up;".repeat(500));
    for (number, moment) in (0..).zip(&mut moments) {
        moment.ms = number * 50;
    }
    moments
}

/// Nanoseconds a frame in the quickest of 30 passes. Each pass is told when it starts, and counts its results.
pub fn quickest(frames: usize, mut pass: impl FnMut(Duration) -> usize) -> f64 {
    let timed = (0..30).map(|number| {
        let started = Instant::now();
        assert!(pass(Duration::from_secs(60) * number) >= frames / 2, "too few results for a measurement");
        started.elapsed()
    });
    timed.min().unwrap_or_default().as_nanos() as f64 / frames as f64
}
