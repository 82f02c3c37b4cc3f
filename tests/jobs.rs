//! Whole jobs, beside an exact search of their orders and entries.

use demon_opt::random::{DefaultRng, below, seeded};
use demon_opt::tour::{CostFn, Costs, Item, Job, Metric, Points, RealPoints, Sequencer, Visit};
use demon_opt::{Budget, Error, Fixed, Options, Report, Search, Stop};
use proptest::prelude::*;

mod seeded_cases;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Hole,
    Stroke,
    OneWay,
    Loop,
}
const KINDS: [Kind; 4] = [Kind::Hole, Kind::Stroke, Kind::OneWay, Kind::Loop];

/// A job as the tests see it, with nothing of the library's.
#[derive(Debug, Default)]
struct Stated {
    points: Vec<[i32; 2]>,
    /// The kind, the points and the group.
    items: Vec<(Kind, std::ops::Range<u32>, u32)>,
    anchors: [Option<u32>; 2],
    precedence: Vec<[u32; 2]>,
}

impl Stated {
    fn random(rng: &mut DefaultRng, items: usize, kinds: &[Kind], groups: u32, [side, size]: [u32; 2]) -> Self {
        let mut stated = Self::default();
        let mut numbers: Vec<u32> = (0..items).map(|_| 3 * below(rng, groups)).collect();
        numbers.sort();
        for group in numbers {
            let (kind, first) = (kinds[below(rng, kinds.len() as u32) as usize], stated.points.len() as u32);
            let corner = [below(rng, side), below(rng, side)];
            for _ in 0..if kind == Kind::Hole { 1 } else { 2 + below(rng, 3) } {
                stated.points.push(corner.map(|at| (at + below(rng, size)) as i32));
            }
            stated.items.push((kind, first..stated.points.len() as u32, group));
        }
        stated.anchors = [0; 2].map(|_| {
            stated.points.push([0; 2].map(|_| below(rng, side) as i32));
            (below(rng, 2) == 0).then_some(stated.points.len() as u32 - 1)
        });
        stated
    }

    /// Adds random rules that some order keeps, though seldom the order given.
    fn with_rules(mut self, rng: &mut DefaultRng, rules: usize) -> Self {
        let keys: Vec<_> = self.items.iter().zip(0..).map(|(item, at)| (item.2, below(rng, 1000), at)).collect();
        for _ in 0..rules * usize::from(keys.len() > 1) {
            let [a, b] = [0; 2].map(|_| keys[below(rng, keys.len() as u32) as usize]);
            self.precedence.extend((a != b).then_some([a.min(b).2, a.max(b).2]));
        }
        self
    }

