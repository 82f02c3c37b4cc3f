//! `demon drill` and `demon strokes`.

use crate::input::{Reading, hide_decimal};
use crate::messages::note;
use crate::output::Delivery;
use crate::output::plot::{Panel, figure};
use crate::search::{Solving, solve};
use crate::values::{finite, named, named_if, positive};
use anyhow::Result;
use demon_formats::hints::MetricName;
use demon_formats::internal::short;
use demon_formats::job::{self, Document, Freedom, Layers, Nesting, NumberFormat, Unit, Zeros};
use demon_host::internal::shown;
use demon_host::request::{Job, JobAnswer, Problem};
use std::path::PathBuf;
use std::time::Instant;

/// The seconds that the file takes to write for each hole, line or curve, and that a plot takes.
const WRITING_A_SEGMENT: f64 = 1.5e-6;
const PLOTTING_A_SEGMENT: f64 = 6e-6;

#[derive(clap::Args)]
#[command(mut_arg("decimal", hide_decimal))]
pub struct DrillArgs {
    /// An Excellon file
    file: PathBuf,
    #[command(flatten)]
    outlines: Outlines,
    #[command(flatten)]
    machine: Machine,
    #[command(flatten)]
    numbers: Numbers,
    #[command(flatten)]
    solving: Solving,
    #[command(flatten)]
    reading: Reading,
}

#[derive(clap::Args)]
pub struct StrokesArgs {
    /// An SVG drawing, or rows of x1,y1,x2,y2
    file: PathBuf,
    /// Draw no stroke backwards
    #[arg(long)]
    no_flip: bool,
    /// Begin each closed loop where it begins now
    #[arg(long)]
    no_reloop: bool,
    #[command(flatten)]
    outlines: Outlines,
    /// Gather the strokes of each pen, even where that changes which colour lies on top
    #[arg(long)]
    gather_pens: bool,
    /// Which groups are layers, and so keep their strokes and their order
    #[arg(long, value_name = "WHICH", default_value = "auto", value_parser = named::<Layers>())]
    layers: Layers,
    #[command(flatten)]
    machine: Machine,
    #[command(flatten)]
    solving: Solving,
    #[command(flatten)]
    reading: Reading,
}

/// What comes before a closed outline. By default, what the file has inside it and before it.
#[derive(clap::Args)]
struct Outlines {
    /// Put all that lies inside a closed outline before it [default: only what the file has before it]
    #[arg(long, conflicts_with = "any_order")]
    inner_first: bool,
    /// Let an outline come before what lies inside it, as suits a pen plotter
    #[arg(long)]
    any_order: bool,
}

impl Outlines {
    fn nesting(&self) -> Nesting {
        match (self.inner_first, self.any_order) {
            (true, _) => Nesting::InnerFirst,
            (_, true) => Nesting::AnyOrder,
            _ => Nesting::AsFiled,
        }
    }
}

/// How the tool moves.
#[derive(clap::Args)]
struct Machine {
    /// Where the tool stands at first, in the unit of the travel [default: anywhere]
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true, value_parser = |text: &str| two(text, finite))]
    start: Option<[f64; 2]>,
    /// Where it goes at the end [default: nowhere]
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true, value_parser = |text: &str| two(text, finite))]
    end: Option<[f64; 2]>,
    /// How to measure travel
    #[arg(long, value_name = "NAME", default_value = "euclidean", value_parser = named_if(|metric: MetricName| metric != MetricName::Geo))]
    metric: MetricName,
    /// The speed along each axis, which makes travel a time
    #[arg(long, value_name = "X,Y", value_parser = |text: &str| two(text, positive))]
    speed: Option<[f64; 2]>,
}

/// The number format of a drill file that does not give it.
#[derive(clap::Args)]
#[command(next_help_heading = "Numbers")]
struct Numbers {
    /// The file's unit. Travel is in millimetres either way
    #[arg(long, value_name = "NAME", value_parser = named::<Unit>())]
    unit: Option<Unit>,
    /// How many digits stand before and after the point that is not written, such as 2.4 or 3.3
    #[arg(long, value_name = "N.M", value_parser = digits)]
    digits: Option<[u8; 2]>,
    /// The zeros that such a number keeps
    #[arg(long, value_name = "WHICH", value_parser = named::<Zeros>())]
    zeros: Option<Zeros>,
}

fn two(text: &str, parse: fn(&str) -> Result<f64, &'static str>) -> Result<[f64; 2], &'static str> {
    let (x, y) = text.split_once(',').ok_or("expected two numbers with a comma between them")?;
    Ok([parse(x.trim())?, parse(y.trim())?])
}

fn digits(text: &str) -> Result<[u8; 2], &'static str> {
    match *text.as_bytes() {
        [whole @ b'0'..=b'9', b'.' | b':', fraction @ b'0'..=b'9'] => Ok([whole - b'0', fraction - b'0']),
        _ => Err("expected two digits, such as 2.4"),
    }
}

