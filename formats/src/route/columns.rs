//! Which columns of a table are the coordinates.

use super::head::Head;
use super::layout::Layout;
use crate::diagnostic::{Notes, Remedy, Result, bail, diagnostic, ensure, quoted};
use crate::evidence::{Case, HINT, PROOF, SIGN, decide};
use crate::measure::{WellKnown, coordinates_in};
use crate::number::Decimal;
use crate::table::{Row, Table};
use crate::titles::{self, Axes, ROTATION, Roles, Z, chosen, titled};

/// Of several pairs in a placement file, that with one of these words is the middle of the part.
const MIDDLE: &[&str] = &["mid", "cent", "pos"];

pub(super) struct Choice {
    /// x, y and perhaps z; or latitude and longitude; or the one column of WKT.
    pub columns: Vec<usize>,
    pub is_geographic: bool,
    /// Whether these are parts on a board, whose last cells are free text.
    pub is_placement: bool,
}

impl Choice {
    pub fn new(columns: Vec<usize>, is_geographic: bool) -> Result<Self> {
        ensure!(!is_geographic || columns.len() < 3, Columns => "a place on the globe takes two columns, latitude and longitude");
        Ok(Self { columns, is_geographic, is_placement: false })
    }

    pub fn described(&self, titles: &[String]) -> String {
        let name = |at: usize| match titles.get(self.columns[at]).filter(|title| !title.is_empty()) {
            Some(title) if title.len() < 30 && title.chars().all(char::is_alphabetic) => title.clone(),
            Some(title) => quoted(title),
            None => (self.columns[at] + 1).to_string(),
        };
        match self.columns.len() {
            1 => format!("WKT in column {}", name(0)),
            2 if self.is_geographic => format!("latitude in column {} and longitude in {}", name(0), name(1)),
            2 => format!("columns {} and {}", name(0), name(1)),
            _ => format!("columns {}, {} and {}", name(0), name(1), name(2)),
        }
    }
}

/// The columns that the user names. Titles of latitude and longitude count in either order.
pub(super) fn as_named(titles: &[String], layout: &Layout) -> Result<Choice> {
    ensure!(matches!(layout.columns.len(), 2 | 3), Columns => "a point has two or three coordinates");
    let mut columns: Vec<usize> = layout.columns.iter().map(|choice| chosen(titles, choice)).collect::<Result<_>>()?;
    let names: Vec<String> = columns[..2].iter().map(|&at| titles.get(at).cloned().unwrap_or_default()).collect();
    let round = Axes::of(&names).and_then(|axes| axes.round);
    let is_geographic = layout.geographic.unwrap_or(round.is_some());
    if let Some([latitude, longitude]) = round.filter(|_| is_geographic) {
        columns = vec![columns[latitude[0]], columns[longitude[0]]];
    }
    Choice::new(columns, is_geographic)
}

pub(super) fn by_title(titles: &[String], Axes { flat, round }: Axes, layout: &Layout) -> Result<Choice> {
    ensure!(flat.is_none() || round.is_none() || layout.geographic.is_some(), ColumnsOrMetric => "there are both x, y and lat, lon columns");
    let is_geographic = layout.geographic.unwrap_or(round.is_some());
    let is_flat = flat.is_some() && !(is_geographic && round.is_some());
    let mut axes = if is_flat { flat } else { round }.unwrap_or_default().to_vec();
    if is_flat == is_geographic {
        axes.reverse();
    }
    if is_flat && !is_geographic {
        let is_height = |&at: &usize| !ROTATION.iter().any(|word| titles::plain(&titles[at]).contains(word));
        axes.extend(
            Some(titled(titles, Z).into_iter().filter(is_height).collect::<Vec<_>>()).filter(|found| !found.is_empty()),
        );
    }

    let mut columns = Vec::new();
    for found in axes {
        let is_middle =
            |at: &&usize| found.len() == 1 || MIDDLE.iter().any(|word| titles::plain(&titles[**at]).contains(word));
        let &[&column] = &found.iter().filter(is_middle).collect::<Vec<_>>()[..] else {
            bail!(Columns => "several columns could be one coordinate, such as {} and {}", quoted(&titles[found[0]]), quoted(&titles[found[1]]));
        };
        columns.push(column);
    }
    let is_placement = !titled(titles, ROTATION).is_empty();
    Ok(Choice { is_placement, ..Choice::new(columns, is_geographic)? })
}

fn is_mostly(data: &[Row], column: usize, test: impl Fn(&str) -> bool) -> bool {
    2 * data.iter().filter(|row| test(row.cell(column))).count() >= data.len()
}

fn is_designator(cell: &str) -> bool {
    let letters = cell.bytes().take_while(u8::is_ascii_uppercase).count();
    (1..=4).contains(&letters) && cell[letters..].trim_start_matches('$').starts_with(|c: char| c.is_ascii_digit())
}

pub(super) fn is_side(cell: &str) -> bool {
    ["top", "bottom", "t", "b", "toplayer", "bottomlayer"].iter().any(|side| cell.eq_ignore_ascii_case(side))
}

