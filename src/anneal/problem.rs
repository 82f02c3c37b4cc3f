//! What the engine asks of a problem.

use super::calibration::{BY_SAMPLING, Calibration};
use crate::random::DefaultRng;
use crate::{Energy, Fixed, Method, Temperatures};

/// The answer to [`Problem::propose`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
// A tag of one word spares firmware comparing two.
#[cfg_attr(target_os = "none", repr(u32))]
pub enum Proposal<E = Energy> {
    /// A move is pending, and would change the energy by this much.
    Delta(E),
    /// Pricing the move takes more than one unit of work: ask again.
    Busy,
    /// There is no move to make.
    Exhausted,
    /// The problem wants the run to stop.
    Cancel,
}

/// Something to minimise by small moves: propose, price, commit.
///
/// Implement it for every `R: Rng` to accept any generator.
///
/// ```
/// use demon_opt::random::{DefaultRng, below};
/// use demon_opt::{Energy, Options, Problem, Proposal, Search, Solver, rules::Bounded};
///
/// /// Walks the integers towards 42.
/// #[derive(Default)]
/// struct Walk { at: i64, next: i64, best: i64 }
///
/// impl Problem for Walk {
///     fn energy(&self) -> Energy { (self.at - 42).abs() }
///     fn propose(&mut self, rng: &mut DefaultRng, _demon: Energy) -> Proposal {
///         self.next = self.at + 2 * i64::from(below(rng, 2)) - 1;
///         Proposal::Delta((self.next - 42).abs() - self.energy())
///     }
///     fn commit(&mut self) { self.at = self.next }
///     fn keep_best(&mut self) { self.best = self.at }
/// }
///
/// let mut solver = Solver::new(Walk::default(), Bounded::annealed(), &Options::default())?;
/// solver.solve();
/// assert_eq!(solver.problem().best, 42);
/// # Ok::<(), demon_opt::Error>(())
/// ```
pub trait Problem<R = DefaultRng> {
    /// The energy of the current state. The engine asks at the start, and then only to check the deltas.
    fn energy(&self) -> Energy;

    /// Whether the current state has this `energy`, which is the sum of the deltas. The engine asks each time that its
    /// trials have doubled, and at the end. If not, it stops with [`WrongDelta`](crate::Stop::WrongDelta). A problem that
    /// cannot work out its energy answers `true`.
    fn agrees(&mut self, energy: Energy) -> bool {
        self.energy() == energy
    }

    /// Chooses a move and prices it. `demon` is the largest rise that the rule can pay for
    /// (for a random rule, its typical size), so a costly pricing may give up once it is passed: see
    /// [`price_lazily`](Self::price_lazily).
    fn propose(&mut self, rng: &mut R, demon: Energy) -> Proposal;

    /// Hears, before a solver's first move, whether its rule refuses every rise above `demon` and draws no number to do
    /// so. If it does, `propose` may answer with any lower bound that is above `demon`, and the search is the same.
    fn price_lazily(&mut self, _is_allowed: bool) {}

    /// As `propose`, but it passes over moves that are above `demon`, up to `most` of them. Returns how many, and the
    /// price of the next; or `None`, if it does not [price lazily](Self::price_lazily) or has no quicker way.
    #[doc(hidden)]
    #[cfg(not(any(target_os = "none", feature = "lean")))]
    fn sift(&mut self, _rng: &mut R, _demon: Energy, _most: u32) -> Option<(u32, Energy)> {
        None
    }

    /// Makes the pending move.
    fn commit(&mut self);

    /// Remembers the current state, without any pending move, as the best. The engine calls this
    /// only when it is about to leave a best state, and before `run` returns.
    fn keep_best(&mut self);

    /// Whether `propose` makes its move in order to price it. Such a problem gets
    /// [`rollback`](Self::rollback) for each rejection, and `keep_best` straight after each record.
    fn moves_in_place(&self) -> bool {
        false
    }

