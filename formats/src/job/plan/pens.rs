//! Gathering the strokes of each pen into groups.
//!
//! A stroke joins the last group of its pen in its section. It begins a new one if that would put it before what it must
//! follow: something inside it, or something of another colour under it.

use super::contours::Contours;
use super::overlap::Overlaps;
use super::rules::{Rule, RulesOf};
use crate::job::work::Ink;
use std::collections::HashMap;

/// The group of an item whose turn has not come.
const NONE: u32 = u32::MAX;

pub(super) struct Gathered {
    pub groups: Vec<u32>,
    /// With those that keep the picture within a group of several colours.
    pub rules: Vec<Rule>,
    /// How many groups are not the first of their pen in their section.
    pub further_turns: usize,
    /// Whether one of those is there for what another pen paints.
    pub is_held_by_picture: bool,
}

/// With `is_forced`, what one pen paints over another does not count.
pub(super) fn gather(
    contours: &Contours,
    inks: &[Ink],
    (order, levels): (&[u32], &[u32]),
    mut rules: Vec<Rule>,
    is_forced: bool,
) -> Gathered {
    let earlier = RulesOf::new(rules.iter().map(|&[first, then]| [then, first]));
    let (mut overlaps, mut groups, mut further_turns) = (Overlaps::new(contours), vec![NONE; inks.len()], 0);
    // The one colour of each group, if it has only one; and the last group of each pen in each section.
    let (mut colours, mut lasts) = (Vec::<Option<u32>>::new(), HashMap::new());
    let mut is_held_by_picture = false;
    for &item in order {
        let ink = inks[item as usize];
        let pen = (levels[item as usize], ink.section, ink.pen);
        let mut may_join = |&group: &u32| {
            let group_of = |other: u32| groups[other as usize];
            let is_mixed = ink.colour.is_none() || ink.colour != colours[group as usize];
            let highest = if is_forced { group } else { colours.len() as u32 - 1 };
            if earlier.of(item).any(|other| group_of(other) > group) {
                return false;
            } else if !is_mixed && highest == group {
                return true;
            }
            let under = overlaps.of(item, |other| (group..=highest).contains(&group_of(other)));
            let under = under.filter(|under| under.iter().all(|&other| group_of(other) == group));
            is_held_by_picture |= under.is_none() && !is_forced;
            under.map(|under| rules.extend(under.into_iter().map(|other| [other, item]))).is_some()
        };

        let group = lasts.get(&pen).copied().filter(&mut may_join).unwrap_or_else(|| {
            further_turns += usize::from(lasts.insert(pen, colours.len() as u32).is_some());
            colours.push(ink.colour);
            colours.len() as u32 - 1
        });
        colours[group as usize] = colours[group as usize].filter(|&colour| Some(colour) == ink.colour);
        groups[item as usize] = group;
    }
    Gathered { groups, rules, further_turns, is_held_by_picture }
}
