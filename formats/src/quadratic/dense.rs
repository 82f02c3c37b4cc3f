//! A square matrix of weights, in rows or as JSON, with or without names above and beside it.

use super::format::Format;
use super::lines::is_comment;
use super::listing::Listing;
use crate::diagnostic::{Notes, Result, bail, diagnostic, ensure, quoted};
use crate::fields::is_row_of_numbers;
use crate::ids::Ids;
use crate::json;
use crate::number::Decimal;
use crate::table::{Row, SAMPLE, Table};
use crate::text::{MOST_TITLES, Text, words};
use demon_opt::quadratic::{MAX_TERMS, Term};
use std::collections::HashMap;

/// Whether the file is JSON, or most of its lines have too many numbers for a list.
pub(super) fn is_evident(text: &Text) -> bool {
    let sample = || text.lines().filter(|line| !is_comment(line) && !line.ends_with('}')).take(SAMPLE);
    let is_wide = |line: &&str| {
        words(line).nth(3).is_some() && words(line).take(8).filter(|word| Decimal::is_number(word)).count() > 2
            || is_row_of_numbers(line)
    };
    json::start(text).is_some() || 2 * sample().filter(is_wide).count() >= sample().count().max(1)
}

/// Whether the file is short enough to be a matrix of three rows or fewer, which looks like a list.
pub(super) fn could_be_small(text: &Text) -> bool {
    let rows = text.lines().filter(|line| !is_comment(line) && words(line).any(Decimal::is_number));
    (2..=4).contains(&rows.take(5).count()) && !text.has_extension(&["coo", "edges", "edgelist"])
}

fn push(terms: &mut Vec<Term>, [i, j]: [usize; 2], weight: f64) -> Result<()> {
    ensure!(terms.len() < MAX_TERMS, "there are more entries than the limit of {MAX_TERMS}");
    terms.extend((weight != 0.0).then_some(Term { i: i as u32, j: j as u32, weight }));
    Ok(())
}

fn read_json(text: &Text, start: usize, notes: &mut Notes) -> Result<Listing> {
    let document = json::Document::new(text, start, notes)?;
    let (rows, mut terms) = (document.root()?.expect_list()?, Vec::new());
    for (i, row) in rows.iter().enumerate() {
        let cells = row.expect_list()?;
        ensure!(cells.len() == rows.len(), at row.place(), "the matrix is not square: it has {} rows, and this one has {} cells", rows.len(), cells.len());
        for (j, cell) in cells.into_iter().enumerate() {
            push(&mut terms, [i, j], cell.number()?)?;
        }
    }
    Ok(Listing::new(Format::Dense, rows.len(), terms, Ids::counted_from(0)))
}

/// The rows of a matrix, and the names above them.
struct Frame {
    size: usize,
    first: usize,
    titles: Vec<String>,
    is_labelled: bool,
}

impl Frame {
    fn of(table: &Table, head: &[Row]) -> Result<Self> {
        let (count, later) = (table.records().count(), &head[head.len().saturating_sub(3)..]);
        let width = later.iter().skip(usize::from(head.len() < 4)).map(|row| row.width).max().unwrap_or(1);
        let width = if later.iter().all(|row| row.cells.len() < width) {
            later.iter().map(|row| row.cells.len()).max().unwrap_or(1)
        } else {
            width
        };
        let is_word = |cell: &str| !Decimal::is_number(cell);
        let is_size = |row: &Row, size: usize| row.cells.len() == 1 && row.cell(0).parse() == Ok(size);
        let is_title =
            |row: &Row, size: usize| is_size(row, size) || is_word(row.cell(0)) && 2 * row.numbers() <= row.cells.len();

        for is_labelled in [false, true] {
            let size = width - usize::from(is_labelled);
            let Some(first) = count.checked_sub(size).filter(|&first| first < head.len().min(MOST_TITLES)) else {
                continue;
            };
            let names = first
                .checked_sub(1)
                .map(|at| &head[at].cells[..])
                .filter(|names| names.len() >= size && !is_size(&head[first - 1], size));
            let titles = names.map_or(&[][..], |names| &names[names.len() - size..]);
            let is_header =
                titles.is_empty() || is_word(head[first - 1].cell(0)) || size > 1 && crate::titles::count_up(titles);
            let has_labels = is_word(head[first].cell(0)) && !head[first].cell(0).is_empty();
            let starts_blank = head[first].cell(0).is_empty();
            let fits = if is_labelled { has_labels || !titles.is_empty() } else { !has_labels && !starts_blank };
            let above = &head[..first - usize::from(!titles.is_empty())];
            if fits && is_header && above.iter().all(|row| is_title(row, size)) {
                return Ok(Self { size, first, titles: titles.to_vec(), is_labelled });
            }
        }
        bail!(at table.locate(&head[0]), "expected `i j weight` on each line or a square matrix, and found {count} rows of {width} cells")
    }
}

pub(super) fn read(text: Text, notes: &mut Notes) -> Result<Listing> {
    if let Some(start) = json::start(&text) {
        return read_json(&text, start, notes);
    }
    let mut table = Table::new(text);
    let head: Vec<Row> = table.records().take(SAMPLE).collect();
    ensure!(!head.is_empty(), "the file is empty");
    let Frame { size, first, titles, is_labelled } = Frame::of(&table, &head)?;
    table.skip(&head[..first - usize::from(!titles.is_empty())], notes);
    table.start = head[first].span.start;

    let skip = usize::from(is_labelled);
    let beside: Vec<String> =
        if is_labelled { table.records().map(|row| row.cell(0).to_owned()).collect() } else { Vec::new() };
    // Rows may be in another order than their columns. If they are only counted, it is the same.
    let places: HashMap<&String, usize> = titles.iter().zip(0..).collect();
    let rows: Option<Vec<usize>> = beside.iter().map(|name| places.get(name).copied()).collect();
    ensure!(
        rows.is_some() || titles.is_empty() || crate::titles::count_up(&beside),
        "the names beside the matrix are not those above it"
    );
    let names = if titles.is_empty() { &beside } else { &titles };
    let labels = if names.is_empty() { Ids::counted_from(0) } else { Ids::of(names) };
    if let Some(at) = labels
        .first_repeat()
        .map(|at| labels.name(at).into_owned())
        .or_else(|| Ids::of(&beside).first_repeat().map(|at| beside[at].clone()))
    {
        bail!("the name {} is empty or used twice", quoted(&at));
    }

    let (decimal, mut terms) = (table.decimal(|column| column >= skip)?, Vec::new());
    let (mut blanks, mut first_blank) = ([0, 0], None);
    let mut records = table.records();
    for at in 0.. {
        let Some(row) = records.lend() else { break };
        ensure!(row.cells.len() <= skip + size, at table.locate(row), "expected {} cells, and found {}", skip + size, row.cells.len());
        let i = rows.as_ref().and_then(|rows| rows.get(at).copied()).unwrap_or(at);
        for j in 0..size {
            if i != j && row.cell(skip + j).is_empty() {
                blanks[usize::from(i < j)] += 1;
                first_blank.get_or_insert_with(|| table.locate(row).in_column(skip + j + 1));
            } else {
                push(&mut terms, [i, j], table.number(decimal, row, skip + j)?)?;
            }
        }
    }
    let is_triangle = blanks.contains(&0) && blanks.contains(&(size * size.saturating_sub(1) / 2));
    if let Some(place) = first_blank.filter(|_| !is_triangle) {
        return Err(diagnostic!(at place, "a number is missing"));
    }
    Ok(Listing::new(Format::Dense, size, terms, labels))
}
