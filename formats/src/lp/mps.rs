//! The sections of an MPS file, free or fixed.

use super::program::{Program, bound};
use super::variables::{Expression, Type, Variables};
use crate::Text;
use crate::diagnostic::{Locate, Notes, Result, bail, diagnostic, ensure, quoted};
use crate::text::{MOST_TITLES, split_lines};
use demon_opt::quadratic::Term;
use foldhash::HashMap;
use std::ops::Range;

/// Where the fields of the fixed format lie. Only there may a name hold blanks.
const FIXED_FIELDS: [Range<usize>; 6] = [1..3, 4..12, 14..22, 24..36, 39..47, 49..61];
/// PuLP says this in a comment, and by default nowhere else.
const PULP_MAXIMIZES: &str = "*SENSE:Maximize";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    Top,
    Sense,
    ObjectiveName,
    Rows,
    Columns,
    Rhs,
    Ranges,
    Bounds,
    /// The objective has `x Q x / 2`. These give one triangle of `Q`, and all of it.
    Triangle,
    Matrix,
    /// One that is refused unless it is empty.
    Unsupported,
    End,
}

const SECTIONS: [(Section, &[&str]); 12] = [
    (Section::Top, &["NAME"]),
    (Section::Sense, &["OBJSENSE", "OBJSENS"]),
    (Section::ObjectiveName, &["OBJNAME"]),
    (Section::Rows, &["ROWS", "LAZYCONS", "USERCUTS"]),
    (Section::Columns, &["COLUMNS"]),
    (Section::Rhs, &["RHS"]),
    (Section::Ranges, &["RANGES"]),
    (Section::Bounds, &["BOUNDS"]),
    (Section::Triangle, &["QUADOBJ", "QSECTION"]),
    (Section::Matrix, &["QMATRIX", "QCMATRIX"]),
    (Section::Unsupported, &["SOS", "SETS", "INDICATORS", "GENCONS", "PWLOBJ", "CSECTION", "SCENARIOS"]),
    (Section::End, &["ENDATA"]),
];

fn is_one_of(word: &str, spellings: &[&str]) -> bool {
    spellings.iter().any(|spelling| word.eq_ignore_ascii_case(spelling))
}

/// Whether its name says so, or its top has `ROWS` and then a row.
pub(super) fn is_mps(text: &Text) -> bool {
    let top = text.lines().filter(|line| !line.starts_with('*')).take(MOST_TITLES);
    let first_row = top.skip_while(|line| !line.eq_ignore_ascii_case("ROWS")).nth(1);
    let kind = first_row.and_then(|line| line.split_once([' ', '\t'])).map(|(kind, _)| kind);
    text.has_extension(&["mps"]) || kind.is_some_and(|kind| is_one_of(kind, &["N", "L", "G", "E"]))
}

/// The lines that are neither blank nor comments, with their indents.
fn lines(text: &Text) -> impl Iterator<Item = &str> {
    let lines = split_lines(&text.content).map(str::trim_end);
    lines.filter(|line| !line.is_empty() && !line.trim_start().starts_with('*'))
}

pub(super) fn read(text: &Text, notes: &mut Notes) -> Result<Program> {
    let is_in_field = |at: usize| FIXED_FIELDS.iter().any(|field| field.contains(&at));
    let fits_fields = |line: &str| line.bytes().enumerate().all(|(at, byte)| byte == b' ' || is_in_field(at));
    let is_fixed = || lines(text).filter(|line| line.starts_with(' ')).all(fits_fields);
    let noted = notes.len();
    Reader::new(text, false).read(notes).or_else(|error| {
        notes.truncate(noted);
        if is_fixed() { Reader::new(text, true).read(notes).map_err(|_| error) } else { Err(error) }
    })
}

struct Row<'a> {
    name: &'a str,
    /// `N`, `L`, `G` or `E`.
    kind: u8,
    rhs: f64,
    range: Option<f64>,
    entries: Vec<(u32, f64)>,
}

impl Row<'_> {
    fn limits(&self) -> [f64; 2] {
        match (self.kind, self.range) {
            (b'L', range) => [range.map_or(f64::NEG_INFINITY, |range| self.rhs - range.abs()), self.rhs],
            (b'G', range) => [self.rhs, range.map_or(f64::INFINITY, |range| self.rhs + range.abs())],
            (_, range) => [self.rhs + range.unwrap_or(0.0).min(0.0), self.rhs + range.unwrap_or(0.0).max(0.0)],
        }
    }
}

