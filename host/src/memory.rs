//! Allocating a workspace, and sharing one out.

use crate::Error;
use bytemuck::{Pod, Zeroable};

/// Like `vec![0; length]`, but a lack of memory is an error and not an abort.
///
/// # Errors
/// There is not enough memory.
pub fn zeroed<T: Zeroable>(length: usize) -> Result<Vec<T>, Error> {
    bytemuck::try_zeroed_vec(length).map_err(|()| Error::Memory(length.saturating_mul(size_of::<T>())))
}

/// The words that [`take`] uses for `count` values.
pub(crate) fn words<T>(count: usize) -> usize {
    count.saturating_mul(size_of::<T>()).div_ceil(size_of::<u64>())
}

/// Takes `count` values from the front of `workspace`.
pub(crate) fn take<'a, T: Pod>(workspace: &mut &'a mut [u64], count: usize) -> Result<&'a mut [T], Error> {
    let taken = workspace.split_off_mut(..words::<T>(count)).ok_or(demon_opt::Error::Workspace)?;
    let bytes: &mut [u8] = bytemuck::cast_slice_mut(taken);
    Ok(bytemuck::cast_slice_mut(&mut bytes[..count * size_of::<T>()]))
}
