//! Ask and tell: a search whose caller fetches each candidate.

use super::answer::Answer;
use super::minimize::{AnySearch, Minimize, MinimizeAnswer, Space, Storage, either, reals};
use super::options::Options;
use crate::error::require;
use crate::{Driver, Error, Outcome};
use demon_opt::spaces::Cost;
use self_cell::{MutBorrow, self_cell};
use web_time::Instant;

self_cell!(
    struct Stored {
        owner: MutBorrow<(Space, Storage)>,
        #[not_covariant]
        dependent: AnySearch,
    }
);

/// An [`AskTell`](demon_opt::spaces::AskTell) that owns its memory.
pub struct Asker {
    search: Stored,
    options: Options,
    began: Instant,
    is_waiting: bool,
}

impl Asker {
    /// Without a budget of trials, it goes on for as long as it is asked.
    ///
    /// # Errors
    /// The space, the start or an option is refused.
    pub fn new(problem: Minimize<'_>, options: Options) -> Result<Self, Error> {
        let is_plain = options.time.is_none() && options.threads.is_none();
        require!(is_plain, OptionUnused, "ask and tell takes no `time` or `threads`: the loop is the caller's");
        let search = Stored::try_new(MutBorrow::new((problem.space, Storage::default())), |owner| {
            let (space, storage) = owner.borrow_mut();
            AnySearch::new((space, problem.start.as_deref()), &options, (&Driver::new(), 0), storage)
        })?;
        Ok(Self { search, options, began: Instant::now(), is_waiting: false })
    }

    /// The state whose cost is wanted, which stays the same until [`tell`](Self::tell); `None` once the search has stopped.
    pub fn ask(&mut self) -> Option<Vec<f64>> {
        let state =
            self.search.with_dependent(|_, any| either!(any, |search| search.ask().map(|asked| reals(asked.state))));
        self.is_waiting = state.is_some();
        state
    }

    /// Reports the cost of that state.
    ///
    /// # Errors
    /// No state is waiting for one.
    pub fn tell(&mut self, cost: Cost) -> Result<(), Error> {
        require!(std::mem::take(&mut self.is_waiting), OptionUnused, "no candidate is waiting for a cost: ask first");
        self.search.with_dependent_mut(|_, any| either!(any, |search| search.tell(cost)));
        Ok(())
    }

    /// The best state so far.
    pub fn best(&self) -> Answer<MinimizeAnswer> {
        self.search.with_dependent(|_, any| {
            let (report, seconds) = (either!(any, |search| search.report()), self.began.elapsed().as_secs_f64());
            any.answer(Outcome { report, scale: 0, seconds, fault: None }, &self.options)
        })
    }
}
