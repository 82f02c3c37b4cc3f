//! Potentials for a table of costs, from Bertsekas's auction.
//!
//! Forget that a tour is connected, and ask only that each node has two edges. With one-way costs that is the
//! assignment problem. Each node bids for the neighbours that it lacks, by what the best saves over the next best
//! and a small increment. The prices at which all are served are the duals, and so the potentials.

use super::members::{Short, VACANT};
use super::reduced::Reduced;
use crate::Energy;
use crate::fixed::Spread;
use crate::solvers::tour::tuned::graph::Graph;
use crate::solvers::tour::{City, Costs, NONE};
use crate::workspace::{Cells, Workspace, words};

/// Prices have this many fractional bits, so that small integer costs are assigned exactly.
const FINE_BITS: u32 = 12;
/// Costs and prices saturate here. That keeps the potentials of a whole tour far below the limit of an energy.
const DEAREST: i64 = 1 << (40 + FINE_BITS);
const SOLD_OUT: i64 = 4 * DEAREST;

/// The increment starts so many bits above the spread, where prices settle quickly. It ends so many bits below
/// what a bidder's best choice typically saves, where it no longer blurs the choice.
const FIRST_INCREMENT_BITS: u32 = 3;
const LAST_INCREMENT_BITS: u32 = 4;
/// It falls by this factor after each sale. More makes fewer sales, each with longer wars of prices.
const INCREMENT_FALL: i64 = 4;
/// A sale ends after this many bids for each place. Any prices are valid potentials.
const MOST_BIDS: usize = 32;
/// All but the last also end when only one node in this many waits, since those few take the most bids.
const UNSERVED_ONE_IN: usize = 64;

pub(super) struct Auction<'a> {
    /// Each node sells a place for each edge that is not fixed: its price, the cheaper first, and who holds it.
    prices: &'a mut [[i64; 2]],
    holders: &'a mut [[Short; 2]],
    /// The nodes at which each holds a place, padded with `VACANT`.
    pub partners: &'a mut [[Short; 2]],
    /// A stack with each node once for every place that it lacks.
    waiting: &'a mut [Short],
    waiting_count: usize,
    /// The increment, which falls from one sale to the next, and what it must fall to.
    increment: i64,
    finest: i64,
    /// What the best choices of this sale have saved.
    savings: Spread,
    bids_left: usize,
    /// Added to each potential, since a Lin–Kernighan move gives up at edges that cost less than nothing.
    margin: Energy,
}

fn fine(cost: Energy) -> i64 {
    cost.clamp(-DEAREST >> FINE_BITS, DEAREST >> FINE_BITS) << FINE_BITS
}

/// How many edges of `node` are not fixed.
fn free_edges<C>(graph: &Graph<'_, C>, node: usize) -> usize {
    graph.fixed.get(node).map_or(2, |partners| partners.iter().filter(|&&partner| partner == NONE).count())
}

impl<'a> Auction<'a> {
    pub const fn words(nodes: usize) -> usize {
        words::<[i64; 2]>(nodes) + 3 * words::<[Short; 2]>(nodes)
    }

    pub fn new(nodes: usize, workspace: &mut Workspace<'a>) -> Self {
        let auction = Self {
            prices: workspace.take(nodes),
            holders: workspace.take(nodes),
            partners: workspace.take(nodes),
            waiting: workspace.take(2 * nodes),
            waiting_count: 0,
            increment: 0,
            finest: 1,
            savings: Spread::EMPTY,
            bids_left: 0,
            margin: 0,
        };
        auction.partners.fill([VACANT; 2]);
        auction
    }

    /// Begins with prices of zero. `spread` is the size of a small difference between costs.
    pub fn open<C: Costs>(&mut self, graph: &Graph<'_, C>, spread: Energy) {
        for (node, prices) in self.prices.iter_mut().enumerate() {
            *prices = [0, 1].map(|place| if place < free_edges(graph, node) { 0 } else { SOLD_OUT });
        }
        self.margin = 4 * (fine(spread) >> FINE_BITS);
        self.increment = fine(spread) << FIRST_INCREMENT_BITS;
        self.begin_sale(graph);
    }

