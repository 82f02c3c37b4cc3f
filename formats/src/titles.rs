//! What the titles of columns say, in any case and spelling.

use crate::diagnostic::{Result, bail, diagnostic, quoted};
use crate::number::whole;

/// The words for one thing, in lower case.
pub(crate) type Names = &'static [&'static str];

pub(crate) const X: Names = &["x", "posx", "xcoord", "easting"];
pub(crate) const Y: Names = &["y", "posy", "ycoord", "northing"];
pub(crate) const Z: Names = &["z", "posz", "zcoord"];
pub(crate) const LATITUDE: Names = &["lat", "latitude"];
pub(crate) const LONGITUDE: Names = &["lon", "lng", "long", "longitude"];
pub(crate) const ROTATION: Names = &["rot", "rotation", "angle", "orientation", "theta"];
pub(crate) const ID: Names = &["id"];
pub(crate) const NAME: Names = &["name", "label", "ref", "designator"];
pub(crate) const COST: Names =
    &["cost", "weight", "distance", "dist", "duration", "time", "length", "value", "bias", "km", "minutes", "seconds"];
/// In other languages.
const FOREIGN: [[&str; 2]; 2] = [["latitud", "longitud"], ["breitengrad", "längengrad"]];

/// The titles of the two ends of a leg or an edge.
const ENDS: [[Names; 2]; 7] = [
    [&["from"], &["to"]],
    [&["source", "src", "input", "origin", "orig"], &["target", "destination", "dest", "dst"]],
    [&["start"], &["end"]],
    [&["tail"], &["head"]],
    [&["node1", "id1", "vertex1", "city1", "var1"], &["node2", "id2", "vertex2", "city2", "var2"]],
    [&["level0"], &["level1"]],
    [&["row"], &["col", "column"]],
];

/// The titles of a stroke's four coordinates, as [`plain`] gives them.
const STROKE: [[&str; 4]; 5] = [
    ["x1", "y1", "x2", "y2"],
    ["x0", "y0", "x1", "y1"],
    ["startx", "starty", "endx", "endy"],
    ["xstart", "ystart", "xend", "yend"],
    ["x", "y", "xend", "yend"],
];

/// A column of a table.
pub(crate) struct Column {
    pub index: usize,
    pub title: String,
    /// Whether some of its first cells start as a number does.
    pub has_amounts: bool,
}

