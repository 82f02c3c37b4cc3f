//! JSON that holds a table of costs, as routing services send it, or a list of points.

use super::instance::{Geometry, Instance, Places, blank_matrix};
use super::layout::Layout;
use super::members::{attach, note_unused_members};
use super::records::Records;
use super::symmetry::{self, Gaps};
use super::{columns, google};
use crate::diagnostic::{Locate, Notes, Remedy, Result, bail, counted, diagnostic, ensure, listed, quoted};
use crate::evidence::{Case, PROOF, decide};
use crate::ids::Ids;
use crate::json::{Object, Value};
use crate::titles::{Axes, ID, NAME, chosen, titled};

/// The kinds of cost, in the order of preference.
const COSTS: &[&str] = &["durations", "duration", "times", "time", "distances", "distance", "costs", "cost", "weights"];
/// The keys of a list that names the cities.
const NAMES: &[&str] = &["ids", "names", "labels", "index", "origin_addresses"];
/// Keys whose lists are never costs.
const OTHER_LISTS: &[&str] =
    &["sources", "destinations", "targets", "fallback_speed_cells", "locations", "coordinates"];
/// A table is looked for in objects that lie this deep.
const DEEPEST: usize = 3;

/// The cells of a row. Google wraps them in an object.
fn cells(row: Value<'_>) -> Result<Vec<Value<'_>>> {
    row.get("elements").unwrap_or(row).expect_list()
}

/// Collects the lists of rows in an object, each with its key.
fn find_tables<'a>(members: &Object<'a>, depth: usize, found: &mut Vec<(String, Value<'a>)>) {
    for (key, &value) in members.iter().filter(|(key, _)| !OTHER_LISTS.contains(&key.as_str())) {
        let inside = value.raw.strip_prefix('[').map(str::trim_start);
        if inside.is_some_and(|rows| rows.starts_with('[') || key == "rows" && rows.starts_with('{')) {
            found.push((key.clone(), value));
        } else if let Some(inner) = value.object().filter(|_| depth < DEEPEST) {
            find_tables(&inner, depth + 1, found);
        }
    }
}

/// Which of several kinds of cost to take.
fn choose(keys: &[String], wanted: Option<&str>, notes: &mut Notes) -> Result<usize> {
    if let Some(at) = wanted.and_then(|wanted| keys.iter().position(|key| key == wanted)) {
        return Ok(at);
    }
    ensure!(wanted.is_none(), Costs => "no costs are called {}; the file has {}", quoted(wanted.unwrap_or_default()), listed(keys));
    if keys.len() == 1 {
        return Ok(0);
    }
    let preferred = COSTS.iter().find_map(|name| titled(keys, &[name]).first().copied());
    let Some(at) = preferred else { bail!(Costs => "the costs could be any of {}", listed(keys)) };
    notes.push(diagnostic!("took {} of the costs {}", quoted(&keys[at]), listed(keys)).with(Remedy::Costs));
    Ok(at)
}

/// The key to take from each cell, if the cells are objects.
fn inner_key(rows: &[Value<'_>], wanted: Option<&str>, notes: &mut Notes) -> Result<Option<String>> {
    let Some(first) = rows.first().filter(|row| row.raw.contains('{')) else { return Ok(None) };
    let objects = cells(*first)?.into_iter().filter_map(Value::object);
    let mut keys: Vec<String> =
        objects.flat_map(Object::into_keys).filter(|key| !titled(&[key], COSTS).is_empty()).collect();
    keys.sort_unstable();
    keys.dedup();
    ensure!(!keys.is_empty(), at first.place(), "expected cells with a duration, a time, a distance or a cost");
    Ok(Some(keys.swap_remove(choose(&keys, wanted, notes)?)))
}

/// The keys under which services list the places of the rows, and those of the columns.
const SIDES: [[&str; 2]; 5] = [
    ["sources", "destinations"],
    ["sources", "targets"],
    ["origins", "destinations"],
    ["origin_addresses", "destination_addresses"],
    ["index", "columns"],
];

/// Refuses a table whose rows and columns are different places. Says whether the file lists them.
fn check_same_places(members: &Object<'_>) -> Result<bool> {
    let places = |key: &str| -> Option<Vec<String>> {
        let bare = |place: Value<'_>| {
            place.get("location").unwrap_or(place).raw.replace(|c: char| c.is_whitespace() || c == '"', "")
        };
        Some(members.get(key)?.list()?.into_iter().map(bare).collect())
    };
    let mut are_listed = false;
    for [from, to] in SIDES {
        if let (Some(rows), Some(columns)) = (places(from), places(to)) {
            ensure!(rows == columns, "the {from} and the {to} differ: ask for a table from every place to every other");
            are_listed = true;
        }
    }
    Ok(are_listed)
}

/// The cost in a cell, which is under `key` if the cell is an object.
fn cost_in<'a>(cell: Value<'a>, key: Option<&str>) -> Option<Value<'a>> {
    key.map_or(Some(cell), |key| cell.get(key)).map(|cost| cost.get("value").unwrap_or(cost))
}

