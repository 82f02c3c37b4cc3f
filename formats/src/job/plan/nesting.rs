//! The rules that put what lies inside a closed outline before it.
//!
//! Outlines are taken by their right edges, so the inner ones come first, and an R-tree gives the contours within the bounds of each. One that already
//! comes before a smaller outline in there needs neither a test nor a rule of its own.

use super::contours::{Contours, envelope, index, pieces};
use super::outlines::{self, Interior, Outline, size};
use super::rules::Rule;

/// The work stops after this many steps, which take about a second. A contour that is met counts so many, and a rule.
const MOST_STEPS: u64 = 150_000_000;
const STEPS_A_CONTOUR: u64 = 8;
const STEPS_A_RULE: u64 = 64;
/// Straight pieces cut the corners of a curve by up to this share of its size.
const SLACK: f64 = 0.003;
/// A contour within an outline's bounds is inside if any of so many points along it is.
const SAMPLES: usize = 8;
const NONE: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Nested {
    pub rules: Vec<Rule>,
    /// How many outlines were taken to contain everything, once the steps had run out.
    pub unchecked: usize,
}

/// What is known of a contour.
#[derive(Clone, Copy)]
struct Known {
    /// The outline that it is a part of.
    outline: u32,
    /// It comes before an outline around it only if that has a higher rank. So the rules among contours have no cycle.
    rank: u32,
    /// The last contour of the first outline that it was found to come before.
    parent: u32,
    /// The last outline that it was judged against, and whether it comes before that.
    judged: (u32, bool),
}

struct Tracer<'a> {
    contours: &'a Contours,
    known: Vec<Known>,
    rules: Vec<Rule>,
    steps: u64,
}

/// With `is_forced`, they hold whatever the file's order. That fails with an item whose own lines are out of order.
pub(super) fn rules(contours: &Contours, is_forced: bool) -> Result<Nested, u32> {
    let outlines = outlines::find(contours);
    if outlines.is_empty() {
        return Ok(Nested::default());
    }
    let blank = |at| Known { outline: NONE, rank: if is_forced { 0 } else { at }, parent: NONE, judged: (NONE, false) };
    let mut known: Vec<Known> = (0..contours.all.len() as u32).map(blank).collect();
    for (outline, number) in outlines.iter().zip(0..) {
        for &at in &outline.contours {
            known[at as usize] = Known { outline: number, rank: if is_forced { number + 1 } else { at }, ..blank(at) };
        }
    }

    let mut tracer = Tracer { contours, known, rules: Vec::new(), steps: 0 };
    let tree = index(contours.all.iter().map(|contour| contour.bounds));
    let mut unchecked = 0;
    let mut sweep: Vec<(&Outline, u32)> = outlines.iter().zip(0..).collect();
    sweep.sort_by(|(a, _), (b, _)| a.bounds.x1.total_cmp(&b.bounds.x1));
    for (done, &(outline, number)) in sweep.iter().enumerate() {
        if tracer.steps > MOST_STEPS {
            unchecked = sweep.len() - done;
            tracer.assume(sweep[done..].iter().map(|(outline, _)| *outline))?;
            break;
        }
        let slack = SLACK * size(outline.bounds);
        let within = tree.locate_in_envelope(envelope(outline.bounds.inflate(slack, slack)));
        tracer.trace(outline, number, within.map(|entry| entry.data))?;
    }
    tracer.rules.sort_unstable();
    tracer.rules.dedup();
    Ok(Nested { rules: tracer.rules, unchecked })
}

impl Tracer<'_> {
    /// Puts one contour before another.
    fn order(&mut self, first: u32, then: u32) -> Result<(), u32> {
        let owners = [first, then].map(|at| self.contours.all[at as usize].owner);
        self.steps += STEPS_A_RULE;
        if owners[0] != owners[1] {
            self.rules.push(owners);
        } else if first > then {
            return Err(owners[0]);
        }
        Ok(())
    }

    /// Makes the rules of one outline, from the contours `within` its bounds.
    fn trace(&mut self, outline: &Outline, number: u32, within: impl Iterator<Item = u32>) -> Result<(), u32> {
        let (contours, last) = (self.contours, outline.contours[outline.contours.len() - 1]);
        let (rank, slack) = (self.known[last as usize].rank, SLACK * size(outline.bounds));
        let room = outline.bounds.inflate(slack, slack);
        let (mut interior, mut path) = (None, Vec::new());
        for mut at in within {
            // Up through its parents, and then down again from the first whose answer is known.
            self.steps += STEPS_A_CONTOUR;
            while let Some(known) = self.known.get(at as usize)
                && known.judged.0 != number
                && (known.rank < rank && known.outline != number)
                && (path.is_empty() || room.contains_rect(contours.all[at as usize].bounds))
            {
                path.push(at);
                at = known.parent;
            }
            let mut is_before = self.known.get(at as usize).is_some_and(|known| known.judged == (number, true));
            while let Some(at) = path.pop() {
                if !is_before && self.is_inside(at, interior.get_or_insert_with(|| Interior::of(outline, contours))) {
                    is_before = true;
                    self.order(at, last)?;
                    let parent = &mut self.known[at as usize].parent;
                    *parent = if *parent == NONE { last } else { *parent };
                }
                self.known[at as usize].judged = (number, is_before);
            }
        }
        Ok(())
    }

    fn is_inside(&mut self, contour: u32, interior: &Interior) -> bool {
        let pieces = pieces(self.contours.points(contour));
        let stride = pieces.len().div_ceil(SAMPLES);
        pieces.step_by(stride).any(|piece| interior.holds(piece.midpoint(), &mut self.steps))
    }

    /// Puts all contours of a lower rank before each of these outlines, with one rule for each.
    fn assume<'o>(&mut self, outlines: impl Iterator<Item = &'o Outline>) -> Result<(), u32> {
        let lasts = outlines.filter_map(|outline| outline.contours.last());
        let mut lasts: Vec<(u32, u32)> = lasts.map(|&at| (self.known[at as usize].rank, at)).collect();
        lasts.sort_unstable();
        for at in 0..self.known.len() {
            if let Some(&(_, next)) = lasts.get(lasts.partition_point(|&(rank, _)| rank <= self.known[at].rank)) {
                self.order(at as u32, next)?;
            }
        }
        Ok(())
    }
}
