//! The waypoints of a GPX file, or else the points of its one route or track. It is read in one pass, without a tree.

use super::instance::{Instance, Places};
use super::layout::Layout;
use super::records::{Records, Stale};
use crate::diagnostic::{
    CUT_SHORT, Diagnostic, Locate, Notes, Result, bail, counted, diagnostic, ensure, listed, quoted,
};
use crate::number::Decimal;
use crate::text::Text;
use crate::xml::{DEEPEST, malformed};
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

/// The elements that are places, in the order of preference.
const KINDS: [(&str, &str); 3] = [("wpt", "waypoint"), ("rtept", "route point"), ("trkpt", "track point")];
/// Extensions that describe the order: Garmin's road to the next point and its totals, and OsmAnd's roads.
const OF_THE_ORDER: [&str; 4] = ["RoutePointExtension", "TrackStatsExtension", "route", "trkpt_idx"];

#[derive(Clone, Copy)]
enum Role {
    /// One of the places that are being collected, and its longitude and latitude.
    Point([f64; 2]),
    /// The child of such a point that has its id.
    Id,
    OfTheOrder(&'static str),
    Other,
}

/// An element whose end has not come yet.
#[derive(Clone, Copy)]
struct Open {
    role: Role,
    start: u32,
    /// Where the list starts that its children belong to: at the element itself, unless that is a track's segment.
    list: u32,
}

/// The places of one of the [`KINDS`].
#[derive(Default)]
struct Collection {
    places: Places,
    /// Where their route or track starts, or for waypoints the whole file; and where the last one's parent does.
    list: Option<u32>,
    parent: u32,
    /// What lies between the segments of a track.
    joints: Vec<Stale>,
    /// It counts only if no better kind follows.
    fault: Option<Diagnostic>,
}

struct Reader<'a> {
    text: &'a Text,
    id_tag: &'a str,
    open: Vec<Open>,
    has_root: bool,
    /// Whether it has met each of the kinds. It collects the first of those.
    has_met: [bool; KINDS.len()],
    collection: Collection,
    /// That of the present point, if it `has_id`.
    id: String,
    has_id: bool,
    /// Each extension about the order, with the start of the route or the track that it is in.
    extensions: Vec<(u32, &'static str, Stale)>,
}

fn degrees(tag: &BytesStart<'_>, name: &str) -> Result<f64> {
    let attribute = tag.try_get_attribute(name).map_err(malformed)?;
    Decimal::Point.number(attribute.ok_or_else(|| diagnostic!("expected the attribute {name}"))?.value.trim())
}

impl Reader<'_> {
    fn enter(&mut self, tag: &BytesStart<'_>, start: u32) -> Result<()> {
        let name = tag.local_name().into_inner();
        let Some(&parent) = self.open.last() else {
            ensure!(!std::mem::replace(&mut self.has_root, true), "{}", malformed("a second document begins here"));
            self.open.push(Open { role: Role::Other, start, list: start });
            return Ok(());
        };
        ensure!(self.open.len() < DEEPEST, "the elements are nested deeper than the limit of {DEEPEST}");

        let role = if let Some(kind) = KINDS.iter().position(|kind| kind.0 == name) {
            self.enter_point(tag, kind, parent, start)
        } else if name == self.id_tag && matches!(parent.role, Role::Point(_)) && !self.has_id {
            Role::Id
        } else {
            OF_THE_ORDER.into_iter().find(|&own| own == name).map_or(Role::Other, Role::OfTheOrder)
        };
        self.open.push(Open { role, start, list: if name == "trkseg" { parent.list } else { start } });
        Ok(())
    }

    fn enter_point(&mut self, tag: &BytesStart<'_>, kind: usize, parent: Open, start: u32) -> Role {
        let is_first = !std::mem::replace(&mut self.has_met[kind], true);
        if self.has_met[..kind].contains(&true) {
            return Role::Other;
        }
        let collection = &mut self.collection;
        if is_first {
            *collection = Collection { list: Some(parent.list), parent: parent.start, ..Collection::default() };
        }
        if std::mem::replace(&mut collection.parent, parent.start) != parent.start {
            let span = collection.places.spans.last().map(|last| last.end..start);
            collection.joints.extend(span.map(|span| Stale { span, replacement: self.text.newline() }));
        }
        self.id.clear();
        self.has_id = false;

        let read = || {
            let noun = KINDS[kind].1;
            ensure!(
                collection.list == Some(parent.list),
                "a second list of {noun}s begins here: save each in a file of its own"
            );
            Ok(Role::Point([degrees(tag, "lon")?, degrees(tag, "lat")?]))
        };
        read().at(|| self.text.locate(&self.text.content[start as usize..])).unwrap_or_else(|fault| {
            collection.fault.get_or_insert(fault);
            Role::Other
        })
    }

