//! The arcs of a routed path, as points along them.

use super::commands::Arc;
use super::format::Spelling;
use crate::diagnostic::Result;
use crate::job::work::Position;
use kurbo::{Point, Vec2};
use std::f64::consts::TAU;

/// A whole circle gets this many points.
const STEPS: f64 = 48.0;

impl Arc<'_> {
    /// The points between its two `ends`.
    pub fn between(&self, ends: [Position; 2], is_clockwise: bool, spelling: &Spelling) -> Result<Vec<Position>> {
        let length = |number: Option<&str>| number.map_or(Ok(0.0), |n| spelling.value(n).map(|n| spelling.travel(n)));
        let ([from, to], turn) = (ends.map(|[x, y]| Point::new(x, y)), if is_clockwise { -1.0 } else { 1.0 });
        let centre = if self.radius.is_some() {
            // It is the shorter of the two arcs with this radius.
            let (chord, radius) = (to - from, length(self.radius)?);
            let depth = (radius * radius / chord.hypot2().max(f64::MIN_POSITIVE) - 0.25).clamp(0.0, 1e12).sqrt();
            from.midpoint(to) + chord.turn_90() * (turn * depth)
        } else {
            from + Vec2::new(length(self.centre[0])?, length(self.centre[1])?)
        };

        let (first, radius) = ((from - centre).angle(), from.distance(centre));
        let sweep = TAU - (turn * (first - (to - centre).angle())).rem_euclid(TAU);
        let steps = (sweep / TAU * STEPS).ceil();
        let point = |step: u32| centre + Vec2::from_angle(first + turn * sweep * f64::from(step) / steps) * radius;
        Ok((1..steps as u32).map(point).map(|point| [point.x, point.y]).collect())
    }
}
