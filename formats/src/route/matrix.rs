//! A square table of costs, with or without names above and beside it.

use super::instance::{Geometry, Instance, MAX_MATRIX, Origin, blank_matrix};
use super::layout::Layout;
use super::symmetry::{self, Gaps};
use crate::diagnostic::{Notes, Remedy, Result, bail, diagnostic, ensure, quoted};
use crate::evidence::{Case, HINT, PROOF, SIGN, decide};
use crate::ids::Ids;
use crate::number::{Decimal, whole};
use crate::table::{Row, Table};
use crate::titles::count_up;
use std::collections::{HashMap, HashSet};

fn is_word(cell: &str) -> bool {
    !cell.is_empty() && !Decimal::is_cost(cell)
}

/// A square table with more columns than this is not taken for points with other fields.
const WIDEST_POINT: usize = 12;

/// Whether the first row and the first column of a square of numbers are ids. In a symmetric table they are alike too.
fn has_numbered_frame(body: &[Row], layout: &Layout, notes: &mut Notes) -> Result<bool> {
    let (above, rows) = (&body[0].cells[1..], &body[1..]);
    let ids: Option<HashSet<u64>> = above.iter().map(|id| whole(id)).collect();
    let is_alike = !rows.is_empty() && above.iter().zip(rows).all(|(id, row)| id == row.cell(0));
    if layout.header.is_some() || !is_alike || above.len() < 3 || ids.is_none_or(|ids| ids.len() < above.len()) {
        return Ok(layout.header == Some(true));
    }
    let is_symmetric = (1..body.len()).all(|a| (1..a).all(|b| body[a].cell(b) == body[b].cell(a)));
    let has_fractions =
        rows.iter().any(|row| row.cells.iter().any(|cell| Decimal::is_number(cell) && whole(cell).is_none()));
    let ascends = above.len() > 3 && above.iter().map(|id| whole(id)).is_sorted();
    let number =
        |a: usize, b: usize| Decimal::Point.number(&body[a].cell(b).replace(',', ".")).unwrap_or(f64::INFINITY);
    let detours = (2..body.len()).filter(|&at| (number(0, at) - number(0, at - 1)).abs() > number(at - 1, at) + 1.0);
    let is_far_off = 2 * detours.count() > body.len() - 2;
    let framed = Case::new(true, "costs with ids above and beside them", Remedy::Header(true))
        .clue(!is_symmetric, SIGN, "only the first row equals its column")
        .clue(has_fractions, HINT, "only the first row is all whole numbers")
        .clue(ascends, HINT, "the first row ascends")
        .clue(is_far_off && is_symmetric, HINT, "as distances, the first row would not fit the rest")
        .clue(body[0].cell(0).parse() != Ok(0.0), -PROOF, "")
        .clue(is_symmetric && !has_fractions && !is_far_off && !ascends, -SIGN, "");
    decide(Case::new(false, "costs without ids", Remedy::Header(false)).usual(), framed, notes)
}

pub(crate) struct Shape {
    cities: usize,
    /// The names above the columns, if any.
    titles: Vec<String>,
    /// Whether each row starts with its name.
    labelled: bool,
    /// Whether those only count the rows, which are then in the order of the columns.
    is_indexed: bool,
    /// How many rows are titles, and where in the text the costs begin.
    skipped: usize,
    start: usize,
    /// Whether the user said that this is a table of costs, or the names above and beside it show so.
    certain: bool,
    /// Whether the diagonal is all zeros or blanks.
    has_free_diagonal: bool,
}

