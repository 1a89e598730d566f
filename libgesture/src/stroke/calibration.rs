//! Chooses the limit for a stroke's match, and scores it on each writer while leaving that writer out of the choice.
//!
//! `STROKES` lists the writers' files, each with a line for each stroke: `{"shape": NAME, "points": [[X, Y, MS], …]}`.

use super::MATCH;
use super::outline::Outline;
use crate::{Point, Radians, Strokes};
use std::collections::BTreeMap;

/// Of the strokes of unlearned shapes, this share may fire a learned one when half of the shapes are learned.
const FALSE_SHARE: f64 = 0.042;

/// One stroke against one example of every shape, nearest first.
struct Trial {
    /// Whether the example is of the stroke's shape, and its distance in leeways.
    examples: Vec<(bool, f32)>,
}

impl Trial {
    fn is_recognised(&self, limit: f32) -> bool {
        self.examples[0].0 && self.examples[0].1 <= limit
    }

    /// Over all the ways of learning half of the shapes without its own.
    fn chance_of_false_match(&self, limit: f32) -> f64 {
        let (others, learned) = (self.examples.len() - 1, self.examples.len() / 2);
        let (mut chance, mut none_so_far) = (0.0, 1.0);
        for (index, (_, distance)) in self.examples.iter().filter(|(is_own, _)| !is_own).enumerate() {
            let is_nearest = none_so_far * (learned as f64 / (others - index) as f64).min(1.0);
            chance += if *distance <= limit { is_nearest } else { 0.0 };
            none_so_far -= is_nearest;
        }
        chance
    }
}

/// Each of a shape's strokes serves as the example in turn.
fn trials(file: &str) -> Vec<Trial> {
    let mut shapes = BTreeMap::<String, Vec<Vec<Point>>>::new();
    for line in std::fs::read_to_string(file).unwrap().lines() {
        let stroke: serde_json::Value = serde_json::from_str(line).unwrap();
        let points: Vec<[f32; 3]> = serde_json::from_value(stroke["points"].clone()).unwrap();
        shapes
            .entry(stroke["shape"].to_string())
            .or_default()
            .push(points.iter().map(|&[x, y, _]| Point::new(x, y)).collect());
    }
    let mut trials = Vec::new();
    for turn in 0..shapes.values().map(Vec::len).min().unwrap() {
        let learn = |strokes: &Vec<Vec<Point>>| Outline::new(&Strokes::simplify(&strokes[turn]).unwrap(), Radians(0.0));
        let examples: Vec<_> = shapes.values().map(learn).collect();
        for (shape, strokes) in shapes.values().enumerate() {
            for (_, stroke) in strokes.iter().enumerate().filter(|&(number, _)| number != turn) {
                let drawn = Outline::tilted(stroke);
                let mut distances: Vec<_> =
                    examples.iter().map(|example| example.distance_from(&drawn)).enumerate().collect();
                distances.sort_by(|one, other| one.1.total_cmp(&other.1));
                let in_leeways =
                    |(index, distance): (usize, f32)| (index == shape, distance / examples[index].leeway());
                trials.push(Trial { examples: distances.into_iter().map(in_leeways).collect() });
            }
        }
    }
    trials
}

fn mean<'a>(trials: impl Iterator<Item = &'a Trial> + Clone, of: impl Fn(&Trial) -> f64) -> f64 {
    trials.clone().map(of).sum::<f64>() / trials.count() as f64
}

fn widest_limit<'a>(trials: impl Iterator<Item = &'a Trial> + Clone) -> f32 {
    let limits = (1..1000).map(|step| step as f32 / 1000.0);
    limits
        .take_while(|&limit| mean(trials.clone(), |trial| trial.chance_of_false_match(limit)) <= FALSE_SHARE)
        .last()
        .unwrap()
}

#[test]
#[ignore = "needs people's strokes"]
fn the_limit_is_the_one_that_the_writers_give() {
    let writers: Vec<_> = std::env::var("STROKES").unwrap().split_whitespace().map(trials).collect();
    let mut sums = [0.0; 2];
    for (index, left_out) in writers.iter().enumerate() {
        let limit = widest_limit(writers[..index].iter().chain(&writers[index + 1..]).flatten());
        let recognised = 100.0 * mean(left_out.iter(), |trial| f64::from(trial.is_recognised(limit)));
        let false_matches = 100.0 * mean(left_out.iter(), |trial| trial.chance_of_false_match(limit));
        println!("writer {}: limit {limit:.3}, {recognised:.1}% recognised, {false_matches:.1}% false", index + 1);
        sums = [sums[0] + recognised, sums[1] + false_matches];
    }
    let [recognised, false_matches] = sums.map(|sum| sum / writers.len() as f64);
    println!("left out: {recognised:.1}% recognised, {false_matches:.1}% false");
    let limit = widest_limit(writers.iter().flatten());
    assert!((limit - MATCH).abs() < 0.01, "all writers together give {limit:.3}");
}
