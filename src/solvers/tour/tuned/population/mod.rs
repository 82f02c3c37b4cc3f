//! The population search: a genetic algorithm with edge assembly crossover (EAX), after Nagata and Kobayashi, 2013.

mod api;
mod auction;
mod ceilings;
mod child;
mod cycles;
mod entropy;
mod incumbent;
mod mating;
mod members;
mod mutation;
mod neighbours;
mod phases;
mod plan;
mod reduced;
mod round;
mod seeding;

pub use api::Migrants;
pub use phases::Population;
