//! `ChangeRegions`. All clients' regions are in one tree, but each client can name only its own.

use super::interface::{BusError, within};
use super::options::{Options, Received, Result, Value};
use libgesture::{Placement, Point, Rect, Region, RegionChange, RegionId, RegionTree, Shape, SurfaceId, Transform};

const MOST_REGIONS: usize = 2048;
const MOST_VERTICES: usize = 256;
const KEYS: &[&str] = &["rectangle", "polygon", "transform", "placement", "parent", "level", "tags", "device"];

/// One client's share of the region ids and tags.
#[derive(Clone, Copy)]
pub struct Namespace(pub u32);

impl Namespace {
    pub fn region(self, number: u32) -> RegionId {
        RegionId(u64::from(self.0) << 32 | u64::from(number))
    }

    pub fn number(id: RegionId) -> u32 {
        id.0 as u32
    }

    pub fn owns(self, id: RegionId) -> bool {
        self.region(Self::number(id)) == id
    }

    pub fn tag(self, tag: &str) -> String {
        format!("{}:{tag}", self.0)
    }

    fn ids(self, tree: &RegionTree) -> impl Iterator<Item = RegionId> {
        tree.ids(self.region(0)..=self.region(u32::MAX))
    }

    pub fn change(self, tree: &mut RegionTree, changes: &[(&str, u32, Received)]) -> Result<()> {
        within(changes.len(), 2 * MOST_REGIONS, "changes in one call")?;
        let changes = changes.iter().map(|(verb, number, options)| match *verb {
            "put" => Ok(RegionChange::Put(self.region(*number), self.read(options)?)),
            "remove" => Ok(RegionChange::Remove(self.region(*number))),
            "raise" => Ok(RegionChange::Raise(self.region(*number))),
            _ => Err(BusError::InvalidArgs(config::unknown("change", verb, &["put", "remove", "raise"]))),
        });
        let changes = changes.collect::<Result<Vec<_>>>()?;
        let adds = changes
            .iter()
            .any(|change| matches!(change, RegionChange::Put(id, _) if tree.ids(id..=id).next().is_none()));
        let apply = |tree: &mut RegionTree| {
            tree.change(changes)
                .map_err(|error| BusError::InvalidArgs(format!("region {}: {error}", Self::number(error.region()))))
        };
        if !adds {
            return apply(tree);
        }
        let mut changed = tree.clone();
        apply(&mut changed)?;
        within(self.ids(&changed).count(), MOST_REGIONS, "regions")?;
        *tree = changed;
        Ok(())
    }

    pub fn clear(self, tree: &mut RegionTree) {
        let removals: Vec<_> = self.ids(tree).map(RegionChange::Remove).collect();
        if !removals.is_empty()
            && let Err(error) = tree.change(removals)
        {
            tracing::warn!("our fault: cannot remove a client's regions: {error}");
        }
    }

    fn read(self, options: &Received) -> Result<Region> {
        let options = Options::new(options, KEYS)?;
        let rectangle = options.read("rectangle", Value::numbers)?.map(|[x, y, width, height]| {
            Shape::Rectangle(Rect { min: Point::new(x, y), max: Point::new(x + width, y + height) })
        });
        let polygon = options.read("polygon", |polygon| {
            polygon.list(MOST_VERTICES, |corner| corner.numbers().map(|[x, y]| Point::new(x, y)))
        })?;
        let Some(shape) = rectangle.xor(polygon.map(Shape::Polygon)) else {
            return Err(BusError::InvalidArgs("a region needs either \"rectangle\" or \"polygon\"".into()));
        };
        let mut region = Region::new(shape);
        region.transform = options.read("transform", Value::numbers)?.map(Transform).unwrap_or_default();
        region.parent = options.read("parent", Value::id)?.map(|number| self.region(number));
        let placements = [
            ("relative", Placement::Relative),
            ("mm", Placement::Millimetres),
            ("fraction", Placement::Fraction),
            ("window", Placement::Window),
        ];
        let usual = if region.parent.is_some() { Placement::Relative } else { Placement::Fraction };
        region.placement = options.read("placement", |placement| placement.word(&placements))?.unwrap_or(usual);
        region.level = options.read("level", |level| level.integer(i32::MIN..=i32::MAX))?.unwrap_or(0);
        region.tags = options.list("tags", 8, |tag| tag.text().map(|tag| self.tag(tag)))?;
        region.surface = options.read("device", Value::id)?.map(SurfaceId);
        Ok(region)
    }
}
