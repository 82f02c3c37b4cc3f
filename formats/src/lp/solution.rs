//! Assignments, as lines of `name value`.

use super::program::{Program, SEMI};
use crate::Text;
use crate::diagnostic::{Locate, Result, bail, diagnostic, ensure, quoted};
use demon_opt::constrained::TOLERANCE;
use std::collections::HashMap;

/// How the other lines start in the files of SCIP and of MIPLIB. Those leave out the variables that are zero.
const HEADINGS: [&str; 3] = ["=obj=", "objective value:", "solution status:"];

impl Program {
    /// Lines of `name value`, which SCIP takes as a start.
    pub fn write_assignment(&self, values: &[f64]) -> String {
        self.labels.iter().zip(values).map(|(label, value)| format!("{label} {value}\n")).collect()
    }

    /// Reads such lines, also as SCIP, Gurobi and MIPLIB write them.
    ///
    /// # Errors
    /// A variable is missing or unknown, comes twice, or is out of its bounds.
    pub fn read_assignment(&self, text: &Text) -> Result<Vec<f64>> {
        let indices: HashMap<&str, usize> = self.labels.iter().map(String::as_str).zip(0..).collect();
        let mut values = vec![None; self.labels.len()];
        let mut default = None;
        for line in text.lines() {
            let entry = line.rsplit_once("(obj:").map_or(line, |(entry, _)| entry.trim_end());
            let (name, value) = entry.rsplit_once(char::is_whitespace).unwrap_or((entry, ""));
            let name = name.trim_end();
            match indices.get(name) {
                Some(&variable) => {
                    ensure!(values[variable].is_none(), at text.locate(line), "the variable {} comes twice", quoted(name));
                    values[variable] = Some(self.value_of(variable, value).at(|| text.locate_word(value))?);
                }
                None if HEADINGS.iter().any(|heading| line.starts_with(heading)) => default = Some("0"),
                None if line.starts_with('#') => {}
                None if value.parse::<f64>().is_err() => bail!(at text.locate(line), "expected a name and a value"),
                None => bail!(at text.locate(line), "there is no variable {}", quoted(name)),
            }
        }
        let given = |(variable, value): (usize, Option<f64>)| {
            let value = value.or_else(|| self.value_of(variable, default?).ok());
            value.ok_or_else(|| diagnostic!("the variable {} has no value", quoted(&self.labels[variable])))
        };
        values.into_iter().enumerate().map(given).collect()
    }

    /// Other solvers miss a bound or a whole number by their tolerance, which is taken off here.
    fn value_of(&self, variable: usize, word: &str) -> Result<f64> {
        let [lower, upper] = self.bounds[variable];
        let is_integer = self.integrality[variable] % SEMI == 1;
        let number = word.parse().unwrap_or(f64::NAN);
        if self.integrality[variable] >= SEMI && number.abs() <= TOLERANCE {
            return Ok(0.0);
        }
        let nearest = if is_integer { number.round() } else { number }.max(lower).min(upper);
        let kind = if is_integer { "an integer" } else { "a number" };
        ensure!((nearest - number).abs() <= TOLERANCE, "expected {kind} from {lower} to {upper}");
        Ok(nearest)
    }
}
