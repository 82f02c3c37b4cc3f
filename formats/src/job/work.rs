//! The geometry of a job, as a reader collects it.

use crate::diagnostic::{Result, ensure};
use demon_opt::tour::{Item, MAX_CITIES};

/// The most holes or strokes in one file.
pub const MAX_ITEMS: usize = 2_000_000;
/// No coordinate lies further from zero.
const FURTHEST: f64 = 1e100;

pub(super) type Position = [f64; 2];

crate::named! {
    /// When what lies inside a closed outline comes before it. A part falls out once its outline is cut.
    #[derive(Default)]
    pub enum Nesting as "nesting" {
        /// Wherever the file has it so.
        #[default]
        AsFiled = "as-filed",
        /// Always.
        InnerFirst = "inner-first",
        /// Only by chance, as suits a pen plotter.
        AnyOrder = "any-order",
    }
}

crate::named! {
    /// Which groups of a drawing are layers. Layers keep their strokes and their order.
    #[derive(Default)]
    pub enum Layers as "kind of layer" {
        /// The marked ones, and those near the top that look like layers.
        #[default]
        Auto = "auto",
        /// The marked ones, and all at the top level.
        Top = "top",
        /// The marked ones, and all with an id or a label.
        Named = "named",
        /// Those that Inkscape marks as layers.
        Marked = "marked",
        /// No group.
        None = "none",
    }
}

/// What may change. By default a stroke is drawn either way and from any vertex, and the picture stays the same.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Freedom {
    /// No stroke is drawn backwards.
    pub keeps_direction: bool,
    /// No loop begins at another vertex.
    pub keeps_seams: bool,
    /// The strokes of each pen are gathered, even if that changes which colour lies on top.
    pub gathers_pens: bool,
    /// What comes before a closed outline.
    pub nesting: Nesting,
    /// What counts as a layer.
    pub layers: Layers,
}

/// What decides which others an item may change places with.
#[derive(Clone, Copy)]
pub(super) struct Ink {
    /// It never falls along the file, and items move only within one.
    pub section: u32,
    pub pen: u32,
    /// `None` if it has several. Items of one colour look the same in any order.
    pub colour: Option<u32>,
    /// How far its paint may lie from its lines.
    pub reach: f64,
    pub is_filled: bool,
    /// Whether its closed lines are outlines.
    pub cuts: bool,
}

impl Ink {
    /// A thin line in the colour of its pen.
    pub fn plain(section: u32, pen: u32) -> Self {
        Self { section, pen, colour: Some(pen), reach: 0.0, is_filled: false, cuts: true }
    }
}

/// The ways into an item.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ways {
    Forward,
    EitherEnd,
    AnyVertex,
}

#[derive(Default)]
pub(super) struct Work {
    pub points: Vec<Position>,
    /// In the file's order.
    pub items: Vec<Item>,
    /// The moves with the tool up that lie within an item.
    pub inner_legs: Vec<[u32; 2]>,
    /// One for each item.
    pub inks: Vec<Ink>,
    /// Where the tool goes down and comes up again, each time that it does in the file.
    pub filed: Vec<[u32; 2]>,
    /// Whether the lines within some item are in another order than the file's.
    pub is_rearranged: bool,
    /// What was read, such as "39 holes with 2 tools".
    pub summary: String,
    /// What stays put, and why.
    pub limits: Vec<String>,
}

impl Work {
    /// Adds `points`, and returns their indices.
    pub fn add_points(&mut self, points: impl IntoIterator<Item = Position>) -> Result<std::ops::Range<u32>> {
        let first = self.points.len();
        self.points.extend(points);
        // Two are left for the start and the end.
        ensure!(self.points.len() + 2 <= MAX_CITIES, "the file has more than the limit of {MAX_CITIES} vertices");
        let is_in_range = self.points[first..].as_flattened().iter().all(|value| value.abs() <= FURTHEST);
        ensure!(is_in_range, "a coordinate is beyond the limit of 1e100");
        Ok(first as u32..self.points.len() as u32)
    }

    pub fn add(&mut self, points: impl IntoIterator<Item = Position>, ways: Ways, ink: Ink) -> Result<()> {
        ensure!(self.items.len() < MAX_ITEMS, "the file has more than the limit of {MAX_ITEMS} holes or strokes");
        let mut points = self.add_points(points)?;
        if points.len() == 2 && self.points[points.start as usize] == self.points[points.start as usize + 1] {
            self.points.pop();
            points.end -= 1;
        }
        let item = match ways {
            Ways::Forward => Item::one_way(points),
            Ways::EitherEnd => Item::stroke(points),
            Ways::AnyVertex => Item::closed(points),
        };
        self.items.push(item);
        self.inks.push(ink);
        self.filed.push(item.ends(0));
        Ok(())
    }
}
