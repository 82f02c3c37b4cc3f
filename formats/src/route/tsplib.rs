//! TSPLIB problems and tours, as Reinelt's specification defines them.

use super::entries::{Entries, recognises};
use super::instance::Instance;
use super::layout::Layout;
use crate::diagnostic::{Diagnostic, Locate, Notes, Remedy, Result, diagnostic, ensure, quoted};
use crate::ids::Ids;
use crate::text::Text;

fn entries<'a>(text: &'a Text, notes: &mut Notes) -> Result<Entries<'a>> {
    fn refuse(key: &str, line: &str) -> Diagnostic {
        let fault = diagnostic!("{} is not an entry of a TSP or ATSP file", quoted(line));
        let is_for_vehicles =
            ["CAPACITY", "VEHICLES", "DEMAND", "DEPOT", "TIME", "PICKUP"].iter().any(|word| key.contains(word));
        if is_for_vehicles { fault.with(Remedy::Fleet) } else { fault }
    }
    Entries::new(text, &["FIXED_EDGES_SECTION", "TOUR_SECTION"], refuse, notes)
}

pub fn read(text: &Text, layout: &Layout, notes: &mut Notes) -> Result<Instance> {
    let entries = entries(text, notes)?;
    match entries.word("TYPE").as_deref() {
        Ok("TSP" | "ATSP") | Err(_) => {}
        Ok(kind) if kind == "SOP" || kind.contains("VRP") => {
            return Err(entries.unsupported("TYPE").with(Remedy::Fleet));
        }
        Ok(_) => return Err(entries.unsupported("TYPE")),
    }
    entries.dimension()?;
    let mut instance = entries.instance(&entries.word("EDGE_WEIGHT_TYPE")?, layout, notes)?;
    if let Ok(section) = entries.get("FIXED_EDGES_SECTION") {
        let ends = entries.cities("FIXED_EDGES_SECTION", &instance.ids, instance.cities)?;
        ensure!(ends.len() % 2 == 0, at text.locate(section), "a fixed edge lacks its second city");
        instance.fixed_edges = ends.as_chunks().0.to_vec();
    }
    instance.directed = entries.word("TYPE").is_ok_and(|kind| kind == "ATSP");
    Ok(instance)
}

/// A `.tour` file, or just ids, one to a line.
pub fn read_tour(text: &Text, ids: &Ids, cities: usize, notes: &mut Notes) -> Result<Vec<u32>> {
    let tour = if recognises(text) {
        entries(text, notes)?.cities("TOUR_SECTION", ids, cities)?
    } else {
        let index = ids.index(cities);
        text.lines().map(|line| index(line).at(|| text.locate(line))).collect::<Result<_>>()?
    };
    ensure!(tour.len() == cities, "the tour has {} cities, and the problem has {cities}", tour.len());
    Ok(tour)
}
