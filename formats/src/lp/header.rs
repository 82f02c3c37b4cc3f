//! A model as C source, in the integers that firmware searches in flash.

use super::program::Program;
use crate::diagnostic::{Result, bail, ensure, quoted};
use demon_opt::constrained::{IntegerConstraint, IntegerModel};
use std::fmt::Display;

/// Numbers are made whole by a power of ten, up to this one.
const MOST_DECIMALS: i32 = 6;
/// A number this close to an integer, as a share of itself, was written as one.
const CLOSE: f64 = 1e-12;
const NUMBERS_A_LINE: usize = 16;

/// The least power of ten that makes the `numbers` integers of 32 bits, and those.
fn whole(numbers: &[f64]) -> Option<(f64, Vec<i32>)> {
    (0..=MOST_DECIMALS).map(|decimals| 10f64.powi(decimals)).find_map(|factor| {
        let integer = |number: &f64| {
            let (scaled, rounded) = (number * factor, (number * factor).round());
            ((scaled - rounded).abs() <= CLOSE * scaled.abs() && rounded.abs() <= i32::MAX.into())
                .then_some(rounded as i32)
        };
        Some((factor, numbers.iter().map(integer).collect::<Option<_>>()?))
    })
}

/// The definition of an array, and the member of an initialiser that names it. An empty one has neither.
fn array(kind: &str, [model, field]: [&str; 2], values: &[impl Display], per_line: usize) -> [String; 2] {
    if values.is_empty() {
        return Default::default();
    }
    let line = |values: &[_]| format!("   {}\n", values.iter().map(|value| format!(" {value},")).collect::<String>());
    let lines: String = values.chunks(per_line).map(line).collect();
    [
        format!("static const {kind} {model}_{field}[] = {{\n{lines}}};\n"),
        format!(", \\\n    .{field} = {model}_{field}"),
    ]
}

/// The constraints in integers.
#[derive(Default)]
struct Rows {
    /// The bounds of each, and its count.
    limits: Vec<([i32; 2], u16)>,
    members: Vec<u16>,
    coefficients: Vec<i32>,
}

impl Program {
    fn whole_bounds(&self) -> Result<Vec<[i16; 2]>> {
        let of = |((label, &[lower, upper]), &integrality): ((&String, &[f64; 2]), &u8)| {
            ensure!(integrality == 1, "a header holds only plain integer variables, and {} is not one", quoted(label));
            let fits = lower.ceil() >= i16::MIN.into() && upper.floor() <= i16::MAX.into();
            ensure!(fits, "in a header, {} needs bounds from -32768 to 32767", quoted(label));
            Ok([lower.ceil() as i16, upper.floor() as i16])
        };
        self.labels.iter().zip(&self.bounds).zip(&self.integrality).map(of).collect()
    }

    fn whole_rows(&self) -> Result<Rows> {
        let (mut rows, mut first) = (Rows::default(), 0);
        for (constraint, label) in self.constraints.iter().zip(&self.constraint_labels) {
            let (own, [lower, upper]) = (first..first + constraint.count(), constraint.bounds());
            first = own.end;
            let Some((factor, coefficients)) = whole(&self.coefficients[own.clone()]) else {
                bail!(
                    "no power of ten up to a million makes the coefficients of {} integers of 32 bits",
                    quoted(label)
                );
            };
            let inward = |bound: f64, sign: f64| {
                (sign * (sign * factor * bound - CLOSE * factor * bound.abs().min(1e30)).ceil()) as i32
            };
            let limits = [inward(lower, 1.0), inward(upper, -1.0)];
            ensure!(limits[0] <= limits[1], "no integers satisfy the constraint {}", quoted(label));
            rows.limits.push((limits, own.len() as u16));

            // As in presolve, the cheapest variables come first.
            let mut entries: Vec<(u32, i32)> = self.members[own].iter().copied().zip(coefficients).collect();
            let key = |&(member, size): &(u32, i32)| self.linear[member as usize] / f64::from(size).abs();
            entries.sort_by(|a, b| key(a).total_cmp(&key(b)));
            rows.members.extend(entries.iter().map(|entry| entry.0 as u16));
            rows.coefficients.extend(entries.iter().map(|entry| entry.1));
        }
        Ok(rows)
    }

