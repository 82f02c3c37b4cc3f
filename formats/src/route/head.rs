//! The top of a table of points: its titles, its header and its first rows.

use super::layout::Layout;
use crate::diagnostic::{Notes, Remedy, Result, diagnostic};
use crate::evidence::{Case, HINT, SIGN, decide};
use crate::measure::{Unit, coordinates_in};
use crate::table::{Row, Table};
use crate::titles::{Axes, Roles, count_up};

pub(super) struct Head {
    /// The title of each column, or none.
    pub titles: Vec<String>,
    /// How many cells a row has.
    pub width: usize,
    /// The first rows of points.
    pub data: Vec<Row>,
    /// The unit that a line above them declares.
    pub unit: Option<Unit>,
}

/// Joins a lone X or Y to the word before it, as in Altium's `Mid X`, where blanks also part the columns.
fn rejoined(titles: &[String]) -> Vec<String> {
    let mut joined: Vec<String> = Vec::new();
    for title in titles {
        let leads = |word: &&mut String| {
            ["mid", "ref", "pad", "pos", "center", "centre"].contains(&word.to_lowercase().as_str())
        };
        let is_axis = matches!(title.split('(').next(), Some("X" | "Y" | "x" | "y"));
        match joined.last_mut() {
            Some(last) if is_axis && leads(&last) || title.starts_with(['(', '[']) => *last += &format!(" {title}"),
            _ => joined.push(title.clone()),
        }
    }
    joined
}

/// Whether a first row of numbers is titles, as pandas writes for an array.
fn numbers_columns(table: &Table, rows: &[&Row], layout: &Layout, notes: &mut Notes) -> Result<bool> {
    let (first, rest) = (rows[0], &rows[1..]);
    let has_corner = Roles::of(&first.cells[..1]).id.is_some() && first.cells.len() > 2;
    let cells = &first.cells[usize::from(has_corner)..];
    if layout.header.is_none() && has_corner && count_up(cells) {
        return Ok(true);
    }
    if layout.header.is_some()
        || cells.first().is_none_or(|cell| cell != "0")
        || !count_up(cells)
        || table.separator == b' '
    {
        return Ok(layout.header == Some(true));
    }
    let has_mark = |cell: &String| cell.contains(['.', ',', 'e']);
    let is_odd_one_out = rest.len() > 2 && rest.iter().all(|row| row.cells.iter().all(has_mark));
    let titles = Case::new(true, "a table whose first row numbers the columns", Remedy::Header(true))
        .clue(true, HINT, "it counts from 0")
        .clue(is_odd_one_out, SIGN, "no other row has whole numbers");
    decide(Case::new(false, "a table whose first row is a point", Remedy::Header(false)).usual(), titles, notes)
}

/// Whether these are the titles of KiCad's placement file, whose rows may have more or fewer words than there are titles.
fn ends_with_side(titles: &[String]) -> bool {
    titles.last().is_some_and(|title| title.eq_ignore_ascii_case("side"))
}

/// The row whose titles name the axes. In a comment, they must stand above numbers.
fn named_header(table: &Table, head: &[Row]) -> Option<usize> {
    let names_axes = |at: &usize| {
        let titles = table.titles(&head[*at]);
        let Some(Axes { flat, round }) = Axes::of(&titles.cells).filter(|_| titles.numbers() < 2) else { return false };
        let below = head[at + 1..].iter().find(|row| !table.is_comment(row));
        let stands_above = |axes: [Vec<usize>; 2]| {
            below.is_none_or(|row| axes.iter().all(|axis| coordinates_in(row.cell(axis[0])) > 0))
        };
        !table.is_comment(&head[*at])
            || ends_with_side(&titles.cells)
            || flat.into_iter().chain(round).any(stands_above)
    };
    let first = (0..head.len()).find(names_axes)?;
    let preamble = (first..head.len()).take_while(|&at| table.is_comment(&head[at]));
    let plain = preamble.clone().last().map(|last| last + 1).filter(|at| *at < head.len());
    preamble.chain(plain).filter(names_axes).last().or(Some(first))
}

