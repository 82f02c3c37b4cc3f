//! Lists of weighted pairs: Gset and rudy graphs, and four QUBO formats.

use super::text::words;
use super::{Decimal, Text, quoted};
use anyhow::{Context, Result, bail, ensure};
use demon_opt::quadratic::{Domain, MAX_TERMS, MAX_VARIABLES, Term};
use std::iter::Peekable;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// `p qubo 0 maxNodes nNodes nCouplers`, then `i j q` from 0
    Qbsolv,
    /// dimod's `i j bias`, with an optional `# vartype=SPIN`
    Coo,
    /// `n m`, then `i j q` from 1; an entry off the diagonal counts twice
    Biqmac,
    /// A count of problems, then each as for biqmac; maximised
    Orlib,
}

pub struct Listing {
    pub domain: Domain,
    pub terms: Vec<Term>,
    /// What the file calls each variable, in ascending order.
    pub labels: Vec<u32>,
    pub maximize: bool,
}

struct Reader<'a> {
    text: &'a Text,
    lines: Peekable<Box<dyn Iterator<Item = &'a str> + 'a>>,
    decimal: Decimal,
    /// The line last taken.
    line: &'a str,
}

fn starts_with_word(line: &str, word: &str) -> bool {
    words(line).next().is_some_and(|first| first.eq_ignore_ascii_case(word))
}

impl<'a> Reader<'a> {
    /// Stands at the first line that is neither a comment nor a title.
    fn new(text: &'a Text) -> Result<Self> {
        let is_comment = |line: &str| line.starts_with(['#', '%']) || starts_with_word(line, "c");
        let lines: Box<dyn Iterator<Item = _>> = Box::new(text.lines().filter(move |line| !is_comment(line)));
        let mut lines = lines.peekable();
        let is_title = |line: &&str| {
            !starts_with_word(line, "p")
                && 2 * words(line).filter(|word| Decimal::is_number(word)).count() <= words(line).count()
                && !words(line).next().is_some_and(Decimal::is_number)
        };
        let titles: Vec<&str> = std::iter::from_fn(|| lines.next_if(is_title)).take(20).collect();
        if let (Some(title), None) = (titles.first(), lines.peek()) {
            bail!("{}: expected numbers, and found {}", text.locate(title), quoted(title));
        }
        titles
            .iter()
            .for_each(|line| crate::note(format_args!("{}: skipped the title {}", text.locate(line), quoted(line))));
        Ok(Self { text, lines, decimal: text.decimal_of_words()?, line: "" })
    }

    fn here(&self) -> String {
        self.text.locate(self.line)
    }

    fn take<const N: usize>(&mut self, shape: &str) -> Result<[&'a str; N]> {
        self.line = self.lines.next().with_context(|| format!("the file ends where `{shape}` should come"))?;
        let mut words = words(self.line);
        let taken = std::array::from_fn(|_| words.next().unwrap_or_default());
        ensure!(
            !taken.contains(&"") && words.next().is_none(),
            "{}: expected `{shape}`, and found {}",
            self.here(),
            quoted(self.line)
        );
        Ok(taken)
    }

    fn whole(&self, word: &str, what: &str, limit: usize) -> Result<usize> {
        self.decimal.whole(word, what, limit).with_context(|| self.here())
    }

    fn term(&mut self, labels: std::ops::Range<usize>) -> Result<Term> {
        let [i, j, weight] = self.take("i j weight")?;
        let index = |word: &str| {
            let label = self.whole(word, "index", u32::MAX as usize)?;
            ensure!(
                labels.contains(&label),
                "{}: the index {label} is not among the {} that start at {}",
                self.here(),
                labels.len(),
                labels.start
            );
            Ok((label - labels.start) as u32)
        };
        Ok(Term { i: index(i)?, j: index(j)?, weight: self.decimal.number(weight).with_context(|| self.here())? })
    }

    fn terms(&mut self, count: usize, labels: std::ops::Range<usize>) -> Result<Vec<Term>> {
        let mut terms = Vec::new();
        while terms.len() < count {
            ensure!(
                self.lines.peek().is_some(),
                "{}: the file ends after {} entries, but its header says {count}",
                self.here(),
                terms.len()
            );
            terms.push(self.term(labels.clone())?);
        }
        Ok(terms)
    }

    /// `n m`, and `m` entries that count from 1.
    fn block(&mut self, domain: Domain) -> Result<Listing> {
        let [variables, count] = self.take("variables entries")?;
        let variables = self.whole(variables, "number of variables", MAX_VARIABLES)?;
        let terms = self.terms(self.whole(count, "number of entries", MAX_TERMS)?, 1..variables + 1)?;
        Ok(Listing { domain, terms, labels: (1..=variables as u32).collect(), maximize: false })
    }

    fn finish(mut self, listing: Listing) -> Result<Listing> {
        match self.lines.next() {
            Some(line) => bail!("{}: there are more entries than the header says", self.text.locate(line)),
            None => Ok(listing),
        }
    }

