//! The acceptance tests alone, to count their instructions.
#![no_std]

use core::hint::black_box;
use demon_opt::Fixed;
use demon_opt::random::seeded;
use demon_opt::rules::{Annealing, Bounded, Rule, TableAnnealing};

/// Calls `test` on rises of 1 to 512, at a level of 100.
#[inline(always)]
fn each_rise(mut test: impl FnMut(i64) -> bool) {
    for delta in 1..=512 {
        black_box(test(black_box(delta)));
    }
}

#[inline(always)]
fn judge(mut rule: impl Rule) {
    let mut rng = seeded(0);
    rule.begin(black_box(Fixed::from_int(100)), 0);
    each_rise(|delta| {
        let rule = black_box(&mut rule);
        rule.accepts(delta, &mut rng).then(|| rule.settle(delta)).is_some()
    });
}

/// Judges 512 rises with no rule (0), the bounded demon (1), annealing by table (2) or by `exp` (3).
#[unsafe(no_mangle)]
pub extern "C" fn acceptance(which: u32) {
    match which {
        0 => each_rise(|_| false),
        1 => judge(Bounded::default()),
        2 => judge(TableAnnealing::default()),
        _ => judge(Annealing::default()),
    }
}

#[cfg(target_os = "none")]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {}
}
