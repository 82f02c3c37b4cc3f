//! Random quadratic models, and every assignment of a small one.

use demon_opt::quadratic::Term;
use demon_opt::random::{below, seeded};

/// `count` terms with whole weights from `-reach` to `reach`, times `unit`.
pub fn random_terms(variables: usize, count: usize, reach: u32, unit: f64, seed: u64) -> Vec<Term> {
    let mut rng = seeded(seed);
    let mut draw = |bound: u32| below(&mut rng, bound);
    let mut term = || Term {
        i: draw(variables as u32),
        j: draw(variables as u32),
        weight: (f64::from(draw(2 * reach + 1)) - f64::from(reach)) * unit,
    };
    (0..if variables == 0 { 0 } else { count }).map(|_| term()).collect()
}

pub fn assignments(variables: usize) -> impl Iterator<Item = Vec<u8>> {
    (0..1u32 << variables).map(move |bits| (0..variables).map(|i| (bits >> i & 1) as u8).collect())
}