    fn job(&self) -> Job<'static> {
        let items = self.items.iter().cloned().map(|(kind, points, group)| {
            match kind {
                Kind::Hole => Item::hole(points.start),
                Kind::Stroke => Item::stroke(points),
                Kind::OneWay => Item::one_way(points),
                Kind::Loop => Item::closed(points),
            }
            .in_group(group)
        });
        let mut job = Job::new(items.collect::<Vec<_>>().leak());
        [job.start, job.end] = self.anchors;
        job.precedence = self.precedence.clone().leak();
        job
    }

    /// The points at which an item may be entered and left.
    fn ways(&self, item: usize) -> Vec<[u32; 2]> {
        let (kind, points, _) = self.items[item].clone();
        match kind {
            Kind::Hole | Kind::Loop => points.map(|point| [point; 2]).collect(),
            Kind::Stroke => vec![[points.start, points.end - 1], [points.end - 1, points.start]],
            Kind::OneWay => vec![[points.start, points.end - 1]],
        }
    }

    fn leg(&self, from: Option<u32>, to: Option<u32>) -> f64 {
        let Some(([x, y], [u, v])) = from.zip(to).map(|(a, b)| (self.points[a as usize], self.points[b as usize]))
        else {
            return 0.0;
        };
        f64::from(x - u).hypot(f64::from(y - v)).round()
    }

    /// The travel of `visits`, which must keep every rule.
    fn travel(&self, visits: &[Visit]) -> f64 {
        let mut seen: Vec<u32> = visits.iter().map(|visit| visit.item).collect();
        assert!(seen.is_sorted_by_key(|&item| self.items[item as usize].2), "{visits:?}");
        let place = |item| seen.iter().position(|&other| other == item);
        assert!(self.precedence.iter().all(|&[first, then]| place(first) < place(then)), "{visits:?}");
        seen.sort();
        assert!(seen.into_iter().eq(0..self.items.len() as u32), "{visits:?}");

        let (mut at, mut travel) = (self.anchors[0], 0.0);
        for visit in visits {
            let entry = self.items[visit.item as usize].1.start + visit.entry;
            let [_, exit] = self.ways(visit.item as usize).into_iter().find(|way| way[0] == entry).unwrap();
            travel += self.leg(at.replace(exit), Some(entry));
        }
        travel + self.leg(at, self.anchors[1])
    }

    /// By Held and Karp's recursion over the items that are done and the point that was left last.
    fn optimum(&self) -> f64 {
        let count = self.items.len();
        let mut reached = vec![std::collections::HashMap::new(); 1 << count];
        reached[0].insert(self.anchors[0], 0.0);
        for done in 0..(1usize << count) - 1 {
            let group = self.items[done.trailing_ones() as usize].2;
            for (at, travel) in std::mem::take(&mut reached[done]) {
                let is_due = |item| self.precedence.iter().all(|&[a, b]| b as usize != item || done >> a & 1 == 1);
                let left = (0..count).filter(|&item| done >> item & 1 == 0 && self.items[item].2 == group);
                for item in left.filter(|&item| is_due(item)) {
                    for [entry, exit] in self.ways(item) {
                        let least = reached[done | 1 << item].entry(Some(exit)).or_insert(f64::MAX);
                        *least = least.min(travel + self.leg(at, Some(entry)));
                    }
                }
            }
        }
        reached
            .pop()
            .unwrap()
            .into_iter()
            .map(|(at, travel)| travel + self.leg(at, self.anchors[1]))
            .fold(f64::MAX, f64::min)
    }

    fn search(&self, options: &Options<'_>) -> Sequencer<'_, Points<'_>> {
        let job = self.job();
        let rules = Sequencer::precedence_words(self.items.len(), self.precedence.len());
        assert!(Sequencer::words_for(&job) <= Sequencer::words(self.items.len()) + rules);
        let costs = Points::new(&self.points, Metric::Euclidean).unwrap();
        Sequencer::new(costs, &job, options, vec![0; Sequencer::words_for(&job)].leak()).unwrap()
    }

    fn solve(&self, options: &Options<'_>) -> (Vec<Visit>, Report) {
        let mut search = self.search(options);
        let report = search.solve();
        assert_eq!([report.energy as f64, search.travel()], [self.travel(search.best()); 2]);
        (search.best().to_vec(), report)
    }
}

fn some_kinds(mask: u32) -> Vec<Kind> {
    KINDS.into_iter().filter(|&kind| mask >> kind as u32 & 1 == 1).collect()
}

proptest! {
    #![proptest_config(seeded_cases::config(400))]

    #[test]
    fn a_small_job_is_solved(seed: u64, items in 0..=8usize, mask in 1..16u32, groups in 1..5u32, size in 1..1000u32) {
        let stated = Stated::random(&mut seeded(seed), items, &some_kinds(mask), groups, [1000, size]);
        prop_assert_eq!(stated.solve(&Options::default().seed(seed)).1.energy as f64, stated.optimum());
    }

    #[test]
    fn a_small_job_with_rules_is_solved(
        seed: u64, items in 2..=8usize, mask in 1..16u32, groups in 1..4u32, size in 1..1000u32, rules in 1..12usize,
    ) {
        let rng = &mut seeded(seed);
        let stated = Stated::random(rng, items, &some_kinds(mask), groups, [1000, size]).with_rules(rng, rules);
        prop_assert_eq!(stated.solve(&Options::default().seed(seed)).1.energy as f64, stated.optimum());
    }
}

proptest! {
    #![proptest_config(seeded_cases::config(60))]

    #[test]
    fn the_best_order_is_valid_after_every_slice_and_slices_change_nothing(
        seed: u64, items in 1..150usize, mask in 1..16u32, groups in 1..60u32, side in 1..2000u32,
        rules in prop_oneof![Just(0), 1..200usize],
    ) {
        let rng = &mut seeded(seed);
        let stated = Stated::random(rng, items, &some_kinds(mask), groups * groups / 60 + 1, [side, 1 + side / 8]);
        let stated = stated.with_rules(rng, rules);
        let options = Options::default().seed(seed).trials(700);
        let mut search = stated.search(&options);
        let mut least = stated.travel(search.best());
        prop_assert!(rules > 0 || search.best().iter().copied().eq(stated.job().as_given()));
        while search.run(1 + below(rng, 40)).is_none() {
            let travel = stated.travel(search.best());
            prop_assert!(travel <= least && travel == search.report().energy as f64);
            least = travel;
        }
        prop_assert_eq!((search.best().to_vec(), search.report()), stated.solve(&options));
    }
}

