//! The basic shapes, as subpaths.

use super::subpath::{self, Bend, Subpath};
use super::viewport::{length, resolve};
use crate::diagnostic::{Result, diagnostic, ensure};
use kurbo::{Point, Vec2};
use roxmltree::Node;
use std::f64::consts::TAU;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Path,
    Line,
    Polyline,
    Polygon,
    Rectangle,
    /// A circle too.
    Ellipse(Ellipse),
    /// What is only ever copied as it is written: a clone, a group that must not change, or a circle of no size.
    Whole,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Ellipse {
    centre: Point,
    radii: Vec2,
}

pub(super) const NAMES: [&str; 7] = ["path", "line", "polyline", "polygon", "rect", "circle", "ellipse"];

fn quarter(radii: Vec2) -> Bend {
    Bend::Arc { radii, degrees: 0.0, is_large: false, sweeps: true }
}

impl Ellipse {
    /// The point at this share of a turn from where SVG begins.
    pub fn point(&self, turn: f64) -> Point {
        // The rounding of π would leave a trace in a zero.
        let [sine, cosine] =
            <[f64; 2]>::from((turn * TAU).sin_cos()).map(|value| if value.abs() < 1e-12 { 0.0 } else { value });
        self.centre + Vec2::new(self.radii.x * cosine, self.radii.y * sine)
    }

    /// Four arcs from that point.
    pub fn begun_at(&self, turn: f64) -> Subpath {
        let segments = [0.25, 0.5, 0.75, 0.0].map(|more| (quarter(self.radii), self.point(turn + more))).into();
        Subpath { start: self.point(turn), segments, is_joined: true }
    }
}

impl Shape {
    /// The attributes that give its geometry.
    pub fn attributes(self) -> &'static [&'static str] {
        match self {
            Self::Path => &["d"],
            Self::Line => &["x1", "y1", "x2", "y2"],
            Self::Polyline | Self::Polygon => &["points"],
            Self::Rectangle => &["x", "y", "width", "height", "rx", "ry"],
            Self::Ellipse(_) => &["cx", "cy", "r", "rx", "ry"],
            Self::Whole => &[],
        }
    }

    /// Whether it must become a path in order to begin elsewhere.
    pub fn has_fixed_start(self) -> bool {
        matches!(self, Self::Rectangle | Self::Ellipse(_))
    }
}

fn polyline(points: &str, is_joined: bool) -> Result<Vec<Subpath>> {
    let numbers: Vec<f64> = svgtypes::NumberListParser::from(points.trim())
        .collect::<std::result::Result<_, _>>()
        .map_err(|error| diagnostic!("the points of this shape are faulty: {error}"))?;
    ensure!(numbers.len().is_multiple_of(2), "the last point of this shape has no y");
    let mut points = numbers.as_chunks().0.iter().map(|&[x, y]| Point::new(x, y));
    let Some(start) = points.next().filter(|_| numbers.len() > 2) else { return Ok(Vec::new()) };
    let mut line = Subpath { segments: points.map(|point| (Bend::Line, point)).collect(), ..Subpath::new(start) };
    if is_joined {
        line.join();
    }
    Ok(vec![line])
}

fn rectangle(corner: Point, size: Vec2, radii: Vec2) -> Subpath {
    let is_round = radii.x > 0.0 && radii.y > 0.0;
    let radii = if is_round { Vec2::new(radii.x.min(size.x / 2.0), radii.y.min(size.y / 2.0)) } else { Vec2::ZERO };
    let (far, Vec2 { x: rx, y: ry }) = (corner + size, radii);
    let sides = [
        [(far.x - rx, corner.y), (far.x, corner.y + ry)],
        [(far.x, far.y - ry), (far.x - rx, far.y)],
        [(corner.x + rx, far.y), (corner.x, far.y - ry)],
        [(corner.x, corner.y + ry), (corner.x + rx, corner.y)],
    ];
    let mut outline = Subpath::new(Point::new(corner.x + rx, corner.y));
    for [straight, round] in sides {
        outline.segments.push((Bend::Line, straight.into()));
        outline.segments.extend(is_round.then_some((quarter(radii), round.into())));
    }
    outline.join();
    outline
}

/// What an element of one of the [`NAMES`] draws, in a viewport of this `size`; `None` if that depends on a font.
pub(super) fn read(node: Node<'_, '_>, size: Option<Vec2>) -> Result<Option<(Shape, Vec<Subpath>)>> {
    let mut is_known = true;
    let mut given = |name: &str| -> Result<Option<f64>> {
        let whole = size.map(|size| match name {
            "r" => size.hypot() / 2f64.sqrt(),
            _ if name == "width" || name.contains('x') => size.x,
            _ => size.y,
        });
        let resolved = length(node, name)?.map(|length| resolve(length, whole));
        is_known &= resolved != Some(None);
        Ok(resolved.flatten())
    };
    // Where one of two radii is left out, it is the other.
    let mut vector = |x: &str, y: &str| -> Result<Vec2> {
        let (across, down, is_radii) = (given(x)?, given(y)?, x.starts_with('r'));
        Ok(Vec2::new(
            across.or(down.filter(|_| is_radii)).unwrap_or(0.0),
            down.or(across.filter(|_| is_radii)).unwrap_or(0.0),
        ))
    };
    let shows = |size: Vec2| size.x > 0.0 && size.y > 0.0;

    let text = |name| node.attribute(name).filter(|text| text.trim() != "none").unwrap_or_default();
    let drawn = match node.tag_name().name() {
        "path" => (Shape::Path, subpath::parse(text("d"))?),
        "polyline" => (Shape::Polyline, polyline(text("points"), false)?),
        "polygon" => (Shape::Polygon, polyline(text("points"), true)?),
        "line" => {
            let (start, end) = (vector("x1", "y1")?.to_point(), vector("x2", "y2")?.to_point());
            (Shape::Line, vec![Subpath { segments: vec![(Bend::Line, end)], ..Subpath::new(start) }])
        }
        "rect" => {
            let (corner, size, radii) = (vector("x", "y")?.to_point(), vector("width", "height")?, vector("rx", "ry")?);
            (Shape::Rectangle, Vec::from_iter(shows(size).then(|| rectangle(corner, size, radii))))
        }
        name => {
            let radii = if name == "circle" { vector("r", "r")? } else { vector("rx", "ry")? };
            let ellipse = Ellipse { centre: vector("cx", "cy")?.to_point(), radii };
            // A screen shows nothing for a radius of zero, but a plotter makes a dot.
            if radii == Vec2::ZERO && (node.has_attribute("r") || node.has_attribute("rx")) {
                (Shape::Whole, vec![Subpath::new(ellipse.centre)])
            } else {
                (Shape::Ellipse(ellipse), Vec::from_iter(shows(radii).then(|| ellipse.begun_at(0.0))))
            }
        }
    };
    Ok(is_known.then_some(drawn))
}
