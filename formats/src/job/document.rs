//! A job that was read from a file, and the same file in another order.

use super::excellon::{NumberFormat, Program};
use super::plan::plan;
use super::rows::Rows;
use super::source::Source;
use super::svg::Drawing;
use super::work::{Freedom, Nesting, Work};
use super::{foreign, svg};
use crate::diagnostic::{Diagnostic, Notes, Remedy, Result, diagnostic, ensure};
use crate::text::Text;
use demon_opt::tour::{Costs, Item, Job, Visit};

/// The points, items and rules of a [`Job`], with the file that they came from.
#[non_exhaustive]
pub struct Document {
    /// In the [`unit`](Self::unit). More may be added, such as a start and an end.
    pub points: Vec<[f64; 2]>,
    /// In the order of their groups.
    pub items: Vec<Item>,
    /// The rules that protect the work and the picture.
    pub precedence: Vec<[u32; 2]>,
    /// The moves with the tool up that lie within an item, as pairs of points. No order changes them.
    pub inner_legs: Vec<[u32; 2]>,
    /// `mm` or `px`, if the file says.
    pub unit: Option<&'static str>,
    /// Why a position from elsewhere cannot be set beside the points, if the file leaves their scale open.
    pub unscaled: Option<Diagnostic>,
    /// Whether the file as it is would do, should no order travel less.
    pub may_stay: bool,
    /// Whether the strokes of some pen come together that the file has apart.
    pub gathers_pens: bool,
    /// What was read, such as "39 holes with 2 tools".
    pub summary: String,
    /// For each item, its place among those of the file.
    places: Vec<u32>,
    /// How many items leave their layer or tool, and follow all others.
    put_off: usize,
    /// The work as the file has it, as one-way strokes.
    filed: Vec<Item>,
    is_rearranged: bool,
    source: Source,
}

/// Reads an Excellon file. What the caller says of the number `format` replaces what the file says.
///
/// # Errors
/// It has a command that is not understood, its number format cannot be told, or no order has the `nesting`.
pub fn read_drill(text: Text, format: &NumberFormat, nesting: Nesting, notes: &mut Notes) -> Result<Document> {
    foreign::refuse(&text)?;
    ensure!(!svg::recognises(&text), Strokes => "this is a drawing, and not a drill file");
    let (program, work) = Program::read(text, format, notes)?;
    let (unscaled, freedom) = (program.unscaled(), Freedom { nesting, ..Freedom::default() });
    let unit = unscaled.is_none().then_some("mm");
    Ok(Document { unscaled, ..Document::new(Source::Drill(program), work, unit, freedom, notes)? })
}

/// Reads an SVG drawing, or rows of `x1,y1,x2,y2`. It loads nothing that the file refers to.
///
/// # Errors
/// It is neither, it is beyond a limit, or no order has the nesting that is asked for.
pub fn read_strokes(text: Text, freedom: Freedom, notes: &mut Notes) -> Result<Document> {
    if svg::recognises(&text) {
        let (drawing, work) = Drawing::read(text, freedom)?;
        let unit = drawing.unit;
        return Document::new(Source::Drawing(drawing), work, Some(unit), freedom, notes);
    }
    foreign::refuse(&text)?;
    ensure!(!foreign::is_excellon(&text), Drill => "this is a drill file, and not a drawing");
    let (rows, work) = Rows::read(text, freedom, notes)?;
    Document::new(Source::Rows(rows), work, None, freedom, notes)
}

