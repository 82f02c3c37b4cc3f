//! Programs written against each release. They are never edited to pass.

#[path = "../ffi-tests/released/0.2.0/program.rs"]
mod release_0_2_0;
