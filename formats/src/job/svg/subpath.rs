//! One stroke of the pen, in absolute coordinates. Curves and arcs stay what they are.

use crate::diagnostic::{Result, diagnostic, ensure};
use kurbo::{Affine, BezPath, CubicBez, ParamCurve, PathSeg, Point, SvgArc, Vec2};
use std::fmt::Write;
use svgtypes::{PathParser, PathSegment};

/// Ends that differ by this share of their size are the same point, but for the rounding of relative coordinates.
const ROUNDING: f64 = 1e-11;
/// A sketch has a point for each turn of so many radians, which is 48 for a circle. It then strays from a curve by at
/// most this share of the curve's size.
const TURN: f64 = 0.131;
const SKETCH_ERROR: f64 = 0.02;

/// How a segment gets to its end.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Bend {
    Line,
    Quadratic(Point),
    Cubic(Point, Point),
    Arc { radii: Vec2, degrees: f64, is_large: bool, sweeps: bool },
}

#[derive(Clone)]
pub(super) struct Subpath {
    pub start: Point,
    pub segments: Vec<(Bend, Point)>,
    /// Whether it ends with a `Z`. Its segments then reach back to its start.
    pub is_joined: bool,
}

/// A number without the digits that adding relative coordinates has left.
pub(super) fn number(value: f64) -> String {
    // For the usual sizes, ten decimal places are as good as fourteen digits, and far quicker.
    if value == 0.0 || (1e-2..1e5).contains(&value.abs()) {
        return ((value * 1e10).round() / 1e10 + 0.0).to_string();
    }
    let rounded: f64 = format!("{value:.13e}").parse().unwrap_or(value);
    if (1e-5..1e15).contains(&rounded.abs()) { rounded.to_string() } else { format!("{rounded:e}") }
}

pub(super) fn pair(point: Point) -> String {
    format!("{},{}", number(point.x), number(point.y))
}

impl Subpath {
    pub fn new(start: Point) -> Self {
        Self { start, segments: Vec::new(), is_joined: false }
    }

    pub fn end(&self) -> Point {
        self.segments.last().map_or(self.start, |segment| segment.1)
    }

    fn has_returned(&self) -> bool {
        self.end().distance(self.start) <= ROUNDING * self.start.to_vec2().hypot().max(1.0)
    }

    pub fn join(&mut self) {
        if !self.has_returned() {
            self.segments.push((Bend::Line, self.start));
        }
        self.is_joined = true;
    }

    pub fn is_loop(&self) -> bool {
        self.segments.len() > 1 && self.has_returned()
    }

    /// Whether a fill would show.
    pub fn has_area(&self) -> bool {
        self.segments.len() > 1 || self.segments.iter().any(|segment| segment.0 != Bend::Line)
    }

    /// Its start, and the end of each segment.
    pub fn vertices(&self) -> impl Iterator<Item = Point> {
        [self.start].into_iter().chain(self.segments.iter().map(|segment| segment.1))
    }

    /// The same line, begun at another vertex if it is a loop, and else backwards.
    pub fn entered_at(&self, vertex: usize) -> Self {
        let mut entered = self.clone();
        if vertex == 0 {
            return entered;
        }
        if self.is_loop() {
            entered.segments.rotate_left(vertex);
            entered.start = entered.end();
            return entered;
        }
        for ((bend, end), start) in entered.segments.iter_mut().zip(self.vertices()) {
            *end = start;
            match bend {
                Bend::Cubic(first, second) => std::mem::swap(first, second),
                Bend::Arc { sweeps, .. } => *sweeps = !*sweeps,
                Bend::Line | Bend::Quadratic(_) => {}
            }
        }
        entered.segments.reverse();
        Self { start: self.end(), ..entered }
    }

    /// The segments that need writing, since a `Z` draws a last straight one.
    pub fn written_segments(&self) -> &[(Bend, Point)] {
        match self.segments.split_last() {
            Some(((Bend::Line, _), others)) if self.is_joined && !others.is_empty() => others,
            _ => &self.segments,
        }
    }

    /// Adds it to the data of a path.
    pub fn write(&self, data: &mut String) {
        data.extend([if data.is_empty() { "M" } else { " M" }, &pair(self.start)]);
        for &(bend, end) in self.written_segments() {
            _ = match bend {
                Bend::Line => write!(data, " L"),
                Bend::Quadratic(control) => write!(data, " Q{} ", pair(control)),
                Bend::Cubic(first, second) => write!(data, " C{} {} ", pair(first), pair(second)),
                Bend::Arc { radii, degrees, is_large, sweeps } => {
                    write!(
                        data,
                        " A{} {} {} {} ",
                        pair(radii.to_point()),
                        number(degrees),
                        u8::from(is_large),
                        u8::from(sweeps)
                    )
                }
            };
            *data += &pair(end);
        }
        if self.is_joined {
            *data += " Z";
        }
    }

    /// With Bézier curves for its arcs.
    fn curves(&self) -> BezPath {
        let mut path = BezPath::new();
        path.move_to(self.start);
        for (&(bend, to), from) in self.segments.iter().zip(self.vertices()) {
            match bend {
                Bend::Line => path.line_to(to),
                Bend::Quadratic(control) => path.quad_to(control, to),
                Bend::Cubic(first, second) => path.curve_to(first, second, to),
                Bend::Arc { radii, degrees, is_large, sweeps } => {
                    let arc = SvgArc {
                        from,
                        to,
                        radii,
                        x_rotation: degrees.to_radians(),
                        large_arc: is_large,
                        sweep: sweeps,
                    };
                    match kurbo::Arc::from_svg_arc(&arc)
                        .filter(|arc| arc.radii.is_finite() && arc.sweep_angle.is_finite())
                    {
                        Some(arc) => path.extend(arc.append_iter(arc.radii.hypot() / 100.0)),
                        None => path.line_to(to),
                    }
                }
            }
        }
        path
    }

