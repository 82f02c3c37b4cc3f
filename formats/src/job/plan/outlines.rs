//! The closed outlines among a job's contours.

use super::contours::{Contours, Index, bounds, envelope, index, pieces, winding};
use kurbo::{Line, Point, Rect};
use std::collections::HashMap;
use std::ops::ControlFlow;

/// A line counts as closed if the gap between its ends is at most this share of its size. A part hardly hangs by less.
const GAP: f64 = 0.05;
/// Ends of separate lines meet if they agree to this share of the drawing's size.
const MEETING: f64 = 1e-6;
/// The edges of an outline are indexed in runs of this many.
const RUN: usize = 32;

/// One closed contour, or several open ones that meet end to end, as programs for CAD write them.
pub(super) struct Outline {
    /// In the file's order. The last one frees the part.
    pub contours: Vec<u32>,
    pub bounds: Rect,
}

/// Half the way round a rectangle.
pub(in crate::job) fn size(bounds: Rect) -> f64 {
    bounds.width() + bounds.height()
}

/// From the smallest to the largest.
pub(super) fn find(contours: &Contours) -> Vec<Outline> {
    let (mut outlines, mut open) = (Vec::new(), Vec::new());
    for (contour, at) in contours.all.iter().zip(0..).filter(|(contour, _)| contour.ink.cuts) {
        let (points, size) = (contours.points(at), size(contour.bounds));
        if points.len() > 3 && size > 0.0 && points[0].distance(points[points.len() - 1]) <= GAP * size {
            outlines.push(Outline { contours: vec![at], bounds: contour.bounds });
        } else if size > 0.0 {
            open.push(at);
        }
    }
    outlines.extend(rings(contours, &open));
    outlines.sort_by(|a, b| size(a.bounds).total_cmp(&size(b.bounds)));
    outlines
}

/// The rings of `open` contours of one pen, in which each end meets exactly one other.
fn rings(contours: &Contours, open: &[u32]) -> Vec<Outline> {
    let around = |members: &[u32]| members.iter().map(|&at| contours.all[at as usize].bounds).reduce(|a, b| a.union(b));
    let step = MEETING * size(around(open).unwrap_or_default());
    // End 2i is the start of open contour i, and 2i + 1 its end.
    let mut meetings: HashMap<_, (u32, [usize; 2])> = HashMap::new();
    for end in 0..2 * open.len() {
        let points = contours.points(open[end / 2]);
        let Point { x, y } = points[end % 2 * (points.len() - 1)];
        let key = (contours.all[open[end / 2] as usize].ink.pen, [x, y].map(|at| (at / step).round() as i64));
        let (count, ends) = meetings.entry(key).or_insert((0, [end; 2]));
        (*count, ends[1]) = (*count + 1, end);
    }
    let mut partners = vec![None; 2 * open.len()];
    for (_, [a, b]) in meetings.into_values().filter(|(count, _)| *count == 2) {
        (partners[a], partners[b]) = (Some(b), Some(a));
    }

    let mut rings = Vec::new();
    for first in 0..open.len() {
        let (mut members, mut exit) = (Vec::new(), 2 * first + 1);
        while let Some(entrance) = partners[exit].take() {
            partners[entrance] = None;
            members.push(open[entrance / 2]);
            exit = entrance ^ 1;
        }
        if let Some(bounds) = around(&members).filter(|_| exit == 2 * first + 1) {
            members.sort_unstable();
            rings.push(Outline { contours: members, bounds });
        }
    }
    rings
}

/// What an outline encloses.
pub(super) struct Interior {
    edges: Vec<Line>,
    runs: Index,
    is_one_line: bool,
}

impl Interior {
    pub fn of(outline: &Outline, contours: &Contours) -> Self {
        let mut edges: Vec<Line> = outline.contours.iter().flat_map(|&at| pieces(contours.points(at))).collect();
        let is_one_line = outline.contours.len() == 1;
        if is_one_line {
            edges.push(Line::new(edges[edges.len() - 1].p1, edges[0].p0));
        }
        let ends = |run: &[Line]| run.iter().flat_map(|edge| [edge.p0, edge.p1]).collect::<Vec<_>>();
        Self { runs: index(edges.chunks(RUN).map(|run| bounds(&ends(run)))), edges, is_one_line }
    }

    /// It adds the edges that it looked at to `steps`.
    pub fn holds(&self, point: Point, steps: &mut u64) -> bool {
        let mut turns = 0;
        let ray = envelope(Rect::new(point.x, point.y, f64::MAX, point.y));
        _ = self.runs.locate_in_envelope_intersecting_int(ray, |run| {
            let edges = self.edges[run.data as usize * RUN..].iter().take(RUN);
            *steps += edges.len() as u64;
            turns += winding(edges.copied(), point);
            ControlFlow::<()>::Continue(())
        });
        // The lines of a ring may run either way, so only the parity counts there.
        if self.is_one_line { turns != 0 } else { turns % 2 != 0 }
    }
}
