//! The kinds of attribute that L5X has. A value that makes no sense is an error, never a default.

use std::time::Duration;

use crate::lang::diagnostics::{Code, Problem};
use crate::lang::xml::Element;
use crate::tags::{Access, literal};

/// Studio 5000 stops at 40. Module tags and types have longer names.
const MAX_NAME_LENGTH: usize = 200;

pub fn invalid(element: &Element, attribute: &str, wanted: &str) -> Problem {
    let found = element.attribute(attribute).unwrap_or_default();
    Problem::new(Code::BadDeclaration, format!("{attribute}=\"{found}\" is not {wanted}"))
}

pub fn required<'a>(element: &'a Element, attribute: &str) -> Result<&'a str, Problem> {
    let missing =
        || Problem::new(Code::BadDeclaration, format!("<{}> has no {attribute}", element.name));
    element.attribute(attribute).map(str::trim).ok_or_else(missing)
}

pub fn optional(element: &Element, attribute: &str) -> Option<String> {
    element.attribute(attribute).map(str::trim).filter(|value| !value.is_empty()).map(str::to_owned)
}

pub fn name(element: &Element) -> Result<String, Problem> {
    let name = required(element, "Name")?;
    if name.len() > MAX_NAME_LENGTH {
        let message = format!("a name has more than {MAX_NAME_LENGTH} characters");
        return Err(Problem::new(Code::Limit, message));
    }
    let is_valid = name.starts_with(|first: char| !first.is_ascii_digit())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b':'));
    if is_valid {
        Ok(name.to_owned())
    } else {
        Err(invalid(element, "Name", "a name of letters, digits and underscores"))
    }
}

/// The value that `choices` pairs with the attribute's text, or `None` when it is absent.
pub fn choice<T: Copy>(
    element: &Element,
    attribute: &str,
    choices: &[(&str, T)],
) -> Result<Option<T>, Problem> {
    if element.attribute(attribute).is_none() {
        return Ok(None);
    }
    let found = choices.iter().find(|(text, _)| element.has(attribute, text));
    found.map(|(_, value)| Some(*value)).ok_or_else(|| {
        let texts: Vec<_> = choices.iter().map(|(text, _)| *text).collect();
        invalid(element, attribute, &format!("one of {}", texts.join(", ")))
    })
}

pub fn flag(element: &Element, attribute: &str) -> Result<bool, Problem> {
    let choices =
        [("true", true), ("false", false), ("1", true), ("0", false), ("yes", true), ("no", false)];
    Ok(choice(element, attribute, &choices)?.unwrap_or(false))
}

pub fn access(element: &Element) -> Result<Access, Problem> {
    let choices = [
        ("Read/Write", Access::ReadWrite),
        ("Read Only", Access::ReadOnly),
        ("None", Access::None),
    ];
    Ok(choice(element, "ExternalAccess", &choices)?.unwrap_or_default())
}

pub fn number<T: TryFrom<i128>>(element: &Element, attribute: &str) -> Result<Option<T>, Problem> {
    let read = |text: &str| literal::integer(text.trim())?.try_into().ok();
    let number = element
        .attribute(attribute)
        .map(|text| read(text).ok_or_else(|| invalid(element, attribute, "a number in range")));
    number.transpose()
}

pub fn milliseconds(element: &Element, attribute: &str) -> Result<Option<Duration>, Problem> {
    let read = |text: &str| {
        text.trim().parse::<f64>().ok().filter(|time| (0.1..=2_000_000.0).contains(time))
    };
    let wanted = "a time from 0.1 to 2000000 ms";
    let time = element
        .attribute(attribute)
        .map(|text| read(text).ok_or_else(|| invalid(element, attribute, wanted)));
    Ok(time.transpose()?.map(|time| Duration::from_micros((time * 1000.0).round() as u64)))
}

/// `3 5` on a tag and `3,5` in its data. A lone 0 means that it is no array.
pub fn dimensions(element: &Element, attribute: &str) -> Result<Vec<u32>, Problem> {
    let parts = element
        .attribute(attribute)
        .unwrap_or_default()
        .split([' ', ','])
        .filter(|part| !part.is_empty());
    let lengths: Result<Vec<u32>, _> = parts.map(str::parse).collect();
    let mut lengths = lengths.map_err(|_| invalid(element, attribute, "a list of lengths"))?;
    while lengths.pop_if(|length| *length == 0).is_some() {}
    Ok(lengths)
}

/// The number by which wires and links know an element.
pub fn identifier(element: &Element, attribute: &str) -> Result<u32, Problem> {
    required(element, attribute)?;
    number(element, attribute).map(Option::unwrap_or_default)
}

/// Tags with spaces or commas between them. Those within a subscript do not count.
pub fn list(element: &Element, attribute: &str) -> Vec<String> {
    let mut depth = 0;
    let separates = |next: char| {
        depth += i32::from(next == '[') - i32::from(next == ']');
        depth == 0 && (next == ',' || next.is_whitespace())
    };
    let items = element.attribute(attribute).unwrap_or_default().split(separates);
    items.filter(|item| !item.is_empty()).map(str::to_owned).collect()
}
