//! Choosing an acceptance rule while the program runs.

use demon_opt::rules::*;
use demon_opt::spaces::{Judge, Relay};
use demon_opt::{Energy, Error, Fixed, Options, Problem, Report, Search, Solver, Stop};

demon_formats::named! {
    /// One of [`demon_opt::rules`], by name.
    #[non_exhaustive]
    pub enum RuleName as "rule" {
        /// The bounded demon, with a bound that falls.
        AnnealedBound = "annealed-bound",
        /// Annealing at one temperature.
        Metropolis = "metropolis",
        /// A demon that keeps the total energy constant.
        Creutz = "creutz",
        /// Textbook simulated annealing.
        Annealing = "annealing",
        /// The same in integers.
        TableAnnealing = "table-annealing",
        /// A demon that loses what it collects above a bound.
        Bounded = "bounded",
        /// The same with noise.
        RandomizedBounded = "randomized-bounded",
        /// A demon that is cut down after each chain.
        Annealed = "annealed",
        /// The same with noise.
        RandomizedAnnealed = "randomized-annealed",
        /// Threshold accepting.
        Threshold = "threshold",
        /// The great deluge.
        Deluge = "deluge",
        /// Record-to-record travel.
        Record = "record",
        /// Only moves that make nothing worse.
        Greedy = "greedy",
    }
}

impl RuleName {
    /// Whether the rule has a use for [`Noise`].
    pub const fn is_randomized(self) -> bool {
        matches!(self, Self::RandomizedBounded | Self::RandomizedAnnealed)
    }

    /// A solver of `problem` under this rule. Each rule has a hot loop of its own.
    ///
    /// # Errors
    /// As for [`Solver::new`].
    pub fn solver<'a, P: Problem + Send + 'a>(
        self,
        problem: P,
        noise: Noise,
        options: &Options<'a>,
    ) -> Result<AnySolver<'a, P>, Error> {
        match self {
            Self::AnnealedBound => AnySolver::new(problem, Bounded::annealed(), options),
            Self::Metropolis => AnySolver::new(problem, Metropolis::default(), options),
            Self::Creutz => AnySolver::new(problem, Creutz::default(), options),
            Self::Annealing => AnySolver::new(problem, Annealing::default(), options),
            Self::TableAnnealing => AnySolver::new(problem, TableAnnealing::default(), options),
            Self::Bounded => AnySolver::new(problem, Bounded::default(), options),
            Self::RandomizedBounded => AnySolver::new(problem, RandomizedBounded::new(noise), options),
            Self::Annealed => AnySolver::new(problem, Annealed::default(), options),
            Self::RandomizedAnnealed => AnySolver::new(problem, RandomizedAnnealed::new(noise), options),
            Self::Threshold => AnySolver::new(problem, Threshold::default(), options),
            Self::Deluge => AnySolver::new(problem, Deluge::default(), options),
            Self::Record => AnySolver::new(problem, Record::default(), options),
            Self::Greedy => AnySolver::new(problem, Greedy, options),
        }
    }
}

trait Solves<P>: Search + Send {
    fn problem(&self) -> &P;
    fn problem_mut(&mut self) -> &mut P;
    fn improve(&mut self, change: &mut dyn FnMut(&mut P) -> Energy);
}

impl<P: Problem + Send, A: Rule + Send> Solves<P> for Solver<'_, P, A> {
    fn problem(&self) -> &P {
        Solver::problem(self)
    }

    fn problem_mut(&mut self) -> &mut P {
        Solver::problem_mut(self)
    }

    fn improve(&mut self, change: &mut dyn FnMut(&mut P) -> Energy) {
        Solver::improve(self, change);
    }
}

/// A [`Solver`] under any rule, from [`RuleName::solver`].
pub struct AnySolver<'a, P>(Box<dyn Solves<P> + 'a>);

impl<'a, P: Problem + Send + 'a> AnySolver<'a, P> {
    fn new(problem: P, rule: impl Rule + Send + 'a, options: &Options<'a>) -> Result<Self, Error> {
        Ok(Self(Box::new(Solver::new(problem, rule, options)?)))
    }

    /// The problem, which holds the best solution.
    pub fn problem(&self) -> &P {
        self.0.problem()
    }

    pub(crate) fn improve(&mut self, mut change: impl FnMut(&mut P) -> Energy) {
        self.0.improve(&mut change);
    }
}

impl<P> Search for AnySolver<'_, P> {
    fn run(&mut self, work: u32) -> Option<Stop> {
        self.0.run(work)
    }

    fn report(&self) -> Report {
        self.0.report()
    }

    fn set_progress(&mut self, progress: Fixed) {
        self.0.set_progress(progress);
    }

    fn cancel(&mut self) {
        self.0.cancel();
    }

    fn resume(&mut self) {
        self.0.resume();
    }
}

impl Judge for AnySolver<'_, Relay> {
    fn relay(&mut self) -> &mut Relay {
        self.0.problem_mut()
    }

    fn scale(&self) -> i32 {
        self.problem().scale()
    }
}
