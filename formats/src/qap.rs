//! Quadratic assignment problems and their solutions, as QAPLIB has them.

use crate::Text;
use crate::diagnostic::{Locate, Notes, Result, bail, diagnostic, ensure};
use crate::number::Decimal;
use crate::text::{MOST_TITLES, words};
use demon_opt::qap::{MAX_ITEMS, Matrices};

/// The tables of a problem.
#[derive(Clone, Debug)]
pub struct Instance {
    items: usize,
    /// Two or three tables, one after another.
    numbers: Vec<f64>,
}

impl Instance {
    /// How many items there are.
    pub fn items(&self) -> usize {
        self.items
    }

    /// The flows, the distances, and the cost of each item at each place, which is empty if the file has none.
    pub fn tables(&self) -> [&[f64]; 3] {
        let (flows, rest) = self.numbers.split_at(self.items * self.items);
        let (distances, costs) = rest.split_at(flows.len());
        [flows, distances, costs]
    }

    /// The same for a search.
    ///
    /// # Errors
    /// A number is too large.
    pub fn matrices(&self) -> std::result::Result<Matrices<'_>, demon_opt::Error> {
        let [flows, distances, costs] = self.tables();
        let matrices = Matrices::new(self.items, flows, distances)?;
        if costs.is_empty() { Ok(matrices) } else { matrices.with_costs(costs) }
    }
}

/// The lines from the first that starts with a number. Those before it are titles.
fn body<'t>(text: &'t Text, notes: &mut Notes) -> impl Iterator<Item = &'t str> + Clone + use<'t> {
    let is_title = |line: &&str| !words(line).next().is_some_and(Decimal::is_number);
    let titles = text.lines().take(MOST_TITLES).take_while(is_title).inspect(|line| text.skip(line, notes)).count();
    text.lines().skip(titles)
}

/// Reads the number of items, and then the tables, however their rows are cut into lines.
///
/// # Errors
/// A word is not a number, or there are not as many as two or three tables have.
pub fn read(text: &Text, notes: &mut Notes) -> Result<Instance> {
    let (lines, decimal) = (body(text, notes), text.decimal_of_words()?);
    let mut all = lines.clone().flat_map(words);
    let Some(size) = all.next() else { bail!("the file holds no number") };
    let items = decimal.integer(size, "number of items", MAX_ITEMS).at(|| text.locate_word(size))?;
    let mut numbers: Vec<f64> =
        all.map(|word| decimal.number(word).at(|| text.locate_word(word))).collect::<Result<_>>()?;

    // Some collections give the best known cost, and a bound, beside the size.
    let (cells, extra) = (items * items, lines.take(1).flat_map(words).count() - 1);
    if (1..=2).contains(&extra) && numbers.len() == 2 * cells + extra {
        notes.push(diagnostic!(at text.locate(size), "skipped what follows the number of items"));
        numbers.drain(..extra);
    }
    let count = numbers.len();
    ensure!(
        count == 2 * cells || count == 3 * cells,
        "two tables of {items} items have {} numbers, but the file has {count}",
        2 * cells
    );
    if count > 2 * cells {
        notes.push(diagnostic!("the third table is read as the cost of each item at each place"));
    }
    Ok(Instance { items, numbers })
}

/// The number of items and the cost, and then the place of each item, from 1.
pub fn write_solution(places: &[u32], cost: f64) -> String {
    let listed: Vec<String> = places.iter().map(|place| (place + 1).to_string()).collect();
    format!("{} {cost}\n{}\n", places.len(), listed.join(" "))
}

/// Reads such a solution, or the places alone, and returns them from 0.
///
/// # Errors
/// It does not give each of this many items a place of its own.
pub fn read_solution(text: &Text, items: usize, notes: &mut Notes) -> Result<Vec<u32>> {
    let all: Vec<&str> = body(text, notes).flat_map(words).collect();
    ensure!(all.len() == items || all.len() == items + 2, "expected the places of {items} items");
    let mut places = Vec::new();
    for word in &all[all.len() - items..] {
        let place = Decimal::Point.integer(word, "place", items).at(|| text.locate_word(word))? as u32;
        ensure!(place > 0, at text.locate_word(word), "places count from 1");
        ensure!(!places.contains(&(place - 1)), at text.locate_word(word), "the place {place} comes twice");
        places.push(place - 1);
    }
    Ok(places)
}
