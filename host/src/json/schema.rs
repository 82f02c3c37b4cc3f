//! The JSON Schemas in `docs/`, from the types. With `DEMON_WRITE` set, the test writes them.

use super::file::{FileAnswer, FileRequest};
use super::refusal::Refusal;
use super::shown::{Assignment, Places, Plan, Route, Spins, Travel};
use crate::request::{Answer, Request, Solution};
use schemars::generate::SchemaSettings;
use schemars::transform::RecursiveTransform;
use schemars::{JsonSchema, Schema};

/// A request to demon_solve_json: a problem of some `kind`, or the `text` of a file for a `command`.
#[derive(JsonSchema)]
#[schemars(untagged, rename = "demon request")]
#[expect(dead_code)]
enum AnyRequest<'a> {
    Problem(Box<Request<'a>>),
    File(Box<FileRequest>),
}

/// An answer of demon_solve_json.
#[derive(JsonSchema)]
#[schemars(untagged, rename = "demon answer")]
#[expect(dead_code)]
enum AnyAnswer<'a> {
    Refusal(Refusal),
    Problem(Answer<Solution>),
    Tsp(FileAnswer<'a, Route<'a>>),
    Vrp(FileAnswer<'a, Plan<'a>>),
    Job(FileAnswer<'a, Travel>),
    Spins(FileAnswer<'a, Spins<'a>>),
    Lp(FileAnswer<'a, Assignment<'a>>),
    Qap(FileAnswer<'a, Places>),
}

/// An infinite number is written as null.
fn allow_infinity(schema: &mut Schema) {
    if schema.get("type").is_some_and(|kind| kind == "number") {
        schema.insert("type".into(), serde_json::json!(["number", "null"]));
    }
}

#[test]
fn the_published_schemas_are_those_of_the_types() {
    let settings = SchemaSettings::draft2020_12();
    let answers = settings.clone().for_serialize().with_transform(RecursiveTransform(allow_infinity));
    for (name, mut schema) in [
        ("request", settings.into_generator().into_root_schema_for::<AnyRequest<'_>>().to_value()),
        ("answer", answers.into_generator().into_root_schema_for::<AnyAnswer<'_>>().to_value()),
    ] {
        // Whether a map keeps its order depends on the other crates in a build.
        schema.sort_all_objects();
        let path = format!("{}/../docs/{name}.schema.json", env!("CARGO_MANIFEST_DIR"));
        if std::env::var_os("DEMON_WRITE").is_some() {
            std::fs::write(&path, format!("{schema:#}\n")).unwrap();
        }
        let mut published: serde_json::Value = serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap();
        published.sort_all_objects();
        assert!(published == schema, "{path} is out of date: run this test with DEMON_WRITE=1");
    }
}
