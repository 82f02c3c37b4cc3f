//! VRPLIB, with PyVRP's sections and LKH's pickups and deliveries; and TSPLIB's sequential ordering problems.

use super::settings::Settings;
use super::stops::Stops;
use crate::diagnostic::{Diagnostic, Locate, Notes, Result, bail, diagnostic, ensure, quoted};
use crate::route::entries::Entries;
use crate::route::{Geometry, Layout};
use crate::text::{Text, words};
use demon_opt::fleet::{MAX_MEASURES, MAX_VEHICLES, Vehicle};

/// What a vehicle has, either as one value for all or as a section.
const OF_VEHICLES: [&str; 5] =
    ["CAPACITY", "VEHICLES_DEPOT", "VEHICLES_MAX_DURATION", "VEHICLES_FIXED_COST", "VEHICLES_UNIT_DISTANCE_COST"];
const OTHERS: [&str; 14] = [
    "VEHICLES",
    "SALESMEN",
    "DISTANCE",
    "SCALE",
    "SERVICE_TIME",
    "SERVICE_TIME_SECTION",
    "DEMAND_SECTION",
    "LINEHAUL_SECTION",
    "BACKHAUL_SECTION",
    "TIME_WINDOW_SECTION",
    "PRIZE_SECTION",
    "PICKUP_AND_DELIVERY_SECTION",
    "DEPOT_SECTION",
    "DEMAND_DIMENSION",
];
/// The types whose rules are all in their sections. Others, such as VRPB, imply more.
const TYPES: [&str; 24] = [
    "TSP", "ATSP", "TSPTW", "SOP", "VRP", "CVRP", "ACVRP", "DCVRP", "OVRP", "VRPTW", "CVRPTW", "HFVRP", "HVRP",
    "HFVRPTW", "MDVRP", "MDVRPTW", "PCVRP", "PCVRPTW", "PDP", "PDPTW", "PDTSP", "VRPSPD", "VRPSPDTW", "VRPMPD",
];

fn refuse(key: &str, line: &str) -> Diagnostic {
    let name = if key.is_empty() { line } else { key };
    diagnostic!("{} is not supported, and a plan that passed over it could be wrong", quoted(name))
}

/// The numbers of a section, with a row for each place or each vehicle.
struct Section {
    width: usize,
    numbers: Vec<f64>,
}

impl Section {
    fn rows(&self) -> impl Iterator<Item = &[f64]> {
        self.numbers.chunks(self.width)
    }
}

struct Reader<'a> {
    entries: Entries<'a>,
    kind: String,
}

