//! The host's front door for the npm package, and the files of its page. `js/src/bindings.d.ts` has the types.

mod custom;
mod page;

use demon_host::Driver;
use demon_host::request::{Custom, Problem, Request};
use serde::{Deserialize, Serialize};
use serde_wasm_bindgen::{Deserializer, Serializer};
use std::ops::ControlFlow;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    /// Hears of a search's progress.
    pub type Listener;

    /// Answers whether to go on.
    #[wasm_bindgen(method)]
    fn tell(this: &Listener, value: f64, share: f64, seconds: f64, trials: f64) -> bool;
}

/// A value as plain objects and arrays.
fn to_js(value: &impl Serialize) -> Result<JsValue, JsValue> {
    Ok(value.serialize(&Serializer::new().serialize_maps_as_objects(true).serialize_missing_as_null(true))?)
}

/// The fields of a request stand in backticks in a message, and need no marks here.
fn refusal(error: impl ToString) -> JsValue {
    error.to_string().replace('`', "").trim_start_matches("Error: ").into()
}

/// Solves a request. A problem of the caller's own has only the options as its request.
///
/// # Errors
/// A refusal is thrown as its message.
#[wasm_bindgen]
pub fn solve(
    request: JsValue,
    listener: Option<Listener>,
    mut moves: Option<custom::Moves>,
) -> Result<JsValue, JsValue> {
    let given = Deserializer::from(request);
    let request = match &mut moves {
        Some(moves) => {
            Deserialize::deserialize(given).map(|options| Request { options, problem: Problem::Custom(Custom(moves)) })
        }
        None => Request::deserialize(given),
    };
    let mut driver = Driver::new();
    if let Some(listener) = listener {
        driver =
            driver.progress(move |now| match listener.tell(now.value, now.share, now.seconds, now.trials as f64) {
                true => ControlFlow::Continue(()),
                false => ControlFlow::Break(()),
            });
    }
    to_js(&demon_host::solve(request.map_err(refusal)?, driver).map_err(refusal)?)
}
