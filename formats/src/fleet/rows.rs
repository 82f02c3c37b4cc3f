//! A spreadsheet with a row for each stop and each depot.

use super::clock::{Time, TimeUnit, split_date, split_window};
use super::columns::Columns;
use super::settings::Settings;
use super::stops::Stops;
use crate::diagnostic::{Locate, Notes, Place, Result, bail, counted, diagnostic, ensure, quoted};
use crate::ids::Ids;
use crate::meanings::Meaning;
use crate::metric::MetricName;
use crate::number::Decimal;
use crate::route::{Geometry, Instance, Layout, Origin, is_document, read_points};
use crate::table::{Row, SAMPLE, Table};
use crate::text::Text;
use crate::titles::{Axes, Column, Roles};
use demon_opt::fleet::Vehicle;

/// The places of a table that has no coordinates, since its distances come from elsewhere.
fn without_coordinates(mut table: Table, settings: &Settings) -> Result<(Instance, Vec<Column>)> {
    let header = table.records().next().ok_or_else(|| diagnostic!("the file is empty"))?;
    table.start = header.span.end;
    let is_named = settings.id_column.as_deref() != Some("0");
    let given = settings
        .id_column
        .as_deref()
        .filter(|_| is_named)
        .map(|name| crate::titles::chosen(&header.cells, name))
        .transpose()?;
    let id = given.or(Roles::of(&header.cells).id).filter(|_| is_named);
    for row in table.records() {
        table.check_quotes(&row)?;
        ensure!(row.cells.len() <= header.width, at table.locate(&row), "expected {} cells, and found {}", header.width, row.cells.len());
    }
    let ids = id.map_or(Ids::default(), |id| Ids::of(table.records().map(|row| row.cell(id).to_owned())));
    if let Some(at) = ids.first_repeat() {
        bail!("the id {} is empty or used twice", quoted(&ids.name(at)));
    }
    let count = table.records().count();
    let columns = header.cells.into_iter().enumerate().filter(|(index, _)| Some(*index) != id);
    let instance = Instance::new(count, ids, Geometry::Matrix(Vec::new()), counted(count, "place"));
    let columns = columns.map(|(index, title)| Column { index, title, has_amounts: false }).collect();
    Ok((Instance { origin: Origin::Table(table, Vec::new()), ..instance }, columns))
}

struct Reader<'a> {
    table: &'a Table,
    rows: &'a [Row],
    columns: &'a Columns,
    decimal: Decimal,
    /// The first time of each form that a window has had, and the date that they all have.
    bare: Option<Place>,
    has_clock: bool,
    has_unit: bool,
    date: Option<&'a str>,
}

impl<'a> Reader<'a> {
    fn place(&self, row: &Row, column: &Column) -> Place {
        self.table.locate(row).in_column(column.index + 1)
    }

    /// A number from 0 up; `None` for a blank.
    fn amount(&self, row: &Row, column: &Column) -> Result<Option<f64>> {
        if row.cell(column.index).is_empty() {
            return Ok(None);
        }
        let amount = self.table.number(self.decimal, row, column.index)?;
        ensure!(amount >= 0.0, at self.place(row, column), "{} is negative; what is collected goes in a column \"pickup\"", quoted(&column.title));
        Ok(Some(amount))
    }

    fn amounts(&self, meaning: Meaning) -> Result<Vec<f64>> {
        let columns = self.columns.all(meaning);
        let cells = self.rows.iter().flat_map(|row| columns.iter().map(move |column| (row, *column)));
        cells.map(|(row, column)| Ok(self.amount(row, column)?.unwrap_or(0.0))).collect()
    }

    /// The time in a `cell` of this row and column; `None` for a blank.
    fn time(&mut self, cell: &'a str, row: &Row, column: &Column, is_moment: bool) -> Result<Option<f64>> {
        let (date, cell) = split_date(cell);
        if cell.is_empty() {
            return Ok(None);
        }
        let is_same_day = date.is_empty() || *self.date.get_or_insert(date) == date;
        ensure!(is_same_day, at self.place(row, column), "the times are on several days: write the next morning as 33:00, or in minutes");
        let time = Time::read(cell, self.decimal, TimeUnit::in_title(&column.title)).at(|| self.place(row, column))?;
        match time {
            Time::Bare(time) if is_moment && time > 0.0 && self.bare.is_none() => {
                self.bare = Some(self.place(row, column))
            }
            Time::Bare(_) => {}
            Time::Clock(_) if is_moment => self.has_clock = true,
            _ => self.has_unit = true,
        }
        Ok(Some(time.value()))
    }

