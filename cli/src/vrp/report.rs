//! A finished plan as text, JSON, a file and a picture.

use crate::messages::Infeasible;
use crate::output::Delivery;
use crate::output::plot::{Panel, figure};
use crate::search::{Ending, Solving};
use anyhow::Result;
use demon_formats::fleet::{Itinerary, Stops};
use demon_formats::internal::short;
use demon_host::internal::shown;
use demon_host::request::RoutesAnswer;
use demon_opt::fleet::Fate;

/// One route for people: a line for each depot and each stop, with the load on leaving it.
fn listing(stops: &Stops, number: usize, route: &Itinerary) -> String {
    let vehicle = &stops.vehicles[route.vehicle as usize];
    let shows_times = stops.is_timed() || stops.times.is_some() || stops.speed.is_some() || !stops.service.is_empty();
    let mut rows: Vec<[String; 3]> = Vec::new();
    let mut row = |place: u32, time: String, load: &[f64]| {
        let loads: Vec<String> =
            load.iter().zip(&stops.measures).map(|(&load, name)| format!("{name} {}", short(load))).collect();
        let name = stops.places.ids.name(place as usize).replace(char::is_control, " ");
        rows.push([name, if shows_times { time } else { String::new() }, loads.join(", ")]);
    };
    if let Some(depot) = vehicle.start {
        row(depot, format!("start  {}", stops.time(route.start)), &route.load);
    }
    for (at, &stop) in route.stops.iter().enumerate() {
        let (arrival, start) = (stops.time(route.arrivals[at]), stops.time(route.starts[at]));
        let wait = if start == arrival { String::new() } else { format!(", wait until {start}") };
        row(stop, format!("arrive {arrival}{wait}"), &route.loads[at]);
    }
    if let Some(depot) = vehicle.end {
        row(depot, format!("end    {}", stops.time(route.end)), &[]);
    }

    let [names, times] =
        [0, 1].map(|column| rows.iter().map(|row| row[column].chars().count().min(40)).max().unwrap_or(0));
    let kind =
        if stops.vehicles.len() > 1 { format!(", vehicle of type {}", route.vehicle + 1) } else { String::new() };
    let lines = rows
        .iter()
        .map(|[name, time, load]| format!("  {name:names$}  {time:times$}  {load}").trim_end().to_owned() + "\n");
    format!("route {number}{kind}: length {}\n{}", short(route.distance), lines.collect::<String>())
}

/// The result in one line.
fn headline(found: &RoutesAnswer) -> String {
    let counted = |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    let (routes, served) =
        (counted(found.routes.len(), "route"), counted(found.routes.iter().map(Vec::len).sum(), "stop"));
    let mut line = format!("{routes} through {served}: length {}", short(found.length));
    if short(found.cost) != short(found.length) {
        line += &format!(", cost {}", short(found.cost));
    }
    for (stops, word) in [(&found.declined, "declined"), (&found.unserved, "unserved")] {
        line.extend((!stops.is_empty()).then(|| format!("; {} {word}", stops.len())));
    }
    line
}

fn picture(stops: &Stops, found: &RoutesAnswer) -> Option<Panel> {
    let place = |&place: &u32| stops.places.place(place);
    let depots: Vec<u32> = stops.vehicles.iter().flat_map(|vehicle| [vehicle.start, vehicle.end]).flatten().collect();
    let line = |route: &Itinerary| {
        let vehicle = &stops.vehicles[route.vehicle as usize];
        vehicle.start.iter().chain(&route.stops).chain(&vehicle.end).map(place).collect()
    };
    let routes: Vec<Vec<[f64; 2]>> = found.itineraries.iter().map(line).collect::<Option<_>>()?;
    let [depots, declined, unserved] =
        [&depots, &found.declined, &found.unserved].map(|places| places.iter().map(place).collect::<Option<Vec<_>>>());
    Some(Panel::fleet(&routes, &depots?, &declined?, &unserved?))
}

pub fn deliver(
    stops: &Stops,
    found: &RoutesAnswer,
    solving: &Solving,
    ending: &Ending,
    mut delivery: Delivery<'_>,
) -> Result<()> {
    if !found.feasible {
        delivery.keep_existing_files();
    }
    let name = solving.output.as_deref().map(|path| path.to_string_lossy().to_lowercase()).unwrap_or_default();
    let ends_with = |ending: &str| name.trim_end_matches(".gz").ends_with(ending);
    let saved = delivery.output(|| found.file(stops, ends_with(".sol") || stops.is_vrplib() && !ends_with(".csv")));

    let headline = headline(found);
    delivery.plot(|| {
        let panels: Vec<Panel> = picture(stops, found).into_iter().chain([ending.convergence("cost")]).collect();
        figure(format!("{} {headline}", stops.places.name).trim_start(), &panels)
    });
    delivery.finish(&if solving.json {
        ending.json(shown::Plan::new(stops, found))
    } else {
        let routes =
            found.itineraries.iter().zip(1..).filter(|_| !saved).map(|(route, number)| listing(stops, number, route));
        format!("{}{headline}\n{}", routes.collect::<String>(), ending.summary_line())
    })
}

/// Fails if a required stop is left out.
pub fn check_feasible(stops: &Stops, found: &RoutesAnswer) -> Result<()> {
    let named = |&(stop, fate): &(u32, Fate)| {
        let reason = match fate {
            Fate::TooHeavy => "too heavy",
            Fate::Unreachable => "unreachable in its window",
            _ => "the search found no room",
        };
        fate.is_unserved().then(|| format!("{} ({reason})", stops.places.ids.name(stop as usize)))
    };
    let unserved: Vec<String> = found.left_out.iter().filter_map(named).collect();
    if found.feasible {
        Ok(())
    } else {
        Err(Infeasible::new("no plan serves every stop: the best leaves out", unserved.into_iter()).into())
    }
}
