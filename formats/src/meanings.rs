//! What the title of a column says about a stop, in any case and spelling.

use crate::titles::{Names, is_index, plain};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    Delivery,
    Pickup,
    Opens,
    Closes,
    /// Both times in one cell.
    Window,
    Service,
    Prize,
    /// The id of the stop that this one's load goes to.
    ShipsTo,
    /// The ids of the stops that this one comes before, or after.
    Before,
    After,
    /// Its cells say which rows are depots.
    Kind,
    /// For a depot.
    Capacity,
    Vehicles,
    /// A limit that the search cannot keep.
    Unsupported,
    /// Numbers that limit nothing.
    Label,
}

/// Whole titles, as [`plain`] gives them. A title that has none of these is looked up word by word, in the same order.
const TITLES: [(Meaning, Names); 15] = [
    (
        Meaning::Unsupported,
        &[
            "skill",
            "skills",
            "priority",
            "driver",
            "vehicle",
            "vehicleid",
            "vehicletype",
            "release",
            "releasetime",
            "group",
            "allowed",
            "day",
            "date",
            "deliverydate",
            "break",
            "maxduration",
            "maxdistance",
            "sequence",
            "optional",
            "required",
        ],
    ),
    (
        Meaning::Label,
        &[
            "id",
            "name",
            "zip",
            "zipcode",
            "postcode",
            "postal",
            "postalcode",
            "plz",
            "phone",
            "tel",
            "telephone",
            "mobile",
            "address",
            "street",
            "housenumber",
            "house",
            "order",
            "orderno",
            "customer",
            "custno",
            "account",
            "invoice",
            "ref",
            "reference",
            "note",
            "notes",
            "comment",
            "comments",
            "fid",
            "objectid",
            "elevation",
            "altitude",
            "ele",
        ],
    ),
    (Meaning::Capacity, &["capacity"]),
    (Meaning::Vehicles, &["vehicles", "vans", "trucks"]),
    (
        Meaning::Service,
        &["service", "servicetime", "serviceduration", "duration", "stoptime", "dwell", "dwelltime", "unloading"],
    ),
    (Meaning::ShipsTo, &["deliverto", "shipto", "shipsto", "dropat", "dropoff", "destination"]),
    (
        Meaning::Opens,
        &[
            "ready",
            "readytime",
            "open",
            "opens",
            "opening",
            "opentime",
            "earliest",
            "early",
            "start",
            "starttime",
            "from",
            "twstart",
            "twearly",
            "twopen",
            "twfrom",
            "windowstart",
            "timewindowstart",
            "timefrom",
            "fromtime",
            "notbefore",
        ],
    ),
    (
        Meaning::Closes,
        &[
            "due",
            "duedate",
            "duetime",
            "close",
            "closes",
            "closing",
            "closetime",
            "latest",
            "late",
            "end",
            "endtime",
            "to",
            "until",
            "deadline",
            "twend",
            "twlate",
            "twclose",
            "twto",
            "windowend",
            "timewindowend",
            "timeto",
            "totime",
            "notafter",
        ],
    ),
    (Meaning::Window, &["window", "timewindow", "tw", "hours", "openinghours", "slot", "timeslot"]),
    (Meaning::Prize, &["prize", "profit", "reward", "penalty"]),
    (Meaning::Pickup, &["pickup", "pickups", "collect", "collection", "backhaul", "returns"]),
    (
        Meaning::Delivery,
        &[
            "demand",
            "load",
            "delivery",
            "deliveries",
            "linehaul",
            "weight",
            "volume",
            "quantity",
            "qty",
            "pallets",
            "parcels",
            "packages",
            "boxes",
            "crates",
            "kg",
        ],
    ),
    (Meaning::Before, &["before", "precedes"]),
    (Meaning::After, &["after", "follows"]),
    (Meaning::Kind, &["type", "kind", "role", "depot", "isdepot"]),
];

impl Meaning {
    pub fn of(title: &str) -> Option<Self> {
        let find = |is_named: &dyn Fn(&&str) -> bool| {
            TITLES.iter().find(|(_, names)| names.iter().any(is_named)).map(|row| row.0)
        };
        let (whole, lower) = (plain(title), title.to_lowercase());
        if is_index(title) {
            return Some(Self::Label);
        }
        find(&|name| *name == whole).or_else(|| {
            let words: Vec<&str> = lower.split(|sign: char| !sign.is_alphabetic()).collect();
            // "Order weight" is a load, and "delivery address" is not.
            let by_last = words.iter().rfind(|word| !word.is_empty()).and_then(|last| find(&|name| name == last));
            let by_any = find(&|name| words.contains(name));
            match (by_any, by_last) {
                (Some(Self::Label), Some(last)) => Some(last),
                _ => by_any,
            }
        })
    }

    /// Whether a tour would be wrong to pass over it.
    pub fn is_limit(self) -> bool {
        !matches!(self, Self::Label | Self::Kind | Self::Unsupported)
    }
}
