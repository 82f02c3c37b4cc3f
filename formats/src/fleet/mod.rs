//! Stops for vehicles: VRPLIB, TSPLIB's SOP, and the rows of a spreadsheet; and plans for them.

mod clock;
mod columns;
mod plan;
mod rows;
mod settings;
mod stops;
mod tables;
mod vrplib;

pub use clock::{Time, TimeUnit};
pub use plan::{Itinerary, read_plan, write_csv, write_solution};
pub use settings::{Rounding, Settings};
pub use stops::Stops;

use crate::diagnostic::{Notes, Result};
use crate::route::entries;
use crate::text::Text;

/// Reads whichever kind of file it is. A `table` of distances or times, as a routing service gives it, replaces the
/// coordinates.
///
/// # Errors
/// The file is of no known kind, has a limit that no plan could be held to, or lacks what the `settings` do not say either.
pub fn read(text: Text, table: Option<&Text>, settings: &Settings, notes: &mut Notes) -> Result<Stops> {
    let mut stops = if entries::recognises(&text) {
        vrplib::read(&text, settings, notes)?
    } else {
        rows::read(text, table.is_some() || settings.own_table, settings, notes)?
    };
    if let Some(table) = table {
        tables::attach(&mut stops, table, settings, notes)?;
    }
    settings.apply(&mut stops, notes)?;
    Ok(stops)
}
