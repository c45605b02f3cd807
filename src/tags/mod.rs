//! Types, layouts, tag paths and values: what the bytes of the memory image mean.

mod atomic;
mod calendar;
mod carry;
pub mod cyclic;
pub mod decimal;
mod directory;
pub mod io;
mod kept;
mod layout;
pub mod literal;
mod location;
mod modbus;
mod names;
mod path;
mod process_image;
mod scalar;
mod span;
mod text;
mod transfer;
mod types;
mod unlisted;
mod value;

pub use atomic::{Atomic, Class};
pub use calendar::{Calendar, DAY, DURATION_UNITS};
pub use carry::{Carrier, Images};
pub use directory::{Addresses, Directory, Scope, Tag};
pub use kept::Kept;
pub use layout::{LayoutError, MAX_IMAGE_SIZE, MAX_STRUCT_SIZE, MAX_TYPE_DEPTH, StructBuilder};
pub use location::{Location, PathError};
pub use modbus::{ModbusPlace, ModbusTable};
pub use names::{NameMap, Suggestions, did_you_mean};
pub use path::{PROGRAM_PREFIX, Selector, TagPath, strip_prefix_ignore_case};
pub use process_image::{Area, ProcessImage, Size};
pub use scalar::{Meaning, Scalar};
pub use span::{CopyList, Span, SpanSet};
pub use text::{Text, Width};
pub use transfer::{TagChanges, Transfer};
pub use types::{
    Access, Array, Bit, Contents, Member, Origin, Retention, STRING_DATA_OFFSET, Struct, Type,
};
pub use unlisted::Unlisted;
pub use value::{Value, ValueError};