    /// Undoes the pending move of a problem that [moves in place](Self::moves_in_place).
    fn rollback(&mut self) {}

    /// Does one unit of set-up, and returns the change in energy (never a rise); `None` once ready.
    fn prepare(&mut self, _rng: &mut R) -> Option<Energy> {
        None
    }

    /// Its true energy, if it starts at [`MAX_ENERGY`](crate::MAX_ENERGY) because only the first units of set-up measure it.
    #[doc(hidden)]
    fn first_energy(&self) -> Energy {
        crate::MAX_ENERGY
    }

    /// The temperatures that suit a run of `trials`. Without them the levels follow the search.
    fn temperatures(&self, _trials: u64) -> Option<Temperatures> {
        None
    }

    /// `None` if it always has temperatures.
    #[doc(hidden)]
    fn calibration(&self) -> Option<&'static Calibration> {
        Some(&BY_SAMPLING)
    }

    /// May change the unit of its energies, and returns `level` in the new one.
    #[doc(hidden)]
    fn rescale(&mut self, level: Fixed) -> Fixed {
        level
    }

    /// What the report calls the search.
    #[doc(hidden)]
    fn method(&self) -> Method {
        Method::Moves
    }

    /// The budget when the caller gives none.
    fn default_trials(&self) -> u64 {
        1_000_000
    }

    /// Hears the share of the budget that is spent, at the end of each chain.
    fn advance(&mut self, _progress: Fixed) {}

    /// The energy of its state, if that has changed without the engine since it was last asked. The rule then begins anew.
    #[doc(hidden)]
    fn leap(&mut self) -> Option<Energy> {
        None
    }

    /// Whether its best state satisfies every constraint.
    #[doc(hidden)]
    fn is_feasible(&self) -> bool {
        true
    }

    /// Whether rounding may have changed a result of this `energy`.
    fn is_imprecise(&self, _energy: Energy) -> bool {
        false
    }
}

impl<R, P: Problem<R> + ?Sized> Problem<R> for &mut P {
    fn energy(&self) -> Energy {
        (**self).energy()
    }
    fn agrees(&mut self, energy: Energy) -> bool {
        (**self).agrees(energy)
    }
    fn rescale(&mut self, level: Fixed) -> Fixed {
        (**self).rescale(level)
    }
    #[inline(always)]
    fn propose(&mut self, rng: &mut R, demon: Energy) -> Proposal {
        (**self).propose(rng, demon)
    }
    fn price_lazily(&mut self, is_allowed: bool) {
        (**self).price_lazily(is_allowed);
    }
    #[cfg(not(any(target_os = "none", feature = "lean")))]
    fn sift(&mut self, rng: &mut R, demon: Energy, most: u32) -> Option<(u32, Energy)> {
        (**self).sift(rng, demon, most)
    }
    fn commit(&mut self) {
        (**self).commit();
    }
    fn keep_best(&mut self) {
        (**self).keep_best();
    }
    fn moves_in_place(&self) -> bool {
        (**self).moves_in_place()
    }
    fn rollback(&mut self) {
        (**self).rollback();
    }
    fn prepare(&mut self, rng: &mut R) -> Option<Energy> {
        (**self).prepare(rng)
    }
    fn first_energy(&self) -> Energy {
        (**self).first_energy()
    }
    fn temperatures(&self, trials: u64) -> Option<Temperatures> {
        (**self).temperatures(trials)
    }
    fn calibration(&self) -> Option<&'static Calibration> {
        (**self).calibration()
    }
    fn method(&self) -> Method {
        (**self).method()
    }
    fn default_trials(&self) -> u64 {
        (**self).default_trials()
    }
    fn advance(&mut self, progress: Fixed) {
        (**self).advance(progress);
    }
    fn leap(&mut self) -> Option<Energy> {
        (**self).leap()
    }
    fn is_feasible(&self) -> bool {
        (**self).is_feasible()
    }
    fn is_imprecise(&self, energy: Energy) -> bool {
        (**self).is_imprecise(energy)
    }
}
