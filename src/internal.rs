//! What the project's other crates need, and users do not. It may change in any release.

pub use crate::anneal::{Calibration, Control};
pub use crate::bookmark::{Bookmark, Notes};
pub use crate::sampling::series::Series;
pub use crate::search::{Best, Kind};
pub use crate::solvers::job::{CostedJob, FreeSequencer};
pub use crate::solvers::qap::kind::Qap;
pub use crate::solvers::spins::{Source, Uncompiled, terms_in};
pub use crate::solvers::tour::tuned::{heir::Heir, legacy::Legacy};
pub use crate::solvers::tour::{Crossover, Migrants, SharedCandidates};
