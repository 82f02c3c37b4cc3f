//! Constraints that are hidden in a QUBO as penalties, `λ (Σ a x - b)²`, and a search that moves within them.
//!
//! [`Penalties`] finds them from the weights alone, and takes them out. What is left, with those as soft constraints and
//! without their slack bits, has the same least energy as the QUBO. So a wrong guess costs time, and never the answer.
//!
//! ```
//! use demon_opt::hidden::{Penalties, Structured};
//! use demon_opt::quadratic::{Domain, Start, Term, Terms};
//! use demon_opt::{Options, Search};
//!
//! // Pick one of twenty, at a cost of its number, under a penalty of 1,000.
//! let weight = |i, j| if i == j { f64::from(i) - 1000.0 } else { 2000.0 };
//! let terms: Vec<_> = (0..20).flat_map(|i| (0..=i).map(move |j| Term { i, j, weight: weight(i, j) })).collect();
//! let mut storage = vec![0; Terms::words(20, terms.len())];
//! let model = Terms::new(Domain::Binary, 20, &terms, 0.0)?.compile(&mut storage)?;
//!
//! let (start, mut storage) = (Start::default(), vec![0; Penalties::words(20, model.pairs())]);
//! let penalties = Penalties::find(&model, &start, &mut storage)?.expect("there is a one-hot group");
//! let mut workspace = vec![0; Structured::words(20, model.pairs(), 1)];
//! let mut search = Structured::new(model, &penalties, &start, 1, &Options::default(), &mut workspace)?;
//! assert_eq!(search.solve().energy, -1000);
//! # Ok::<(), demon_opt::Error>(())
//! ```

mod groups;
mod penalties;
mod probe;
mod residual;
mod slack;
mod structured;
mod sums;

pub use penalties::Penalties;
pub use structured::Structured;
