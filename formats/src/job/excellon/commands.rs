//! What each line of an Excellon file says.

use super::format::{Unit, Zeros};
use std::ops::Range;

/// The settings of a header that concern only the machine.
const MACHINE_SETTINGS: [&str; 27] = [
    "AFS", "ATC", "BLKD", "CCW", "CP", "DETECT", "DN", "DTMDIST", "EXDA", "FMAT", "FSB", "HPCK", "NCSL", "OM48",
    "OSTOP", "PF", "PPR", "PVS", "RSB", "SBK", "SG", "SIXM", "TCST", "UP", "VER", "ZA", "ZC",
];

/// A position as it is written. A coordinate that is left out stays as it was.
#[derive(Clone, Default)]
pub(super) struct Written<'a> {
    pub numbers: [Option<&'a str>; 2],
    /// Where it lies in its line.
    pub span: Range<usize>,
}

/// How a cut bends, as it is written.
#[derive(Clone, Default)]
pub(super) struct Arc<'a> {
    /// `A`, or `I` and `J`, which lead from its start to its centre.
    pub radius: Option<&'a str>,
    pub centre: [Option<&'a str>; 2],
    /// `None` if it turns as the arc before did.
    pub is_clockwise: Option<bool>,
}

pub(super) enum Command<'a> {
    Blank,
    Comment(&'a str),
    BeginHeader,
    /// `%` or `M95`.
    EndHeader,
    Units(Unit, Option<Zeros>, Option<[u8; 2]>),
    Incremental(bool),
    /// Chooses a tool; or in a header, describes one.
    Tool(u32),
    ZeroSet(Written<'a>),
    DrillMode,
    /// A hole; or in a routed path, a move.
    Position(Written<'a>),
    Slot(Written<'a>, Written<'a>),
    Repeat(u32, Written<'a>),
    /// `G00`, with which a routed path begins.
    Approach(Written<'a>),
    Cut(Written<'a>, Option<Arc<'a>>),
    Plunge,
    Retract,
    /// `G41` or `G42` if set, and else `G40`.
    Compensation(bool),
    /// A feed or a speed, which holds from here on.
    Rate,
    /// A stop, a message or a setting, which changes no coordinate.
    Other,
    End,
}

/// A letter in upper case, its number, and where both lie.
type Word<'a> = (u8, &'a str, Range<usize>);

fn words(code: &str) -> Option<Vec<Word<'_>>> {
    let (mut words, mut rest) = (Vec::new(), code.trim_start());
    while let Some(letter) = rest.bytes().next() {
        let start = code.len() - rest.len();
        let tail = rest.get(1..).filter(|_| letter.is_ascii_alphabetic())?.trim_start();
        let sign = usize::from(tail.starts_with(['+', '-']));
        let length = sign + tail[sign..].bytes().take_while(|byte| byte.is_ascii_digit() || *byte == b'.').count();
        let (number, after) = tail.split_at(length);
        if !number.bytes().any(|byte| byte.is_ascii_digit()) || number.matches('.').count() > 1 {
            return None;
        }
        words.push((letter.to_ascii_uppercase(), number, start..code.len() - after.len()));
        rest = after.trim_start();
    }
    Some(words)
}

/// The position that is all of `words`. If there are none, it lies at `offset`.
fn position<'a>(words: &[Word<'a>], offset: usize) -> Option<Written<'a>> {
    let numbers = match words {
        [] => return Some(Written { numbers: [None; 2], span: offset..offset }),
        [(b'X', x, _)] => [Some(*x), None],
        [(b'Y', y, _)] => [None, Some(*y)],
        [(b'X', x, _), (b'Y', y, _)] | [(b'Y', y, _), (b'X', x, _)] => [Some(*x), Some(*y)],
        _ => return None,
    };
    Some(Written { numbers, span: words.first()?.2.start..words.last()?.2.end })
}

/// `METRIC` or `INCH`, and what may follow it.
fn units<'a>(unit: Unit, parts: impl Iterator<Item = &'a str>) -> Option<Command<'static>> {
    let (mut zeros, mut digits) = (None, None);
    for part in parts {
        match (part, part.split_once('.')) {
            ("LZ", _) => zeros = Some(Zeros::Leading),
            ("TZ", _) => zeros = Some(Zeros::Trailing),
            (_, Some((whole, fraction)))
                if part.len() < 20 && whole.bytes().chain(fraction.bytes()).all(|byte| byte == b'0') =>
            {
                digits = Some([whole.len() as u8, fraction.len() as u8]);
            }
            _ => return None,
        }
    }
    Some(Command::Units(unit, zeros, digits))
}

