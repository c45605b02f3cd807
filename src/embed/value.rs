//! The public form of a tag's value. It is apart from the inner one, so that that can change.

use crate::tags::{self, literal};

/// The value of a tag, or of a part of one.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    Bool(bool),
    /// Also a time, a date or an enumeration's member, as the number that stands for it.
    Integer(i128),
    Float(f64),
    Text(String),
    /// A write may give only the first elements.
    Array(Vec<Value>),
    /// A write may give only some members.
    Structure(Vec<(String, Value)>),
}

impl Value {
    pub(super) fn of(value: tags::Value) -> Self {
        use tags::Value as Inner;
        match value {
            Inner::Bool(bit) => Self::Bool(bit),
            Inner::Integer(integer) | Inner::Spelled(integer, _) => Self::Integer(integer),
            Inner::Single(single) => Self::Float(single.into()),
            Inner::Float(float) => Self::Float(float),
            Inner::Text(bytes) => Self::Text(literal::decode(&bytes)),
            Inner::List(values) => Self::Array(values.into_iter().map(Self::of).collect()),
            Inner::Members(members) => Self::Structure(
                members.into_iter().map(|(name, it)| (name, Self::of(it))).collect(),
            ),
        }
    }

    pub(super) fn for_tag(self) -> tags::Value {
        use tags::Value as Inner;
        match self {
            Self::Bool(bit) => Inner::Bool(bit),
            Self::Integer(integer) => Inner::Integer(integer),
            Self::Float(float) => Inner::Float(float),
            Self::Text(text) => Inner::text(&text),
            Self::Array(values) => Inner::List(values.into_iter().map(Self::for_tag).collect()),
            Self::Structure(members) => {
                Inner::Members(members.into_iter().map(|(name, it)| (name, it.for_tag())).collect())
            }
        }
    }
}

macro_rules! conversions {
    ($($ty:ty => $variant:ident),*) => {$(
        impl From<$ty> for Value {
            fn from(value: $ty) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}

conversions!(bool => Bool, i32 => Integer, i64 => Integer, f32 => Float, f64 => Float, &str => Text);
