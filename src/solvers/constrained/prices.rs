//! The prices of violations, which find their own level.
//!
//! A constraint that is violated gets dearer, and all get cheaper while none is. So the search keeps crossing the edge
//! of the feasible region, where the best assignments lie, and is never walled in by a penalty. Each side of an equation
//! has its own price.

use super::current::{Account, Current};
use super::reduced::{Row, lesser};

/// Keeps every charge finite.
const CEILING: f64 = 1e200;

/// A change of price: a share of the price itself, and for the row's largest coefficient an amount of energy.
#[derive(Clone, Copy)]
pub(super) struct Change {
    pub share: f64,
    pub energy: f64,
}

impl Change {
    fn of(&self, price: f64, row: &Row) -> f64 {
        self.share * price + self.energy / row.largest
    }
}

/// Starts each row at the price at which its largest coefficient costs this `energy`.
pub(super) fn start(state: &mut Current<'_>, energy: f64) {
    for (row, account) in state.model.rows.iter().zip(&mut *state.accounts) {
        account.prices = [energy / row.largest; 2];
    }
}

/// Makes a violated row dearer, unless it is soft and is charged its full penalty. Says whether it did.
#[inline]
pub(super) fn raise(state: &mut Current<'_>, index: usize, change: Change) -> bool {
    let (Some(row), Some(account)) = (state.model.rows.get(index), state.accounts.get_mut(index)) else { return false };
    let is_underpriced = row.is_hard() || account.charge(account.sum) < row.penalty(account.sum);
    if is_underpriced {
        let [below, above] = &mut account.prices;
        let price = if account.sum > row.upper { above } else { below };
        *price = lesser(*price + change.of(*price, row), CEILING);
    }
    is_underpriced
}

/// Makes every violated row dearer. If none needs that, the others get cheaper.
pub(super) fn adapt(state: &mut Current<'_>, change: Change) {
    let mut has_raised = false;
    for at in 0..state.violated().len() {
        has_raised |= raise(state, state.violated().get(at).map_or(0, |&row| row as usize), change);
    }
    if has_raised {
        return;
    }
    let holds = |(_, account): &(&Row, &mut Account)| !account.is_violated();
    for (row, account) in state.model.rows.iter().zip(&mut *state.accounts).filter(holds) {
        for price in &mut account.prices {
            let fall = change.of(*price, row);
            *price -= if *price > 2.0 * fall { fall } else { 0.0 };
        }
    }
    state.work += state.accounts.len() as u64;
}
