//! Choices that users make by name. The command, Python and JavaScript all spell them as they are spelt here.

/// An enum whose values have names.
pub trait Named: Copy + Send + Sync + 'static {
    /// What a message calls the choice.
    const NOUN: &'static str;
    /// Each value, with its name and a line of help.
    const CHOICES: &'static [(Self, &'static str, &'static str)];

    /// The value of this name, in any case, and with an underscore for any hyphen.
    ///
    /// # Errors
    /// There is none. The message lists the names.
    fn parse(name: &str) -> Result<Self, String> {
        let plain = name.replace('_', "-");
        let found = Self::CHOICES.iter().find(|(_, own, _)| own.eq_ignore_ascii_case(&plain));
        found.map(|&(value, ..)| value).ok_or_else(|| {
            let names: Vec<&str> = Self::CHOICES.iter().map(|&(_, own, _)| own).collect();
            format!("unknown {}: {name:?} is not one of {}", Self::NOUN, names.join(", "))
        })
    }
}

/// Defines an enum that is [`Named`], and that serde reads and writes as its name. Each value has one line of help.
#[doc(hidden)]
#[macro_export]
macro_rules! named {
    (
        $(#[$outer:meta])*
        pub enum $type:ident as $noun:literal {
            $(#[doc = $help:literal] $(#[$inner:meta])* $value:ident = $name:literal,)*
        }
    ) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        $(#[$outer])*
        pub enum $type {
            $(#[doc = $help] $(#[$inner])* $value,)*
        }

        impl $type {
            /// Every value.
            pub const ALL: &[Self] = &[$(Self::$value),*];

            /// As users spell it.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$value => $name,)*
                }
            }
        }

        impl $crate::internal::Named for $type {
            const NOUN: &'static str = $noun;
            const CHOICES: &'static [(Self, &'static str, &'static str)] = &[$((Self::$value, $name, $help)),*];
        }

        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
                $crate::internal::Named::parse(&String::deserialize(deserializer)?).map_err(serde::de::Error::custom)
            }
        }

        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
                serializer.serialize_str(self.name())
            }
        }

        $crate::named_schema!($type);
    };
}

/// Describes a [`Named`] enum in JSON Schema.
#[cfg(feature = "schema")]
#[doc(hidden)]
#[macro_export]
macro_rules! named_schema {
    ($type:ident) => {
        impl $crate::internal::schemars::JsonSchema for $type {
            fn schema_name() -> std::borrow::Cow<'static, str> {
                stringify!($type).into()
            }

            fn json_schema(_: &mut $crate::internal::schemars::SchemaGenerator) -> $crate::internal::schemars::Schema {
                let choices = <Self as $crate::internal::Named>::CHOICES.iter();
                let choices: Vec<_> = choices
                    .map(|(_, name, help)| $crate::internal::schemars::json_schema!({"const": name, "description": help.trim()}))
                    .collect();
                $crate::internal::schemars::json_schema!({"oneOf": choices})
            }
        }
    };
}

#[cfg(not(feature = "schema"))]
#[doc(hidden)]
#[macro_export]
macro_rules! named_schema {
    ($type:ident) => {};
}