struct Reader<'a> {
    text: &'a Text,
    is_fixed: bool,
    section: Section,
    /// The line that opened it.
    heading: &'a str,
    /// The first named set of its values. A file may hold others, which belong to other models.
    set: Option<&'a str>,
    maximize: Option<bool>,
    objective_name: Option<&'a str>,
    rows: Vec<Row<'a>>,
    row_indices: HashMap<&'a str, usize>,
    variables: Variables<'a>,
    is_in_marker: bool,
    products: Vec<Term>,
}

impl<'a> Reader<'a> {
    fn new(text: &'a Text, is_fixed: bool) -> Self {
        Self {
            text,
            is_fixed,
            section: Section::Top,
            heading: "",
            set: None,
            maximize: None,
            objective_name: None,
            rows: Vec::new(),
            row_indices: HashMap::default(),
            variables: Variables::default(),
            is_in_marker: false,
            products: Vec::new(),
        }
    }

    fn read(mut self, notes: &mut Notes) -> Result<Program> {
        let mut fields = Vec::new();
        for line in lines(self.text) {
            fields.clear();
            if self.is_fixed && line.starts_with(' ') {
                let cells = FIXED_FIELDS.iter().filter_map(|field| line.get(field.start..field.end.min(line.len())));
                fields.extend(cells.map(str::trim).filter(|cell| !cell.is_empty()));
            } else {
                fields.extend(line.split_whitespace().take_while(|&word| word != "$"));
            }
            self.line(line, &fields, notes).at(|| self.text.locate(line))?;
        }
        ensure!(self.section == Section::End, "the file has no ENDATA line, so it may have been cut short");
        self.finish(notes)
    }

    /// The section that a line opens. A set or a variable may have a section's name, but has values after it.
    fn opened(&self, fields: &[&str]) -> Option<Section> {
        let is_above_rows = self.rows.is_empty();
        let first = fields.first().filter(|_| fields.len() <= 2 || is_above_rows)?;
        let section = SECTIONS.iter().find(|(_, spellings)| is_one_of(first, spellings))?.0;
        let takes_a_word = matches!(section, Section::Sense | Section::Triangle | Section::Matrix);
        (fields.len() == 1 || is_above_rows || takes_a_word || self.section == Section::End).then_some(section)
    }

