//! Reading files as people save them. Every reader starts from a [`Text`].

mod matrix;
mod number;
pub mod patterns;
pub mod places;
pub mod quadratic;
mod table;
mod text;
pub mod tsplib;

pub use number::Decimal;
pub use table::Table;
pub use text::{Text, read_bytes};

/// How to read a file that does not say.
#[derive(Clone, Default, clap::Args)]
#[command(next_help_heading = "Reading")]
pub struct Reading {
    /// The code page of a file that is not Unicode, such as windows-1251 or shift_jis
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    pub encoding: Option<&'static encoding_rs::Encoding>,
    /// The decimal mark, where a number such as 1,234 could mean two things
    #[arg(long, value_name = "MARK")]
    pub decimal: Option<Decimal>,
}

fn encoding(label: &str) -> Result<&'static encoding_rs::Encoding, &'static str> {
    encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()).ok_or("not a known encoding")
}

/// A piece of the user's file, made safe and short for a message.
pub(crate) fn quoted(text: &str) -> String {
    let shown: String = text.chars().take(40).collect();
    format!("{:?}{}", shown, if shown.len() < text.len() { "..." } else { "" })
}
