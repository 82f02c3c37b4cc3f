//! Following a drill file as a machine would, and cutting it into blocks.

use super::commands::{Arc, Command, Written};
use super::format::{NumberFormat, Spelling, within_limit};
use super::groups::{Parting, Setting, group};
use super::program::{Block, Coordinate, Kind, Program};
use super::survey::{lines, survey};
use crate::diagnostic::{Locate, Notes, Result, bail, counted, diagnostic, ensure};
use crate::job::work::{Ink, MAX_ITEMS, Position, Ways, Work};
use crate::text::Text;
use std::collections::{HashMap, HashSet};
use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Header,
    Body,
    Ended,
}

struct Machine<'a> {
    content: &'a str,
    spelling: &'a Spelling,
    part: Part,
    at: [Coordinate; 2],
    origin: [i64; 2],
    is_incremental: bool,
    is_routing: bool,
    is_down: bool,
    is_compensating: bool,
    /// Whether the last block is a routed path that may go on; and whether it waits for its first position.
    is_in_route: bool,
    awaits_position: bool,
    is_clockwise: bool,
    tool: Option<u32>,
    tool_lines: Vec<Range<usize>>,
    tools: HashSet<Option<u32>>,
    /// What has come since the last block.
    parting: Parting,
    comments: Option<usize>,
    follows_drill_mode: bool,
    blocks: Vec<Block>,
    settings: Vec<Setting>,
    paths: HashMap<usize, Vec<Position>>,
    settled_from: usize,
}

