//! `demon boltzmann export`.

use super::load::load;
use crate::output::Delivery;
use crate::values::identifier;
use anyhow::Result;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// A model that `train` wrote
    model: PathBuf,
    /// The C name of the model
    #[arg(long, value_name = "NAME", default_value = "machine", value_parser = identifier)]
    name: String,
    /// Write the header to this file [default: standard output]
    #[arg(long, value_name = "FILE.h")]
    output: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<()> {
    let mut delivery = Delivery::new(args.output.as_deref(), None, &[])?.spare(&[Some(&args.model)])?;
    let mut storage = Vec::new();
    let machine = load(&args.model, &mut storage)?;
    let header = demon_formats::machine::write_header(&machine, &args.name);
    let saved = delivery.output(|| &header);
    delivery.finish(if saved { "" } else { &header })
}