/// Dashes along the rows of a page, shuffled. The best order joins them all, and goes down one row at a time.
fn hatching(kind: Kind, rows: i32, dashes: i32) -> (Stated, f64) {
    let mut stated = Stated::default();
    let mut cells: Vec<i32> = (0..rows * dashes).collect();
    let rng = &mut seeded(1);
    (1..cells.len()).for_each(|at| cells.swap(at, below(rng, at as u32 + 1) as usize));
    for cell in cells {
        let (row, column, first) = (cell / dashes, cell % dashes, stated.points.len() as u32);
        let mut ends = [[100 * column, 30 * row], [100 * column + 100, 30 * row]];
        if if kind == Kind::OneWay { row % 2 == 1 } else { below(rng, 2) == 1 } {
            ends.reverse();
        }
        stated.points.extend(ends);
        stated.items.push((kind, first..first + 2, 0));
    }
    (stated, f64::from(30 * (rows - 1)))
}

#[test]
fn thousands_of_dashes_are_joined_end_to_end() {
    for kind in [Kind::Stroke, Kind::OneWay] {
        let (stated, optimum) = hatching(kind, 40, 100);
        let travel = stated.solve(&Options::default().trials(30_000)).1.energy as f64;
        assert!(travel <= 1.1 * optimum, "{kind:?}: {travel}");
    }
}

#[test]
fn loops_are_entered_where_they_touch() {
    // Rings of 60 vertices and growing size, which all pass through the origin. Each begins at a random vertex.
    let (mut stated, rng) = (Stated::default(), &mut seeded(2));
    for ring in 0..100 {
        let (radius, turn, first) = (f64::from(1000 + 50 * ring), below(rng, 60), stated.points.len() as u32);
        let angles = (0..60).map(|vertex| f64::from((vertex + turn) % 60) * std::f64::consts::TAU / 60.0);
        stated
            .points
            .extend(angles.map(|angle| [(radius * (1.0 - angle.cos())) as i32, (radius * angle.sin()) as i32]));
        stated.items.push((Kind::Loop, first..first + 60, 0));
    }
    stated.points.push([-300, 400]);
    stated.anchors[0] = Some(6000);
    assert_eq!(stated.solve(&Options::default()).1.energy, 500);
}

#[test]
fn a_stop_from_outside_keeps_what_was_found() {
    let (mut stated, optimum) = hatching(Kind::Stroke, 20, 20);
    let mut options = Options::default();
    options.budget = Budget::Paced;
    for (stop, is_ruled) in [Stop::Cancelled, Stop::Deadline].into_iter().flat_map(|stop| [(stop, false), (stop, true)])
    {
        // The rule joins two neighbours, and so costs little.
        let dash = |x: i32| {
            (0..400).find(|&item| {
                stated.points[2 * item as usize..][..2].iter().all(|end| end[1] == 0 && (end[0] - x).abs() == 50)
            })
        };
        stated.precedence = Vec::from_iter(is_ruled.then(|| [dash(50).unwrap(), dash(150).unwrap()]));
        let mut search = stated.search(&options);
        while search.report().trials == 0 {
            search.run(1);
        }
        if stop == Stop::Cancelled {
            search.cancel()
        } else {
            search.set_progress(Fixed::ONE)
        }
        assert_eq!(search.run(1), Some(stop));
        assert!(stated.travel(search.best()) < 2.0 * optimum);
    }
}

#[test]
fn a_target_stops_the_search_as_soon_as_it_is_met() {
    let stated = Stated::random(&mut seeded(3), 300, &[Kind::Hole, Kind::Stroke], 3, [10_000, 2_000]);
    let (_, first) = stated.solve(&Options::default().trials(1));
    let (_, reached) = stated.solve(&Options::default().target(first.energy - 1));
    assert!(reached.stop == Some(Stop::Target) && reached.energy < first.energy && reached.trials < 500);
}

#[test]
fn an_outlier_and_many_groups_do_not_blur_the_order() {
    let mut stated = Stated::random(&mut seeded(4), 8, &KINDS, 3, [1000, 300]);
    stated.anchors = [None; 2];
    let mut points: Vec<[f64; 2]> = stated.points.iter().map(|point| point.map(f64::from)).collect();
    points.push([1e12, 1e12]);
    let (costs, job) = (RealPoints::new(&points, Metric::Euclidean).unwrap(), stated.job());
    let mut memory = vec![0; Sequencer::words_for(&job)];
    let mut search = Sequencer::new(costs, &job, &Options::default(), &mut memory).unwrap();
    search.solve();
    assert!((search.travel() - stated.optimum()).abs() < 4.0);
}

