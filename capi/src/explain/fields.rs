//! The fields of each struct, as suspects.

use super::{Fields, Suspect};
use crate::boundary::handle;
use crate::constrained::demon_constrained;
use crate::continuous::demon_continuous;
use crate::custom::demon_custom;
use crate::fleet::problem::demon_fleet;
use crate::integer::demon_integer;
use crate::job::*;
use crate::mixed::demon_mixed;
use crate::options::*;
use crate::qap::demon_qap;
use crate::real_custom::demon_real_custom;
use crate::space::problem::demon_space;
use crate::spins::model::demon_model;
use crate::status::*;
use crate::tour::costs::{Kind, Source};
use crate::tour::moves::Moves;
use crate::tour::route::*;
use core::ffi::CStr;
use core::ptr::null;
use demon_opt::quadratic::MAX_VARIABLES;

/// Blames the problem's numbers, if this `status` can be theirs.
fn data(status: demon_status) -> Option<&'static CStr> {
    let faults = [
        DEMON_ERROR_RANGE,
        DEMON_ERROR_NOT_FINITE,
        DEMON_ERROR_ASYMMETRIC,
        DEMON_ERROR_PRECISION,
        DEMON_ERROR_ALIGNMENT,
    ];
    faults.contains(&status).then_some(c"data")
}

/// The same for the constraints of a model.
fn rows(status: demon_status, lacks_members: bool, has_too_many_variables: bool) -> Option<&'static CStr> {
    Some(match status {
        DEMON_ERROR_TOO_LARGE if has_too_many_variables => c"variables",
        DEMON_ERROR_TOO_LARGE | DEMON_ERROR_LENGTH => c"member_count: it is the sum of the constraints' counts",
        DEMON_ERROR_INDEX => c"members",
        DEMON_ERROR_NULL if lacks_members => c"members",
        DEMON_ERROR_OPTION_UNUSED => c"constraints: a hard one has no weight",
        _ => c"constraints: or their coefficients",
    })
}

/// The same for the three callbacks that a problem of the caller's own needs.
fn callbacks(are_set: [bool; 3], status: demon_status) -> Option<&'static CStr> {
    let missing = [c"propose", c"commit", c"keep_best"].into_iter().zip(are_set).find(|&(_, is_set)| !is_set);
    missing.filter(|_| status == DEMON_ERROR_NULL).map(|(name, _)| name)
}

impl Fields for demon_options {
    const OPTIONAL: &[Suspect<Self>] = &[
        (c"options.bookmark", |own| own.bookmark = core::ptr::null_mut()),
        (c"options.target", |own| (own.target, own.flags) = (0.0, own.flags & !DEMON_SET_TARGET)),
        (c"options.trials", |own| (own.trials, own.flags) = (0, own.flags & !DEMON_SET_TRIALS)),
        (c"options.end_level", |own| (own.end_level, own.flags) = (0.0, own.flags & !DEMON_SET_END_LEVEL)),
        (c"options.start_level", |own| (own.start_level, own.flags) = (0.0, own.flags & !DEMON_SET_START_LEVEL)),
        (c"options.start_acceptance", |own| own.start_acceptance = 0.0),
        (c"options.max_rejections", |own| own.max_rejections = 0),
        (c"options.chain_trials", |own| own.chain_trials = 0),
        (c"options.chain_acceptances", |own| own.chain_acceptances = 0),
        (c"options.noise_size", |own| (own.noise_size, own.flags) = (0.0, own.flags & !DEMON_NOISE_VARIANCE)),
        (c"options.noise", |own| own.noise = 0),
        (c"options.schedule_parameter", |own| own.schedule_parameter = 0.0),
        (c"options.levels", |own| (own.levels, own.level_count) = (null(), 0)),
        (c"options.schedule", |own| own.schedule = null()),
        (c"options.flags", |own| own.flags = 0),
    ];

    fn culprit(&self, status: demon_status) -> Option<&'static CStr> {
        Some(if self.rule.is_null() && status == DEMON_ERROR_NULL {
            c"options.rule: _init_lean needs one"
        } else if self.rule.is_null() {
            c"problem"
        } else {
            c"options.rule"
        })
    }
}

impl Fields for demon_tour {
    const OPTIONAL: &[Suspect<Self>] = &[
        (c"warm_start", |own| own.warm_start = null()),
        (c"radius", |own| own.radius = 0.0),
        (c"fixed_edges", |own| (own.fixed_edge_count, own.flags) = (0, own.flags & !DEMON_TOUR_DIRECTED)),
        (c"end", |own| (own.end, own.flags) = (0, own.flags & !DEMON_TOUR_END)),
        (c"start", |own| (own.start, own.flags) = (0, own.flags & !DEMON_TOUR_START)),
        (c"flags: only the tuned search takes an open route", |own| own.flags &= !DEMON_TOUR_OPEN),
        (c"flags", |own| own.flags &= DEMON_TOUR_SYMMETRIC),
        (c"speeds", |own| own.speeds = null()),
        (c"metric", |own| own.metric = 0),
        (c"dimensions", |own| own.dimensions = 0),
    ];

