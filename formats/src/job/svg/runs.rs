//! Which subpaths of an element must stay together.

use super::drawing::Element;
use super::found::{Parting, Traits};
use crate::job::plan::{bounds, envelope, index, size};
use kurbo::Rect;
use std::ops::Range;

/// If its subpaths have more neighbours than this on average, an element is taken for one run.
const MOST_NEIGHBOURS: usize = 256;

fn boxes(element: &Element, subpaths: Range<usize>) -> Vec<Rect> {
    let on_page = |points: Vec<_>| points.into_iter().map(|point| element.transform * point).collect::<Vec<_>>();
    element.subpaths[subpaths].iter().map(|subpath| bounds(&on_page(subpath.sketch()))).collect()
}

/// Runs of subpaths that follow each other, such that each could be an element of its own.
pub(super) fn of(element: &Element, traits: &Traits<'_>) -> Vec<Range<usize>> {
    let count = element.subpaths.len();
    if count == 1 || traits.parting == Parting::Freely {
        return (0..count).map(|at| at..at + 1).collect();
    } else if traits.parting != Parting::WhereApart {
        return std::iter::once(0..count).collect();
    }

    let painted: Vec<Rect> =
        boxes(element, 0..count).iter().map(|own| own.inflate(traits.reach, traits.reach)).collect();
    let (tree, mut steps) = (index(painted.iter().copied()), 0);
    let (mut runs, mut run) = (Vec::new(), 0..0);
    for (at, &own) in painted.iter().enumerate() {
        let near = tree.locate_in_envelope_intersecting(envelope(own)).inspect(|_| steps += 1);
        run.end = near.map(|entry| entry.data as usize + 1).fold(run.end.max(at + 1), usize::max);
        if run.end == count || steps > MOST_NEIGHBOURS * count {
            runs.push(run.start..count);
            break;
        } else if run.end == at + 1 {
            runs.push(std::mem::replace(&mut run, at + 1..at + 1));
        }
    }
    runs
}

/// Sorts a short `run` by size if a subpath may lie inside an earlier one, and says whether it did.
pub(super) fn sort_inner_first(element: &mut Element, run: Range<usize>) -> bool {
    let (boxes, subpaths) = (boxes(element, run.clone()), &mut element.subpaths[run]);
    let covers_later =
        |at: usize| boxes[at + 1..].iter().any(|&later| boxes[at].overlaps(later) && size(later) <= size(boxes[at]));
    if !(0..boxes.len()).any(covers_later) {
        return false;
    }
    let mut sorted: Vec<_> = boxes.iter().map(|&own| size(own)).zip(subpaths.iter().cloned()).collect();
    // An open line may be as large as the outline around it.
    sorted.sort_by(|(a, first), (b, second)| a.total_cmp(b).then(first.is_loop().cmp(&second.is_loop())));
    subpaths.iter_mut().zip(sorted).for_each(|(place, (_, subpath))| *place = subpath);
    true
}
