//! The page's work: a file is read and drawn, searched in frames, and written in the order of one of them.

use crate::filmed::Filmed;
use crate::javascript::send;
use crate::settings::Options;
use demon_formats::job::{Document, Freedom, Nesting, NumberFormat, read_drill, read_strokes};
use demon_formats::route::{self, Geometry, Instance, Layout, Tsplib};
use demon_formats::{Diagnostic, Reading, Remedy, Text};
use demon_host::{drive, input_order_if_as_good, zeroed};
use demon_opt::rules::Bounded;
use demon_opt::tour::{
    City, Costs, GreatCircle, Measure, Metric, RealMatrix, RealPoints, Route, Sequencer, Tour, Tuned, Visit,
};
use demon_opt::{Budget, Report, Search, Solver};
use serde_json::{Value, json};
use std::error::Error;

/// The drill reader also knows G-code and Gerber, and says why it refuses them.
const MACHINE_FILES: [&str; 8] = [".drl", ".xln", ".exc", ".ncd", ".nc", ".gcode", ".ngc", ".gbr"];

/// The shape of a route through a list of points.
#[derive(Clone, Copy, Default, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Trip {
    #[default]
    Round,
    FromFirst,
    FirstToLast,
}

/// What comes before a closed outline.
#[derive(serde::Deserialize)]
#[serde(remote = "Nesting", rename_all = "kebab-case")]
enum NestingName {
    AsFiled,
    InnerFirst,
    AnyOrder,
}

#[derive(serde::Deserialize)]
pub struct File {
    name: String,
    #[serde(default)]
    trip: Trip,
    #[serde(default, with = "NestingName")]
    nesting: Nesting,
    /// From a frame. With one, the file is written and not searched. For a job, an empty one is the file's own.
    order: Option<Vec<u32>>,
}

enum Content {
    Route(Box<Instance>),
    Job(Box<Document>),
}

fn worded(diagnostic: &Diagnostic) -> String {
    let has_flag = diagnostic.remedy.is_some_and(|remedy| !matches!(remedy, Remedy::Graph | Remedy::Qubo));
    format!("{diagnostic}{}", if has_flag { ". The demon command has a flag for this" } else { "" })
}

fn frame(order: &[u32], legs: Vec<u32>, length: f64, report: &Report, scale: i32) {
    let demon = report.demon as f64 * 0.5f64.powi(scale);
    send(
        &json!({"frame": {"order": order, "legs": legs, "length": length, "demon": demon, "trials": report.trials}}),
        &[],
    );
}

impl File {
    fn read(&self, bytes: &[u8], notes: &mut Vec<Diagnostic>) -> Result<Content, Diagnostic> {
        let text = Text::decode(bytes.to_vec(), &Reading::default())?.named(&self.name);
        let drill = |text, notes: &mut _| {
            read_drill(text, &NumberFormat::default(), self.nesting, notes).map(Box::new).map(Content::Job)
        };
        if MACHINE_FILES.iter().any(|ending| self.name.to_lowercase().ends_with(ending)) {
            return drill(text, notes);
        }
        let known = notes.len();
        let fault = match route::read(text.clone(), &Layout::default(), notes) {
            Ok(instance) => return Ok(Content::Route(Box::new(instance))),
            Err(fault) => fault,
        };
        notes.truncate(known);
        match fault.remedy {
            Some(Remedy::Drill) => drill(text, notes),
            Some(Remedy::Strokes) => {
                let mut freedom = Freedom::default();
                freedom.nesting = self.nesting;
                read_strokes(text, freedom, notes).map(Box::new).map(Content::Job)
            }
            _ => Err(fault),
        }
    }

    pub fn solve(&self, bytes: &[u8], options: &Options) -> Result<Value, Box<dyn Error>> {
        let mut notes = Vec::new();
        let content = self.read(bytes, &mut notes).map_err(|fault| worded(&fault))?;
        let notes: Vec<String> = notes.iter().map(worded).collect();
        match content {
            Content::Job(document) => self.job(&document, &notes, options),
            Content::Route(instance) => {
                let run = |costs: &dyn Costs| self.route(&instance, costs, &notes, options);
                match &instance.geometry {
                    Geometry::Tsplib(values, 2, formula) => run(&Tsplib::<2>::new(values, *formula)?),
                    Geometry::Tsplib(values, _, formula) => run(&Tsplib::<3>::new(values, *formula)?),
                    Geometry::Points(values, width) => {
                        run(&RealPoints::from_flat(values, *width, Metric::Euclidean, [1.0; 3])?)
                    }
                    Geometry::Globe(degrees) => run(&GreatCircle::new(
                        degrees.as_chunks().0,
                        &mut zeroed(GreatCircle::words(instance.cities))?,
                    )?),
                    Geometry::Matrix(table) => {
                        let (mut costs, route) = (RealMatrix::new(table, instance.cities)?, self.route_of(&instance));
                        costs.fit(&route, &mut zeroed(costs.fit_words(&route))?)?;
                        run(&costs)
                    }
                    _ => Err("this kind of cost cannot be searched".into()),
                }
            }
        }
    }

