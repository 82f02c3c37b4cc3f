//! Costs in long form: a row for each leg, with its two ends and its cost.

use super::instance::{Geometry, Instance, MAX_MATRIX, blank_matrix};
use super::layout::Layout;
use super::symmetry;
use crate::diagnostic::{Locate, Notes, Remedy, Result, bail, counted, diagnostic, ensure, listed};
use crate::evidence::{Case, HINT, PROOF, SIGN};
use crate::fields::weight_in;
use crate::ids::Register;
use crate::number::{Decimal, whole};
use crate::table::{Row, Table};
use crate::text::MOST_TITLES;
use crate::titles::{self, COST, chosen, titled};

/// The costs are held as a square table. Past this many cities, at least one of its cells in so many must be listed,
/// which keeps memory in proportion to the file.
const FEW_CITIES: usize = 4_000;
const SPARSEST: usize = 20;

/// Where the legs are in a table.
pub(super) struct Columns {
    /// From, to and cost.
    columns: [usize; 3],
    /// The first row of legs, in the head of the table.
    first: usize,
    pub is_titled: bool,
    /// The key of the cost, where a leg has a dictionary of attributes.
    attribute: Option<String>,
}

fn is_attributes(cell: &str) -> bool {
    cell.starts_with('{')
}

fn cost_column(header: &Row, first: &Row, ends: [usize; 2], layout: &Layout, notes: &mut Notes) -> Result<usize> {
    if let Some(name) = &layout.costs {
        return chosen(&header.cells, name);
    }
    let is_other = |at: &usize| !ends.contains(at) && !titles::is_index(header.cell(*at));
    let mut found: Vec<usize> = titled(&header.cells, COST).into_iter().filter(is_other).collect();
    found.sort_by_key(|&at| !titles::plain(header.cell(at)).contains("total"));
    let is_named = !found.is_empty();
    if !is_named {
        found = (0..header.cells.len()).filter(is_other).filter(|&at| Decimal::is_cost(first.cell(at))).collect();
    }
    let listed = listed(&found.iter().map(|&at| header.cell(at)).collect::<Vec<_>>());
    match found[..] {
        [] => bail!("the rows are legs, and no column has their costs"),
        [_] => {}
        _ if is_named => notes.push(diagnostic!("took the first of the costs {listed}").with(Remedy::Costs)),
        _ => bail!(Costs => "the costs could be any of {listed}"),
    }
    Ok(found[0])
}

impl Columns {
    /// The columns that titles or the user name, or else the three that there are.
    pub fn find(table: &Table, head: &[Row], layout: &Layout, notes: &mut Notes) -> Result<Option<Self>> {
        let titles = |at: usize| table.titles(&head[at]);
        let ends = |at: usize| titles::ends(&titles(at).cells).filter(|_| head[at].numbers() < 2);
        let header = (0..head.len().min(MOST_TITLES)).find_map(|at| Some((at, ends(at)?)));
        let record = |from: usize, test: &dyn Fn(&Row) -> bool| {
            (from..head.len()).find(|&at| !table.is_comment(&head[at]) && test(&head[at]))
        };

        if let [from, to, cost] = &layout.columns[..] {
            let is_header = |at: &usize| [from, to, cost].iter().all(|name| chosen(&titles(*at).cells, name).is_ok());
            let header = (0..head.len().min(MOST_TITLES)).find(is_header).unwrap_or(0);
            let names = titles(header).cells;
            let columns = [chosen(&names, from)?, chosen(&names, to)?, chosen(&names, cost)?];
            let first = record(0, &|row| Decimal::is_cost(row.cell(columns[2])));
            return Ok(first.map(|first| Self { columns, first, is_titled: true, attribute: layout.costs.clone() }));
        }
        ensure!(layout.columns.is_empty(), "a leg takes three columns: from, to and cost");
        if let Some((at, [from, to])) = header {
            let Some(first) = record(at + 1, &|_| true) else { bail!("there are no legs below the titles") };
            let cost =
                cost_column(&titles(at), &head[first], [from, to], layout, notes).at(|| table.locate(&head[at]))?;
            return Ok(Some(Self {
                columns: [from, to, cost],
                first,
                is_titled: true,
                attribute: layout.costs.clone(),
            }));
        }

        let is_leg = |row: &Row| {
            let has_cost = row.cells.len() == 3 && Decimal::is_cost(row.cell(2)) || is_attributes(row.cell(2));
            has_cost && !row.cell(0).is_empty() && !row.cell(1).is_empty()
        };
        let first = record(0, &is_leg).filter(|&first| first <= MOST_TITLES);
        let first = first.map(|first| first + usize::from(layout.header == Some(true) && first == 0));
        Ok(first.filter(|&first| first < head.len()).map(|first| Self {
            columns: [0, 1, 2],
            first,
            is_titled: false,
            attribute: layout.costs.clone(),
        }))
    }

    /// Whether the first rows leave room for legs: their ends are names, or whole numbers that come again.
    pub fn is_plausible(&self, head: &[Row]) -> bool {
        let is_id = |cell: &str| whole(cell).is_some() || !Decimal::is_number(cell);
        let rows = || head[self.first..].iter().filter(|row| !row.cell(0).starts_with('#'));
        let is_alike = |row: &Row| Decimal::is_number(row.cell(0)) == Decimal::is_number(row.cell(1));
        rows().all(|row| is_id(row.cell(0)) && is_id(row.cell(1)))
            && 2 * rows().filter(|row| is_alike(row)).count() > rows().count()
    }

