//! Which blocks may change places.

use super::program::{Block, Kind};
use crate::diagnostic::counted;

/// What stands between a block and the one before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Parting {
    Nothing,
    Comment,
    Command,
}

/// Where a block stands among the lines around it.
pub(super) struct Setting {
    pub parting: Parting,
    /// Where the comments begin that stand right above it.
    pub comments: Option<usize>,
    /// Whether it changes something for the blocks after it, or relies on those before.
    pub is_pinned: bool,
}

/// The group of each block. One with a comment of its own takes that along, among others of its kind. A comment
/// above several blocks may describe them all or the first alone, so neither leaves it.
///
/// It also says what stays put, and why.
pub(super) fn group(blocks: &mut [Block], settings: &[Setting]) -> (Vec<u32>, Vec<String>) {
    let (mut pinned, mut headings, mut partings, mut tool_line) = (0, 0, 0, None);
    let (mut groups, mut group) = (Vec::new(), 0);
    let (mut was_pinned, mut was_described) = (false, false);
    for (index, (block, setting)) in blocks.iter_mut().zip(settings).enumerate() {
        let next = settings.get(index + 1).map_or(Parting::Command, |next| next.parting);
        let own_comments = setting.comments.filter(|_| next != Parting::Nothing);
        let is_heading = setting.parting == Parting::Comment && own_comments.is_none();
        let is_pinned = setting.is_pinned || is_heading || block.kind == Kind::Move;

        let is_described = own_comments.is_some();
        group +=
            u32::from(setting.parting == Parting::Command || is_pinned || was_pinned || is_described != was_described);
        groups.push(group);
        pinned += usize::from(is_pinned && !is_heading);
        headings += usize::from(is_heading);
        let has_same_tool = tool_line.replace(block.tool_line) == Some(block.tool_line);
        partings +=
            usize::from(has_same_tool && (setting.parting == Parting::Command || is_described != was_described));
        block.span.start = own_comments.unwrap_or(block.span.start);
        was_pinned = is_pinned;
        was_described = is_described;
    }
    let limits = [
        (pinned, "kept in place, for a feed, a lowered tool or a bare move", "path"),
        (headings, "kept in place, under a comment on several", "hole"),
        (partings, "not crossed, amid the work of a tool", "line"),
    ];
    let limits =
        limits.iter().filter(|limit| limit.0 > 0).map(|(count, why, noun)| format!("{why}: {}", counted(*count, noun)));
    (groups, limits.collect())
}
