//! What a machine says of a pattern.

use super::machine::{borrow, demon_machine};
use crate::boundary::{array, output, outputs};
use crate::status::*;
use demon_opt::Error;
use demon_opt::boltzmann::Machine;

fn measure(
    machine: *const demon_machine,
    (units, length): (*const u8, usize),
    result: *mut f64,
    of: fn(&Machine<'static>, &[u8]) -> Result<f64, Error>,
) -> demon_status {
    status(|| {
        output(result)?.write(of(borrow(machine)?, array(units, length)?)?);
        Ok(())
    })
}

/// Writes the energy of a state, which has a 0 or a 1 for each of the `length` units.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_machine_energy(
    machine: *const demon_machine,
    state: *const u8,
    length: usize,
    energy: *mut f64,
) -> demon_status {
    measure(machine, (state, length), energy, Machine::energy)
}

/// Writes the free energy of a pattern of the visible units. If hidden units are linked to each other, this and the
/// next two take at most 20 of those.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_machine_free_energy(
    machine: *const demon_machine,
    pattern: *const u8,
    length: usize,
    energy: *mut f64,
) -> demon_status {
    measure(machine, (pattern, length), energy, Machine::free_energy)
}

/// Writes the probability that each hidden unit is on, given the pattern. `features` has room for `capacity`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_machine_features(
    machine: *const demon_machine,
    pattern: *const u8,
    length: usize,
    features: *mut f64,
    capacity: usize,
) -> demon_status {
    status(|| {
        let machine = borrow(machine)?;
        Ok(machine
            .features(array(pattern, length)?, outputs(features, capacity, machine.units() - machine.visible())?)?)
    })
}

/// Writes the sum of the log-probabilities of each visible unit's value, given the others.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_machine_pseudo_likelihood(
    machine: *const demon_machine,
    pattern: *const u8,
    length: usize,
    likelihood: *mut f64,
) -> demon_status {
    measure(machine, (pattern, length), likelihood, Machine::pseudo_likelihood)
}

/// Writes the logarithm of the partition function: a pattern's log-likelihood is minus this and its free energy. It
/// sums over the smaller layer of a restricted machine, or all units of a full one, which may be at most 20.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_machine_log_partition(
    machine: *const demon_machine,
    logarithm: *mut f64,
) -> demon_status {
    measure(machine, (core::ptr::null(), 0), logarithm, |machine, _| machine.log_partition())
}
