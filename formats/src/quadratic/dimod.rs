//! A binary quadratic model as dimod's `to_serializable` writes it, in JSON.

use super::format::Format;
use super::listing::Listing;
use crate::diagnostic::{Locate, Notes, Result, bail, diagnostic, ensure, quoted};
use crate::ids::Ids;
use crate::json::{self, Value};
use crate::number::Decimal;
use crate::text::Text;
use demon_opt::quadratic::{Domain, MAX_TERMS, MAX_VARIABLES, Term};

/// A label that is a tuple is saved as a list, and is named as that list without blanks.
fn label(value: Value<'_>) -> String {
    value.text().unwrap_or_else(|| value.raw.split_whitespace().collect())
}

pub(super) fn read(text: &Text, notes: &mut Notes) -> Result<Listing> {
    let start = json::start(text).ok_or_else(|| diagnostic!("this is not JSON"))?;
    let document = json::Document::new(text, start, notes)?;
    let members = document.root()?.object().unwrap_or_default();
    let member = |key: &str| members.get(key).copied().ok_or_else(|| diagnostic!("the model has no {}", quoted(key)));
    let list = |key: &str| member(key)?.expect_list();

    let labels = list("variable_labels")?;
    let (linear, weights) = (list("linear_biases")?, list("quadratic_biases")?);
    let (heads, tails) = (list("quadratic_head")?, list("quadratic_tail")?);
    ensure!(linear.len() == labels.len(), "the model has {} labels and {} linear biases", labels.len(), linear.len());
    ensure!(
        heads.len() == weights.len() && tails.len() == weights.len(),
        "the model does not have a head and a tail for each quadratic bias"
    );
    ensure!(
        labels.len() <= MAX_VARIABLES && linear.len() + weights.len() <= MAX_TERMS,
        "the model is over the limit of {MAX_VARIABLES} variables or {MAX_TERMS} biases"
    );
    let ids = Ids::of(labels.iter().copied().map(label));
    if let Some(at) = ids.first_repeat() {
        bail!(at labels[at].place(), "the label {} is empty or used twice", quoted(&ids.name(at)));
    }

    let index = |value: &Value<'_>| {
        let index = Decimal::Point.integer(value.raw.trim_matches('"'), "index", MAX_VARIABLES).at(|| value.place())?;
        ensure!(index < labels.len(), at value.place(), "there is no variable {index}");
        Ok(index as u32)
    };
    let mut terms = Vec::new();
    for (bias, i) in linear.iter().zip(0..) {
        terms.push(Term { i, j: i, weight: bias.number()? });
    }
    for ((head, tail), bias) in heads.iter().zip(&tails).zip(&weights) {
        terms.push(Term { i: index(head)?, j: index(tail)?, weight: bias.number()? });
    }

    let vartype = member("variable_type")?;
    let domain = match vartype.text().as_deref() {
        Some("BINARY") => Domain::Binary,
        Some("SPIN") => Domain::Spin,
        _ => bail!(at vartype.place(), "the vartype is neither SPIN nor BINARY"),
    };
    Ok(Listing { domain, offset: member("offset")?.number()?, ..Listing::new(Format::Dimod, labels.len(), terms, ids) })
}
