//! Tours and routes: the order in which to visit cities.
//!
//! [`Tuned`] is the search to use. [`TwoOpt`], [`Distance`] and [`ThreeOpt`] are the paper's plain
//! moves; [`TwoOpt`] is also the smallest. Each reads its distances from any [`Costs`]. So does
//! [`Sequencer`], which orders the holes, strokes and loops of a [`Job`].

pub use crate::solvers::job::{Item, Job, Sequencer, Visit};
pub use crate::solvers::tour::{
    Board, City, Coordinate, CostFn, Costs, Distance, FloatPoints, GreatCircle, MAX_CITIES, Matrix, Measure, Metric,
    Points, Population, RealCoordinate, RealMatrix, RealPoints, Rounding, Route, ThreeOpt, Tour, Tuned, TwoOpt, Walk,
};
