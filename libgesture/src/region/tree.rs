//! Stacks regions, and finds those under a point.

use super::{DEEPEST, Placement, Region, RegionChange, RegionError, RegionId, Window, shape};
use crate::{Point, Surface, SurfaceId, Transform};
use std::collections::BTreeMap;
use std::sync::Arc;

/// A region with its place in the whole tree worked out.
#[derive(Clone, Debug)]
pub(crate) struct Placed {
    pub id: RegionId,
    pub region: Arc<Region>,
    /// An index into the painting order.
    pub parent: Option<usize>,
    depth: usize,
    to_surface: Transform,
    from_surface: Transform,
    /// What `to_surface` leads to.
    space: Placement,
}

impl Placed {
    /// The parent comes with its index.
    fn new(id: RegionId, region: Arc<Region>, parent: Option<(usize, &Self)>) -> Result<Self, RegionError> {
        let (parent, above) = parent.unzip();
        let depth = above.map_or(1, |above| above.depth + 1);
        if depth > DEEPEST {
            return Err(RegionError::BadParent(id));
        }
        let (to_surface, space) = match (region.placement, above) {
            (Placement::Relative, Some(above)) => (region.transform.then(above.to_surface), above.space),
            (placement, _) => (region.transform, placement),
        };
        let from_surface = to_surface.inverse().ok_or(RegionError::BadTransform(id))?;
        Ok(Self { id, region, parent, depth, to_surface, from_surface, space })
    }

    fn local(&self, surface: &Surface, window: Option<&Window>, point: Point) -> Option<Point> {
        Some(self.from_surface.point(match self.space {
            Placement::Fraction => {
                let [x, y] = surface.size.fraction(point);
                Point::new(x, y)
            }
            Placement::Window => window?.to_pixels.point(point),
            Placement::Relative | Placement::Millimetres => point,
        }))
    }

    fn to_mm(&self, surface: &Surface, window: Option<&Window>) -> Option<Transform> {
        Some(self.to_surface.then(match self.space {
            Placement::Fraction => Transform::scaling(surface.size.width, surface.size.height),
            Placement::Window => window?.to_pixels.inverse()?,
            Placement::Relative | Placement::Millimetres => Transform::IDENTITY,
        }))
    }

    fn contains(&self, surface: &Surface, window: Option<&Window>, point: Point) -> bool {
        (self.space != Placement::Window || window.is_some_and(|window| window.contains(point)))
            && self.local(surface, window, point).is_some_and(|local| self.region.shape.contains(local))
    }

    fn is_on(&self, surface: &Surface) -> bool {
        self.region.surface.map_or(surface.direct || self.parent.is_some(), |only| only == surface.id)
    }
}

/// Each region with the moment at which it was added or raised.
type Stack = BTreeMap<RegionId, (Arc<Region>, u64)>;

/// All regions, stacked.
#[derive(Clone, Debug, Default)]
pub struct RegionTree {
    stack: Stack,
    raises: u64,
    /// Back to front, so each parent comes before its children.
    painted: Vec<Placed>,
    places: BTreeMap<RegionId, usize>,
    windows: BTreeMap<SurfaceId, Window>,
}

impl RegionTree {
    /// Makes all of the changes, or none. A child may come before its parent.
    pub fn change(&mut self, changes: impl IntoIterator<Item = RegionChange>) -> Result<(), RegionError> {
        let changes: Vec<_> = changes.into_iter().collect();
        if let [RegionChange::Put(id, region)] = &changes[..]
            && let Some(index) = self.unchanged_place(*id, region)
        {
            return self.reshape(index, region);
        }
        let mut stack = self.stack.clone();
        let mut removed = Vec::new();
        for change in changes {
            self.raises += 1;
            match change {
                RegionChange::Put(id, region) if !region.shape.is_valid() => return Err(RegionError::BadShape(id)),
                RegionChange::Put(id, region) => {
                    _ = stack.insert(id, (Arc::new(region), stack.get(&id).map_or(self.raises, |old| old.1)));
                }
                RegionChange::Remove(id) => {
                    removed.push(stack.remove(&id).map(|_| id).ok_or(RegionError::Unknown(id))?);
                }
                RegionChange::Raise(id) => stack.get_mut(&id).ok_or(RegionError::Unknown(id))?.1 = self.raises,
            }
        }
        self.painted = paint(&mut stack, removed)?;
        self.places = self.painted.iter().enumerate().map(|(index, placed)| (placed.id, index)).collect();
        self.stack = stack;
        Ok(())
    }

    /// Where a region is painted, if replacing it with this one would not change the order.
    fn unchanged_place(&self, id: RegionId, region: &Region) -> Option<usize> {
        let index = *self.places.get(&id)?;
        let old = &self.painted[index].region;
        (old.parent == region.parent && old.level == region.level).then_some(index)
    }