impl Shape {
    /// The shape, if the table is square. One that could be points must have an empty or zero diagonal.
    pub fn of(
        table: &Table,
        head: &[Row],
        layout: &Layout,
        has_axis_titles: bool,
        notes: &mut Notes,
    ) -> Result<Option<Self>> {
        // Text in most rows, away from the names and the diagonal, is no table of costs with a fault in it.
        let is_wordy = |row: &&Row| row.cells.iter().skip(1).filter(|cell| is_word(cell) && *cell != "-").count() > 1;
        let is_text =
            head.iter().all(|row| row.costs() == 0) || head.iter().filter(is_wordy).count() > head.len().max(4) / 2;
        if !layout.matrix && is_text {
            return Ok(None);
        }
        // The last row may have lost an empty cell on the diagonal, so the first rows tell the width.
        let widths =
            head.iter().filter(|row| row.cells.iter().any(|cell| Decimal::is_cost(cell))).map(|row| row.cells.len());
        let later = widths.clone().skip(head.len() / 2).chain(head.iter().rev().nth(1).map(|row| row.cells.len()));
        let width = later.max().unwrap_or(head[0].cells.len());
        let is_full = |row: &Row, width| row.cells.len() + 1 >= width && (row.cells.len() > 1 || row.numbers() > 0);
        let body_start = head.iter().position(|row| is_full(row, width)).unwrap_or(0);
        let mut shape = Self::with_width(table, head, [width, body_start], layout, has_axis_titles, notes);

        // Blank cells at the ends of rows make a table look narrower than it is, and its first rows like titles.
        let filled = widths.max().unwrap_or(width);
        let padded = head.last().map_or(filled, |row| row.width);
        let titled = head.iter().map(|row| row.cells.len()).max().unwrap_or(filled);
        for width in [filled, titled, padded] {
            if matches!(shape, Ok(Some(_))) {
                break;
            }
            let ends_blank = |row: &Row| row.width >= width && row.costs() > 0;
            let body_start = head.iter().position(|row| is_full(row, width) || ends_blank(row)).unwrap_or(0);
            let wider = Self::with_width(table, head, [width, body_start], layout, has_axis_titles, &mut Vec::new());
            // A column that is blank throughout could also be a separator too many after each point.
            if let Ok(Some(wider)) = wider
                && (width == filled || wider.certain || wider.has_free_diagonal && wider.cities > 3)
            {
                shape = Ok(Some(wider));
            }
        }
        shape
    }

    /// The shape, if the rows from `body_start` on make a square table with this many cells in a row.
    fn with_width(
        table: &Table,
        head: &[Row],
        [width, body_start]: [usize; 2],
        layout: &Layout,
        has_axis_titles: bool,
        notes: &mut Notes,
    ) -> Result<Option<Self>> {
        let (first, body, forced) = (&head[body_start], &head[body_start..], layout.matrix);
        let rows = table.rows().skip(body_start).take(width + 2).count();
        let counts = |cells: &[String]| count_up(cells);
        let has_words = |cells: &[String]| cells.iter().filter(|cell| is_word(cell)).count() >= cells.len().clamp(1, 2);
        let second_diagonal = body.get(1).is_some_and(|row| Decimal::is_number(row.cell(1)));
        let names_the_rows = || {
            let above: HashSet<&String> = first.cells[1..].iter().collect();
            body.len() > 3 && above.len() + 1 == width && body[1..].iter().all(|row| above.contains(&row.cells[0]))
        };
        let cornered = !Decimal::is_number(first.cell(0))
            && (second_diagonal
                || first.cell(0).is_empty() && names_the_rows()
                || first.cells.len() == width && counts(&first.cells[1..])
                || has_words(&first.cells[1..]));
        let firsts: Vec<String> = body.iter().map(|row| row.cell(0).into()).collect();
        let (titled, labelled) = match rows.wrapping_sub(width) as isize {
            // Above a single row, the width may be that of a title.
            0 if rows > 1 || first.cells.len() <= width => {
                let is_framed = cornered || has_numbered_frame(body, layout, notes)?;
                (is_framed, is_framed)
            }
            // These rows end in a blank cell, and begin with their names.
            1 if first.cells.len() > width && body.last().is_some_and(|row| row.width > width) => return Ok(None),
            1 if layout.header == Some(true) || has_words(&first.cells) || counts(&first.cells) && width > 3 => {
                (true, false)
            }
            -1 if has_words(&firsts) || counts(&firsts) => (false, true),
            _ => {
                ensure!(
                    !forced,
                    "the table is not square: it has {} rows of {width} cells",
                    table.rows().count() - body_start
                );
                return Ok(None);
            }
        };
        let (cities, data) = (width - usize::from(labelled), &body[usize::from(titled).min(body.len())..]);
        let free = |(at, row): (usize, &Row)| {
            Decimal::Point
                .number(&row.cell(at + usize::from(labelled)).replace(',', "."))
                .map_or(true, |cost| cost == 0.0)
        };
        let mut titles =
            if titled { first.cells[first.cells.len().saturating_sub(cities)..].to_vec() } else { Vec::new() };
        let mut matched = labelled && titled && data.iter().all(|row| titles.iter().any(|title| title == row.cell(0)));
        // R and pandas number the rows, whatever the columns are called. And R puts an X before a title that is a number.
        let is_prefixed = |(title, row): (&String, &Row)| title.strip_prefix('X') == Some(row.cell(0));
        let (is_counted, is_prefixed) =
            (count_up(data.iter().map(|row| row.cell(0))), titles.iter().zip(data).all(is_prefixed));
        let is_indexed = labelled && titled && !matched && (is_counted || is_prefixed);
        let is_free = data.iter().enumerate().all(free);
        let is_numbered = is_indexed
            && (is_prefixed || titles.iter().all(|title| title.strip_prefix('V').is_some_and(Decimal::is_number)));
        // An array of two or three columns from pandas has the same numbers above and beside it.
        matched &= !(first.cell(0).is_empty() && counts(&titles) && cities <= 3 && !is_free);
        if is_numbered {
            titles.clear();
        }
        let could_be_points = cities <= 3 && !is_free || has_axis_titles || cities == 2 && !titled;
        if !forced && !matched && could_be_points {
            return Ok(None);
        }
        ensure!(cities <= MAX_MATRIX, "a table of {cities} cities is over the limit of {MAX_MATRIX}");
        Ok(Some(Self {
            cities,
            titles,
            labelled,
            is_indexed: is_indexed && !is_numbered,
            skipped: body_start,
            certain: forced || matched,
            has_free_diagonal: is_free,
            start: data.first().map_or(table.text.content.len(), |row| row.span.start),
        }))
    }