impl Head {
    /// Finds the first row of points, and sets the table to start there.
    pub fn find(table: &mut Table, head: &[Row], layout: &Layout, notes: &mut Notes) -> Result<Self> {
        let is_record = |at: &usize| !table.is_comment(&head[*at]);
        let has_units =
            head.iter().rfind(|row| row.coordinates() > 1).is_some_and(|row| row.coordinates() > row.numbers());
        let count = |row: &Row| if has_units { row.coordinates() } else { row.numbers() };
        // A row with even one number, if it is as wide as the data, is data with a fault and not a title.
        let solid =
            head.iter().rfind(|row| count(row) > 1 && !table.is_comment(row)).map(|row| (row.cells.len(), count(row)));
        let is_data = |at: &usize| {
            let (row, (width, numbers)) = (&head[*at], solid.unwrap_or_default());
            count(row) > 1 && (row.cells.len() <= width + 1 || numbers > 2 && count(row) >= numbers)
                || count(row) > 0 && row.cells.len() == width
        };

        let mut header = named_header(table, head);
        let first = match header {
            Some(header) => (header + 1..head.len()).find(is_record).unwrap_or(head.len()),
            None => {
                let first = (0..head.len()).filter(is_record).find(is_data);
                let first = first.ok_or_else(|| diagnostic!(at table.locate(&head[0]), "expected columns of coordinates, a table of costs or a TSPLIB header"))?;
                let rows: Vec<&Row> = head[first..].iter().filter(|row| !table.is_comment(row)).collect();
                let is_header = |&at: &usize| {
                    let titles = table.titles(&head[at]).cells.len();
                    let slack = usize::from(!table.is_comment(&head[at]));
                    (titles > 1 || has_units) && titles.abs_diff(head[first].cells.len()) <= slack
                };
                header = first.checked_sub(1).filter(is_header);
                // A cell of WKT with a fault has no number to show that its row is data.
                let is_as_wide = |at: &usize| head[*at].cells.len() == head[first].cells.len() && is_record(at);
                if let Some(top) =
                    (0..first).rev().take_while(is_as_wide).last().filter(|_| has_units && count(&head[first]) == 2)
                {
                    header = Some(top);
                }
                if header.is_none() && numbers_columns(table, &rows, layout, notes)? {
                    header = Some(first);
                }
                header.filter(is_record).map_or(first, |header| header + 1)
            }
        };
        table.skip(&head[..header.unwrap_or(first)], notes);
        table.start = head.get(first).map_or(table.text.content.len(), |row| row.span.start);

        let data: Vec<Row> = head[first..].iter().filter(|row| !table.is_comment(row)).cloned().collect();
        let mut titles = header.map_or(Vec::new(), |at| table.titles(&head[at]).cells);
        let widest = data.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        if table.separator == b' ' && data.first().is_some_and(|row| row.cells.len() != titles.len()) {
            titles = rejoined(&titles);
        }
        // R gives the names of its rows no title.
        if header.is_some()
            && data
                .iter()
                .all(|row| row.cells.len() == titles.len() + 1 && table.raw(row.span.clone()).starts_with('"'))
            && widest > 0
        {
            titles.insert(0, String::new());
        }
        if header.is_some_and(|at| table.is_comment(&head[at])) && widest > 0 && !ends_with_side(&titles) {
            titles.resize(titles.len().min(widest), String::new());
        }
        let is_loose =
            header.is_none_or(|at| table.is_comment(&head[at]) && titles.len() < widest) && !ends_with_side(&titles);
        let width = if is_loose { data.first().map_or(0, |row| row.cells.len()) } else { titles.len() };
        let unit = head[..first].iter().find_map(|row| Unit::declared(table.raw(row.span.clone())));
        Ok(Self { titles, width, data, unit })
    }
}
