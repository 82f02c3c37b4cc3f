//! The style sheets of a drawing, and what else ties its elements.

use super::style::Style;
use crate::diagnostic::{Locate, Result, ensure};
use crate::text::Text;
use roxmltree::{Document, Node};
use simplecss::{AttributeOperator, DeclarationTokenizer, PseudoClass, Selector, StyleSheet};
use std::cell::Cell;
use std::collections::{HashMap, HashSet};
use svgtypes::Length;

/// Matching the selectors against all elements may take this many steps, which is a few seconds.
const MOST_STEPS: u64 = 200_000_000;
/// The properties by which a style can move or reshape an element.
const GEOMETRY: [&str; 14] = [
    "transform",
    "transform-origin",
    "translate",
    "rotate",
    "scale",
    "d",
    "cx",
    "cy",
    "r",
    "rx",
    "ry",
    "x",
    "y",
    "offset-path",
];
/// Properties that begin so change nothing of how a shape is painted, unless it asks for a variable.
const HARMLESS: [&str; 6] = ["--", "font", "text", "background", "cursor", "src"];
/// A marker may overflow its box. This many widths of the stroke cover the usual arrows.
const MARKER_SIZE: f64 = 16.0;

/// An element as selectors see it. Each question takes one of the `steps` that are left.
#[derive(Clone, Copy)]
struct Subject<'a> {
    node: Node<'a, 'a>,
    steps: &'a Cell<u64>,
}

impl simplecss::Element for Subject<'_> {
    fn parent_element(&self) -> Option<Self> {
        self.steps.set(self.steps.get().checked_sub(1)?);
        Some(Self { node: self.node.parent_element()?, ..*self })
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        None
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.node.tag_name().name() == name
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator<'_>) -> bool {
        self.node.attribute(name).is_some_and(|value| operator.matches(value))
    }

    fn pseudo_class_matches(&self, _class: PseudoClass<'_>) -> bool {
        false
    }
}

/// The style sheets of a file, and what else refers to its elements.
pub(super) struct Sheet<'a> {
    rules: StyleSheet<'a>,
    steps: Cell<u64>,
    /// The words of its selectors, each with its `#` or `.`.
    words: HashSet<&'a str>,
    /// The ids that links name.
    linked: HashSet<&'a str>,
    ids: HashMap<&'a str, Node<'a, 'a>>,
    /// What the rules that we cannot follow might select.
    doubts: Vec<Selector<'a>>,
    /// How far a marker may reach, in widths of the stroke.
    pub marker_size: f64,
}

/// The pieces of `css` that end with `{`, `}` or `;`, without comments.
fn statements(css: &str) -> impl Iterator<Item = &str> {
    let mut pieces = css.split("/*");
    let code = pieces.next().into_iter().chain(pieces.filter_map(|piece| Some(piece.split_once("*/")?.1)));
    code.flat_map(|code| code.split_inclusive(['{', '}', ';'])).map(str::trim)
}

/// A selector that matches all that this one may: its last name, classes and id.
fn widened(selector: &str) -> Option<Selector<'_>> {
    let is_plain = !selector.contains(['(', '[', '|', '\\']);
    let last = selector
        .rsplit([' ', '\t', '\n', '>'])
        .next()
        .filter(|_| is_plain || !selector.contains([' ', '\t', '\n', '>']));
    let name = last.unwrap_or_default().split([':', '[', '(']).next().filter(|name| !name.contains(['|', '\\']));
    name.and_then(Selector::parse).or_else(|| Selector::parse("*"))
}

fn words(selector: &str) -> impl Iterator<Item = &str> {
    let is_sign = |sign: char| !sign.is_alphanumeric() && !matches!(sign, '-' | '_');
    let starts = [0].into_iter().chain(
        selector.match_indices(is_sign).map(|(at, sign)| if matches!(sign, "#" | ".") { at } else { at + sign.len() }),
    );
    starts.filter_map(move |at| {
        let (word, mark) = (&selector[at..], usize::from(selector[at..].starts_with(['#', '.'])));
        word.get(..word[mark..].find(is_sign).map_or(word.len(), |end| end + mark))
    })
}

impl<'a> Sheet<'a> {
    pub fn of(document: &'a Document<'a>, text: &Text) -> Result<Self> {
        let mut sheet = Self {
            rules: StyleSheet::new(),
            steps: MOST_STEPS.into(),
            words: HashSet::new(),
            linked: HashSet::new(),
            ids: HashMap::new(),
            doubts: Vec::new(),
            marker_size: MARKER_SIZE,
        };
        if document.root().children().any(|node| node.pi().is_some_and(|pi| pi.target == "xml-stylesheet")) {
            sheet.doubts.extend(widened("*"));
        }
        for node in document.descendants().filter(Node::is_element) {
            let links = node.attributes().filter(|attribute| attribute.name() == "href");
            sheet.linked.extend(links.filter_map(|link| link.value().trim().strip_prefix('#')));
            if let Some(id) = node.attribute("id") {
                sheet.ids.entry(id).or_insert(node);
            }
            if node.tag_name().name() == "marker" {
                let sides = ["markerWidth", "markerHeight"].map(|side| node.attribute(side)?.parse::<Length>().ok());
                sheet.marker_size = sheet.marker_size.max(sides.iter().flatten().map(|side| side.number).sum());
            } else if node.tag_name().name() == "style" {
                for css in node.children().filter(Node::is_text).filter_map(|child| child.text()) {
                    sheet.add(css).at(|| text.locate(&text.content[node.range()]))?;
                }
            }
        }
        Ok(sheet)
    }

