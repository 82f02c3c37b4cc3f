//! Rows and cells of CSV, TSV or blank-separated text.

use crate::cells::{Dialect, cells, unquoted};
use crate::diagnostic::{Locate, Notes, Place, Result, ensure, quoted};
use crate::measure::{WellKnown, coordinates_in, split_unit};
use crate::number::Decimal;
use crate::text::Text;
use std::collections::HashSet;
use std::ops::Range;

/// How many rows decide the separator, and the shape of the table.
pub(crate) const SAMPLE: usize = 200;

#[derive(Clone, Default)]
pub(crate) struct Row {
    /// Trimmed, and without the empty ones at the end.
    pub cells: Vec<String>,
    /// How many cells there are with those.
    pub width: usize,
    /// Where the row lies in the text.
    pub span: Range<usize>,
}

impl Row {
    pub fn numbers(&self) -> usize {
        self.cells.iter().filter(|cell| Decimal::is_number(cell)).count()
    }

    /// How many cells are numbers, or forbid a leg in words.
    pub fn costs(&self) -> usize {
        self.cells.iter().filter(|cell| Decimal::is_cost(cell)).count()
    }

    /// How many coordinates the cells could hold, with their units or as WKT.
    pub fn coordinates(&self) -> usize {
        self.cells.iter().map(|cell| coordinates_in(cell)).sum()
    }

    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

/// A file of rows. They are split afresh on each pass, so that a large one is held only once.
pub(crate) struct Table {
    pub(crate) text: Text,
    /// A blank stands for any run of white space.
    pub(crate) separator: u8,
    /// Where the rows that are still of interest begin.
    pub(crate) start: usize,
    has_quotes: bool,
}

impl Table {
    pub fn new(text: Text) -> Self {
        let declared =
            text.lines().next().map(|line| line.as_ptr().addr() - text.content.as_ptr().addr()).and_then(|at| {
                let line = text.content[at..].split(['\r', '\n']).next()?;
                let &[b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', separator] = line.trim_matches('"').as_bytes()
                else {
                    return None;
                };
                Some((separator, at + line.len()))
            });
        let (separator, start) = declared.unwrap_or((b',', 0));
        let mut table = Self::with(text, separator, start);
        if declared.is_none() {
            table.sniff();
        }
        table
    }

    pub fn with(text: Text, separator: u8, start: usize) -> Self {
        let has_quotes = text.has_byte(b'"');
        Self { text, separator, start, has_quotes }
    }

    /// Takes the separator that gives the most rows of two numbers or more. Between a comma and
    /// a blank, where one may be part of a number, it takes the one that leaves fewer other cells.
    fn sniff(&mut self) {
        // NetworkX puts a dictionary, with commas of its own, after the two ends of an edge.
        if self.text.lines().take(SAMPLE).any(|line| {
            line.ends_with('}') && line.split_once(" {").is_some_and(|(ends, _)| !ends.contains([',', ';', '\t']))
        }) {
            self.separator = b' ';
            return;
        }
        let is_wkt = self.text.lines().take(SAMPLE).any(|line| WellKnown::point(line).is_some());
        let used = |&separator: &u8| separator == b' ' || separator == b',' && is_wkt || self.text.has_byte(separator);
        let candidates: Vec<u8> = b" ,|;\t".iter().copied().filter(used).collect();
        let scores = candidates.into_iter().map(|separator| {
            self.separator = separator;
            let (mut numeric, mut others, mut split) = (0, 0, false);
            for row in self.rows().take(SAMPLE) {
                split |= row.cells.len() > 1;
                let costs = row.costs().max(row.coordinates());
                // Names with numbers in them, as in `Hall 1 B,Hall 2 C`, do not make blanks the separator.
                let is_cut_wrongly =
                    |cell: &String| cell.contains(',') && !cell.contains(['(', '[']) && coordinates_in(cell) == 0;
                if costs > 1 && !(separator == b' ' && row.cells.iter().any(is_cut_wrongly)) {
                    numeric += 1;
                    others += row.cells.len().saturating_sub(costs);
                }
            }
            let plain = !matches!(separator, b' ' | b',');
            (numeric, split, plain, if plain { 0 } else { usize::MAX - others }, separator)
        });
        self.separator = scores.max_by_key(|score| (score.0, score.1, score.2, score.3)).map_or(b',', |score| score.4);
    }

    /// The rows that hold something.
    pub(crate) fn rows(&self) -> Rows<'_> {
        Rows { table: self, next: self.start, has_comments: true, row: Row::default() }
    }

