//! The names of cities and of variables.

use crate::diagnostic::{Result, diagnostic, quoted};
use foldhash::{HashMap, HashSet, HashSetExt};
use std::borrow::Cow;

/// What a file calls its cities or its variables. With no names, they are numbered.
#[derive(Default)]
pub struct Ids {
    names: String,
    ends: Vec<u32>,
    /// Whether the numbers start at 0, and not at 1.
    is_from_zero: bool,
}

impl Ids {
    /// Numbers from `first`, which is 0 or 1.
    pub(crate) fn counted_from(first: usize) -> Self {
        Self { is_from_zero: first == 0, ..Self::default() }
    }

    pub(crate) fn of<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> Self {
        let mut ids = Self::default();
        names.into_iter().for_each(|name| ids.push(name.as_ref()));
        ids
    }

    fn first(&self) -> usize {
        usize::from(!self.is_from_zero)
    }

    pub(crate) fn push(&mut self, name: &str) {
        self.names += name;
        self.ends.push(self.names.len() as u32);
    }

    /// Whether the ids come from the file, and do not merely count.
    pub(crate) fn are_named(&self) -> bool {
        !self.ends.is_empty()
    }

    /// The id of a city or a variable.
    #[inline]
    pub fn name(&self, city: usize) -> Cow<'_, str> {
        let Some(&end) = self.ends.get(city) else { return (city + self.first()).to_string().into() };
        self.names[city.checked_sub(1).map_or(0, |before| self.ends[before]) as usize..end as usize].into()
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        let mut start = 0;
        self.ends.iter().map(move |&end| &self.names[std::mem::replace(&mut start, end as usize)..end as usize])
    }

    /// Whether every id is a whole number that JSON would write the same way.
    pub fn are_numbers(&self) -> bool {
        self.names().all(|name| {
            let digits = name.strip_prefix('-').unwrap_or(name);
            let is_plain = name == "0" || !digits.is_empty() && !digits.starts_with('0');
            is_plain && name.len() < 16 && digits.bytes().all(|byte| byte.is_ascii_digit())
        })
    }

    /// The id of a city or a variable, if they [are numbers](Self::are_numbers).
    #[inline]
    pub fn number(&self, city: usize) -> i64 {
        if self.are_named() { self.name(city).parse().unwrap_or_default() } else { (city + self.first()) as i64 }
    }

    /// The first city whose id is empty or was used before.
    pub(crate) fn first_repeat(&self) -> Option<usize> {
        // Most files count up, which shows without a table.
        if std::iter::once("").chain(self.names()).is_sorted_by(|a, b| (a.len(), a) < (b.len(), b)) {
            return None;
        }
        let mut seen = HashSet::with_capacity(self.ends.len());
        self.names().position(|name| name.is_empty() || !seen.insert(name))
    }

    /// A function from an id to its place among `count`. A number may have leading zeros.
    pub(crate) fn places(&self, count: usize) -> impl Fn(&str) -> Option<u32> {
        let named: HashMap<Cow<'_, str>, u32> = (0..self.ends.len()).map(|at| (self.name(at), at as u32)).collect();
        move |id| {
            let number = id.parse::<usize>().ok();
            if named.is_empty() {
                number?.checked_sub(self.first()).filter(|&at| at < count).map(|at| at as u32)
            } else {
                named.get(id).or_else(|| named.get(number?.to_string().as_str())).copied()
            }
        }
    }

    /// A function from an id to its city.
    pub fn index(&self, cities: usize) -> impl Fn(&str) -> Result<u32> {
        let places = self.places(cities);
        move |id| places(id).ok_or_else(|| diagnostic!("no city has the id {}", quoted(id)))
    }
}

/// Numbers names in the order in which they first come.
#[derive(Default)]
pub(crate) struct Register {
    pub ids: Ids,
    numbers: HashMap<String, u32>,
}

impl Register {
    pub fn number(&mut self, name: &str) -> u32 {
        self.numbers.get(name).copied().unwrap_or_else(|| {
            let number = self.numbers.len() as u32;
            self.numbers.insert(name.into(), number);
            self.ids.push(name);
            number
        })
    }

    pub fn count(&self) -> usize {
        self.numbers.len()
    }
}
