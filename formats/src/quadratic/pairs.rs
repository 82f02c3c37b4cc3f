//! Lists of pairs without a header that counts them: dimod's COO, and the edge lists of SNAP, NetworkX and pandas.

use super::format::Format;
use super::lines::{Lines, is_comment};
use super::listing::Listing;
use crate::diagnostic::{Locate, Notes, Result, diagnostic, ensure, listed, quoted};
use crate::fields::{self, SEPARATORS, weight_in};
use crate::ids::{Ids, Register};
use crate::number::Decimal;
use crate::table::SAMPLE;
use crate::text::{MOST_TITLES, Text, words};
use crate::titles::{self, Roles};
use demon_opt::quadratic::{MAX_TERMS, MAX_VARIABLES, Term};

fn is_remark(line: &str) -> bool {
    line.starts_with(['#', '%'])
}

fn is_weight(field: &str) -> bool {
    field.starts_with('{') || Decimal::is_number(field)
}

/// A number too long for an index is a name too.
fn is_name(field: &str) -> bool {
    !Decimal::is_number(field) || field.parse::<u128>().is_ok_and(|number| number > u32::MAX.into())
}

fn split(line: &str, separator: Option<char>) -> Vec<&str> {
    if separator.is_none() && !line.contains(['(', '[', '{', '"']) {
        words(line).collect()
    } else {
        fields::split(line, separator)
    }
}

/// Whether the line is two names and a weight, and has a comma only in that weight, as in `a b 1,5`.
fn is_parted_by_blanks(line: &str) -> bool {
    matches!(fields::split(line, None)[..], [i, j, weight] if is_weight(weight) && weight.contains(',') && !i.contains(',') && !j.contains(',') && !line.contains(['\t', ';']))
}

/// How the lines of a list are laid out.
pub(super) struct Plan {
    separator: Option<char>,
    ends: [usize; 2],
    weight: Option<usize>,
    /// How many fields a line has, unless titles name the columns.
    width: Option<usize>,
    /// The titles of the columns that could be the weight, where none is plainly so.
    rivals: Vec<String>,
    /// Where the first pair is in the text.
    start: usize,
}

impl Plan {
    /// The plan of a list whose titles name its columns, or whose pairs are names. A list of numbers needs none.
    pub fn of(text: &Text, needs_weights: bool) -> Option<Self> {
        let sample: Vec<&str> = text.lines().filter(|line| !is_remark(line)).take(SAMPLE).collect();
        Self::titled(text, &sample).or_else(|| Self::named(text, &sample, needs_weights))
    }

    fn titled(text: &Text, sample: &[&str]) -> Option<Self> {
        let separators = SEPARATORS.map(Some).into_iter().chain([None]);
        let mut tried = sample
            .windows(2)
            .take(MOST_TITLES)
            .flat_map(|pair| separators.clone().map(move |separator| (pair, separator)));
        tried.find_map(|(pair, separator)| {
            let (titles, first) = (split(pair[0], separator), split(pair[1], separator));
            let ends = titles::ends(&titles).filter(|_| !titles.iter().any(|title| is_weight(title)))?;
            let is_a_vertex =
                |end: &usize| sample.iter().filter(|line| split(line, separator).contains(&titles[*end])).count() > 1;
            let is_other = |at: &usize| !ends.contains(at) && !titles::is_index(titles[*at]);
            let numeric: Vec<usize> = (0..titles.len())
                .filter(is_other)
                .filter(|&at| first.get(at).is_some_and(|field| is_weight(field)))
                .collect();
            let names: Vec<String> = titles.iter().map(|&title| title.into()).collect();
            let weight = Roles::of(&names).weight.or(numeric.first().copied().filter(|_| titles.len() == 3));
            let rivals = numeric.into_iter().filter(|_| weight.is_none()).map(|at| names[at].clone()).collect();
            let fits =
                first.len() <= titles.len() && first.len() > ends[0].max(ends[1]) && !ends.iter().any(is_a_vertex);
            fits.then(|| Self { separator, ends, weight, width: None, rivals, start: text.offset(pair[1]) })
        })
    }

    fn named(text: &Text, sample: &[&str], needs_weights: bool) -> Option<Self> {
        // A name may hold blanks, so any other separator that fits as many lines comes first.
        let shapes =
            SEPARATORS.map(Some).into_iter().chain([None]).flat_map(|separator| [(separator, 3), (separator, 2)]);
        let has_shape = |line: &str, (separator, width): (Option<char>, usize)| {
            let fields = split(line, separator);
            fields.len() == width
                && fields.get(2).is_none_or(|weight| is_weight(weight))
                && if separator.is_some() { !is_parted_by_blanks(line) } else { !fields::is_row_of_numbers(line) }
        };
        let count = |shape| sample.iter().filter(|line| has_shape(line, shape)).count();
        // The first of the shapes that most lines have.
        let (separator, width) = shapes.min_by_key(|&shape| usize::MAX - count(shape))?;
        if needs_weights && width == 2 {
            return None;
        }

        let pairs: Vec<&str> = sample.iter().copied().filter(|line| has_shape(line, (separator, width))).collect();
        let has_name = |line: &&&str| split(line, separator).iter().take(2).any(|field| is_name(field));
        let plain = || pairs.iter().filter(|line| !is_comment(line));
        // Above numbers, a line of words is a title.
        let titles = pairs.iter().take_while(has_name).count();
        let is_titled = pairs.len() > 2 * titles && !plain().skip(titles).any(|line| has_name(&line));
        let names = plain().filter(has_name).count();
        let is_named = !is_titled && (names > 1 || names == plain().count() && 2 * pairs.len() >= sample.len());
        let has_numbers = sample.iter().any(|line| words(line).count() > 1 && words(line).all(|word| !is_name(word)));
        let start = text.offset(pairs.first()?);
        (is_named && (!has_numbers || 2 * pairs.len() > sample.len())).then_some(Self {
            separator,
            ends: [0, 1],
            weight: (width == 3).then_some(2),
            width: Some(width),
            rivals: Vec::new(),
            start,
        })
    }

