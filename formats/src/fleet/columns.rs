//! What each column of a table of stops means. None that could limit the plan is passed over.

use super::clock::Time;
use super::settings::Settings;
use crate::diagnostic::{Result, bail, diagnostic, ensure, quoted};
use crate::meanings::Meaning;
use crate::number::Decimal;
use crate::table::Row;
use crate::titles::{Column, plain};
use demon_opt::fleet::MAX_MEASURES;

pub(super) struct Columns(Vec<(Meaning, Column)>);

impl Columns {
    pub fn new(columns: Vec<Column>, rows: &[Row], settings: &Settings) -> Result<Self> {
        let find = |name: &String| {
            let is_meant =
                |column: &&Column| plain(&column.title) == plain(name) || (column.index + 1).to_string() == *name;
            let exact = columns.iter().find(|column| column.title.eq_ignore_ascii_case(name));
            exact
                .or_else(|| columns.iter().find(is_meant))
                .map(|column| column.index)
                .ok_or_else(|| diagnostic!("no column is called {}", quoted(name)))
        };
        let loads: Vec<usize> = settings.loads.iter().map(find).collect::<Result<_>>()?;
        let ignored: Vec<usize> = settings.ignore.iter().map(find).collect::<Result<_>>()?;

        let mut meant = Vec::new();
        for column in columns.into_iter().filter(|column| !ignored.contains(&column.index)) {
            let mut cells = rows.iter().map(|row| row.cell(column.index)).filter(|cell| !cell.is_empty());
            let (title, first) = (quoted(&column.title), cells.clone().next());
            let meaning =
                if loads.contains(&column.index) { Some(Meaning::Delivery) } else { Meaning::of(&column.title) };
            let is_amount =
                |cell: &str| Decimal::is_number(cell) || cell.split('-').all(|time| time.parse::<Time>().is_ok());
            match meaning {
                Some(Meaning::Label) => {}
                _ if first.is_none() => {}
                // A date that every stop has is only the day of the plan.
                Some(Meaning::Unsupported)
                    if plain(&column.title).contains("date") && cells.all(|cell| Some(cell) == first) => {}
                Some(Meaning::Unsupported) => {
                    bail!(Ignore => "the column {title} is a limit that plans cannot be held to")
                }
                Some(meaning) => meant.push((meaning, column)),
                None => {
                    ensure!(!cells.all(is_amount), LoadOrIgnore => "the column {title} could limit the plan, but its title does not say how")
                }
            }
        }
        meant.sort_by_key(|(_, column)| loads.iter().position(|&index| index == column.index).unwrap_or(usize::MAX));

        let found = Self(meant);
        for meaning in [
            Meaning::Opens,
            Meaning::Closes,
            Meaning::Window,
            Meaning::Service,
            Meaning::Prize,
            Meaning::ShipsTo,
            Meaning::Vehicles,
        ] {
            if let [first, second, ..] = found.all(meaning)[..] {
                bail!(Ignore => "the columns {} and {} mean the same, and a stop has only one", quoted(&first.title), quoted(&second.title));
            }
        }
        let has_times = found.one(Meaning::Opens).or(found.one(Meaning::Closes)).is_some();
        ensure!(!has_times || found.one(Meaning::Window).is_none(), Ignore => "a stop has only one window, and there are columns for two");
        let [deliveries, pickups] = [Meaning::Delivery, Meaning::Pickup].map(|meaning| found.all(meaning).len());
        ensure!(deliveries.max(pickups) <= MAX_MEASURES, Ignore => "a load has at most {MAX_MEASURES} measures");
        ensure!(
            deliveries == pickups || deliveries.min(pickups) == 0,
            "there are {deliveries} columns of loads, and {pickups} of pickups"
        );
        Ok(found)
    }

    pub fn all(&self, wanted: Meaning) -> Vec<&Column> {
        self.0.iter().filter(|(meaning, _)| *meaning == wanted).map(|(_, column)| column).collect()
    }

    pub fn one(&self, wanted: Meaning) -> Option<&Column> {
        self.all(wanted).first().copied()
    }

    /// Whether the column at an index holds numbers or times.
    pub fn is_numeric(&self, index: usize) -> bool {
        let holds_ids = |meaning| {
            matches!(meaning, Meaning::ShipsTo | Meaning::Before | Meaning::After | Meaning::Kind | Meaning::Window)
        };
        self.0.iter().any(|&(meaning, ref column)| column.index == index && !holds_ids(meaning))
    }
}
