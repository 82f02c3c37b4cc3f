//! A request that holds the text of a file.

use super::command::{Command, Drill, Machine, Strokes, Tsp, Weights};
use super::refusal::{Cause, Refusal, worded};
use super::shown::{self, Score, Shown, to_json};
use crate::Driver;
use crate::request::{self, Options, Problem, Request, Solution, Summary};
use demon_formats::hints::{FileKind, Hints};
use demon_formats::job::{self, Document, Freedom, NumberFormat};
use demon_formats::quadratic::{self, VariableIndex};
use demon_formats::{Decimal, Diagnostic, Reading, Text, fleet, lp, qap, route};
use demon_opt::quadratic::FREE;
use serde::{Deserialize, Serialize};

/// A file, and the settings of the command that solves it.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(deny_unknown_fields))]
pub(super) struct FileRequest {
    /// What the file holds.
    text: Option<String>,
    /// Its name, whose ending counts as evidence of its format.
    #[serde(default)]
    name: String,
    /// The decimal mark, where a number such as 1,234 could mean two things.
    decimal: Option<Decimal>,
    /// The text of a solution to start from, such as an earlier `output`.
    warm_start: Option<String>,
    /// For `vrp`: the text of a table of distances and times.
    table: Option<String>,
    /// Whether the answer should have the file that `--output` writes.
    #[serde(default)]
    output: bool,
    #[serde(flatten)]
    options: Options,
    #[serde(flatten)]
    command: Command,
}

/// The command's JSON, and what else the command would say or write.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(super) struct FileAnswer<'a, S> {
    /// On how the file was read.
    notes: Vec<String>,
    #[serde(flatten)]
    shown: Shown<'a, S>,
    /// The solution as a file, if that was asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    output: Option<String>,
}

/// One request on its way from the text to the answer.
struct Run<'a> {
    request: &'a FileRequest,
    driver: Option<Driver<'a>>,
    notes: Vec<Diagnostic>,
}

type Answered = Result<String, Refusal>;

fn require(holds: bool, complaint: &str) -> Result<(), Refusal> {
    if holds { Ok(()) } else { Err(Refusal::new(Cause::Option, complaint)) }
}

impl FileRequest {
    pub fn solve(&self, driver: Driver<'_>) -> Answered {
        require(self.table.is_none() || matches!(self.command, Command::Vrp(_)), "`table` is for vrp")?;
        let mut run = Run { request: self, driver: Some(driver), notes: Vec::new() };
        match &self.command {
            Command::Tsp(settings) => run.tsp(settings),
            Command::Vrp(settings) => run.vrp(settings),
            Command::Drill(settings) => run.drill(settings),
            Command::Strokes(settings) => run.strokes(settings),
            Command::Maxcut(settings) => run.spins(FileKind::Maxcut, settings),
            Command::Qubo(settings) => run.spins(FileKind::Qubo, settings),
            Command::Lp {} => run.lp(),
            Command::Qap {} => run.qap(),
        }
    }
}