    /// Whether a row is a comment. A name such as `#12` and an error such as `#REF!` begin no comment.
    pub(crate) fn is_comment(&self, row: &Row) -> bool {
        let Some(rest) = row.cell(0).strip_prefix('#').map(|rest| rest.trim_start_matches('#')) else { return false };
        if self.separator == b' ' && rest.is_empty() {
            return true;
        }
        let is_alone = row.cells.len() == 1 && !rest.ends_with(['!', '?']) && !Decimal::is_cost(row.cell(0));
        is_alone || rest.starts_with(' ') && row.coordinates() < 2
    }

    /// A row as titles: without the mark that makes it a comment.
    pub(crate) fn titles(&self, row: &Row) -> Row {
        let mut titles = row.clone();
        if self.is_comment(row) {
            titles.cells[0] = row.cell(0).trim_start_matches(['#', ' ']).into();
            if titles.cells[0].is_empty() {
                titles.cells.remove(0);
            }
        }
        titles
    }

    /// The rows that are not comments.
    pub(crate) fn records(&self) -> Rows<'_> {
        Rows { has_comments: false, ..self.rows() }
    }

    pub(crate) fn locate(&self, row: &Row) -> Place {
        self.text.locate(&self.text.content[row.span.clone()])
    }

    /// Says that `rows` are taken for a title.
    pub(crate) fn skip(&self, rows: &[Row], notes: &mut Notes) {
        rows.iter()
            .filter(|row| !self.is_comment(row))
            .for_each(|row| self.text.skip(self.raw(row.span.clone()), notes));
    }

    /// The decimal mark of the columns for which `numeric` holds.
    pub(crate) fn decimal(&self, numeric: impl Fn(usize) -> bool) -> Result<Decimal> {
        let bare = |(_, mut cell): (usize, String)| {
            cell.truncate(split_unit(&cell).0.trim_end_matches(['N', 'S', 'E', 'W', '°', ' ']).len());
            cell
        };
        let cells = |row: Row| row.cells.into_iter().enumerate().filter(|cell| numeric(cell.0)).map(bare);
        // Unless a cell may hold a comma, no later row can put the mark in doubt.
        let has_commas = if self.separator == b',' { self.has_quotes } else { self.text.has_byte(b',') };
        let is_plain = self.separator != b';' && !has_commas;
        let rows = self.records().take(if is_plain { SAMPLE } else { usize::MAX });
        self.text.decimal.map_or_else(|| Decimal::infer(rows.flat_map(cells), self.separator == b';'), Ok)
    }

    pub(crate) fn number(&self, decimal: Decimal, row: &Row, column: usize) -> Result<f64> {
        decimal.number(row.cell(column)).at(|| self.locate(row).in_column(column + 1))
    }

    /// The cost in a cell, which is infinite if the cell is blank or forbids its leg.
    pub(crate) fn cost(&self, decimal: Decimal, row: &Row, column: usize) -> Result<f64> {
        if row.cell(column).is_empty() && column < row.width {
            return Ok(f64::INFINITY);
        }
        decimal.cost(row.cell(column)).at(|| self.locate(row).in_column(column + 1))
    }

    pub fn raw(&self, span: Range<usize>) -> &str {
        &self.text.content[span]
    }

    /// Where each cell lies in the text of a `row`, with its quotes and without the blanks around it.
    pub(crate) fn cell_spans(&self, row: &str) -> Vec<Range<usize>> {
        let span = |cell: &str| {
            let start = cell.as_ptr().addr() - row.as_ptr().addr();
            start..start + cell.len()
        };
        cells(row, Dialect::table(self.separator)).map(str::trim).map(span).collect()
    }

