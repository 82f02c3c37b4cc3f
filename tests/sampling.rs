//! Sampled distributions against exactly enumerated ones.

use demon_opt::Fixed;
use demon_opt::lattice::{Lattice, Observation, REPLICAS};
use demon_opt::quadratic::*;
use demon_opt::random::{below, seeded};
use models::{assignments, random_terms};

mod models;

fn compile(variables: usize, terms: &[Term]) -> Model<'static> {
    let storage = vec![0; Terms::words(variables, terms.len())].leak();
    Terms::new(Domain::Spin, variables, terms, 0.0).unwrap().compile(storage).unwrap()
}

fn sampler(model: Model<'static>, start: &Start<'_>, method: Method, level: f64) -> Sampler<'static> {
    let workspace = vec![0; Sampler::words(model.variables())].leak();
    Sampler::new(model, start, method, Fixed::from_f64(level), 7, workspace).unwrap()
}

/// The total variation between `draws` samples and the Boltzmann distribution over the states that `clamps` allows.
fn variation(model: &Model<'_>, clamps: &[u8], temperature: f64, draws: u32, mut draw: impl FnMut(&mut [u8])) -> f64 {
    let weight = |values: Vec<u8>| {
        let allowed = values.iter().zip(clamps).all(|(value, clamp)| *clamp == FREE || value == clamp);
        if allowed { (-model.energy(&values).unwrap() as f64 / temperature).exp() } else { 0.0 }
    };
    let weights: Vec<f64> = assignments(model.variables()).map(weight).collect();
    let (mut counts, mut values) = (vec![0.0; weights.len()], vec![0; model.variables()]);
    for _ in 0..draws {
        draw(&mut values);
        counts[values.iter().rev().fold(0, |index, &value| 2 * index + usize::from(value))] += 1.0;
    }
    let total: f64 = weights.iter().sum();
    weights.iter().zip(counts).map(|(weight, count)| (weight / total - count / f64::from(draws)).abs()).sum::<f64>()
        / 2.0
}

fn sampled(model: Model<'static>, clamps: &[u8], method: Method, temperature: f64, draws: u32, thinning: u32) -> f64 {
    let mut sampler = sampler(model, &Start::clamped(clamps), method, temperature);
    variation(&model, clamps, temperature, draws, |values| {
        sampler.run(thinning);
        sampler.sample(values).unwrap();
    })
}

#[test]
fn sweeps_in_parts_make_the_chain_of_whole_ones() {
    let model = compile(75, &random_terms(75, 300, 3, 1.0, 3));
    let warm: Vec<u8> = (0..75).map(|at| u8::from(at % 3 == 0)).collect();
    let mut start = Start::default();
    start.warm_start = Some(&warm);
    for method in [Method::DEMON, Method::CREUTZ, Method::METROPOLIS, Method::GIBBS] {
        let [mut whole, mut parted] = [0; 2].map(|_| sampler(model, &start, method, 40.0));
        assert!(!parted.advance(3));
        assert_eq!(Ok(parted.energy()), model.energy(&warm));
        whole.run(9);
        // Set-up and each sweep take five units.
        assert_eq!((0..47).filter(|_| parted.advance(1)).count(), 9);
        let [whole, parted] = [whole, parted].map(|mut sampler| {
            let mut values = [0; 75];
            sampler.sample(&mut values).unwrap();
            assert_eq!(Ok(sampler.energy()), model.energy(&values));
            (values, sampler.read_temperature())
        });
        assert_eq!(whole, parted, "{method:?}");
    }
}

#[test]
fn each_method_draws_the_boltzmann_distribution_hot_and_cold() {
    // Variables 6 and 7 are free of any term.
    let model = compile(8, &random_terms(6, 16, 3, 1.0, 3));
    for method in [Method::DEMON, Method::METROPOLIS, Method::GIBBS] {
        for (temperature, clamps) in
            [(30.0, [FREE; 8]), (2.5, [FREE; 8]), (4.0, [1, FREE, 0, FREE, FREE, FREE, FREE, 1])]
        {
            let distance = sampled(model, &clamps, method, temperature, 1_000_000, 2);
            assert!(distance < 0.01, "{method:?} at {temperature}: {distance}");
        }
    }
}

#[test]
fn the_demon_draws_twelve_units_hot_and_cold() {
    let model = compile(12, &random_terms(11, 30, 3, 1.0, 4));
    for temperature in [12.0, 2.0] {
        let distance = sampled(model, &[FREE; 12], Method::DEMON, temperature, 12_000_000, 1);
        assert!(distance < 0.01, "at {temperature}: {distance}");
    }
}

#[test]
fn one_demon_that_is_never_redrawn_fails_the_same_test_whatever_it_holds() {
    let model = compile(8, &random_terms(6, 16, 3, 1.0, 3));
    for mut demon in 0..30 {
        let mut rng = seeded(1);
        let distance = variation(&model, &[FREE; 8], 2.5, 100_000, |values| {
            let (before, i) = (model.energy(values).unwrap(), below(&mut rng, 8) as usize);
            values[i] ^= 1;
            let delta = model.energy(values).unwrap() - before;
            if delta <= demon { demon -= delta } else { values[i] ^= 1 }
        });
        assert!(distance > 0.1, "{distance}");
    }
}