/// A title without its case, its signs and its unit in brackets.
pub(crate) fn plain(title: &str) -> String {
    let name = title.split(['(', '[']).next().unwrap_or_default();
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The columns whose title is one of `names`; failing that, those with one as a word, as in "X (mm)".
pub(crate) fn titled(titles: &[impl AsRef<str>], names: &[&str]) -> Vec<usize> {
    let named = |word: &str| names.iter().any(|name| name.to_lowercase() == word.to_lowercase());
    let find =
        |test: &dyn Fn(&str) -> bool| (0..titles.len()).filter(|&at| test(titles[at].as_ref())).collect::<Vec<_>>();
    let exact = find(&named);
    if exact.is_empty() { find(&|title| title.split(|c: char| !c.is_alphanumeric()).any(named)) } else { exact }
}

/// The column that the user names, by its title or by its number from 1.
pub(crate) fn chosen(titles: &[String], choice: &str) -> Result<usize> {
    match titled(titles, &[choice.trim()])[..] {
        [column] => Ok(column),
        [_, _, ..] => bail!("several columns are called {}: give its number", quoted(choice)),
        [] => (choice.parse::<usize>().ok())
            .and_then(|number| number.checked_sub(1))
            .ok_or_else(|| diagnostic!("no column is called {}", quoted(choice))),
    }
}

/// The pairs of columns whose titles differ only in beginning or ending with one of `first` and one of `second`,
/// as `stopLat` and `stopLon` do.
fn twins(titles: &[impl AsRef<str>], [first, second]: [&[&str]; 2]) -> Vec<[usize; 2]> {
    let titles: Vec<String> = titles.iter().map(|title| plain(title.as_ref())).collect();
    let stems = |names: &[&str]| {
        let mut found = std::collections::BTreeSet::new();
        for (at, title) in titles.iter().enumerate() {
            found.extend(names.iter().filter_map(|name| Some(((title.strip_prefix(name)?, true), at))));
            found.extend(names.iter().filter_map(|name| Some(((title.strip_suffix(name)?, false), at))));
        }
        found
    };
    let seconds: std::collections::HashMap<_, _> = stems(second).into_iter().collect();
    let mut pairs: Vec<[usize; 2]> =
        stems(first).into_iter().filter_map(|(stem, at)| Some([at, *seconds.get(&stem)?])).collect();
    pairs.sort_unstable();
    pairs.dedup();
    pairs
}

/// The columns that could be coordinates. Each list has those of one axis.
pub(crate) struct Axes {
    /// x and y.
    pub flat: Option<[Vec<usize>; 2]>,
    /// Latitude and longitude.
    pub round: Option<[Vec<usize>; 2]>,
}

impl Axes {
    /// Titles that have the name of an axis as a word count first.
    pub fn of(titles: &[String]) -> Option<Self> {
        let found = |axes: [Vec<usize>; 2]| (axes[0] != axes[1] && !axes.iter().any(Vec::is_empty)).then_some(axes);
        let by_word = |names: [&[&str]; 2]| found(names.map(|names| titled(titles, names)));
        let by_part = |names: [&[&str]; 2]| {
            let pairs = twins(titles, names);
            found([0, 1].map(|axis| pairs.iter().map(|pair| pair[axis]).collect()))
        };
        let is_something = |axes: &Self| axes.flat.is_some() || axes.round.is_some();

        let plainly = Self { flat: by_word([X, Y]), round: by_word([LATITUDE, LONGITUDE]) };
        Some(plainly).filter(is_something).or_else(|| {
            let foreign = || FOREIGN.iter().find_map(|[north, east]| by_part([&[north], &[east]]));
            let round = by_part([LATITUDE, LONGITUDE]).or_else(foreign);
            Some(Self { flat: by_part([X, Y]), round }).filter(is_something)
        })
    }
}

/// The columns of the two ends of a leg or an edge, as in `from,to` or `InputID,TargetID`.
pub(crate) fn ends(titles: &[impl AsRef<str>]) -> Option<[usize; 2]> {
    let is_place = |at: usize| {
        let title = plain(titles[at].as_ref());
        let ends_with = |words: &[&str]| words.iter().any(|word| title.ends_with(word));
        ends_with(&["city", "index", "vertex"]) || !ends_with(&["x", "y", "lat", "lon", "time", "date"])
    };
    let mut pairs = ENDS.iter().flat_map(|[from, to]| twins(titles, [from, to]));
    pairs.find(|pair| pair.iter().all(|&at| is_place(at)))
}

/// The columns of the two ends of a straight stroke.
pub(crate) fn stroke(titles: &[String]) -> Option<[usize; 4]> {
    let titles: Vec<String> = titles.iter().map(|title| plain(title)).collect();
    let find = |name: &str| titles.iter().position(|title| title == name);
    STROKE.iter().find_map(|[a, b, c, d]| Some([find(a)?, find(b)?, find(c)?, find(d)?]))
}

/// Whether pandas or R would put this title above the index of a table.
pub(crate) fn is_index(title: &str) -> bool {
    matches!(plain(title).as_str(), "" | "index" | "unnamed0" | "rownames")
}

/// Whether `cells` are 0, 1, 2 and so on, or start at 1.
pub(crate) fn count_up<S: AsRef<str>>(cells: impl IntoIterator<Item = S> + Clone) -> bool {
    (0..2).any(|from| cells.clone().into_iter().zip(from..).all(|(cell, number)| whole(cell.as_ref()) == Some(number)))
}

/// What the titles of a table say about its columns, for a caller that holds the cells itself.
#[derive(serde::Serialize)]
pub struct Roles {
    /// Whether some columns are coordinates.
    pub has_axes: bool,
    /// The two ends of a leg or an edge.
    pub ends: Option<[usize; 2]>,
    /// Its cost or its weight.
    pub weight: Option<usize>,
    /// The column that names the rows.
    pub id: Option<usize>,
}

impl Roles {
    /// The roles of the columns with these titles.
    pub fn of(titles: &[String]) -> Self {
        let ends = ends(titles);
        let is_other = |at: &usize| !ends.is_some_and(|ends| ends.contains(at)) && !is_index(&titles[*at]);
        let first = |kinds: [Names; 2]| kinds.iter().find_map(|names| titled(titles, names).into_iter().find(is_other));
        let index = titles.first().is_some_and(|title| is_index(title)).then_some(0);
        Self {
            has_axes: Axes::of(titles).is_some(),
            ends,
            weight: first([&["weight"], COST]),
            id: first([ID, NAME]).or(index),
        }
    }
}
