//! The code that finds levels, by pointers, so that a problem with temperatures of its own links none of it.

use super::control::Control;
use super::following::{follow, settle};
use super::sample::Sample;
use crate::{Energy, Fixed, Temperatures};

/// It cannot be named outside this crate.
pub struct Calibration {
    /// `None` if the problem's own temperatures are the first guess.
    pub(super) sampling: Option<Sampling>,
    pub(super) follow: fn(&mut Control<'_>) -> Fixed,
    pub(super) settle: fn(&mut Control<'_>, Fixed),
}

pub(super) struct Sampling {
    pub add: fn(&mut Sample, Energy),
    pub temperatures: fn(&Sample) -> Temperatures,
}

pub(super) static BY_SAMPLING: Calibration =
    Calibration { sampling: Some(Sampling { add: Sample::add, temperatures: Sample::temperatures }), follow, settle };

pub(crate) static FOLLOWING: Calibration = Calibration { sampling: None, follow, settle };
