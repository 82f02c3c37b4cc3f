//! The front door in JSON text, for any language that can pass a string. `docs/languages.md` describes it.

mod command;
mod file;
mod refusal;
#[cfg(test)]
mod schema;
pub mod shown;

pub use command::Tsp;

use crate::Driver;
use crate::request::Request;
use file::FileRequest;
use refusal::{Cause, Refusal};
use serde_json::value::RawValue;
use std::collections::BTreeMap;
use web_time::Instant;

/// The longest request, in bytes.
pub const MAX_REQUEST: usize = 256 << 20;

/// The fields of a request, each as its JSON.
type Fields<'a> = BTreeMap<String, &'a RawValue>;

/// Solves a `request` in JSON: a [`Request`], or the text of a file with the settings of a command. The answer is one JSON object,
/// which has the key `error` if the request is refused.
///
/// ```
/// let answer = demon_host::solve_json(br#"{"command": "tsp", "text": "id,x,y\nA,0,0\nB,3,4", "trials": 10}"#);
/// assert!(answer.contains(r#""length":10,"#) && answer.contains(r#""tour":["A","B"]"#));
/// ```
pub fn solve_json(request: &[u8]) -> String {
    answer(request, Driver::new().since(Instant::now())).unwrap_or_else(|refusal| shown::to_json(&refusal))
}

fn answer(request: &[u8], driver: Driver<'_>) -> Result<String, Refusal> {
    if request.len() > MAX_REQUEST {
        return Err(Refusal::new(Cause::Limit, "the request is longer than the limit of 256 MiB"));
    }
    let fields: Fields<'_> = serde_json::from_slice(request).map_err(|fault| Refusal::of_syntax(&fault))?;
    if fields.contains_key("command") {
        let file: FileRequest = serde_json::from_slice(request).map_err(|fault| {
            blame(&fields, "command", &fault, |part| serde_json::from_str::<FileRequest>(part).err())
        })?;
        return file.solve(driver);
    }
    if !fields.contains_key("kind") {
        return Err(Refusal::new(Cause::Request, "a request needs a `kind`, or else a `command` and a `text`"));
    }
    let request: Request<'_> = serde_json::from_slice(request)
        .map_err(|fault| blame(&fields, "kind", &fault, |part| serde_json::from_str::<Request<'_>>(part).err()))?;
    Ok(shown::to_json(&crate::solve(request, driver)?))
}

/// Finds the field that a `fault` is about, by trying to `parse` each beside the `tag` alone. Serde loses its name in a
/// flattened struct.
fn blame(
    fields: &Fields<'_>,
    tag: &str,
    fault: &serde_json::Error,
    parse: impl Fn(&str) -> Option<serde_json::Error>,
) -> Refusal {
    let complaint = refusal::without_place(fault);
    let is_to_blame = |name: &&str| {
        let part = Fields::from_iter([tag, name].map(|name| (name.into(), fields[name])));
        parse(&shown::to_json(&part)).is_some_and(|fault| refusal::without_place(&fault) == complaint)
    };
    // A long tag would be copied for each field.
    let others = fields.keys().map(String::as_str).filter(|_| fields[tag].get().len() < 100);
    match std::iter::once(tag).chain(others).find(is_to_blame) {
        Some(name) if !complaint.contains(" field `") => Refusal::new(Cause::Request, format!("`{name}`: {complaint}")),
        _ => Refusal::new(Cause::Request, complaint),
    }
}
