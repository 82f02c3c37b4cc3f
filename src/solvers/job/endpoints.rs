//! A job as the cities and costs of one open route.
//!
//! A hole or a loop is one *endpoint*, and a stroke is two that a fixed edge joins. The start and the end are groups of
//! their own. Each rule of the job becomes a penalty that is larger than the length of any route:
//!
//! - An edge between groups pays one penalty, or two if they are not neighbours. Only the groups' own order pays the least.
//! - In a *directed* group every item has an entrance and an exit. An edge that does not lead from an exit to an
//!   entrance pays a penalty.

use super::model::{Item, Job, Visit};
use crate::Energy;
use crate::solvers::tour::costs::{Bond, Node, saturate};
use crate::solvers::tour::{City, Costs, NONE, wide};
use crate::workspace::{Cells, Plain, Workspace, words};

/// A larger group is directed only if more than one in `ONE_WAY_SHARE` of its items is one-way. Otherwise the route
/// treats those as reversible, which lets it reverse whole stretches, and they are put right afterwards.
const SMALL_GROUP: usize = 32;
const ONE_WAY_SHARE: usize = 8;
/// A group of at most this many endpoints has room among its candidates for those of the groups beside it.
const FEW_ENDPOINTS: City = 8;
/// All the penalties of a route stay below two to this power.
const PENALTY_BITS: u32 = 56;
/// Positions may differ by this much on an axis.
const WIDEST_MAP: u32 = 1 << 29;

// The bits of an endpoint's role. Outside a directed group it has neither of the first two.
const ENTRANCE: City = 1;
const EXIT: City = 2;
const IN_FEW: City = 4;

#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Endpoint {
    point: City,
    /// Counted from 1. The start's is 0, and the end's is one past the last.
    pub group: City,
    role: City,
    /// `NONE` for the start and the end.
    pub item: City,
}

#[allow(unsafe_code)]
// SAFETY: four integers of one type.
unsafe impl Plain for Endpoint {}

impl Endpoint {
    pub fn is_directed(&self) -> bool {
        self.role & (ENTRANCE | EXIT) != 0
    }

    pub fn is_exit(&self) -> bool {
        self.role & EXIT != 0
    }

    #[inline]
    fn penalties(&self, other: &Self) -> City {
        if self.group == other.group {
            return (self.role & other.role & (ENTRANCE | EXIT) != 0).into();
        }
        let (from, to) = if self.group < other.group { (self, other) } else { (other, self) };
        (to.group - from.group).min(2) + City::from(from.role & ENTRANCE != 0) + City::from(to.is_exit())
    }
}

fn is_directed(group: &[Item]) -> bool {
    let one_way = group.iter().filter(|item| item.is_one_way()).count();
    one_way > 0 && (group.len() <= SMALL_GROUP || one_way * ONE_WAY_SHARE > group.len())
}

/// How many endpoints a group has.
fn count(group: &[Item]) -> usize {
    group.len() + if is_directed(group) { group.len() } else { group.iter().filter(|item| item.has_length()).count() }
}

/// How the groups are stacked, one above the other, so that a k-d tree keeps them apart.
#[derive(Clone, Copy, Default)]
struct Stack {
    lowest: [i32; 3],
    /// Positions lose this many bits.
    shift: u32,
    /// The height between groups: more than any distance within one.
    storey: u32,
}

pub(super) struct Endpoints<'a, C> {
    pub costs: C,
    pub job: Job<'a>,
    /// Those of the items in turn, and then of the start and the end.
    pub all: &'a mut [Endpoint],
    /// The first endpoint of each item, and one more.
    firsts: &'a mut [City],
    /// The first item of each group, and one more.
    starts: &'a mut [City],
    pub groups: City,
    /// Whether the route alone cannot find every order and entry.
    pub needs_relocation: bool,
    penalty: Energy,
    /// Costs lose this many bits, to make room for the penalties.
    pub shift: u32,
    stack: Stack,
}

