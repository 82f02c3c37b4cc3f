//! Each rule walked through a script of deltas, against its listing worked by hand.

use super::*;
use core::convert::Infallible;

/// A generator that always gives the same bits.
struct Constant(u32);

impl rand_core::TryRng for Constant {
    type Error = Infallible;
    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok(self.0)
    }
    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(self.0.into())
    }
    fn try_fill_bytes(&mut self, _: &mut [u8]) -> Result<(), Infallible> {
        unreachable!("no rule asks for bytes")
    }
}

/// Bits that give a Gaussian draw of +1 and of -1: each tail holds 31.73% of the magnitudes.
const PLUS_SIGMA: u32 = (0.3173 * 4_294_967_296.0) as u32 & !1;
const MINUS_SIGMA: u32 = PLUS_SIGMA | 1;

/// Each step is a delta, whether it must pass, and the demon afterwards.
fn walk(rule: &mut impl Rule, bits: u32, script: &[(Energy, bool, Energy)]) {
    for &(delta, passes, demon) in script {
        assert_eq!(rule.accepts(delta, &mut Constant(bits)), passes, "delta {delta}");
        if passes {
            rule.settle(delta);
        }
        assert_eq!(rule.demon(), demon, "after delta {delta}");
    }
}

fn begun<A: Rule>(mut rule: A, level: Energy) -> A {
    rule.begin(Fixed::from_int(level), 1000);
    rule
}

fn step(level: Energy, alpha: Option<f64>, energy: Energy) -> Step {
    Step { level: Fixed::from_int(level), factor: alpha.map(|alpha| (alpha * 4_294_967_296.0) as u32), energy }
}

#[test]
fn creutz_keeps_all_that_it_collects() {
    let script = [(11, false, 10), (10, true, 0), (1, false, 0), (-50, true, 50), (45, true, 5)];
    walk(&mut begun(Creutz::default(), 10), 0, &script);
}

#[test]
fn the_bounded_demon_loses_what_passes_its_bound() {
    let mut rule = begun(Bounded::default(), 10);
    walk(&mut rule, 0, &[(7, true, 3), (4, false, 3), (-50, true, 10), (11, false, 10)]);
    rule.cool(&step(4, None, 0));
    walk(&mut rule, 0, &[(5, false, 4), (-9, true, 4), (4, true, 0)]);
}

#[test]
fn the_annealed_demon_is_multiplied_by_alpha_or_cut_to_the_level() {
    let mut rule = begun(Annealed::default(), 10);
    walk(&mut rule, 0, &[(-90, true, 100)]);
    rule.cool(&step(5, Some(0.5), 0));
    walk(&mut rule, 0, &[(51, false, 50), (20, true, 30)]);
    rule.cool(&step(8, None, 0));
    walk(&mut rule, 0, &[(9, false, 8)]);
}

#[test]
fn a_small_annealed_demon_decays_at_the_rate_asked_for() {
    let mut rule = begun(Annealed::default(), 10);
    (0..500).for_each(|_| rule.cool(&step(0, Some(0.999), 0)));
    assert_eq!(rule.demon(), 6); // 10 × 0.999^500 = 6.06
}

#[test]
fn the_randomized_bounded_mean_may_go_negative_but_not_past_its_bound() {
    let noise = Noise::gaussian().deviation(Fixed::from_f64(0.205));
    let mut rule = begun(RandomizedBounded::new(noise), 100);
    walk(&mut rule, MINUS_SIGMA, &[(80, false, 100), (79, true, 21)]);
    walk(&mut rule, PLUS_SIGMA, &[(42, false, 21), (41, true, -20)]);
    walk(&mut rule, MINUS_SIGMA, &[(0, true, -20), (-500, true, 100)]);
}

#[test]
fn the_randomized_annealed_mean_is_multiplied_by_alpha() {
    // A variance of 4.2 × 100 is a deviation of 20.5.
    let mut rule = begun(RandomizedAnnealed::new(Noise::gaussian().variance(Fixed::from_f64(4.2))), 100);
    walk(&mut rule, PLUS_SIGMA, &[(-100, true, 200)]);
    rule.cool(&step(1, Some(0.25), 0));
    walk(&mut rule, PLUS_SIGMA, &[(71, false, 50), (70, true, -20)]);
}