impl Run<'_> {
    /// Reads the `content` of a `field`, if it has any.
    fn read_any<T>(
        &mut self,
        (field, content): (&str, &Option<String>),
        reader: impl FnOnce(Text, &mut Vec<Diagnostic>) -> Result<T, Diagnostic>,
    ) -> Result<Option<T>, Refusal> {
        let mut reading = Reading::default();
        reading.decimal = self.request.decimal;
        let name = if field == "text" { &self.request.name } else { "" };
        let read =
            |content: &String| reader(Text::decode(content.clone().into(), &reading)?.named(name), &mut self.notes);
        content.as_ref().map(read).transpose().map_err(|fault| Refusal::of_file(field, &fault))
    }

    fn read<T>(
        &mut self,
        reader: impl FnOnce(Text, &mut Vec<Diagnostic>) -> Result<T, Diagnostic>,
    ) -> Result<T, Refusal> {
        let missing = || Refusal::new(Cause::Request, "a `command` needs the `text` of a file");
        self.read_any(("text", &self.request.text), reader)?.ok_or_else(missing)
    }

    fn read_start<T>(
        &mut self,
        reader: impl FnOnce(Text, &mut Vec<Diagnostic>) -> Result<T, Diagnostic>,
    ) -> Result<Option<T>, Refusal> {
        self.read_any(("warm_start", &self.request.warm_start), reader)
    }

    fn search<S: TryFrom<Solution, Error = Solution>>(
        &mut self,
        problem: Problem<'_>,
    ) -> Result<(S, Summary), Refusal> {
        let request = Request { options: self.request.options.clone(), problem };
        let answer = crate::solve(request, self.driver.take().expect("a request has one search"))?;
        Ok((answer.solution.try_into().expect("a solution is of its problem's kind"), answer.summary))
    }

    fn answer<B: AsRef<[u8]>>(
        &self,
        summary: &Summary,
        solution: impl Serialize,
        write: impl FnOnce() -> B,
    ) -> Answered {
        let output = self.request.output.then(|| String::from_utf8_lossy(write().as_ref()).into());
        Ok(to_json(&FileAnswer {
            notes: self.notes.iter().map(worded).collect(),
            shown: Shown { summary, solution },
            output,
        }))
    }

    fn tsp(&mut self, settings: &Tsp) -> Answered {
        require(matches!(settings.columns.len(), 0 | 2 | 3), "`columns` takes two or three columns")?;
        let instance = self.read(|text, notes| route::read(text, &settings.layout(), notes))?;
        let mut tour = settings.problem(&instance).map_err(|(field, fault)| Refusal::of_file(field, &fault))?;
        tour.warm_start = self.read_start(|text, notes| route::read_order(text, &instance, notes))?.map(Into::into);
        let (found, summary) = self.search(Problem::Tour(tour))?;
        let solution = shown::Route::new(&instance.ids, &found);
        self.answer(&summary, solution, || route::write_order(&instance, &found.tour, found.length))
    }

    fn vrp(&mut self, settings: &fleet::Settings) -> Answered {
        require(matches!(settings.columns.len(), 0 | 2 | 3), "`columns` takes two or three columns")?;
        require(!settings.own_vehicles && !settings.own_table, "`own_vehicles` and `own_table` are not for a file")?;
        let table = self.read_any(("table", &self.request.table), |text, _| Ok(text))?;
        let stops = self.read(|text, notes| fleet::read(text, table.as_ref(), settings, notes))?;
        let mut routes = request::Routes::of(&stops);
        routes.metric = settings.metric.or(routes.metric);
        routes.warm_start = self.read_start(|text, notes| fleet::read_plan(text, &stops, notes))?.unwrap_or_default();
        let (found, summary) = self.search(Problem::Routes(routes))?;
        self.answer(&summary, shown::Plan::new(&stops, &found), || found.file(&stops, stops.is_vrplib()))
    }

    fn drill(&mut self, settings: &Drill) -> Answered {
        require(
            settings.digits.is_none_or(|digits| digits.iter().all(|&count| count < 10)),
            "`digits` must be below 10",
        )?;
        let mut format = NumberFormat::default();
        (format.unit, format.digits, format.zeros) = (settings.unit, settings.digits, settings.zeros);
        let document = self.read(|text, notes| job::read_drill(text, &format, settings.nesting, notes))?;
        // These are in millimetres, so they need the file's scale.
        let needs_scale =
            settings.machine.start.or(settings.machine.end).is_some() || self.request.options.target.is_some();
        match &document.unscaled {
            Some(doubt) if needs_scale => Err(Refusal::of_file("text", doubt)),
            _ => self.job(&document, &settings.machine),
        }
    }

    fn strokes(&mut self, settings: &Strokes) -> Answered {
        let mut freedom = Freedom::default();
        (freedom.keeps_direction, freedom.keeps_seams) = (settings.no_flip, settings.no_reloop);
        (freedom.gathers_pens, freedom.nesting, freedom.layers) =
            (settings.gather_pens, settings.nesting, settings.layers);
        let document = self.read(|text, notes| job::read_strokes(text, freedom, notes))?;
        self.job(&document, &settings.machine)
    }

    fn job(&mut self, document: &Document, machine: &Machine) -> Answered {
        require(self.request.warm_start.is_none(), "a job takes no `warm_start`")?;
        let [start, end, speed] = [machine.start, machine.end, machine.speed].map(|pair| pair.map(Vec::from));
        let job =
            request::Job { document: Some(document), start, end, speed, metric: machine.metric, ..Default::default() };
        let (found, summary) = self.search(Problem::Job(job))?;
        let solution = shown::Travel::new(document.unit.filter(|_| machine.speed.is_none()), &found);
        self.answer(&summary, solution, || found.file(document))
    }

    fn spins(&mut self, kind: FileKind, settings: &Weights) -> Answered {
        let &Weights { format, both_ways, vartype, problem, maximize, solutions, .. } = settings;
        let is_cut = kind == FileKind::Maxcut;
        let hints = Hints { kind: Some(kind), format, both_ways, vartype, problem, ..Hints::default() };
        require(
            hints.implied_kind().is_ok() && !(is_cut && maximize),
            "a setting is for the other of maxcut and qubo",
        )?;
        let reader = if is_cut { quadratic::read_graph } else { quadratic::read_qubo };
        let mut listing = self.read(|text, notes| reader(text, &hints.weights(), notes))?;
        if !is_cut {
            listing.maximize |= maximize;
            listing.negate_if_maximized();
        }

        let mut spins = request::Spins { solutions, ..request::Spins::of(&listing) };
        if !settings.clamps.is_empty() {
            let (mut clamps, index) = (vec![FREE; listing.variables], VariableIndex::of(&listing));
            for (label, value) in &settings.clamps {
                let held =
                    index.parse(label, &value.to_string()).map_err(|fault| Refusal::of_file("clamps", &fault))?;
                clamps[held.0] = held.1;
            }
            spins.clamps = Some(clamps.into());
        }
        spins.warm_start =
            self.read_start(|text, notes| quadratic::read_assignment(&text, &listing, notes))?.map(Into::into);
        let (found, summary) = self.search(Problem::Spins(spins))?;
        let solution = shown::Spins::new(&listing, if is_cut { Score::Cut } else { Score::Energy }, &found);
        self.answer(&summary, &solution, || quadratic::write_assignment(&listing, &solution.best.assignment))
    }

    fn lp(&mut self) -> Answered {
        let program = self.read(|text, notes| lp::read(&text, notes))?;
        let warm_start = self.read_start(|text, _| program.read_assignment(&text))?.map(Into::into);
        let model = request::Constrained { program: Some(&program), warm_start, ..Default::default() };
        let (found, summary) = self.search(Problem::Constrained(model))?;
        self.answer(&summary, shown::Assignment::new(&program, &found), || program.write_assignment(&found.assignment))
    }

    fn qap(&mut self) -> Answered {
        let instance = self.read(|text, notes| qap::read(&text, notes))?;
        let warm_start =
            self.read_start(|text, notes| qap::read_solution(&text, instance.items(), notes))?.map(Into::into);
        let (found, summary) = self.search(Problem::Qap(request::Qap { warm_start, ..request::Qap::of(&instance) }))?;
        self.answer(&summary, shown::Places::new(&found), || qap::write_solution(&found.assignment, found.energy))
    }
}
