//! From the text of a drawing to its strokes.

use super::arranger::{Arranger, Counts};
use super::drawing::{Drawing, Layout};
use super::finder::{CLONED_BYTES, Context, Finder, transform};
use super::layers::{Depth, MOST_LAYERS, Siblings};
use super::sheet::Sheet;
use super::style::Style;
use super::viewport::Viewport;
use crate::diagnostic::{Locate, Result, counted, ensure};
use crate::job::work::{Freedom, Work};
use crate::text::Text;
use crate::xml;
use roxmltree::Node;

/// A circle may be entered at this many points; or at fewer, in a drawing of more than so many elements.
const RIM_POINTS: [u32; 2] = [32, 8];
const MANY_ELEMENTS: usize = 100_000;

impl Drawing {
    pub(in crate::job) fn read(text: Text, freedom: Freedom) -> Result<(Self, Work)> {
        let document = xml::parse(&text, 0)?;
        let root = document.root_element();
        ensure!(root.tag_name().name() == "svg", "this is XML, but not an SVG drawing");

        let place = || text.locate(&text.content[root.range()]);
        let (viewport, sheet) = (Viewport::of(root).at(place)?, Sheet::of(&document, &text)?);
        let style = sheet.style(root, &Style::INITIAL)?;
        let transform = transform(root).at(place)? * viewport.transform;
        let context = Context { style, transform, depth: 0, siblings: Siblings::DEEP, copied: 0 };
        let mut finder = Finder { text: &text, sheet, size: viewport.size, freedom, cloned_bytes: CLONED_BYTES };
        let children = finder.children(root, Depth::Top, &context)?;

        let is_large = document.descendants().filter(Node::is_element).count() > MANY_ELEMENTS;
        let end = children.last().map_or(0, |child| child.span.end);
        let layout = Layout { rim_points: RIM_POINTS[usize::from(is_large)], end, ..Layout::default() };
        let Arranger { layout, mut work, palette, counts, .. } = Arranger::arrange(layout, children, freedom.nesting)?;

        work.limits = limits(&counts);
        work.summary = counted(layout.strokes.len(), "stroke");
        if counts.layers > 1 {
            work.summary += &format!(" in {}", counted(counts.layers, "layer"));
        }
        if palette.pens.len() > 1 {
            work.summary += &format!(" with {}", counted(palette.pens.len(), "pen"));
        }
        Ok((Self { text, unit: viewport.unit, layout }, work))
    }
}

/// What stays put, and why.
fn limits(Counts { layers, kept, joined, closed }: &Counts) -> Vec<String> {
    let kept = kept.iter().filter(|(_, count)| **count > 0).map(|(what, &count)| match what.split_once(" of ") {
        Some((noun, rest)) => format!("{} of {rest}", counted(count, noun)),
        None => counted(count, what),
    });
    let kept = kept.collect::<Vec<_>>().join(", ");
    let limits = [
        (!kept.is_empty(), format!("kept in place, and left out of the travel: {kept}")),
        (
            *joined > 0,
            format!("{joined} subpaths move only with their neighbours, since they overlap or must not change"),
        ),
        (
            *closed > 0,
            format!("no stroke enters or leaves {}, for a style that paints as one", counted(*closed, "element")),
        ),
        (*layers > MOST_LAYERS, format!("{layers} layers keep their strokes and their order")),
    ];
    limits.into_iter().filter_map(|(holds, limit)| holds.then_some(limit)).collect()
}
