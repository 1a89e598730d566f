//! `[[stroke]]` tables. Each is one example, so that learning only ever adds to the end of a file.

use super::fields::{Fields, Result};
use crate::editor::{Table, Value};
use crate::schema::stroke::*;
use crate::schema::top;
use libgesture::{Point, Strokes};

const MOST_POINTS: usize = 1024;
const POINTS_PER_LINE: usize = 12;

#[derive(Clone, Debug)]
pub struct Example {
    pub name: String,
    pub points: Vec<Point>,
}

impl Example {
    pub fn read(fields: &Fields) -> Result<Self> {
        let field = fields.require(POINTS)?;
        let coordinate = |text: &str| text.parse().ok().filter(|number: &f32| number.abs() <= 10_000.0);
        let point =
            |word: &str| word.split_once(',').and_then(|(x, y)| Some(Point::new(coordinate(x)?, coordinate(y)?)));
        let points = field
            .value()?
            .split_whitespace()
            .map(point)
            .collect::<Option<Vec<_>>>()
            .filter(|points| points.len() <= MOST_POINTS);
        let points =
            points.ok_or_else(|| field.must_be(&format!("up to {MOST_POINTS} points such as \"0,0 50,100 100,0\"")))?;
        Strokes::simplify(&points).map_err(|error| field.error(format!("this is no stroke: {error}")))?;
        Ok(Self { name: fields.require(NAME)?.value()?, points })
    }

    pub fn to_table(&self) -> Table {
        let line = |points: &[Point]| {
            points.iter().map(|point| format!("{:.0},{:.0}", point.x, point.y)).collect::<Vec<_>>().join(" ")
        };
        let points = Value::Lines(self.points.chunks(POINTS_PER_LINE).map(line).collect());
        Table::new(top::STROKE, vec![NAME.is(Value::Text(self.name.clone())), POINTS.is(points)])
    }
}

pub fn learn_all(examples: &[Example]) -> Strokes {
    let mut strokes = Strokes::default();
    // Each was checked when it was read.
    for example in examples {
        _ = strokes.learn(&example.name, &example.points);
    }
    strokes
}
