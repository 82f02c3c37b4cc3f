//! Telling the strokes of a drawing from what must stay where it is.

use super::drawing::{Element, Wrapper};
use super::found::{Boundary, Child, Found};
use super::layers::{self, Depth, Siblings, attribute};
use super::shapes::{self, Shape};
use super::sheet::Sheet;
use super::style::Style;
use super::tag::Tag;
use super::traits::{self, Ties};
use super::viewport::{length, resolve};
use crate::diagnostic::{Locate, Result, diagnostic, quoted};
use crate::job::work::Freedom;
use crate::text::Text;
use kurbo::{Affine, Vec2};
use roxmltree::Node;
use std::ops::Range;

const SVG: &str = "http://www.w3.org/2000/svg";
/// Elements that draw something, but not a stroke that can move; and what a note calls them.
const KEPT: [(&str, &str); 5] = [
    ("text", "text"),
    ("flowRoot", "text"),
    ("image", "image"),
    ("svg", "nested drawing"),
    ("foreignObject", "foreign object"),
];
/// The children that a shape or a group can do without in its further pieces.
const DESCRIPTIONS: [&str; 3] = ["title", "desc", "metadata"];
const ANIMATIONS: [&str; 5] = ["animate", "animateMotion", "animateTransform", "animateColor", "set"];
/// Tags are copied only if those of a stroke come to at most this many bytes, so that a file cannot grow without bound.
const LONGEST_COPY: usize = 4096;
/// Clones are followed until they have had this many bytes of elements, and to this depth among groups and each other.
pub(super) const CLONED_BYTES: usize = 64 << 20;
const DEEPEST: usize = 128;

/// What an element takes from those around it.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub style: Style<'a>,
    pub transform: Affine,
    pub depth: usize,
    pub siblings: Siblings,
    /// The bytes of the tags around it that would be copied.
    pub copied: usize,
}

/// Builds the tree of what was found.
pub(super) struct Finder<'a> {
    pub text: &'a Text,
    pub sheet: Sheet<'a>,
    pub size: Option<Vec2>,
    pub freedom: Freedom,
    /// What is left of `CLONED_BYTES`.
    pub cloned_bytes: usize,
}

pub(super) fn transform(node: Node<'_, '_>) -> Result<Affine> {
    let Some(list) = node.attribute("transform").filter(|list| !matches!(list.trim(), "" | "none")) else {
        return Ok(Affine::IDENTITY);
    };
    let svgtypes::Transform { a, b, c, d, e, f } =
        list.parse().map_err(|_| diagnostic!("the transform {} is faulty", quoted(list)))?;
    Ok(Affine::new([a, b, c, d, e, f]))
}

fn has_child(node: Node<'_, '_>, is_meant: impl Fn(&str) -> bool) -> bool {
    node.children().any(|child| child.is_element() && is_meant(child.tag_name().name()))
}

