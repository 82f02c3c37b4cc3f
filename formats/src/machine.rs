//! A Boltzmann machine as C source. Its model file is written by [`Machine::save`].

use demon_opt::boltzmann::Machine;

/// A C header with the machine as a model that can stay in flash. `name` is a C identifier.
pub fn write_header(machine: &Machine<'_>, name: &str) -> String {
    let (upper, units, visible) = (name.to_uppercase(), machine.units(), machine.visible());
    let is_within_layer = |i: usize, j: usize| (i < visible) == (j < visible) && machine.weight(i, j).is_some();
    let is_restricted = visible < units && !(0..units).any(|i| (0..i).any(|j| is_within_layer(i, j)));
    let (rows, columns, form) = if is_restricted {
        (0..visible, visible..units, format!("demon_form_restricted(), .visible = {upper}_VISIBLE"))
    } else {
        (0..units, 0..units, "demon_form_dense()".into())
    };

    // The model minimises, so it holds minus the weights.
    let entry = |i, j| format!(" {},", machine.weight(i, j).map_or(0, |weight| -weight.to_bits()));
    let cell = |i, j| if i == j { " 0,".into() } else { entry(i, j) };
    let size = format!("{} * {}", rows.len(), columns.len());
    let weights: String =
        rows.map(|i| format!("   {}\n", columns.clone().map(|j| cell(i, j)).collect::<String>())).collect();
    let fields: String = (0..units).map(|i| entry(i, i)).collect();
    format!(
        "\
/* A Boltzmann machine, as a model that can stay in flash. To settle it, in a workspace of
   DEMON_SPINS_WORKSPACE({upper}_UNITS) bytes:

     demon_model model = {{{upper}_MODEL, .clamps = clamps}};
     demon_options options = {{.size = sizeof options, .rule = demon_rule_annealed_bound()}};
     demon_spins_init_lean(&model, &options, workspace, sizeof workspace, &solver);

   To sample it, give the model to demon_sampler_init() with a level of 1, and DEMON_SAMPLER_WORKSPACE({upper}_UNITS) bytes. */
#include <demon.h>

#define {upper}_VISIBLE {visible}
#define {upper}_UNITS {units}

static const int32_t {name}_weights[{size}] = {{
{weights}}};
static const int32_t {name}_fields[{upper}_UNITS] = {{{fields} }};

/* The members of a demon_model's initialiser. */
#define {upper}_MODEL .size = sizeof(demon_model), .form = {form}, \\
    .scale = 16, .variables = {upper}_UNITS, .weights = {name}_weights, .fields = {name}_fields
"
    )
}
