//! The routines that the compiler calls to copy, fill and compare, for firmware on Arm.
//!
//! Newlib's take up to 650 bytes. `build.sh` hides these from the program, which keeps its own. Their accesses are
//! volatile, or the compiler would turn each loop into a call of itself. They move bytes as `MaybeUninit`, since some
//! are padding.
//!
//! # Safety
//! As for their namesakes in C and in Arm's run-time ABI.

use core::mem::MaybeUninit;

type Byte = MaybeUninit<u8>;

/// Copies `count` bytes as values of `T`, from the last to the first.
#[inline(always)]
unsafe fn copy_down<T>(to: *mut Byte, from: *const Byte, mut count: usize) {
    while count != 0 {
        count -= size_of::<T>();
        // SAFETY: both hold that many bytes, which are whole values.
        unsafe { to.add(count).cast::<T>().write_volatile(from.add(count).cast::<T>().read_volatile()) };
    }
}

#[unsafe(no_mangle)]
#[inline(never)]
unsafe extern "C" fn __aeabi_memmove(to: *mut Byte, from: *const Byte, count: usize) {
    // SAFETY: both hold `count` bytes.
    unsafe {
        if from.addr().wrapping_sub(to.addr()) < count {
            (0..count).for_each(|at| to.add(at).write_volatile(from.add(at).read_volatile()));
        } else if (to.addr() | from.addr() | count).is_multiple_of(4) {
            copy_down::<MaybeUninit<u32>>(to, from, count);
        } else {
            copy_down::<Byte>(to, from, count);
        }
    }
}

#[unsafe(no_mangle)]
#[inline(never)]
unsafe extern "C" fn __aeabi_memset(mut to: *mut u8, count: usize, value: i32) {
    let (word, end) = (u32::from_ne_bytes([value as u8; 4]), to.wrapping_add(count));
    while to != end {
        let left = end.addr() - to.addr();
        // SAFETY: it holds `count` bytes, and words are written only where they are aligned.
        unsafe {
            if left < 4 || !to.addr().is_multiple_of(4) {
                to.write_volatile(value as u8);
                to = to.add(1);
            } else if left < 32 {
                to.cast::<u32>().write_volatile(word);
                to = to.add(4);
            } else {
                // Clearing the workspace is most of an `_init`, and the compiler would take five times as long.
                core::arch::asm!(
                    "2:", ".rept 4", "stmia {to}!, {{r2, r3}}", ".endr", "cmp {to}, {last}", "bls 2b",
                    to = inout(reg) to, last = in(reg) end.sub(32), in("r2") word, in("r3") word, options(nostack),
                );
            }
        }
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn memcmp(a: *const u8, b: *const u8, count: usize) -> i32 {
    // SAFETY: both hold `count` bytes.
    let difference = |at| unsafe { i32::from(a.add(at).read_volatile()) - i32::from(b.add(at).read_volatile()) };
    (0..count).map(difference).find(|&difference| difference != 0).unwrap_or(0)
}

/// The routines that promise more than those above need.
macro_rules! special_cases {
    (copy: $($copy:ident)*; fill: $($fill:ident)*; clear: $($clear:ident)*) => {
        $(
            #[unsafe(no_mangle)]
            unsafe extern "C" fn $copy(to: *mut Byte, from: *const Byte, count: usize) {
                // SAFETY: it asks for less.
                unsafe { __aeabi_memmove(to, from, count) }
            }
        )*
        $(
            #[unsafe(no_mangle)]
            unsafe extern "C" fn $fill(to: *mut u8, count: usize, value: i32) {
                // SAFETY: it asks for less.
                unsafe { __aeabi_memset(to, count, value) }
            }
        )*
        $(
            #[unsafe(no_mangle)]
            unsafe extern "C" fn $clear(to: *mut u8, count: usize) {
                // SAFETY: it asks for the same.
                unsafe { __aeabi_memset(to, count, 0) }
            }
        )*
    };
}
special_cases! {
    copy: __aeabi_memcpy __aeabi_memcpy4 __aeabi_memcpy8 __aeabi_memmove4 __aeabi_memmove8;
    fill: __aeabi_memset4 __aeabi_memset8;
    clear: __aeabi_memclr __aeabi_memclr4 __aeabi_memclr8
}
