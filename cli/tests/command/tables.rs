//! Tables as people save them.

use super::*;
use serde_json::json;

const CLEAN: &str = "id,x,y\nÄ,0,0\nb,1.5,2\nc,1.5,0\n";

#[test]
fn a_saved_file_reads_as_the_clean_one_does() {
    let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
        (mark.to_owned() + CLEAN).encode_utf16().flat_map(bytes).collect()
    };
    let texts = [
        format!("\u{feff}{CLEAN}"),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace('\n', ",,\n\n,,,\n"),
        CLEAN.replace(',', " , "),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', "   "),
        CLEAN.replace(',', ";").replace('.', ","),
        CLEAN.replace(',', " ").replace('.', ","),
        CLEAN.replace("1.5", "\"1,5\""),
        format!("sep=|\n{}", CLEAN.replace(',', "|")),
        format!("Board 12, revision 3,,\n\n{CLEAN}"),
        CLEAN.replace("id,x,y", "Name,X (mm),Y (mm)"),
        CLEAN.replace("id,x,y\n", ""),
        "y,remark,ID,x\n0,\"a,\nb\",Ä,0\n2,,b,1.5\n0,7,c,1.5".into(),
    ];
    let encoded = [utf16("\u{feff}", u16::to_le_bytes), utf16("\u{feff}", u16::to_be_bytes)];
    for file in texts.map(String::into_bytes).into_iter().chain(encoded) {
        let found = json("tsp -", &file);
        assert_eq!(
            (&found["length"], &found["tour"]),
            (&json!(6), &json!(["Ä", "b", "c"])),
            "{}",
            String::from_utf8_lossy(&file)
        );
    }
    for (encoding, file) in
        [("utf-16le", utf16("", u16::to_le_bytes)), ("latin1", CLEAN.chars().map(|c| c as u8).collect())]
    {
        refuses("tsp -", &file, 1, "--encoding");
        assert_eq!(json(&format!("tsp - --encoding {encoding}"), &file)["tour"], json!(["Ä", "b", "c"]));
    }
    assert_eq!(json("tsp - --encoding windows-1251", b"id,x,y\n\xc4,0,0")["tour"], json!(["Д"]));
}

#[test]
fn one_point_under_a_title_is_no_matrix() {
    for file in ["Board\nA,1,2\n", "Board\nA,13,1,0\n"] {
        assert_eq!(json("tsp -", file)["tour"], json!(["A"]), "{file}");
        refuses("tsp - --matrix", file, 1, "not square");
    }
}

#[test]
fn columns_are_found_or_chosen() {
    assert_eq!(json("tsp -", "1 0 0\n2 3 4")["length"], 10);
    assert_eq!(json("tsp -", "0.5 0 0\n2.5 3 6")["length"], 14);
    assert_eq!(json("tsp -", "id,x,y\n007,0,0\n7,3,4")["tour"], json!(["007", "7"]));
    let found = json("tsp - --columns east,4 --id-column tag", "n,tag,east,north\n5,p,0,0\n9,q,3,4");
    assert_eq!((&found["length"], &found["tour"]), (&json!(10), &json!(["p", "q"])));
}

#[test]
fn doubt_or_a_bad_row_names_the_cause() {
    for (file, complaint) in [
        ("", "empty"),
        ("10 0 0\n20 3 4", "--columns 2,3"),
        ("x\ty\n1,234\t5,678", "--decimal"),
        ("x,y,lat,lon\n1,2,3,4", "--metric"),
        ("x,y\n0,0\n1,\n", "line 3, column 2: a number is missing"),
        ("x,y\r\n0,0\r\n\r\n1,inf\r\n", "line 4, column 2: \"inf\" is not a finite"),
        ("x,y\n0,0\n1,5,2,5", "line 3: expected 2 cells"),
        ("1x,0\n1,1\n2,2\n3,3", "line 1, column 1"),
        ("x,y\n0,0\nTotal,0", "line 3, column 1"),
        ("id,x,y\na,1,2\nb,3,4\nTotal,4,6", "line 4: this row is a total"),
        ("id,x,y\na,0,0\na,1,1", "line 3: the id \"a\" is empty or used twice"),
        ("x,y,note\n0,0,\"open\n1,1,b\n2,2,c\n", "line 2: a quote is never closed"),
        ("x,y,note\n0,0,\"open\n1,1,b\n2,2,\"c\"\n3,3,\"d\n", "line 2"),
        ("lat,lon\n91,0", "line 2: the latitude 91"),
        ("0,1,2,3\n1,0,2,3\n1,2,0,x\n1,2,3,0", "line 3, column 4"),
        ("PK\u{3}\u{4}", "save the sheet as CSV"),
    ] {
        refuses("tsp -", file, 1, complaint);
    }
}

#[test]
fn output_is_the_same_rows_letter_for_letter() {
    let rows = ["'=1;0;0;\"a;b\"", "\" =2\";2,0;0;+41", "=A1;1;0;\"two\r\nlines\""];
    let file = |order: [usize; 3]| {
        let text =
            order.iter().fold("\u{feff}Title\r\nid;x;y;note\r\n".to_owned(), |text, &at| text + rows[at] + "\r\n");
        text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()
    };
    assert_eq!(Folder::new().run("tsp - --open --start '=1 --output -", file([0, 1, 2])).stdout, file([0, 2, 1]));
}
