//! A drawing as strokes, and where each came from in its file.

use super::shapes::Shape;
use super::subpath::Subpath;
use crate::job::work::Position;
use crate::text::Text;
use kurbo::Affine;
use std::ops::Range;

/// A shape that moves.
pub(super) struct Element {
    /// With the blanks and comments before it.
    pub span: Range<usize>,
    /// Where its tag begins.
    pub start: usize,
    pub shape: Shape,
    pub subpaths: Vec<Subpath>,
    /// Whether those are in another order than the file's.
    pub is_rearranged: bool,
    pub wrapper: Option<u32>,
    /// From its own coordinates to the page.
    pub transform: Affine,
}

/// A group. Where its strokes part, each run of them gets a copy of its tags.
pub(super) struct Wrapper {
    /// From the blanks and comments before it to the end of its start tag.
    pub head: Range<usize>,
    pub start: usize,
    /// Its children that draw nothing, which stay in its first copy.
    pub extras: Vec<Range<usize>>,
    /// From the end of its last child to the end of its end tag.
    pub tail: Range<usize>,
    pub parent: Option<u32>,
    /// Whether it stays where it is, around sections.
    pub is_scope: bool,
    /// Whether a copy of its tags would not look the same.
    pub is_unique: bool,
}

pub(super) struct Stroke {
    pub element: u32,
    pub subpaths: Range<u32>,
}

/// A stretch of the file within which strokes move.
pub(super) struct Section {
    pub span: Range<usize>,
    pub strokes: Range<usize>,
    /// The elements in it that draw nothing, which go to its end.
    pub extras: Vec<Range<usize>>,
    /// The innermost group around it.
    pub scope: Option<u32>,
}

#[derive(Default)]
pub(super) struct Layout {
    pub elements: Vec<Element>,
    pub wrappers: Vec<Wrapper>,
    /// In the file's order.
    pub strokes: Vec<Stroke>,
    pub sections: Vec<Section>,
    /// At how many points a circle or an ellipse may be entered.
    pub rim_points: u32,
    /// Where the last child of the root ends.
    pub end: usize,
}

pub(in crate::job) struct Drawing {
    pub text: Text,
    pub unit: &'static str,
    pub(super) layout: Layout,
}

impl Element {
    /// One that draws nothing yet.
    pub fn new(span: Range<usize>, start: usize, transform: Affine) -> Self {
        Self { span, start, shape: Shape::Path, subpaths: Vec::new(), is_rearranged: false, wrapper: None, transform }
    }

    pub fn subpaths_of(&self, stroke: &Stroke) -> &[Subpath] {
        &self.subpaths[stroke.subpaths.start as usize..stroke.subpaths.end as usize]
    }

    pub fn on_page(&self, point: kurbo::Point) -> Position {
        <(f64, f64)>::from(self.transform * point).into()
    }
}

impl Layout {
    pub fn element_of(&self, stroke: usize) -> &Element {
        &self.elements[self.strokes[stroke].element as usize]
    }

    /// A wrapper and those around it, from the inside out.
    pub fn around(&self, innermost: Option<u32>) -> impl Iterator<Item = u32> {
        std::iter::successors(innermost, |&at| self.wrappers[at as usize].parent)
    }
}

impl Drawing {
    /// Where the element of a stroke begins.
    pub fn start(&self, stroke: usize) -> usize {
        self.layout.element_of(stroke).start
    }

    /// Why a stroke cannot go to the end of the file, if it cannot.
    pub fn anchor(&self, stroke: usize) -> Option<&'static str> {
        let mut around = self.layout.around(self.layout.element_of(stroke).wrapper);
        let is_tied = around.any(|at| self.layout.wrappers[at as usize].is_unique);
        is_tied.then_some("it would look different outside its group")
    }

    pub fn segments(&self) -> usize {
        self.layout.elements.iter().flat_map(|element| &element.subpaths).map(|subpath| subpath.segments.len()).sum()
    }

    pub fn outline(&self, stroke: usize) -> Vec<Vec<Position>> {
        let (element, stroke) = (self.layout.element_of(stroke), &self.layout.strokes[stroke]);
        let line = |subpath: &Subpath| subpath.sketch().into_iter().map(|point| element.on_page(point)).collect();
        element.subpaths_of(stroke).iter().map(line).collect()
    }
}
