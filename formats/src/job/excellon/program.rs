//! A drill file as blocks, and what lies between them.

use super::format::Spelling;
use crate::diagnostic::Diagnostic;
use crate::job::work::Position;
use crate::text::Text;
use std::collections::HashMap;
use std::ops::Range;

/// One coordinate of a position.
#[derive(Clone, Default)]
pub(super) struct Coordinate {
    pub value: i64,
    /// Where the file spells that value, if it does.
    pub spelt: Option<Range<usize>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Hole,
    Slot,
    Route,
    /// A move in routing mode that cuts nothing.
    Move,
}

/// Whole lines that move together.
pub(super) struct Block {
    pub kind: Kind,
    /// Its lines, with the comments that describe it. It is empty for all but the last hole of a repeat.
    pub span: Range<usize>,
    /// The part of those that gives its first position, or in which that is to be written.
    pub position: Range<usize>,
    /// Whether that part would be right wherever the block stood.
    pub is_complete: bool,
    pub is_incremental: bool,
    pub start: [Coordinate; 2],
    pub end: [i64; 2],
    /// Whether it leaves the machine in routing mode; and whether what lies before its place in the file ends that.
    pub leaves_routing: bool,
    pub follows_drill_mode: bool,
    /// The line that chose its tool, among the program's `tool_lines`.
    pub tool_line: u32,
}

pub(in crate::job) struct Program {
    pub text: Text,
    pub(super) spelling: Spelling,
    pub(super) blocks: Vec<Block>,
    /// The first is empty, and stands for no choice of tool.
    pub(super) tool_lines: Vec<Range<usize>>,
    /// The points along each routed path, by its place among the blocks.
    pub(super) paths: HashMap<usize, Vec<Position>>,
    /// The blocks before this place would meet another feed, or a tool that is down, at the end of the file.
    pub(super) settled_from: usize,
}

impl Program {
    pub fn path(&self, place: usize) -> Option<&[Position]> {
        self.paths.get(&place).map(Vec::as_slice)
    }

    pub fn start(&self, place: usize) -> usize {
        self.blocks[place].position.start
    }

    pub fn unscaled(&self) -> Option<Diagnostic> {
        self.spelling.unscaled.clone()
    }

    /// Why a block cannot follow the last one, if it cannot.
    pub fn anchor(&self, place: usize) -> Option<&'static str> {
        let (block, last) = (&self.blocks[place], self.blocks.last()?);
        let is_alike = block.is_incremental == last.is_incremental && (block.tool_line > 0 || last.tool_line == 0);
        (place < self.settled_from || !is_alike)
            .then_some("it relies on a feed or a mode that the file changes after it")
    }
}
