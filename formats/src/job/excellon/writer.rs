//! A drill file with its blocks in another order.

use super::program::{Block, Kind, Program};
use demon_opt::tour::Visit;
use std::collections::HashSet;

struct Writer<'a> {
    program: &'a Program,
    out: String,
    at: [i64; 2],
    is_routing: bool,
}

impl Writer<'_> {
    fn write(&mut self, block: &Block) {
        let (content, newline) = (&self.program.text.content, self.program.text.newline());
        if self.is_routing && matches!(block.kind, Kind::Hole | Kind::Slot) {
            self.out.extend(["G05", newline]);
        }
        self.out += &content[block.span.start..block.position.start];
        self.program.write_position(block, self.at, &mut self.out);
        self.out += &content[block.position.end..block.span.end];
        if !self.out.ends_with(['\r', '\n']) {
            self.out += newline;
        }
        self.at = block.end;
        self.is_routing = block.leaves_routing;
    }
}

impl Program {
    /// The blocks that are `put_off` follow all others, each with a choice of its tool.
    pub(in crate::job) fn reordered(&self, staying: &[Visit], put_off: &[Visit]) -> String {
        let content = &self.text.content;
        let mut writer =
            Writer { program: self, out: String::with_capacity(content.len()), at: [0; 2], is_routing: false };
        let gone: HashSet<u32> = put_off.iter().map(|visit| visit.item).collect();
        let (mut done, mut staying) = (0, staying.iter());
        for (place, index) in self.blocks.iter().zip(0..) {
            writer.out += &content[done..place.span.start];
            writer.is_routing &= !place.follows_drill_mode;
            done = place.span.end;
            if !gone.contains(&index)
                && let Some(visit) = staying.next()
            {
                writer.write(&self.blocks[visit.item as usize]);
            }
        }

        let mut tool_line = self.blocks.last().map_or(0, |block| block.tool_line);
        for block in put_off.iter().map(|visit| &self.blocks[visit.item as usize]) {
            if std::mem::replace(&mut tool_line, block.tool_line) != block.tool_line {
                writer.out += &content[self.tool_lines[tool_line as usize].clone()];
            }
            writer.write(block);
        }
        writer.out + &content[done..]
    }

    /// Writes the first position of a block, for a tool that stands `at` the end of the one before.
    fn write_position(&self, block: &Block, at: [i64; 2], out: &mut String) {
        let content = &self.text.content;
        if block.is_complete {
            return *out += &content[block.position.clone()];
        }
        for ((letter, coordinate), at) in ['X', 'Y'].into_iter().zip(&block.start).zip(at) {
            out.push(letter);
            match coordinate.spelt.clone() {
                _ if block.is_incremental => *out += &self.spelling.spell(coordinate.value - at),
                Some(spelt) => *out += &content[spelt],
                None => *out += &self.spelling.spell(coordinate.value),
            }
        }
    }
}