    /// Refuses a row in which a stray quote, such as an inch mark, has joined two cells or two lines.
    #[inline]
    pub(crate) fn check_quotes(&self, row: &Row) -> Result<()> {
        if !self.has_quotes || self.separator == b' ' {
            return Ok(());
        }
        let raw = self.raw(row.span.clone());
        if !raw.contains('"') {
            return Ok(());
        }
        for cell in self.cell_spans(raw).into_iter().map(|span| &raw[span]) {
            let inside = cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
            let is_sound = inside.is_some_and(|inside| inside.split("\"\"").all(|part| !part.contains('"')));
            ensure!(
                is_sound || !cell.contains([char::from(self.separator), '\r', '\n']),
                at self.locate(row), "a quote is never closed in {}; a quote inside a cell, such as an inch mark, must be doubled", quoted(cell)
            );
        }
        Ok(())
    }

    /// `text` as a table with the same separator, title and header as this one.
    pub fn same_rows_in(&self, text: Text) -> Self {
        let start = if text.content.starts_with(self.raw(0..self.start)) { self.start } else { 0 };
        Self::with(text, self.separator, start)
    }

    /// The same file with these rows, letter for letter, below what stood above the first. Comments among the
    /// rows come last.
    pub fn reordered(&self, spans: impl Iterator<Item = Range<usize>>) -> Vec<u8> {
        let (content, newline) = (&self.text.content, self.text.newline());
        let mut reordered = content[..self.start].to_owned();
        let spans: Vec<Range<usize>> = spans.collect();
        let mut comments = Vec::new();
        if content[self.start..].contains('#') {
            let taken: HashSet<usize> = spans.iter().map(|span| span.start).collect();
            comments.extend(self.rows().filter(|row| self.is_comment(row) && !taken.contains(&row.span.start)));
        }
        for span in spans.into_iter().chain(comments.into_iter().map(|row| row.span)) {
            reordered.extend([&content[span], newline]);
        }
        self.text.encode(reordered)
    }
}

/// A pass over the rows of a table.
pub(crate) struct Rows<'a> {
    table: &'a Table,
    /// Where the text that is left begins.
    next: usize,
    has_comments: bool,
    row: Row,
}

impl Rows<'_> {
    /// The next row. It is written over the last, so a long pass allocates nothing.
    pub fn lend(&mut self) -> Option<&mut Row> {
        loop {
            self.cut()?;
            if !self.row.cells.is_empty() && (self.has_comments || !self.table.is_comment(&self.row)) {
                return Some(&mut self.row);
            }
        }
    }

    fn cut(&mut self) -> Option<()> {
        let (content, row) = (&self.table.text.content, &mut self.row);
        let start = self.next + content.as_bytes()[self.next..].iter().position(|byte| !b"\r\n".contains(byte))?;
        let mut cut = cells(&content[start..], Dialect::table(self.table.separator));
        let mut filled = 0;
        row.width = 0;
        for cell in cut.by_ref() {
            if row.cells.len() == row.width {
                row.cells.push(String::new());
            }
            let place = &mut row.cells[row.width];
            place.clear();
            place.push_str(tidy(&unquoted(cell)));
            row.width += 1;
            filled = if place.is_empty() { filled } else { row.width };
        }
        row.cells.truncate(filled);
        self.next = content.len() - cut.rest.len();
        row.span = start
            ..start
                + content.as_bytes()[start..self.next]
                    .iter()
                    .rposition(|byte| !b"\r\n".contains(byte))
                    .map_or(0, |last| last + 1);
        Some(())
    }
}

impl Iterator for Rows<'_> {
    type Item = Row;

    fn next(&mut self) -> Option<Row> {
        self.lend().map(std::mem::take)
    }

    fn count(mut self) -> usize {
        std::iter::from_fn(|| self.lend().map(drop)).count()
    }
}

/// Trims a cell, and takes off quotes that a blank before them hid from the tokenizer.
#[inline(always)]
fn tidy(cell: &str) -> &str {
    if let [first, .., last] = cell.as_bytes()
        && first.is_ascii_graphic()
        && last.is_ascii_graphic()
    {
        return cell;
    }
    let trimmed = cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'));
    let unquoted = trimmed.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    unquoted.filter(|_| cell.starts_with(' ')).unwrap_or(trimmed)
}