    fn line(&mut self, line: &'a str, mut fields: &[&'a str], notes: &mut Notes) -> Result<()> {
        // CPLEX's quadratic objective may follow the first ENDATA, so lines after it are read too.
        if let Some(section) = self.opened(fields) {
            self.section = section;
            self.heading = line.trim_start();
            self.set = None;
            fields = &fields[1..];
            match (section, fields) {
                (Section::Top, _) => return Ok(()),
                (Section::Triangle | Section::Matrix, &[row]) => {
                    ensure!(
                        self.objective() == Some(self.row(row)?),
                        "the constraint {} is quadratic; only linear ones are supported",
                        quoted(row)
                    );
                    return Ok(());
                }
                _ => {}
            }
        }
        match (self.section, fields) {
            (_, []) => {}
            (Section::Top, _) if self.rows.is_empty() && self.heading.is_empty() => self.text.skip(line, notes),
            (Section::Top, _) => bail!("expected ROWS, not {}", quoted(line.trim_start())),
            (Section::Sense, &[word]) if is_one_of(word, &["MAX", "MAXIMIZE", "MAXIMISE"]) => {
                self.maximize = Some(true)
            }
            (Section::Sense, &[word]) if is_one_of(word, &["MIN", "MINIMIZE", "MINIMISE"]) => {
                self.maximize = Some(false)
            }
            (Section::ObjectiveName, &[name]) => self.objective_name = Some(name),
            (Section::Rows, &[kind, name]) if is_one_of(kind, &["N", "L", "G", "E"]) => self.add_row(kind, name)?,
            (Section::Columns, &[_, marker, kind]) if is_one_of(marker, &["'MARKER'", "\"MARKER\""]) => {
                self.mark(kind)?
            }
            (Section::Columns, [name, pairs @ ..]) if matches!(pairs.len(), 2 | 4) => self.column(name, pairs)?,
            (Section::Rhs | Section::Ranges, _) if (2..=5).contains(&fields.len()) => self.sides(fields, notes)?,
            (Section::Bounds, [kind, rest @ ..]) if (1..=3).contains(&rest.len()) => self.bound(kind, rest, notes)?,
            (Section::Triangle | Section::Matrix, &[first, second, weight]) => self.product([first, second], weight)?,
            (Section::Unsupported, _) => bail!("the section {} is not supported", quoted(self.heading)),
            (Section::End, _) => bail!("expected nothing after ENDATA"),
            (section, _) => bail!("expected {}, not {}", expected(section), quoted(line.trim_start())),
        }
        Ok(())
    }

    fn add_row(&mut self, kind: &str, name: &'a str) -> Result<()> {
        ensure!(self.row_indices.insert(name, self.rows.len()).is_none(), "the row {} comes twice", quoted(name));
        let kind = kind.as_bytes()[0].to_ascii_uppercase();
        self.rows.push(Row { name, kind, rhs: 0.0, range: None, entries: Vec::new() });
        Ok(())
    }

    fn row(&self, name: &str) -> Result<usize> {
        self.row_indices.get(name).copied().ok_or_else(|| diagnostic!("ROWS has no row {}", quoted(name)))
    }

    /// The first free row, unless the file names another. The rest bind nothing.
    fn objective(&self) -> Option<usize> {
        self.rows.iter().position(|row| row.kind == b'N' && self.objective_name.is_none_or(|name| name == row.name))
    }

    fn mark(&mut self, kind: &str) -> Result<()> {
        let kind = kind.trim_matches(['\'', '"']);
        ensure!(is_one_of(kind, &["INTORG", "INTEND"]), "the marker {} is not supported", quoted(kind));
        self.is_in_marker = kind.eq_ignore_ascii_case("INTORG");
        Ok(())
    }

    fn column(&mut self, name: &'a str, pairs: &[&str]) -> Result<()> {
        let index = self.variables.index(name);
        let variable = &mut self.variables.all[index as usize];
        variable.is_used = true;
        // As in CPLEX, HiGHS and SCIP, a marked variable is binary until it gets a bound.
        if self.is_in_marker {
            variable.kind = Type::Binary;
        }
        for pair in pairs.chunks(2) {
            let row = self.row(pair[0])?;
            let entries = &mut self.rows[row].entries;
            let is_new = entries.last().is_none_or(|last| last.0 != index);
            ensure!(is_new, "the variable {} comes twice in the row {}", quoted(name), quoted(pair[0]));
            entries.push((index, finite(pair[1])?));
        }
        Ok(())
    }

    /// Whether a line of this `set` counts.
    fn is_first_set(&mut self, set: Option<&'a str>, notes: &mut Notes) -> bool {
        let Some(set) = set else { return true };
        let first = *self.set.get_or_insert(set);
        if set != first {
            notes.push(diagnostic!(at self.text.locate(set), "skipped {}, since only the first set, {}, is read", quoted(set), quoted(first)));
        }
        set == first
    }

    /// Right-hand sides or ranges, with or without the name of their set.
    fn sides(&mut self, fields: &[&'a str], notes: &mut Notes) -> Result<()> {
        let (set, pairs) = fields.split_at(fields.len() % 2);
        if !self.is_first_set(set.first().copied(), notes) {
            return Ok(());
        }
        for pair in pairs.chunks(2) {
            let row = self.row(pair[0])?;
            let value = number(pair[1])?;
            match self.section {
                Section::Rhs => self.rows[row].rhs = value,
                _ => self.rows[row].range = Some(value),
            }
        }
        Ok(())
    }

    fn bound(&mut self, word: &str, fields: &[&'a str], notes: &mut Notes) -> Result<()> {
        let kind = word.to_ascii_uppercase();
        let needs_value = matches!(kind.as_str(), "LO" | "UP" | "FX" | "LI" | "UI" | "SC" | "SI");
        let is_known = needs_value || matches!(kind.as_str(), "FR" | "MI" | "PL" | "BV");
        ensure!(is_known, "{} is not a type of bound", quoted(word));
        let (set, name, value) = match *fields {
            [set, name, value] => (Some(set), name, number(value)?),
            [name, value] if needs_value || self.variables.get(value).is_none() && number(value).is_ok() => {
                (None, name, number(value)?)
            }
            [set, name] => (Some(set), name, 0.0),
            _ if needs_value => bail!("expected {}", expected(Section::Bounds)),
            _ => (None, fields[0], 0.0),
        };
        if !self.is_first_set(set, notes) {
            return Ok(());
        }

        let index = self.variables.index(name);
        let variable = &mut self.variables.all[index as usize];
        let [lower, upper] = variable.bounds;
        let loses_lower = matches!(kind.as_str(), "UP" | "UI") && value < 0.0 && !variable.has_lower_bound;
        if loses_lower {
            notes.push(diagnostic!(at self.text.locate(name), "{} has a negative upper bound, so it has no lower one", quoted(name)));
        }
        variable.bounds = match kind.as_str() {
            "LO" | "LI" => [value, upper],
            "FX" => [value; 2],
            "FR" => [f64::NEG_INFINITY, f64::INFINITY],
            "MI" => [f64::NEG_INFINITY, upper],
            "PL" => [lower, f64::INFINITY],
            "BV" => [0.0, 1.0],
            _ => [if loses_lower { f64::NEG_INFINITY } else { lower }, value],
        };
        variable.has_lower_bound |= matches!(kind.as_str(), "LO" | "LI" | "FX" | "FR" | "MI" | "BV");
        variable.is_semi |= matches!(kind.as_str(), "SC" | "SI");
        if variable.kind == Type::Binary || matches!(kind.as_str(), "LI" | "UI" | "BV" | "SI") {
            variable.kind = Type::Integer;
        }
        Ok(())
    }

    fn product(&mut self, names: [&'a str; 2], weight: &str) -> Result<()> {
        let [i, j] = names.map(|name| self.variables.index(name));
        [i, j].into_iter().for_each(|index| self.variables.all[index as usize].is_used = true);
        let share = if i == j || self.section == Section::Matrix { 0.5 } else { 1.0 };
        self.products.push(Term { weight: share * finite(weight)?, i, j });
        Ok(())
    }

    fn finish(mut self, notes: &mut Notes) -> Result<Program> {
        let text = self.text;
        let comment = text.lines().take_while(|line| line.starts_with('*')).find(|&line| line == PULP_MAXIMIZES);
        if let Some(comment) = comment.filter(|_| self.maximize.is_none()) {
            notes.push(diagnostic!(at text.locate(comment), "the objective is maximised, as PuLP's comment says"));
        }
        let mut program = Program { maximize: self.maximize.unwrap_or(comment.is_some()), ..Program::default() };
        let mut objective = Expression { products: std::mem::take(&mut self.products), ..Expression::default() };
        match (self.objective(), self.objective_name) {
            (Some(row), _) => {
                objective.linear = std::mem::take(&mut self.rows[row].entries);
                objective.constant = -self.rows[row].rhs;
            }
            (None, Some(name)) => bail!(at text.locate(name), "ROWS has no objective {}", quoted(name)),
            (None, None) => {}
        }

        for row in self.rows.into_iter().filter(|row| row.kind != b'N') {
            program.add_constraint(row.name.into(), &row.entries, row.limits()).at(|| text.locate(row.name))?;
        }
        self.variables.finish(program, &objective, text, notes)
    }
}

/// What a line of a section holds.
fn expected(section: Section) -> &'static str {
    match section {
        Section::Sense => "MAX or MIN",
        Section::Rows => "N, L, G or E, and a name",
        Section::Columns => "a variable, and one or two rows with their coefficients",
        Section::Rhs | Section::Ranges => "one or two rows with their values",
        Section::Bounds => "a type of bound, a variable and its value",
        Section::Triangle | Section::Matrix => "two variables and a weight",
        _ => "a name",
    }
}

/// It may be infinite, and may have Fortran's D for an exponent.
fn number(word: &str) -> Result<f64> {
    let number = word.parse().or_else(|_| word.replace(['D', 'd'], "e").parse()).ok();
    number
        .filter(|number: &f64| !number.is_nan())
        .map(bound)
        .ok_or_else(|| diagnostic!("{} is not a number", quoted(word)))
}

fn finite(word: &str) -> Result<f64> {
    let number = number(word)?;
    ensure!(number.is_finite(), "{} is too large for a coefficient", quoted(word));
    Ok(number)
}
