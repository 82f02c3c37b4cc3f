//! What the annealer asks of the search for blocks, which firmware's integer models do without.

use super::current::Current;
use super::form::{CostOf, Form, IndexOf};
use super::proposal::Proposal;
use crate::random::DefaultRng;
use crate::workspace::Workspace;

/// Moves of many variables at once, which come between the rounds of chains. The defaults make none.
pub(super) trait Blocks<'a, F: Form>: Default {
    /// Whether there are any.
    const EXIST: bool = false;

    /// Takes its memory, and says how many steps a move may have.
    fn allot(&mut self, state: &Current<'a, F>, workspace: &mut Workspace<'a>) -> usize;

    /// Chooses a block, or does a later `part` of getting it ready. Says whether the search can start, for a change to the
    /// block that the `demon` can pay for.
    fn begin(
        &mut self,
        _part: u8,
        _state: &mut Current<'a, F>,
        _free: &[IndexOf<F>],
        _demon: CostOf<F>,
        _rng: &mut DefaultRng,
    ) -> bool {
        true
    }

    /// One unit of that search. If that ends a step, it says whether the search is over.
    fn work(&mut self, _state: &mut Current<'a, F>, _rng: &mut DefaultRng) -> Option<bool> {
        Some(true)
    }

    /// Adds the steps of the best change that was found, if any.
    fn propose(&mut self, _state: &mut Current<'a, F>, _proposal: &mut Proposal<'a, F::Amount>) {}
}