    fn add(&mut self, css: &'a str) -> Result<()> {
        self.find_doubts(css);
        for selector in statements(css).filter_map(|statement| statement.strip_suffix('{')) {
            let is_ordinal = ["+", ":first-", ":last-", ":nth-", ":only-"].iter().any(|sign| selector.contains(sign));
            let has_siblings = selector.matches('~').count() > selector.matches("~=").count();
            ensure!(
                !is_ordinal && !has_siblings,
                "this style depends on the order of the elements, which would change"
            );
            ensure!(
                words(selector).count() <= 10_000 && selector.split(',').all(|one| one.len() <= 1_000),
                "a selector is too long"
            );
            self.words.extend(words(selector));
        }
        let before = self.rules.rules.len();
        self.rules.parse_more(css);
        self.spend(before as u64)
    }

    /// Notes the rules that the matcher would skip: those within others, as under `@media`, and those with a selector
    /// that it does not know. Another sheet might hold any.
    fn find_doubts(&mut self, css: &'a str) {
        let (mut open, mut is_noted) = (Vec::new(), false);
        for statement in statements(css) {
            if let Some(selectors) = statement.strip_suffix('{') {
                open.push(selectors);
                is_noted = false;
            } else if statement.starts_with("@import") && !statement.contains("font") {
                self.doubts.extend(widened("*"));
            } else if statement.contains(':')
                && !HARMLESS.iter().any(|name| statement.starts_with(name))
                && let Some(selectors) = open.last().filter(|selectors| !selectors.starts_with('@'))
                && !std::mem::replace(&mut is_noted, true)
            {
                let is_skipped = |selector: &&str| open.len() > 1 || Selector::parse(selector).is_none();
                // One selector that is not known makes the matcher skip those after it too.
                if selectors.split(',').map(str::trim).any(|selector| is_skipped(&selector)) {
                    self.doubts.extend(selectors.split(',').map(str::trim).filter_map(widened));
                }
            }
            if statement.ends_with('}') {
                open.pop();
            }
        }
    }

    fn spend(&self, steps: u64) -> Result<()> {
        self.steps.set(self.steps.get().saturating_sub(steps));
        ensure!(self.steps.get() > 0, "the style sheet is too large for a drawing of this size");
        Ok(())
    }

    /// Whether a selector names the element's id, which only one of its pieces could keep.
    pub fn selects(&self, node: Node<'_, '_>) -> bool {
        let is_selected = |id| self.words.contains(&*format!("#{id}")) || self.words.contains("id");
        !self.words.is_empty() && node.attribute("id").is_some_and(is_selected)
    }

    /// Whether a selector may look at one of these attributes.
    pub fn reads(&self, attributes: &[&str]) -> bool {
        attributes.iter().any(|name| self.words.contains(name))
    }

    /// Whether a clone, or text along a path, would change with it.
    pub fn links_to(&self, node: Node<'_, '_>) -> bool {
        node.attribute("id").is_some_and(|id| self.linked.contains(id))
    }

    /// The element that a link such as `#a` names.
    pub fn target(&self, link: &str) -> Option<Node<'a, 'a>> {
        self.ids.get(link.trim().strip_prefix('#')?).copied()
    }

    /// Whether a clip cuts the same part of the page, whatever it is applied to.
    fn is_plain_clip(&self, clip: &str) -> bool {
        let link = clip.strip_prefix("url(").and_then(|link| link.strip_suffix(')'));
        let target = link.and_then(|link| self.target(link.trim().trim_matches(['"', '\''])));
        let is_plain = |target: Node<'_, '_>| {
            target.attribute("clipPathUnits") != Some("objectBoundingBox") && !target.has_attribute("clip-path")
        };
        clip == "none" || target.is_some_and(is_plain)
    }

    /// Whether the element might get another style as a path.
    pub fn tells_from_path(&self, node: Node<'_, '_>) -> bool {
        self.words.contains("path") || self.words.contains(node.tag_name().name())
    }

    /// The style of an element whose parent has the style `inherited`.
    pub fn style(&self, node: Node<'a, 'a>, inherited: &Style<'a>) -> Result<Style<'a>> {
        let mut style = inherited.inherited();
        for attribute in node.attributes().filter(|attribute| attribute.namespace().is_none()) {
            style.set(attribute.name(), attribute.value());
            style.has_geometry |= attribute.name() == "transform-origin";
        }

        let subject = Subject { node, steps: &self.steps };
        let rules = self.rules.rules.iter().filter(|rule| rule.selector.matches(&subject));
        let mut declarations: Vec<_> = rules.flat_map(|rule| rule.declarations.iter().copied()).collect();
        self.spend((self.rules.rules.len() + self.doubts.len() + declarations.len()) as u64)?;
        let own = node.attribute("style").unwrap_or_default().split(';');
        declarations.extend(own.flat_map(DeclarationTokenizer::from));

        declarations.sort_by_key(|declaration| declaration.important);
        for declaration in declarations {
            style.set(declaration.name, declaration.value);
            let is_size = matches!(declaration.name, "width" | "height") && node.tag_name().name() == "rect";
            style.has_geometry |= is_size || GEOMETRY.contains(&declaration.name) && declaration.value != "none";
        }
        style.is_unresolved |= self.doubts.iter().any(|doubt| doubt.matches(&subject));
        style.is_framed |= !self.is_plain_clip(style.clip);
        Ok(style)
    }
}
