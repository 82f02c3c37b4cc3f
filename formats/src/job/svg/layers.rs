//! Which groups are layers.

use super::found::Boundary;
use super::shapes;
use crate::job::work::Layers;
use roxmltree::Node;

/// More groups than this side by side are objects, unless they are marked as layers.
pub(super) const MOST_LAYERS: usize = 16;
/// A name that ends in a number was made up by a program, such as `g12` or `axes_1`, unless it begins so.
const LAYER_WORDS: [&str; 8] = ["layer", "pen", "tool", "colo", "pass", "ebene", "calque", "capa"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Depth {
    Top,
    /// Within groups that only wrap the whole drawing.
    Wrapped,
    Deep,
}

/// What stands beside a group.
#[derive(Clone, Copy)]
pub(super) struct Siblings {
    pub depth: Depth,
    /// Both count the group itself.
    groups: usize,
    drawn: usize,
}

pub(super) fn is_group(node: Node<'_, '_>) -> bool {
    matches!(node.tag_name().name(), "g" | "a" | "switch")
}

pub(super) fn is_shape(node: Node<'_, '_>) -> bool {
    shapes::NAMES.contains(&node.tag_name().name()) || node.tag_name().name() == "use"
}

/// An attribute in any namespace.
pub(super) fn attribute<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    node.attributes().find(|attribute| attribute.name() == name).map(|attribute| attribute.value())
}

fn is_marked(group: Node<'_, '_>) -> bool {
    attribute(group, "groupmode") == Some("layer")
}

/// Whether AxiDraw's software would skip it.
pub(super) fn is_unplotted(group: Node<'_, '_>) -> bool {
    is_marked(group) && attribute(group, "label").is_some_and(|label| label.trim_start().starts_with('%'))
}

fn has_chosen_name(group: Node<'_, '_>) -> bool {
    let is_chosen = |id: &str| {
        !id.ends_with(|sign: char| sign.is_ascii_digit())
            || LAYER_WORDS.iter().any(|word| id.to_lowercase().starts_with(word))
    };
    attribute(group, "label").is_some() || group.attribute("id").is_some_and(is_chosen)
}

impl Siblings {
    pub const DEEP: Self = Self { depth: Depth::Deep, groups: 0, drawn: 0 };

    /// The children of `parent`.
    pub fn within(parent: Node<'_, '_>, depth: Depth) -> Self {
        let groups = parent.children().filter(|&child| is_group(child)).count();
        Self { depth, groups, drawn: groups + parent.children().filter(|&child| is_shape(child)).count() }
    }

    /// Whether one of them is a layer, or a frame around all layers.
    pub fn boundary(self, group: Node<'_, '_>, layers: Layers) -> Option<Boundary> {
        let has_strokes = || group.descendants().filter(|&inner| is_shape(inner)).nth(1).is_some();
        let is_layer = match (layers, self.depth) {
            (Layers::None, _) => false,
            _ if is_marked(group) => true,
            (Layers::Top, depth) => depth == Depth::Top,
            (Layers::Named, _) => group.has_attribute("id") || attribute(group, "label").is_some(),
            (Layers::Marked, _) | (Layers::Auto, Depth::Deep) => false,
            (Layers::Auto, depth) if self.drawn == 1 || depth == Depth::Top && self.groups == 1 && has_strokes() => {
                return Some(Boundary::Frame);
            }
            (Layers::Auto, depth) => {
                self.groups <= MOST_LAYERS && (has_chosen_name(group) || depth == Depth::Top && has_strokes())
            }
        };
        is_layer.then_some(Boundary::Layer)
    }
}
