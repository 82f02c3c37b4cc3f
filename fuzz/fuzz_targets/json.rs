//! Requests in JSON. Each gets one JSON object as its answer.
#![no_main]

use serde_json::{Map, Value};

const COMMANDS: [&str; 8] = ["tsp", "vrp", "drill", "strokes", "maxcut", "qubo", "lp", "qap"];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let request = match serde_json::from_slice::<Map<String, Value>>(bytes) {
        Ok(mut fields) => {
            // A budget is the caller's to choose, and a long one is no fault.
            fields.insert("time".into(), 0.005.into());
            fields.remove("threads");
            Value::Object(fields).to_string().into_bytes()
        }
        Err(_) => {
            assert!(demon_host::solve_json(bytes).starts_with(r#"{"error":"#));
            let (command, text) = (COMMANDS[bytes.len() % COMMANDS.len()], String::from_utf8_lossy(bytes));
            serde_json::json!({"command": command, "text": text, "time": 0.005, "output": true})
                .to_string()
                .into_bytes()
        }
    };
    let answer: Map<String, Value> = serde_json::from_str(&demon_host::solve_json(&request)).unwrap();
    assert!(answer.contains_key("error") != answer.contains_key("stop"));
});
