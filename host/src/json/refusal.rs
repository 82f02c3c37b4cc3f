//! The answer to a request that cannot be solved.

use crate::Error;
use demon_formats::Diagnostic;
use serde::Serialize;
use serde_json::error::Category;

demon_formats::named! {
    /// What is at fault.
    pub enum Cause as "cause" {
        /// The request is not a JSON object.
        Json = "json",
        /// It has a field that is unknown, or of the wrong type.
        Request = "request",
        /// The text of a file cannot be read.
        File = "file",
        /// A setting is out of its range, or would have no effect.
        Option = "option",
        /// The problem is not valid.
        Problem = "problem",
        /// The request or the problem is too large.
        Limit = "limit",
        /// There is not enough memory.
        Memory = "memory",
    }
}

/// Why there is no solution.
#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(super) struct Refusal {
    /// In words. The fields of the request stand in backticks.
    error: String,
    cause: Cause,
}

impl Refusal {
    pub fn new(cause: Cause, error: impl Into<String>) -> Self {
        Self { error: error.into(), cause }
    }

    pub fn of_syntax(fault: &serde_json::Error) -> Self {
        let error = match fault.classify() {
            Category::Eof => "the request ends before its JSON does".into(),
            Category::Data => "the request must be a JSON object".into(),
            _ => format!("the request is not valid JSON: {fault}"),
        };
        Self::new(Cause::Json, error)
    }

    /// A fault in the file or the id that this `field` holds.
    pub fn of_file(field: &str, fault: &Diagnostic) -> Self {
        Self::new(Cause::File, format!("`{field}`: {}", worded(fault)))
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        let cause = match (&error, error.cause()) {
            (Error::Memory(_), _) => Cause::Memory,
            (_, demon_opt::Error::OptionValue | demon_opt::Error::OptionUnused) => Cause::Option,
            (_, demon_opt::Error::TooLarge) => Cause::Limit,
            _ => Cause::Problem,
        };
        Self::new(cause, error.to_string())
    }
}

/// What a reader says, with the fields that would help.
pub(super) fn worded(diagnostic: &Diagnostic) -> String {
    match diagnostic.settings()[..] {
        [] => diagnostic.to_string(),
        ref settings => format!("{diagnostic}; see `{}`", settings.join("` or `")),
    }
}

/// Serde's complaint. The place that it gives is the end of the request, wherever the fault lies.
pub(super) fn without_place(fault: &serde_json::Error) -> String {
    fault.to_string().trim_end_matches(&format!(" at line {} column {}", fault.line(), fault.column())).into()
}
