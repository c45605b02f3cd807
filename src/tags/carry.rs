//! Carries a value from one project's image into another's, by name and type.

use super::{Location, Origin, Struct, Type};

/// Copies every part of `old` that `new` has under the same name and type.
///
/// Returns the paths, from the tag on, of the visible parts that could not be carried. An array
/// has one entry for all of its elements.
pub fn carry(
    old: &Location,
    old_image: &[u8],
    new: &Location,
    new_image: &mut [u8],
) -> Vec<String> {
    let mut lost = Vec::new();
    match (&old.ty, &new.ty) {
        (_, Type::Struct(structure)) if structure.origin == Origin::Opaque => {}
        (Type::Atomic(from), Type::Atomic(to)) if from == to && new.ty.is_bool() => {
            _ = new.write(new_image, &old.read(old_image));
        }
        (Type::Array(from), Type::Array(to))
            if from.dimensions == to.dimensions && to.element.as_struct().is_some() =>
        {
            for (old, new) in old.elements().zip(new.elements()) {
                lost = carry(&old, old_image, &new, new_image);
            }
            lost.iter_mut().for_each(|path| path.insert_str(0, "[..]"));
        }
        // A string's two members only make sense together.
        (Type::Struct(from), Type::Struct(to))
            if from.name.eq_ignore_ascii_case(&to.name)
                && from.string_capacity == to.string_capacity =>
        {
            // A hidden word may hold other BOOLs now, so the BOOLs go one by one and the word stays.
            let has_same_bits = has_bits_of(from, to) && has_bits_of(to, from);
            for (name, member) in
                from.members.iter().filter(|(_, member)| !member.hidden || has_same_bits)
            {
                let parts = new.member(name).map_or_else(
                    || vec![String::new()],
                    |target| carry(&old.enter(member), old_image, &target, new_image),
                );
                lost.extend(
                    parts.iter().filter(|_| !member.hidden).map(|part| format!(".{name}{part}")),
                );
            }
        }
        (from, to) if from == to && to.as_struct().is_none() => {
            new_image[new.span().range()].copy_from_slice(&old_image[old.span().range()]);
        }
        _ => lost.push(String::new()),
    }
    lost
}

fn has_bits_of(one: &Struct, other: &Struct) -> bool {
    let mut bits = other.members.iter().filter(|(_, member)| member.bit.is_some());
    bits.all(|(name, bit)| {
        one.members.get(name).is_some_and(|own| (own.bit, own.offset) == (bit.bit, bit.offset))
    })
}
