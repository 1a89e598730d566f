//! Rectangles on the desktop, each as left, top, width and height.

/// Past this many pieces, windows count as whole, so that a touch waits needlessly rather than clicks.
const MOST_PIECES: usize = 64;

pub fn contains([x, y, width, height]: [i32; 4], at: [i32; 2]) -> bool {
    (x..x.saturating_add(width)).contains(&at[0]) && (y..y.saturating_add(height)).contains(&at[1])
}

/// What is left of a place around another.
pub fn without(place: [i32; 4], cover: [i32; 4]) -> Vec<[i32; 4]> {
    let edges = |[x, y, width, height]: [i32; 4]| [x, y, x.saturating_add(width), y.saturating_add(height)];
    let ([left, top, right, bottom], cover) = (edges(place), edges(cover));
    let inner = [cover[0].max(left), cover[1].max(top), cover[2].min(right), cover[3].min(bottom)];
    if inner[0] >= inner[2] || inner[1] >= inner[3] {
        return vec![place];
    }
    let pieces = [
        [left, top, right, inner[1]],
        [left, inner[3], right, bottom],
        [left, inner[1], inner[0], inner[3]],
        [inner[2], inner[1], right, inner[3]],
    ];
    let sized =
        pieces.map(|[left, top, right, bottom]| [left, top, right.saturating_sub(left), bottom.saturating_sub(top)]);
    sized.into_iter().filter(|&[.., width, height]| width > 0 && height > 0).collect()
}

/// `stack` has the shown places from the top down, each with whether its visible parts are wanted.
pub fn visible_parts(stack: &[([i32; 4], bool)]) -> Vec<[i32; 4]> {
    let mut visible = Vec::new();
    for &(place, is_wanted) in stack.iter().rev() {
        let rest: Vec<_> = visible.iter().flat_map(|&piece| without(piece, place)).collect();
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
        let (x11, beside, over_half) = ([0, 0, 400, 300], [400, 0, 400, 300], [200, -10, 900, 900]);
        assert_eq!(visible_parts(&[(beside, false), (x11, true)]), [x11]);
        assert_eq!(visible_parts(&[(over_half, false), (x11, true)]), [[0, 0, 200, 300]]);
        assert_eq!(visible_parts(&[(x11, true), (over_half, false)]), [x11]);
        assert!(visible_parts(&[(x11, false), (x11, true)]).is_empty());
    }
}