#[test]
#[cfg(not(feature = "lean"))] // Firmware has no job so large.
fn a_large_group_beside_a_small_one_is_ordered_as_well_as_alone() {
    const HOLES: u32 = 20_000;
    let mut rng = seeded(1);
    let points: Vec<[i32; 2]> = (0..HOLES + 3).map(|_| [(); 2].map(|()| below(&mut rng, 1 << 20) as i32)).collect();
    let costs = Points::new(&points, Metric::Euclidean).unwrap();
    let travel = |count: u32| {
        let items: Vec<Item> = (0..count).map(|hole| Item::hole(hole).in_group(hole / HOLES)).collect();
        let job = Job::new(&items);
        let mut memory = vec![0; Sequencer::words_for(&job)];
        Sequencer::new(costs, &job, &Options::default().trials(1), &mut memory).unwrap().solve().energy
    };
    // The three more legs are no longer than the board is wide.
    assert!(travel(HOLES + 3) < travel(HOLES) + (3 << 20));
}

#[test]
fn costs_without_positions_will_do() {
    let stated = Stated::random(&mut seeded(5), 8, &KINDS, 2, [1000, 300]);
    let (points, job) = (Points::new(&stated.points, Metric::Euclidean).unwrap(), stated.job());
    let costs = CostFn::new(points.cities(), |from, to| points.cost(from, to));
    let mut memory = vec![0; Sequencer::words_for(&job)];
    let report = Sequencer::new(costs, &job, &Options::default(), &mut memory).unwrap().solve();
    assert_eq!(report.energy as f64, stated.optimum());
}

#[test]
fn a_faulty_job_is_refused() {
    let costs = Points::new(&[[0, 0], [3, 4], [6, 8]], Metric::Euclidean).unwrap();
    let refusal = |items: &[Item], start, words: usize| {
        let mut job = Job::new(items);
        job.start = start;
        Sequencer::new(costs, &job, &Options::default(), &mut vec![0; words]).err()
    };
    assert_eq!(refusal(&[Item::stroke(0..3)], Some(2), 2000), None);
    assert_eq!(refusal(&[Item::stroke(0..3)], Some(2), 20), Some(Error::Workspace));
    assert_eq!(refusal(&[Item::stroke(0..3)], Some(3), 2000), Some(Error::Index));
    assert_eq!(refusal(&[Item::stroke(1..4)], None, 2000), Some(Error::Index));
    assert_eq!(refusal(&[Item::closed(1..1)], None, 2000), Some(Error::Index));
    assert_eq!(refusal(&[Item::hole(0).in_group(1), Item::hole(1)], None, 2000), Some(Error::OptionValue));

    let items = [Item::one_way(0..2), Item::hole(2)];
    let travel = |entry| Job::new(&items).travel(&costs, [Visit { item: 1, entry: 0 }, Visit { item: 0, entry }]);
    assert_eq!([travel(0), travel(1)], [Ok(10.0), Err(Error::Index)]);
}

#[test]
fn rules_that_no_order_keeps_are_refused_by_name() {
    let costs = Points::new(&[[0, 0], [3, 4], [6, 8], [9, 9]], Metric::Euclidean).unwrap();
    let items = [Item::hole(0), Item::hole(1), Item::hole(2), Item::hole(3).in_group(1)];
    let refusal = |rules: &[[u32; 2]]| {
        let mut job = Job::new(&items);
        job.precedence = rules;
        Sequencer::new(costs, &job, &Options::default(), &mut vec![0; Sequencer::words_for(&job)]).err()
    };
    assert_eq!(refusal(&[[2, 1], [1, 0], [1, 0], [0, 3]]), None);
    assert_eq!(refusal(&[[2, 1], [1, 0], [0, 2]]), Some(Error::Cycle));
    assert_eq!(refusal(&[[1, 1]]), Some(Error::Cycle));
    assert_eq!(refusal(&[[3, 0]]), Some(Error::GroupOrder));
    assert_eq!(refusal(&[[0, 4]]), Some(Error::Index));
}

#[test]
fn a_target_stops_a_search_with_rules() {
    let rng = &mut seeded(6);
    let stated = Stated::random(rng, 200, &KINDS, 2, [10_000, 500]).with_rules(rng, 60);
    let (_, whole) = stated.solve(&Options::default().trials(8000));
    let (_, reached) = stated.solve(&Options::default().trials(8000).target(whole.energy * 21 / 20));
    assert!(reached.stop == Some(Stop::Target) && reached.energy <= whole.energy * 21 / 20 && reached.trials < 8000);
}

#[test]
#[cfg(not(feature = "lean"))] // Firmware has no job so large.
fn a_large_job_has_a_fair_order_once_it_is_laid_out() {
    let (rng, items) = (&mut seeded(7), 20_000);
    let stated = Stated::random(rng, items, &[Kind::Hole], 1, [1_000_000, 1]);
    let mut search = stated.search(&Options::default());
    search.run(6);
    // The best tour of random points in a unit square is about 0.7124 √n long, and Hilbert's curve a third longer.
    assert!(stated.travel(search.best()) < 1.45 * 0.7124e6 * (items as f64).sqrt());
}
