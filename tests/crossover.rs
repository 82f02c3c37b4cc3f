//! Partition crossover.

use demon_opt::internal::Crossover;
use demon_opt::random::{below, seeded};
use demon_opt::tour::{City, CostFn, Costs, Route};

#[test]
fn each_parent_mends_the_fault_of_the_other() {
    let ring = CostFn::new(14, |a: City, b: City| a.abs_diff(b).min(14 - a.abs_diff(b)) as i32);
    let mut order = [0, 3, 2, 1, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13];
    let other = [13, 12, 9, 10, 11, 8, 7, 6, 5, 4, 3, 2, 1, 0];
    let gain = Crossover::improve(&ring, &Route::default(), &mut order, &other, &mut [0; Crossover::words(14)]);
    assert_eq!((gain, ring.length(&order, false)), (Ok(4), 14.0));
}

#[test]
fn a_double_bridge_is_undone_however_many_other_differences_lie_within_it() {
    let ring = CostFn::new(400, |a: City, b: City| a.abs_diff(b).min(400 - a.abs_diff(b)) as i32);
    let mut order: Vec<City> = [0..100, 300..350, 200..300, 100..200, 350..400].into_iter().flatten().collect();
    let mut other: Vec<City> = (0..400).collect();
    other[302..347].chunks_mut(3).for_each(|three| three.swap(0, 1));
    Crossover::improve(&ring, &Route::default(), &mut order, &other, &mut [0; Crossover::words(400)]).unwrap();
    assert_eq!(ring.length(&order, false), 400.0);
}

#[test]
fn the_child_follows_the_route_and_is_shorter_by_the_gain() {
    let mut rng = seeded(0);
    let mut improved = 0;
    for case in 0..3000 {
        let (cities, skew) = (4 + case % 20, if case % 3 == 0 { 7 } else { 0 });
        let costs = CostFn::new(cities as usize, |a: City, b: City| ((a * b * 31 + a + b + skew * a) % 23) as i32);
        let route = [Route::default(), Route::open(None, None), Route::open(Some(0), None)][case as usize / 3 % 3];
        let [first, second] = [(); 2].map(|()| {
            let mut tour: Vec<City> = (0..cities).collect();
            let mut slot = || 1 + below(&mut rng, cities as usize as u32 - 1) as usize;
            (0..case % 7).for_each(|_| tour.swap(slot(), slot()));
            tour
        });

        let (mut child, mut workspace) = (first.clone(), vec![0; Crossover::words(first.len())]);
        let gain = Crossover::improve(&costs, &route, &mut child, &second, &mut workspace).unwrap();
        assert_eq!(costs.length(&child, route.open), costs.length(&first, route.open) - gain as f64);
        assert!(gain >= 0 && route.start.is_none_or(|start| child[0] == start));
        child.sort_unstable();
        assert!(child.into_iter().eq(0..cities));
        improved += usize::from(gain > 0);
    }
    assert!(improved > 1000, "{improved}");
}