/// Where a service does not list the places, only the diagonal shows that rows and columns are not the same.
fn check_diagonal(rows: &[Value<'_>], key: Option<&str>) -> Result<()> {
    for (at, &row) in rows.iter().enumerate() {
        if let Some(cell) = cells(row)?.get(at).and_then(|&cell| cost_in(cell, key)) {
            google::check_own_leg(cell.cost()?).at(|| cell.place())?;
        }
    }
    Ok(())
}

fn matrix(rows: &[Value<'_>], key: Option<&str>, ids: Ids, layout: &Layout, notes: &mut Notes) -> Result<Instance> {
    let cities = rows.len();
    // The rows are counted before the table takes memory.
    for &row in rows {
        let width = cells(row)?.len();
        ensure!(width == cities, at row.place(), "the table is not square: it has {cities} rows, and this one has {width} cells");
    }
    let (mut costs, mut gaps) = (blank_matrix(cities)?, Gaps::Blank);
    for (from, &row) in rows.iter().enumerate() {
        for (to, cell) in cells(row)?.into_iter().enumerate().filter(|&(to, _)| to != from) {
            let cell = cost_in(cell, key);
            costs[from * cities + to] = cell.map_or(Ok(f64::INFINITY), Value::cost)?;
            gaps = if cell.is_some_and(|cell| cell.raw == "\"\"") { Gaps::Stated } else { gaps };
        }
    }
    let mirrored = symmetry::settle_table(&mut costs, cities, gaps, layout, notes)?;
    let summary = format!("costs between {cities} cities in JSON, {mirrored}");
    Ok(Instance::new(cities, ids, Geometry::Matrix(costs), summary))
}

/// Points as lists of numbers, or as objects with keys for titles.
fn points(rows: &[Value<'_>], layout: &Layout, notes: &mut Notes) -> Result<(Instance, Records)> {
    let keys: Vec<String> = rows[0].object().unwrap_or_default().into_keys().collect();
    let width = rows[0].list().map_or(0, |cells| cells.len());
    let mut choice = match Axes::of(&keys) {
        _ if !layout.columns.is_empty() => columns::as_named(&keys, layout)?,
        Some(axes) => columns::by_title(&keys, axes, layout).at(|| rows[0].place())?,
        None => {
            ensure!(matches!(width, 2 | 3), at rows[0].place(), "expected a point, or a row of a square table of costs, and found {}", quoted(rows[0].raw));
            let columns: Vec<usize> = (0..width).collect();
            columns::note_height(&columns, notes);
            columns::Choice::new(columns, layout.geographic == Some(true))?
        }
    };
    let summary = format!("{} in JSON, {}", counted(rows.len(), "point"), choice.described(&keys));
    if choice.is_geographic {
        choice.columns.reverse();
    }
    let id = match layout.id_column.as_deref() {
        Some("0") => None,
        Some(name) => Some(chosen(&keys, name)?),
        None => [ID, NAME].iter().find_map(|names| titled(&keys, names).first().copied()),
    };
    if layout.columns.is_empty() {
        let used: Vec<&String> = choice.columns.iter().chain(&id).filter_map(|&at| keys.get(at)).collect();
        note_unused_members(rows[0].object().unwrap_or_default(), &used, notes);
    }

    let mut places = Places::default();
    for &row in rows {
        let (members, cells) = (row.object().unwrap_or_default(), row.list().unwrap_or_default());
        ensure!(cells.len() == width, at row.place(), "expected a point like the first, and found {}", quoted(row.raw));
        let cell = |at: usize| keys.get(at).map_or(cells.get(at), |key| members.get(key)).copied();
        let number =
            |&at: &usize| cell(at).ok_or_else(|| diagnostic!(at row.place(), "a coordinate is missing"))?.number();
        let point = choice.columns.iter().map(number).collect::<Result<Vec<f64>>>()?;
        places.push(&point, id.and_then(cell).and_then(Value::text).as_deref(), row.span())?;
    }
    places.into_instance(rows[0].source(), choice.is_geographic, summary, layout, notes)
}

/// Whether a bare list is a table of costs, and not one of points.
fn is_matrix(rows: &[Value<'_>], layout: &Layout, notes: &mut Notes) -> Result<bool> {
    let width = rows.first().and_then(|row| row.list()).map(|cells| cells.len());
    if layout.matrix || layout.names_points() || width != Some(rows.len()) || rows.len() > 3 {
        return Ok(layout.matrix || !layout.names_points() && width.is_some_and(|width| width > 3));
    }
    let is_free = |(at, row): (usize, &Value<'_>)| {
        row.list().and_then(|cells| cells.get(at)?.cost().ok()).is_some_and(|cost| cost == 0.0 || cost.is_infinite())
    };
    let columns = Remedy::TheseColumns([1, 2, if rows.len() == 3 { 3 } else { 0 }]);
    let table = Case::new(true, "a table of costs", Remedy::Matrix);
    let table = table.clue(rows.iter().enumerate().all(is_free), PROOF, "its diagonal is zero");
    decide(Case::new(false, "points", columns).usual(), table, notes)
}

pub(super) fn read(
    root: Value<'_>,
    members: &Object<'_>,
    layout: &Layout,
    notes: &mut Notes,
) -> Result<(Instance, Records)> {
    let wanted = layout.costs.as_deref();
    if let Some(rows) = root.list() {
        if google::recognises(&rows) {
            return Ok((google::read(&rows, layout, notes)?, Records::default()));
        }
        if !is_matrix(&rows, layout, notes)? {
            return points(&rows, layout, notes);
        }
        let key = inner_key(&rows, wanted, notes)?;
        return Ok((matrix(&rows, key.as_deref(), Ids::default(), layout, notes)?, Records::default()));
    }

    let mut tables = Vec::new();
    find_tables(members, 1, &mut tables);
    let (keys, tables): (Vec<String>, Vec<Value<'_>>) = tables.into_iter().unzip();
    if let (true, Some(message)) = (keys.is_empty(), members.get("message").and_then(|message| message.text())) {
        bail!("the file has no table of costs, but the message {}", quoted(&message));
    }
    ensure!(!keys.is_empty(), at root.place(), "expected GeoJSON, or a table of costs under a key such as \"durations\"");
    if let (&[table], true) = (&tables[..], titled(&keys, COSTS).is_empty() && !tables[0].raw.contains('{')) {
        let rows = table.expect_list()?;
        if !is_matrix(&rows, layout, notes)? {
            let (instance, mut records) = points(&rows, layout, notes)?;
            attach(members.clone(), &mut records, notes);
            return Ok((instance, records));
        }
    }
    ensure!(!layout.names_points(), "this is a table of costs, which has no columns to choose");
    let are_places_listed = check_same_places(members)?;

    let has_objects = tables.len() == 1 && tables[0].raw.contains('{');
    let at = choose(&keys, wanted.filter(|_| !has_objects), notes)?;
    let rows = tables[at].expect_list()?;
    let key = inner_key(&rows, wanted.filter(|_| has_objects), notes)?;
    if !are_places_listed && members.contains_key("sources_to_targets") {
        check_diagonal(&rows, key.as_deref())?;
    }
    let names = NAMES
        .iter()
        .find_map(|key| members.get(*key)?.list()?.into_iter().map(Value::text).collect::<Option<Vec<_>>>());
    let ids = names.filter(|names| names.len() == rows.len()).map(Ids::of).filter(|ids| ids.first_repeat().is_none());
    let mut instance = matrix(&rows, key.as_deref(), ids.unwrap_or_default(), layout, notes)?;
    instance.summary += &format!(", under {}", quoted(key.as_ref().unwrap_or(&keys[at])));
    instance.is_declared = !titled(&[key.as_ref().unwrap_or(&keys[at])], COSTS).is_empty();
    Ok((instance, Records::default()))
}
