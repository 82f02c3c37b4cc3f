//! Which ensemble searches a model, and what rounded weights add to a search.
//!
//! Everything here that computes in doubles is reached through [`REAL`], which a model holds only if
//! its weights were rounded. So firmware with integer weights links none of it.

use super::ensemble::Ensemble;
use super::integer::IntegerEnsemble;
use super::pool::Score;
use super::real::{self, RealEnsemble};
use crate::Energy;
use crate::solvers::spins::real::RealModel;
use crate::solvers::spins::{Model, Start};
use crate::workspace::Workspace;
use core::any::Any;

pub(in crate::solvers::spins) struct RealCode {
    /// Replaces `weights` by an ensemble in doubles, if the model is wide.
    widen: for<'a> fn(weights: &mut Weights<'a>, &Model<'a>, &Start<'_>, &mut Workspace<'a>),
    ensemble: for<'e, 'a> fn(&'e RealEnsemble<'a>) -> &'e (dyn Ensemble + 'a),
    ensemble_mut: for<'e, 'a> fn(&'e mut RealEnsemble<'a>) -> &'e mut (dyn Ensemble + 'a),
    score_start: fn(&Model<'_>, &[u8]) -> WarmStart,
    admits: fn(&Model<'_>, &WarmStart, &[u8], Score) -> bool,
}

pub(in crate::solvers::spins) static REAL: RealCode =
    RealCode { widen, ensemble: |ensemble| ensemble, ensemble_mut: |ensemble| ensemble, score_start, admits };

enum AnyEnsemble<'a> {
    Integer(IntegerEnsemble<'a>),
    Real(RealEnsemble<'a>, &'static RealCode),
}

/// A warm start in a model whose weights were rounded.
struct WarmStart {
    score: Score,
    /// Its energy by the real weights.
    real_energy: f64,
}

/// Integer weights, rounded ones, or real ones, as the model needs.
pub(super) struct Weights<'a> {
    ensemble: AnyEnsemble<'a>,
    real: Option<&'static RealCode>,
    warm_start: Option<WarmStart>,
}

impl<'a> Weights<'a> {
    pub const fn words(variables: usize, entries: usize) -> usize {
        let (integer, real) = (IntegerEnsemble::words(variables, entries), RealEnsemble::words(variables));
        if integer > real { integer } else { real }
    }

    /// Weights of no variables, until [`carve`](Self::carve) is called.
    #[inline(always)]
    pub fn blank() -> Self {
        Self { ensemble: AnyEnsemble::Integer(IntegerEnsemble::blank()), real: None, warm_start: None }
    }

    pub fn carve(&mut self, model: &Model<'a>, start: &Start<'_>, workspace: &mut Workspace<'a>) {
        self.real = model.hooks().and_then(|hooks| (hooks.replicas as &dyn Any).downcast_ref());
        if let Some(real) = self.real {
            (real.widen)(self, model, start, workspace);
        }
        if let AnyEnsemble::Integer(ensemble) = &mut self.ensemble {
            ensemble.carve(model, start, workspace);
        }
    }

    #[inline]
    pub fn ensemble(&self) -> &(dyn Ensemble + 'a) {
        match &self.ensemble {
            AnyEnsemble::Integer(ensemble) => ensemble,
            AnyEnsemble::Real(ensemble, real) => (real.ensemble)(ensemble),
        }
    }

    #[inline]
    pub fn ensemble_mut(&mut self) -> &mut (dyn Ensemble + 'a) {
        match &mut self.ensemble {
            AnyEnsemble::Integer(ensemble) => ensemble,
            AnyEnsemble::Real(ensemble, real) => (real.ensemble_mut)(ensemble),
        }
    }

    /// Scores the start state, and remembers it if it `is_warm`.
    pub fn score_start(&mut self, model: &Model<'_>, values: &[u8], is_warm: bool) -> Score {
        let Some(real) = self.real.filter(|_| is_warm || model.is_wide()) else {
            return Score::of_integer(model.energy_of(values));
        };
        let start = (real.score_start)(model, values);
        let score = start.score;
        self.warm_start = is_warm.then_some(start);
        score
    }

    /// Whether an assignment may be kept: one that scores better than the warm start must really be no worse.
    pub fn admits(&self, model: &Model<'_>, values: &[u8], score: Score) -> bool {
        self.real.zip(self.warm_start.as_ref()).is_none_or(|(real, start)| (real.admits)(model, start, values, score))
    }
}

fn widen<'a>(weights: &mut Weights<'a>, model: &Model<'a>, start: &Start<'_>, workspace: &mut Workspace<'a>) {
    if let Some(real) = RealModel::of(model).filter(|_| model.is_wide()) {
        weights.ensemble = AnyEnsemble::Real(RealEnsemble::new(real, model.scale(), start, workspace), &REAL);
    }
}

fn score_start(model: &Model<'_>, values: &[u8]) -> WarmStart {
    let real = RealModel::of(model);
    let score = match real.filter(|_| model.is_wide()) {
        Some(real) => real::score(model, &real, values),
        None => Score::of_integer(model.energy_of(values)),
    };
    WarmStart { score, real_energy: real.map_or(0.0, |real| real.energy(values).value()) }
}

fn admits(model: &Model<'_>, start: &WarmStart, values: &[u8], score: Score) -> bool {
    // Rounding moves each weight by at most a half, in either energy.
    let slack = (model.pairs() + model.variables()) as Energy;
    let is_clear = score >= start.score || score.energy + slack < start.score.energy;
    let is_no_worse = |real: RealModel<'_>| real.energy(values).value() + 2.0 * real.error <= start.real_energy;
    is_clear || RealModel::of(model).is_none_or(is_no_worse)
}
