//! Cutting what was found into sections and strokes.

use super::drawing::{Element, Layout, Section, Stroke, Wrapper};
use super::found::{Boundary, Child, Found, Parting, Traits};
use super::palette::Palette;
use super::runs;
use super::shapes::Shape;
use crate::diagnostic::Result;
use crate::job::work::{Ink, Nesting, Ways, Work};
use std::collections::BTreeMap;
use std::ops::Range;

/// Subpaths that must stay together move as one stroke. If they are more than this, or most of the drawing, they stay
/// where they are instead, and move among themselves.
const LONGEST_RUN: usize = 32;

/// What limits the order.
#[derive(Default)]
pub(super) struct Counts {
    pub layers: usize,
    /// How many of each kind of thing stay where they are.
    pub kept: BTreeMap<&'static str, usize>,
    /// The subpaths that move only with others.
    pub joined: usize,
    /// The groups and paths that keep their strokes to themselves for the picture's sake.
    pub closed: usize,
}

pub(super) struct Arranger<'a> {
    pub layout: Layout,
    pub work: Work,
    pub palette: Palette<'a>,
    pub counts: Counts,
    nesting: Nesting,
    /// How many subpaths the drawing has.
    subpaths: usize,
    /// Whether the last section may go on, and the extras that have come since its last stroke.
    is_open: bool,
    extras: Vec<Range<usize>>,
    /// The section that the plan sees. Those are finer than the file's, since a long run has its own.
    section: u32,
}

impl<'a> Arranger<'a> {
    pub fn arrange(layout: Layout, children: Vec<Child<'a>>, nesting: Nesting) -> Result<Self> {
        let mut subpaths = 0;
        children.iter().for_each(|child| child.found.shapes(&mut |_, element| subpaths += element.subpaths.len()));
        let mut arranger = Self {
            layout,
            work: Work::default(),
            palette: Palette::of(&children),
            counts: Counts::default(),
            nesting,
            subpaths,
            is_open: false,
            extras: Vec::new(),
            section: 0,
        };
        arranger.scope(children, None).map(|()| arranger)
    }

    fn close(&mut self) {
        self.is_open = false;
        self.extras.clear();
        self.section += 1;
    }

    fn add_wrapper(&mut self, wrapper: Wrapper, parent: Option<u32>) -> Option<u32> {
        self.layout.wrappers.push(Wrapper { parent, ..wrapper });
        Some(self.layout.wrappers.len() as u32 - 1)
    }

    fn scope(&mut self, children: Vec<Child<'a>>, scope: Option<u32>) -> Result<()> {
        self.close();
        for Child { span, found } in children {
            match found {
                Found::Extra if self.is_open => self.extras.push(span),
                Found::Extra => {}
                Found::Fixed(count, what) => {
                    *self.counts.kept.entry(what).or_default() += count;
                    self.close();
                }
                Found::Scope(boundary, wrapper, children) => {
                    let (strokes, inner) =
                        (self.layout.strokes.len(), self.add_wrapper(Wrapper { is_scope: true, ..wrapper }, scope));
                    self.scope(children, inner)?;
                    let draws = self.layout.strokes.len() > strokes;
                    self.counts.layers += usize::from(draws && boundary == Boundary::Layer);
                    self.counts.closed += usize::from(draws && boundary == Boundary::Style);
                }
                found => {
                    let first = self.layout.strokes.len();
                    if !std::mem::replace(&mut self.is_open, true) {
                        let section = Section { span: span.clone(), strokes: first..first, extras: Vec::new(), scope };
                        self.layout.sections.push(section);
                    }
                    self.movable(found, scope)?;
                    let Some(section) = self.layout.sections.last_mut() else { continue };
                    section.span.end = span.end;
                    section.strokes.end = self.layout.strokes.len();
                    section.extras.append(&mut self.extras);
                }
            }
        }
        self.close();
        Ok(())
    }

    fn movable(&mut self, found: Found<'a>, parent: Option<u32>) -> Result<()> {
        match found {
            Found::Shape(traits, element) => self.shape(&traits, Element { wrapper: parent, ..element }),
            Found::Wrapper(mut wrapper, children) => {
                let extras = children.iter().filter(|child| matches!(child.found, Found::Extra));
                wrapper.extras = extras.map(|child| child.span.clone()).collect();
                let inner = self.add_wrapper(wrapper, parent);
                children.into_iter().try_for_each(|child| self.movable(child.found, inner))
            }
            _ => Ok(()),
        }
    }

