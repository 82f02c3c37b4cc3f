//! Learning, checked by enumerating the machine's states, and the model file.

use demon_opt::boltzmann::*;
use demon_opt::{Error, Fixed, Search};

fn machine(visible: usize, hidden: usize, topology: Topology<'_>) -> Machine<'static> {
    Machine::new(visible, hidden, topology, vec![0; Machine::words(visible + hidden)].leak()).unwrap()
}

fn train(machine: &mut Machine<'_>, rows: &[u8], seed: u64, slice: u32) {
    let (mut workspace, mut training) = (vec![0; Trainer::words(machine.units(), 0)], Training::default());
    training.seed = seed;
    let mut trainer = Trainer::new(machine, rows, &training, &mut workspace).unwrap();
    while trainer.run(slice).is_none() {}
}

fn file(machine: &Machine<'_>) -> Vec<u8> {
    let mut file = vec![0; Machine::file_size(machine.units())];
    machine.save(&mut file).unwrap();
    file
}

/// The log of the weight of the state whose units are the bits of `state`.
fn harmony(machine: &Machine<'_>, state: usize) -> f64 {
    let on = || (0..machine.units()).filter(move |i| state >> i & 1 == 1);
    on().flat_map(|i| on().filter(move |&j| j >= i).filter_map(move |j| machine.weight(i, j))).map(Fixed::to_f64).sum()
}

/// Of 40 seeds, how many give a machine whose best state for each input has the same output.
fn encoders_learned(side: usize, hidden: usize) -> usize {
    let (units, group) = (2 * side + hidden, |unit: usize| (unit / side).min(2));
    let linked = |a: usize, b: usize| u8::from((a == b) != (a.max(b) == 2));
    let links: Vec<u8> = (0..units * units).map(|at| linked(group(at / units), group(at % units))).collect();
    let rows: Vec<u8> = (0..2 * side * side).map(|at| u8::from(at / (2 * side) == at % side)).collect();
    let learned = |&seed: &u64| {
        let mut machine = machine(2 * side, hidden, Topology::Links(&links));
        train(&mut machine, &rows, seed, u32::MAX);
        (0..side).all(|input| {
            let states = (0..1 << (side + hidden)).map(|rest| (harmony(&machine, rest << side | 1 << input), rest));
            states.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap().1 % (1 << side) == 1 << input
        })
    };
    let count = (0..40).filter(learned).count();
    println!("{side}-{hidden}-{side} encoder: learned from {count} of 40 seeds");
    count
}

#[test]
fn the_4_2_4_encoder_is_learned() {
    assert!(encoders_learned(4, 2) >= 38);
}

#[test]
fn the_8_3_8_encoder_is_learned() {
    assert!(encoders_learned(8, 3) >= 30);
}

#[test]
fn a_machine_learns_the_frequencies_of_its_rows() {
    // Even parity, which no machine without hidden units can tell from noise; 110 comes twice.
    let rows = [0, 0, 0, 1, 1, 0, 1, 0, 1, 0, 1, 1, 1, 1, 0];
    for topology in [Topology::Restricted, Topology::Full] {
        let mut learned = [0.0; 8];
        for seed in 0..8 {
            let mut machine = machine(3, 6, topology);
            train(&mut machine, &rows, seed, u32::MAX);
            let weight =
                |visible: usize| (0..64).map(|hidden| harmony(&machine, hidden << 3 | visible).exp()).sum::<f64>();
            (0..8).for_each(|visible| learned[visible] += weight(visible) / (0..8).map(weight).sum::<f64>() / 8.0);
        }
        let shares = [0.2, 0.0, 0.0, 0.4, 0.0, 0.2, 0.2, 0.0];
        assert!(
            learned.iter().zip(shares).all(|(learned, share)| (learned - share).abs() < 0.05),
            "{topology:?}: {learned:?}"
        );
    }
}

#[test]
fn slicing_changes_nothing_and_a_saved_machine_comes_back_whole() {
    let [whole, sliced] = [u32::MAX, 7].map(|slice| {
        let mut machine = machine(2, 2, Topology::Restricted);
        train(&mut machine, &[0, 1, 1, 0], 3, slice);
        file(&machine)
    });
    assert_eq!(whole, sliced);
    assert_eq!(file(&Machine::load(&whole, &mut [0; Machine::words(4)]).unwrap()), whole);
}

/// Written with Python's `struct` and `zlib`. Every release must read these bytes.
const VERSION_1: &[u8] = b"DMBM\
    \x01\x00\x00\x00\x02\x00\x00\x00\x01\x00\x00\x00\x00\x80\x00\x00\x00\x00\x00\x80\
    \x00\xc0\xfe\xff\x00\x00\x00\x00\x00\x00\x03\x00\x00\x00\xfe\xff\x50\x95\xd7\x19";

#[test]
fn format_version_1_opens() {
    let mut storage = [0; Machine::words(3)];
    let machine = Machine::load(VERSION_1, &mut storage).unwrap();
    let weights =
        [(0, 0), (0, 1), (2, 0), (1, 1), (1, 2), (2, 2)].map(|(i, j)| machine.weight(i, j).map(Fixed::to_f64));
    assert_eq!(weights, [Some(0.5), None, Some(-1.25), Some(0.0), Some(3.0), Some(-2.0)]);
    assert_eq!((machine.visible(), machine.model().energy(&[0, 1, 1])), (2, Ok(-1 << 16)));
}

#[test]
fn a_damaged_or_later_file_is_refused() {
    for at in 0..VERSION_1.len() {
        let mut damaged = VERSION_1.to_vec();
        damaged[at] ^= 2;
        assert_eq!(Machine::inspect(&damaged), Err(if at / 4 == 1 { Error::Version } else { Error::Corrupt }));
        assert!(Machine::inspect(&VERSION_1[..at]).is_err());
    }
}

#[test]
fn bad_machines_and_rows_are_refused() {
    assert_eq!(Machine::new(MAX_UNITS, 1, Topology::Full, &mut []).err(), Some(Error::TooLarge));
    assert_eq!(Machine::new(1, 1, Topology::Links(&[0, 1, 0, 0]), &mut [0; 9]).err(), Some(Error::Asymmetric));
    let mut machine = machine(2, 1, Topology::Restricted);
    assert_eq!(machine.set_weight(0, 1, Fixed::ONE), Err(Error::Index));
    for (rows, error) in [(&[][..], Error::Length), (&[0, 1, 1], Error::Length), (&[0, 2], Error::Range)] {
        assert_eq!(Trainer::new(&mut machine, rows, &Training::default(), &mut [0; 99]).err(), Some(error));
    }
}