    fn culprit(&self, status: demon_status) -> Option<&'static CStr> {
        let is_callback = Source::of(self).is_ok_and(|source| source.kind == Kind::Callback);
        Some(match status {
            _ if Source::of(self).is_err() => c"costs",
            _ if is_callback == self.cost.is_none() => c"cost",
            DEMON_ERROR_TOO_LARGE => c"cities",
            DEMON_ERROR_NULL if self.data.is_null() && !is_callback => c"data",
            DEMON_ERROR_NULL if self.moves.is_null() => c"moves: _init_lean needs them",
            DEMON_ERROR_CONSTANT if !self.moves.is_null() && Moves::of(self.moves).is_err() => c"moves",
            DEMON_ERROR_ASYMMETRIC if self.flags & DEMON_TOUR_SYMMETRIC == 0 => {
                c"moves: only the tuned search takes asymmetric costs"
            }
            _ => return data(status),
        })
    }
}

impl Fields for demon_job {
    const OPTIONAL: &[Suspect<Self>] = &[
        (c"pairs: or no precedence is named for them", |own| own.pair_count = 0),
        (c"precedence", |own| own.precedence = null()),
        (c"end", |own| (own.end, own.flags) = (0, own.flags & !DEMON_JOB_END)),
        (c"start", |own| (own.start, own.flags) = (0, own.flags & !DEMON_JOB_START)),
        (c"flags", |own| own.flags = 0),
        (c"speeds", |own| own.speeds = null()),
        (c"metric", |own| own.metric = 0),
        (c"dimensions", |own| own.dimensions = 0),
        (c"items: each needs a kind and points that exist, and the groups must not fall", |own| own.item_count = 0),
    ];

    fn culprit(&self, status: demon_status) -> Option<&'static CStr> {
        Some(match status {
            _ if !handle::<Source>(self.costs)
                .is_ok_and(|source| matches!(source.kind, Kind::Points | Kind::RealPoints)) =>
            {
                c"costs"
            }
            DEMON_ERROR_TOO_LARGE => c"points",
            DEMON_ERROR_NULL => c"data",
            _ => return data(status),
        })
    }
}

impl Fields for demon_fleet {
    const OPTIONAL: &[Suspect<Self>] = &[
        (c"warm_start", |own| own.warm_start_count = 0),
        (c"precedence", |own| own.precedence_count = 0),
        (c"shipments", |own| own.shipment_count = 0),
        (c"prizes", |own| own.prizes = null()),
        (c"windows", |own| own.windows = null()),
        (c"service", |own| own.service = null()),
        (c"pickups", |own| own.pickups = null()),
        (c"deliveries", |own| own.deliveries = null()),
        (c"measures", |own| own.measures = 0),
        (c"speed", |own| own.speed = 0.0),
        (c"times", |own| own.times = null()),
        (c"metric", |own| own.metric = 0),
        (c"vehicles", |own| own.vehicle_count = 0),
    ];

    fn culprit(&self, status: demon_status) -> Option<&'static CStr> {
        Some(match status {
            _ if !handle::<Source>(self.costs).is_ok_and(|source| source.kind != Kind::Callback) => c"costs",
            DEMON_ERROR_TOO_LARGE => c"places",
            DEMON_ERROR_NULL => c"data",
            _ => return data(status),
        })
    }
}

impl Fields for demon_model {
    const OPTIONAL: &[Suspect<Self>] = &[
        (c"warm_start", |own| own.warm_start = null()),
        (c"clamps", |own| own.clamps = null()),
        (c"solutions", |own| own.solutions = 0),
        (c"offset", |own| own.offset = 0.0),
        (c"scale", |own| own.scale = 0),
        (c"fields", |own| own.fields = null()),
        (c"domain", |own| own.domain = 0),
        (c"terms", |own| (own.terms, own.term_count) = (null(), 0)),
    ];

    fn culprit(&self, status: demon_status) -> Option<&'static CStr> {
        Some(match status {
            _ if self.form().is_err() => c"form",
            DEMON_ERROR_TOO_LARGE => c"variables",
            DEMON_ERROR_OBJECT => c"machine",
            DEMON_ERROR_NULL if self.weights.is_null() && self.machine.is_null() && self.terms.is_null() => c"weights",
            DEMON_ERROR_LENGTH if self.starts.is_null() => c"visible",
            DEMON_ERROR_LENGTH => c"starts",
            DEMON_ERROR_NULL if self.starts.is_null() != self.neighbours.is_null() => {
                c"starts: they go with neighbours"
            }
            DEMON_ERROR_INDEX if !self.neighbours.is_null() => {
                c"neighbours: they must ascend, and leave out their own row"
            }
            DEMON_ERROR_INDEX | DEMON_ERROR_RANGE | DEMON_ERROR_ASYMMETRIC | DEMON_ERROR_ALIGNMENT => c"weights",
            DEMON_ERROR_OPTION_UNUSED => c"form: it does not read an array that is set",
            _ => return None,
        })
    }
}

