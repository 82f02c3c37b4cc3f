//! Straight strokes as rows of `x1,y1,x2,y2`.

use super::work::{Freedom, Ink, Ways, Work};
use crate::diagnostic::{Locate, Notes, Result, bail, counted, ensure};
use crate::table::{Row, SAMPLE, Table};
use crate::text::Text;
use crate::titles::{self, plain};
use demon_opt::tour::Visit;
use std::collections::{HashMap, HashSet};
use std::ops::Range;

/// The titles of columns that part the strokes into groups.
const GROUP_TITLES: [&str; 5] = ["layer", "pen", "tool", "color", "colour"];
/// What sets apart the titles of a stroke's two ends.
const ENDS: [[&str; 2]; 5] = [["1", "2"], ["0", "1"], ["start", "end"], ["begin", "end"], ["from", "to"]];

pub(super) struct Rows {
    pub table: Table,
    /// The columns that change places when a stroke is reversed.
    pairs: Vec<[usize; 2]>,
    spans: Vec<Range<usize>>,
}

/// The columns of the coordinates and of the groups, if this is a header.
fn titled(row: &Row) -> Option<([usize; 4], Vec<usize>)> {
    let titles: Vec<String> = row.cells.iter().map(|cell| plain(cell)).collect();
    let find = |name: &str| titles.iter().position(|title| title == name);
    let columns = titles::stroke(&row.cells)?;
    Some((columns, GROUP_TITLES.into_iter().filter_map(find).collect()))
}

/// The columns that say one thing of both ends, such as `z1` and `z2`, or `start_power` and `end_power`.
fn paired(header: &Row) -> impl Iterator<Item = [usize; 2]> {
    let titles: Vec<String> = header.cells.iter().map(|cell| plain(cell)).collect();
    let columns: HashMap<String, usize> = titles.iter().cloned().zip(0..).collect();
    let mut taken = HashSet::new();
    titles.into_iter().zip(0..).filter_map(move |(title, column)| {
        let partner = ENDS.iter().find_map(|[first, last]| {
            let before = title.strip_prefix(first).map(|rest| format!("{last}{rest}"));
            let after = title.strip_suffix(first).map(|rest| format!("{rest}{last}"));
            before.into_iter().chain(after).find_map(|partner| columns.get(&partner).copied())
        })?;
        // A series, such as note1, note2 and note3, is not about the ends.
        let is_series = title.strip_suffix(['0', '1']).is_some_and(|stem| {
            ["0", "1", "2", "3"].iter().filter(|digit| columns.contains_key(&format!("{stem}{digit}"))).count() > 2
        });
        (!is_series && taken.insert(column) && taken.insert(partner)).then_some([column, partner])
    })
}

impl Rows {
    pub fn read(text: Text, freedom: Freedom, notes: &mut Notes) -> Result<(Self, Work)> {
        let mut table = Table::new(text);
        let head: Vec<Row> = table.rows().take(SAMPLE).collect();
        let Some(first) = head.iter().position(|row| titled(row).is_some() || row.numbers() >= 2) else {
            bail!("this is neither an SVG file nor rows of x1,y1,x2,y2");
        };
        table.skip(&head[..first], notes);
        let header = titled(&head[first]);
        let is_titled = header.is_some();
        table.start = if is_titled { head[first].span.end } else { head[first].span.start };
        let (columns, grouping) = header.unwrap_or(([0, 1, 2, 3], Vec::new()));
        // Titles that we do not know might say that the columns are in another order.
        let is_mistitled = !is_titled && first > 0 && head[first - 1].cells.len() >= 4;
        ensure!(!is_mistitled, at table.locate(&head[first - 1]), "expected the titles x1, y1, x2 and y2");

        let decimal = table.decimal(|column| columns.contains(&column))?;
        let [x1, y1, x2, y2] = columns;
        let mut pairs = vec![[x1, x2], [y1, y2]];
        if is_titled {
            pairs.extend(paired(&head[first]).filter(|pair| !pair.iter().any(|column| columns.contains(column))));
        }
        let (mut work, mut spans, mut groups) = (Work::default(), Vec::new(), HashMap::new());
        let mut rows = table.rows();
        while let Some(row) = rows.lend() {
            table.check_quotes(row)?;
            ensure!(
                is_titled || row.cells.len() == 4,
                at table.locate(row),
                "expected the four numbers x1, y1, x2 and y2, or a header that names them"
            );
            let [x1, y1, x2, y2] = columns.map(|column| table.number(decimal, row, column));
            let next = groups.len() as u32;
            let group = *groups
                .entry(grouping.iter().map(|&at| row.cell(at).to_lowercase()).collect::<Vec<_>>())
                .or_insert(next);
            // A short row could not take the cell of its other end.
            let is_short = pairs.iter().any(|&[a, b]| (a < row.cells.len()) != (b < row.cells.len()));
            let ways = if freedom.keeps_direction || is_short { Ways::Forward } else { Ways::EitherEnd };
            work.add([[x1?, y1?], [x2?, y2?]], ways, Ink::plain(0, group)).at(|| table.locate(row))?;
            spans.push(row.span.clone());
        }

        work.summary = counted(spans.len(), "stroke");
        if groups.len() > 1 {
            work.summary += &format!(" with {}", counted(groups.len(), "pen"));
        }
        Ok((Self { table, pairs, spans }, work))
    }

    /// Where the row at a `place` begins.
    pub fn start(&self, place: usize) -> usize {
        self.spans[place].start
    }

    pub fn reordered(&self, visits: &[Visit]) -> String {
        let (content, mut reordered, mut done) = (&self.table.text.content, String::new(), 0);
        for (place, visit) in self.spans.iter().zip(visits) {
            reordered += &content[done..place.start];
            let row = &content[self.spans[visit.item as usize].clone()];
            if visit.entry == 0 {
                reordered += row
            } else {
                self.write_reversed(row, &mut reordered)
            }
            done = place.end;
        }
        reordered + &content[done..]
    }

    /// Writes a row with the cells of its two ends exchanged, letter for letter.
    fn write_reversed(&self, row: &str, out: &mut String) {
        let cells = self.table.cell_spans(row);
        let mut sources: Vec<usize> = (0..cells.len()).collect();
        self.pairs.iter().filter(|pair| pair[0].max(pair[1]) < cells.len()).for_each(|&[a, b]| sources.swap(a, b));
        let mut done = 0;
        for (cell, source) in cells.iter().zip(sources) {
            let source = &cells[source];
            out.extend([&row[done..cell.start], &row[source.clone()]]);
            done = cell.end;
        }
        *out += &row[done..];
    }
}
