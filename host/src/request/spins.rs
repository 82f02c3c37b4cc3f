//! An Ising, QUBO or Max-Cut model.

use super::answer::{Answer, Solve, Watcher, as_bytes};
use super::arrays::{Array, TermList};
use super::options::Options;
use super::training::load;
use crate::error::require;
use crate::memory::zeroed;
use crate::{Driver, Error, SpinSearch};
use demon_formats::quadratic::Listing;
use demon_opt::quadratic::{Domain, Model, Start, Terms};
use serde::{Deserialize, Serialize};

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
#[serde(default, deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub struct Spins<'a> {
    /// What the weights mean.
    pub domain: DomainName,
    /// Where a term's two variables are the same, its weight is on that one.
    pub terms: TermList<'a>,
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
pub struct Ranked {
    /// From the weights as given.
    pub energy: f64,
    /// 0 or 1 for each variable.
    #[serde(serialize_with = "as_bytes")]
    pub assignment: Vec<u8>,
}

/// The best assignments that a search found.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct SpinsAnswer {
    /// The best.
    #[serde(flatten)]
    pub best: Ranked,
    /// All of them, best first, if more than one was asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub solutions: Option<Vec<Ranked>>,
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

    /// Calls `work` with the model in integers, and with the terms that it was compiled from, if it was.
    pub(super) fn with_model<T>(
        &self,
        work: impl FnOnce(&Model<'_>, Option<&Terms<'_>>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let list = &*self.terms.0;
        if let Some(file) = &self.machine {
            require!(list.is_empty() && self.offset == 0.0, OptionUnused, "a `machine` has weights of its own");
            return work(&load(file, &mut Vec::new())?.model(), None);
        }
        let domain = match self.domain {
            DomainName::Binary => Domain::Binary,
            DomainName::Spin => Domain::Spin,
            DomainName::Cut => Domain::Cut,
        };
        let needed = || list.iter().map(|term| (term.i.max(term.j) as usize).saturating_add(1)).max().unwrap_or(0);
        let terms = Terms::new(domain, self.variables.unwrap_or_else(needed), list, self.offset)?;
        work(&terms.compile(&mut zeroed(Terms::words(terms.variables(), list.len()))?)?, Some(&terms))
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
        let found = self.with_model(|model, terms| {
            let mut levels = Vec::new();
            let mut settings = options.settings(model.scale(), &mut levels)?;
            settings.target = options.target.map(|target| sign * target);
            SpinSearch { start: self.start(), solutions: count, settings }.solve_model(model, terms, driver)
        })?;
        let ranked =
            found.solutions.into_iter().map(|found| Ranked { energy: sign * found.energy, assignment: found.values });
        let all: Vec<Ranked> = ranked.collect();
        let solution = SpinsAnswer { best: all[0].clone(), solutions: (count > 1).then_some(all) };
        Ok(Answer::new(solution, found.outcome, options))
    }
}
