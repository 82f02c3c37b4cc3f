//! The arrays of a request. Each is read from lists, as JSON has them, or from the bytes of an array that a binding
//! already holds. Those are borrowed where they can be.

use bytemuck::Pod;
use demon_opt::internal::terms_in;
use demon_opt::quadratic::Term;
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{Deserialize, Deserializer, Error, IgnoredAny, MapAccess, SeqAccess, Visitor};
use std::borrow::Cow;
use std::marker::PhantomData;
use std::ops::Deref;

/// The forms in which an array comes: a list of `L`, the parts `P`, or bytes.
enum Form<'a, L, P> {
    List(Vec<L>),
    Parts(P),
    Bytes(Cow<'a, [u8]>),
}

struct FormVisitor<L, P>(PhantomData<(L, P)>);

impl<'de, L: Deserialize<'de>, P: Deserialize<'de>> Visitor<'de> for FormVisitor<L, P> {
    type Value = Form<'de, L, P>;

    fn expecting(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<Self::Value, A::Error> {
        Vec::deserialize(SeqAccessDeserializer::new(list)).map(Form::List)
    }

    fn visit_map<A: MapAccess<'de>>(self, parts: A) -> Result<Self::Value, A::Error> {
        P::deserialize(MapAccessDeserializer::new(parts)).map(Form::Parts)
    }

    fn visit_borrowed_bytes<E: Error>(self, bytes: &'de [u8]) -> Result<Self::Value, E> {
        Ok(Form::Bytes(bytes.into()))
    }

    fn visit_bytes<E: Error>(self, bytes: &[u8]) -> Result<Self::Value, E> {
        self.visit_byte_buf(bytes.to_vec())
    }

    fn visit_byte_buf<E: Error>(self, bytes: Vec<u8>) -> Result<Self::Value, E> {
        Ok(Form::Bytes(bytes.into()))
    }
}

fn form<'de, L: Deserialize<'de>, P: Deserialize<'de>, D: Deserializer<'de>>(
    from: D,
) -> Result<Form<'de, L, P>, D::Error> {
    from.deserialize_any(FormVisitor(PhantomData))
}

/// What an [`Array`] holds.
pub trait Entry: Pod {
    /// The same in a list. JSON has no infinity, so null stands for that.
    type Listed: for<'de> Deserialize<'de>;

    fn of(listed: Self::Listed) -> Self;
}

macro_rules! plain_entries {
    ($($entry:ty),*) => {$(
        impl Entry for $entry {
            type Listed = Self;

            fn of(listed: Self) -> Self {
                listed
            }
        }
    )*};
}
plain_entries!(u8, i32, u32, [u32; 2]);

impl Entry for f64 {
    type Listed = Option<f64>;

    fn of(listed: Option<f64>) -> Self {
        listed.unwrap_or(f64::INFINITY)
    }
}

/// A lower and an upper bound.
impl Entry for [f64; 2] {
    type Listed = [Option<f64>; 2];

    fn of([lower, upper]: Self::Listed) -> Self {
        [lower.unwrap_or(f64::NEG_INFINITY), f64::of(upper)]
    }
}

/// A list of numbers, or of pairs of them.
#[derive(Clone, Debug, Default)]
pub struct Array<'a, T: Clone>(Cow<'a, [T]>);

impl<T: Clone> Deref for Array<'_, T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<'a, T: Clone> From<&'a [T]> for Array<'a, T> {
    fn from(values: &'a [T]) -> Self {
        Self(values.into())
    }
}

impl<T: Clone> From<Vec<T>> for Array<'_, T> {
    fn from(values: Vec<T>) -> Self {
        Self(values.into())
    }
}

