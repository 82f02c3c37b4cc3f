//! An Ising, QUBO or Max-Cut model.

use super::answer::{Answer, Solve, Watcher, as_bytes};
use super::arrays::{Array, Table, TermList};
use super::compact::Compaction;
use super::options::Options;
use super::training::load;
use crate::error::require;
use crate::memory::zeroed;
use crate::{Driver, Error, FoundSpins, Settings, SpinSearch};
use demon_formats::quadratic::Listing;
use demon_opt::internal::{Source, Uncompiled};
use demon_opt::quadratic::{Domain, MAX_TERMS, Model, Start, Term, Terms};
use serde::{Deserialize, Serialize};

/// One entry of a matrix in this many is looked at, to tell how many are not zero. It is a prime, so that all columns are.
const SAMPLING: usize = 97;

demon_formats::named! {
    /// What the weights of a model mean.
    #[derive(Default)]
    pub enum DomainName as "domain" {
        /// A QUBO, whose variables are 0 or 1.
        #[default]
        Binary = "binary",
        /// An Ising model, whose variables are -1 or 1.
        Spin = "spin",
        /// A graph, whose energy is minus the weight of a cut.
        Cut = "cut",
    }
}

/// A quadratic model to minimise. An assignment is 0 or 1 for each variable, where 1 is spin up.
#[derive(Default, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct Spins<'a> {
    /// What the weights mean.
    pub domain: DomainName,
    /// Where a term's two variables are the same, its weight is on that one.
    pub terms: TermList<'a>,
    /// A square table that stands in for those. Each of its entries is a term.
    pub matrix: Option<Table<'a>>,
    /// The default is one more than the highest index.
    pub variables: Option<usize>,
    /// Added to every energy.
    pub offset: f64,
    /// The model file of a Boltzmann machine, which stands in for all of those.
    pub machine: Option<Array<'a, u8>>,
    /// An assignment to start from. The result is never worse.
    pub warm_start: Option<Array<'a, u8>>,
    /// For each variable, the value that it must keep, or 2 to leave it free.
    pub clamps: Option<Array<'a, u8>>,
    /// How many distinct good solutions to give. The default is 1.
    pub solutions: Option<usize>,
    /// Whether the weights are minus those that the user maximises. The target and the answer are in the user's terms.
    #[serde(skip)]
    pub is_negated: bool,
}

/// An assignment and its energy.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Ranked {
    /// From the weights as given.
    pub energy: f64,
    /// 0 or 1 for each variable.
    #[serde(serialize_with = "as_bytes")]
    pub assignment: Vec<u8>,
}

/// The best assignments that a search found.
#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct SpinsAnswer {
    /// The best.
    #[serde(flatten)]
    pub best: Ranked,
    /// All of them, best first, if more than one was asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub solutions: Option<Vec<Ranked>>,
}

/// Calls `work` with the model that these `terms` compile to, and with them.
fn compiled<T>(
    terms: &Terms<'_>,
    work: impl FnOnce(&Model<'_>, Option<&Terms<'_>>) -> Result<T, Error>,
) -> Result<T, Error> {
    work(&terms.compile(&mut zeroed(Terms::words(terms.variables(), terms.as_slice().len()))?)?, Some(terms))
}

impl<'a> Spins<'a> {
    /// The problem of a file, once that is [negated](Listing::negate_if_maximized) if need be.
    pub fn of(listing: &'a Listing) -> Self {
        let domain = match listing.domain {
            Domain::Cut => DomainName::Cut,
            Domain::Spin => DomainName::Spin,
            _ => DomainName::Binary,
        };
        Self {
            domain,
            terms: TermList(listing.terms[..].into()),
            variables: Some(listing.variables),
            offset: listing.offset,
            is_negated: listing.maximize,
            ..Self::default()
        }
    }

