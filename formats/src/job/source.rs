//! The file that a job came from, of whichever kind.

use super::excellon::Program;
use super::rows::Rows;
use super::svg::Drawing;
use super::work::Position;
use crate::diagnostic::{Diagnostic, diagnostic};
use crate::text::Text;
use demon_opt::tour::Item;

pub(super) enum Source {
    Drill(Program),
    Drawing(Drawing),
    Rows(Rows),
}

impl Source {
    pub fn text(&self) -> &Text {
        match self {
            Self::Drill(program) => &program.text,
            Self::Drawing(drawing) => &drawing.text,
            Self::Rows(rows) => &rows.table.text,
        }
    }

    /// The lines that the `item` at a `place` in the file draws.
    pub fn lines(&self, place: usize, item: &Item, points: &[Position]) -> Vec<Vec<Position>> {
        let [first, last] = item.ends(0);
        let straight = || points[first as usize..=last as usize].to_vec();
        match self {
            Self::Drawing(drawing) => drawing.outline(place),
            Self::Drill(program) => vec![program.path(place).map_or_else(straight, <[_]>::to_vec)],
            Self::Rows(_) => vec![straight()],
        }
    }

    /// The fault that the inside of the item at a `place` cannot be cut first, for this reason.
    pub fn refusal(&self, place: u32, reason: &str) -> Diagnostic {
        let start = match self {
            Self::Drill(program) => program.start(place as usize),
            Self::Drawing(drawing) => drawing.start(place as usize),
            Self::Rows(rows) => rows.start(place as usize),
        };
        let at = self.text().locate(&self.text().content[start..]);
        diagnostic!(at at, "no order cuts the inside of this first, since {reason}")
    }

    /// Why the item at a `place` cannot go to the end of the file, if it cannot.
    pub fn anchor(&self, place: u32) -> Option<&'static str> {
        match self {
            Self::Drill(program) => program.anchor(place as usize),
            Self::Drawing(drawing) => drawing.anchor(place as usize),
            Self::Rows(_) => None,
        }
    }
}
