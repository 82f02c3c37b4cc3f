//! A table of points, row by row.

use super::columns::{self, Choice};
use super::head::Head;
use super::instance::{Geometry, Instance, Origin, check_degrees, distinct};
use super::layout::Layout;
use super::row_shape::align;
use super::unused::{is_amount, note_unused};
use crate::diagnostic::{Locate, Notes, Remedy, Result, counted, diagnostic, ensure, quoted};
use crate::epsg::is_in_degrees;
use crate::evidence::{Case, HINT, decide};
use crate::ids::Ids;
use crate::measure::{Unit, WellKnown, split_hemisphere, split_unit};
use crate::number::Decimal;
use crate::table::{Row, Table};
use crate::titles::{Axes, Column, ID, NAME, chosen, titled};
use demon_opt::tour::MAX_CITIES;

/// Heights that span this many times what x and y do are likely in another unit.
const STEEP: f64 = 4.0;

/// Turns the cells of a row into coordinates, all in one unit.
struct Measurer<'a> {
    table: &'a Table,
    choice: &'a Choice,
    decimal: Decimal,
    /// The unit of a bare number in each column, and of the result.
    units: Vec<Option<Unit>>,
    unit: Option<Unit>,
}

impl<'a> Measurer<'a> {
    fn new(table: &'a Table, head: &Head, choice: &'a Choice) -> Result<Self> {
        let stated = |&column: &usize| {
            let in_cells = || head.data.iter().find_map(|row| split_unit(row.cell(column)).1);
            head.titles.get(column).and_then(|title| Unit::in_title(title)).or(head.unit).or_else(in_cells)
        };
        let units: Vec<Option<Unit>> = choice.columns.iter().map(stated).collect();
        let decimal = table.decimal(|column| choice.columns.contains(&column))?;
        Ok(Self { table, choice, decimal, unit: units[0], units })
    }

    #[inline(always)]
    fn coordinate(&self, cell: &str, axis: usize) -> Result<f64> {
        if self.choice.is_geographic {
            let (number, sign) = split_hemisphere(cell, [['N', 'S'], ['E', 'W']][axis]);
            return Ok(sign * self.decimal.number(if number.is_empty() { cell } else { number })?);
        }
        let (number, own) = split_unit(cell);
        let value = self.decimal.number(number)?;
        match (own.or(self.units[axis]), self.unit) {
            (Some(from), Some(to)) if from != to => {
                let converted = value * from.millimetres / to.millimetres;
                ensure!(converted.is_finite(), "{} is too large", quoted(cell));
                Ok(converted)
            }
            (Some(_), None) if own.is_some() && axis < 2 => {
                Err(diagnostic!("{} has a unit, and the rows above it have none", quoted(cell)))
            }
            _ => Ok(value),
        }
    }

    fn push(&self, row: &Row, coordinates: &mut Vec<f64>) -> Result<()> {
        for (axis, &column) in self.choice.columns.iter().enumerate() {
            let (cell, place) = (row.cell(column), || self.table.locate(row).in_column(column + 1));
            if self.choice.columns.len() > 1 {
                coordinates.push(self.coordinate(cell, axis).at(place)?);
                continue;
            }
            let point = WellKnown::point(cell);
            let [x, y] = point
                .ok_or_else(|| diagnostic!(at place(), "expected POINT (x y), and found {}", quoted(cell)))?
                .x_and_y;
            coordinates.extend(if self.choice.is_geographic { [y, x] } else { [x, y] });
        }
        if let Some(&place) = coordinates.last_chunk().filter(|_| self.choice.is_geographic) {
            check_degrees(place).at(|| self.table.locate(row))?;
        }
        Ok(())
    }
}

fn fits_degrees(x: f64, y: f64) -> bool {
    x.abs() <= 180.0 && y.abs() <= 90.0
}

/// Whether a column of WKT is in degrees. It is wherever it can be, as that is what most such files hold.
fn is_wkt_in_degrees(table: &Table, column: usize, notes: &mut Notes) -> Result<bool> {
    let mut points = table.records().filter_map(|row| WellKnown::point(row.cell(column))).peekable();
    if let Some(is_so) = points.peek().and_then(|point| is_in_degrees(point.system?)) {
        return Ok(is_so);
    }
    if !points.all(|WellKnown { x_and_y: [x, y], .. }| fits_degrees(x, y)) {
        return Ok(false);
    }
    let plane = Case::new(false, "points on a plane", Remedy::Degrees(false));
    decide(Case::new(true, "longitudes and latitudes", Remedy::Degrees(true)).usual(), plane, notes)
}

/// Notes if x and y look like a longitude and a latitude, as QGIS titles them.
fn doubt_plane(coordinates: &[f64], dimensions: usize, notes: &mut Notes) -> Result<()> {
    let axis = |axis: usize| coordinates.iter().skip(axis).step_by(dimensions).copied();
    if !axis(0).zip(axis(1)).all(|(x, y)| fits_degrees(x, y)) {
        return Ok(());
    }
    let span = |at: usize| axis(at).fold(f64::MIN, f64::max) - axis(at).fold(f64::MAX, f64::min);
    let (extent, offset) = (span(0).max(span(1)), axis(1).fold(f64::MAX, |least, y| least.min(y.abs())));
    let is_steep = dimensions == 3 && span(2) > STEEP * extent;
    let has_fractions = axis(1).any(|y| y.fract() != 0.0);
    if has_fractions && (is_steep || offset > extent) && extent > 0.0 {
        let globe = Case::new((), "longitudes and latitudes", Remedy::Degrees(true))
            .clue(true, HINT, "x and y fit degrees")
            .clue(is_steep, HINT, "z could be metres of height");
        decide(Case::new((), "points in one unit", Remedy::Degrees(false)).usual(), globe, notes)?;
    }
    Ok(())
}

