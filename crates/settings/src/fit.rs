//! The matrix that brings touches to where they were meant.

use libgesture::{Point, Transform};

/// As a share of the screen. Touches that fit worse than this were not all aimed at their targets.
const WORST_FIT: f32 = 0.04;

/// The least-squares fit from the first of each pair to the second, unless they are in a line or fit badly.
pub fn least_squares(pairs: &[(Point, Point)]) -> Option<Transform> {
    let mean = |of: &dyn Fn(&(Point, Point)) -> f32| pairs.iter().map(of).sum::<f32>() / pairs.len() as f32;
    let (middle_x, middle_y) = (mean(&|(from, _)| from.x), mean(&|(from, _)| from.y));
    let moments = |of: &dyn Fn(&(Point, Point)) -> f32| {
        (mean(&|pair| (pair.0.x - middle_x) * of(pair)), mean(&|pair| (pair.0.y - middle_y) * of(pair)))
    };
    let ((xx, xy), (_, yy)) = (moments(&|(from, _)| from.x - middle_x), moments(&|(from, _)| from.y - middle_y));
    let row = |of: &dyn Fn(&(Point, Point)) -> f32| {
        let ((along_x, along_y), determinant) = (moments(of), xx * yy - xy * xy);
        let (a, b) = ((along_x * yy - along_y * xy) / determinant, (along_y * xx - along_x * xy) / determinant);
        [a, b, mean(of) - a * middle_x - b * middle_y]
    };
    let ([a, b, c], [d, e, f]) = (row(&|(_, to)| to.x), row(&|(_, to)| to.y));
    let fit = Transform([a, b, c, d, e, f]);
    (fit.inverse().is_some() && pairs.iter().all(|&(from, to)| (fit.point(from) - to).length().0 <= WORST_FIT))
        .then_some(fit)
}

/// The new `correction`, from a fit between places in the picture. Those have had the `present` one applied already.
pub fn correction(present: Transform, to_picture: Transform, fit: Transform) -> Option<[f32; 6]> {
    let whole = present.then(to_picture).then(fit).then(to_picture.inverse()?);
    Some(whole.0.map(|number| (number * 1e5).round() / 1e5 + 0.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    const TARGETS: [[f32; 2]; 5] = [[0.1, 0.1], [0.9, 0.1], [0.9, 0.9], [0.1, 0.9], [0.5, 0.5]];

    #[test]
    fn a_swapped_panel_under_a_turned_picture_comes_right_whatever_was_in_force() {
        let (fault, turn) = (Transform([0.0, 0.95, 0.03, -1.0, 0.0, 1.0]), Transform([0.0, 1.0, 0.0, -1.0, 0.0, 1.0]));
        for present in [Transform::default(), Transform([1.1, 0.0, -0.02, 0.0, 0.9, 0.05])] {
            let received = |correction, target| fault.then(correction).then(turn).point(target);
            let pairs = TARGETS.map(|[x, y]| (received(present, Point::new(x, y)), Point::new(x, y)));
            let new = Transform(correction(present, turn, least_squares(&pairs).unwrap()).unwrap());
            assert!((received(new, Point::new(0.3, 0.7)) - Point::new(0.3, 0.7)).length().0 < 1e-3);
        }
    }

    #[test]
    fn a_stray_touch_or_five_in_one_place_give_no_fit() {
        let mut pairs = TARGETS.map(|[x, y]| (Point::new(x, y), Point::new(x, y)));
        pairs[4].0.x = 0.7;
        assert_eq!(least_squares(&pairs), None);
        assert_eq!(least_squares(&pairs.map(|(_, target)| (Point::new(0.5, 0.5), target))), None);
    }
}