    /// A C header with the model as a `demon_integer`. `name` is a C identifier.
    ///
    /// # Errors
    /// The model is not linear, has a variable that is not a small integer, or has numbers that do not fit.
    pub fn write_header(&self, name: &str) -> Result<String> {
        ensure!(self.terms.is_empty(), "a header holds only a linear objective");
        let most = self.labels.len().max(self.constraints.len()).max(self.members.len());
        ensure!(most <= u16::MAX.into(), "a header holds at most 65,535 variables, constraints and coefficients");
        let (mut bounds, rows) = (self.whole_bounds()?, self.whole_rows()?);
        let Some((factor, mut linear)) = whole(&[&self.linear[..], &[self.offset]].concat()) else {
            bail!("no power of ten up to a million makes the weights of the objective integers of 32 bits");
        };
        let offset = linear.pop().unwrap_or(0);
        if bounds.iter().all(|&bounds| bounds == [0, 1]) {
            bounds.clear();
        }

        let constraints: Vec<_> = rows
            .limits
            .iter()
            .map(|&([lower, upper], count)| IntegerConstraint::between(count, lower, upper))
            .collect();
        let mut model = IntegerModel::new(self.labels.len());
        (model.bounds, model.linear, model.constraints) = (&bounds, &linear, &constraints);
        (model.members, model.coefficients) = (&rows.members, &rows.coefficients);
        ensure!(
            model.check().is_ok(),
            "the numbers are too large for a header: no constraint's sum may be able to reach 2^30"
        );

        let limit = |limit: i32| match limit {
            i32::MIN => "INT32_MIN".into(),
            i32::MAX => "INT32_MAX".into(),
            _ => limit.to_string(),
        };
        let stated = |&([lower, upper], count): &([i32; 2], u16)| {
            format!("{{{}, {}, 0, {count}, DEMON_HARD}}", limit(lower), limit(upper))
        };
        let arrays = [
            array("int16_t", [name, "bounds"], bounds.as_flattened(), NUMBERS_A_LINE),
            array("int32_t", [name, "linear"], &linear, NUMBERS_A_LINE),
            array(
                "demon_integer_constraint",
                [name, "constraints"],
                &rows.limits.iter().map(stated).collect::<Vec<_>>(),
                3,
            ),
            array("uint16_t", [name, "members"], &rows.members, NUMBERS_A_LINE),
            array("int32_t", [name, "coefficients"], &rows.coefficients, NUMBERS_A_LINE),
        ];
        let [definitions, members] = [0, 1].map(|part| arrays.iter().map(|array| &*array[part]).collect::<String>());
        let (upper, variables, rows, entries) =
            (name.to_uppercase(), self.labels.len(), constraints.len(), rows.members.len());
        let (scale, names) = (if self.maximize { -factor } else { factor }, self.c_strings());
        Ok(format!(
            "\
/* An integer model that can stay in flash. To search it, in a workspace of {upper}_WORKSPACE bytes:

     static const demon_integer model = {{{upper}_MODEL}};
     demon_integer_init(&model, &options, workspace, sizeof workspace, &solver);

   An energy is the file's objective times {upper}_SCALE. */
#include <demon.h>

#define {upper}_VARIABLES {variables}
#define {upper}_SCALE ({scale})
#define {upper}_WORKSPACE DEMON_INTEGER_WORKSPACE({variables}, {rows}, {entries})

{definitions}
/* The members of a demon_integer's initialiser. */
#define {upper}_MODEL .size = sizeof(demon_integer), .variables = {variables}, .constraint_count = {rows}, .member_count = {entries}{members}, \\
    .offset = {offset}

/* The variables' names, in order. They take flash only if they are used. */
#define {upper}_NAMES{names}
"
        ))
    }

    /// The names as string literals, on the lines of a macro. All but plain characters are escaped.
    fn c_strings(&self) -> String {
        let escaped = |byte: u8| match byte {
            b' '..=b'~' if !b"\"\\?".contains(&byte) => char::from(byte).to_string(),
            _ => format!("\\{byte:03o}"),
        };
        let literal = |label: &String| format!(" \"{}\",", label.bytes().map(escaped).collect::<String>());
        self.labels.chunks(8).map(|line| format!(" \\\n   {}", line.iter().map(literal).collect::<String>())).collect()
    }
}
