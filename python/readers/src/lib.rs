//! The readers of `demon-formats` for `demon_opt.read`. They are a library of their own, so that C programs link none
//! of them. Only `python/demon_opt/_read.py` calls this, so it may change with that file.

mod answer;
mod request;

use std::ffi::c_void;

/// Takes the answer: a description in JSON, and the problem's numbers. Both are gone when it returns.
type Receive = unsafe extern "C" fn(json: *const u8, json_bytes: usize, numbers: *const c_void, bytes: usize);

/// Reads a file as the JSON in `request` asks, or tells the roles of the `titles` in it, and calls `receive` once.
///
/// # Safety
/// Each pointer is to as many bytes as the length after it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_read(
    file: *const u8,
    file_bytes: usize,
    request: *const u8,
    request_bytes: usize,
    receive: Receive,
) {
    // SAFETY: the caller's promise.
    let (file, request) =
        unsafe { (std::slice::from_raw_parts(file, file_bytes), std::slice::from_raw_parts(request, request_bytes)) };
    let mut notes = Vec::new();
    let (json, numbers) = match request::titles(request) {
        Some(titles) => answer::of_titles(&titles),
        None => answer::of(request::read(file, request, &mut notes), &notes),
    };
    let (json, (start, bytes)) = (json.to_string(), numbers.as_raw());
    // SAFETY: both buffers outlive the call.
    unsafe { receive(json.as_ptr(), json.len(), start, bytes) }
}
