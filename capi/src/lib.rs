//! The C ABI. The comments on public items here are the manual in `include/demon.h`.
//!
//! # Safety
//! Every function has the one contract that the top of the header states. `boundary` and `arena` rely on it to
//! turn pointers into references, so that the rest is safe code.
#![no_std]
#![allow(non_camel_case_types, clippy::missing_safety_doc)]

#[cfg(not(any(target_os = "none", target_os = "unknown")))]
extern crate std;

mod arena;
pub mod boltzmann;
pub mod bookmark;
mod boundary;
pub mod constrained;
pub mod continuous;
pub mod custom;
pub mod explain;
mod family;
pub mod fleet;
#[cfg(not(any(target_os = "none", target_os = "unknown")))]
pub mod hosted;
pub mod integer;
pub mod job;
mod judge;
mod kind;
/// cbindgen:ignore
#[cfg(all(target_os = "none", target_arch = "arm"))]
mod memory;
pub mod mixed;
mod numbers;
pub mod options;
pub mod qap;
pub mod real_custom;
pub mod replan;
pub mod report;
pub mod rules;
pub mod sampling;
pub mod schedules;
mod search;
mod shared;
pub mod solver;
pub mod space;
pub mod spins;
pub mod status;
pub mod tour;

/// The version of this header: major * 10000 + minor * 100 + patch.
pub const DEMON_VERSION: u32 = 300;
const _: () = assert!(matches!(env!("CARGO_PKG_VERSION").as_bytes(), b"0.3.0"), "update DEMON_VERSION");

/// The `DEMON_VERSION` of the library that is running.
#[unsafe(no_mangle)]
pub extern "C" fn demon_version() -> u32 {
    DEMON_VERSION
}

/// The library is written not to panic, and the firmware tests check that no image links this.
#[cfg(any(target_os = "none", target_os = "unknown"))]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    #[cfg(target_arch = "wasm32")]
    core::arch::wasm32::unreachable();
    #[cfg(not(target_arch = "wasm32"))]
    loop {}
}
