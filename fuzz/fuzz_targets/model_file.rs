//! The loader of model files, and what a loaded machine can then be asked to do.
#![no_main]

use demon_opt::boltzmann::{Machine, Trainer, Training};
use demon_opt::quadratic::{Method, Sampler, Start};
use demon_opt::{Fixed, Search};

/// A file with a true header and checksum round any weights, which a fuzzer could not guess.
fn framed(visible: u8, hidden: u8, weights: &[u8]) -> Vec<u8> {
    let mut file = [u32::from_le_bytes(*b"DMBM"), 1, visible.into(), hidden.into()].map(u32::to_le_bytes).concat();
    file.extend(weights);
    file.resize(Machine::file_size((visible + hidden).into()) - 4, 0);
    let step = |crc: u32, _| if crc & 1 == 1 { crc >> 1 ^ 0xedb8_8320 } else { crc >> 1 };
    file.extend((!file.iter().fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), step))).to_le_bytes());
    file
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [visible, hidden, rate, weights @ ..] = bytes else { return };
    for file in [bytes, &framed(visible % 8, hidden % 8, weights)] {
        let (mut storage, mut workspace, mut saved) =
            ([0; Machine::words(24)], [0; Trainer::words(24, 0)], vec![0; file.len()]);
        let Ok(mut machine) = Machine::load(file, &mut storage) else { continue };
        assert!(machine.save(&mut saved).is_ok() && saved == file);
        let start = Start::default();
        Sampler::new(machine.model(), &start, Method::DEMON, Machine::TEMPERATURE, 0, &mut workspace).unwrap().run(3);
        let (rows, mut training) = (vec![1; machine.visible()], Training::default());
        training.rate = Fixed::from_bits(i64::from(*rate) << 12);
        Trainer::new(&mut machine, &rows, &training, &mut workspace).unwrap().run(40);
        assert!(machine.save(&mut saved).is_ok() && Machine::load(&saved, &mut storage).is_ok());
    }
});