    fn qbsolv(&mut self) -> Result<Listing> {
        let [p, qubo, _, variables, nodes, couplers] = self.take("p qubo 0 maxNodes nNodes nCouplers")?;
        ensure!(p.eq_ignore_ascii_case("p") && qubo.eq_ignore_ascii_case("qubo"), "{}: expected `p qubo`", self.here());
        let variables = self.whole(variables, "maxNodes", MAX_VARIABLES)?;
        let count = self.whole(nodes, "nNodes", MAX_VARIABLES)? + self.whole(couplers, "nCouplers", MAX_TERMS)?;
        let terms = self.terms(count, 0..variables)?;
        Ok(Listing { domain: Domain::Binary, terms, labels: (0..variables as u32).collect(), maximize: false })
    }

    fn coo(&mut self) -> Result<Listing> {
        let mut domain = Domain::Binary;
        for line in self.text.lines().filter(|line| line.starts_with('#')) {
            if let Some((_, value)) = line.to_ascii_uppercase().split_once("VARTYPE") {
                domain = match value.split(|c: char| !c.is_alphanumeric()).find(|word| !word.is_empty()) {
                    Some("SPIN") => Domain::Spin,
                    Some("BINARY") => Domain::Binary,
                    _ => bail!("{}: the vartype is neither SPIN nor BINARY", self.text.locate(line)),
                };
            }
        }
        let mut terms = Vec::new();
        while self.lines.peek().is_some() {
            terms.push(self.term(0..1 << 32)?);
        }
        let mut labels: Vec<u32> = terms.iter().flat_map(|term| [term.i, term.j]).collect();
        labels.sort_unstable();
        labels.dedup();
        for label in terms.iter_mut().flat_map(|term| [&mut term.i, &mut term.j]) {
            *label = labels.partition_point(|other| other < label) as u32;
        }
        Ok(Listing { domain, terms, labels, maximize: false })
    }

    fn orlib(&mut self, wanted: Option<usize>) -> Result<Listing> {
        let [count] = self.take("number of problems")?;
        let (count, mut found) = (self.whole(count, "number of problems", MAX_TERMS)?, None);
        for number in 1..=count {
            let listing = self.block(Domain::Binary)?;
            found = found.or((number == wanted.unwrap_or(1)).then_some(listing));
        }
        if count > 1 && wanted.is_none() {
            crate::note(format_args!("solving the first of the file's {count} problems; --problem chooses another"));
        }
        Ok(Listing { maximize: true, ..found.with_context(|| format!("the file has only {count} problems"))? })
    }
}

pub fn read_graph(text: &Text) -> Result<Listing> {
    let mut reader = Reader::new(text)?;
    let listing = reader.block(Domain::Cut)?;
    let loops = listing.terms.iter().filter(|term| term.i == term.j).count();
    if loops > 0 {
        crate::note(format_args!("{loops} edges are loops, which no cut crosses; for a Biq Mac QUBO use `demon qubo`"));
    }
    reader.finish(Listing { maximize: true, ..listing })
}

pub fn read_qubo(text: &Text, given: Option<Format>, problem: Option<usize>) -> Result<Listing> {
    let mut reader = Reader::new(text)?;
    let format = match (given, reader.lines.peek().map(|line| (starts_with_word(line, "p"), words(line).count()))) {
        (Some(format), _) => format,
        (_, None) if text.lines().next().is_none() => bail!("the file is empty"),
        (_, Some((true, _))) => Format::Qbsolv,
        (_, Some((_, 1))) => Format::Orlib,
        (_, Some((_, 2))) => Format::Biqmac,
        _ => Format::Coo,
    };
    crate::require(problem.is_none() || format == Format::Orlib, "--problem is for OR-Library files")?;
    let mut listing = match format {
        Format::Qbsolv => reader.qbsolv()?,
        Format::Coo => reader.coo()?,
        Format::Biqmac => reader.block(Domain::Binary)?,
        Format::Orlib => reader.orlib(problem)?,
    };
    if matches!(format, Format::Biqmac | Format::Orlib) {
        let has_diagonal = listing.terms.iter().any(|term| term.i == term.j);
        ensure!(
            has_diagonal || given.is_some() || format == Format::Orlib,
            "this could be a Max-Cut graph or a Biq Mac QUBO: use `demon maxcut`, or give --format biqmac"
        );
        listing.terms.iter_mut().filter(|term| term.i != term.j).for_each(|term| term.weight *= 2.0);
    }
    reader.finish(listing)
}

/// Lines of `label value`, as `--output` writes them.
pub fn read_assignment(text: &Text, labels: &[u32]) -> Result<Vec<u8>> {
    let (mut reader, mut values) = (Reader::new(text)?, vec![None; labels.len()]);
    while reader.lines.peek().is_some() {
        let [label, value] = reader.take("label value")?;
        let (variable, value) = setting(label, value, labels).with_context(|| reader.here())?;
        ensure!(values[variable].replace(value).is_none(), "{}: the variable {label} comes twice", reader.here());
    }
    values
        .iter()
        .zip(labels)
        .map(|(value, label)| value.with_context(|| format!("the variable {label} has no value")))
        .collect()
}

/// The index of the variable with this label, and the value as 0 or 1.
pub fn setting(label: &str, value: &str, labels: &[u32]) -> Result<(usize, u8)> {
    let variable = label.trim().parse().ok().and_then(|label| labels.binary_search(&label).ok());
    let variable = variable.with_context(|| format!("there is no variable {}", quoted(label)))?;
    match value.trim().parse() {
        Ok(value @ -1..=1) => Ok((variable, u8::from(value == 1))),
        _ => bail!("the value {} is not 0, 1 or -1", quoted(value)),
    }
}
