//! Answers and refusals as JavaScript sees them.

use serde::Serialize;
use serde_wasm_bindgen::Serializer;
use wasm_bindgen::JsValue;

/// A value as plain objects and arrays.
pub fn to_js(value: &impl Serialize) -> Result<JsValue, JsValue> {
    Ok(value.serialize(&Serializer::new().serialize_maps_as_objects(true).serialize_missing_as_null(true))?)
}

/// The fields of a request stand in backticks in a message, and need no marks here.
pub fn refusal(error: impl ToString) -> JsValue {
    error.to_string().replace('`', "").trim_start_matches("Error: ").into()
}

/// Serialises numbers as a typed array, which passes between threads far more quickly than a list.
pub fn typed<T: Copy, S: serde::Serializer>(numbers: &[T], serializer: S) -> Result<S::Ok, S::Error>
where
    JsValue: From<Box<[T]>>,
{
    serde_wasm_bindgen::preserve::serialize(&JsValue::from(Box::from(numbers)), serializer)
}