#[test]
fn annealed_noise_follows_the_level_and_leaves_the_bound() {
    let noise = Noise::gaussian().deviation(Fixed::from_f64(0.21)).annealed();
    let mut rule = begun(RandomizedBounded::new(noise), 100);
    rule.cool(&step(50, None, 0));
    walk(&mut rule, PLUS_SIGMA, &[(111, false, 100), (110, true, -10)]);
}

#[test]
fn the_exponential_rules_pass_a_rise_up_to_minus_t_ln_u() {
    // With u = 1/2, the limit is T ln 2.
    fn check(mut rule: impl Rule, cools: bool) {
        rule.begin(Fixed::from_int(100), 0);
        walk(&mut rule, 1 << 31, &[(-5, true, 100), (69, true, 100), (70, false, 100)]);
        if cools {
            rule.cool(&step(10, None, 0));
            walk(&mut rule, 1 << 31, &[(6, true, 10), (7, false, 10)]);
        }
    }
    check(Metropolis::default(), false);
    check(Annealing::default(), true);
    check(TableAnnealing::default(), true);
}

#[test]
fn a_threshold_is_never_used_up() {
    let mut rule = begun(Threshold::default(), 10);
    walk(&mut rule, 0, &[(10, true, 10), (10, true, 10), (-50, true, 10), (11, false, 10)]);
    rule.cool(&step(3, None, 0));
    walk(&mut rule, 0, &[(4, false, 3), (3, true, 3)]);
}

#[test]
fn the_deluge_anneals_the_sum_of_energy_and_demon() {
    let mut rule = begun(Deluge::default(), 24);
    walk(&mut rule, 0, &[(25, false, 24), (-600, true, 624)]);
    rule.cool(&step(0, Some(0.5), 400));
    walk(&mut rule, 0, &[(113, false, 112)]);
    rule.cool(&step(12, None, 400));
    walk(&mut rule, 0, &[(62, true, 0), (1, false, 0)]);
}

#[test]
fn record_to_record_travel_stays_near_the_record() {
    let script = [(6, true, 4), (5, false, 4), (-2, true, 6), (-30, true, 10), (10, true, 0)];
    let mut rule = begun(Record::default(), 10);
    walk(&mut rule, 0, &script);
    rule.cool(&step(3, None, 0));
    walk(&mut rule, 0, &[(-9, true, 2)]);
}

#[test]
fn greedy_takes_no_rise() {
    walk(&mut begun(Greedy, 0), 0, &[(-50, true, 0), (1, false, 0), (0, true, 0)]);
}

#[test]
fn the_annealed_demon_starts_with_the_fraction_of_its_level() {
    let mut rule = Annealed::default();
    rule.begin(Fixed::from_f64(10.9), 0);
    rule.cool(&step(0, Some(0.75), 0));
    assert_eq!(rule.demon(), 8); // 10.9 × 0.75 = 8.18
}

#[test]
fn the_rarest_draw_lets_a_rise_of_twenty_temperatures_pass() {
    // -ln(1 / 2³²) = 22.18.
    let mut rule = TableAnnealing::default();
    rule.begin(Fixed::from_f64(1.9), 0);
    walk(&mut rule, 1, &[(42, true, 1), (43, false, 1)]);
    walk(&mut begun(TableAnnealing::default(), 100), 1, &[(2200, true, 100), (2300, false, 100)]);
}

#[test]
fn the_deluge_comes_all_the_way_down_to_its_level() {
    let mut rule = begun(Deluge::default(), 5);
    rule.cool(&step(4, None, 1000));
    assert_eq!(rule.demon(), 4);
}

#[test]
fn noise_keeps_its_size_at_the_highest_levels() {
    let draw = |mut noise: Noise, level: Fixed| {
        noise.fit(level);
        noise.draw(PLUS_SIGMA) as f64
    };
    let deviation = Noise::gaussian().variance(Fixed::ZERO).deviation(Fixed::ONE);
    assert!((draw(deviation, Fixed::from_int(1 << 45)) / 2f64.powi(45) - 1.0).abs() < 0.01);
    // A variance saturates at 2⁴⁴.
    assert!((draw(Noise::gaussian().variance(Fixed::ONE), Fixed::MAX) / 2f64.powi(22) - 1.0).abs() < 0.01);
}

#[test]
fn annealed_noise_follows_the_level_beside_an_annealed_mean() {
    let mut rule = begun(RandomizedAnnealed::new(Noise::gaussian().deviation(Fixed::from_f64(0.21)).annealed()), 100);
    rule.cool(&step(50, None, 0));
    walk(&mut rule, PLUS_SIGMA, &[(61, false, 50), (60, true, -10)]);
}
