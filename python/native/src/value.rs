//! Python's values as serde reads them. Unlike `pythonize`, this lends a request the memory of a NumPy array.

use numpy::PyReadonlyArray1;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyString, PyTuple};
use serde::de::value::{Error, MapDeserializer, SeqDeserializer};
use serde::de::{Deserialize, Deserializer, Error as _, IntoDeserializer, Visitor};

pub enum Value<'py> {
    Flag(bool),
    Count(u64),
    Number(f64),
    Text(String),
    Bytes(PyReadonlyArray1<'py, u8>),
    List(Vec<Self>),
    Fields(Vec<(String, Self)>),
}

impl<'py> Value<'py> {
    /// The `value` of the field with this `name`. A field that is None is left out.
    pub fn new(name: &str, value: &Bound<'py, PyAny>) -> PyResult<Self> {
        if let Ok(fields) = value.cast::<PyDict>() {
            let given = fields.iter().filter(|(_, value)| !value.is_none()).map(|(name, value)| {
                let name: String = name.extract()?;
                Self::new(&name, &value).map(|value| (name, value))
            });
            return given.collect::<PyResult<_>>().map(Self::Fields);
        }
        if value.is_instance_of::<PyList>() || value.is_instance_of::<PyTuple>() {
            return value.try_iter()?.map(|item| Self::new(name, &item?)).collect::<PyResult<_>>().map(Self::List);
        }
        if let Ok(text) = value.cast::<PyString>() {
            return text.extract().map(Self::Text);
        }
        let scalar = (value.extract().map(Self::Bytes).ok())
            .or_else(|| value.extract().map(Self::Flag).ok())
            .or_else(|| value.extract().map(Self::Count).ok())
            .or_else(|| value.extract().map(Self::Number).ok());
        scalar.ok_or_else(|| PyTypeError::new_err(format!("{name} cannot be {value:?}")))
    }

    pub fn parse<'a, T: Deserialize<'a>>(&'a self) -> PyResult<T> {
        T::deserialize(self).map_err(|error| PyValueError::new_err(error.to_string()))
    }
}

impl<'a> IntoDeserializer<'a> for &'a Value<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl<'a> Deserializer<'a> for &'a Value<'_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        match self {
            Value::Flag(flag) => visitor.visit_bool(*flag),
            Value::Count(count) => visitor.visit_u64(*count),
            Value::Number(number) => visitor.visit_f64(*number),
            Value::Text(text) => visitor.visit_borrowed_str(text),
            Value::Bytes(array) => visitor.visit_borrowed_bytes(array.as_slice().map_err(Error::custom)?),
            Value::List(items) => visitor.visit_seq(SeqDeserializer::new(items.iter())),
            Value::Fields(fields) => {
                visitor.visit_map(MapDeserializer::new(fields.iter().map(|(name, value)| (&name[..], value))))
            }
        }
    }

    fn deserialize_option<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_some(self)
    }

    serde::forward_to_deserialize_any! {
        <V: Visitor<'a>> bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf unit unit_struct
        newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}