impl Reader<'_> {
    fn number(&self, word: &str) -> Result<f64> {
        self.entries.decimal.number(word).at(|| self.entries.text.locate_word(word))
    }

    /// Each line has an id, which `index` finds among `count`, and then a number of values within `widths`.
    fn section(
        &self,
        key: &str,
        count: usize,
        index: impl Fn(&str) -> Option<u32>,
        widths: std::ops::RangeInclusive<usize>,
    ) -> Result<Option<Section>> {
        let Ok(section) = self.entries.get(key) else { return Ok(None) };
        let text = self.entries.text;
        let lines: Vec<&str> = section.split(['\r', '\n']).filter(|line| words(line).next().is_some()).collect();
        ensure!(lines.len() == count, at text.locate(lines.last().unwrap_or(&section)), "{key} has {} rows, and needs {count}", lines.len());
        let width =
            lines.first().map_or(*widths.start(), |line| words(line).count() - 1).clamp(*widths.start(), *widths.end());
        let (mut numbers, mut is_read) = (vec![0.0; count * width], vec![false; count]);
        for line in lines {
            ensure!(words(line).count() == width + 1, at text.locate(line), "expected an id and {width} more, and found {}", quoted(line));
            let mut words = words(line);
            let id = words.next().unwrap_or_default();
            let row = index(id)
                .ok_or_else(|| diagnostic!(at text.locate(line), "{key} has the unknown id {}", quoted(id)))?
                as usize;
            ensure!(!std::mem::replace(&mut is_read[row], true), at text.locate(line), "{key} has the id {} twice", quoted(id));
            for (cell, word) in numbers[row * width..].iter_mut().zip(words) {
                *cell = self.number(word)?;
                ensure!(*cell >= 0.0 || key == "PICKUP_AND_DELIVERY_SECTION", at text.locate_word(word), "{key} has the negative number {word}");
            }
        }
        Ok(Some(Section { width, numbers }))
    }

    /// The numbers after a key.
    fn values(&self, key: &str) -> Result<Option<Vec<f64>>> {
        let Ok(value) = self.entries.get(key) else { return Ok(None) };
        let numbers = words(value).map(|word| self.number(word)).collect::<Result<Vec<f64>>>()?;
        let most = if key == "CAPACITY" { MAX_MEASURES } else { 1 };
        let is_sound = (1..=most).contains(&numbers.len()) && numbers.iter().all(|&number| number >= 0.0);
        ensure!(is_sound, at self.entries.text.locate(value), "{key} needs a number from 0 up, and has {}", quoted(value));
        Ok(Some(numbers))
    }

    fn value(&self, key: &str) -> Result<Option<f64>> {
        Ok(self.values(key)?.map(|numbers| numbers[0]))
    }

    fn places(&self, settings: &Settings, notes: &mut Notes) -> Result<Stops> {
        self.entries.dimension()?;
        // LKH's scale only sets how finely it rounds.
        let (kind, scale) = (self.entries.word("EDGE_WEIGHT_TYPE")?, self.value("SCALE")?.unwrap_or(1.0));
        let is_in_tenths = kind == "FLOOR_2D" && scale == 10.0;
        let is_exact = kind == "EXACT_2D" || kind == "EUC_2D" && scale > 1.0 || is_in_tenths;
        let layout =
            Layout { geographic: (is_exact || settings.round.is_some()).then_some(false), ..Layout::default() };
        let mut places = self.entries.instance(if is_exact { "EUC_2D" } else { &kind }, &layout, notes)?;
        if let (Geometry::Tsplib(coordinates, width, _), true) = (&mut places.geometry, is_exact) {
            places.geometry = Geometry::Points(std::mem::take(coordinates), *width);
        }
        places.summary = format!("{} places of a VRPLIB file, {kind}", places.cities);
        Ok(Stops { is_in_tenths, ..Stops::new(places) })
    }

    fn needs(&self, stops: &mut Stops, depots: &[u32]) -> Result<()> {
        let count = stops.places.cities;
        let index = stops.places.ids.places(count);
        let section = |key: &str, widths| self.section(key, count, &index, widths);
        let (demands, linehauls) =
            (section("DEMAND_SECTION", 1..=MAX_MEASURES)?, section("LINEHAUL_SECTION", 1..=MAX_MEASURES)?);
        ensure!(demands.is_none() || linehauls.is_none(), "there is both a DEMAND_SECTION and a LINEHAUL_SECTION");
        let (deliveries, pickups) = (demands.or(linehauls), section("BACKHAUL_SECTION", 1..=MAX_MEASURES)?);
        let widths: Vec<usize> = [&deliveries, &pickups].into_iter().flatten().map(|section| section.width).collect();
        ensure!(
            widths.iter().all(|&width| width == widths[0]),
            "the deliveries and the backhauls have different measures"
        );
        let numbers = |section: Option<Section>| section.map_or(Vec::new(), |section| section.numbers);
        let mut measures = widths.first().copied().unwrap_or(0);
        (stops.deliveries, stops.pickups) = (numbers(deliveries), numbers(pickups));
        stops.windows = numbers(section("TIME_WINDOW_SECTION", 2..=2)?).as_chunks().0.to_vec();
        stops.service = numbers(section("SERVICE_TIME_SECTION", 1..=1)?);
        // A stop with no prize is required.
        stops.prizes = numbers(section("PRIZE_SECTION", 1..=1)?)
            .into_iter()
            .map(|prize| if prize > 0.0 { prize } else { f64::INFINITY })
            .collect();

        if let Some(pairs) = section("PICKUP_AND_DELIVERY_SECTION", 6..=6)? {
            let is_alone = measures == 0 && stops.windows.is_empty() && stops.service.is_empty();
            ensure!(is_alone, "PICKUP_AND_DELIVERY_SECTION has the loads and the times, and so does another section");
            measures = 1;
            stops.windows =
                pairs.rows().map(|row| [row[1], if row[2] == 0.0 { f64::INFINITY } else { row[2] }]).collect();
            stops.service = pairs.rows().map(|row| row[3]).collect();
            // For these types the last two columns are amounts, and for the others ids.
            if self.kind.starts_with("VRPSPD") || self.kind == "VRPMPD" {
                (stops.pickups, stops.deliveries) = pairs.rows().map(|row| (row[4], row[5])).unzip();
            } else {
                (stops.pickups, stops.deliveries) =
                    pairs.rows().map(|row| (row[0].max(0.0), (-row[0]).max(0.0))).unzip();
                stops.shipments = shipments(&pairs, &index, depots, |place| stops.places.ids.name(place).into())?;
            }
        }
        if let Some(time) = self.value("SERVICE_TIME")? {
            ensure!(
                time == 0.0 || stops.service.is_empty(),
                "there is both a SERVICE_TIME and a section with service times"
            );
            stops.service.resize(count, time);
            depots.iter().filter(|_| time > 0.0).for_each(|&depot| stops.service[depot as usize] = 0.0);
        }
        if let Some(at) = stops.windows.iter().position(|[opens, closes]| opens > closes) {
            bail!("the window of {} closes before it opens", stops.places.ids.name(at));
        }
        let name = |measure: usize| if measures == 1 { "load".into() } else { format!("load {}", measure + 1) };
        stops.measures = (0..measures).map(name).collect();
        Ok(())
    }

    fn vehicles(&self, stops: &mut Stops, depots: &[u32]) -> Result<()> {
        let key = ["VEHICLES", "SALESMEN"].into_iter().find_map(|key| self.entries.get(key).ok());
        let count = key.map(|word| {
            self.entries.decimal.integer(word, "number of vehicles", MAX_VEHICLES).at(|| self.entries.text.locate(word))
        });
        let count = count.transpose()?.or((self.kind.contains("TSP") || self.kind == "SOP").then_some(1));
        let index = |id: &str| id.parse::<u32>().ok()?.checked_sub(1).filter(|&at| (at as usize) < count.unwrap_or(0));
        let mut sections = Vec::new();
        for key in OF_VEHICLES {
            let name = format!("{key}_SECTION");
            ensure!(count.is_some() || self.entries.get(&name).is_err(), "{name} needs VEHICLES");
            let widths = 1..=if key == "CAPACITY" { MAX_MEASURES } else { 1 };
            let (own, common) = (self.section(&name, count.unwrap_or(0), index, widths)?, self.values(key)?);
            ensure!(own.is_none() || common.is_none(), "there is both {key} and {name}");
            sections.push((own, common));
        }

        let mut usual = Vehicle::default();
        usual.max_duration = self.value("DISTANCE")?.filter(|&limit| limit > 0.0).unwrap_or(f64::INFINITY);
        let places = stops.places.ids.places(stops.places.cities);
        let vehicle = |at: usize, depot: u32| {
            let [capacity, own_depot, duration, fixed_cost, distance_cost] =
                std::array::from_fn(|key| match &sections[key] {
                    (Some(own), _) => &own.numbers[at * own.width..][..own.width],
                    (None, common) => common.as_deref().unwrap_or_default(),
                });
            let measures = stops.measures.len();
            ensure!(
                measures == 0 || [0, measures].contains(&capacity.len()),
                "a load has {measures} measures, and a capacity {}",
                capacity.len()
            );
            let own_depot = own_depot.first().map(|id| places(&id.to_string()).filter(|place| depots.contains(place)));
            let mut vehicle = usual;
            vehicle.start = own_depot.unwrap_or(Some(depot));
            ensure!(vehicle.start.is_some(), "the depot of vehicle {} is not in DEPOT_SECTION", at + 1);
            vehicle.end = vehicle.start.filter(|_| self.kind != "OVRP");
            vehicle.capacity[..capacity.len()].copy_from_slice(capacity);
            vehicle.max_duration = duration.iter().copied().fold(usual.max_duration, f64::min);
            vehicle.fixed_cost = fixed_cost.first().copied().unwrap_or(0.0);
            vehicle.distance_cost = distance_cost.first().copied().unwrap_or(1.0);
            Ok(vehicle)
        };

        let has_own_depots = sections[1].0.is_some() || sections[1].1.is_some();
        ensure!(
            depots.len() == 1 || has_own_depots || count.is_none(),
            "there are several depots, but no VEHICLES_DEPOT_SECTION"
        );
        let (mut vehicles, mut types) = (Vec::<Vehicle>::new(), Vec::new());
        if sections.iter().all(|(own, _)| own.is_none()) {
            for &depot in &depots[..if has_own_depots { 1 } else { depots.len() }] {
                vehicles.push(vehicle(0, depot)?);
            }
            vehicles.iter_mut().for_each(|vehicle| vehicle.count = count.map(|count| count as u32));
        } else {
            let mut known = std::collections::HashMap::new();
            for at in 0..count.unwrap_or(0) {
                let own = vehicle(at, depots[0])?;
                let index = *known.entry(format!("{own:?}")).or_insert(vehicles.len());
                vehicles.extend((index == vehicles.len()).then_some(own));
                vehicles[index].count = Some(vehicles[index].count.unwrap_or(0) + 1);
                types.push(index as u32);
            }
        }
        // A depot that no vehicle uses is still no stop.
        for &depot in depots {
            if vehicles.iter().all(|vehicle| vehicle.start != Some(depot)) {
                let mut none = vehicles.first().copied().unwrap_or_default();
                (none.count, none.start, none.end) = (Some(0), Some(depot), Some(depot));
                vehicles.push(none);
            }
        }
        (stops.vehicles, stops.types) = (vehicles, types);
        Ok(())
    }
}

