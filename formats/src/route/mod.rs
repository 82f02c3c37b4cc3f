//! Routing problems: TSPLIB files, places, and tables of points, costs or legs; and routes through them.

mod columns;
mod document;
pub(crate) mod entries;
mod formula;
mod geojson;
mod google;
mod gpx;
mod head;
mod instance;
mod layout;
mod legs;
mod matrix;
mod members;
mod nested;
mod order;
mod points;
mod records;
mod row_shape;
mod symmetry;
mod tables;
mod triangle;
mod tsplib;
mod unused;

pub use formula::{Formula, Tsplib, degrees};
pub(crate) use instance::Origin;
pub use instance::{Geometry, Instance};
pub use layout::Layout;
pub(crate) use order::csv_cell;
pub use order::{read_order, write_order, write_tour_file};
pub(crate) use points::read_titled as read_points;

use crate::diagnostic::{Notes, Result, ensure};
use crate::table::Table;
use crate::text::Text;

/// Whether the file is XML or JSON.
pub(crate) fn is_document(text: &Text) -> bool {
    document::Kind::of(text).is_some()
}

/// Reads whichever kind of routing problem the file is.
///
/// # Errors
/// The file is of no known kind, could be of two, or does not suit the `layout`.
pub fn read(text: Text, layout: &Layout, notes: &mut Notes) -> Result<Instance> {
    let instance = if let Some(kind) = document::Kind::of(&text) {
        kind.read(text, layout, notes)?
    } else if entries::recognises(&text) {
        ensure!(!layout.names_rows(), NoLayout => "this is a TSPLIB file, and not a table");
        tsplib::read(&text, layout, notes)?
    } else {
        tables::read(Table::new(text), layout, notes)?
    };
    let has_costs = matches!(instance.geometry, Geometry::Matrix(_));
    ensure!(
        has_costs || layout.symmetric.is_none() && layout.costs.is_none(),
        Matrix => "this was read as {}, which have no costs to choose or to mirror", instance.summary
    );
    Ok(instance)
}
