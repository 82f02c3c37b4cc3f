//! Sharing work out among threads, of which the caller's is one.

use crate::runner::Signals;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;
use web_time::Instant;

/// Does `work` on each of the `items`, on as many threads. If one cannot start, the others do its share, and the
/// reason is returned. Only the caller's thread has the `tick`: it hands that to `work`, and then calls it after each
/// `wait` until all are done.
pub(crate) fn share_out<T: Send>(
    items: impl ExactSizeIterator<Item = T> + Send,
    work: impl Fn(T, &mut dyn FnMut(Instant)) + Sync,
    wait: Duration,
    tick: &mut dyn FnMut(Instant),
) -> std::io::Result<()> {
    let threads = items.len();
    let queue = Mutex::new(items);
    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    let drain = |tick: &mut dyn FnMut(Instant)| std::iter::from_fn(next).for_each(|item| work(item, tick));

    std::thread::scope(|scope| {
        // Nothing is sent: the channel closes when the last thread is done.
        let (busy, all_done) = channel::<()>();
        let started = (1..threads).try_for_each(|_| {
            let busy = busy.clone();
            let help = move || {
                drain(&mut |_| {});
                drop(busy);
            };
            std::thread::Builder::new().spawn_scoped(scope, help).map(drop)
        });
        drop(busy);

        drain(tick);
        while all_done.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
            tick(Instant::now());
        }
        started
    })
}

/// The same for short work, which needs no tick. A panic in it cancels the search.
pub(crate) fn side_by_side<T: Send>(
    items: impl ExactSizeIterator<Item = T> + Send,
    signals: &Signals<'_>,
    work: impl Fn(T) + Sync,
) {
    let guarded = |item, _: &mut dyn FnMut(Instant)| signals.guard(|| work(item)).unwrap_or(());
    // Only the threads of the search itself are reported as missing.
    let _ = share_out(items, guarded, Duration::MAX, &mut |_| {});
}
