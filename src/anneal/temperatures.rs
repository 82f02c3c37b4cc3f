//! The scale of a problem's moves, from which each rule takes its levels.

use crate::Fixed;
use crate::fixed::shrink;

/// The temperatures at which annealing would work on a problem, in units of energy.
/// Each rule derives its own levels from them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Temperatures {
    /// Where cooling starts.
    pub hot: Fixed,
    /// The best single temperature, for the rules that do not cool.
    pub steady: Fixed,
    /// Where cooling ends.
    pub cold: Fixed,
}

impl Temperatures {
    /// These many 256ths of `unit`, in the order of the fields.
    #[inline(always)]
    pub(crate) fn shares(unit: i64, [hot, steady, cold]: [u32; 3]) -> Self {
        let share = |share: u32| Fixed(shrink(unit, share << 24));
        Self { hot: share(hot), steady: share(steady), cold: share(cold) }
    }
}
