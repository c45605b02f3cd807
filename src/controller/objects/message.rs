//! The Message object, whose attributes are members of the MESSAGE tag.

use super::{Access, Refusal};
use crate::ir::objects::Form;
use crate::tags::{STRING_DATA_OFFSET, Span};

const PATH_PREFIX: usize = size_of::<u16>();

/// The member's bytes. For the path, that is a string.
fn member(access: &Access<'_>) -> Result<Span, Refusal> {
    let name = if access.attribute.form == Form::Path { "Path" } else { access.attribute.name };
    let member =
        access.project.message_type.as_struct().and_then(|message| message.members.get(name));
    let span = member.map(|member| {
        Span::at(access.instance.saturating_add(member.offset).min(u32::MAX / 2), member.ty.size())
    });
    span.filter(|span| span.end <= access.project.code.image_size()).ok_or(Refusal::NoSuchInstance)
}

pub fn get(access: &Access<'_>, memory: &[u8], value: &mut [u8]) -> Result<(), Refusal> {
    let bytes = &memory[member(access)?.range()];
    if access.attribute.form == Form::Path {
        let end = Form::Text.length_of(bytes).ok_or(Refusal::BadValue)?;
        Form::Path.encode(&bytes[STRING_DATA_OFFSET as usize..end], value);
    } else {
        value.copy_from_slice(bytes);
    }
    Ok(())
}

pub fn set(access: &Access<'_>, memory: &mut [u8], value: &[u8]) -> Result<(), Refusal> {
    let bytes = &mut memory[member(access)?.range()];
    match access.attribute.form {
        Form::Path
            if value.len() - PATH_PREFIX > Form::Text.size() - STRING_DATA_OFFSET as usize =>
        {
            return Err(Refusal::BadValue);
        }
        Form::Path => Form::Text.encode(&value[PATH_PREFIX..], bytes),
        _ => bytes.copy_from_slice(value),
    }
    Ok(())
}
