//! The forms in which a tag's initial value is written.

use super::attributes::{dimensions, invalid};
use crate::lang::diagnostics::Problem;
use crate::lang::logix::export::{Data, Named, NamedValue, TypeName};
use crate::lang::xml::Element;

/// Every form that the tag has. `ForceData` is not a value, and is passed over.
pub fn read(tag: &Element) -> Result<Vec<Data>, Problem> {
    let forms = tag.all("Data").chain(tag.all("DefaultData"));
    forms.filter_map(|data| form(data).transpose()).collect()
}

fn form(data: &Element) -> Result<Option<Data>, Problem> {
    let text = data.text.trim().to_owned();
    let format = data.attribute("Format").unwrap_or_default().to_ascii_lowercase();
    Ok(match format.as_str() {
        "" | "l5k" if text.is_empty() => None,
        "" => Some(Data::Hex(text)),
        "l5k" => Some(Data::Positional(text)),
        "string" => Some(Data::Quoted(text)),
        "decorated" => data.children.first().map(named).transpose()?.map(Data::Named),
        // Messages, alarms, axes and their kin have one element whose attributes are the settings.
        _ if let Some(settings) = data.children.first() => {
            let pairs = settings
                .attributes
                .iter()
                .map(|(name, value)| (name.to_string(), value.to_string()));
            Some(Data::Settings(pairs.collect()))
        }
        _ if text.is_empty() => None,
        _ => return Err(invalid(data, "Format", "a known format of data")),
    })
}

fn named(element: &Element) -> Result<Named, Problem> {
    let name =
        element.attribute("Name").or(element.attribute("Index")).unwrap_or_default().to_owned();
    if element.is("Element")
        && let Some(structure) = element.children.first()
    {
        return Ok(Named { name, ..named(structure)? });
    }
    let value = match element.attribute("Value") {
        Some(literal) => NamedValue::Literal(literal.to_owned()),
        None if element.is("DataValueMember") => {
            NamedValue::Characters(element.text.trim().to_owned())
        }
        None => NamedValue::Parts(element.children.iter().map(named).collect::<Result<_, _>>()?),
    };
    let type_name = element.attribute("DataType").unwrap_or_default().to_owned();
    Ok(Named {
        name,
        ty: TypeName { name: type_name, dimensions: dimensions(element, "Dimensions")? },
        value,
    })
}
