//! Straight strokes as rows of `x1,y1,x2,y2`.

use super::work::{Freedom, Ways, Work};
use crate::diagnostic::{Locate, Notes, Result, bail, counted, ensure};
use crate::table::{Row, SAMPLE, Table};
use crate::text::Text;
use crate::titles::{self, plain};
use demon_opt::tour::Visit;
use std::collections::HashMap;
use std::ops::Range;

/// The titles of columns that part the strokes into groups.
const GROUP_TITLES: [&str; 5] = ["layer", "pen", "tool", "color", "colour"];

pub(super) struct Rows {
    pub table: Table,
    columns: [usize; 4],
    spans: Vec<Range<usize>>,
}

/// The columns of the coordinates and of the groups, if this is a header.
fn titled(row: &Row) -> Option<([usize; 4], Vec<usize>)> {
    let titles: Vec<String> = row.cells.iter().map(|cell| plain(cell)).collect();
    let find = |name: &str| titles.iter().position(|title| title == name);
    let columns = titles::stroke(&row.cells)?;
    Some((columns, GROUP_TITLES.into_iter().filter_map(find).collect()))
}

impl Rows {
    pub fn read(text: Text, freedom: Freedom, notes: &mut Notes) -> Result<(Self, Work, String)> {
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
        let ways = if freedom.keeps_direction { Ways::Forward } else { Ways::EitherEnd };
        let (mut work, mut spans, mut groups) = (Work::default(), Vec::new(), HashMap::new());
        for row in table.rows() {
            table.check_quotes(&row)?;
            ensure!(
                is_titled || row.cells.len() == 4,
                at table.locate(&row),
                "expected the four numbers x1, y1, x2 and y2, or a header that names them"
            );
            let [x1, y1, x2, y2] = columns.map(|column| table.number(decimal, &row, column));
            let next = groups.len() as u32;
            let group = *groups
                .entry(grouping.iter().map(|&at| row.cell(at).to_lowercase()).collect::<Vec<_>>())
                .or_insert(next);
            work.add([[x1?, y1?], [x2?, y2?]], ways, group).at(|| table.locate(&row))?;
            spans.push(row.span);
        }

        let mut summary = counted(spans.len(), "stroke");
        if groups.len() > 1 {
            summary += &format!(" with {}", counted(groups.len(), "pen"));
        }
        Ok((Self { table, columns, spans }, work, summary))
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
        let [x1, y1, x2, y2] = self.columns;
        let mut done = 0;
        for (column, cell) in cells.iter().enumerate() {
            let source = [(x1, x2), (y1, y2), (x2, x1), (y2, y1)].into_iter().find(|pair| pair.0 == column);
            let source = source.and_then(|pair| cells.get(pair.1)).unwrap_or(cell);
            out.extend([&row[done..cell.start], &row[source.clone()]]);
            done = cell.end;
        }
        *out += &row[done..];
    }
}