    /// Takes back every place, and keeps the prices.
    fn begin_sale<C: Costs>(&mut self, graph: &Graph<'_, C>) {
        self.holders.fill([VACANT; 2]);
        self.partners.fill([VACANT; 2]);
        for [cheaper, dearer] in self.prices.iter_mut().filter(|prices| prices[1] < SOLD_OUT) {
            *dearer = *cheaper;
        }
        self.waiting_count = 0;
        // With one-way costs, departures bid for arrivals.
        for node in (0..self.prices.len()).filter(|node| graph.shift == 0 || node & 1 == 1) {
            (0..free_edges(graph, node)).for_each(|_| self.wait(node as Short));
        }
        self.bids_left = MOST_BIDS * self.waiting_count;
    }

    fn wait(&mut self, node: Short) {
        self.waiting.put(self.waiting_count, node);
        self.waiting_count += 1;
    }

    /// Makes one bid, and says whether the auction is over.
    pub fn step<C: Costs>(&mut self, graph: &Graph<'_, C>) -> bool {
        let unserved = if self.increment > self.finest { self.prices.len() / UNSERVED_ONE_IN } else { 0 };
        if self.waiting_count > unserved && self.bids_left > 0 {
            self.waiting_count -= 1;
            self.bids_left -= 1;
            self.bid(graph, self.waiting.at(self.waiting_count));
            return false;
        }
        if self.increment <= self.finest {
            return true;
        }
        self.finest = (core::mem::take(&mut self.savings).mean().floor() >> LAST_INCREMENT_BITS).max(1);
        self.increment = (self.increment / INCREMENT_FALL).max(1);
        self.begin_sale(graph);
        false
    }

    fn value<C: Costs>(&self, graph: &Graph<'_, C>, bidder: Short, seller: Short) -> i64 {
        fine(graph.cost(bidder.into(), seller.into())) + self.prices.at(seller)[0]
    }

    fn bid<C: Costs>(&mut self, graph: &Graph<'_, C>, bidder: Short) {
        let held = self.partners.at(bidder)[0];
        let (mut seller, mut least, mut second) = (VACANT, SOLD_OUT, SOLD_OUT);
        for other in (0..self.prices.len() as Short).step_by(1 << graph.shift) {
            if other >> graph.shift == bidder >> graph.shift {
                continue;
            }
            let value = self.value(graph, bidder, other);
            if value < second
                && other != held
                && graph.may_join(bidder.into(), other.into())
                && !graph.is_fixed(bidder.into(), City::from(other))
            {
                second = value.max(least);
                if value < least {
                    seller = other;
                    least = value;
                }
            }
        }
        if seller == VACANT {
            return;
        }

        self.savings = self.savings.with((second - least) as u64);
        let [price, other_price] = self.prices.at(seller);
        let [outbid, other_holder] = self.holders.at(seller);
        let offer = (price + second - least + self.increment).min(DEAREST);
        let is_dearer = offer > other_price;
        self.prices.put(seller, if is_dearer { [other_price, offer] } else { [offer, other_price] });
        self.holders.put(seller, if is_dearer { [other_holder, bidder] } else { [bidder, other_holder] });
        self.partners.put(bidder, [seller, held]);
        if outbid != VACANT {
            self.partners.update(outbid, |[first, second]| [if first == seller { second } else { first }, VACANT]);
            self.wait(outbid);
        }
    }

    /// Gives each node its potential: its price as a seller, less what it pays as a bidder.
    pub fn write_potentials<C: Costs>(&mut self, graph: &mut Graph<'_, Reduced<'_, C>>) {
        // The dearer prices are of no more use, and hold the potentials until all are known.
        for node in 0..self.prices.len() as Short {
            let price = Some(self.prices.at(node)[0]).filter(|&price| price < SOLD_OUT).unwrap_or(0);
            let partners = self.partners.at(node).into_iter().filter(|&partner| partner != VACANT);
            let paid = partners.map(|partner| self.value(graph, node, partner)).max().unwrap_or(price);
            // With symmetric costs, the auction has sold each edge twice.
            let bits = FINE_BITS + u32::from(graph.shift == 0);
            self.prices.update(node, |[cheaper, _]| [cheaper, (price - paid + (1 << (bits - 1))) >> bits]);
        }
        for (potential, &[_, found]) in graph.costs.potentials.iter_mut().zip(self.prices.iter()) {
            *potential = found + self.margin;
        }
    }
}