    pub fn read(self, mut table: Table, head: &[Row], layout: &Layout, notes: &mut Notes) -> Result<Instance> {
        let Self { cities, titles, labelled, is_indexed, skipped, start, certain, .. } = self;
        table.skip(&head[..skipped], notes);
        table.start = start;
        let (skip, mut ids) = (usize::from(labelled), Ids::default());
        let columns: HashMap<&str, usize> = titles.iter().map(String::as_str).zip(0..).collect();
        // The column of each row's own city.
        let mut own = Vec::new();
        let mut rows = table.rows();
        for at in 0.. {
            let Some(row) = rows.lend() else { break };
            let width = row.cells.len();
            ensure!(
                width <= cities + skip && row.width + 1 >= cities + skip,
                at table.locate(row), "expected {} cells, and found {width}",
                cities + skip
            );
            let missing = || {
                diagnostic!(
                    at table.locate(row), "a row must start with the name of a column, and none is called {}",
                    quoted(row.cell(0))
                )
            };
            own.push(if labelled && !is_indexed && !titles.is_empty() {
                let alike = || titles.iter().position(|title| title.to_lowercase() == row.cell(0).to_lowercase());
                columns.get(row.cell(0)).copied().or_else(alike).ok_or_else(missing)?
            } else {
                at
            });
            if let Some(name) = if labelled && !is_indexed { row.cells.first() } else { titles.get(at) } {
                ids.push(name);
            }
        }
        ensure!(own.len() == cities && (titles.is_empty() || titles.len() == cities), "the table is not square");
        if let Some(at) = ids.first_repeat() {
            ensure!(!ids.name(at).is_empty(), "the table is not square, or a row or column has no name");
            bail!("the name {} is used twice", quoted(&ids.name(at)));
        }
        let (decimal, mut costs) = (table.decimal(|column| column >= skip)?, blank_matrix(cities)?);
        let (mut spans, mut diagonal, mut first_blank) = (Vec::new(), HashSet::new(), None);
        let mut gaps = Gaps::Blank;
        let mut rows = table.rows();
        for from in 0.. {
            let Some(row) = rows.lend() else { break };
            for (to, &column) in own.iter().enumerate().filter(|&(to, _)| to != from) {
                costs[from * cities + to] = table.cost(decimal, row, skip + column)?;
                if row.cell(skip + column).is_empty() {
                    first_blank.get_or_insert_with(|| table.locate(row).in_column(skip + column + 1));
                } else if costs[from * cities + to].is_infinite() && Decimal::is_number(row.cell(skip + column)) {
                    gaps = Gaps::Stated;
                }
            }
            diagonal.extend(decimal.number(row.cell(skip + own[from])).ok().map(f64::to_bits));
            spans.push(row.span.start as u32..row.span.end as u32);
        }
        if let Some(place) = first_blank {
            // Points with a missing value would have no one number all down the diagonal.
            ensure!(
                certain || diagonal.len() < 2,
                Matrix => at place, "a number is missing"
            );
        }
        if !certain && diagonal.len() > 1 && cities <= WIDEST_POINT {
            let doubt = diagnostic!(
                "took this for a table of costs, but its diagonal varies, so it could be points or strokes"
            );
            notes.push(doubt.with(Remedy::Columns));
        }
        let mirrored = symmetry::settle_table(&mut costs, cities, gaps, layout, notes)?;
        let summary = format!("costs between {cities} cities, {mirrored}");
        // Only rows that name their own columns, and that hold all their costs, mean the same in another order.
        let can_move = labelled && !is_indexed && !titles.is_empty() && mirrored == symmetry::AS_GIVEN;
        let origin = if can_move { Origin::Table(table, spans) } else { Origin::FixedRows(table, spans) };
        Ok(Instance { origin, ..Instance::new(cities, ids, Geometry::Matrix(costs), summary) })
    }
}