impl Machine<'_> {
    fn position(&self) -> [i64; 2] {
        [self.at[0].value, self.at[1].value]
    }

    /// A position in the unit of the travel.
    fn placed(&self, at: [i64; 2]) -> Position {
        [0, 1].map(|axis| self.spelling.travel(at[axis] + self.origin[axis]))
    }

    /// Goes on along the routed path.
    fn cut_to(&mut self, to: &Written<'_>, arc: Option<&Arc<'_>>) -> Result<()> {
        let from = self.placed(self.position());
        self.go_to(to, self.is_incremental)?;
        let to = self.placed(self.position());
        let path = self.paths.entry(self.blocks.len() - 1).or_insert_with(|| vec![from]);
        if let Some(arc) = arc {
            self.is_clockwise = arc.is_clockwise.unwrap_or(self.is_clockwise);
            path.extend(arc.between([from, to], self.is_clockwise, self.spelling)?);
        }
        path.push(to);
        Ok(())
    }

    fn go_to(&mut self, written: &Written<'_>, is_incremental: bool) -> Result<()> {
        for (coordinate, number) in self.at.iter_mut().zip(written.numbers) {
            let Some(number) = number else { continue };
            let (value, start) = (self.spelling.value(number)?, number.as_ptr().addr() - self.content.as_ptr().addr());
            *coordinate = if is_incremental {
                Coordinate { value: within_limit(coordinate.value + value)?, spelt: None }
            } else {
                Coordinate { value, spelt: Some(start..start + number.len()) }
            };
        }
        Ok(())
    }

    /// Begins a block where the tool stands. Its `position` is a part of its `span`.
    fn begin(&mut self, kind: Kind, span: Range<usize>, position: Range<usize>, is_whole: bool) -> Result<()> {
        ensure!(self.blocks.len() < MAX_ITEMS, "the file has more than the limit of {MAX_ITEMS} holes");
        self.blocks.push(Block {
            kind,
            span,
            position,
            is_complete: is_whole && !self.is_incremental,
            is_incremental: self.is_incremental,
            start: self.at.clone(),
            end: self.position(),
            leaves_routing: self.is_routing,
            follows_drill_mode: std::mem::take(&mut self.follows_drill_mode),
            tool_line: self.tool_lines.len() as u32 - 1,
        });
        let parting = std::mem::replace(&mut self.parting, Parting::Nothing);
        self.settings.push(Setting {
            parting,
            comments: self.comments.take(),
            is_pinned: self.is_down || self.is_compensating,
        });
        self.tools.insert(self.tool);
        self.is_in_route = kind == Kind::Move;
        self.part = Part::Body;
        Ok(())
    }

    fn begin_at(&mut self, kind: Kind, line: &Range<usize>, written: &Written<'_>) -> Result<()> {
        self.go_to(written, self.is_incremental)?;
        let position = line.start + written.span.start..line.start + written.span.end;
        self.begin(kind, line.clone(), position, !written.numbers.contains(&None))
    }

    /// Makes the last block reach to the end of this `line`, and to where the tool stands.
    fn extend(&mut self, line: &Range<usize>, cuts: bool) {
        let end = self.position();
        let Some(block) = self.blocks.last_mut() else { return };
        block.span.end = line.end;
        block.end = end;
        block.leaves_routing = self.is_routing;
        if cuts {
            block.kind = Kind::Route;
        }
        self.parting = Parting::Nothing;
        self.comments = None;
    }

    fn pin(&mut self) {
        self.settings.last_mut().into_iter().for_each(|setting| setting.is_pinned = true);
        self.settled_from = self.blocks.len();
    }

    /// Ends the routed path, if there is one. One that leaves the tool down must not move.
    fn end_route(&mut self) {
        if std::mem::take(&mut self.is_in_route) && (self.is_down || self.is_compensating) {
            self.pin();
        }
        self.awaits_position = false;
    }

    /// Takes a line that stays where it is.
    fn stay(&mut self) {
        self.end_route();
        self.parting = Parting::Command;
        self.comments = None;
    }

    fn follow(&mut self, command: Command<'_>, line: &Range<usize>) -> Result<()> {
        let is_work = command.numbers().next().is_some();
        ensure!(self.part != Part::Ended || !is_work, "there is a coordinate after M30, which ends the program");
        let is_drilling = !self.is_routing;
        match command {
            Command::Blank => {}
            // An attribute holds until it is deleted, and so describes more than the next block.
            Command::Comment(comment) if comment.starts_with("#@!") && !self.is_down => self.stay(),
            Command::Comment(_) => {
                self.parting = self.parting.max(Parting::Comment);
                self.comments = self.comments.or(Some(line.start)).filter(|_| self.part != Part::Header);
            }
            Command::Position(at) if is_drilling => self.begin_at(Kind::Hole, line, &at)?,
            Command::Slot(from, to) if is_drilling => {
                self.begin_at(Kind::Slot, line, &from)?;
                self.go_to(&to, self.is_incremental)?;
                self.extend(line, false);
            }
            Command::Repeat(count, step) if is_drilling => self.repeat(count, &step, line)?,
            // KiCad ends each slot so. It changes nothing, and goes with the slot.
            Command::DrillMode if is_drilling && self.parting == Parting::Nothing => self.extend(line, false),
            Command::Approach(at) => {
                self.end_route();
                self.is_routing = true;
                self.begin_at(Kind::Move, line, &at)?;
                self.awaits_position = !is_work;
            }
            Command::Position(at) if self.awaits_position => self.approach_on_next_line(&at, line)?,
            command if self.is_in_route && self.route(&command, line)? => {}
            Command::Position(_) | Command::Slot(..) | Command::Repeat(..) => {
                bail!("this could be a hole, but the machine is in routing mode: G05 or G00 should come first")
            }
            Command::Cut(..) | Command::Plunge => bail!("this cuts, but no G00 has said where the path begins"),
            command => self.set(&command, line)?,
        }
        Ok(())
    }

    /// Each hole of a repeat becomes a block, and gets a line of its own.
    fn repeat(&mut self, count: u32, step: &Written<'_>, line: &Range<usize>) -> Result<()> {
        ensure!(count as usize <= MAX_ITEMS, "the file has more than the limit of {MAX_ITEMS} holes");
        let follows_hole = self.blocks.last().is_some_and(|block| block.kind == Kind::Hole);
        ensure!(count > 0 && follows_hole, "a repeat needs a count above zero, and a hole before it");
        for left in (0..count).rev() {
            self.go_to(step, true)?;
            let (span, position) =
                if left > 0 { (line.start, line.start) } else { (line.end, line.start + step.span.end) };
            self.begin(Kind::Hole, line.start..span, line.start..position, false)?;
        }
        Ok(())
    }

    /// Some programs write `G00` on a line of its own.
    fn approach_on_next_line(&mut self, at: &Written<'_>, line: &Range<usize>) -> Result<()> {
        self.go_to(at, self.is_incremental)?;
        self.extend(line, false);
        self.awaits_position = false;
        if let Some(block) = self.blocks.last_mut() {
            block.position = line.start + at.span.start..line.start + at.span.end;
            block.start = self.at.clone();
        }
        Ok(())
    }

    /// Adds a command to the routed path, and says whether it belongs there.
    fn route(&mut self, command: &Command<'_>, line: &Range<usize>) -> Result<bool> {
        match command {
            Command::Position(to) => self.cut_to(to, None)?,
            Command::Cut(to, arc) => self.cut_to(to, arc.as_ref())?,
            Command::Plunge => self.is_down = true,
            Command::Retract => self.is_down = false,
            Command::Compensation(is_on) => self.is_compensating = *is_on,
            Command::Rate => self.pin(),
            Command::DrillMode => {
                self.is_routing = false;
                self.end_route();
                self.is_down = false;
            }
            _ => return Ok(false),
        }
        self.awaits_position = false;
        self.extend(line, matches!(command, Command::Plunge | Command::Cut(..)));
        Ok(true)
    }

    /// Follows a command that is no part of a block.
    fn set(&mut self, command: &Command<'_>, line: &Range<usize>) -> Result<()> {
        self.stay();
        match command {
            Command::BeginHeader => self.part = Part::Header,
            Command::EndHeader if self.part == Part::Header => self.part = Part::Body,
            Command::End => self.part = Part::Ended,
            Command::Incremental(is_on) => self.is_incremental = *is_on,
            Command::Tool(tool) => {
                self.tool = Some(*tool);
                self.tool_lines.push(line.clone());
            }
            Command::Rate => self.settled_from = self.blocks.len(),
            Command::Retract => self.is_down = false,
            Command::Compensation(is_on) => self.is_compensating = *is_on,
            Command::DrillMode => {
                self.is_routing = false;
                self.is_down = false;
                self.follows_drill_mode = true;
            }
            Command::ZeroSet(origin) => {
                for (old, number) in self.origin.iter_mut().zip(origin.numbers) {
                    let new = number.map_or(Ok(*old), |number| self.spelling.value(number))?;
                    ensure!(new == *old || self.blocks.is_empty(), "G93 moves the origin after the first hole");
                    *old = new;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn summary(&self) -> String {
        let count = |kind| self.blocks.iter().filter(|block| block.kind == kind).count();
        let counts = [(Kind::Hole, "hole"), (Kind::Slot, "slot"), (Kind::Route, "routed path")]
            .map(|(kind, noun)| (count(kind), noun));
        let work: Vec<String> =
            counts.iter().filter(|(count, _)| *count > 0).map(|&(count, noun)| counted(count, noun)).collect();
        if work.is_empty() {
            "no holes".into()
        } else {
            format!("{} with {}", work.join(" and "), counted(self.tools.len(), "tool"))
        }
    }
}

impl Program {
    pub(in crate::job) fn read(text: Text, format: &NumberFormat, notes: &mut Notes) -> Result<(Self, Work)> {
        let (spelling, is_incremental) = survey(&text, format, notes)?;
        let mut machine = Machine {
            content: &text.content,
            spelling: &spelling,
            part: Part::Header,
            at: Default::default(),
            origin: [0; 2],
            is_incremental,
            is_routing: false,
            is_down: false,
            is_compensating: false,
            is_in_route: false,
            awaits_position: false,
            is_clockwise: false,
            tool: None,
            tool_lines: vec![Range::default()],
            tools: HashSet::new(),
            parting: Parting::Command,
            comments: None,
            follows_drill_mode: false,
            blocks: Vec::new(),
            settings: Vec::new(),
            paths: HashMap::new(),
            settled_from: 0,
        };
        for (line, span) in lines(&text.content) {
            machine.follow(Command::of(line).unwrap_or(Command::Other), &span).at(|| text.locate(line))?;
        }
        machine.end_route();
        if machine.part != Part::Ended {
            notes.push(diagnostic!("the file does not end with M30, so it may have been cut short"));
        }

        let (groups, limits) = group(&mut machine.blocks, &machine.settings);
        let mut work = Work { summary: machine.summary(), limits, ..Work::default() };
        for (block, group) in machine.blocks.iter().zip(groups) {
            let ends = [block.start.clone().map(|start| start.value), block.end];
            work.add(ends.map(|at| machine.placed(at)), Ways::Forward, Ink::plain(group, 0))?;
        }
        let Machine { blocks, tool_lines, paths, settled_from, .. } = machine;
        Ok((Self { text, spelling, blocks, tool_lines, paths, settled_from }, work))
    }
}
