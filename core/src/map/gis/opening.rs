//! Where ways get through obstacles: along passages, bridges and paths, and across lines at gates.

use std::collections::BTreeSet;

use geo::{Line, LineIntersection, line_intersection::line_intersection};
use glam::DVec2;
use rstar::{
    AABB, RTree,
    primitives::{GeomWithData, Rectangle},
};

use super::{
    Shape,
    part::Part,
    role::{Kind, Role, Way},
};
use crate::map::{
    Area,
    shape::{coord, nearest_on_segment, point},
};

/// Metres by which a gate may miss its fence, and by which an opening reaches beyond it.
const SLACK: f64 = 0.5;

impl Way {
    /// Whether it clears such an obstacle from all its length.
    fn clears(self, kind: Kind) -> bool {
        match self {
            Self::Passage => kind != Kind::Water,
            Self::Bridge => kind != Kind::Building,
            Self::Path => kind == Kind::Chosen,
            Self::Gate => kind == Kind::Barrier,
            Self::Road | Self::Door | Self::Crossing => false,
        }
    }

    /// Whether it gets across one that is a line, where the two meet. A way that only runs along a
    /// wall must leave that whole.
    fn crosses(self, kind: Kind) -> bool {
        match self {
            Self::Crossing => kind == Kind::Chosen,
            Self::Gate | Self::Door => kind == Kind::Barrier,
            _ => matches!(kind, Kind::Barrier | Kind::Water),
        }
    }
}

/// A side of an obstacle that is a line, with that one's kind and width.
type Side = GeomWithData<Line, (Kind, f64)>;

pub struct Openings {
    areas: Vec<(Area, Kind)>,
    boxes: RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>,
}

impl Openings {
    pub fn new(parts: &[Part]) -> Self {
        let obstacles = || parts.iter().filter_map(|part| Some((part, part.obstacle()?)));
        let kinds: BTreeSet<_> = obstacles().map(|(_, (kind, ..))| kind).collect();
        let mut sides = Vec::new();
        // Nobody fords the shore of the sea, or of a lake that the extract cuts.
        let is_shore = |part: &Part| part.feature.tags.is("natural", &["coastline", "water"]);
        for (part, (kind, _, width)) in obstacles().filter(|(part, _)| !is_shore(part)) {
            let side = |pair: &[DVec2]| {
                Side::new(Line::new(coord(pair[0]), coord(pair[1])), (kind, width))
            };
            sides.extend(part.lines().iter().flat_map(|line| line.windows(2).map(side)));
        }
        let (sides, mut areas) = (RTree::bulk_load(sides), Vec::new());
        for part in parts {
            let Role::Way { way, width } = part.role else { continue };
            let cleared = kinds.iter().filter(|&&kind| way.clears(kind));
            areas.extend(cleared.map(|&kind| (part.covered(width, &mut Vec::new()), kind)));
            let mut met = meetings(part.shape, &sides);
            if let (Way::Door, &Shape::Point(door)) = (way, part.shape) {
                keep_own_wall(&mut met, door);
            }
            for (at, side) in met {
                let (kind, depth) = side.data;
                let reach = across(side) * (depth / 2.0 + SLACK);
                if way.crosses(kind) && reach != DVec2::ZERO {
                    let opening = Area::strip([at - reach, at + reach], width / 2.0);
                    // A room may stop short of the outline of its building.
                    areas.extend((way == Way::Door).then(|| (opening.clone(), Kind::Building)));
                    areas.push((opening, kind));
                }
            }
        }
        let boxes = areas.iter().enumerate().filter_map(|(index, (area, _))| {
            let bounds = area.bounds()?;
            let corners = Rectangle::from_corners(bounds.low.to_array(), bounds.high.to_array());
            Some(GeomWithData::new(corners, index))
        });
        Self { boxes: RTree::bulk_load(boxes.collect()), areas }
    }

    pub fn cut_from(&self, obstacle: Area, kind: Kind) -> Area {
        let Some(bounds) = obstacle.bounds() else { return obstacle };
        let envelope = AABB::from_corners(bounds.low.to_array(), bounds.high.to_array());
        let near = self.boxes.locate_in_envelope_intersecting(&envelope);
        let near = near.map(|found| &self.areas[found.data]).filter(|(_, opens)| *opens == kind);
        obstacle.minus(&Area::union(near.map(|(area, _)| area)))
    }
}

fn across(side: &Side) -> DVec2 {
    point(side.geom().delta()).normalize_or_zero().perp()
}

/// A door near a corner opens only the nearest wall, and those that run beside it.
fn keep_own_wall(met: &mut Vec<(DVec2, &Side)>, door: DVec2) {
    let nearest = met.iter().min_by(|a, b| a.0.distance(door).total_cmp(&b.0.distance(door)));
    let normal = nearest.map(|(_, side)| across(side)).unwrap_or_default();
    met.retain(|(foot, side)| {
        across(side).dot(normal).abs() > 0.9 && normal.perp_dot(*foot - door).abs() < 0.1
    });
}

/// Where a line crosses or touches the sides, or a point lies on them.
fn meetings<'a>(shape: &Shape, sides: &'a RTree<Side>) -> Vec<(DVec2, &'a Side)> {
    let near = |a: DVec2, b: DVec2| {
        let corners = [a.min(b) - SLACK, a.max(b) + SLACK].map(|corner| coord(corner).into());
        sides.locate_in_envelope_intersecting(&AABB::from_corners(corners[0], corners[1]))
    };
    match shape {
        &Shape::Point(at) => near(at, at)
            .map(|side| {
                (nearest_on_segment(at, [side.geom().start, side.geom().end].map(point)), side)
            })
            .filter(|(foot, _)| foot.distance(at) < SLACK)
            .collect(),
        Shape::Line(points) => (points.windows(2))
            .flat_map(|pair| near(pair[0], pair[1]).map(move |side| (pair, side)))
            .filter_map(|(pair, side)| {
                match line_intersection(Line::new(coord(pair[0]), coord(pair[1])), *side.geom())? {
                    LineIntersection::SinglePoint { intersection, .. } => {
                        Some((point(intersection), side))
                    }
                    LineIntersection::Collinear { .. } => None,
                }
            })
            .collect(),
        Shape::Polygon(_) | Shape::Rings(_) => Vec::new(),
    }
}
