//! A drawing with its strokes in another order.

use super::drawing::{Drawing, Element, Layout};
use super::shapes::Shape;
use super::subpath::{Subpath, pair};
use super::tag::Tag;
use demon_opt::tour::Visit;
use std::iter::repeat;

/// Attributes from which Inkscape would draw the path afresh, in its old form.
const SOURCES: [&str; 4] = ["sodipodi:type", "sodipodi:nodetypes", "inkscape:original-d", "inkscape:path-effect"];

struct Writer<'a> {
    source: &'a str,
    layout: &'a Layout,
    out: String,
    /// The wrappers that are open, from the outside in.
    open: Vec<u32>,
    /// Which have been written once, with their id and their comments.
    has_wrapper: Vec<bool>,
    has_element: Vec<bool>,
}

/// The line break and the indent at the end of `text`, for a further copy of what follows it.
fn indent(text: &str) -> &str {
    const LONGEST: usize = 200;
    let blanks = &text[text.trim_end_matches(|sign: char| sign.is_ascii_whitespace()).len()..];
    let line = blanks.rfind("\r\n").or(blanks.rfind('\n')).map_or(blanks, |at| &blanks[at..]);
    &line[..line.len().min(LONGEST)]
}

impl Writer<'_> {
    /// Closes and opens wrappers until `innermost` and those around it are the open ones.
    fn enter(&mut self, innermost: Option<u32>) {
        if self.open.last().copied() == innermost {
            return;
        }
        let wrappers = &self.layout.wrappers;
        let mut wanted: Vec<u32> = self.layout.around(innermost).collect();
        wanted.reverse();
        let shared = self.open.iter().zip(&wanted).take_while(|(open, wanted)| open == wanted).count();

        for wrapper in self.open.drain(shared..).rev().map(|at| &wrappers[at as usize]) {
            let (before, end_tag) = split_end_tag(&self.source[wrapper.tail.clone()]);
            self.out.extend([indent(before), end_tag.trim_end_matches('>').trim_end(), ">"]);
        }
        for &at in &wanted[shared..] {
            let wrapper = &wrappers[at as usize];
            if std::mem::replace(&mut self.has_wrapper[at as usize], true) {
                let tag = Tag::of(&self.source[wrapper.start..wrapper.head.end]);
                self.out.extend([indent(&self.source[wrapper.head.start..wrapper.start]), "<", tag.name]);
                tag.attributes
                    .iter()
                    .filter(|given| !given.is_id())
                    .for_each(|given| given.write(given.value, &mut self.out));
                self.out += tag.closing;
            } else {
                self.out += &self.source[wrapper.head.clone()];
                self.out.extend(wrapper.extras.iter().map(|extra| &self.source[extra.clone()]));
                // The comments after its last child.
                self.out += split_end_tag(&self.source[wrapper.tail.clone()]).0.trim_end();
            }
        }
        self.open = wanted;
    }

    /// Writes `visits` where the wrapper `scope` is open.
    fn write_within(&mut self, scope: Option<u32>, visits: &[Visit]) {
        let layout = self.layout;
        self.open = layout.around(scope).collect();
        self.open.reverse();
        let element = |visit: &Visit| layout.strokes[visit.item as usize].element;
        visits.chunk_by(|a, b| element(a) == element(b)).for_each(|run| self.write(run));
        self.enter(scope);
    }

    /// Writes visits that follow each other within one element.
    fn write(&mut self, visits: &[Visit]) {
        let strokes = visits.iter().map(|visit| &self.layout.strokes[visit.item as usize]);
        let index = self.layout.strokes[visits[0].item as usize].element as usize;
        let element = &self.layout.elements[index];
        self.enter(element.wrapper);

        let order = strokes.clone().flat_map(|stroke| stroke.subpaths.clone());
        let is_all = !element.is_rearranged && order.eq(0..element.subpaths.len() as u32);
        if is_all && visits.iter().all(|visit| visit.entry == 0) {
            return self.out += &self.source[element.span.clone()];
        }
        let subpaths =
            strokes.zip(visits).flat_map(|(stroke, visit)| element.subpaths_of(stroke).iter().zip(repeat(visit)));
        let entered = subpaths.map(|(subpath, visit)| match element.shape {
            Shape::Ellipse(ellipse) => ellipse.begun_at(f64::from(visit.entry) / f64::from(self.layout.rim_points)),
            _ => subpath.entered_at(visit.entry as usize),
        });
        let (subpaths, is_first) =
            (entered.collect::<Vec<_>>(), !std::mem::replace(&mut self.has_element[index], true));
        self.rewrite(element, &subpaths, is_first);
    }

    /// Writes an element with other `subpaths`. Only its first piece has its id, its comments and its children.
    fn rewrite(&mut self, element: &Element, subpaths: &[Subpath], is_first: bool) {
        let (lead, tag) =
            (&self.source[element.span.start..element.start], Tag::of(&self.source[element.start..element.span.end]));
        let prefix = tag.name.rfind(':').map_or("", |colon| &tag.name[..=colon]);
        let name = if element.shape.has_fixed_start() { [prefix, "path"] } else { [tag.name, ""] };
        let out = &mut self.out;
        out.extend([if is_first { lead } else { indent(lead) }, "<", name[0], name[1]]);

        let own = element.shape.attributes();
        let mut geometry = Some(geometry(element.shape, &tag, subpaths));
        for attribute in &tag.attributes {
            if own.contains(&attribute.name) || attribute.name == "d" && element.shape.has_fixed_start() {
                let blank = &attribute.opening[..attribute.opening.len() - attribute.opening.trim_start().len()];
                out.extend(geometry.take().iter().flat_map(|geometry| [blank, geometry]));
            } else if !SOURCES.contains(&attribute.name) && (is_first || !attribute.is_id()) {
                attribute.write(attribute.value, out);
            }
        }

        if is_first && !tag.rest.is_empty() {
            out.extend([tag.closing, split_end_tag(tag.rest).0, "</", name[0], name[1], ">"]);
        } else {
            *out += "/>";
        }
    }
}

