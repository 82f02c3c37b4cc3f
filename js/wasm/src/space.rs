//! A cost function that is JavaScript's, and ask and tell.

use crate::values::{refusal, to_js};
use demon_host::request::{self, Objective, Problem, Request};
use demon_opt::spaces::{Candidate, Cost};
use serde::Deserialize;
use serde_wasm_bindgen::Deserializer;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    /// Its methods do not throw.
    pub type Costs;

    /// Hears how the next state differs from an earlier one.
    #[wasm_bindgen(method)]
    fn change(this: &Costs, changed: &[u32], previous: &[u32], cost: f64, violation: f64);
    /// The cost and the violation; nothing, to cancel.
    #[wasm_bindgen(method, js_name = of)]
    fn of_whole(this: &Costs, state: &[u32], limit: f64) -> Vec<f64>;
    #[wasm_bindgen(method, js_name = of)]
    fn of_real(this: &Costs, state: &[f64], limit: f64) -> Vec<f64>;
}

fn cost_of(pair: Vec<f64>) -> Option<Cost> {
    <[f64; 2]>::try_from(pair).ok().map(|[value, violation]| Cost { value, violation })
}

impl Objective for Costs {
    fn discrete(&self, candidate: &Candidate<'_, u32>) -> Option<Cost> {
        if let Some(change) = candidate.change {
            self.change(change.positions, change.previous, change.cost.value, change.cost.violation);
        }
        cost_of(self.of_whole(candidate.state, candidate.limit))
    }

    fn continuous(&self, candidate: &Candidate<'_, f64>) -> Option<Cost> {
        cost_of(self.of_real(candidate.state, candidate.limit))
    }
}

/// A search whose caller fetches each candidate. A refusal is thrown as its message.
#[wasm_bindgen]
pub struct Asker(request::Asker);

#[wasm_bindgen]
impl Asker {
    #[wasm_bindgen(constructor)]
    pub fn new(request: JsValue) -> Result<Self, JsValue> {
        let Request { options, problem: Problem::Minimize(problem) } =
            Request::deserialize(Deserializer::from(request)).map_err(refusal)?
        else {
            return Err("only a space can be asked".into());
        };
        request::Asker::new(problem, options).map(Self).map_err(refusal)
    }

    pub fn ask(&mut self) -> Option<Vec<f64>> {
        self.0.ask()
    }

    pub fn tell(&mut self, value: f64, violation: f64) -> Result<(), JsValue> {
        self.0.tell(Cost { value, violation }).map_err(refusal)
    }

    pub fn best(&self) -> Result<JsValue, JsValue> {
        to_js(&self.0.best())
    }
}