pub fn drill(args: &DrillArgs, began: Instant) -> Result<()> {
    let DrillArgs { file, outlines, machine, numbers, solving, reading } = args;
    let delivery = solving.delivery(file, None)?;
    let mut format = NumberFormat::default();
    format.digits = numbers.digits;
    format.unit = numbers.unit;
    format.zeros = numbers.zeros;
    // These are in millimetres, so they need the file's scale.
    let needs_scale = machine.start.or(machine.end).is_some() || solving.target.is_some();
    let document = reading.read(file, |text, notes| {
        let (known, document) = (notes.len(), job::read_drill(text, &format, outlines.nesting(), notes)?);
        let Some(doubt) = document.unscaled.clone().filter(|_| needs_scale) else { return Ok(document) };
        notes.truncate(known);
        Err(doubt)
    })?;
    reorder(document, machine, solving, delivery, began)
}

pub fn strokes(args: &StrokesArgs, began: Instant) -> Result<()> {
    let delivery = args.solving.delivery(&args.file, None)?;
    let mut freedom = Freedom::default();
    freedom.keeps_direction = args.no_flip;
    freedom.keeps_seams = args.no_reloop;
    freedom.gathers_pens = args.gather_pens;
    freedom.nesting = args.outlines.nesting();
    freedom.layers = args.layers;
    let document = args.reading.read(&args.file, |text, notes| job::read_strokes(text, freedom, notes))?;
    reorder(document, &args.machine, &args.solving, delivery, began)
}

fn reorder(
    mut document: Document,
    machine: &Machine,
    solving: &Solving,
    mut delivery: Delivery<'_>,
    began: Instant,
) -> Result<()> {
    let problem = Job {
        document: Some(&document),
        start: machine.start.map(Vec::from),
        end: machine.end.map(Vec::from),
        metric: Some(machine.metric),
        speed: machine.speed.map(Vec::from),
        ..Job::default()
    };
    let writing = WRITING_A_SEGMENT * f64::from(solving.output.is_some())
        + PLOTTING_A_SEGMENT * f64::from(solving.plot.is_some());
    let options = solving.options(writing * document.segments() as f64);
    let (found, ending) = solve::<JobAnswer>(Problem::Job(problem), options, solving, began)?;

    let (visits, length, input_length) = (found.visits(), found.length, found.input_length);
    if document.gathers_pens {
        note(if found.keeps_file {
            "drawing pen by pen would travel no less than the file does now, so its order is kept"
        } else {
            "the file changes back and forth between pens, so strokes of one pen are gathered"
        });
    }

    if !delivery.output(|| found.file(&document)) && solving.output.is_none() && !solving.json {
        note("no file is written without --output");
    }
    // Speeds are in the file's unit for some unit of time that only the user knows.
    let unit = document.unit.filter(|_| machine.speed.is_none());
    let amount = |travel: f64| format!("{} {}", short(travel), unit.unwrap_or_default()).trim_end().to_owned();
    delivery.plot(|| {
        let anchors = [machine.start, machine.end].map(|position| {
            document.points.push(position?);
            Some(document.points.len() as u32 - 1)
        });
        let mut job = document.job();
        [job.start, job.end] = anchors;
        let panel = |name, visits, travel| {
            picture(&document, &document.legs(&job, visits), &format!("{name}: travel {}", amount(travel)))
        };
        figure(&document.summary, &[panel("before", None, input_length), panel("after", visits.as_deref(), length)])
    });

    delivery.finish(&if solving.json {
        ending.json(shown::Travel::new(unit, &found))
    } else {
        let saving = 100.0 * (input_length - length) / input_length.max(f64::MIN_POSITIVE);
        let (before, after, summary) = (amount(input_length), amount(length), &document.summary);
        let change = format!("{:.1}% {}", saving.abs(), if saving < 0.0 { "more" } else { "less" });
        format!("{summary}: travel {before} before and {after} after, {change}\n{}", ending.summary_line())
    })?;
    ending.check()
}

fn picture(document: &Document, legs: &[[u32; 2]], title: &str) -> Panel {
    let upright = |[x, y]: [f64; 2]| [x, if document.is_page() { -y } else { y }];
    let outlines = (0..document.items.len()).flat_map(|item| document.outline(item));
    let work: Vec<Vec<[f64; 2]>> = outlines.map(|line| line.into_iter().map(upright).collect()).collect();
    let travel: Vec<[[f64; 2]; 2]> =
        legs.iter().map(|leg| leg.map(|point| upright(document.points[point as usize]))).collect();
    Panel::job(&work, &travel, title)
}
