//! Partition crossover: the best of two tours, taken difference by difference.
//!
//! Cut the first tour at each edge that the second lacks. Each cut leaves two *ends*, which either
//! tour's edges pair up. Following the two pairings by turns splits the ends into cycles, and each
//! cycle can change sides on its own, if the result is still one tour.

use demon_opt::tour::City;

/// The most ends to visit in checks, which bounds the time of one crossover.
const EFFORT: usize = 20_000_000;
/// A double bridge is two cycles that only work together; a cycle looks this far for its partner.
const REACH: usize = 12;

/// A closed tour that is no longer than `first`. Both tours hold the cities from zero up.
pub fn crossover(first: &[City], second: &[City], directed: bool, cost: impl Fn(City, City) -> i64) -> Vec<City> {
    let (in_first, in_second) = (successors(first), successors(second));
    let lacks = |next: &[City], a: City, b: City| next[a as usize] != b && (directed || next[b as usize] != a);
    let cuts: Vec<usize> =
        (0..first.len()).filter(|&at| lacks(&in_second, first[at], in_first[first[at] as usize])).collect();
    // End 2k is the city before cut k, and end 2k + 1 the city after it.
    let ends = 2 * cuts.len();
    let slot = |end: usize| (cuts[end / 2] + end % 2) % first.len();
    let mut vacant = vec![[u32::MAX; 2]; first.len()];
    (0..ends).for_each(|end| vacant[first[slot(end)] as usize][end % 2] = end as u32);
    let mut claim = |city: City, side: usize| {
        let sides = &mut vacant[city as usize];
        std::mem::replace(&mut sides[if sides[side] == u32::MAX { 1 - side } else { side }], u32::MAX) as usize
    };
    let mut rival = vec![0; ends];
    for &city in second.iter().filter(|&&city| lacks(&in_first, city, in_second[city as usize])) {
        let (a, b) = (claim(city, 0), claim(in_second[city as usize], 1));
        (rival[a], rival[b]) = (b, a);
    }

    let (mut cycle_of, mut gains) = (vec![usize::MAX; ends], Vec::new());
    for mut end in (0..ends).step_by(2) {
        let mut gain = None;
        while cycle_of[end] == usize::MAX {
            (cycle_of[end], cycle_of[rival[end]]) = (gains.len(), gains.len());
            let [city, old, new] = [end, end ^ 1, rival[end]].map(|end| first[slot(end)]);
            *gain.get_or_insert(0) += cost(first[slot(end & !1)], first[slot(end | 1)]) - cost(city, new);
            debug_assert_ne!(old, new);
            end = rival[end] ^ 1;
        }
        gains.extend(gain);
    }

    // The ends at which a walk round the child enters its stretches.
    let walk = |taken: &[bool]| {
        let (rival, cycle_of) = (&rival, &cycle_of);
        let next = |&entry: &usize| {
            let exit = if entry % 2 == 1 { (entry + 1) % ends } else { (entry + ends - 1) % ends };
            Some(if taken[cycle_of[exit]] { rival[exit] } else { exit ^ 1 }).filter(|&entry| entry != 1)
        };
        std::iter::successors(Some(1), next).collect::<Vec<_>>()
    };
    let (mut taken, count) = (vec![false; gains.len()], gains.len());
    let pairs = (0..count).flat_map(|a| (a + 1..count.min(a + REACH)).map(move |b| [a, b]));
    let mut effort = EFFORT;
    for [a, b] in (0..count).map(|a| [a, a]).chain(pairs).filter(|&[a, b]| gains[a] + gains[b] > 0) {
        if !taken[a] && !taken[b] && effort >= ends {
            effort -= ends;
            (taken[a], taken[b]) = (true, true);
            let whole = walk(&taken).len() == cuts.len();
            (taken[a], taken[b]) = (whole, whole);
        }
    }
    if !taken.contains(&true) {
        return first.to_vec();
    }
    let mut child = Vec::with_capacity(first.len());
    for entry in walk(&taken) {
        let head = if entry % 2 == 1 { entry } else { (entry + ends - 1) % ends };
        let (from, to, before) = (slot(head), slot((head + 1) % ends), child.len());
        if from <= to {
            child.extend(&first[from..=to])
        } else {
            child.extend(first[from..].iter().chain(&first[..=to]))
        }
        if entry % 2 == 0 {
            child[before..].reverse();
        }
    }
    child
}

fn successors(tour: &[City]) -> Vec<City> {
    let mut next = vec![0; tour.len()];
    tour.iter().zip(tour.iter().cycle().skip(1)).for_each(|(&city, &after)| next[city as usize] = after);
    next
}

#[cfg(test)]
mod tests {
    use super::*;
    use demon_opt::random::{below, seeded};

    fn length(tour: &[City], cost: impl Fn(City, City) -> i64) -> i64 {
        tour.iter().zip(tour.iter().cycle().skip(1)).map(|(&a, &b)| cost(a, b)).sum()
    }

    #[test]
    fn each_parent_mends_the_fault_of_the_other() {
        let cost = |a: City, b: City| i64::from(a.abs_diff(b).min(14 - a.abs_diff(b)));
        let first = [0, 3, 2, 1, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13];
        let second = [13, 12, 9, 10, 11, 8, 7, 6, 5, 4, 3, 2, 1, 0];
        assert_eq!(length(&crossover(&first, &second, false, cost), cost), 14);
    }

    #[test]
    fn the_child_of_any_two_tours_is_a_tour_and_no_longer_than_the_first() {
        let mut rng = seeded(0);
        for case in 0..3000 {
            let (cities, directed) = (4 + case % 20, case % 3 == 0);
            let cost = |a: City, b: City| i64::from((a * b * 31 + a + b + if directed { 7 * a } else { 0 }) % 23);
            let [first, second] = [(); 2].map(|()| {
                let mut tour: Vec<City> = (0..cities).collect();
                (0..case % 7)
                    .for_each(|_| tour.swap(below(&mut rng, cities) as usize, below(&mut rng, cities) as usize));
                tour
            });
            let mut child = crossover(&first, &second, directed, cost);
            assert!(length(&child, cost) <= length(&first, cost));
            child.sort_unstable();
            assert!(child.into_iter().eq(0..cities));
        }
    }
}