impl<'a> Finder<'a> {
    /// The children of a group, each with what lies between it and the one before.
    pub fn children(&mut self, group: Node<'a, 'a>, depth: Depth, context: &Context<'a>) -> Result<Vec<Child<'a>>> {
        let (source, context) = (&self.text.content, Context { siblings: Siblings::within(group, depth), ..*context });
        let mut from = group.range().end - Tag::of(&source[group.range()]).rest.len();
        let mut children = Vec::new();
        let shown = (group.tag_name().name() == "switch").then(|| shown(group));
        for node in group.children().filter(Node::is_element) {
            let span = std::mem::replace(&mut from, node.range().end)..node.range().end;
            if shown.is_none_or(|shown| shown == Some(node)) {
                let found = self.find(node, span.clone(), &context).at(|| self.text.locate(&source[node.range()]))?;
                children.push(Child { span, found });
            }
        }
        Ok(children)
    }

    fn find(&mut self, node: Node<'a, 'a>, span: Range<usize>, outer: &Context<'a>) -> Result<Found<'a>> {
        let is_svg = node.tag_name().namespace().is_none_or(|space| space == SVG);
        let (name, is_group) = (node.tag_name().name(), layers::is_group(node));
        let kept = KEPT.iter().find(|kept| kept.0 == name);
        if !is_svg || !is_group && kept.is_none() && !layers::is_shape(node) {
            // The order of style sheets matters among themselves.
            let has_style = node.descendants().any(|inner| inner.tag_name().name() == "style");
            return Ok(if has_style { Found::Fixed(0, "style sheet") } else { Found::Extra });
        }

        let style = self.sheet.style(node, &outer.style)?;
        let keep = |what| Ok(Found::Fixed(node.descendants().filter(|&inner| layers::is_shape(inner)).count(), what));
        if let Some((_, what)) = kept.filter(|_| style.is_unresolved || !style.is_undisplayed && !style.is_invisible) {
            return Ok(Found::Fixed(1, what));
        } else if style.is_unresolved {
            return keep("shape of unknown style");
        } else if style.is_undisplayed || style.is_invisible && !is_group {
            return Ok(if is_group && outer.depth == 0 { Found::Fixed(0, "hidden layer") } else { Found::Extra });
        } else if style.has_geometry || has_child(node, |child| ANIMATIONS.contains(&child)) {
            return keep("animated or styled shape");
        } else if style.is_filtered && !is_group {
            return keep("filtered shape");
        } else if layers::is_unplotted(node) {
            return Ok(Found::Fixed(1, "unplotted layer"));
        } else if name == "switch"
            && !shown(node).is_some_and(|child| layers::is_group(child) && !is_conditional(child))
        {
            return Ok(Found::Fixed(1, "switch group"));
        }

        let tag = Tag::of(&self.text.content[node.range()]);
        let copied = outer.copied + tag.name.len() + tag.closing.len() + tag.length_without(|name| name == "d");
        let context =
            Context { style, transform: outer.transform * transform(node)?, depth: outer.depth + 1, copied, ..*outer };
        match name {
            "use" => Ok(self.clone(node, span, context).unwrap_or(Found::Fixed(1, "clone"))),
            _ if is_group => self.group(node, span, tag.rest.len(), context),
            _ => self.shape(node, span, &context),
        }
    }

    /// `inner` is the length of its children and its end tag.
    fn group(
        &mut self,
        node: Node<'a, 'a>,
        span: Range<usize>,
        inner: usize,
        mut context: Context<'a>,
    ) -> Result<Found<'a>> {
        let (style, layer) = (context.style, context.siblings.boundary(node, self.freedom.layers));
        let is_unique =
            style.is_framed || style.is_filtered || context.copied > LONGEST_COPY || self.sheet.selects(node);
        let is_switched = node.ancestors().take(2).any(|group| group.tag_name().name() == "switch");
        let boundary = layer
            .or((is_unique || style.is_faded).then_some(Boundary::Style))
            .or(is_switched.then_some(Boundary::Frame));
        if boundary.is_some() {
            context.copied = 0;
        }

        let depth = if layer == Some(Boundary::Frame) { Depth::Wrapped } else { Depth::Deep };
        let children = self.children(node, depth, &context)?;
        let draws = children.iter().any(|child| !matches!(child.found, Found::Extra));
        let Some(last) = children.last().filter(|_| draws) else {
            return Ok(if layer.is_some() { Found::Fixed(0, "empty layer") } else { Found::Extra });
        };
        let (head, tail, start) = (span.start..span.end - inner, last.span.end..span.end, node.range().start);
        let wrapper = Wrapper { head, start, extras: Vec::new(), tail, parent: None, is_scope: false, is_unique };
        let holds_fixed = children.iter().any(|child| matches!(child.found, Found::Fixed(..) | Found::Scope(..)));
        let found = match boundary.or(holds_fixed.then_some(Boundary::Frame)) {
            Some(boundary) => Found::Scope(boundary, wrapper, children),
            None => Found::Wrapper(wrapper, children),
        };

        // A clone may paint its subpaths in another way, and Inkscape works an effect out from all of them.
        if self.sheet.links_to(node) || attribute(node, "path-effect").is_some() {
            let strokes = node.descendants().filter(|&inner| layers::is_shape(inner)).count();
            let whole = whole(&found, node, span)
                .filter(|_| layer != Some(Boundary::Layer) && !is_switched && !style.is_filtered);
            return Ok(whole.unwrap_or(Found::Fixed(strokes, "cloned or derived shape")));
        }
        Ok(found)
    }

    /// A clone as one stroke, if we can tell what it draws.
    fn clone(&mut self, node: Node<'a, 'a>, span: Range<usize>, context: Context<'a>) -> Option<Found<'a>> {
        let link = attribute(node, "href")?;
        let Some(target) = self.sheet.target(link) else { return link.starts_with('#').then_some(Found::Extra) };
        if !layers::is_group(target) && !layers::is_shape(target) {
            return None;
        }
        self.cloned_bytes = self.cloned_bytes.checked_sub(target.range().len()).filter(|_| context.depth < DEEPEST)?;
        let offset = |name, whole| length(node, name).ok()?.map_or(Some(0.0), |length| resolve(length, whole));
        let offset = (offset("x", self.size.map(|size| size.x))?, offset("y", self.size.map(|size| size.y))?);
        let transform = context.transform * Affine::translate(offset);
        let found = self.find(target, target.range(), &Context { transform, siblings: Siblings::DEEP, ..context });
        whole(&found.ok()?, node, span)
    }

    fn shape(&mut self, node: Node<'a, 'a>, span: Range<usize>, context: &Context<'a>) -> Result<Found<'a>> {
        let Some((shape, subpaths)) = shapes::read(node, self.size)? else {
            return Ok(Found::Fixed(1, "shape of unknown size"));
        };
        if subpaths.is_empty() {
            return Ok(Found::Extra);
        }
        let sheet = &self.sheet;
        let is_read = sheet.reads(shape.attributes()) || sheet.reads(&["d"]) || node.has_attribute("pathLength");
        let ties = Ties {
            is_rigid: shape == Shape::Whole || is_read || sheet.selects(node) || sheet.links_to(node),
            is_single: context.copied > LONGEST_COPY || has_child(node, |child| !DESCRIPTIONS.contains(&child)),
            is_told_from_path: sheet.tells_from_path(node),
            marker_size: sheet.marker_size,
        };
        let element = Element { shape, subpaths, ..Element::new(span, node.range().start, context.transform) };
        Ok(Found::Shape(Box::new(traits::of(&element, &context.style, &ties, self.freedom)), element))
    }
}

/// The element `node`, which draws what was `found`, as one stroke. `None` if some of that stays in its place.
fn whole<'a>(found: &Found<'a>, node: Node<'_, '_>, span: Range<usize>) -> Option<Found<'a>> {
    let (mut parts, mut element) = (Vec::new(), Element::new(span, node.range().start, Affine::IDENTITY));
    found.shapes(&mut |traits, part| parts.push((traits, part)));
    let traits = traits::merge(&parts, &mut element);
    (!found.has_fixed()).then(|| traits.map_or(Found::Extra, |traits| Found::Shape(Box::new(traits), element)))
}

fn is_conditional(node: Node<'_, '_>) -> bool {
    node.has_attribute("systemLanguage") || node.has_attribute("requiredFeatures")
}

/// The child of a `switch` that is drawn, unless it has another condition. Illustrator's first one needs Illustrator.
fn shown<'a>(switch: Node<'a, 'a>) -> Option<Node<'a, 'a>> {
    let is_drawn = |child: &Node<'_, '_>| child.is_element() && !DESCRIPTIONS.contains(&child.tag_name().name());
    switch.children().filter(is_drawn).find(|child| !child.has_attribute("requiredExtensions"))
}
