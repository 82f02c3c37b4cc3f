//! The settings of each command that reads a file, by the names of its flags.

use super::shown::Id;
use crate::request::{MovesName, Tour};
use demon_formats::Diagnostic;
use demon_formats::fleet::Settings;
use demon_formats::hints::{BothWays, FormatName, Hints, MetricName, Vartype};
use demon_formats::job::{Layers, Nesting, Unit, Zeros};
use demon_formats::route::{Instance, Layout};
use serde::Deserialize;
use std::collections::BTreeMap;

/// What kind of file it is.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(tag = "command", rename_all = "lowercase", deny_unknown_fields)]
pub(super) enum Command {
    /// Points, places or costs.
    Tsp(Tsp),
    /// Stops for vehicles.
    Vrp(Settings),
    /// An Excellon file.
    Drill(Drill),
    /// An SVG drawing, or rows of strokes.
    Strokes(Strokes),
    /// A graph.
    Maxcut(Weights),
    /// A QUBO or an Ising model.
    Qubo(Weights),
    /// An LP or MPS file.
    Lp {},
    /// A quadratic assignment.
    Qap {},
}

/// How to read a routing problem, and the route that is wanted. Cities go by the file's ids.
#[derive(Default, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct Tsp {
    /// Do not return to the start.
    pub open: bool,
    /// The first city.
    pub start: Option<Id<'static>>,
    /// The last city. The route is then open, unless this is also the start.
    pub end: Option<Id<'static>>,
    /// Pairs of cities that must be neighbours.
    pub fixed_edges: Vec<[Id<'static>; 2]>,
    /// Take each of those in the order given.
    pub directed: bool,
    /// How to measure distance, without rounding. The default is the file's own.
    pub metric: Option<MetricName>,
    /// The speed along each axis, which makes costs times.
    pub speed: Option<Vec<f64>>,
    /// The default is kicks or a population, to suit the budget.
    pub moves: Option<MovesName>,
    /// How far a distance or three-opt move may reach.
    pub radius: Option<f64>,
    /// The columns of the coordinates or of a leg, by title or by number from 1.
    pub columns: Vec<Id<'static>>,
    /// The column of ids; 0 for none.
    pub id_column: Option<Id<'static>>,
    /// The file is a square table of costs.
    pub matrix: bool,
    /// Each row is a leg: from, to and cost.
    pub legs: bool,
    /// Which costs to take, where the file has several.
    pub costs: Option<String>,
    /// Whether a first row of numbers is titles.
    pub header: Option<bool>,
    /// Whether a cost that is given in one direction holds in both.
    pub symmetric: Option<bool>,
}

impl Tsp {
    /// What it says about the file.
    pub fn layout(&self) -> Layout {
        let hints = Hints {
            columns: self.columns.iter().map(Id::to_string).collect(),
            id_column: self.id_column.as_ref().map(Id::to_string),
            metric: self.metric,
            matrix: self.matrix,
            legs: self.legs,
            costs: self.costs.clone(),
            header: self.header,
            symmetric: self.symmetric,
            ..Hints::default()
        };
        hints.layout()
    }

    /// The route that it asks for, together with the file.
    ///
    /// # Errors
    /// The field of this name has an id that the file lacks.
    pub fn problem<'a>(&self, instance: &'a Instance) -> Result<Tour<'a>, (&'static str, Box<Diagnostic>)> {
        let index = std::cell::LazyCell::new(|| instance.ids.index(instance.cities));
        let city = |id: &Id<'_>, field| index(&id.to_string()).map_err(|fault| (field, Box::new(fault)));
        let mut fixed_edges = instance.fixed_edges.clone();
        for [from, to] in &self.fixed_edges {
            fixed_edges.push([city(from, "fixed_edges")?, city(to, "fixed_edges")?]);
        }
        let own = Tour::of(instance);
        Ok(Tour {
            metric: self.metric.or(own.metric),
            speed: self.speed.clone(),
            open: self.open,
            start: self.start.as_ref().map(|id| city(id, "start")).transpose()?,
            end: self.end.as_ref().map(|id| city(id, "end")).transpose()?,
            fixed_edges: fixed_edges.into(),
            directed: self.directed || own.directed,
            moves: self.moves,
            radius: self.radius,
            ..own
        })
    }
}

/// How the tool of a drill or a plotter moves.
#[derive(Default, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default)]
pub(super) struct Machine {
    /// Where it stands at first. The default is anywhere.
    pub start: Option<[f64; 2]>,
    /// Where it goes at the end.
    pub end: Option<[f64; 2]>,
    /// How to measure travel.
    pub metric: Option<MetricName>,
    /// The speed along each axis, which makes travel a time.
    pub speed: Option<[f64; 2]>,
}

#[derive(Default, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub(super) struct Drill {
    #[serde(flatten)]
    pub machine: Machine,
    pub nesting: Nesting,
    /// The file's unit. Travel is in millimetres either way.
    pub unit: Option<Unit>,
    /// How many digits stand before and after the point that is not written.
    pub digits: Option<[u8; 2]>,
    /// The zeros that such a number keeps.
    pub zeros: Option<Zeros>,
}

#[derive(Default, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub(super) struct Strokes {
    #[serde(flatten)]
    pub machine: Machine,
    pub nesting: Nesting,
    /// Draw no stroke backwards.
    pub no_flip: bool,
    /// Begin each closed loop where it begins now.
    pub no_reloop: bool,
    /// Gather the strokes of each pen, even where that changes which colour lies on top.
    pub gather_pens: bool,
    pub layers: Layers,
}

#[derive(Default, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub(super) struct Weights {
    /// The default is told from the file.
    pub format: Option<FormatName>,
    /// For `maxcut`.
    pub both_ways: Option<BothWays>,
    /// For `qubo`.
    pub vartype: Option<Vartype>,
    /// For `qubo`: which problem of an OR-Library file, from 1.
    pub problem: Option<usize>,
    /// For `qubo`: seek the highest energy.
    pub maximize: bool,
    /// The values at which to hold variables, by the file's labels.
    pub clamps: BTreeMap<String, i8>,
    /// How many distinct good solutions to give.
    pub solutions: Option<usize>,
}
