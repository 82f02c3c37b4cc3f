//! What may change places in a job: from the file's sections, its pens and its geometry to groups and rules.
//!
//! [`nesting`] finds what must come before each closed outline. [`levels`] puts off an outline whose contents come in a
//! later section. [`pens`] then gathers each pen's strokes as far as those rules and the picture's [`overlap`]s allow.

mod contours;
mod levels;
mod nesting;
mod outlines;
mod overlap;
mod pens;
mod rules;

pub(super) use contours::{bounds, envelope, index};
pub(super) use outlines::size;

use super::work::{Freedom, Ink, Nesting, Position};
use crate::diagnostic::counted;
use contours::Contours;
use rules::Rule;

pub(super) struct Plan {
    /// The places of the items, in an order that keeps every rule.
    pub order: Vec<u32>,
    /// The group of each place. It never falls along that order.
    pub groups: Vec<u32>,
    /// Those within a group.
    pub rules: Vec<Rule>,
    /// The last so many of the order leave their sections, and follow all others.
    pub put_off: usize,
    /// Whether the file's own order keeps the rules.
    pub is_file_lawful: bool,
    /// What holds the order back, in words.
    pub limits: Vec<String>,
    /// Whether the picture is among that.
    pub is_held_by_picture: bool,
}

/// The plan for items that draw these `lines`; or the place of one that no order cuts from the inside out.
pub(super) fn plan(inks: &[Ink], lines: impl Fn(usize) -> Vec<Vec<Position>>, freedom: Freedom) -> Result<Plan, u32> {
    let contours = Contours::new(inks, lines);
    let nested = match freedom.nesting {
        Nesting::AnyOrder => nesting::Nested::default(),
        nesting => nesting::rules(&contours, nesting == Nesting::InnerFirst)?,
    };
    let is_file_lawful = nested.rules.iter().all(|[first, then]| first < then);
    let (mut order, levels) = levels::order(inks, &nested.rules)?;
    let pens::Gathered { groups, mut rules, further_turns, is_held_by_picture } =
        pens::gather(&contours, inks, (&order, &levels), nested.rules, freedom.gathers_pens);
    order.sort_by_key(|&place| groups[place as usize]);
    rules.retain(|&[first, then]| groups[first as usize] == groups[then as usize]);

    let mut limits = Vec::new();
    if nested.unchecked > 0 {
        let outlines = counted(nested.unchecked, "outline");
        limits.push(format!("the nesting is too deep to trace, so {outlines} keep a fixed order"));
    }
    if further_turns > 0 {
        limits.push(format!(
            "at {} a pen waits for what lies under or inside its next stroke",
            counted(further_turns, "place")
        ));
    }
    let put_off = levels.iter().filter(|&&level| level > 0).count();
    Ok(Plan { order, groups, rules, put_off, is_file_lawful, limits, is_held_by_picture })
}