impl<'de: 'a, 'a, T: Entry> Deserialize<'de> for Array<'a, T> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        match form::<T::Listed, IgnoredAny, D>(from)? {
            Form::List(values) => Ok(values.into_iter().map(T::of).collect::<Vec<_>>().into()),
            Form::Bytes(Cow::Borrowed(bytes)) if let Ok(values) = bytemuck::try_cast_slice(bytes) => Ok(values.into()),
            Form::Bytes(bytes) if bytes.len() % size_of::<T>() == 0 => Ok(bytemuck::pod_collect_to_vec(&bytes).into()),
            _ => Err(D::Error::custom("expected a list")),
        }
    }
}

#[cfg(test)]
impl<T: Entry<Listed: schemars::JsonSchema>> schemars::JsonSchema for Array<'_, T> {
    fn inline_schema() -> bool {
        true
    }

    fn schema_name() -> Cow<'static, str> {
        Vec::<T::Listed>::schema_name()
    }

    fn json_schema(generator: &mut schemars::SchemaGenerator) -> schemars::Schema {
        Vec::<T::Listed>::json_schema(generator)
    }
}

/// Rows of numbers, all of one width. In a list of rows, null is infinity.
#[derive(Clone, Debug, Default)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(with = "Vec<Vec<Option<f64>>>"))]
pub struct Table<'a> {
    /// How many numbers a row has.
    pub width: usize,
    /// Row by row.
    pub numbers: Array<'a, f64>,
}

#[derive(serde::Deserialize)]
#[serde(deny_unknown_fields)]
struct TableParts<'a> {
    width: usize,
    #[serde(borrow)]
    numbers: Array<'a, f64>,
}

impl<'de: 'a, 'a> Deserialize<'de> for Table<'a> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        match form::<Vec<Option<f64>>, TableParts<'a>, D>(from)? {
            Form::Parts(TableParts { width, numbers }) => Ok(Self { width, numbers }),
            Form::List(rows) => {
                let width = rows.first().map_or(0, Vec::len);
                if let Some(at) = rows.iter().position(|row| row.len() != width) {
                    return Err(D::Error::custom(format!("row {at} must have {width} numbers, as the first has")));
                }
                let numbers: Vec<f64> = rows.into_iter().flatten().map(f64::of).collect();
                Ok(Self { width, numbers: numbers.into() })
            }
            Form::Bytes(_) => Err(D::Error::custom("expected a list of rows")),
        }
    }
}

/// The terms of a quadratic model: a list of `[i, j, weight]`, their `pairs` and their `weights` apart, or their bytes.
#[derive(Clone, Debug, Default)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(with = "Vec<(u32, u32, f64)>"))]
pub struct TermList<'a>(pub Cow<'a, [Term]>);

#[derive(serde::Deserialize)]
#[serde(deny_unknown_fields)]
struct TermParts<'a> {
    #[serde(borrow)]
    pairs: Array<'a, [u32; 2]>,
    #[serde(borrow)]
    weights: Array<'a, f64>,
}

impl<'de: 'a, 'a> Deserialize<'de> for TermList<'a> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        Ok(Self(match form::<(u32, u32, f64), TermParts<'de>, D>(from)? {
            Form::List(terms) => terms.into_iter().map(|(i, j, weight)| Term { weight, i, j }).collect(),
            Form::Parts(TermParts { pairs, weights }) if pairs.len() == weights.len() => {
                pairs.iter().zip(&*weights).map(|(&[i, j], &weight)| Term { weight, i, j }).collect()
            }
            Form::Bytes(Cow::Borrowed([])) => Cow::default(),
            Form::Bytes(Cow::Borrowed(bytes)) if let Ok(words) = bytemuck::try_cast_slice(bytes) => {
                terms_in(words).into()
            }
            // Bytes that came from another process may not be aligned.
            Form::Bytes(bytes) if bytes.len() % size_of::<Term>() == 0 => {
                terms_in(&bytemuck::pod_collect_to_vec(&bytes)).to_vec().into()
            }
            _ => return Err(D::Error::custom("expected a list of terms, or one weight for each pair")),
        }))
    }
}
