//! What passes between a search and the caller's function.

use crate::{Fixed, Report, Stop};

/// The cost of a state. A plain `f64` converts to one, and so does a pair.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cost {
    /// What to minimise. NaN or an infinity says that the state is not allowed.
    pub value: f64,
    /// How far the state is from feasible, in any unit; zero or less if it is feasible.
    pub violation: f64,
}

impl Cost {
    pub(super) const FORBIDDEN: Self = Self { value: f64::INFINITY, violation: f64::INFINITY };

    /// The same with no NaN, and no negative violation.
    pub(super) fn tidied(self) -> Self {
        let violation = if self.violation <= 0.0 { 0.0 } else { self.violation };
        if self.value.is_finite() && violation.is_finite() { Self { violation, ..self } } else { Self::FORBIDDEN }
    }

    pub(super) fn is_forbidden(self) -> bool {
        self.value == f64::INFINITY
    }

    /// Whether it violates nothing.
    pub fn is_feasible(self) -> bool {
        self.violation <= 0.0
    }

    /// Whether it is nearer to feasible than `other`, or as near and lower.
    pub fn beats(self, other: Self) -> bool {
        if self.violation == other.violation { self.value < other.value } else { self.violation < other.violation }
    }
}

impl From<f64> for Cost {
    fn from(value: f64) -> Self {
        Self { value, violation: 0.0 }
    }
}

impl From<(f64, f64)> for Cost {
    fn from((value, violation): (f64, f64)) -> Self {
        Self { value, violation }
    }
}

/// A state whose cost is wanted. All but `state` is there to save time, and may be ignored.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Candidate<'a, E> {
    /// The order, the choices, the chosen items or the point.
    pub state: &'a [E],
    /// A cost above this is refused, so a sum may stop once it has passed it, and give what it has.
    pub limit: f64,
    /// How it differs from a state whose cost is known; `None` if the cost must be worked out in full.
    pub change: Option<Change<'a, E>>,
}

/// The difference between a candidate and an earlier state.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Change<'a, E> {
    /// Where the two may differ. Each is listed once.
    pub positions: &'a [u32],
    /// The earlier state.
    pub previous: &'a [E],
    /// Its cost.
    pub cost: Cost,
}

impl<'a, E> Candidate<'a, E> {
    pub(super) fn in_full(state: &'a [E]) -> Self {
        Self { state, limit: f64::INFINITY, change: None }
    }
}

/// A method that suggests candidates: a [`Walk`](super::Walk) or an [`Evolution`](super::Evolution).
pub trait Explorer {
    /// A state is a list of these.
    type Entry: Copy + Default;

    /// Whether it goes from state to state, so that a cost may be worked out from the one before.
    #[doc(hidden)]
    const WALKS: bool;

    /// The candidate, which at first is the start.
    #[doc(hidden)]
    fn candidate(&self) -> Candidate<'_, Self::Entry>;

    /// The state that it stands at, and its cost.
    #[doc(hidden)]
    fn current(&self) -> (&[Self::Entry], Cost);

    /// Takes the cost of that state: first that of the start, and later a second opinion.
    #[doc(hidden)]
    fn set_current(&mut self, cost: Cost);

    /// Makes the next candidate, whose cost must be exact if it beats `best`; or says why it cannot.
    #[doc(hidden)]
    fn advance(&mut self, best: Cost) -> Option<Stop>;

    /// Whether it has work to do before there is a candidate.
    #[doc(hidden)]
    fn is_busy(&self) -> bool {
        false
    }

    /// Does a unit of that.
    #[doc(hidden)]
    fn work(&mut self) {}

    /// Takes the cost of the candidate, and says whether it moved there.
    #[doc(hidden)]
    fn hear(&mut self, cost: Cost) -> bool;

    /// Hears the share of the budget that is spent.
    #[doc(hidden)]
    fn keep_pace(&mut self, _progress: Fixed) {}

    /// Adds its method and its levels to a report, and returns their scale.
    #[doc(hidden)]
    fn describe(&self, report: &mut Report) -> i32;
}
