//! Polygon arithmetic. An `Area` is always clean: no crossings, and its inside left of every edge.

mod offset;

use geo::{
    Area as _, BooleanOps, BoundingRect, ConvexHull, Coord, LineString, MapCoords, MultiPolygon,
    Orient, Polygon, bool_ops::FillRule, bool_ops::OpType, orient::Direction,
};
use glam::DVec2;

/// Corners in order; the last joins the first.
pub type Ring = Vec<DVec2>;

/// How far a straight side may lie from the arc that it stands for, in metres.
const ARC_ERROR: f64 = 0.01;

#[derive(Clone, Debug, PartialEq)]
pub struct Area(MultiPolygon);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub low: DVec2,
    pub high: DVec2,
}

impl Bounds {
    pub fn around(points: impl IntoIterator<Item = DVec2>) -> Option<Self> {
        let boxes = points.into_iter().map(|point| Self { low: point, high: point });
        boxes.reduce(|a, b| Self { low: a.low.min(b.low), high: a.high.max(b.high) })
    }

    pub fn size(self) -> DVec2 {
        self.high - self.low
    }

    pub fn centre(self) -> DVec2 {
        (self.low + self.high) / 2.0
    }

    pub fn grown(self, margin: f64) -> Self {
        Self { low: self.low - margin, high: self.high + margin }
    }

    pub fn shifted(self, shift: DVec2) -> Self {
        Self { low: self.low + shift, high: self.high + shift }
    }

    pub fn holds(self, point: DVec2) -> bool {
        self.low.cmple(point).all() && point.cmple(self.high).all()
    }

    pub fn touches(self, other: Self) -> bool {
        self.low.cmple(other.high).all() && other.low.cmple(self.high).all()
    }

    /// Whether a segment lies on a side of these bounds that one of the axes runs into.
    pub fn has_on_side(self, segment: [DVec2; 2], axes: [bool; 2]) -> bool {
        let lies_on = |axis: usize, side: DVec2| {
            segment.iter().all(|end| (end[axis] - side[axis]).abs() < 1e-3)
        };
        (0..2).any(|axis| axes[axis] && (lies_on(axis, self.low) || lies_on(axis, self.high)))
    }

    pub fn ring(self) -> Ring {
        let Self { low, high } = self;
        vec![low, DVec2::new(high.x, low.y), high, DVec2::new(low.x, high.y)]
    }
}

impl Default for Area {
    fn default() -> Self {
        Self(MultiPolygon::new(Vec::new()))
    }
}

impl Area {
    pub fn rectangle(bounds: Bounds) -> Self {
        Self::convex(&bounds.ring())
    }

    pub fn circle(centre: DVec2, radius: f64) -> Self {
        let sides = arc_steps(radius, std::f64::consts::TAU).clamp(12, 64).next_multiple_of(4);
        let turn = std::f64::consts::TAU / sides as f64;
        let corner = |k| centre + radius * DVec2::from_angle(k as f64 * turn);
        Self::convex(&(0..sides).map(corner).collect::<Ring>())
    }

    /// From the corners of a convex polygon, anticlockwise.
    pub fn convex(ring: &[DVec2]) -> Self {
        Self(MultiPolygon::new(vec![polygon_of(ring)]))
    }

    /// The ground within `half_width` of a segment's sides.
    pub fn strip([from, to]: [DVec2; 2], half_width: f64) -> Self {
        let aside = (to - from).normalize_or_zero().perp() * half_width;
        Self::convex(&[from - aside, to - aside, to + aside, from + aside])
    }

    /// A polygon as files give it: the outline, then its holes, in either winding and with
    /// repeated points. The flag tells that a ring crossed itself and was repaired.
    pub fn from_polygon(rings: &[Ring]) -> (Self, bool) {
        let mut repaired = false;
        let mut areas = rings.iter().map(|ring| {
            let area = Self::filled(std::slice::from_ref(ring), FillRule::NonZero);
            // Loops that wind the other way, or twice, make the two measures differ.
            let slack = 1e-6 * area.square_metres() + 1e-9;
            repaired |= (signed_area(ring).abs() - area.square_metres()).abs() > slack;
            area
        });
        let outline = areas.next().unwrap_or_default();
        let holes: Vec<_> = areas.collect();
        (outline.minus(&Self::union(&holes)), repaired)
    }

    /// Everything that the rings wind round anticlockwise more often than clockwise.
    pub fn from_directed_rings(rings: &[Ring]) -> Self {
        Self::filled(rings, FillRule::Positive)
    }

    /// What lies within an odd number of the rings.
    pub fn from_nested_rings(rings: &[Ring]) -> Self {
        Self::filled(rings, FillRule::EvenOdd)
    }