#[test]
fn two_free_spins_are_uniform_at_any_thinning() {
    for method in [Method::DEMON, Method::CREUTZ, Method::METROPOLIS, Method::GIBBS] {
        for thinning in [1, 2, 3, 4, 8] {
            assert!(sampled(compile(2, &[]), &[FREE; 2], method, 1.0, 100_000, thinning) < 0.01);
        }
    }
}

#[test]
fn creutz_conserves_energy_and_reads_the_temperature_of_a_ring() {
    let ring: Vec<Term> = (0..2000).map(|i| Term { weight: -1.0, i, j: (i + 1) % 2000 }).collect();
    let (model, mut values) = (compile(2000, &ring), [0; 2000]);
    let mut sampler = sampler(model, &Start::default(), Method::CREUTZ, 1000.0);
    sampler.run(500);
    sampler.read_temperature();
    for _ in 0..3000 {
        sampler.run(1);
        assert_eq!(sampler.energy() + sampler.demon(), -1000);
    }
    sampler.sample(&mut values).unwrap();
    assert_eq!(model.energy(&values), Ok(sampler.energy()));
    // A long ring has an energy of -tanh(1 / T) a spin.
    let expected = 1.0 / (-sampler.energy() as f64 / 2000.0).atanh();
    assert!((sampler.read_temperature().to_f64() / expected - 1.0).abs() < 0.03);
}

/// The mean energy and absolute magnetisation a site, and the demons' temperature.
fn lattice(size: usize, temperature: f64, settling: u32, measurements: u32) -> [f64; 3] {
    let mut workspace = vec![0; Lattice::words(size)];
    let mut lattice = Lattice::new(size, Fixed::from_f64(temperature), 1, &mut workspace).unwrap();
    let (mut observations, mut sums) = ([Observation::default(); REPLICAS], [0.0; 2]);
    lattice.run(settling);
    lattice.read_temperature();
    for _ in 0..measurements {
        lattice.run(2);
        lattice.measure(&mut observations);
        for seen in observations {
            sums = [sums[0] + f64::from(seen.energy), sums[1] + f64::from(seen.magnetization.abs())];
        }
    }
    let [energy, magnetization] = sums.map(|sum| sum / f64::from(measurements) / (REPLICAS * size * size) as f64);
    [energy, magnetization, lattice.read_temperature().to_f64()]
}

#[test]
fn small_lattices_match_enumeration() {
    for (size, temperature) in [(2, 3.0), (3, 1.5), (3, 10.0), (4, 2.3)] {
        let mut sums = [0.0; 3];
        for values in assignments(size * size) {
            let spin = |x: usize, y: usize| 2.0 * f64::from(values[y % size * size + x % size]) - 1.0;
            let sites = || (0..size * size).map(|at| (at % size, at / size));
            let energy: f64 = sites().map(|(x, y)| -spin(x, y) * (spin(x + 1, y) + spin(x, y + 1))).sum();
            let (order, weight) = (sites().map(|(x, y)| spin(x, y)).sum::<f64>().abs(), (-energy / temperature).exp());
            sums = [sums[0] + weight * energy, sums[1] + weight * order, sums[2] + weight * (size * size) as f64];
        }
        let [energy, magnetization, read] = lattice(size, temperature, 200, 2000);
        assert!((energy - sums[0] / sums[2]).abs() < 0.005, "{size} at {temperature}: {energy}");
        assert!((magnetization - sums[1] / sums[2]).abs() < 0.003, "{size} at {temperature}: {magnetization}");
        assert!((read / temperature - 1.0).abs() < 0.01, "{size} at {temperature}: {read}");
    }
}

#[test]
fn a_large_lattice_matches_onsager_and_yang() {
    for temperature in [1.8f64, 2.0, 2.6, 3.5] {
        let (sinh, cosh) = ((2.0 / temperature).sinh(), (2.0 / temperature).cosh());
        // 2K(k)/π is one over the arithmetic-geometric mean of 1 and √(1 - k²).
        let start = (1.0, (1.0 - (2.0 * sinh / cosh / cosh).powi(2)).sqrt());
        let mean = (0..20).fold(start, |(a, b): (f64, f64), _| ((a + b) / 2.0, (a * b).sqrt())).0;
        let onsager = -cosh / sinh * (1.0 + (2.0 * (sinh / cosh).powi(2) - 1.0) / mean);
        let [energy, magnetization, read] = lattice(128, temperature, 400, 10);
        assert!((energy / onsager - 1.0).abs() < 0.005 && (read / temperature - 1.0).abs() < 0.01, "{energy} {read}");
        assert!(sinh < 1.0 || (magnetization / (1.0 - sinh.powi(-4)).powf(0.125) - 1.0).abs() < 0.005);
    }
}
