//! A file of stops for vehicles, as the fields of a request.

use crate::read::{set_labels, worded};
use crate::value::Value;
use demon_formats::fleet::{self, Settings};
use demon_formats::hints::MetricName;
use demon_formats::route::Formula;
use demon_formats::{Decimal, Reading, Text};
use demon_host::request::{Routes, Table};
use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::PyDict;

fn bytes<'py>(py: Python<'py>, numbers: &[f64]) -> Bound<'py, PyArray1<u8>> {
    PyArray1::from_iter(py, numbers.iter().flat_map(|number| number.to_ne_bytes()))
}

fn set_table(fields: &Bound<'_, PyDict>, name: &str, table: Option<Table<'_>>) -> PyResult<()> {
    let Some(table) = table else { return Ok(()) };
    let parts = PyDict::new(fields.py());
    parts.set_item("width", table.width)?;
    parts.set_item("numbers", bytes(fields.py(), &table.numbers))?;
    fields.set_item(name, parts)
}

/// The fields of the problem in a file, with its `labels`, or an `error`; and the reader's `notes`.
#[pyfunction]
pub fn read_stops<'py>(content: &[u8], settings: &Bound<'py, PyAny>, is_frame: bool) -> PyResult<Bound<'py, PyDict>> {
    let (py, mut notes, mut reading) = (settings.py(), Vec::new(), Reading::default());
    let settings: Settings = Value::new("the keywords", settings)?.parse()?;
    reading.decimal = is_frame.then_some(Decimal::Point);
    let stops = py.detach(|| fleet::read(Text::decode(content.to_vec(), &reading)?, None, &settings, &mut notes));

    let fields = PyDict::new(py);
    fields.set_item("notes", notes.iter().map(worded).collect::<Vec<_>>())?;
    let stops = match stops {
        Ok(stops) => stops,
        Err(error) => return fields.set_item("error", worded(&error)).map(|()| fields),
    };
    set_labels(&fields, &stops.places.ids, stops.places.cities)?;
    let routes = Routes::of(&stops);
    fields.set_item("metric", settings.metric.or(routes.metric).map(MetricName::name))?;
    fields.set_item("round", routes.round.map(fleet::Rounding::name))?;
    fields.set_item("tsplib", routes.tsplib.map(Formula::name))?;
    fields.set_item("speed", routes.speed)?;
    fields.set_item("vehicles", pythonize::pythonize(py, &routes.vehicles)?)?;
    fields.set_item("service", bytes(py, &routes.service))?;
    fields.set_item("prizes", bytes(py, &routes.prizes))?;
    fields.set_item("shipments", &stops.shipments)?;
    fields.set_item("precedence", &stops.precedence)?;
    set_table(&fields, "points", routes.points)?;
    set_table(&fields, "distances", routes.distances)?;
    set_table(&fields, "deliveries", routes.deliveries)?;
    set_table(&fields, "pickups", routes.pickups)?;
    set_table(&fields, "windows", routes.windows)?;
    Ok(fields)
}
