//! Whether a map is searched in regions, and how the budget is shared out among them.

use crate::Driver;
use crate::runner::StallLimit;
use demon_opt::Budget;
use demon_opt::tour::{Population, Tuned};
use std::time::Duration;

/// A trial takes about this long on a desktop.
const TRIAL_TIME: Duration = Duration::from_micros(25);

/// A smaller map is better bred whole. So is a larger one, if a thread's trials for each city come to one for this
/// much of the square of the cities: 170 at 13,000.
const FEWEST_CITIES: usize = 7_000;
const SQUARED_CITIES_A_TRIAL: u64 = 1_000_000;
/// The *effort* is the trials of all threads for each city. With less than this, regions do not repay their set-up.
const LEAST_EFFORT: u64 = 4;

/// The cities in a region. Larger ones have less border, and need a larger effort.
const REGION: usize = 1_500;
const SMALLEST_REGION: usize = 400;
/// Each region costs a scan of the whole tour, so a huge map has larger ones.
const MOST_REGIONS: usize = 128;
/// The passes, and the effort of each, both grow as the root of the effort, until each has this much. From then on only
/// their number does, so that a budget which is never meant to run out does not all go to the first region.
const MOST_EFFORT_A_PASS: u64 = 64;

/// The opening mends the long edges, which cross the borders. It takes this effort, and at most this share of all.
const OPENING_EFFORT: f64 = 3.0;
const LONGEST_OPENING: f64 = 0.25;

/// How much work a run may do.
struct Allowance {
    /// The trials of each thread, or `u64::MAX` if only time limits them.
    budget: u64,
    /// About how many it will make.
    worth: u64,
    effort: u64,
}

impl Allowance {
    fn new(cities: usize, budget: Budget, driver: &Driver<'_>) -> Self {
        let budget = match (budget, driver.time) {
            (Budget::Trials(trials), _) => trials,
            (_, Some(_)) => u64::MAX,
            (_, None) => Tuned::default_kicks(cities),
        };
        let worth = driver.time.map_or(budget, |time| budget.min(time.div_duration_f64(TRIAL_TIME) as u64));
        Self { budget, worth, effort: worth.saturating_mul(driver.threads as u64) / cities.max(1) as u64 }
    }
}

/// Whether a map is large enough for regions, and the run too short for them.
pub fn is_brief(cities: usize, budget: Budget, driver: &Driver<'_>) -> bool {
    cities >= FEWEST_CITIES && Allowance::new(cities, budget, driver).effort < LEAST_EFFORT
}

/// The shape of a search in regions.
#[derive(Clone, Copy)]
pub struct Plan {
    /// How many regions are searched at once.
    pub threads: usize,
    /// How many the map is cut into, which is a multiple of that.
    pub regions: usize,
    /// How often it is cut.
    pub passes: u64,
    /// The trials of each thread, or `u64::MAX` if only time limits them.
    pub budget: u64,
    /// The share of the budget in which the whole tour is kicked first.
    pub opening: f64,
}

impl Plan {
    /// The plan for a map, unless it is better searched whole.
    pub fn new(cities: usize, budget: Budget, driver: &Driver<'_>) -> Option<Self> {
        let (size, threads) = (cities as u64, driver.threads);
        let Allowance { budget, worth, effort } = Allowance::new(cities, budget, driver);
        if cities < FEWEST_CITIES.max(SMALLEST_REGION * threads) || effort < LEAST_EFFORT {
            return None;
        }
        if cities <= Population::MAX_CITIES && worth / size >= size * size / SQUARED_CITIES_A_TRIAL {
            return None;
        }

        let regions = (cities / REGION).min(MOST_REGIONS).max(cities.div_ceil(Population::MAX_CITIES));
        Some(Self {
            threads,
            regions: regions.next_multiple_of(threads),
            passes: effort.isqrt().max(effort / MOST_EFFORT_A_PASS),
            budget,
            opening: (OPENING_EFFORT / effort as f64).min(LONGEST_OPENING),
        })
    }

    /// The budget of the opening kicks. They outlast the search's `stall_limit`, since only they can reach it.
    pub fn opening_budget(&self, stall_limit: StallLimit) -> Budget {
        if self.budget == u64::MAX {
            return Budget::Paced;
        }
        // The stall limit counts from the first trial, and is reached only by a search that could go on.
        let least = if let StallLimit::After(trials) = stall_limit { trials + 2 } else { 0 };
        Budget::Trials(((self.budget as f64 * self.opening) as u64).max(least).min(self.budget))
    }

    /// How many times the threads take a region each, in one pass.
    pub fn waves(&self) -> usize {
        self.regions / self.threads
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_budget_keeps_a_thread_long_in_one_region() {
        for trials in [1 << 20, 1 << 30, u64::MAX - 1] {
            let plan = Plan::new(100_000, Budget::Trials(trials), &Driver::new()).unwrap();
            assert!(trials / (plan.passes * plan.waves() as u64) < 100 * REGION as u64, "{trials}");
            assert!(matches!(plan.opening_budget(StallLimit::None), Budget::Trials(opening) if opening < 400_000));
        }
    }
}