    pub fn transformed(&self, transform: Affine) -> Self {
        let segment = |segment| match transform * segment {
            PathSeg::Line(line) => (Bend::Line, line.p1),
            PathSeg::Quad(curve) => (Bend::Quadratic(curve.p1), curve.p2),
            PathSeg::Cubic(curve) => (Bend::Cubic(curve.p1, curve.p2), curve.p3),
        };
        Self { start: transform * self.start, segments: self.curves().segments().map(segment).collect(), ..*self }
    }

    /// Points along it, a small turn apart.
    pub fn sketch(&self) -> Vec<Point> {
        let mut points = vec![self.start];
        for segment in self.curves().segments() {
            let steps =
                if matches!(segment, PathSeg::Line(_)) { 1.0 } else { (turning(segment) / TURN).ceil().max(2.0) };
            points.extend((1..=steps as u32).map(|step| segment.eval(f64::from(step) / steps)));
        }
        points
    }

    /// How far it may stray from its sketch.
    pub fn sketch_error(&self) -> f64 {
        let size = |(&(bend, to), from): (&(Bend, Point), Point)| match bend {
            Bend::Line => 0.0,
            Bend::Quadratic(control) => from.distance(control) + control.distance(to),
            Bend::Cubic(first, second) => from.distance(first) + first.distance(second) + second.distance(to),
            Bend::Arc { radii, is_large: true, .. } => from.distance(to).max(radii.hypot()),
            Bend::Arc { .. } => from.distance(to),
        };
        self.segments.iter().zip(self.vertices()).map(size).fold(0.0, f64::max) * SKETCH_ERROR
    }
}

/// The angle through which the control polygon of a curve turns. The curve turns no more.
fn turning(curve: PathSeg) -> f64 {
    let CubicBez { p0, p1, p2, p3 } = curve.to_cubic();
    let sides = [p1 - p0, p2 - p1, p3 - p2].into_iter().filter(|side| *side != Vec2::ZERO);
    sides.clone().zip(sides.skip(1)).map(|(a, b)| a.cross(b).atan2(a.dot(b)).abs()).sum()
}

/// The subpaths in the `data` of a path that draw something.
pub(super) fn parse(data: &str) -> Result<Vec<Subpath>> {
    let mut subpaths = vec![Subpath::new(Point::ZERO)];
    for segment in PathParser::from(data) {
        let segment = segment.map_err(|error| diagnostic!("the data of this path is faulty: {error}"))?;
        let Some(last) = subpaths.last_mut() else { break };
        let at = if last.is_joined { last.start } else { last.end() };
        let origin = if segment.is_abs() { Vec2::ZERO } else { at.to_vec2() };
        let point = |x, y| Point::new(x, y) + origin;
        let before = last.segments.last().filter(|_| !last.is_joined).map(|segment| segment.0);
        let mirrored = |control: Point| at + (at - control);

        let (bend, end) = match segment {
            PathSegment::MoveTo { x, y, .. } => {
                subpaths.push(Subpath::new(point(x, y)));
                continue;
            }
            PathSegment::ClosePath { .. } => {
                last.join();
                continue;
            }
            PathSegment::LineTo { x, y, .. } => (Bend::Line, point(x, y)),
            PathSegment::HorizontalLineTo { x, .. } => (Bend::Line, Point::new(x + origin.x, at.y)),
            PathSegment::VerticalLineTo { y, .. } => (Bend::Line, Point::new(at.x, y + origin.y)),
            PathSegment::CurveTo { x1, y1, x2, y2, x, y, .. } => {
                (Bend::Cubic(point(x1, y1), point(x2, y2)), point(x, y))
            }
            PathSegment::SmoothCurveTo { x2, y2, x, y, .. } => {
                let first = if let Some(Bend::Cubic(_, control)) = before { mirrored(control) } else { at };
                (Bend::Cubic(first, point(x2, y2)), point(x, y))
            }
            PathSegment::Quadratic { x1, y1, x, y, .. } => (Bend::Quadratic(point(x1, y1)), point(x, y)),
            PathSegment::SmoothQuadratic { x, y, .. } => {
                let control = if let Some(Bend::Quadratic(control)) = before { mirrored(control) } else { at };
                (Bend::Quadratic(control), point(x, y))
            }
            PathSegment::EllipticalArc { rx, ry, x_axis_rotation, large_arc, sweep, x, y, .. } => {
                let radii = Vec2::new(rx, ry);
                (Bend::Arc { radii, degrees: x_axis_rotation, is_large: large_arc, sweeps: sweep }, point(x, y))
            }
        };
        let is_finite = match bend {
            Bend::Quadratic(control) => control.is_finite(),
            Bend::Cubic(first, second) => first.is_finite() && second.is_finite(),
            Bend::Line | Bend::Arc { .. } => true,
        };
        ensure!(is_finite && end.is_finite(), "a coordinate of this path is too large");
        if last.is_joined {
            subpaths.push(Subpath { segments: vec![(bend, end)], ..Subpath::new(at) });
        } else {
            last.segments.push((bend, end));
        }
    }
    subpaths.retain(|subpath| subpath.is_joined || !subpath.segments.is_empty());
    subpaths.iter_mut().for_each(|subpath| subpath.segments.shrink_to_fit());
    subpaths.shrink_to_fit();
    Ok(subpaths)
}