    pub fn read(&self, text: &Text, needs_weights: bool, notes: &mut Notes) -> Result<Listing> {
        let lines = || text.lines().filter(|line| !is_remark(line));
        let titles: Vec<&str> = lines().take_while(|line| text.offset(line) < self.start).collect();
        titles.iter().take(titles.len() - usize::from(self.width.is_none())).for_each(|line| text.skip(line, notes));
        ensure!(
            self.rivals.is_empty(),
            "no column is called weight, and it could be any of {}: rename one",
            listed(&self.rivals)
        );
        ensure!(self.weight.is_some() || !needs_weights, Graph => "the pairs have no weights");

        let weights =
            lines().skip(titles.len()).filter_map(|line| split(line, self.separator).get(self.weight?).copied());
        let decimal = text.decimal.map_or_else(|| Decimal::infer(weights, self.separator == Some(';')), Ok)?;
        let (mut names, mut terms) = (Register::default(), Vec::new());
        let shape = if self.weight.is_some() { "i j weight" } else { "i j" };
        for line in lines().skip(titles.len()) {
            let fields = split(line, self.separator);
            let field = |at: usize| {
                fields
                    .get(at)
                    .copied()
                    .filter(|field| !field.is_empty() && self.width.is_none_or(|width| width == fields.len()))
            };
            let (Some(i), Some(j), weight @ (None | Some(Some(_)))) =
                (field(self.ends[0]), field(self.ends[1]), self.weight.map(field))
            else {
                ensure!(is_comment(line), at text.locate(line), "expected `{shape}`, and found {}", quoted(line));
                continue;
            };
            let weight =
                weight.flatten().map_or(Ok(1.0), |weight| weigh(weight, decimal).at(|| text.locate_word(weight)))?;
            terms.push(Term { i: names.number(i), j: names.number(j), weight });
            ensure!(
                terms.len() <= MAX_TERMS && names.count() <= MAX_VARIABLES,
                "the list is over the limit of {MAX_VARIABLES} names or {MAX_TERMS} pairs"
            );
        }

        let is_alone =
            terms.len() > 2 && terms[0].i != terms[0].j && terms[1..].iter().all(|term| term.i.min(term.j) > 1);
        if is_alone && self.width.is_some() {
            let place = text.locate(&text.content[self.start..]);
            notes.push(diagnostic!(at place, "took this line for a pair, though its names come nowhere else; if it is a title, begin it with #"));
        }
        let count = names.count();
        let numbers: Option<Vec<u32>> = (0..count).map(|at| names.ids.name(at).parse().ok()).collect();
        if let Some(numbers) = numbers {
            terms.iter_mut().for_each(|term| [term.i, term.j] = [term.i, term.j].map(|at| numbers[at as usize]));
            return Ok(renumbered(terms));
        }
        Ok(Listing::new(Format::Coo, count, terms, names.ids))
    }
}

fn weigh(field: &str, decimal: Decimal) -> Result<f64> {
    if field.starts_with('{') { weight_in(field, None) } else { decimal.number(field) }
}

/// A model of `terms` between any numbers, which become its labels.
fn renumbered(mut terms: Vec<Term>) -> Listing {
    let mut labels: Vec<u32> = terms.iter().flat_map(|term| [term.i, term.j]).collect();
    labels.sort_unstable();
    labels.dedup();
    for label in terms.iter_mut().flat_map(|term| [&mut term.i, &mut term.j]) {
        *label = labels.partition_point(|other| other < label) as u32;
    }
    Listing::new(Format::Coo, labels.len(), terms, Ids::of(labels.iter().map(u32::to_string)))
}

/// A list whose pairs are numbers. Each line is like the first, which for a graph may lack its weight.
fn numbered(text: &Text, needs_weights: bool, notes: &mut Notes) -> Result<Listing> {
    let (mut lines, mut terms, labels) = (Lines::new(text, is_comment, notes)?, Vec::new(), 0..usize::MAX);
    let is_weighted = needs_weights || lines.width() != Some(2);
    while let Some(line) = lines.rest.peek().copied() {
        ensure!(terms.len() < MAX_TERMS, "there are more entries than the limit of {MAX_TERMS}");
        if line.ends_with('}')
            && let [i, j, attributes] = split(line, None)[..]
        {
            lines.rest.next();
            let weight = weight_in(attributes, None).at(|| text.locate_word(attributes))?;
            terms.push(Term { weight, ..lines.term([i, j], None, &labels)? });
        } else {
            terms.extend(lines.terms(1, is_weighted, &labels)?);
        }
    }
    Ok(renumbered(terms))
}

pub(super) fn read(text: &Text, needs_weights: bool, notes: &mut Notes) -> Result<Listing> {
    match Plan::of(text, needs_weights) {
        Some(plan) => plan.read(text, needs_weights, notes),
        None => numbered(text, needs_weights, notes),
    }
}
