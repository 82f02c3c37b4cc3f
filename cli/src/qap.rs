//! `demon qap`.

use crate::input::Reading;
use crate::messages::refusal;
use crate::output::plot::figure;
use crate::output::{json, number};
use crate::search::{Solving, Start, Watch};
use anyhow::Result;
use demon_formats::{qap, short};
use demon_host::QapSearch;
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
    let matrices = instance.matrices()?;
    let read_start = |path| reading.read(path, |text, notes| qap::read_solution(&text, matrices.items(), notes));
    let warm_start = start.warm_start.as_deref().map(read_start).transpose()?;

    let mut search = QapSearch::default();
    search.warm_start = warm_start.as_deref();
    search.settings = solving.settings();
    let mut watch = Watch::new(solving, began, 1.0);
    let found = search.solve(&matrices, watch.driver(0.0)).map_err(refusal)?;
    let ending = watch.end(found.outcome);

    let is_saved = delivery.output(|| qap::write_solution(&found.places, found.cost));
    let headline = format!("{} items: energy {}", matrices.items(), short(found.cost));
    delivery.plot(|| figure(&headline, &[ending.convergence("energy")]));

    let places = found.places.iter().map(|place| place + 1);
    delivery.finish(&if solving.json {
        let mut keys = ending.summary(None);
        keys.insert("energy".into(), number(found.cost));
        keys.insert("assignment".into(), places.collect());
        json(&keys)?
    } else {
        let listed = format!("places:{}\n", places.map(|place| format!(" {place}")).collect::<String>());
        format!("{headline}\n{}{}", ending.summary_line(), if is_saved { "" } else { &listed })
    })?;
    ending.check()
}
