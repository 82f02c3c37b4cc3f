//! A problem whose methods are JavaScript's.

use demon_opt::random::{DefaultRng, below};
use demon_opt::spaces::RealProblem;
use demon_opt::{Energy, Problem, Proposal};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    /// Its methods do not throw.
    pub type Moves;

    /// NaN after a failure.
    #[wasm_bindgen(method, js_name = energy)]
    fn recompute(this: &Moves) -> f64;
    #[wasm_bindgen(method, getter, js_name = isReal)]
    pub fn is_real(this: &Moves) -> bool;
    #[wasm_bindgen(method, getter, js_name = movesInPlace)]
    fn is_in_place(this: &Moves) -> bool;
    /// The change in energy of a move; NaN if there is none, and minus infinity to cancel.
    #[wasm_bindgen(method)]
    fn price(this: &Moves, below: &mut dyn FnMut(u32) -> u32, demon: f64) -> f64;
    #[wasm_bindgen(method)]
    fn commit(this: &Moves);
    #[wasm_bindgen(method, js_name = keepBest)]
    fn keep_best(this: &Moves);
    #[wasm_bindgen(method)]
    fn rollback(this: &Moves);
}

impl Moves {
    fn proposal<E>(&self, rng: &mut DefaultRng, demon: f64, convert: fn(f64) -> E) -> Proposal<E> {
        match self.price(&mut |bound| below(rng, bound), demon) {
            delta if delta.is_nan() => Proposal::Exhausted,
            f64::NEG_INFINITY => Proposal::Cancel,
            delta => Proposal::Delta(convert(delta)),
        }
    }
}

/// The methods that both kinds of problem have.
macro_rules! changes {
    () => {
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
    };
}

impl Problem for Moves {
    fn energy(&self) -> Energy {
        self.recompute() as Energy
    }

    fn agrees(&mut self, energy: Energy) -> bool {
        self.recompute() == energy as f64
    }

    fn propose(&mut self, rng: &mut DefaultRng, demon: Energy) -> Proposal {
        self.proposal(rng, demon as f64, |delta| delta as Energy)
    }

    changes!();
}

impl RealProblem for Moves {
    fn energy(&mut self) -> f64 {
        self.recompute()
    }

    fn propose(&mut self, rng: &mut DefaultRng, limit: f64) -> Proposal<f64> {
        self.proposal(rng, limit, |delta| delta)
    }

    changes!();
}
