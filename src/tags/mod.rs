//! Types, layouts, tag paths and values: what the bytes of the memory image mean.

mod atomic;
mod carry;
mod directory;
mod layout;
pub mod literal;
mod location;
mod names;
mod path;
mod span;
mod types;
mod value;

pub use atomic::{Atomic, Class};
pub use carry::carry;
pub use directory::{Directory, Scope, Tag};
pub use layout::{LayoutError, MAX_IMAGE_SIZE, MAX_TYPE_DEPTH, StructBuilder};
pub use location::{Location, PathError};
pub use names::{NameMap, Suggestions, did_you_mean};
pub use path::{PROGRAM_PREFIX, Selector, TagPath, strip_prefix_ignore_case};
pub use span::{Span, SpanSet};
pub use types::{Access, Array, Bit, Member, Origin, STRING_DATA_OFFSET, Struct, Type};
pub use value::{Value, ValueError};
