//! Orders the holes of a board on a Cortex-M0, with all its memory in one `static`.
#![no_std]
#![no_main]

use cortex_m_semihosting::{debug, hprintln};
use demon_opt::rules::Bounded;
use demon_opt::tour::{Board, Metric};
use demon_opt::{Error, Options, Search, Solver};
use panic_halt as _;

const HOLES: usize = 48;

fn drill(board: &mut Board<HOLES>) -> Result<(), Error> {
    // An 8 x 6 grid, in a scrambled order.
    for place in (0..HOLES as i32).map(|hole| hole * 29 % 48) {
        board.points.push([place % 8 * 254, place / 8 * 254]).map_err(|_| Error::Length)?;
    }
    let mut solver =
        Solver::new(board.tuned(Metric::Chebyshev)?, Bounded::annealed(), &Options::default().trials(500))?;
    while solver.run(1).is_none() {
        // The machine's other work goes here.
    }
    hprintln!("{:?}", solver.problem().best_vec::<HOLES>()?);
    hprintln!("travel {}", solver.report().energy);
    Ok(())
}

#[cortex_m_rt::entry]
fn main() -> ! {
    static mut BOARD: Board<HOLES> = Board::new();
    debug::exit(drill(BOARD).map_err(drop));
    loop {
        cortex_m::asm::wfi();
    }
}
