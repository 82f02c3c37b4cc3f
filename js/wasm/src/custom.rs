//! A problem whose methods are JavaScript's.

use demon_opt::random::{DefaultRng, below};
use demon_opt::{Energy, Problem, Proposal};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    /// Its methods do not throw.
    pub type Moves;

    #[wasm_bindgen(method, getter, js_name = energy)]
    fn first_energy(this: &Moves) -> f64;
    #[wasm_bindgen(method, getter, js_name = movesInPlace)]
    fn is_in_place(this: &Moves) -> bool;
    /// The change in energy of a move; NaN if there is none, and infinity to cancel.
    #[wasm_bindgen(method)]
    fn price(this: &Moves, below: &mut dyn FnMut(u32) -> u32, demon: f64) -> f64;
    #[wasm_bindgen(method)]
    fn commit(this: &Moves);
    #[wasm_bindgen(method, js_name = keepBest)]
    fn keep_best(this: &Moves);
    #[wasm_bindgen(method)]
    fn rollback(this: &Moves);
}

impl Problem for Moves {
    fn energy(&self) -> Energy {
        self.first_energy() as Energy
    }

    fn propose(&mut self, rng: &mut DefaultRng, demon: Energy) -> Proposal {
        match self.price(&mut |bound| below(rng, bound), demon as f64) {
            delta if delta.is_nan() => Proposal::Exhausted,
            f64::INFINITY => Proposal::Cancel,
            delta => Proposal::Delta(delta as Energy),
        }
    }

    fn commit(&mut self) {
        Moves::commit(self);
    }

    fn keep_best(&mut self) {
        Moves::keep_best(self);
    }

    fn moves_in_place(&self) -> bool {
        self.is_in_place()
    }

    fn rollback(&mut self) {
        Moves::rollback(self);
    }
}