/// What speaks for a column holding the rotations of parts; `None` if it cannot.
fn rotation_case(table: &Table, head: &Head, columns: [usize; 3]) -> Option<Case<bool>> {
    let (data, title) = (&head.data, head.titles.get(columns[2]..=columns[2]).unwrap_or_default());
    let angle = |row: &Row| {
        Decimal::Point.number(&row.cell(columns[2]).replace(',', ".")).ok().filter(|angle| angle.abs() <= 360.0)
    };
    let angles: Vec<f64> = data.iter().map(angle).collect::<Option<_>>()?;
    let is_titled = !titled(title, ROTATION).is_empty();
    let is_square = 3 * angles.iter().filter(|&angle| angle % 90.0 == 0.0).count() >= 2 * angles.len();
    let turns = angles.iter().any(|&angle| angle != 0.0 && angle % 90.0 == 0.0);
    let has_parts = is_mostly(data, 0, is_designator);
    let case = Case::new(true, "parts with a rotation", Remedy::TheseColumns([columns[0] + 1, columns[1] + 1, 0]))
        .clue(is_titled, PROOF, "its title says so")
        .clue(is_square && turns, HINT, "the angles are right angles")
        .clue(has_parts, SIGN, "the names are designators")
        .clue(table.text.has_extension(&["mnt", "mnb", "pos", "pnp", "xy"]), SIGN, "the file's name says so")
        .clue(
            (columns[2]..head.width).any(|column| is_mostly(data, column, is_side)),
            SIGN,
            "a column gives the side of the board",
        );
    (is_titled || is_square && (turns || has_parts)).then_some(case)
}

/// Whether the first column counts the rows. `None` if its numbers are distinct and whole, but have gaps.
fn counts_rows(table: &Table) -> Option<bool> {
    let mut records = table.records();
    let firsts = std::iter::from_fn(|| Some(records.lend()?.cell(0).parse::<u64>().ok()));
    let mut firsts = firsts.collect::<Option<Vec<_>>>().unwrap_or_default();
    firsts.sort_unstable();
    if firsts.is_empty() || !firsts.is_sorted_by(|a, b| a < b) {
        return Some(false);
    }
    (firsts[0] <= 1 && firsts[firsts.len() - 1] - firsts[0] < firsts.len() as u64).then_some(true)
}

/// The columns of numbers, less one that counts the rows and one of rotations.
pub(super) fn by_content(table: &Table, head: &Head, layout: &Layout, notes: &mut Notes) -> Result<Choice> {
    let (data, is_geographic) = (&head.data, layout.geographic == Some(true));
    let id = layout.id_column.as_deref().and_then(|choice| chosen(&head.titles, choice).ok());
    let width = data.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let holding = |test: &dyn Fn(&str) -> bool| {
        (0..width).filter(|&at| Some(at) != id && is_mostly(data, at, test)).collect::<Vec<_>>()
    };
    let mut columns = holding(&Decimal::is_number);

    if let [column, ..] = holding(&|cell| WellKnown::point(cell).is_some())[..] {
        return Choice::new(vec![column], is_geographic);
    }
    let lengths = holding(&|cell| coordinates_in(cell) == 1 && !Decimal::is_number(cell));
    if let [x, y, ..] = lengths[..]
        && !columns.windows(2).any(|pair| pair[0] > 0 && pair[0] + 1 == pair[1])
    {
        return Ok(Choice { is_placement: true, ..Choice::new(vec![x, y], is_geographic)? });
    }

    if columns.len() > 2 && columns[0] == 0 && layout.id_column.is_none() {
        let counts = if Roles::of(&head.titles).id == Some(0) { Some(true) } else { counts_rows(table) };
        ensure!(counts.is_some() || columns.len() > 3, FirstColumn => "the first of three columns could be an id or x");
        if counts != Some(false) {
            columns.remove(0);
        }
    }
    let mut is_height_noted = false;
    let runs = columns.array_windows().filter(|&&[x, _, angle]| x + 2 == angle);
    if let Some((run, parts)) = runs.filter_map(|&run| Some((run, rotation_case(table, head, run)?))).next() {
        let heights = Case::new(false, "points with a height", Remedy::TheseColumns(run.map(|at| at + 1)));
        let known = notes.len();
        if decide(if columns.len() == 3 { heights.usual() } else { heights }, parts, notes)? {
            return Ok(Choice { is_placement: true, ..Choice::new(run[..2].to_vec(), is_geographic)? });
        }
        is_height_noted = notes.len() > known;
    }
    ensure!(
        matches!(columns.len(), 2 | 3),
        Columns => at table.locate(&data[0]), "{} rows of {} numbers are neither points nor a square table{}", table.records().count(), columns.len(),
        if columns.len() == 4 { ", though they could be strokes" } else { "" }
    );
    if !is_height_noted {
        note_height(&columns, notes);
    }
    Choice::new(columns, is_geographic)
}

/// Says so if a third column, which no title calls z, is taken as a coordinate. It could as well be a load.
pub(super) fn note_height(columns: &[usize], notes: &mut Notes) {
    if let [x, y, z] = *columns {
        let doubt = diagnostic!("took column {} as the height, but it could be something that is no coordinate", z + 1);
        notes.push(doubt.with(Remedy::TheseColumns([x + 1, y + 1, 0])));
    }
}
