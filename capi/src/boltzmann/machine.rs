//! Boltzmann machines and their files.

use crate::arena::{Arena, Entered, Object, Tag, bytes};
use crate::boundary::{array, output, outputs};
use crate::numbers::{fixed, real};
use crate::status::*;
use core::ffi::c_void;
use demon_opt::boltzmann::{MAX_UNITS, Machine, Topology};

/// A Boltzmann machine, living in the caller's workspace: binary units, the visible ones first. A state
/// has probability proportional to `exp(sum b_i x_i + sum w_ij x_i x_j)`. To settle or sample it,
/// see `demon_form_machine()`.
pub struct demon_machine {}

/// Every visible unit is linked to every hidden one, and no others.
pub const DEMON_TOPOLOGY_RESTRICTED: u32 = 0;
/// Every pair is linked.
pub const DEMON_TOPOLOGY_FULL: u32 = 1;
/// The pairs that are not zero in a symmetric square table are linked.
pub const DEMON_TOPOLOGY_LINKS: u32 = 2;

// SAFETY: no other type has this tag.
unsafe impl Object for Machine<'static> {
    const TAG: Tag = Tag::Machine;
}

/// The machine, for another object to keep. The caller uses one of the two at a time.
pub(crate) fn borrow(machine: *const demon_machine) -> Outcome<&'static mut Machine<'static>> {
    Ok(Entered::<Machine<'static>>::new(machine)?.leak())
}

fn words(units: usize) -> Outcome<usize> {
    ensure(units <= MAX_UNITS, DEMON_ERROR_TOO_LARGE).map(|()| Machine::words(units))
}

/// The bytes of workspace for this many units, visible and hidden together, at most 2048;
/// `DEMON_MACHINE_WORKSPACE(units)` is at least this.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_machine_workspace_size(units: u32, size: *mut usize) -> demon_status {
    status(|| {
        output(size)?.write(bytes::<Machine<'_>>(&[words(units as usize)?])?);
        Ok(())
    })
}

/// Makes a machine whose weights are all zero. `links` is null unless `topology` is `DEMON_TOPOLOGY_LINKS`; it is copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_machine_init(
    visible: u32,
    hidden: u32,
    topology: u32,
    links: *const u8,
    workspace: *mut c_void,
    size: usize,
    machine: *mut *mut demon_machine,
) -> demon_status {
    status(|| {
        Arena::create((workspace, size), machine, |arena| {
            let units = visible.saturating_add(hidden) as usize;
            let storage = arena.words(words(units)?)?;
            ensure(links.is_null() || topology >= DEMON_TOPOLOGY_LINKS, DEMON_ERROR_OPTION_UNUSED)?;
            let topology = match topology {
                DEMON_TOPOLOGY_RESTRICTED => Topology::Restricted,
                DEMON_TOPOLOGY_FULL => Topology::Full,
                DEMON_TOPOLOGY_LINKS => Topology::Links(array(links, units * units)?),
                _ => return Err(refusal(DEMON_ERROR_CONSTANT)),
            };
            Ok((Machine::new(visible as usize, hidden as usize, topology, storage)?, 0))
        })
    })
}

/// Writes the weight between two linked units, or the bias if they are the same.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_machine_weight(
    machine: *const demon_machine,
    i: u32,
    j: u32,
    weight: *mut f64,
) -> demon_status {
    status(|| {
        let value = borrow(machine)?.weight(i as usize, j as usize).ok_or(refusal(DEMON_ERROR_INDEX))?;
        output(weight)?.write(real(value.to_bits(), 16));
        Ok(())
    })
}

/// Sets it, to 16 binary places; at most `4096 / units` in size.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_machine_set_weight(
    machine: *mut demon_machine,
    i: u32,
    j: u32,
    weight: f64,
) -> demon_status {
    status(|| Ok(borrow(machine)?.set_weight(i as usize, j as usize, fixed(weight, 0)?)?))
}

/// Writes the length of the machine's model file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_machine_file_size(machine: *const demon_machine, length: *mut usize) -> demon_status {
    status(|| {
        output(length)?.write(Machine::file_size(borrow(machine)?.units()));
        Ok(())
    })
}

/// Writes the model file, which reads the same on every CPU, to `file`, which has room for `capacity`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_machine_save(
    machine: *const demon_machine,
    file: *mut u8,
    capacity: usize,
) -> demon_status {
    status(|| {
        borrow(machine)
            .and_then(|machine| Ok(machine.save(outputs(file, capacity, Machine::file_size(machine.units()))?)?))
    })
}

/// Checks a model file, and writes its numbers of units.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_machine_inspect(
    file: *const u8,
    length: usize,
    visible: *mut u32,
    hidden: *mut u32,
) -> demon_status {
    status(|| {
        let (visible, hidden, counts) = (output(visible)?, output(hidden)?, Machine::inspect(array(file, length)?)?);
        visible.write(counts.0 as u32);
        hidden.write(counts.1 as u32);
        Ok(())
    })
}

/// Makes the machine in a model file, which is copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn demon_machine_load(
    file: *const u8,
    length: usize,
    workspace: *mut c_void,
    size: usize,
    machine: *mut *mut demon_machine,
) -> demon_status {
    status(|| {
        Arena::create((workspace, size), machine, |arena| {
            let file = array(file, length)?;
            let (visible, hidden) = Machine::inspect(file)?;
            Ok((Machine::load(file, arena.words(words(visible + hidden)?)?)?, 0))
        })
    })
}
