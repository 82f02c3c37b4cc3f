//! Any problem in one call, as JSON.

use core::ffi::{CStr, c_char};
use std::ffi::CString;

/// Solves a `request` in JSON, such as `{"kind": "tour", "points": [[0, 0], [3, 4], [0, 4]], "time": 0.05}`, or
/// `{"command": "lp", "text": "..."}` for the text of a file. It gives one JSON object, which you must pass to
/// `demon_free()` and is never null. If the request is refused, that has an `error` and its `cause`.
///
/// Both are UTF-8 and end with a zero. A request has at most 256 MiB. Any number of threads may call this at once. The manual
/// has the fields, and their JSON Schema.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_solve_json(request: *const c_char) -> *mut c_char {
    // SAFETY: the caller's text ends with a zero.
    let request = if request.is_null() { c"" } else { unsafe { CStr::from_ptr(request) } };
    CString::new(demon_host::solve_json(request.to_bytes())).expect("JSON escapes a zero").into_raw()
}

/// Frees an answer of `demon_solve_json()`, which must be unchanged. Null does nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_free(answer: *mut c_char) {
    if !answer.is_null() {
        // SAFETY: `demon_solve_json` made it, and the caller gives it back once.
        drop(unsafe { CString::from_raw(answer) });
    }
}