impl Endpoints<'_, ()> {
    pub const fn words(items: usize, endpoints: usize) -> usize {
        words::<Endpoint>(endpoints) + 2 * words::<City>(items.saturating_add(1))
    }

    pub fn count(job: &Job<'_>) -> usize {
        job.groups().map(count).sum::<usize>() + usize::from(job.start.is_some()) + usize::from(job.end.is_some())
    }
}

impl<'a, C: Costs> Endpoints<'a, C> {
    /// Endpoints without points or penalties, until [`lay_out`](Self::lay_out) is called.
    #[inline(always)]
    pub fn blank(costs: C, job: &Job<'a>, workspace: &mut Workspace<'a>) -> Self {
        Self {
            costs,
            job: *job,
            all: workspace.take(Endpoints::count(job)),
            firsts: workspace.take(job.items.len() + 1),
            starts: workspace.take(job.items.len() + 1),
            groups: 0,
            needs_relocation: false,
            penalty: 0,
            shift: 0,
            stack: Stack::default(),
        }
    }

    /// Gives each item its endpoints, as the job enters it.
    #[inline(never)]
    pub fn lay_out(&mut self) {
        let (mut endpoint, mut index): (City, City) = (0, 0);
        for group in self.job.groups() {
            self.starts.put(self.groups, index);
            self.groups += 1;
            let is_directed = is_directed(group);
            let few = if count(group) <= FEW_ENDPOINTS as usize { IN_FEW } else { 0 };
            for item in group {
                let is_misread = if is_directed { item.ways() > 1 } else { item.is_loop() || item.is_one_way() };
                self.needs_relocation |= is_misread;
                self.firsts.put(index, endpoint);
                let endpoints = 1 + usize::from(is_directed || item.has_length());
                for (point, role) in item.ends(0).into_iter().zip([ENTRANCE, EXIT]).take(endpoints) {
                    let role = few | if is_directed { role } else { 0 };
                    self.all.put(endpoint, Endpoint { point: point as City, group: self.groups, role, item: index });
                    endpoint += 1;
                }
                index += 1;
            }
        }
        self.starts.put(self.groups, index);
        self.firsts.put(index, endpoint);

        for (point, group) in [(self.job.start, 0), (self.job.end, self.groups + 1)] {
            if let Some(point) = point {
                self.all.put(endpoint, Endpoint { point: point as City, group, role: IN_FEW, item: NONE });
                endpoint += 1;
            }
        }
    }

    /// Gives them their positions, which comes next.
    pub fn stack_groups(&mut self) {
        let (mut lowest, mut highest) = ([i32::MAX; 3], [i32::MIN; 3]);
        for position in (0..self.costs.cities() as City).map_while(|point| self.costs.position(point)) {
            for axis in 0..3usize {
                lowest.update(axis, |low| low.min(position.at(axis)));
                highest.update(axis, |high| high.max(position.at(axis)));
            }
        }
        let span = (0..3usize).map(|axis| highest.at(axis).abs_diff(lowest.at(axis))).max().unwrap_or(0);

        // A group is at most one span high, and two spans are more than its diagonal.
        let storey = |shift: u32| 3 * (u64::from(span) >> shift) + 1;
        let fits = |&shift: &u32| storey(shift) * u64::from(wide(self.groups) + 2) <= WIDEST_MAP.into();
        let shift = (0..32).find(fits).unwrap_or(31);
        self.stack = Stack { lowest, shift, storey: storey(shift) as u32 };
    }

    /// Makes a penalty dearer than this much `travel`.
    pub fn set_penalty(&mut self, travel: Energy) {
        let bits = |value: u64| u64::BITS - value.leading_zeros();
        let all_penalties = bits(travel.unsigned_abs()) + bits(u64::from(wide(self.groups)) + 2);
        self.shift = all_penalties.saturating_sub(PENALTY_BITS);
        // It is far above any level of the search too, which follows the travel.
        self.penalty = ((travel.abs() >> self.shift) + 1) << 1;
    }

