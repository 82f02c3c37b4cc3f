//! A finished route as text, JSON, a file and a picture.

use crate::messages::Infeasible;
use crate::output::Delivery;
use crate::output::plot::{Panel, figure};
use crate::search::{Ending, Solving};
use anyhow::Result;
use demon_formats::internal::short;
use demon_formats::route::{Instance, write_order, write_tour_file};
use demon_host::internal::shown;
use demon_host::request::TourAnswer;
use demon_opt::tour::City;

pub fn wants_tour_file(solving: &Solving) -> bool {
    solving.output.as_ref().is_some_and(|path| path.extension().is_some_and(|extension| extension == "tour"))
}

pub fn deliver(
    instance: &Instance,
    found: &TourAnswer,
    solving: &Solving,
    ending: &Ending,
    mut delivery: Delivery<'_>,
) -> Result<()> {
    if !found.feasible {
        delivery.keep_existing_files();
    }
    let write = if wants_tour_file(solving) { write_tour_file } else { write_order };
    let saved = delivery.output(|| write(instance, &found.tour, found.length));

    let headline = headline(instance, found);
    delivery.plot(|| {
        let stops = found.tour.iter().chain(found.tour.first().filter(|_| !found.open));
        let route =
            stops.map(|&city| instance.place(city)).collect::<Option<Vec<_>>>().map(|places| Panel::route(&places));
        let panels: Vec<Panel> = route.into_iter().chain([ending.convergence("length")]).collect();
        figure(format!("{} {headline}", instance.name).trim_start(), &panels)
    });
    delivery.finish(&if solving.json {
        ending.json(shown::Route::new(&instance.ids, found))
    } else {
        let order = || {
            found.tour.iter().fold(String::from("order:"), |text, &city| text + " " + &instance.ids.name(city as usize))
        };
        let listing = if saved { String::new() } else { order() + "\n" };
        format!("{headline}\n{}{listing}", ending.summary_line())
    })
}

/// Fails if the route uses a forbidden leg.
pub fn check_feasible(instance: &Instance, found: &TourAnswer) -> Result<()> {
    let name = |city: City| instance.ids.name(city as usize);
    let legs = found.forbidden_legs.iter().map(|&[from, to]| format!("{} to {}", name(from), name(to)));
    let complaint = match legs.len() {
        0 => return Ok(()),
        1 => "no feasible route was found: the best uses the forbidden leg",
        _ => "no feasible route was found: the best uses the forbidden legs",
    };
    Err(Infeasible::new(complaint, legs).into())
}

/// The result in one line.
fn headline(instance: &Instance, found: &TourAnswer) -> String {
    let kind = if found.open { "open route" } else { "tour" };
    let mut line = format!("{kind} of {} cities: length {}", instance.cities, short(found.length));

    let saving = 100.0 * ((found.input_length - found.length) / found.input_length.abs().max(f64::MIN_POSITIVE));
    if saving.is_finite() {
        let change = if saving < 0.0 { "longer" } else { "shorter" };
        line += &format!(", {:.1}% {change} than the input order ({})", saving.abs(), short(found.input_length));
    }
    if found.forbidden_legs.is_empty() { line } else { line + "; infeasible" }
}
