//! What the reader makes of the elements of a drawing.

use super::drawing::{Element, Wrapper};
use super::style::Paint;
use std::ops::Range;

pub(super) enum Found<'a> {
    /// It draws nothing.
    Extra,
    /// It stays where it is, and no stroke crosses it. A note calls it so many of this.
    Fixed(usize, &'static str),
    Shape(Box<Traits<'a>>, Element),
    /// Its children are only strokes, extras and other such groups.
    Wrapper(Wrapper, Vec<Child<'a>>),
    /// A group that stays where it is, while strokes move within it.
    Scope(Boundary, Wrapper, Vec<Child<'a>>),
}

/// Why strokes do not leave a group.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Boundary {
    Layer,
    /// It has an effect, or a style that its copies would lack.
    Style,
    /// It is all there is, or holds what stays in place.
    Frame,
}

pub(super) struct Child<'a> {
    /// With the blanks and comments before it.
    pub span: Range<usize>,
    pub found: Found<'a>,
}

/// How the subpaths of an element may part.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Parting {
    Freely,
    /// Those that overlap are painted as one, as under a fill or an opacity.
    WhereApart,
    /// They may change their order, but must stay in one element.
    InPlace,
    Never,
}

/// What decides the pen of a shape, and how it may move.
#[derive(Clone, Copy)]
pub(super) struct Traits<'a> {
    pub pen: Paint<'a>,
    /// `None` if it has several.
    pub colour: Option<[u8; 3]>,
    /// That of its stroke, as it is written and on the page.
    pub width: Option<[f64; 2]>,
    /// How far from its lines it may paint, on the page.
    pub reach: f64,
    pub is_filled: bool,
    /// Whether it has a fill by name, and no stroke. Beside strokes, a cutter engraves such a shape.
    pub is_only_filled: bool,
    pub parting: Parting,
    pub may_reverse: bool,
    pub may_reloop: bool,
}

impl<'a> Found<'a> {
    /// Calls `visit` with each shape in it.
    pub fn shapes<'f>(&'f self, visit: &mut impl FnMut(&'f Traits<'a>, &'f Element)) {
        match self {
            Self::Shape(traits, element) => visit(traits, element),
            Self::Wrapper(_, children) | Self::Scope(_, _, children) => {
                children.iter().for_each(|child| child.found.shapes(visit));
            }
            Self::Extra | Self::Fixed(..) => {}
        }
    }

    pub fn has_fixed(&self) -> bool {
        match self {
            Self::Scope(_, _, children) => children.iter().any(|child| child.found.has_fixed()),
            found => matches!(found, Self::Fixed(..)),
        }
    }
}