    /// An application that drags something does this for every frame, so it touches only the region's own subtree.
    fn reshape(&mut self, first: usize, region: &Region) -> Result<(), RegionError> {
        let Placed { id, depth, .. } = self.painted[first];
        if !region.shape.is_valid() {
            return Err(RegionError::BadShape(id));
        }
        let region = Arc::new(region.clone());
        let descendants = self.painted[first + 1..].iter().take_while(|placed| placed.depth > depth);
        let mut subtree = vec![Placed::new(
            id,
            region.clone(),
            self.painted[first].parent.map(|parent| (parent, &self.painted[parent])),
        )?];
        for old in descendants {
            let parent = old.parent.map(|parent| (parent, &subtree[parent - first]));
            subtree.push(Placed::new(old.id, old.region.clone(), parent)?);
        }
        self.painted.splice(first..first + subtree.len(), subtree);
        self.stack.entry(id).and_modify(|(stored, _)| *stored = region);
        Ok(())
    }

    /// Says where the focused window lies on a surface, if one does.
    pub fn set_window(&mut self, surface: SurfaceId, window: Option<Window>) {
        match window {
            Some(window) => self.windows.insert(surface, window),
            None => self.windows.remove(&surface),
        };
    }

    /// The window as last set.
    pub fn window(&self, surface: SurfaceId) -> Option<&Window> {
        self.windows.get(&surface)
    }

    /// The regions whose ids are in a range.
    pub fn ids(&self, range: impl std::ops::RangeBounds<RegionId>) -> impl Iterator<Item = RegionId> {
        self.stack.range(range).map(|(&id, _)| id)
    }

    /// A point of the surface in a region's own coordinates.
    pub fn local(&self, id: RegionId, surface: &Surface, point: Point) -> Option<Point> {
        self.painted[*self.places.get(&id)?].local(surface, self.window(surface.id), point)
    }

    /// The regions that lie wholly within a loop, back to front.
    pub fn enclosed_by(&self, surface: &Surface, outline: &[Point]) -> Vec<RegionId> {
        let mut on_surface = Vec::with_capacity(self.painted.len());
        let enclosed = self.painted.iter().filter(|placed| {
            on_surface.push(placed.is_on(surface) && placed.parent.is_none_or(|parent| on_surface[parent]));
            let Some(to_mm) = placed.to_mm(surface, self.window(surface.id)) else { return false };
            let inside = |&corner: &Point| shape::winds_around(outline, to_mm.point(corner));
            on_surface.last() == Some(&true) && placed.region.shape.corners().iter().all(inside)
        });
        enclosed.map(|placed| placed.id).collect()
    }

    pub(crate) fn painted(&self) -> &[Placed] {
        &self.painted
    }

    /// Fills `hits` with the indices of the painted regions under a point, back to front.
    pub(crate) fn under(&self, surface: &Surface, point: Point, hits: &mut Vec<usize>) {
        hits.clear();
        let window = self.window(surface.id);
        for (index, placed) in self.painted.iter().enumerate() {
            let unclipped = placed.parent.is_none_or(|parent| hits.binary_search(&parent).is_ok());
            if unclipped && placed.is_on(surface) && placed.contains(surface, window, point) {
                hits.push(index);
            }
        }
    }
}

/// Drops the descendants of `removed`, and puts the rest in painting order.
fn paint(stack: &mut Stack, mut removed: Vec<RegionId>) -> Result<Vec<Placed>, RegionError> {
    let mut children = BTreeMap::<_, Vec<_>>::new();
    for (&id, (region, raised)) in stack.iter() {
        children.entry(region.parent).or_default().push((region.level, *raised, id));
    }
    removed.retain(|id| !stack.contains_key(id));
    while let Some(gone) = removed.pop() {
        for (.., child) in children.remove(&Some(gone)).unwrap_or_default() {
            stack.remove(&child);
            removed.push(child);
        }
    }
    let mut front_first = |parent| {
        let mut siblings = children.remove(&parent).unwrap_or_default();
        siblings.sort_unstable_by(|a, b| b.cmp(a));
        siblings.into_iter().map(|(.., id)| id)
    };
    let mut painted: Vec<Placed> = Vec::with_capacity(stack.len());
    let mut waiting: Vec<(RegionId, Option<usize>)> = front_first(None).map(|id| (id, None)).collect();
    while let Some((id, parent)) = waiting.pop() {
        let placed = Placed::new(id, stack[&id].0.clone(), parent.map(|parent| (parent, &painted[parent])))?;
        waiting.extend(front_first(Some(id)).map(|child| (child, Some(painted.len()))));
        painted.push(placed);
    }
    // What no root leads to has a missing parent or is part of a cycle.
    children.into_values().flatten().next().map_or(Ok(painted), |(.., id)| Err(RegionError::BadParent(id)))
}