    fn window(&mut self, row: &'a Row, columns: [Option<&Column>; 3]) -> Result<[f64; 2]> {
        let mut cells = [0, 1].map(|side| columns[side].map(|column| (row.cell(column.index), column)));
        if let Some(column) = columns[2].filter(|column| !row.cell(column.index).is_empty()) {
            let Some((opens, closes)) = split_window(row.cell(column.index)) else {
                bail!(at self.place(row, column), "expected a window such as 9:00-12:00, and found {}", quoted(row.cell(column.index)));
            };
            cells = [Some((opens, column)), Some((closes, column))];
        }
        let mut window = [0.0, f64::INFINITY];
        for (time, cell) in window.iter_mut().zip(cells) {
            if let Some((cell, column)) = cell {
                *time = self.time(cell, row, column, true)?.unwrap_or(*time);
            }
        }
        ensure!(window[0] <= window[1], at self.table.locate(row), "the window closes before it opens; after midnight, write 1:00 as 25:00");
        Ok(window)
    }

    fn times(&mut self, stops: &mut Stops, settings: &Settings) -> Result<()> {
        let columns = [Meaning::Opens, Meaning::Closes, Meaning::Window].map(|meaning| self.columns.one(meaning));
        for row in self.rows.iter().filter(|_| columns.iter().any(Option::is_some)) {
            stops.windows.push(self.window(row, columns)?);
        }
        if let Some(column) = self.columns.one(Meaning::Service) {
            for row in self.rows {
                stops.service.push(self.time(row.cell(column.index), row, column, false)?.unwrap_or(0.0));
            }
        }
        stops.has_clock = self.has_clock || settings.shift.iter().flatten().any(|time| matches!(time, Time::Clock(_)));
        if let Some(place) = self.bare.filter(|_| stops.has_clock) {
            bail!(at place, "this could be an hour or a number of minutes, since other times are written as 9:30");
        }
        stops.is_in_minutes =
            self.has_clock || self.has_unit || settings.times().any(|time| !matches!(time, Time::Bare(_)));
        Ok(())
    }

    /// Each row and each stop that it names in a column of this meaning.
    fn pairs(&self, meaning: Meaning, ids: &Ids) -> Result<Vec<[u32; 2]>> {
        let (index, mut pairs) = (ids.places(self.rows.len()), Vec::new());
        for column in self.columns.all(meaning) {
            for (own, row) in (0..).zip(self.rows) {
                let cell = row.cell(column.index);
                let names = if index(cell).is_some() { vec![cell] } else { cell.split([',', ';', '|', ' ']).collect() };
                for name in names.into_iter().filter(|name| !name.is_empty()) {
                    // A column of whole numbers with blanks comes from pandas with a decimal.
                    let other = index(name).or_else(|| index(name.strip_suffix(".0")?));
                    pairs.push([
                        own,
                        other.ok_or_else(
                            || diagnostic!(at self.place(row, column), "no stop has the id {}", quoted(name)),
                        )?,
                    ]);
                }
            }
        }
        Ok(pairs)
    }

    fn needs(&self, stops: &mut Stops) -> Result<()> {
        (stops.deliveries, stops.pickups) = (self.amounts(Meaning::Delivery)?, self.amounts(Meaning::Pickup)?);
        let loads = [Meaning::Delivery, Meaning::Pickup].map(|meaning| self.columns.all(meaning));
        stops.measures = loads[usize::from(loads[0].is_empty())].iter().map(|column| column.title.clone()).collect();
        // As in VRPLIB, a stop with no prize is required.
        stops.prizes = self
            .amounts(Meaning::Prize)?
            .into_iter()
            .map(|prize| if prize > 0.0 { prize } else { f64::INFINITY })
            .collect();

        let ids = &stops.places.ids;
        stops.precedence = self.pairs(Meaning::Before, ids)?;
        stops.precedence.extend(self.pairs(Meaning::After, ids)?.into_iter().map(|[own, other]| [other, own]));
        stops.shipments = self.pairs(Meaning::ShipsTo, ids)?;
        // The load of a row that is shipped is picked up there.
        let measures = stops.measures.len();
        if !stops.shipments.is_empty() && loads[1].is_empty() {
            stops.pickups.resize(stops.deliveries.len(), 0.0);
            for at in
                stops.shipments.iter().flat_map(|pair| pair[0] as usize * measures..(pair[0] as usize + 1) * measures)
            {
                stops.pickups[at] = std::mem::take(&mut stops.deliveries[at]);
            }
        }
        Ok(())
    }