    pub fn read(&self, table: &mut Table, head: &[Row]) -> Result<Legs> {
        let start = std::mem::replace(&mut table.start, head[self.first].span.start);
        let legs = self.read_rows(table, head);
        table.start = start;
        legs
    }

    fn read_rows(&self, table: &Table, head: &[Row]) -> Result<Legs> {
        let [from, to, cost] = self.columns;
        let (decimal, width) = (table.decimal(|column| column == cost)?, head[self.first].width);
        let skipped = head[..self.first.saturating_sub(usize::from(self.is_titled))].to_vec();
        let mut legs = Legs { cities: Register::default(), legs: Vec::new(), skipped, has_attributes: false };
        let mut records = table.records();
        while let Some(row) = records.lend() {
            let place = || table.locate(row);
            table.check_quotes(row)?;
            ensure!(!row.cell(from).is_empty() && !row.cell(to).is_empty(), at place(), "expected the two ends of a leg, and its cost");
            let raw = table.raw(row.span.clone());
            let cost = if let Some(at) = raw.find('{').filter(|_| is_attributes(row.cell(cost))) {
                legs.has_attributes = true;
                weight_in(raw[at..].trim_end(), self.attribute.as_deref())
                    .map_err(|fault| fault.with(Remedy::Costs))
                    .at(place)?
            } else {
                ensure!(row.cells.len() <= width.max(head[0].width), at place(), "expected {width} cells, and found {}", row.cells.len());
                table.cost(decimal, row, cost)?
            };
            legs.legs.push(([from, to].map(|end| legs.cities.number(row.cell(end))), cost));
        }
        Ok(legs)
    }
}

/// The rows of a table, as legs.
pub(super) struct Legs {
    cities: Register,
    legs: Vec<([u32; 2], f64)>,
    skipped: Vec<Row>,
    has_attributes: bool,
}

impl Legs {
    /// What speaks for rows without titles being legs.
    pub fn case<T>(&self, reading: T, table: &Table) -> Case<T> {
        let (cities, names) = (self.cities.count(), (0..self.cities.count()).map(|city| self.cities.ids.name(city)));
        let numbers: Option<Vec<u64>> = names.map(|name| whole(&name)).collect();
        let is_counted = numbers.iter().flatten().max().is_some_and(|&last| last <= cities as u64);
        let mut pairs: Vec<[u32; 2]> = self.legs.iter().map(|leg| leg.0).filter(|[from, to]| from != to).collect();
        let count = pairs.len();
        pairs.sort_unstable();
        pairs.dedup();
        let mirrored = pairs.iter().filter(|&&[from, to]| pairs.binary_search(&[to, from]).is_ok()).count();
        let has_paid_loop = self.legs.iter().any(|&([from, to], cost)| from == to && cost != 0.0 && cost.is_finite());
        let is_flat = self.legs.iter().all(|leg| leg.1 == 0.0);

        let all = cities * cities.saturating_sub(1);
        let is_complete = pairs.len() == all || mirrored == 0 && 2 * pairs.len() == all;
        let has_fractions = self.legs.iter().any(|leg| leg.1.is_finite() && leg.1.fract() != 0.0);
        Case::new(reading, "legs: from, to and cost", Remedy::Legs)
            .clue(numbers.is_none() || self.has_attributes, 4 * PROOF, "it has names")
            .clue(table.text.has_extension(&["edges", "edgelist"]), PROOF, "the file's name says so")
            .clue(is_counted && count >= cities, HINT, "the first two columns count the cities")
            .clue(is_counted && count > cities && has_fractions, SIGN, "only the third has fractions")
            .clue(is_complete && count == 3, HINT, "every pair is listed")
            .clue(is_complete && count > 3, PROOF, "every pair is listed")
            .clue(!is_complete && mirrored == count && count > 4, PROOF, "every leg is listed both ways")
            .clue(count < cities || pairs.len() < count, -SIGN, "")
            .clue(has_paid_loop || is_flat, -2 * PROOF, "")
    }

    pub fn into_instance(self, table: &Table, layout: &Layout, notes: &mut Notes) -> Result<Instance> {
        table.skip(&self.skipped, notes);
        let (cities, listed) = (self.cities.count(), self.legs.len());
        ensure!(
            cities > MAX_MATRIX || cities <= FEW_CITIES || cities * cities <= SPARSEST * listed,
            "{listed} legs are too few for {cities} cities: past {FEW_CITIES} cities, one pair in {SPARSEST} must be listed"
        );
        let mut costs = blank_matrix(cities)?;
        costs.fill(f64::INFINITY);
        let mut repeats = 0;
        for &([from, to], cost) in self.legs.iter().filter(|([from, to], _)| from != to) {
            let cell = &mut costs[from as usize * cities + to as usize];
            repeats += usize::from(cell.is_finite() && *cell != cost);
            *cell = cell.min(cost);
        }
        if repeats > 0 {
            notes.push(diagnostic!("took the cheapest where a leg has several costs, in {}", counted(repeats, "row")));
        }
        costs.iter_mut().step_by(cities + 1).for_each(|cost| *cost = 0.0);

        let mirrored = symmetry::settle_legs(&mut costs, cities, layout, notes)?;
        let mut summary = format!("{} between {cities} cities, {mirrored}", counted(listed, "leg"));
        let missing = costs.iter().filter(|cost| cost.is_infinite()).count();
        if missing > 0 {
            summary += &format!("; {} forbidden", counted(missing, "other"));
        }
        Ok(Instance::new(cities, self.cities.ids, Geometry::Matrix(costs), summary))
    }
}