    pub(super) fn start(&self) -> Start<'_> {
        let mut start = Start::default();
        start.warm_start = self.warm_start.as_deref();
        start.clamps = self.clamps.as_deref();
        start
    }

    fn domain(&self) -> Domain {
        match self.domain {
            DomainName::Binary => Domain::Binary,
            DomainName::Spin => Domain::Spin,
            DomainName::Cut => Domain::Cut,
        }
    }

    /// The table, if there is one.
    fn square(&self) -> Result<Option<&Table<'a>>, Error> {
        let Some(table @ Table { width, numbers }) = &self.matrix else { return Ok(None) };
        let is_alone = self.terms.0.is_empty() && self.machine.is_none();
        require!(is_alone, OptionUnused, "a `matrix` stands in for `terms` and for a `machine`");
        let is_square =
            width.checked_mul(*width) == Some(numbers.len()) && self.variables.is_none_or(|count| count == *width);
        require!(is_square, Length, "`matrix` must have a row and a column for each variable");
        Ok(Some(table))
    }

    /// The terms. Those of a matrix are written to `storage`.
    fn listed<'t>(&'t self, storage: &'t mut Vec<Term>) -> Result<Terms<'t>, Error> {
        let Some(Table { width, numbers }) = self.square()? else {
            let list = &*self.terms.0;
            let needed = || list.iter().map(|term| (term.i.max(term.j) as usize).saturating_add(1)).max().unwrap_or(0);
            return Ok(Terms::new(self.domain(), self.variables.unwrap_or_else(needed), list, self.offset)?);
        };
        let count = numbers.iter().filter(|&&weight| weight != 0.0).count();
        require!(count <= MAX_TERMS, TooLarge, "there are more terms than the limit of {MAX_TERMS}");
        storage.try_reserve_exact(count).map_err(|_| Error::Memory(count * size_of::<Term>()))?;
        for (row, i) in numbers.chunks(1.max(*width)).zip(0..) {
            storage.extend(row.iter().zip(0..).filter(|entry| *entry.0 != 0.0).map(|(&weight, j)| Term {
                weight,
                i,
                j,
            }));
        }
        Ok(Terms::new(self.domain(), *width, storage, self.offset)?)
    }

    /// Calls `work` with the model in integers, and with the terms that it was compiled from, if it was.
    pub(super) fn with_model<T>(
        &self,
        work: impl FnOnce(&Model<'_>, Option<&Terms<'_>>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        if let Some(file) = &self.machine {
            let is_alone = self.square()?.is_none() && self.terms.0.is_empty() && self.offset == 0.0;
            require!(is_alone, OptionUnused, "a `machine` has weights of its own");
            return work(&load(file, &mut Vec::new())?.model(), None);
        }
        compiled(&self.listed(&mut Vec::new())?, work)
    }

    /// The best so many solutions. The `target` is in terms of what is minimised.
    fn search(
        &self,
        solutions: usize,
        target: Option<f64>,
        options: &Options,
        driver: Driver<'_>,
    ) -> Result<FoundSpins, Error> {
        let start = self.start();
        let outline = |scale, levels| {
            options.settings(scale, levels).map(|settings| SpinSearch {
                start,
                solutions,
                settings: Settings { target, ..settings },
            })
        };
        let mut levels = [Vec::new(), Vec::new()];
        let [unscaled, scaled] = &mut levels;
        let search = outline(0, unscaled)?;

        if let Some(&Table { width: variables, ref numbers }) = self.square()? {
            let terms = SAMPLING * numbers.iter().step_by(SAMPLING).filter(|&&weight| weight != 0.0).count();
            if search.is_hurried(variables, terms, &driver) {
                let model = Uncompiled {
                    source: Source::Matrix(numbers),
                    domain: self.domain(),
                    variables,
                    offset: self.offset,
                    start,
                };
                return search.solve_uncompiled(&model, driver);
            }
        } else if self.machine.is_none() {
            let storage = &mut Vec::new();
            let terms = self.listed(storage)?;
            if let Some(compaction) = Compaction::of(&terms, &start)? {
                let gather = |values: &Array<'_, u8>| compaction.gather(values).into();
                let compact = Spins {
                    domain: self.domain,
                    terms: TermList(compaction.renumber(terms.as_slice()).into()),
                    variables: Some(compaction.variables()),
                    offset: self.offset,
                    warm_start: self.warm_start.as_ref().map(gather),
                    clamps: self.clamps.as_ref().map(gather),
                    ..Spins::default()
                };
                return Ok(compaction.expand(compact.search(solutions, target, options, driver)?));
            }
            if search.is_hurried(terms.variables(), terms.as_slice().len(), &driver) {
                return search.solve_uncompiled(&Uncompiled::of(&terms, start), driver);
            }
            return compiled(&terms, |model, terms| outline(model.scale(), scaled)?.solve_model(model, terms, driver));
        }
        self.with_model(|model, terms| outline(model.scale(), scaled)?.solve_model(model, terms, driver))
    }
}

impl Solve for Spins<'_> {
    type Solution = SpinsAnswer;

    fn solve<'a>(
        self,
        options: &Options,
        mut driver: Driver<'a>,
        _watcher: Watcher<'a, SpinsAnswer>,
    ) -> Result<Answer<SpinsAnswer>, Error> {
        let sign = if self.is_negated { -1.0 } else { 1.0 };
        driver.sign = sign;
        let count = self.solutions.unwrap_or(1);
        require!((1..=10_000).contains(&count), OptionValue, "`solutions` must be from 1 to 10,000");
        let found = self.search(count, options.target.map(|target| sign * target), options, driver)?;
        let ranked =
            found.solutions.into_iter().map(|found| Ranked { energy: sign * found.energy, assignment: found.values });
        let all: Vec<Ranked> = ranked.collect();
        let solution = SpinsAnswer { best: all[0].clone(), solutions: (count > 1).then_some(all) };
        Ok(Answer::new(solution, found.outcome, options))
    }
}