impl Fields for demon_constrained {
    const OPTIONAL: &[Suspect<Self>] = &[
        (c"warm_start", |own| own.warm_start = null()),
        (c"offset", |own| own.offset = 0.0),
        (c"linear", |own| own.linear = null()),
        (c"terms", |own| own.term_count = 0),
        (c"bounds", |own| own.bounds = null()),
    ];

    fn culprit(&self, status: demon_status) -> Option<&'static CStr> {
        rows(status, self.members.is_null(), self.variables as usize > MAX_VARIABLES)
    }
}

impl Fields for demon_integer {
    const OPTIONAL: &[Suspect<Self>] = &[
        (c"warm_start", |own| own.warm_start = null()),
        (c"linear", |own| own.linear = null()),
        (c"bounds", |own| own.bounds = null()),
    ];

    fn culprit(&self, status: demon_status) -> Option<&'static CStr> {
        rows(status, self.members.is_null(), self.variables >> 16 != 0)
    }
}

impl Fields for demon_mixed {
    const OPTIONAL: &[Suspect<Self>] = &[
        (c"warm_start", |own| own.warm_start = null()),
        (c"bounds", |own| own.bounds = null()),
        (c"integrality", |own| own.integrality = null()),
    ];

    fn culprit(&self, status: demon_status) -> Option<&'static CStr> {
        (status != DEMON_ERROR_OPTION_UNUSED).then_some(c"model: see demon_constrained_explain()")
    }
}

impl Fields for demon_qap {
    const OPTIONAL: &[Suspect<Self>] =
        &[(c"warm_start", |own| own.warm_start = null()), (c"costs", |own| own.costs = null())];

    fn culprit(&self, status: demon_status) -> Option<&'static CStr> {
        Some(match status {
            DEMON_ERROR_TOO_LARGE => c"items",
            DEMON_ERROR_NULL if self.flows.is_null() => c"flows",
            DEMON_ERROR_NULL => c"distances",
            _ => return data(status).and(Some(c"flows: or distances")),
        })
    }
}

impl Fields for demon_space {
    const OPTIONAL: &[Suspect<Self>] =
        &[(c"warm_start", |own| own.warm_start = null()), (c"flags", |own| own.flags = 0)];

    fn culprit(&self, status: demon_status) -> Option<&'static CStr> {
        Some(match status {
            DEMON_ERROR_NULL | DEMON_ERROR_CONSTANT if self.kind.is_null() => c"kind",
            DEMON_ERROR_TOO_LARGE => c"items",
            _ if !self.lower.is_null() || !self.upper.is_null() => c"lower: or upper",
            _ if !self.sizes.is_null() => c"sizes",
            _ if self.chosen != 0 => c"chosen",
            DEMON_ERROR_NULL => c"kind: it needs sizes, or lower and upper",
            _ => return None,
        })
    }
}

impl Fields for demon_custom {
    const OPTIONAL: &[Suspect<Self>] = &[(c"flags", |own| own.flags = 0), (c"energy", |own| own.energy = 0)];

    fn culprit(&self, status: demon_status) -> Option<&'static CStr> {
        callbacks([self.propose.is_some(), self.commit.is_some(), self.keep_best.is_some()], status)
    }
}

impl Fields for demon_real_custom {
    const OPTIONAL: &[Suspect<Self>] = &[(c"flags", |own| own.flags = 0), (c"energy", |own| own.energy = 0.0)];

    fn culprit(&self, status: demon_status) -> Option<&'static CStr> {
        callbacks([self.propose.is_some(), self.commit.is_some(), self.keep_best.is_some()], status)
    }
}

impl Fields for demon_continuous {
    const OPTIONAL: &[Suspect<Self>] =
        &[(c"warm_start", |own| own.warm_start = null()), (c"generator", |own| own.generator = 0)];

    fn culprit(&self, status: demon_status) -> Option<&'static CStr> {
        Some(match status {
            DEMON_ERROR_NULL if self.objective.is_none() => c"objective",
            DEMON_ERROR_TOO_LARGE | DEMON_ERROR_LENGTH => c"dimensions",
            DEMON_ERROR_NULL => c"bounds",
            _ => return data(status).and(Some(c"bounds")),
        })
    }
}