    fn filled(rings: &[Ring], rule: FillRule) -> Self {
        let polygons = rings.iter().filter(|ring| ring.len() > 2).map(|ring| polygon_of(ring));
        Self(polygons.collect()).combine(&Self::default(), OpType::Union, rule)
    }

    /// Of areas that are known not to touch.
    pub fn gathered<'a>(areas: impl IntoIterator<Item = &'a Area>) -> Self {
        Self(areas.into_iter().flat_map(|area| area.0.iter().cloned()).collect())
    }

    pub fn union<'a>(areas: impl IntoIterator<Item = &'a Area>) -> Self {
        Self::gathered(areas).combine(&Self::default(), OpType::Union, FillRule::Positive)
    }

    pub fn minus(&self, other: &Self) -> Self {
        match other.is_empty() {
            true => self.clone(),
            false => self.combine(other, OpType::Difference, FillRule::Positive),
        }
    }

    pub fn within(&self, other: &Self) -> Self {
        let Some(bounds) = self.bounds() else { return Self::default() };
        // Leaving out the rings that are nowhere near keeps small regions in large maps cheap.
        let near =
            |ring: &&LineString| Bounds::around(corners(ring)).is_some_and(|b| b.touches(bounds));
        let parts = other.0.iter().filter(|part| near(&part.exterior())).map(|part| {
            Polygon::new(
                part.exterior().clone(),
                part.interiors().iter().filter(near).cloned().collect(),
            )
        });
        self.combine(&Self(parts.collect()), OpType::Intersection, FillRule::Positive)
    }

    /// Exactly as it is, unless it reaches beyond the bounds.
    pub fn confined_to(self, bounds: Option<Bounds>) -> Self {
        match bounds
            .zip(self.bounds())
            .filter(|(all, own)| !all.holds(own.low) || !all.holds(own.high))
        {
            Some((all, _)) => self.within(&Self::rectangle(all)),
            None => self,
        }
    }

    fn combine(&self, other: &Self, operation: OpType, rule: FillRule) -> Self {
        let bounds = self.bounds().or(other.bounds());
        if bounds.is_none_or(|bounds| bounds.size().min_element() < 1e-9) {
            return Self::default();
        }
        Self(self.0.boolean_op_with_fill_rule(&other.0, operation, rule).orient(Direction::Default))
    }

    /// Under a transform that keeps orientation, such as a shift or an enlargement.
    pub fn transformed(&self, transform: impl Fn(DVec2) -> DVec2 + Copy) -> Self {
        Self(self.0.map_coords(|c| coord(transform(point(c)))))
    }

    pub fn is_empty(&self) -> bool {
        self.0.0.is_empty()
    }

    pub fn square_metres(&self) -> f64 {
        self.0.unsigned_area()
    }

    pub fn bounds(&self) -> Option<Bounds> {
        self.0
            .bounding_rect()
            .map(|rect| Bounds { low: point(rect.min()), high: point(rect.max()) })
    }

    /// The connected pieces.
    pub fn parts(&self) -> impl Iterator<Item = Area> + '_ {
        self.0.iter().map(|polygon| Self(MultiPolygon::new(vec![polygon.clone()])))
    }

    /// Each piece's outline, followed by its holes.
    pub fn rings(&self) -> impl Iterator<Item = Ring> + '_ {
        let of_part =
            |part| std::iter::once(Polygon::exterior(part)).chain(Polygon::interiors(part));
        self.0.iter().flat_map(of_part).map(|ring| corners(ring).collect())
    }

    /// The same pieces with their holes filled.
    pub fn without_holes(&self) -> Self {
        let outlines: Vec<Ring> =
            self.0.iter().map(|part| corners(part.exterior()).collect()).collect();
        Self::from_directed_rings(&outlines)
    }

    pub fn convex_hull(&self) -> Self {
        Self::from_directed_rings(&[corners(self.0.convex_hull().exterior()).collect()])
    }

    pub fn edges(&self) -> impl Iterator<Item = [DVec2; 2]> + '_ {
        self.rings()
            .flat_map(|ring| (0..ring.len()).map(move |k| [ring[k], ring[(k + 1) % ring.len()]]))
    }

    pub fn corner_count(&self) -> usize {
        self.rings().map(|ring| ring.len()).sum()
    }

    pub fn is_convex(&self) -> bool {
        let turns_left =
            |ring: &Ring| corner_triples(ring).all(|(a, b, c)| (b - a).perp_dot(c - b) > -1e-9);
        let mut rings = self.rings();
        rings.next().is_some_and(|ring| turns_left(&ring)) && rings.next().is_none()
    }

    /// Counts the edge as inside.
    pub fn contains(&self, position: DVec2) -> bool {
        geo::Intersects::intersects(&self.0, &coord(position))
    }

    /// Where the outline crosses a segment, in metres from the segment's start and in order.
    pub fn crossings(&self, [from, to]: [DVec2; 2]) -> Vec<f64> {
        let along = (to - from).normalize_or_zero();
        let crossing = |[a, b]: [DVec2; 2]| {
            let [left_a, left_b] = [a, b].map(|end| along.perp_dot(end - from));
            ((left_a > 0.0) != (left_b > 0.0))
                .then(|| along.dot(a.lerp(b, left_a / (left_a - left_b)) - from))
        };
        let mut distances: Vec<_> = self.edges().filter_map(crossing).collect();
        distances.retain(|distance| (0.0..=from.distance(to)).contains(distance));
        distances.sort_by(f64::total_cmp);
        distances
    }

    /// Some point well inside: the middle of the widest stretch of a line through the largest piece.
    pub fn inner_point(&self) -> Option<DVec2> {
        let largest =
            self.0.iter().max_by(|a, b| a.unsigned_area().total_cmp(&b.unsigned_area()))?;
        let piece = Self(MultiPolygon::new(vec![largest.clone()]));
        let middle = piece.bounds()?.centre().y;
        // The line keeps clear of all corners.
        let heights = || piece.edges().map(|[from, _]| from.y);
        let below = heights().filter(|&y| y <= middle).fold(f64::MIN, f64::max);
        let y = below.midpoint(heights().filter(|&y| y > middle).reduce(f64::min)?);
        let crossing = |[a, b]: [DVec2; 2]| {
            ((a.y < y) != (b.y < y)).then(|| a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y))
        };
        let mut crossings: Vec<_> = piece.edges().filter_map(crossing).collect();
        crossings.sort_by(f64::total_cmp);
        let [west, east] =
            crossings.as_chunks().0.iter().max_by(|[a, b], [c, d]| (b - a).total_cmp(&(d - c)))?;
        Some(DVec2::new(west.midpoint(*east), y))
    }

    pub fn to_wkt(&self) -> String {
        match &self.0.0[..] {
            [single] => wkt::ToWkt::wkt_string(single),
            _ => wkt::ToWkt::wkt_string(&self.0),
        }
    }
}

