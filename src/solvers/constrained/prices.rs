//! The prices of violations, which find their own level.
//!
//! A constraint that is violated gets dearer, and all get cheaper while none is. So the search keeps crossing the edge
//! of the feasible region, where the best assignments lie, and is never walled in by a penalty. Each side of an equation
//! has its own price.

use super::current::Current;
use super::form::{CostOf, Form};
use super::number::{Amount, Cost, Share, lesser};
use crate::workspace::Cells;

/// A change of price: a share of the price itself, and for the row's largest coefficient an amount of energy.
#[derive(Clone, Copy)]
pub(super) struct Change<C> {
    pub share: Share,
    pub energy: C,
}

/// Starts each row at the price at which its largest coefficient costs this `energy`.
#[inline(never)]
pub(super) fn start<F: Form>(state: &mut Current<'_, F>, energy: CostOf<F>) {
    for (index, account) in state.accounts.iter_mut().enumerate() {
        account.prices = [lesser(state.model.row(index).largest.price_for(energy), state.model.ceiling(index)); 2];
    }
}

/// Makes a violated row dearer, unless it is soft and is charged its full penalty. Says whether it did.
#[inline]
pub(super) fn raise<F: Form>(state: &mut Current<'_, F>, index: usize, change: Change<CostOf<F>>) -> bool {
    let (row, Some(account)) = (state.model.row(index), state.accounts.get_mut(index)) else { return false };
    let is_underpriced = row.is_hard() || account.charge(account.sum) < row.penalty(account.sum);
    if is_underpriced {
        let [below, above] = &mut account.prices;
        let price = if account.sum > row.upper { above } else { below };
        let rise = price.share(change.share) + row.largest.price_for(change.energy);
        *price = lesser(*price + rise, state.model.ceiling(index));
    }
    is_underpriced
}

/// Makes every violated row dearer. If none needs that, the others get cheaper.
#[inline(never)]
pub(super) fn adapt<F: Form>(state: &mut Current<'_, F>, change: Change<CostOf<F>>) {
    let mut has_raised = false;
    for at in 0..state.violated().len() {
        has_raised |= raise(state, state.violated().at(at) as usize, change);
    }
    if has_raised {
        return;
    }
    for (index, account) in state.accounts.iter_mut().enumerate().filter(|(_, account)| !account.is_violated()) {
        let least = state.model.row(index).largest.price_for(change.energy);
        for price in &mut account.prices {
            let fall = price.share(change.share) + least;
            *price = if *price > fall + fall { *price - fall } else { *price };
        }
    }
    state.work += state.accounts.len() as u64;
}
