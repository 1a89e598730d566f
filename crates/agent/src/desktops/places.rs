//! The parts of windows that show.

use protocol::PixelRect;

/// Past this many pieces, windows count as whole, so that a touch waits needlessly rather than clicks.
const MOST_PIECES: usize = 64;

/// `stack` has the shown places from the top down, each with whether its visible parts are wanted.
pub fn visible_parts(stack: &[(PixelRect, bool)]) -> Vec<PixelRect> {
    let mut visible: Vec<PixelRect> = Vec::new();
    for &(place, is_wanted) in stack.iter().rev() {
        let rest: Vec<_> = visible.iter().flat_map(|&piece| piece.without(place)).collect();
        if rest.len() < MOST_PIECES {
            visible = rest;
        }
        visible.extend(is_wanted.then_some(place));
    }
    visible
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_shows_of_an_x11_window_counts() {
        let [x11, beside, over_half] =
            [[0, 0, 400, 300], [400, 0, 400, 300], [200, -10, 900, 900]].map(PixelRect::from);
        assert_eq!(visible_parts(&[(beside, false), (x11, true)]), [x11]);
        assert_eq!(visible_parts(&[(over_half, false), (x11, true)]), [PixelRect::new(0, 0, 200, 300)]);
        assert_eq!(visible_parts(&[(x11, true), (over_half, false)]), [x11]);
        assert!(visible_parts(&[(x11, false), (x11, true)]).is_empty());
    }
}