/// Each corner between the one before it and the one after it.
pub fn corner_triples(ring: &[DVec2]) -> impl Iterator<Item = (DVec2, DVec2, DVec2)> + '_ {
    let n = ring.len();
    (0..n).map(move |k| (ring[(k + n - 1) % n], ring[k], ring[(k + 1) % n]))
}

/// Positive for an anticlockwise ring.
pub fn signed_area(ring: &[DVec2]) -> f64 {
    ring.windows(2).map(|pair| (pair[0] - ring[0]).perp_dot(pair[1] - ring[0])).sum::<f64>() / 2.0
}

pub fn nearest_on_segment(position: DVec2, [a, b]: [DVec2; 2]) -> DVec2 {
    let along = (position - a).dot(b - a) / (b - a).length_squared().max(f64::MIN_POSITIVE);
    a + (b - a) * along.clamp(0.0, 1.0)
}

/// The part of a segment within a convex polygon that runs anticlockwise, boundary included.
pub fn clip([from, to]: [DVec2; 2], convex: &[DVec2]) -> Option<[DVec2; 2]> {
    let (mut first, mut last) = (0.0_f64, 1.0_f64);
    for (_, a, b) in corner_triples(convex) {
        let [start, end] = [from, to].map(|point| (b - a).normalize().perp_dot(point - a) + 1e-9);
        match (start < 0.0, end < 0.0) {
            (true, true) => return None,
            (true, false) => first = first.max(start / (start - end)),
            (false, true) => last = last.min(start / (start - end)),
            (false, false) => {}
        }
    }
    ((last - first) * from.distance(to) > 1e-6).then(|| [from.lerp(to, first), from.lerp(to, last)])
}

/// How many straight sides stand for an arc of `angle` radians.
pub fn arc_steps(radius: f64, angle: f64) -> usize {
    let widest = 2.0 * (1.0 - (ARC_ERROR / radius).min(0.04)).acos();
    ((angle.abs() / widest).ceil() as usize).clamp(1, 256)
}

fn corners(ring: &LineString) -> impl Iterator<Item = DVec2> + '_ {
    ring.0.iter().take(ring.0.len().saturating_sub(1)).map(|&c| point(c))
}

fn polygon_of(ring: &[DVec2]) -> Polygon {
    Polygon::new(ring.iter().map(|&corner| coord(corner)).collect(), Vec::new())
}

pub fn point(c: Coord) -> DVec2 {
    DVec2::new(c.x, c.y)
}

pub fn coord(p: DVec2) -> Coord {
    Coord { x: p.x, y: p.y }
}
