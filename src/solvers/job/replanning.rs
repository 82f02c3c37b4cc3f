//! Handing the search of a job on to that of a changed one.

use super::endpoints::Endpoints;
use super::model::Visit;
use super::phases::{FreeSequencer, Phase};
use crate::solvers::tour::tuned::heir::Heir;
use crate::solvers::tour::tuned::legacy::{DEPOT, Legacy};
use crate::solvers::tour::{City, Costs, NONE, wide};
use crate::workspace::Cells;
use crate::{Error, MAX_ENERGY, Stop};

impl<C: Costs> Endpoints<'_, C> {
    /// One if the endpoints of an item are the other way round than its points.
    fn turn_of(&self, item: u32) -> City {
        let described = self.job.items.at(item);
        City::from(described.has_length() && self.point(self.of(item).start) != described.ends(0)[0])
    }
}

impl<C: Costs> FreeSequencer<'_, C> {
    /// How many nodes its route has.
    pub fn nodes(&self) -> usize {
        self.tuned.nodes()
    }

    /// What it leaves, if its items are these `stops`, and `best` is their order. If there are no stops, each item is its own.
    ///
    /// # Errors
    /// The storage is short.
    pub fn legacy<'l>(&self, stops: &[City], best: &[Visit], storage: &'l mut [u64]) -> Result<Legacy<'l>, Error> {
        let (legacy, endpoints) = (Legacy::blank(&self.tuned, best.len(), storage)?, self.endpoints());
        for ((stop, entry), visit) in legacy.order.iter_mut().zip(&mut *legacy.entries).zip(best) {
            (*stop, *entry) = (visit.item as City, visit.entry as City);
        }
        // The start and the end may have moved, and so have no owner.
        legacy.owners.fill(NONE);
        let Some(depot) = legacy.owners.last_mut() else { return Ok(legacy) };
        *depot = DEPOT;
        for item in 0..best.len() as u32 {
            let (stop, turn) = (stops.get(item as usize).copied().unwrap_or(item as City), endpoints.turn_of(item));
            endpoints.of(item).zip(0..).for_each(|(node, side)| legacy.owners.put(node, stop << 1 | (side ^ turn)));
        }
        Ok(legacy)
    }

    /// Makes the order given enter an item in this way, if it can. That must come before any work.
    pub fn enter_as(&mut self, item: u32, entry: u32) {
        if self.endpoints().job.items.at(item).allows(entry) {
            self.best.visits.put(item, Visit { item, entry });
        }
    }

    /// One unit of its set-up as an `heir`, and says whether there was one. If it `is_opening`, it then stops.
    pub fn inherit(&mut self, heir: &mut Heir<'_>, is_opening: bool) -> bool {
        let endpoints = &mut self.tuned.state.graph.costs;
        match self.phase {
            _ if heir.is_done() || self.tally.stop.is_some() => return false,
            Phase::LayOut(step) => self.lay_out(step),
            Phase::Curve if self.tuned.settled => heir.renounce(),
            Phase::Curve => {
                self.best.visits.iter().for_each(|&visit| endpoints.enter(visit));
                if is_opening {
                    (self.tally.best, self.best.longest_kept) = (endpoints.travel(self.best.visits), MAX_ENERGY);
                }
                self.phase = Phase::Load;
            }
            Phase::Load => {
                self.tuned.write_route(self.best.visits);
                self.phase = Phase::Descend;
            }
            _ => {
                heir.advance(&mut self.tuned, |endpoints, item, side| {
                    let own = endpoints.of(wide(item));
                    Some(own.start + (side ^ endpoints.turn_of(wide(item))))
                        .filter(|node| own.contains(node))
                        .unwrap_or(NONE)
                });
                self.is_unread = heir.is_done();
                if heir.is_done() && is_opening {
                    self.collect();
                    self.tally.halt(Stop::Trials);
                }
            }
        }
        true
    }
}
