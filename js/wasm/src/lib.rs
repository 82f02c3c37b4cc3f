//! The host's front door for the npm package, and the files of its page. `js/src/bindings.d.ts` has the types.

mod custom;
mod page;
mod space;
mod values;

use demon_host::Driver;
use demon_host::request::{Custom, Problem, RealCustom, Request};
use serde::Deserialize;
use serde_wasm_bindgen::Deserializer;
use std::ops::ControlFlow;
use values::{refusal, to_js};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    /// Hears of a search's progress.
    pub type Listener;

    /// Answers whether to go on.
    #[wasm_bindgen(method)]
    fn tell(this: &Listener, value: f64, share: f64, seconds: f64, trials: f64) -> bool;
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
    costs: Option<space::Costs>,
) -> Result<JsValue, JsValue> {
    let given = Deserializer::from(request);
    let request = match &mut moves {
        Some(moves) => {
            let problem =
                if moves.is_real() { Problem::RealCustom(RealCustom(moves)) } else { Problem::Custom(Custom(moves)) };
            Deserialize::deserialize(given).map(|options| Request { options, problem })
        }
        None => Request::deserialize(given),
    };
    let mut request = request.map_err(refusal)?;
    if let (Problem::Minimize(problem), Some(costs)) = (&mut request.problem, &costs) {
        problem.objective = Some(costs);
    }
    let mut driver = Driver::new();
    if let Some(listener) = listener {
        driver =
            driver.progress(move |now| match listener.tell(now.value, now.share, now.seconds, now.trials as f64) {
                true => ControlFlow::Continue(()),
                false => ControlFlow::Break(()),
            });
    }
    to_js(&demon_host::solve(request, driver).map_err(refusal)?)
}