    fn route(
        &self,
        instance: &Instance,
        costs: &dyn Costs,
        notes: &[String],
        options: &Options,
    ) -> Result<Value, Box<dyn Error>> {
        let route = self.route_of(instance);
        if let Some(order) = &self.order {
            let length = Costs::length(&costs, order, route.open);
            send(
                &json!({"file": {"isSameFormat": instance.is_reordered_in_place()}}),
                &route::write_order(instance, order, length),
            );
            return Ok(Value::Null);
        }
        let mut order: Vec<City> = (0..instance.cities as City).collect();
        let points: Vec<[f64; 2]> = order.iter().map_while(|&city| instance.place(city)).collect();
        let is_globe = matches!(instance.geometry, Geometry::Globe(_));
        let (summary, length) = (&instance.summary, Costs::length(&costs, &order, route.open));
        let picture = json!({
            "summary": summary, "notes": notes, "points": points, "lines": [], "length": length,
            "unit": is_globe.then_some("km"), "isJob": false, "isPage": false, "isGlobe": is_globe,
        });
        send(&json!({"picture": picture}), &[]);

        let nodes = if costs.symmetric() && !route.directed { instance.cities } else { 2 * instance.cities + 1 };
        let mut workspace = zeroed(Tuned::words(nodes, true))?;
        let solver = Solver::new(Tuned::new(costs, &route, &mut workspace)?, Bounded::annealed(), &paced(options)?)?;
        let mut show = |solver: &Solver<'_, Tuned<'_, &dyn Costs>, Bounded>| {
            if solver.problem().best(&mut order).is_ok() {
                let first = order.iter().position(|&city| city == 0).unwrap_or(0);
                order.rotate_left(first);
                let found = Costs::length(&costs, &order, route.open);
                let shown = input_order_if_as_good(costs, &route, &order, found).unwrap_or_else(|| order.clone());

                // To the page, a route with a forbidden leg has no length.
                let shown = &shown[..];
                let measure = Measure::new(costs, &shown, route.open);
                let mut length = measure.length();
                measure.forbidden_legs(&mut |_, _| length = f64::INFINITY);
                let legs =
                    shown.iter().zip(shown.iter().cycle().skip(1)).take(shown.len().saturating_sub(route.open.into()));
                frame(
                    shown,
                    legs.flat_map(|(&from, &to)| [from, to]).collect(),
                    length,
                    &solver.report(),
                    costs.scale(),
                );
            }
        };
        drive(&mut Filmed::new(solver, &mut show), options.driver())?;
        Ok(Value::Null)
    }

    fn job(&self, document: &Document, notes: &[String], options: &Options) -> Result<Value, Box<dyn Error>> {
        if let Some(order) = &self.order {
            let visits: Vec<Visit> = order.as_chunks().0.iter().map(|&[item, entry]| Visit { item, entry }).collect();
            let file = if visits.is_empty() { document.unchanged() } else { document.write(&visits) };
            send(&json!({"file": {"isSameFormat": true}}), &file);
            return Ok(Value::Null);
        }
        let job = document.job();
        let costs = RealPoints::new(&document.points, Metric::Euclidean)?;
        let inner: f64 = document.inner_legs.iter().map(|leg| costs.length(leg, true)).sum();
        let input = document.file_travel(&job, &costs)?;
        let lines: Vec<_> = (0..job.items.len()).flat_map(|item| document.outline(item)).collect();
        let picture = json!({
            "summary": document.summary, "notes": notes, "points": document.points, "lines": lines, "length": input,
            "unit": document.unit, "isJob": true, "isPage": document.is_page(), "isGlobe": false,
        });
        send(&json!({"picture": picture}), &[]);

        let mut workspace = zeroed(Sequencer::words_for(&job))?;
        let search = Sequencer::new(&costs, &job, &paced(options)?, &mut workspace)?;
        let show = |search: &Sequencer<'_, &RealPoints<'_>>| {
            let (visits, travel) = (search.best(), search.travel() + inner);
            // A file that mixes its pens may travel less than any order that gathers them.
            if document.may_stay && input <= travel {
                return frame(
                    &[],
                    document.file_legs(&job).flatten().collect(),
                    input,
                    &search.report(),
                    costs.scale(),
                );
            }
            let order: Vec<u32> = visits.iter().flat_map(|visit| [visit.item, visit.entry]).collect();
            let legs = job.legs(visits.iter().copied()).chain(document.inner_legs.iter().copied());
            frame(&order, legs.flatten().collect(), travel, &search.report(), costs.scale());
        };
        drive(&mut Filmed::new(search, show), options.driver())?;
        Ok(Value::Null)
    }

    fn route_of<'a>(&self, instance: &'a Instance) -> Route<'a> {
        let last = (instance.cities as City).checked_sub(1).filter(|&last| last > 0);
        let mut route = match (self.trip, last) {
            (Trip::Round, _) | (_, None) => Route::default(),
            (Trip::FromFirst, _) => Route::open(Some(0), None),
            (Trip::FirstToLast, _) => Route::open(Some(0), last),
        };
        route.fixed_edges = &instance.fixed_edges;
        route.directed = instance.directed && !instance.fixed_edges.is_empty();
        route
    }
}

fn paced(options: &Options) -> Result<demon_opt::Options<'static>, String> {
    let mut paced = options.settings()?.options;
    if options.is_paced() {
        paced.budget = Budget::Paced;
    }
    Ok(paced)
}