impl Document {
    fn new(
        source: Source,
        work: Work,
        unit: Option<&'static str>,
        freedom: Freedom,
        notes: &mut Notes,
    ) -> Result<Self> {
        let plan = plan(&work.inks, |place| source.lines(place, &work.items[place], &work.points), freedom)
            .map_err(|place| source.refusal(place, "lines that must stay together lie on both sides of an outline"))?;
        let put_off = &plan.order[plan.order.len() - plan.put_off..];
        if let Some((place, reason)) = put_off.iter().find_map(|&place| Some((place, source.anchor(place)?))) {
            return Err(source.refusal(place, reason));
        }
        let limits = [work.limits, plan.limits].concat();
        let remedy = plan.is_held_by_picture.then_some(Remedy::GatherPens);
        notes.extend((!limits.is_empty()).then(|| Diagnostic { remedy, ..diagnostic!("{}", limits.join("; ")) }));

        let mut indices = vec![0; plan.order.len()];
        plan.order.iter().zip(0..).for_each(|(&place, index)| indices[place as usize] = index);
        let item = |&place: &u32| work.items[place as usize].in_group(plan.groups[place as usize]);
        Ok(Self {
            items: plan.order.iter().map(item).collect(),
            precedence: plan.rules.iter().map(|rule| rule.map(|place| indices[place as usize])).collect(),
            may_stay: plan.is_file_lawful && !work.is_rearranged && !freedom.gathers_pens,
            gathers_pens: plan.is_file_lawful && !plan.groups.is_sorted(),
            points: work.points,
            inner_legs: work.inner_legs,
            unit,
            unscaled: None,
            summary: work.summary,
            places: plan.order,
            put_off: plan.put_off,
            filed: work.filed.iter().map(|&[down, up]| Item::one_way(down..up + 1)).collect(),
            is_rearranged: work.is_rearranged,
            source,
        })
    }

    /// Its job, with a free start and end.
    pub fn job(&self) -> Job<'_> {
        let mut job = Job::new(&self.items);
        job.precedence = &self.precedence;
        job
    }

    /// The work as the file has it, between the start and the end of a `job`.
    fn as_filed(&self, job: &Job<'_>) -> Job<'_> {
        let mut filed = Job::new(&self.filed);
        filed.start = job.start;
        filed.end = job.end;
        filed
    }

    /// The moves with the tool up, from the start of a `job` to its end: in the order of these `visits`, or with none
    /// as the file has them.
    pub fn legs(&self, job: &Job<'_>, visits: Option<&[Visit]>) -> Vec<[u32; 2]> {
        let filed = self.as_filed(job);
        match visits {
            Some(visits) => job.legs(visits.iter().copied()).chain(self.inner_legs.iter().copied()).collect(),
            None => filed.legs(filed.as_given()).collect(),
        }
    }

    /// The sum of those moves in the file as it is.
    ///
    /// # Errors
    /// The `costs` do not have the points of the `job`.
    pub fn file_travel(&self, job: &Job<'_>, costs: &impl Costs) -> std::result::Result<f64, demon_opt::Error> {
        let filed = self.as_filed(job);
        filed.travel(costs, filed.as_given())
    }

    /// The file as it is.
    pub fn unchanged(&self) -> Vec<u8> {
        self.source.text().encode(self.source.text().content.to_string())
    }

    /// How many holes, lines and curves it has. The time that writing takes grows with that.
    pub fn segments(&self) -> usize {
        match &self.source {
            Source::Drawing(drawing) => drawing.segments(),
            _ => self.items.len(),
        }
    }

    /// Whether `y` grows downwards, as it does on a page.
    pub fn is_page(&self) -> bool {
        matches!(self.source, Source::Drawing(_))
    }

    /// Lines that show an item in a picture.
    ///
    /// # Panics
    /// There is no such item.
    pub fn outline(&self, item: usize) -> Vec<Vec<[f64; 2]>> {
        self.source.lines(self.places[item] as usize, &self.items[item], &self.points)
    }

    /// The file with its items in this order, and in its own encoding.
    ///
    /// # Panics
    /// `visits` is not the result of a search of its [job](Self::job).
    pub fn write(&self, visits: &[Visit]) -> Vec<u8> {
        let visits: Vec<Visit> =
            visits.iter().map(|&visit| Visit { item: self.places[visit.item as usize], ..visit }).collect();
        assert_eq!(visits.len(), self.places.len(), "there is one visit for each item");
        if !self.is_rearranged && visits.iter().zip(0..).all(|(&visit, item)| visit == Visit { item, entry: 0 }) {
            return self.unchanged();
        }
        let (staying, put_off) = visits.split_at(visits.len() - self.put_off);
        self.source.text().encode(match &self.source {
            Source::Drill(program) => program.reordered(staying, put_off),
            Source::Drawing(drawing) => drawing.reordered(staying, put_off),
            Source::Rows(rows) => rows.reordered(&visits),
        })
    }
}
