//! Two searches of one QUBO take turns: one that moves within its constraints, and the replicas.
//!
//! The replicas hold the result, and judge it by the weights as given. They also find what is best where a penalty is
//! too weak to hold. Whichever search last improved the result gets most of the turns.

use super::penalties::Penalties;
use crate::fixed::divide;
use crate::search::{Stepped, Tally, search_by_steps};
use crate::solvers::constrained::{self, Constrained};
use crate::solvers::spins::{Assignment, Model, Replicas, Start};
use crate::workspace::{Workspace, words};
use crate::{Budget, Error, LEAN, Method, Options, Report, Search, Stop};

/// Of every this many turns, the search that trails gets one. Fewer would speed the leader, and slow a change of lead.
const TURNS: u64 = 8;
/// Before each turn of the replicas' set-up is over, they cannot take a result.
const SET_UP_TURNS: u64 = 2;

/// The tuned search of a quadratic model that has [`Penalties`].
///
/// Its trials, levels and units of work are those of [`Replicas`]: a turn of the other search counts as one sweep.
pub struct Structured<'a> {
    replicas: Replicas<'a>,
    constrained: Constrained<'a>,
    penalties: Penalties<'a>,
    values: &'a mut [u8],
    tally: Tally,
    turns: u64,
    /// The trials that a turn counts as.
    trials_a_turn: u64,
    /// The improvements of the constrained search that the replicas have been given.
    given: Option<u64>,
    replicas_lead: bool,
}

impl<'a> Structured<'a> {
    /// The workspace that is enough for any model of this many variables and [pairs](Model::pairs).
    pub const fn words(variables: usize, pairs: usize, solutions: usize) -> usize {
        Replicas::words(variables, pairs, solutions)
            + Penalties::search_words(variables, pairs)
            + words::<u8>(variables)
    }

    /// As [`Replicas::new`], with the `penalties` that were found for this model and start. Of the options it takes the
    /// seed, the budget and the target.
    ///
    /// # Errors
    /// As for [`Replicas::new`]; or another option is set.
    pub fn new(
        model: Model<'a>,
        penalties: &Penalties<'a>,
        start: &Start<'_>,
        solutions: usize,
        options: &Options<'a>,
        mut workspace: &'a mut [u64],
    ) -> Result<Self, Error> {
        // The costs lie in the low bits of the penalties' own weights, where any rounding would lose them.
        let (model, variables) = (model.widened(), model.variables());
        Error::Length.unless(penalties.model.variables == variables)?;
        let mut take = |words: usize| workspace.split_off_mut(..words).ok_or(Error::Workspace);
        let replicas = Replicas::new(
            model,
            start,
            solutions,
            options,
            take(Replicas::words(variables, model.pairs(), solutions))?,
        )?;
        let values = Workspace::new(take(words::<u8>(variables))?, words::<u8>(variables))?.take(variables);

        let mut paced = *options;
        paced.budget = Budget::Paced;
        paced.target = None;
        let tally = Tally::new(&Options::default().trials(replicas.report().budget), 0, 0);
        let constrained = Constrained::with(&penalties.model, constrained::Penalties::Hidden, &paced, workspace)?;

        let trials_a_turn = 64 * variables as u64;
        Ok(Self {
            replicas,
            constrained,
            penalties: *penalties,
            values,
            tally,
            turns: 0,
            trials_a_turn,
            given: None,
            replicas_lead: false,
        })
    }

    /// The search that holds the solutions.
    pub fn replicas(&self) -> &Replicas<'a> {
        &self.replicas
    }

    /// As [`Replicas::recombine`].
    ///
    /// # Errors
    /// As there.
    pub fn recombine(&mut self, values: &[u8]) -> Result<(), Error> {
        self.replicas.recombine(values)
    }

    fn turn(&mut self) {
        if LEAN && self.replicas.is_midway() {
            let score = self.replicas.best_score();
            self.replicas.run(1);
            self.replicas_lead |= self.turns > SET_UP_TURNS && self.replicas.best_score() < score;
            return;
        }
        self.turns += 1;
        if self.turns <= SET_UP_TURNS {
            self.replicas.run(1);
            return self.tally.start_clock();
        }

        let progress = self.tally.progress();
        let score = self.replicas.best_score();
        let is_trailers = self.turns.is_multiple_of(TURNS);
        if is_trailers != self.replicas_lead || self.constrained.report().stop.is_some() {
            self.replicas.set_progress(progress);
            self.replicas.run(1);
            self.replicas_lead |= self.replicas.best_score() < score;
        } else {
            self.constrained.set_progress(progress);
            let as_long = divide(self.replicas.effort(), self.constrained.effort());
            self.constrained.run(as_long.clamp(1, u32::MAX.into()) as u32);
            self.hand_over();
            self.replicas_lead &= self.replicas.best_score() == score;
        }
        self.tally.trials += self.trials_a_turn.min(self.tally.budget - self.tally.trials);
    }

    /// Gives the replicas the best assignment of the constrained search, if it is new.
    fn hand_over(&mut self) {
        let improvements = Some(self.constrained.improvements());
        if core::mem::replace(&mut self.given, improvements) != improvements {
            self.penalties.complete(self.constrained.best(), self.values);
            _ = self.replicas.recombine(self.values);
        }
    }
}

impl Assignment for Structured<'_> {
    fn best(&self, values: &mut [u8]) -> Result<(), Error> {
        self.replicas.best(values)
    }
}

impl Stepped for Structured<'_> {
    #[inline(always)]
    fn tally(&mut self) -> &mut Tally {
        &mut self.tally
    }

    fn work(&mut self) {
        self.turn();
        self.tally.check();
    }

    fn stop(&mut self) -> Option<Stop> {
        self.replicas.report().stop.or(self.tally.stop)
    }

    fn describe(&self) -> Report {
        let held = self.replicas.report();
        let own = self.tally.report(Method::HiddenConstraints);
        Report {
            stop: held.stop.or(own.stop),
            method: own.method,
            trials: own.trials,
            accepted: (held.accepted + self.constrained.report().accepted).min(own.trials),
            slow_set_up: own.slow_set_up,
            ..held
        }
    }

    fn pass_target(&mut self) {
        self.replicas.resume();
    }
}

search_by_steps!(Structured<'_>);
