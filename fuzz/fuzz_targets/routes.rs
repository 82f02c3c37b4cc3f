//! The readers of TSPLIB files, tables, GPX and JSON, plain or in gzip.
#![no_main]

use demon_formats::route::{Geometry, Layout, read, read_order, write_order, write_tour_file};
use demon_formats::{Reading, Text};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let decode = |bytes: &[u8]| Text::decode(bytes.to_vec(), &Reading::default());
    let mut layouts = [(); 5].map(|()| Layout::default());
    layouts[1].columns = vec!["2".into(), "y".into()];
    layouts[1].id_column = Some("1".into());
    layouts[1].geographic = Some(true);
    layouts[2].matrix = true;
    layouts[3].legs = true;
    layouts[4].header = Some(true);

    let notes = &mut Vec::new();
    for layout in layouts {
        let Ok(instance) = decode(bytes).and_then(|text| read(text, &layout, notes)) else { continue };
        let (values, each) = match &instance.geometry {
            Geometry::Tsplib(values, dimensions, _) | Geometry::Points(values, dimensions) => (values, *dimensions),
            Geometry::Globe(values) => (values, 2),
            Geometry::Matrix(values) => (values, instance.cities),
        };
        assert!(values.len() == instance.cities * each && values.iter().all(|&value| value > f64::NEG_INFINITY));

        let order: Vec<u32> = (0..instance.cities as u32).rev().collect();
        write_order(&instance, &order, 0.0);
        let file = write_tour_file(&instance, &order, 0.0);
        assert_eq!(decode(&file).and_then(|text| read_order(text, &instance, notes)), Ok(order));
        _ = decode(bytes).and_then(|text| read_order(text, &instance, notes));
    }
});
