//! JSON values that refuse what `serde` would let through, in words that a user can act on.

use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;

use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer, StrDeserializer};
use serde::de::{DeserializeSeed, Error, IntoDeserializer, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use crate::io::fault::{narrow, quoted, unknown, within};
use crate::io::prelude::*;
use crate::io::{Clock, Fault};

/// Reads a whole document.
pub(super) fn parse<'t, T: Deserialize<'t>>(text: &'t str) -> Result<T, Fault> {
    serde_json::from_str(text).map_err(|error| {
        let place = format!(" at line {} column {}", error.line(), error.column());
        let message = error.to_string().replace('`', "\"").replace(" field \"", " key \"");
        let cause = match message.strip_suffix(&place).unwrap_or(&message) {
            _ if error.is_eof() => "the file ends in the middle of the JSON",
            "expected value" => "this is not JSON",
            cause if cause.len() > 400 => "this value has the wrong type",
            cause => cause,
        };
        Fault::at(error.line(), format!("{cause} (column {})", error.column()))
    })
}

/// A string. Unless it has escapes it is a slice of the document, which gives its line.
#[derive(Deserialize)]
#[serde(transparent)]
pub(super) struct JsonText<'t>(#[serde(borrow)] pub Cow<'t, str>);

impl std::ops::Deref for JsonText<'_> {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

/// A whole number, by default within the kernel's range. It may be written as `40.0`.
#[derive(Clone, Copy, Default)]
pub(super) struct Int<T = i32>(pub T);

impl<'de, T: TryFrom<i128>> Deserialize<'de> for Int<T> {
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        fn fit<T: TryFrom<i128>, E: Error>(number: i128) -> Result<Int<T>, E> {
            let cause = || narrow(number).err().unwrap_or(format!("{number} is negative"));
            number.try_into().map(Int).map_err(|_| E::custom(cause()))
        }
        struct Whole<T>(PhantomData<T>);
        impl<T: TryFrom<i128>> Visitor<'_> for Whole<T> {
            type Value = Int<T>;

            fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
                out.write_str("a whole number")
            }

            fn visit_i64<E: Error>(self, number: i64) -> Result<Int<T>, E> {
                fit(number.into())
            }

            fn visit_u64<E: Error>(self, number: u64) -> Result<Int<T>, E> {
                fit(number.into())
            }

            fn visit_f64<E: Error>(self, number: f64) -> Result<Int<T>, E> {
                if number.fract() != 0.0 {
                    let advice = "for a time use a shorter tick, and for a cost give all costs in a smaller unit, such as cents";
                    let cause = format!("{number:?} is not a whole number; {advice}");
                    return Err(E::custom(cause));
                }
                fit(number as i128)
            }
        }
        source.deserialize_i64(Whole(PhantomData))
    }
}

pub(super) fn plain<T>(numbers: Vec<Int<T>>) -> Vec<T> {
    numbers.into_iter().map(|number| number.0).collect()
}

/// For a key whose `null` means something else than its absence.
pub(super) fn present<'de, D: Deserializer<'de>, T: Deserialize<'de>>(
    source: D,
) -> Result<Option<T>, D::Error> {
    T::deserialize(source).map(Some)
}

/// The version of the files that this release reads and writes. A file that states none has it.
pub(super) const FORMAT: u32 = 1;

/// The key `format`. It is refused at once, since a later format explains any later surprise.
pub(super) struct Version;

impl<'de> Deserialize<'de> for Version {
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        match Int::deserialize(source)? {
            Int(FORMAT) => Ok(Self),
            Int(other) => {
                Err(Error::custom(format!("this is format {other}; this release reads {FORMAT}")))
            }
        }
    }
}

/// A list that is refused as soon as it passes `LIMIT` items, before the rest takes any memory.
pub(super) struct List<T, const LIMIT: usize>(pub Vec<T>);

impl<T, const LIMIT: usize> Default for List<T, LIMIT> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<'de, T: Deserialize<'de>, const LIMIT: usize> Deserialize<'de> for List<T, LIMIT> {
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        source.deserialize_seq(Self(Vec::with_capacity(1)))
    }
}

impl<'de, T: Deserialize<'de>, const LIMIT: usize> Visitor<'de> for List<T, LIMIT> {
    type Value = Self;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut list: A) -> Result<Self, A::Error> {
        while let Some(item) = list.next_element()? {
            self.0.push(item);
            within("or more in this list", self.0.len(), LIMIT).map_err(Error::custom)?;
        }
        Ok(self)
    }
}

/// A value with a short form, a number or a list, and a long one.
pub(super) enum Either<Short, Long> {
    Short(Short),
    Long(Long),
}

