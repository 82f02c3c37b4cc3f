//! Turning coordinates into costs.

use super::arrays::Table;
use crate::Error;
use crate::error::require;
use crate::memory::zeroed;
use demon_formats::hints::MetricName;
use demon_formats::route::{Formula, Tsplib, degrees};
use demon_opt::tour::{Costs, GreatCircle, Metric, RealPoints};

/// What a request says about the distance between two points.
pub(super) struct Geometry<'a> {
    pub metric: Option<MetricName>,
    pub speed: Option<&'a [f64]>,
    pub rounded: bool,
    /// How the points' file measures, which holds unless there is a metric or a speed.
    pub tsplib: Option<Formula>,
}

/// Costs from coordinates. The two usual kinds are told apart, so that their searches can have them inline.
pub(super) enum Distances<'a> {
    Real(&'a RealPoints<'a>),
    Rounded(&'a Tsplib<'a, 2>),
    Other(&'a (dyn Costs + Sync)),
}

impl<'a> Distances<'a> {
    /// For a search that does not need them inline.
    pub fn erased(self) -> &'a (dyn Costs + Sync) {
        match self {
            Self::Real(costs) => costs,
            Self::Rounded(costs) => costs,
            Self::Other(costs) => costs,
        }
    }
}

impl Geometry<'_> {
    /// Calls `work` with the costs between the `points`.
    pub fn with_costs<T>(
        &self,
        points: &Table<'_>,
        work: impl FnOnce(Distances<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let coordinates = &*points.numbers;
        let width = if coordinates.is_empty() && points.width == 0 { 2 } else { points.width };
        let is_whole = matches!(width, 2 | 3) && coordinates.len().is_multiple_of(width);
        require!(is_whole, Length, "`points` must have 2 columns, or 3 unless they are geo, not {width}");
        if self.metric == Some(MetricName::Geo) {
            return self.on_globe(coordinates, width, work);
        }

        let metric = match self.metric.or(self.tsplib.and_then(Formula::metric)) {
            Some(MetricName::Manhattan) => Metric::Manhattan,
            Some(MetricName::Chebyshev) => Metric::Chebyshev,
            _ => Metric::Euclidean,
        };
        let Some(formula) = self.formula(metric) else {
            let speed = self.speed.unwrap_or(&[1.0; 3][..width]);
            require!(speed.len() == width, OptionValue, "`speed` takes one value for each coordinate");
            let speeds = std::array::from_fn(|axis| speed.get(axis).copied().unwrap_or(1.0));
            return work(Distances::Real(&RealPoints::from_flat(coordinates, width, metric, speeds)?));
        };

        require!(self.speed.is_none(), OptionUnused, "`speed` is not for `rounded` distances");
        if !coordinates.iter().all(|coordinate| coordinate.is_finite()) {
            return Err(demon_opt::Error::NotFinite.into());
        }
        let too_far = |fault| Error::Invalid(demon_opt::Error::Range, format!("{fault}: give `metric`"));
        if width == 2 {
            work(Distances::Rounded(&Tsplib::new(coordinates, formula).map_err(too_far)?))
        } else {
            work(Distances::Other(&Tsplib::<3>::new(coordinates, formula).map_err(too_far)?))
        }
    }

    /// How distances are rounded, if they are.
    fn formula(&self, metric: Metric) -> Option<Formula> {
        let own = self.tsplib.filter(|_| self.metric.is_none() && self.speed.is_none());
        own.or(self.rounded.then_some(match metric {
            Metric::Manhattan => Formula::Manhattan,
            Metric::Chebyshev => Formula::Maximum,
            _ => Formula::Euclidean,
        }))
    }

    fn on_globe<T>(
        &self,
        coordinates: &[f64],
        width: usize,
        work: impl FnOnce(Distances<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let are_degrees = matches!(self.tsplib, None | Some(Formula::Geographic | Formula::Metres));
        require!(are_degrees && width == 2, OptionValue, "`metric` geo needs latitudes and longitudes");
        require!(self.speed.is_none(), OptionUnused, "`speed` is not for latitudes and longitudes");
        require!(!self.rounded, OptionUnused, "`rounded` is not for latitudes and longitudes");
        let has_minutes = self.tsplib == Some(Formula::Geographic);
        let converted: Option<Vec<f64>> = has_minutes.then(|| coordinates.iter().copied().map(degrees).collect());
        let places = converted.as_deref().unwrap_or(coordinates).as_chunks().0;
        work(Distances::Other(&GreatCircle::new(places, &mut zeroed(GreatCircle::words(places.len()))?)?))
    }
}