    fn shape(&mut self, traits: &Traits<'a>, mut element: Element) -> Result<()> {
        let ink = self.palette.ink(traits, self.section, self.nesting);
        for run in runs::of(&element, traits) {
            let is_long = run.len() > LONGEST_RUN || run.len() > 1 && 2 * run.len() > self.subpaths;
            if is_long && traits.parting != Parting::Never {
                // They are painted as one, so no colour lies over another. But a fill depends on their directions.
                let ink = Ink { section: self.section + 1, colour: Some(0), ..ink };
                let traits = Traits { may_reverse: traits.may_reverse && !traits.is_filled, ..*traits };
                run.into_iter().try_for_each(|subpath| self.single(&element, subpath, &traits, ink))?;
                self.counts.closed += usize::from(self.subpaths > element.subpaths.len());
                self.section += 2;
            } else if run.len() == 1 {
                self.single(&element, run.start, traits, Ink { section: self.section, ..ink })?;
            } else {
                let sorts = self.nesting == Nesting::InnerFirst && ink.cuts && traits.parting != Parting::Never;
                self.joined(&mut element, run, sorts, Ink { section: self.section, ..ink })?;
            }
        }
        self.layout.elements.push(element);
        Ok(())
    }

    fn add_stroke(&mut self, subpaths: Range<usize>) {
        let (element, subpaths) = (self.layout.elements.len() as u32, subpaths.start as u32..subpaths.end as u32);
        self.layout.strokes.push(Stroke { element, subpaths });
    }

    /// Adds one subpath as a stroke.
    fn single(&mut self, element: &Element, at: usize, traits: &Traits<'a>, ink: Ink) -> Result<()> {
        let (subpath, rim_points, on_page) = (&element.subpaths[at], self.layout.rim_points, |at| element.on_page(at));
        self.add_stroke(at..at + 1);
        match element.shape {
            Shape::Ellipse(ellipse) if traits.may_reloop => {
                let rim = (0..rim_points).map(|step| ellipse.point(f64::from(step) / f64::from(rim_points)));
                self.work.add(rim.map(on_page), Ways::AnyVertex, ink)
            }
            _ if subpath.is_loop() && traits.may_reloop => {
                self.work.add(subpath.vertices().take(subpath.segments.len()).map(on_page), Ways::AnyVertex, ink)
            }
            _ => {
                let ways = if traits.may_reverse && !subpath.is_loop() { Ways::EitherEnd } else { Ways::Forward };
                self.work.add([subpath.start, subpath.end()].map(on_page), ways, ink)
            }
        }
    }

    /// Adds several as one stroke. If it `sorts` them, the inner ones come first.
    fn joined(&mut self, element: &mut Element, run: Range<usize>, sorts: bool, ink: Ink) -> Result<()> {
        let mut ends = |element: &Element| -> Result<Vec<[u32; 2]>> {
            let ends = element.subpaths[run.clone()].iter().flat_map(|subpath| [subpath.start, subpath.end()]);
            let points = self.work.add_points(ends.map(|point| element.on_page(point)))?;
            Ok(points.step_by(2).map(|down| [down, down + 1]).collect())
        };
        let filed = ends(element)?;
        let is_sorted = sorts && runs::sort_inner_first(element, run.clone());
        let drawn = if is_sorted { ends(element)? } else { filed.clone() };
        element.is_rearranged |= is_sorted;
        self.work.is_rearranged |= is_sorted;

        let outer = [element.subpaths[run.start].start, element.subpaths[run.end - 1].end()];
        self.work.add(outer.map(|point| element.on_page(point)), Ways::Forward, ink)?;
        self.work.filed.pop();
        self.work.filed.extend(filed);
        self.work.inner_legs.extend(drawn.windows(2).map(|pair| [pair[0][1], pair[1][0]]));
        self.counts.joined += run.len();
        self.add_stroke(run);
        Ok(())
    }
}