/// Says which JSON values are the long form of an [`Either`].
pub(super) trait LongForm {
    /// A list; otherwise an object.
    const IS_LIST: bool = false;
}

impl<T> LongForm for Vec<T> {
    const IS_LIST: bool = true;
}
impl<T> LongForm for Object<T> {}
impl<T> LongForm for Named<'_, T> {}

impl<'de, S: Deserialize<'de>, L: Deserialize<'de> + LongForm> Deserialize<'de> for Either<S, L> {
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        struct Form<S, L>(PhantomData<(S, L)>);
        impl<'de, S: Deserialize<'de>, L: Deserialize<'de> + LongForm> Visitor<'de> for Form<S, L> {
            type Value = Either<S, L>;

            fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
                out.write_str("numbers")
            }

            fn visit_i64<E: Error>(self, number: i64) -> Result<Self::Value, E> {
                S::deserialize(number.into_deserializer()).map(Either::Short)
            }

            fn visit_u64<E: Error>(self, number: u64) -> Result<Self::Value, E> {
                S::deserialize(number.into_deserializer()).map(Either::Short)
            }

            fn visit_f64<E: Error>(self, number: f64) -> Result<Self::Value, E> {
                S::deserialize(number.into_deserializer()).map(Either::Short)
            }

            fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<Self::Value, A::Error> {
                let list = SeqAccessDeserializer::new(list);
                if L::IS_LIST {
                    L::deserialize(list).map(Either::Long)
                } else {
                    S::deserialize(list).map(Either::Short)
                }
            }

            fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Self::Value, A::Error> {
                L::deserialize(MapAccessDeserializer::new(map)).map(Either::Long)
            }
        }
        source.deserialize_any(Form(PhantomData))
    }
}

/// An object whose keys are names, each at most once.
pub(super) struct Named<'t, T>(pub Vec<(JsonText<'t>, T)>);

impl<T> Default for Named<'_, T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<'de: 't, 't, T: Deserialize<'de>> Deserialize<'de> for Named<'t, T> {
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        struct Entries<T>(PhantomData<T>);
        impl<'de, T: Deserialize<'de>> Visitor<'de> for Entries<T> {
            type Value = Named<'de, T>;

            fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
                out.write_str("an object with names as its keys")
            }

            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
                let mut entries: Vec<(JsonText, T)> = Vec::with_capacity(1);
                while let Some(entry) = map.next_entry()? {
                    entries.push(entry);
                }
                let mut keys: Vec<&str> = entries.iter().map(|(key, _)| &**key).collect();
                keys.sort_unstable();
                match keys.windows(2).find(|pair| pair[0] == pair[1]) {
                    Some(pair) => Err(Error::custom(format!("duplicate key {}", quoted(pair[0])))),
                    None => Ok(Named(entries)),
                }
            }
        }
        source.deserialize_map(Entries(PhantomData))
    }
}

/// A struct that must be written as an object, and refuses an unknown key with the nearest known.
pub(super) struct Object<T>(pub T);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Object<T> {
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        struct Fields<T>(PhantomData<T>);
        impl<'de, T: Deserialize<'de>> Visitor<'de> for Fields<T> {
            type Value = T;

            fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
                out.write_str("an object")
            }

            fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<T, A::Error> {
                T::deserialize(KnownKeys { map, known: &[] })
            }
        }
        source.deserialize_map(Fields(PhantomData)).map(Self)
    }
}

/// Stands between an object and a derived struct, which tells it the keys.
struct KnownKeys<A> {
    map: A,
    known: &'static [&'static str],
}

impl<'de, A: MapAccess<'de>> Deserializer<'de> for KnownKeys<A> {
    type Error = A::Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, A::Error> {
        visitor.visit_map(self)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _name: &'static str,
        known: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, A::Error> {
        visitor.visit_map(Self { known, ..self })
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
        unit_struct newtype_struct seq tuple tuple_struct map enum identifier ignored_any
    }
}

impl<'de, A: MapAccess<'de>> MapAccess<'de> for KnownKeys<A> {
    type Error = A::Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, A::Error> {
        let Some(key) = self.map.next_key::<JsonText>()? else { return Ok(None) };
        if !self.known.contains(&&*key) {
            return Err(Error::custom(unknown("key", &key, self.known.iter().copied())));
        }
        seed.deserialize(StrDeserializer::new(&key)).map(Some)
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, A::Error> {
        self.map.next_value_seed(seed)
    }
}

/// The clock from the four keys that problems and results share.
pub(super) fn clock(
    ticks_per_unit: Option<Int>,
    unit: Option<&str>,
    start_and_zone: [Option<&str>; 2],
) -> Result<Clock, Fault> {
    Clock::stated(ticks_per_unit.map_or(1, |ticks| ticks.0).into(), unit, start_and_zone)
}
