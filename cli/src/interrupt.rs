//! Ctrl-C.

use crate::messages::note;
use signal_hook::consts::SIGINT;
use signal_hook::flag::{register, register_conditional_shutdown};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, LazyLock};

static INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// From now on the first Ctrl-C asks for the result so far, and the second ends the process.
pub fn watch_for_interrupt() {
    // One signal runs these in their order, so the first finds the shutdown not yet armed.
    let armed = Arc::new(AtomicBool::new(false));
    let registered = register(SIGINT, INTERRUPTED.clone())
        .and_then(|_| register_conditional_shutdown(SIGINT, 130, armed.clone()))
        .and_then(|_| register(SIGINT, armed));
    if let Err(error) = registered {
        note(format_args!("Ctrl-C will lose the result: {error}"));
    }
}

pub fn interrupted() -> bool {
    INTERRUPTED.load(Relaxed)
}
