//! A finished route as text, JSON, a file and a picture.

use super::{Instance, Origin};
use crate::input::{Text, tsplib};
use crate::output::plot::{Panel, figure};
use crate::output::{Delivery, json, number, short};
use crate::search::{Driver, Outcome};
use anyhow::{Context, Result};
use demon_opt::tour::City;
use serde::{Serialize, Serializer};
use serde_json::{Map, Value};
use std::collections::HashMap;

pub struct Found {
    pub tour: Vec<City>,
    pub length: f64,
    pub input_length: f64,
    pub open: bool,
    pub outcome: Outcome,
}

/// The ids of a tour, written one at a time.
struct Order<'a>(&'a Instance, &'a [City]);

impl Order<'_> {
    fn names(&self) -> impl Iterator<Item = std::borrow::Cow<'_, str>> {
        self.1.iter().map(|&city| self.0.ids.name(city as usize))
    }

    fn joined(&self, after_each: &str) -> String {
        self.names().fold(String::new(), |text, name| text + &name + after_each)
    }
}

impl Serialize for Order<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.0.ids.are_numbers() {
            serializer.collect_seq(self.names().filter_map(|name| name.parse::<i64>().ok()))
        } else {
            serializer.collect_seq(self.names())
        }
    }
}

#[derive(Serialize)]
struct Json<'a> {
    length: Value,
    input_length: Value,
    open: bool,
    #[serde(flatten)]
    search: Map<String, Value>,
    tour: Order<'a>,
}

pub fn deliver(instance: &Instance, found: &Found, driver: &Driver<'_>) -> Result<()> {
    let (solving, order, mut delivery) = (driver.solving, Order(instance, &found.tour), Delivery::default());
    let wants_tour_file =
        solving.output.as_ref().is_some_and(|path| path.extension().is_some_and(|extension| extension == "tour"));
    let saved = delivery.file(solving.output.as_deref(), || match &instance.origin {
        Origin::Table(table, spans) if !wants_tour_file => {
            table.reordered(found.tour.iter().map(|&city| &spans[city as usize]).map(|span| span.start as usize..span.end as usize))
        }
        origin => {
            // A tour file has only numbers, so the rows of a table are counted.
            let counted = || found.tour.iter().map(|city| format!("{}\n", city + 1)).collect();
            let ids = if matches!(origin, Origin::Tsplib) { order.joined("\n") } else { counted() };
            let (name, length, cities) = (&instance.name, short(found.length), instance.cities);
            format!("NAME : {name}.tour\nCOMMENT : Length {length}\nTYPE : TOUR\nDIMENSION : {cities}\nTOUR_SECTION\n{ids}-1\nEOF\n").into()
        }
    });
    let saving = 100.0 * (found.input_length - found.length) / found.input_length.abs().max(f64::MIN_POSITIVE);
    let (kind, change) =
        (if found.open { "open route" } else { "tour" }, if saving < 0.0 { "longer" } else { "shorter" });
    let (length, before) = (short(found.length), short(found.input_length));
    let headline = format!(
        "{kind} of {} cities: length {length}, {:.1}% {change} than the input order ({before})",
        instance.cities,
        saving.abs()
    );
    delivery.file(solving.plot.as_deref(), || {
        let stops = found.tour.iter().chain(found.tour.first().filter(|_| !found.open));
        let route =
            stops.map(|&city| instance.place(city)).collect::<Option<Vec<_>>>().map(|places| Panel::route(&places));
        let panels: Vec<Panel> = route.into_iter().chain([found.outcome.convergence("length")]).collect();
        figure(format!("{} {headline}", instance.name).trim_start(), &panels)
    });
    delivery.finish(&if solving.json {
        let (length, input_length, search) =
            (number(found.length), number(found.input_length), driver.summary(&found.outcome));
        json(&Json { length, input_length, open: found.open, search, tour: order })?
    } else {
        let listing = if saved { String::new() } else { format!("order: {}\n", order.joined(" ").trim_end()) };
        format!("{headline}\n{}{listing}", driver.summary_line(&found.outcome))
    })
}

/// The tour in a file that [`deliver`] wrote.
pub fn read_order(text: Text, instance: &Instance) -> Result<Vec<City>> {
    let Origin::Table(table, spans) = &instance.origin else {
        return tsplib::read_tour(&text, &instance.ids, instance.cities);
    };
    if tsplib::recognises(&text) {
        return tsplib::read_tour(&text, &super::Ids::default(), instance.cities);
    }
    let mut cities = HashMap::<&str, Vec<City>>::new();
    spans.iter().zip(0..).for_each(|(span, city)| {
        cities.entry(table.raw(span.start as usize..span.end as usize)).or_default().push(city)
    });
    let rows = table.same_rows_in(text);
    let city = |span| cities.get_mut(rows.raw(span)).and_then(Vec::pop);
    let tour: Option<Vec<City>> = rows.spans().map(city).collect();
    tour.filter(|tour| tour.len() == instance.cities).context("these are not the rows of the problem in another order")
}