/// The column of ids, and whether it is surely meant as ids, so that a repeat is a fault.
fn id_column(titles: &[String], coordinates: &[usize], layout: &Layout) -> Result<(Option<usize>, bool)> {
    let titled_id = |names| titled(titles, names).into_iter().find(|at| !coordinates.contains(at));
    Ok(match layout.id_column.as_deref() {
        Some("0") => (None, false),
        Some(choice) => (Some(chosen(titles, choice)?), true),
        None => {
            let id = titled_id(ID).or(titled_id(NAME));
            (
                id.or((!coordinates.contains(&0)).then_some(0)),
                id.is_some_and(|id| titles[id].eq_ignore_ascii_case("id")),
            )
        }
    })
}

/// Whether `row` calls itself a total, and its `point` is the `totals` of the rows above it.
fn is_total(row: &Row, point: &[f64], totals: &[f64]) -> bool {
    let is_sum = |(own, total): (&f64, &f64)| (total - own).abs() < 1e-6 * own.abs();
    ["total", "totals", "sum"].iter().any(|word| row.cell(0).eq_ignore_ascii_case(word))
        && point.iter().zip(totals).all(is_sum)
}

fn note_both_sides(head: &Head, notes: &mut Notes) {
    let side = titled(&head.titles, &["side", "layer", "tb"]).into_iter().next();
    let sides = side.into_iter().flat_map(|side| head.data.iter().map(move |row| row.cell(side)));
    let mut sides = sides.filter(|cell| columns::is_side(cell)).map(|cell| cell.starts_with(['t', 'T']));
    if sides.next().is_some_and(|first| sides.any(|other| other != first)) {
        notes.push(diagnostic!("there are parts on both sides of the board, and they are ordered together"));
    }
}

pub(super) fn read(table: Table, rows: &[Row], layout: &Layout, notes: &mut Notes) -> Result<Instance> {
    let (instance, others) = read_titled(table, rows, layout, notes)?;
    if layout.columns.is_empty() {
        note_unused(others.into_iter().filter(|other| other.has_amounts).map(|other| other.title).collect(), notes);
    }
    Ok(instance)
}

/// The points, and the columns that are neither coordinates nor ids.
pub(crate) fn read_titled(
    mut table: Table,
    rows: &[Row],
    layout: &Layout,
    notes: &mut Notes,
) -> Result<(Instance, Vec<Column>)> {
    let head = Head::find(&mut table, rows, layout, notes)?;
    let axes = Axes::of(&head.titles);
    let is_titled = axes.is_some();
    let mut choice = match axes {
        _ if !layout.columns.is_empty() => columns::as_named(&head.titles, layout)?,
        Some(axes) => columns::by_title(&head.titles, axes, layout)?,
        None if head.data.is_empty() => return Err(diagnostic!("there are no points below the titles")),
        None => columns::by_content(&table, &head, layout, notes)?,
    };
    if let (&[column], None) = (&choice.columns[..], layout.geographic) {
        choice.is_geographic = is_wkt_in_degrees(&table, column, notes)?;
    }
    note_both_sides(&head, notes);

    let (measurer, dimensions) = (Measurer::new(&table, &head, &choice)?, choice.columns.len().max(2));
    let (id, is_strict) = id_column(&head.titles, &choice.columns, layout)?;
    let (mut coordinates, mut spans, mut ids) = (Vec::new(), Vec::new(), Ids::default());
    let mut totals = [0.0; 3];
    let mut records = table.records();
    while let Some(row) = records.lend() {
        ensure!(spans.len() < MAX_CITIES, "there are more points than the limit of {MAX_CITIES}");
        align(row, &table, &head, &choice)?;
        measurer.push(row, &mut coordinates)?;
        let point = &coordinates[coordinates.len() - dimensions..];
        ensure!(!is_total(row, point, &totals), at table.locate(row), "this row is a total and not a point: remove it");
        totals.iter_mut().zip(point).for_each(|(total, coordinate)| *total += coordinate);
        id.into_iter().for_each(|column| ids.push(row.cell(column)));
        spans.push(row.span.start as u32..row.span.end as u32);
    }
    let ids = distinct(ids, is_strict, &table.text, &spans, notes)?;
    let others = (0..head.width).filter(|&at| Some(at) != id && !choice.columns.contains(&at)).map(|index| Column {
        index,
        title: head.titles.get(index).cloned().unwrap_or_else(|| (index + 1).to_string()),
        has_amounts: !choice.is_placement && head.data.iter().any(|row| is_amount(row.cell(index))),
    });
    let others = others.collect();

    let unit = measurer.unit.filter(|_| !choice.is_geographic);
    if is_titled && !choice.is_geographic && unit.is_none() && layout.geographic.is_none() && layout.columns.is_empty()
    {
        doubt_plane(&coordinates, dimensions, notes)?;
    }
    let unit = if choice.is_geographic { Some("km") } else { unit.map(|unit| unit.name) };
    let unit = unit.map_or(String::new(), |unit| format!(", {unit}"));
    let summary = format!("{}, {}{unit}", counted(spans.len(), "point"), choice.described(&head.titles));
    let geometry =
        if choice.is_geographic { Geometry::Globe(coordinates) } else { Geometry::Points(coordinates, dimensions) };
    let is_declared = is_titled || choice.is_placement || choice.columns.len() == 1;
    let instance = Instance::new(spans.len(), ids, geometry, summary);
    Ok((Instance { is_declared, origin: Origin::Table(table, spans), ..instance }, others))
}