    /// What every valid route pays in penalties.
    pub fn least_penalties(&self) -> Energy {
        let groups = wide(self.groups) + u32::from(self.job.start.is_some()) + u32::from(self.job.end.is_some());
        self.penalty * Energy::from(groups.saturating_sub(1))
    }

    /// The endpoints of an item.
    pub fn of(&self, item: u32) -> core::ops::Range<City> {
        self.firsts.at(item)..self.firsts.at(item + 1)
    }

    /// The places in a sequence of the items of a group.
    pub fn places(&self, group: City) -> core::ops::Range<usize> {
        self.starts.at(group - 1) as usize..self.starts.at(group) as usize
    }

    pub fn point(&self, endpoint: City) -> u32 {
        wide(self.all.at(endpoint).point)
    }

    /// The group of an item.
    pub fn group_of(&self, item: u32) -> City {
        self.all.at(self.firsts.at(item)).group
    }

    /// The endpoints of the start and of the end.
    pub fn anchors(&self) -> [Option<City>; 2] {
        let first = self.firsts.at(self.job.items.len());
        [self.job.start.map(|_| first), self.job.end.map(|_| first + City::from(self.job.start.is_some()))]
    }

    /// Moves the endpoints of an item to where a `visit` enters and leaves it.
    pub fn enter(&mut self, visit: Visit) {
        for (endpoint, point) in self.of(visit.item).zip(self.job.items.at(visit.item).ends(visit.entry)) {
            self.all.update(endpoint, |endpoint| Endpoint { point: point as City, ..endpoint });
        }
    }

    /// The visit that begins at an endpoint.
    pub fn visit(&self, endpoint: City) -> Visit {
        let Endpoint { point, item, .. } = self.all.at(endpoint);
        let described = self.job.items.at(item);
        Visit { item: wide(item), entry: if described.is_one_way() { 0 } else { wide(point) - described.ends(0)[0] } }
    }

    /// The cost between two points.
    #[inline(always)]
    pub fn leg(&self, from: u32, to: u32) -> Energy {
        if from == to { 0 } else { self.costs.wide_cost(from as City, to as City) }
    }
}

impl<C: Costs> Costs for Endpoints<'_, C> {
    fn cities(&self) -> usize {
        self.all.len()
    }

    fn cost(&self, from: City, to: City) -> i32 {
        saturate(self.wide_cost(from, to))
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn wide_cost(&self, from: City, to: City) -> Energy {
        let (from, to) = (self.all.at(from), self.all.at(to));
        let leg = self.leg(wide(from.point), wide(to.point)) >> self.shift;
        if from.group != to.group || from.role & to.role & (ENTRANCE | EXIT) != 0 {
            leg + self.penalty * Energy::from(from.penalties(&to))
        } else if from.item == to.item {
            0
        } else {
            leg
        }
    }

    fn position(&self, city: City) -> Option<[i32; 3]> {
        let (endpoint, Stack { lowest, shift, storey }) = (self.all.at(city), self.stack);
        let position = self.costs.position(endpoint.point)?;
        let [x, y, z] = core::array::from_fn(|axis| position.at(axis).abs_diff(lowest.at(axis)) >> shift);
        Some([x as i32, y as i32, (z + wide(endpoint.group) * storey) as i32])
    }

    #[inline(always)]
    fn bond(&self, Node(a): Node, Node(b): Node) -> Bond {
        let (Some(from), Some(to)) = (self.all.get(a as usize), self.all.get(b as usize)) else {
            // One is the depot, which stands for a free start or end.
            let group = self.all.at(a.min(b)).group;
            let is_outermost = group == 1 && self.job.start.is_none() || group == self.groups && self.job.end.is_none();
            return if is_outermost { Bond::Candidate } else { Bond::None };
        };
        match (from.group == to.group, from.penalties(to)) {
            (true, 0) if from.item != to.item => Bond::Any,
            (false, 1) if from.role & IN_FEW != 0 => Bond::Candidate,
            _ => Bond::None,
        }
    }

    fn horizon(&self) -> u32 {
        self.stack.storey - self.stack.storey / 3
    }
}
