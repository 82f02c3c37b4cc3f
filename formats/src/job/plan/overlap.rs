//! Which items paint over each other.

use super::contours::{Contour, Contours, Index, envelope, index, pieces, winding};
use kurbo::{Line, ParamCurveNearest, PathSeg, Point, Rect};

/// The work stops after this many steps, which take under a second. A contour that is met counts so many, and one
/// that overlaps.
const MOST_STEPS: u64 = 200_000_000;
const STEPS_A_CONTOUR: u64 = 8;
const STEPS_A_HIT: u64 = 64;

pub(super) struct Overlaps<'a> {
    contours: &'a Contours,
    /// Built when it is first needed.
    tree: Option<Index>,
    steps: u64,
}

fn painted(contour: &Contour) -> Rect {
    contour.bounds.inflate(contour.ink.reach, contour.ink.reach)
}

fn are_within(a: Line, b: Line, distance: f64) -> bool {
    let is_near = |line: Line, point| line.nearest(point, 0.0).distance_sq <= distance * distance;
    is_near(a, b.p0)
        || is_near(a, b.p1)
        || is_near(b, a.p0)
        || is_near(b, a.p1)
        || !PathSeg::Line(a).intersect_line(b).is_empty()
}

fn encloses(line: &[Point], point: Point) -> bool {
    winding(pieces(line).chain([Line::new(line[line.len() - 1], line[0])]), point) != 0
}

impl<'a> Overlaps<'a> {
    pub fn new(contours: &'a Contours) -> Self {
        Self { contours, tree: None, steps: 0 }
    }

    /// The items of another colour that an item touches, among those that `matter`. `None` if the steps have run out.
    pub fn of(&mut self, item: u32, matter: impl Fn(u32) -> bool) -> Option<Vec<u32>> {
        let (contours, mut found) = (self.contours, Vec::new());
        let tree = self.tree.get_or_insert_with(|| index(contours.all.iter().map(painted)));
        for own in contours.of(item) {
            let contour = &contours.all[own as usize];
            for near in tree.locate_in_envelope_intersecting(envelope(painted(contour))).map(|entry| entry.data) {
                self.steps += STEPS_A_CONTOUR;
                let other = &contours.all[near as usize];
                let is_alike = other.ink.colour.is_some() && other.ink.colour == contour.ink.colour;
                if self.steps > MOST_STEPS {
                    return None;
                } else if !is_alike && matter(other.owner) && touch(contours, [own, near], &mut self.steps) {
                    self.steps += STEPS_A_HIT;
                    found.push(other.owner);
                }
            }
        }
        found.sort_unstable();
        found.dedup();
        Some(found)
    }
}

/// Whether the paint of two contours may meet. It is taken to, once the steps have run out.
fn touch(contours: &Contours, pair: [u32; 2], steps: &mut u64) -> bool {
    let ([a, b], lines) = (pair.map(|at| &contours.all[at as usize]), pair.map(|at| contours.points(at)));
    *steps += (lines[0].len() + lines[1].len()) as u64;
    if a.ink.is_filled && encloses(lines[0], lines[1][0]) || b.ink.is_filled && encloses(lines[1], lines[0][0]) {
        return true;
    }

    let distance = a.ink.reach + b.ink.reach;
    let around = |piece: &Line| Rect::from_points(piece.p0, piece.p1).inflate(distance, distance);
    // A fill has an edge across the gap of an open line too.
    let edges = |contour: &Contour, line: &[Point], other: Rect| {
        let closing = contour.ink.is_filled.then(|| Line::new(line[line.len() - 1], line[0]));
        pieces(line).chain(closing).filter(|piece| around(piece).overlaps(other)).collect::<Vec<_>>()
    };
    let others = edges(b, lines[1], a.bounds);
    edges(a, lines[0], b.bounds).iter().any(|piece| {
        *steps += others.len() as u64;
        let room = around(piece);
        let mut near = others.iter().filter(|other| room.overlaps(Rect::from_points(other.p0, other.p1)));
        *steps > MOST_STEPS || near.any(|other| are_within(*piece, *other, distance))
    })
}
