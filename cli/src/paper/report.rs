//! Our figures beside the published ones.

use super::study::{Row, Table};
use crate::output::plot::{Panel, figure};
use crate::output::{Delivery, json};
use anyhow::Result;
use demon_host::request::MovesName;
use demon_opt::Report;

#[derive(serde::Serialize)]
pub struct Measured {
    table: Table,
    rule: &'static str,
    variant: &'static str,
    moves: MovesName,
    trials: u64,
    runs: usize,
    mean: f64,
    best: f64,
    paper_mean: Option<f64>,
    paper_best: Option<f64>,
    mean_trials: f64,
    /// Of the fastest run.
    ns_per_trial: f64,
    /// In Table I, the mean over that of annealing.
    ratio: Option<f64>,
    paper_ratio: Option<f64>,
}

impl Measured {
    /// Lengths are divided by `unit`.
    pub fn new(row: &Row, results: &[(Report, f64)], unit: f64) -> Self {
        let (lengths, runs) = (results.iter().map(|(report, _)| report.energy as f64 / unit), results.len());
        Self {
            table: row.table,
            rule: row.rule.name(),
            variant: row.variant,
            moves: row.moves,
            trials: row.trials,
            runs,
            mean: lengths.clone().sum::<f64>() / runs as f64,
            best: lengths.fold(f64::MAX, f64::min),
            paper_mean: row.published.map(|[mean, _]| mean),
            paper_best: row.published.map(|[_, best]| best),
            mean_trials: results.iter().map(|(report, _)| report.trials as f64).sum::<f64>() / runs as f64,
            ns_per_trial: results
                .iter()
                .map(|(report, seconds)| 1e9 * seconds / report.trials as f64)
                .fold(f64::MAX, f64::min),
            ratio: None,
            paper_ratio: None,
        }
    }

    fn name(&self) -> String {
        let variant = if self.variant.is_empty() { String::new() } else { format!(" ({})", self.variant) };
        format!("{}{variant}, {}, {:.1}M", self.rule, self.moves.name(), self.mean_trials / 1e6)
    }

    /// The figure that this row's table is about, ours and theirs.
    fn headline(&self) -> (f64, Option<f64>) {
        match self.table {
            Table::IX => (self.ns_per_trial, None),
            _ => (self.ratio.unwrap_or(self.mean), self.paper_ratio.or(self.paper_mean)),
        }
    }

    fn line(&self) -> String {
        let (ours, theirs) = self.headline();
        let digits = if self.table == Table::I { 4 } else { usize::from(self.table == Table::IX) };
        let mut line = format!("  {:56}{ours:8.digits$}", self.name());
        if let Some(theirs) = theirs {
            line += &format!("{theirs:8.digits$}{:+7.2}%", 100.0 * (ours / theirs - 1.0));
        }
        if self.table != Table::IX {
            let best = |best: f64| format!("{best:9.*}", digits / 2);
            line = format!("{line:82}{}{}", best(self.best), self.paper_best.map(best).unwrap_or_default());
        }
        line + "\n"
    }
}

fn title(table: Table) -> String {
    match table {
        Table::I => "Table I: 200 cities, mean over annealing's".into(),
        Table::IX => "Table IX: nanoseconds a trial".into(),
        Table::Att532 => "att532, with no parameter given".into(),
        Table::Further => "Further work: pcb442".into(),
        Table::Defaults => "No parameter given: pcb442".into(),
        _ => format!("Table {table:?}: pcb442"),
    }
}

pub fn deliver(mut rows: Vec<Measured>, mut delivery: Delivery<'_>, wants_json: bool) -> Result<()> {
    if let Some(&Measured { table: Table::I, mean, paper_mean, .. }) = rows.first() {
        for row in rows.iter_mut().filter(|row| row.table == Table::I) {
            (row.ratio, row.paper_ratio) =
                (Some(row.mean / mean), row.paper_mean.zip(paper_mean).map(|(rule, annealing)| rule / annealing));
        }
    }
    let tables = rows.chunk_by(|a, b| a.table == b.table);
    delivery.plot(|| {
        let dot = |row: &Measured| (row.name(), row.headline().0, row.headline().1);
        let panel = |rows: &[Measured]| Panel::dots(&rows.iter().map(dot).collect::<Vec<_>>(), &title(rows[0].table));
        figure("Our means (blue) and the published ones (red)", &tables.clone().map(panel).collect::<Vec<_>>())
    });
    let table = |rows: &[Measured]| {
        let heading = format!("{}, {} runs", title(rows[0].table), rows[0].runs);
        let columns = if rows[0].table == Table::IX { "" } else { "    ours   paper   diff.     best    paper" };
        rows.iter()
            .map(Measured::line)
            .fold(format!("{heading:58}{columns}").trim_end().to_owned() + "\n", |text, line| text + &line)
    };
    delivery.finish(&if wants_json {
        json(&serde_json::json!({ "rows": rows }))?
    } else {
        tables.map(table).collect::<Vec<_>>().join("\n")
    })
}