    fn leave(&mut self, end: u32) -> Result<()> {
        let Some(Open { role, start, .. }) = self.open.pop() else { return Ok(()) };
        match role {
            Role::Point(place) => {
                self.collection.places.push(&place, self.has_id.then(|| self.id.trim()), start..end)?
            }
            Role::OfTheOrder(name) => {
                let list = self.open.get(1).map_or(start, |list| list.start);
                self.extensions.push((list, name, Stale { span: start..end, replacement: "" }));
            }
            Role::Id | Role::Other => {}
        }
        Ok(())
    }

    /// Takes a piece of the text within an element.
    fn hear(&mut self, piece: &str) {
        if self.open.last().is_some_and(|open| matches!(open.role, Role::Id)) {
            self.id += piece;
            self.has_id = true;
        }
    }

    fn read(&mut self, first: usize) -> Result<()> {
        let text = self.text;
        let mut events = quick_xml::Reader::from_str(&text.content[first..]);
        let place = |at: usize| text.locate_word(&text.content[text.content.floor_char_boundary(at)..]);
        loop {
            let start = first + events.buffer_position() as usize;
            let event =
                events.read_event().map_err(malformed).at(|| place(first + events.error_position() as usize))?;
            let end = first + events.buffer_position() as usize;
            match &event {
                Event::Start(tag) | Event::Empty(tag) => {
                    if !self.has_root {
                        check_root(tag.local_name().into_inner())?;
                    }
                    self.enter(tag, start as u32).at(|| place(start))?;
                }
                Event::Text(piece) => self.hear(piece),
                Event::CData(piece) => self.hear(piece),
                Event::GeneralRef(_) => {
                    self.hear(&unescape(&text.content[start..end]).map_err(malformed).at(|| place(start))?)
                }
                Event::Eof if self.has_root && self.open.is_empty() => return Ok(()),
                Event::Eof => return Err(malformed(CUT_SHORT)),
                _ => {}
            }
            if matches!(event, Event::End(_) | Event::Empty(_)) {
                self.leave(end as u32)?;
            }
        }
    }
}

fn check_root(name: &str) -> Result<()> {
    match name {
        "gpx" => Ok(()),
        "svg" => bail!(Strokes => "this is an SVG drawing"),
        other => bail!("this is XML of the kind {}: save the places as GPX, GeoJSON or CSV", quoted(other)),
    }
}

pub(super) fn read(text: &Text, start: usize, layout: &Layout, notes: &mut Notes) -> Result<(Instance, Records)> {
    text.lines().take_while(|line| text.offset(line) < start).for_each(|line| text.skip(line, notes));
    let mut reader = Reader {
        text,
        id_tag: layout.id_column.as_deref().unwrap_or("name"),
        open: Vec::new(),
        has_root: false,
        has_met: [false; _],
        collection: Collection::default(),
        id: String::new(),
        has_id: false,
        extensions: Vec::new(),
    };
    reader.read(start)?;
    ensure!(layout.columns.is_empty() && !layout.matrix, "this is a GPX file, which has no columns");

    let mut kinds = KINDS.into_iter().zip(reader.has_met).filter_map(|(kind, has_met)| has_met.then_some(kind));
    let (tag, noun) = kinds.next().ok_or_else(|| diagnostic!("the GPX file has no waypoints, routes or tracks"))?;
    notes.extend(kinds.map(|(_, other)| diagnostic!("the {other}s are left as they are")));
    let Collection { places, list, joints, fault, .. } = reader.collection;
    fault.map_or(Ok(()), Err)?;
    let summary = format!("{} of a GPX file", counted(places.spans.len(), noun));
    let (instance, mut records) =
        places.into_instance(text, layout.geographic.unwrap_or(true), summary, layout, notes)?;

    records.stale = joints;
    if !records.stale.is_empty() {
        notes.push(diagnostic!("in another order, the segments of the track become one"));
    }
    let mut names = Vec::new();
    for (_, name, stale) in reader.extensions.into_iter().filter(|own| tag != "wpt" && Some(own.0) == list) {
        records.stale.push(stale);
        names.extend(Some(name).filter(|name| !names.contains(name)));
    }
    if !names.is_empty() {
        notes.push(diagnostic!("in another order, {} is left out wherever it would no longer be true", listed(&names)));
    }
    Ok((instance, records))
}
