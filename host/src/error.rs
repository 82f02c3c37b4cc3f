//! What keeps a search from starting, and what can go wrong once it has.

use std::any::Any;
use std::fmt;

/// Why a search did not start.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The problem or an option is not valid.
    Refused(demon_opt::Error),
    /// The same, with a message that says what is wrong. The fields of a request stand in backticks there.
    Invalid(demon_opt::Error, String),
    /// This many more bytes could not be allocated.
    Memory(usize),
}

impl Error {
    /// The refusal that it comes down to. A lack of memory counts as a short workspace.
    pub fn cause(&self) -> demon_opt::Error {
        match *self {
            Self::Refused(cause) | Self::Invalid(cause, _) => cause,
            Self::Memory(_) => demon_opt::Error::Workspace,
        }
    }
}

/// Returns [`Error::Invalid`], with this cause and this message, unless the condition holds.
macro_rules! require {
    ($holds:expr, $cause:ident, $($message:tt)+) => {
        let holds: bool = $holds;
        if !holds {
            return Err($crate::Error::Invalid(demon_opt::Error::$cause, format!($($message)+)));
        }
    };
}
pub(crate) use require;

impl From<demon_opt::Error> for Error {
    fn from(error: demon_opt::Error) -> Self {
        Self::Refused(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Refused(error) => error.fmt(f),
            Self::Invalid(_, message) => f.write_str(message),
            Self::Memory(bytes) => write!(f, "not enough memory: {} MiB more is needed", bytes >> 20),
        }
    }
}

impl std::error::Error for Error {}

/// What went wrong during a search. Its best result is kept all the same.
#[derive(Debug)]
#[non_exhaustive]
pub enum Fault {
    /// A thread could not start, so the others did its work.
    Thread(std::io::Error),
    /// A callback panicked with this message, which stopped the search.
    Callback(String),
}

impl Fault {
    pub(crate) fn from_panic(payload: &(dyn Any + Send)) -> Self {
        let message = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref().copied());
        Self::Callback(message.unwrap_or("it panicked").into())
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Thread(error) => write!(f, "a thread could not start, so the search ran on fewer: {error}"),
            Self::Callback(message) => write!(f, "a callback failed, which stopped the search: {message}"),
        }
    }
}

impl std::error::Error for Fault {}