/// The pairs of LKH's section, in which a pickup names its delivery in its last column, and that names it back in the one before.
fn shipments(
    pairs: &Section,
    index: &dyn Fn(&str) -> Option<u32>,
    depots: &[u32],
    name: impl Fn(usize) -> String,
) -> Result<Vec<[u32; 2]>> {
    let rows: Vec<&[f64]> = pairs.rows().collect();
    let named = |id: f64| index(&id.to_string()).filter(|_| id != 0.0);
    let mut shipments = Vec::new();
    for (place, row) in (0..).zip(&rows).filter(|(place, _)| !depots.contains(place)) {
        let (own, other) = if row[4] == 0.0 { (5, 4) } else { (4, 5) };
        let is_mutual = |&partner: &u32| {
            named(rows[partner as usize][other]) == Some(place) && rows[partner as usize][0] == -row[0]
        };
        let Some(partner) = named(row[own]).filter(|partner| is_mutual(partner) && row[other] == 0.0) else {
            bail!(
                "{} is not one of a pickup and a delivery that name each other, and have opposite loads",
                name(place as usize)
            );
        };
        shipments.extend((own == 5).then_some([place, partner]));
    }
    Ok(shipments)
}

/// Takes the marks of precedence out of the table: -1 in a row and a column says that the column comes before the row.
fn sequential(stops: &mut Stops) -> Result<()> {
    let count = stops.places.cities;
    let Geometry::Matrix(table) = &mut stops.places.geometry else {
        bail!("a file of type SOP needs a table of costs")
    };
    ensure!(count >= 2, "a file of type SOP needs a first and a last stop");
    let (last, mut earlier) = (count - 1, vec![Vec::new(); count]);
    for (at, cost) in table.iter_mut().enumerate().filter(|(_, cost)| **cost == -1.0) {
        let (second, first) = (at / count, at % count);
        ensure!(second != 0 && first != last, "nothing can come before the first stop, or after the last");
        earlier[second].extend((first != 0 && second != last).then_some(first));
        *cost = f64::INFINITY;
    }
    // The files also list each rule that follows from two others, which would only slow the search. A stop has more stops
    // before it than any of those has, so the nearest come first here.
    let mut implied_for = vec![usize::MAX; count];
    for (second, firsts) in earlier.iter().enumerate() {
        let mut firsts = firsts.clone();
        firsts.sort_by_key(|&first| std::cmp::Reverse(earlier[first].len()));
        for first in firsts {
            if implied_for[first] != second {
                stops.precedence.push([first as u32, second as u32]);
                earlier[first].iter().for_each(|&implied| implied_for[implied] = second);
            }
        }
    }
    stops.vehicles.iter_mut().for_each(|vehicle| vehicle.end = Some(last as u32));
    stops.places.summary = format!("{count} places of a sequential ordering problem");
    Ok(())
}

