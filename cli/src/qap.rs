//! `demon qap`.

use crate::input::Reading;
use crate::output::plot::figure;
use crate::search::{Solving, Start, solve};
use anyhow::Result;
use demon_formats::internal::short;
use demon_formats::qap;
use demon_host::internal::shown;
use demon_host::request::{Problem, Qap, QapAnswer};
use std::path::PathBuf;
use std::time::Instant;

#[derive(clap::Args)]
pub struct Args {
    /// The number of items, then the table of flows and the table of distances
    file: PathBuf,
    #[command(flatten)]
    solving: Solving,
    #[command(flatten)]
    start: Start,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(Args { file, solving, start, reading }: &Args, began: Instant) -> Result<()> {
    let mut delivery = solving.delivery(file, start.warm_start.as_deref())?.spare(&[Some(file)])?;
    let instance = reading.read(file, |text, notes| qap::read(&text, notes))?;
    let read_start = |path| reading.read(path, |text, notes| qap::read_solution(&text, instance.items(), notes));
    let warm_start = start.warm_start.as_deref().map(read_start).transpose()?;

    let problem = Problem::Qap(Qap { warm_start: warm_start.map(Into::into), ..Qap::of(&instance) });
    let (found, ending) = solve::<QapAnswer>(problem, solving.options(0.0), solving, began)?;

    let is_saved = delivery.output(|| qap::write_solution(&found.assignment, found.energy));
    let headline = format!("{} items: energy {}", instance.items(), short(found.energy));
    delivery.plot(|| figure(&headline, &[ending.convergence("energy")]));

    let places = shown::Places::new(&found);
    delivery.finish(&if solving.json {
        ending.json(places)
    } else {
        let listed =
            format!("places:{}\n", places.assignment.iter().map(|place| format!(" {place}")).collect::<String>());
        format!("{headline}\n{}{}", ending.summary_line(), if is_saved { "" } else { &listed })
    })?;
    ending.check()
}
