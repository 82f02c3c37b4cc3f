//! The lines that a job's items draw, as straight pieces.

use crate::job::work::{Ink, Position};
use kurbo::{Line, Point, Rect};
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};
use std::ops::Range;

/// One unbroken line.
pub(super) struct Contour {
    /// The place of its item.
    pub owner: u32,
    pub ink: Ink,
    pub bounds: Rect,
    points: Range<usize>,
}

/// In the file's order.
pub(super) struct Contours {
    pub all: Vec<Contour>,
    points: Vec<Point>,
}

/// Rectangles, each with a number.
pub(in crate::job) type Index = RTree<GeomWithData<Rectangle<Position>, u32>>;

pub(in crate::job) fn envelope(bounds: Rect) -> AABB<Position> {
    // The index multiplies widths, which must stay finite.
    let tame = |at: f64| if at.is_nan() { 0.0 } else { at.clamp(-1e120, 1e120) };
    let [x0, y0, x1, y1] = [bounds.x0, bounds.y0, bounds.x1, bounds.y1].map(tame);
    AABB::from_corners([x0, y0], [x1, y1])
}

/// Numbers the rectangles from zero.
pub(in crate::job) fn index(rectangles: impl Iterator<Item = Rect>) -> Index {
    let entry = |(bounds, number)| GeomWithData::new(Rectangle::from_aabb(envelope(bounds)), number);
    RTree::bulk_load(rectangles.zip(0..).map(entry).collect())
}

/// The least rectangle around `points`.
pub(in crate::job) fn bounds(points: &[Point]) -> Rect {
    let first = points.first().copied().unwrap_or_default();
    points.iter().fold(Rect::from_points(first, first), |bounds, &point| bounds.union_pt(point))
}

/// The pieces of a line. A dot has one, of no length.
pub(super) fn pieces(line: &[Point]) -> impl ExactSizeIterator<Item = Line> + Clone {
    (0..line.len().max(2) - 1).map(|at| Line::new(line[at], line[(at + 1).min(line.len() - 1)]))
}

/// How often `pieces` wind round a point, as a ray to its right sees it.
pub(super) fn winding(pieces: impl Iterator<Item = Line>, point: Point) -> i32 {
    let crossing = |Line { p0, p1 }: Line| {
        let rise = i32::from(p1.y > point.y) - i32::from(p0.y > point.y);
        if rise != 0 && f64::from(rise) * (p1 - p0).cross(point - p0) > 0.0 { rise } else { 0 }
    };
    pieces.map(crossing).sum()
}

impl Contours {
    pub fn new(inks: &[Ink], lines: impl Fn(usize) -> Vec<Vec<Position>>) -> Self {
        let (mut all, mut points) = (Vec::with_capacity(inks.len()), Vec::new());
        for (owner, &ink) in inks.iter().enumerate() {
            for line in lines(owner) {
                let first = points.len();
                points.extend(line.into_iter().map(|[x, y]| Point::new(x, y)));
                all.push(Contour {
                    owner: owner as u32,
                    ink,
                    bounds: bounds(&points[first..]),
                    points: first..points.len(),
                });
            }
        }
        Self { all, points }
    }

    /// There is at least one.
    pub fn points(&self, contour: u32) -> &[Point] {
        &self.points[self.all[contour as usize].points.clone()]
    }

    /// The contours of an item.
    pub fn of(&self, owner: u32) -> Range<u32> {
        let first = |owner| self.all.partition_point(|contour| contour.owner < owner) as u32;
        first(owner)..first(owner + 1)
    }
}
