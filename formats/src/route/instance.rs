//! A routing problem as it was read.

use super::formula::Formula;
use super::layout::Layout;
use super::records::{Records, Spans};
use crate::diagnostic::{Locate, Notes, Result, diagnostic, ensure, quoted};
use crate::ids::Ids;
use crate::table::Table;
use crate::text::Text;
use demon_opt::tour::{City, MAX_CITIES};
use std::ops::Range;

/// The most cities in a table of costs, which then takes 3.2 GB.
pub(crate) const MAX_MATRIX: usize = 20_000;

/// A routing problem as it was read.
pub struct Instance {
    /// What a TSPLIB file calls itself; otherwise empty.
    pub name: String,
    /// What was read, in one line.
    pub summary: String,
    /// How many cities there are.
    pub cities: usize,
    /// What the file calls them.
    pub ids: Ids,
    /// Where the costs come from.
    pub geometry: Geometry,
    /// Pairs of cities that must be neighbours.
    pub fixed_edges: Vec<[City; 2]>,
    /// Whether fixed edges have a direction, even if the costs are symmetric.
    pub directed: bool,
    /// Where to draw the cities of a matrix, if the file says.
    pub(crate) display: Vec<f64>,
    pub(crate) origin: Origin,
    /// Whether titles or a format say what the numbers are, so that no other kind of problem could be meant.
    pub is_declared: bool,
}

/// Where the costs come from. Coordinates come one city after another, with their number for each.
pub enum Geometry {
    /// Coordinates, and TSPLIB's way to measure between them.
    Tsplib(Vec<f64>, usize, Formula),
    /// Coordinates in any unit.
    Points(Vec<f64>, usize),
    /// Latitudes and longitudes in degrees.
    Globe(Vec<f64>),
    /// A square table, row by row. Infinity forbids a leg.
    Matrix(Vec<f64>),
}

pub(crate) enum Origin {
    Tsplib,
    Table(Table, Spans),
    /// A table of costs whose rows would no longer match its columns in another order.
    FixedRows(Table, Spans),
    /// XML or JSON, and how it was read.
    Document(Text, Records, Layout),
    /// Costs that have no one record for each city.
    Legs,
}

/// A square table of zeros, if there is memory for it.
pub(crate) fn blank_matrix(cities: usize) -> Result<Vec<f64>> {
    ensure!(cities <= MAX_MATRIX, "a table of {cities} cities is over the limit of {MAX_MATRIX}");
    let (mut table, cells) = (Vec::new(), cities * cities);
    ensure!(table.try_reserve_exact(cells).is_ok(), "not enough memory: {} MiB more is needed", cells >> 17);
    table.resize(cells, 0.0);
    Ok(table)
}

pub(crate) fn check_degrees([latitude, longitude]: [f64; 2]) -> Result<()> {
    ensure!(latitude.abs() <= 90.0, "the latitude {latitude} is beyond 90 degrees");
    ensure!(longitude.abs() <= 360.0, "the longitude {longitude} is beyond 360 degrees");
    Ok(())
}

/// The ids if none is empty or used twice. Otherwise that is an error if `is_strict`, and else the records are numbered.
pub(crate) fn distinct(ids: Ids, is_strict: bool, text: &Text, spans: &Spans, notes: &mut Notes) -> Result<Ids> {
    let Some(at) = ids.first_repeat() else { return Ok(ids) };
    let (line, id) = (text.locate(&text.content[spans[at].start as usize..]), quoted(&ids.name(at)));
    ensure!(!is_strict, RowNumbers => at line, "the id {id} is empty or used twice");
    notes.push(diagnostic!(at line, "{id} is empty or used twice, so the ids are row numbers"));
    Ok(Ids::default())
}

/// The points of a document, as they are collected. A longitude comes before its latitude.
#[derive(Default)]
pub(crate) struct Places {
    pub coordinates: Vec<f64>,
    pub spans: Spans,
    ids: Ids,
    has_ids: bool,
}

impl Places {
    pub fn push(&mut self, point: &[f64], id: Option<&str>, span: Range<u32>) -> Result<()> {
        ensure!(self.spans.len() < MAX_CITIES, "there are more points than the limit of {MAX_CITIES}");
        self.coordinates.extend(point);
        self.spans.push(span);
        self.ids.push(id.unwrap_or_default());
        self.has_ids |= id.is_some();
        Ok(())
    }

    pub fn into_instance(
        self,
        text: &Text,
        is_geographic: bool,
        mut summary: String,
        layout: &Layout,
        notes: &mut Notes,
    ) -> Result<(Instance, Records)> {
        let Self { mut coordinates, spans, ids, has_ids } = self;
        let wanted = layout.id_column.as_deref().filter(|name| *name != "0");
        ensure!(has_ids || wanted.is_none(), "no point has a field called {}", quoted(wanted.unwrap_or_default()));
        let is_named = has_ids && layout.id_column.as_deref() != Some("0");
        let ids = if is_named { distinct(ids, wanted.is_some(), text, &spans, notes)? } else { Ids::default() };

        let geometry = if is_geographic {
            for (place, span) in coordinates.as_chunks_mut().0.iter_mut().zip(&spans) {
                place.reverse();
                check_degrees(*place).at(|| text.locate(&text.content[span.start as usize..]))?;
            }
            summary += ", km";
            Geometry::Globe(coordinates)
        } else {
            let dimensions = coordinates.len().checked_div(spans.len()).unwrap_or(2);
            Geometry::Points(coordinates, dimensions)
        };
        Ok((Instance { is_declared: true, ..Instance::new(spans.len(), ids, geometry, summary) }, Records::new(spans)))
    }
}

impl Instance {
    pub(crate) fn new(cities: usize, ids: Ids, geometry: Geometry, summary: String) -> Self {
        Self {
            name: String::new(),
            summary,
            cities,
            ids,
            geometry,
            fixed_edges: Vec::new(),
            directed: false,
            display: Vec::new(),
            origin: Origin::Legs,
            is_declared: false,
        }
    }

    /// Whether [`write_order`](super::write_order) gives the file's own records, and not a list of ids or a tour file.
    pub fn is_reordered_in_place(&self) -> bool {
        matches!(self.origin, Origin::Table(..) | Origin::Document(..))
    }

    /// Where to draw a city, if anywhere.
    pub fn place(&self, city: City) -> Option<[f64; 2]> {
        let pair = |values: &[f64], stride: usize| values.get(city as usize * stride..)?.first_chunk().copied();
        match &self.geometry {
            Geometry::Globe(values) | Geometry::Tsplib(values, _, Formula::Geographic | Formula::Metres) => {
                pair(values, 2).map(|[lat, lon]| [lon, lat])
            }
            Geometry::Tsplib(values, dimensions, _) | Geometry::Points(values, dimensions) => pair(values, *dimensions),
            Geometry::Matrix(_) => pair(&self.display, 2),
        }
    }
}