pub(super) fn read(text: &Text, settings: &Settings, notes: &mut Notes) -> Result<Stops> {
    let names_columns = settings.id_column.is_some()
        || [&settings.columns, &settings.loads, &settings.ignore].iter().any(|names| !names.is_empty());
    ensure!(
        !names_columns && settings.metric.is_none(),
        "this is a VRPLIB file, which has no columns to choose and its own metric"
    );
    let sections = OF_VEHICLES.map(|key| format!("{key}_SECTION"));
    let keys: Vec<&str> = OTHERS.into_iter().chain(OF_VEHICLES).chain(sections.iter().map(String::as_str)).collect();
    let entries = Entries::new(text, &keys, refuse, notes)?;
    let kind = entries.word("TYPE").unwrap_or_else(|_| "VRP".into());
    if !TYPES.contains(&kind.as_str()) {
        return Err(entries.unsupported("TYPE"));
    }

    let reader = Reader { entries, kind };
    let mut stops = reader.places(settings, notes)?;
    let (ids, count) = (&stops.places.ids, stops.places.cities);
    let mut depots = settings.depots.iter().map(|id| ids.index(count)(id)).collect::<Result<Vec<u32>>>()?;
    if depots.is_empty() && reader.entries.get("DEPOT_SECTION").is_ok() {
        depots = reader.entries.cities("DEPOT_SECTION", ids, count)?;
    }
    ensure!(count > 0, "the file has no place for a depot");
    depots.extend(depots.is_empty().then_some(0));
    reader.needs(&mut stops, &depots)?;
    reader.vehicles(&mut stops, &depots)?;
    if reader.kind == "SOP" {
        sequential(&mut stops)?;
    }
    Ok(stops)
}
