//! Whole jobs: holes, strokes and loops, in groups that keep their order.
//!
//! The job becomes one open route through [`endpoints`], which the tuned search shortens. That cannot move the entry of
//! a loop, so where there are loops it takes turns with a choice of all [`entries`] and a [`relocation`] of single items.
//!
//! A route's moves reverse stretches, which would break [`precedence`]. With such rules, the [`sequencer`] takes that
//! search's order only as a start, and goes on by [`rebuilding`] small parts of it.

mod chain;
mod curve;
mod decoding;
mod endpoints;
mod entries;
mod free;
mod layout;
mod model;
mod phases;
mod precedence;
mod rebuilding;
mod relocation;
mod replanning;
mod ruled;
mod sequence;
mod sequencer;

pub use model::{Item, Job, Visit};
pub use phases::FreeSequencer;
pub use sequencer::{CostedJob, Sequencer};
