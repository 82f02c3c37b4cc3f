//! A route as a file: the problem's own records in a new order, a list of ids, or a TSPLIB tour.

use super::document;
use super::entries;
use super::instance::{Geometry, Instance, Origin};
use super::records::widened;
use super::tsplib;
use crate::cells::{Dialect, cells, unquoted};
use crate::diagnostic::{Notes, Result, diagnostic, ensure};
use crate::ids::Ids;
use crate::number::{Decimal, short};
use crate::table::{Row, Table};
use crate::text::Text;
use demon_opt::tour::City;
use std::borrow::Cow;
use std::collections::HashMap;
use std::hash::Hash;

/// A route of this `length` in the form that its problem came in. Rows, waypoints and features keep their
/// spelling and their encoding. Costs that have no record for each city give a column of ids.
pub fn write_order(instance: &Instance, order: &[City], length: f64) -> Vec<u8> {
    match &instance.origin {
        Origin::Table(Table { text, .. }, _) | Origin::Document(text, ..) if order.is_sorted() => {
            text.encode(text.content.to_string())
        }
        Origin::Table(table, spans) => table.reordered(order.iter().map(|&city| widened(&spans[city as usize]))),
        Origin::Document(text, records, _) => text.encode(records.reordered(&text.content, order)),
        Origin::Legs | Origin::FixedRows(..) => {
            let rows = order.iter().map(|&city| csv_cell(&instance.ids.name(city as usize)) + "\n");
            rows.fold(format!("{ID_TITLE}\n"), |file, row| file + &row).into()
        }
        Origin::Tsplib => write_tour_file(instance, order, length),
    }
}

const ID_TITLE: &str = "id";

/// An id as a cell of CSV. An apostrophe keeps a spreadsheet from taking it for a formula.
pub(crate) fn csv_cell(id: &str) -> String {
    let is_formula = id.starts_with(['=', '+', '-', '@', '\t', '\'']) && !Decimal::is_number(id);
    let id = if is_formula { format!("'{id}") } else { id.into() };
    let is_plain = !id.contains([',', ';', '"', '\r', '\n']) && id.trim() == id;
    if is_plain { id } else { format!("\"{}\"", id.replace('"', "\"\"")) }
}

fn read_ids(text: &Text, instance: &Instance) -> Result<Vec<City>> {
    let index = instance.ids.index(instance.cities);
    let has_title = text.lines().next() == Some(ID_TITLE);
    let table = Table::with(text.clone(), b',', 0);
    let city = |row: Row| {
        let id = unquoted(cells(table.raw(row.span), Dialect::table(b',')).next().unwrap_or_default());
        index(id.strip_prefix('\'').unwrap_or(&id))
    };
    let order = table.rows().skip(has_title.into()).map(city).collect::<Result<Vec<City>>>()?;
    ensure!(
        order.len() == instance.cities,
        "the tour has {} cities, and the problem has {}",
        order.len(),
        instance.cities
    );
    Ok(order)
}

/// A route of this `length` as a TSPLIB tour. That has only numbers, so the rows of a table are counted.
pub fn write_tour_file(instance: &Instance, order: &[City], length: f64) -> Vec<u8> {
    let counted = Ids::default();
    let ids = if matches!(instance.origin, Origin::Tsplib) { &instance.ids } else { &counted };
    let (name, length, cities) = (&instance.name, short(length), instance.cities);

    let mut file =
        format!("NAME : {name}.tour\nCOMMENT : Length {length}\nTYPE : TOUR\nDIMENSION : {cities}\nTOUR_SECTION\n");
    for &city in order {
        file.extend([&ids.name(city as usize), "\n"]);
    }
    (file + "-1\nEOF\n").into()
}

/// The route in a file of either form.
///
/// # Errors
/// It is not an order of the problem's cities.
pub fn read_order(text: Text, instance: &Instance, notes: &mut Notes) -> Result<Vec<City>> {
    let order = match &instance.origin {
        Origin::Tsplib => return tsplib::read_tour(&text, &instance.ids, instance.cities, notes),
        _ if entries::recognises(&text) && document::Kind::of(&text).is_none() => {
            return tsplib::read_tour(&text, &Ids::default(), instance.cities, notes);
        }
        Origin::Legs => return read_ids(&text, instance),
        Origin::FixedRows(..) if text.lines().next() == Some(ID_TITLE) => return read_ids(&text, instance),
        Origin::Table(table, spans) | Origin::FixedRows(table, spans) => {
            let rows = table.same_rows_in(text);
            matched(spans.iter().map(|span| table.raw(widened(span))), rows.records().map(|row| rows.raw(row.span)))
        }
        Origin::Document(.., layout) => {
            let other = document::Kind::of(&text).map(|kind| kind.read(text, layout, &mut Vec::new())).transpose()?;
            other.and_then(|other| matched(identities(instance), identities(&other)))
        }
    };
    order
        .filter(|order| order.len() == instance.cities)
        .ok_or_else(|| diagnostic!("these are not the rows of the problem in another order"))
}

/// What tells the points of a document apart, in whatever order they come: their coordinates and their names.
fn identities(instance: &Instance) -> impl Iterator<Item = (Vec<u64>, Option<Cow<'_, str>>)> {
    let points = match &instance.geometry {
        Geometry::Points(coordinates, dimensions) => coordinates.chunks(*dimensions),
        Geometry::Globe(degrees) => degrees.chunks(2),
        _ => [].chunks(1),
    };
    points.enumerate().map(|(city, point)| {
        let name = instance.ids.are_named().then(|| instance.ids.name(city));
        (point.iter().map(|coordinate| coordinate.to_bits()).collect(), name)
    })
}

/// The city of each of these `records`, where the cities have the records `own`.
fn matched<R: Hash + Eq>(own: impl Iterator<Item = R>, records: impl Iterator<Item = R>) -> Option<Vec<City>> {
    let mut cities = HashMap::<R, Vec<City>>::new();
    for (record, city) in own.zip(0..) {
        cities.entry(record).or_default().push(city);
    }
    records.map(|record| cities.get_mut(&record).and_then(Vec::pop)).collect()
}