/// A command that is a name, with its settings after commas.
fn named(code: &str) -> Option<Command<'static>> {
    let code = code.to_ascii_uppercase();
    let mut parts = code.split(',').map(str::trim).filter(|part| !part.is_empty());
    match parts.next()? {
        "%" => parts.next().is_none().then_some(Command::EndHeader),
        "METRIC" | "M71" => units(Unit::Millimetre, parts),
        "INCH" | "M72" | "M70" => units(Unit::Inch, parts),
        "ICI" => match parts.next() {
            None | Some("ON") => Some(Command::Incremental(true)),
            Some("OFF") => Some(Command::Incremental(false)),
            _ => None,
        },
        "M47" | "R" | "/" => Some(Command::Other),
        name => MACHINE_SETTINGS.contains(&name).then_some(Command::Other),
    }
}

impl<'a> Command<'a> {
    /// `None` if it is not understood.
    pub fn of(line: &'a str) -> Option<Self> {
        let (code, comment) = line.split_once(';').map_or((line, None), |(code, comment)| (code, Some(comment)));
        let code = code.trim_end();
        if code.trim_start().is_empty() {
            return Some(comment.map_or(Self::Blank, |comment| Self::Comment(comment.trim())));
        }
        if !code.starts_with(['X', 'Y'])
            && let Some(command) = named(code)
        {
            return Some(command);
        }

        let words = words(code)?;
        let ((letter, number, span), rest) = words.split_first()?;
        let has_only = |letters: &[u8]| rest.iter().all(|word| letters.contains(&word.0));
        Some(match (letter, number.parse::<u32>().ok()) {
            (b'X' | b'Y', _) => match words.iter().position(|word| (word.0, word.1) == (b'G', "85")) {
                Some(at) => Self::Slot(position(&words[..at], 0)?, position(&words[at + 1..], 0)?),
                None if has_only(b"XY") => Self::Position(position(&words, 0)?),
                None => Self::arc(&words, None)?,
            },
            (b'T', Some(tool)) if has_only(b"BCFHSZ") => Self::Tool(tool),
            (b'R', Some(count)) => Self::Repeat(count, position(rest, span.end)?),
            (b'G', Some(0)) => Self::Approach(position(rest, span.end)?),
            (b'G', Some(1)) => Self::Cut(position(rest, span.end)?, None),
            (b'G', Some(code @ (2 | 3))) => Self::arc(rest, Some(code == 2))?,
            (b'G', Some(4)) if has_only(b"X") => Self::Other,
            (b'G', Some(93)) => Self::ZeroSet(position(rest, span.end)?),
            (b'F' | b'S', _) if has_only(b"FS") => Self::Rate,
            _ if !rest.is_empty() => return None,
            (b'G', Some(5 | 81)) => Self::DrillMode,
            (b'G', Some(code @ 40..=42)) => Self::Compensation(code != 40),
            (b'G', Some(code @ (90 | 91))) => Self::Incremental(code == 91),
            (b'M', Some(0 | 6 | 9)) => Self::Other,
            (b'M', Some(15)) => Self::Plunge,
            (b'M', Some(16 | 17)) => Self::Retract,
            (b'M', Some(30)) => Self::End,
            (b'M', Some(48)) => Self::BeginHeader,
            (b'M', Some(95)) => Self::EndHeader,
            _ => return None,
        })
    }

    /// An arc must give its radius or its centre. Without, it would take those of whichever arc came before.
    fn arc(words: &[Word<'a>], is_clockwise: Option<bool>) -> Option<Self> {
        let (end, centre) = words.split_at(words.iter().position(|word| b"AIJ".contains(&word.0))?);
        let number = |letter| centre.iter().find(|word| word.0 == letter).map(|word| word.1);
        let arc = Arc { radius: number(b'A'), centre: [number(b'I'), number(b'J')], is_clockwise };
        centre.iter().all(|word| b"AIJ".contains(&word.0)).then_some(Self::Cut(position(end, 0)?, Some(arc)))
    }

    /// The coordinates that it has.
    pub fn numbers(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let numbers = match self {
            Self::Position(at) | Self::Approach(at) | Self::Cut(at, _) | Self::Repeat(_, at) => [at.numbers, [None; 2]],
            Self::Slot(from, to) => [from.numbers, to.numbers],
            _ => [[None; 2]; 2],
        };
        numbers.into_iter().flatten().flatten()
    }
}