/// What comes before the end tag at the end of `text`, and that tag.
fn split_end_tag(text: &str) -> (&str, &str) {
    text.split_at(text.rfind("</").unwrap_or(text.len()))
}

/// The attributes that make a `shape` draw these `subpaths`.
fn geometry(shape: Shape, tag: &Tag<'_>, subpaths: &[Subpath]) -> String {
    match shape {
        Shape::Line => {
            let given = |name| tag.attributes.iter().find(|given| given.name == name).map_or("0", |given| given.value);
            format!(r#"x1="{}" y1="{}" x2="{}" y2="{}""#, given("x2"), given("y2"), given("x1"), given("y1"))
        }
        Shape::Polyline | Shape::Polygon => {
            let vertices = subpaths.iter().flat_map(|line| line.vertices().take(line.written_segments().len() + 1));
            format!(r#"points="{}""#, vertices.map(pair).collect::<Vec<_>>().join(" "))
        }
        Shape::Path | Shape::Rectangle | Shape::Ellipse(_) | Shape::Whole => {
            let mut data = String::new();
            subpaths.iter().for_each(|subpath| subpath.write(&mut data));
            format!(r#"d="{data}""#)
        }
    }
}

impl Drawing {
    /// The strokes that are `put_off` follow all others, in copies of their groups.
    pub(in crate::job) fn reordered(&self, mut staying: &[Visit], put_off: &[Visit]) -> String {
        let (source, layout) = (self.text.content.as_str(), &self.layout);
        let mut writer = Writer {
            source,
            layout,
            out: String::with_capacity(source.len()),
            open: Vec::new(),
            has_wrapper: layout.wrappers.iter().map(|wrapper| wrapper.is_scope).collect(),
            has_element: vec![false; layout.elements.len()],
        };

        let mut done = 0;
        for section in &layout.sections {
            writer.out += &source[done..section.span.start];
            let own;
            (own, staying) =
                staying.split_at(staying.partition_point(|visit| (visit.item as usize) < section.strokes.end));
            writer.write_within(section.scope, own);
            writer.out.extend(section.extras.iter().map(|extra| &source[extra.clone()]));
            done = section.span.end;
        }
        writer.out += &source[done..layout.end];
        writer.write_within(None, put_off);
        writer.out + &source[layout.end..]
    }
}
