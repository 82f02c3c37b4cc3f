//! Running out of memory is an error like any other, wherever it happens. Rust would abort.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// It is set only by the command, since the Python package has this allocator too.
static EXITS: AtomicBool = AtomicBool::new(false);

pub fn exit_when_short() {
    EXITS.store(true, Relaxed);
}

struct Checked;

#[global_allocator]
static ALLOCATOR: Checked = Checked;

fn checked(block: *mut u8, size: usize) -> *mut u8 {
    if block.is_null() && EXITS.swap(false, Relaxed) {
        // Standard error has no buffer to allocate.
        _ = writeln!(std::io::stderr(), "demon: not enough memory: {} MiB more is needed", size.div_ceil(1 << 20));
        std::process::exit(1);
    }
    block
}

// SAFETY: each call goes to the system's allocator as it is, and none unwinds.
unsafe impl GlobalAlloc for Checked {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are the ones that this needs.
        checked(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        checked(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above.
        checked(unsafe { System.realloc(block, layout, size) }, size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }
}
