//! The waypoints of a GPX file, or else the points of its one route or track.

use super::instance::{Instance, Places};
use super::layout::Layout;
use super::records::{Records, Stale};
use crate::diagnostic::{Locate, Notes, Result, bail, counted, diagnostic, ensure, listed, quoted};
use crate::number::Decimal;
use crate::text::Text;
use crate::xml;
use roxmltree::Node;

/// The elements that are places, in the order of preference.
const KINDS: [(&str, &str); 3] = [("wpt", "waypoint"), ("rtept", "route point"), ("trkpt", "track point")];
/// Extensions that describe the order: Garmin's road to the next point and its totals, and OsmAnd's roads.
const OF_THE_ORDER: [&str; 4] = ["RoutePointExtension", "TrackStatsExtension", "route", "trkpt_idx"];

/// The route or the track of a point, or for a waypoint the whole file.
fn list_of<'a, 'b>(point: Node<'a, 'b>) -> Option<Node<'a, 'b>> {
    point.ancestors().skip(1).find(|node| node.tag_name().name() != "trkseg")
}

pub(super) fn read(text: &Text, start: usize, layout: &Layout, notes: &mut Notes) -> Result<(Instance, Records)> {
    text.lines().take_while(|line| text.offset(line) < start).for_each(|line| text.skip(line, notes));
    let document = xml::parse(text, start)?;
    let root = document.root_element();
    match root.tag_name().name() {
        "gpx" => {}
        "svg" => bail!(Strokes => "this is an SVG drawing"),
        other => bail!("this is XML of the kind {}: save the places as GPX, GeoJSON or CSV", quoted(other)),
    }
    ensure!(layout.columns.is_empty() && !layout.matrix, "this is a GPX file, which has no columns");

    let all = |tag| root.descendants().filter(move |node| node.is_element() && node.tag_name().name() == tag);
    let mut kinds = KINDS.into_iter().filter(|(tag, _)| all(*tag).next().is_some());
    let (tag, noun) = kinds.next().ok_or_else(|| diagnostic!("the GPX file has no waypoints, routes or tracks"))?;
    notes.extend(kinds.map(|(_, other)| diagnostic!("the {other}s are left as they are")));

    let list = all(tag).next().and_then(list_of);
    let id = layout.id_column.as_deref().unwrap_or("name");
    let span_of = |node: Node<'_, '_>| (start + node.range().start) as u32..(start + node.range().end) as u32;
    let mut places = Places::default();
    for node in all(tag) {
        let place = || text.locate(&text.content[start + node.range().start..]);
        ensure!(list_of(node) == list, at place(), "a second list of {noun}s begins here: save each in a file of its own");
        let degrees = |name| {
            let value = node.attribute(name).ok_or_else(|| diagnostic!("expected the attribute {name}"));
            value.and_then(|value| Decimal::Point.number(value.trim())).at(place)
        };
        let name = node.children().find(|child| child.tag_name().name() == id).as_ref().and_then(Node::text);
        places.push(&[degrees("lon")?, degrees("lat")?], name.map(str::trim), span_of(node))?;
    }
    let summary = format!("{} of a GPX file", counted(places.spans.len(), noun));
    let (instance, mut records) =
        places.into_instance(text, layout.geographic.unwrap_or(true), summary, layout, notes)?;

    let breaks = all(tag).zip(all(tag).skip(1)).filter(|(before, after)| before.parent() != after.parent());
    let joints = breaks.map(|(before, after)| span_of(before).end..span_of(after).start);
    records.stale.extend(joints.map(|span| Stale { span, replacement: text.newline() }));
    if !records.stale.is_empty() {
        notes.push(diagnostic!("in another order, the segments of the track become one"));
    }

    let is_of_the_order = |node: &Node<'_, '_>| OF_THE_ORDER.contains(&node.tag_name().name());
    let mut names = Vec::new();
    for node in list.filter(|_| tag != "wpt").iter().flat_map(Node::descendants).filter(is_of_the_order) {
        records.stale.push(Stale { span: span_of(node), replacement: "" });
        names.extend(Some(node.tag_name().name()).filter(|name| !names.contains(name)));
    }
    if !names.is_empty() {
        notes.push(diagnostic!("in another order, {} is left out wherever it would no longer be true", listed(&names)));
    }
    Ok((instance, records))
}
