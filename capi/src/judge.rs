//! A rule from the options, as the judge of real costs; and reports whose energies stand for such costs.

use crate::arena::{Arena, Lent, room};
use crate::numbers::real;
use crate::options::*;
use crate::report::demon_report;
use crate::rules;
use crate::search::AnySearch;
use crate::status::*;
use demon_opt::spaces::{Judge, Relay, value_of};
use demon_opt::{Fixed, Options, Report, Search, Stop};

/// The most words that a judge takes, without its table of levels.
pub(crate) const WORDS: usize = room::<Relay>() + rules::WORDS;

pub(crate) struct AnyJudge {
    solver: AnySearch,
    relay: Lent<Relay>,
}

impl AnyJudge {
    /// Also returns the seed and the budget, which are for the search that owns it.
    #[inline(always)]
    pub fn new(given: &demon_options, arena: &mut Arena) -> Outcome<(Self, Options<'static>)> {
        let mut own = Options::default().seed(given.seed);
        own.budget = budget(given.flags, given.trials)?;
        let first = crate::boundary::array(given.levels, given.level_count)?.first().copied();
        let scale = Relay::scale_for([given.start_level, first.unwrap_or(0.0), given.end_level]);

        let flags = given.flags & !(DEMON_SET_TRIALS | DEMON_SET_TARGET) | DEMON_PACED;
        let mut options = demon_options { flags, seed: !given.seed, trials: 0, target: 0.0, ..*given };
        if options.rule.is_null() {
            options.rule = rules::demon_rule_annealed_bound();
        }
        let relay = Lent::new(arena.place(Relay::new(scale))?);
        Ok((Self { solver: rules::start(relay.lend(), &options, scale.unwrap_or(0), arena)?, relay }, own))
    }
}

impl Search for AnyJudge {
    #[inline]
    fn run(&mut self, work: u32) -> Option<Stop> {
        self.solver.run(work)
    }

    fn report(&self) -> Report {
        self.solver.report()
    }

    fn set_progress(&mut self, progress: Fixed) {
        self.solver.set_progress(progress);
    }

    fn cancel(&mut self) {}

    fn resume(&mut self) {}
}

impl Judge for AnyJudge {
    #[inline]
    fn relay(&mut self) -> &mut Relay {
        self.relay.lend()
    }

    fn scale(&self) -> i32 {
        self.relay.get().scale()
    }
}

/// The target of the options, if they have one.
pub(crate) fn target(options: &demon_options) -> Outcome<Option<f64>> {
    ensure(options.target.is_finite(), DEMON_ERROR_NOT_FINITE)?;
    Ok(options.has_target().then_some(options.target))
}

/// Fills in the value and the levels of such a solver, whose levels are costs times `2^scale`.
pub(crate) fn describe(own: &Report, scale: i32, report: &mut demon_report) {
    let level = |level: Fixed| real(level.to_bits(), scale + 16);
    (report.start_level, report.end_level, report.level) =
        (level(own.start_level), level(own.end_level), level(own.level));
    (report.value, report.scale, report.energy, report.current) = (value_of(own.energy), scale, 0, 0);
}