    /// Those that the user names, or that the file calls so; or else the first row.
    fn depots(&self, stops: &Stops, settings: &Settings) -> Result<Vec<u32>> {
        let (ids, kinds) = (&stops.places.ids, self.columns.all(Meaning::Kind));
        if let Some(row) = settings.depot_row {
            ensure!((row as usize) < self.rows.len(), "there is no row {row} to be the depot");
            return Ok(vec![row]);
        } else if !settings.depots.is_empty() {
            return settings.depots.iter().map(|id| ids.index(self.rows.len())(id)).collect();
        }
        let is_depot = |word: &str| {
            ["depot", "warehouse"].contains(&crate::titles::plain(word).trim_end_matches(char::is_numeric))
        };
        let says_so = |row: &Row, column: &&Column| {
            let (cell, is_flag) = (row.cell(column.index), column.title.to_lowercase().contains("depot"));
            is_depot(cell)
                || is_flag && ["1", "x", "y", "yes", "true"].iter().any(|word| cell.eq_ignore_ascii_case(word))
        };
        let marked = (0..)
            .zip(self.rows)
            .filter(|(at, row)| is_depot(&ids.name(*at as usize)) || kinds.iter().any(|column| says_so(row, column)));
        let depots: Vec<u32> = marked.map(|(at, _)| at).collect();
        Ok(if depots.is_empty() { vec![0] } else { depots })
    }

    fn vehicles(&self, stops: &mut Stops, settings: &Settings) -> Result<()> {
        let (depots, measures) = (self.depots(stops, settings)?, stops.measures.len());
        let (capacities, count) = (self.columns.all(Meaning::Capacity), self.columns.one(Meaning::Vehicles));
        ensure!(
            capacities.is_empty() || capacities.len() == measures,
            "there are {measures} columns of loads, and {} of capacities",
            capacities.len()
        );
        for depot in depots {
            let row = &self.rows[depot as usize];
            let mut loads = [&stops.deliveries, &stops.pickups]
                .into_iter()
                .flat_map(|table| table.iter().skip(depot as usize * measures).take(measures));
            ensure!(settings.own_vehicles || loads.all(|&load| load == 0.0), Depot => at self.table.locate(row), "this row has a load, so it cannot be the depot");
            let mut vehicle = Vehicle::default();
            (vehicle.start, vehicle.end) = (Some(depot), Some(depot));
            for (capacity, column) in vehicle.capacity.iter_mut().zip(&capacities) {
                *capacity = self.amount(row, column)?.unwrap_or(f64::INFINITY);
            }
            if let Some(column) = count.filter(|column| !row.cell(column.index).is_empty()) {
                let count = self.decimal.integer(row.cell(column.index), "number of vehicles", u32::MAX as usize);
                vehicle.count = Some(count.at(|| self.place(row, column))? as u32);
            }
            stops.vehicles.push(vehicle);
        }
        Ok(())
    }
}

pub(super) fn read(text: Text, has_table: bool, settings: &Settings, notes: &mut Notes) -> Result<Stops> {
    ensure!(!is_document(&text), "stops are read from VRPLIB or from rows, and this is XML or JSON: save it as CSV");
    let table = Table::new(text);
    let head: Vec<Row> = table.rows().take(SAMPLE).collect();
    ensure!(!head.is_empty(), "the file is empty");
    let has_coordinates =
        !has_table || !settings.columns.is_empty() || head.iter().any(|row| Axes::of(&row.cells).is_some());
    let layout = Layout {
        columns: settings.columns.clone(),
        id_column: settings.id_column.clone(),
        geographic: settings.metric.map(|metric| metric == MetricName::Geo),
        ..Layout::default()
    };
    let (mut places, others) = if has_coordinates {
        read_points(table, &head, &layout, notes)?
    } else {
        without_coordinates(table, settings)?
    };
    let has_titles = places.is_declared || !settings.columns.is_empty();
    ensure!(has_titles || !matches!(places.geometry, Geometry::Points(_, 3)), Columns => "the third column could be a height or a load");
    let Origin::Table(table, _) = std::mem::replace(&mut places.origin, Origin::Legs) else {
        unreachable!("it is a table")
    };

    let rows: Vec<Row> = table.records().collect();
    ensure!(!rows.is_empty(), "there are no stops below the titles");
    let columns = Columns::new(others, &rows, settings)?;
    let decimal = table.decimal(|index| columns.is_numeric(index))?;
    let mut reader = Reader {
        table: &table,
        rows: &rows,
        columns: &columns,
        decimal,
        bare: None,
        has_clock: false,
        has_unit: false,
        date: None,
    };
    let mut stops = Stops::new(places);
    reader.times(&mut stops, settings)?;
    reader.needs(&mut stops)?;
    reader.vehicles(&mut stops, settings)?;
    Ok(stops)
}
