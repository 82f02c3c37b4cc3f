//! `demon boltzmann export`.

use crate::output::Delivery;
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

fn identifier(text: &str) -> Result<String, &'static str> {
    let valid = text.starts_with(|c: char| c.is_ascii_alphabetic())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    valid.then(|| text.into()).ok_or("expected a C identifier")
}

pub fn run(args: &Args) -> Result<()> {
    let mut storage = Vec::new();
    let machine = super::load(&args.model, &mut storage)?;
    let (name, upper, units, visible) = (&args.name, args.name.to_uppercase(), machine.units(), machine.visible());
    // The model minimises, so it holds minus the weights.
    let entry = |i, j| format!(" {},", machine.weight(i, j).map_or(0, |weight| -weight.to_bits()));
    let row =
        |i| format!("   {}\n", (0..units).map(|j| if i == j { " 0,".into() } else { entry(i, j) }).collect::<String>());
    let (weights, fields) =
        ((0..units).map(row).collect::<String>(), (0..units).map(|i| entry(i, i)).collect::<String>());
    let header = format!(
        "/* A Boltzmann machine as a dense model that can stay in flash. Give {upper}_MODEL to demon_spins_init()\n   \
         to settle it, or to demon_sampler_init() with a level of 1 to sample it. */\n\
         #include <demon.h>\n\n#define {upper}_VISIBLE {visible}\n#define {upper}_UNITS {units}\n\n\
         static const int32_t {name}_weights[{upper}_UNITS * {upper}_UNITS] = {{\n{weights}}};\n\
         static const int32_t {name}_fields[{upper}_UNITS] = {{{fields} }};\n\n\
         /* The members of a demon_model's initialiser. */\n\
         #define {upper}_MODEL .size = sizeof(demon_model), .form = demon_form_dense(), .scale = 16, \\\n    \
         .variables = {upper}_UNITS, .weights = {name}_weights, .fields = {name}_fields\n"
    );
    let mut delivery = Delivery::default();
    let saved = delivery.file(args.output.as_deref(), || &header);
    delivery.finish(if saved { "" } else { &header })
}
