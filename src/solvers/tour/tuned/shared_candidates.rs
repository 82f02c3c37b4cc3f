//! Where the searches of one route, each on a thread, post the candidates that they have found.
//!
//! Each search starts its listing at another node, and finds only the lists that nobody has posted. A list is the same
//! whoever finds it, so no thread waits for another, and their pace changes no result.

use super::candidates::CANDIDATES;
use crate::Error;
use crate::solvers::tour::{City, wide};
use crate::workspace::{Workspace, shared, words};
use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// An entry is a node plus this, wrapping, so that zero is left to mean "not posted yet".
const BIAS: City = 2;

/// One search's view of the lists that several share.
#[derive(Clone, Copy)]
pub struct SharedCandidates<'a> {
    lists: &'a [[AtomicU32; CANDIDATES]],
    /// How far into the listing this search starts.
    start: u32,
}

impl<'a> SharedCandidates<'a> {
    /// The workspace for this many cities.
    pub const fn words(cities: usize) -> usize {
        words::<[u32; CANDIDATES]>(cities)
    }

    /// An empty one. With one-way costs it has room for only half of the lists.
    ///
    /// # Errors
    /// The workspace is short.
    pub fn new(cities: usize, workspace: &'a mut [u64]) -> Result<Self, Error> {
        let entries = Workspace::new(workspace, Self::words(cities))?.take(cities * CANDIDATES);
        Ok(Self { lists: shared(entries).as_chunks().0, start: 0 })
    }

    /// The view of one `thread` among so many `threads`.
    #[must_use]
    pub fn for_thread(self, thread: usize, threads: usize) -> Self {
        Self { start: (self.lists.len() / threads.max(1) * thread) as u32, ..self }
    }

    /// The place in the listing of this search's `step`, among so many `nodes`.
    pub(super) fn place(&self, step: u32, nodes: usize) -> u32 {
        let place = step + self.start;
        place.min(place.wrapping_sub(nodes as u32))
    }

    /// The list at a `place`, if all of it is posted.
    pub(super) fn read(&self, place: u32) -> Option<[City; CANDIDATES]> {
        let entries = self.lists.get(place as usize)?.each_ref().map(|entry| entry.load(Relaxed) as City);
        (!entries.contains(&0)).then(|| entries.map(|entry| entry.wrapping_sub(BIAS)))
    }

    pub(super) fn post(&self, place: u32, list: &[City; CANDIDATES]) {
        for (entry, node) in self.lists.get(place as usize).into_iter().flatten().zip(list) {
            entry.store(wide(node.wrapping_add(BIAS)), Relaxed);
        }
    }
}
