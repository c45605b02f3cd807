//! The tags of I/O modules, which are named after each module's place in the I/O tree.

use super::attributes::access;
use super::{Reader, data};
use crate::lang::diagnostics::Problem;
use crate::lang::logix::export::{Data, Tag, TagKind};
use crate::lang::xml::Element;

/// The networks on which a module goes by its own name, and not by its parent's and a slot.
const NETWORKS: [&str; 4] = ["Ethernet", "ControlNet", "DeviceNet", "RIO"];

/// The module that is the controller itself: the one that is its own parent.
pub fn controller_module(controller: &Element) -> Option<&Element> {
    let mut modules = controller.listed("Modules", "Module");
    modules.find(|module| {
        module.attribute("Name").is_some_and(|name| module.has("ParentModule", name))
    })
}

impl Reader<'_> {
    pub(super) fn module_tags(&mut self, controller: &Element) -> Vec<Tag> {
        let tags =
            self.each(controller.listed("Modules", "Module"), "module", |_, module| tags(module));
        tags.into_iter().flatten().collect()
    }
}

fn tags(module: &Element) -> Result<Vec<Tag>, Problem> {
    let slot = slot(module);
    let parent = module.attribute("ParentModule").unwrap_or_default();
    let prefix = match (slot, module.attribute("Name")) {
        (Some(slot), _) => format!("{parent}:{slot}"),
        (None, Some(name)) => name.to_owned(),
        (None, None) => return Ok(Vec::new()),
    };

    let mut tags = Vec::new();
    for element in module.listed("Communications", "ConfigTag") {
        tags.extend(tag(&format!("{prefix}:C"), element)?);
    }
    for connection in module.listed("Communications", "Connections").flat_map(|list| &list.children)
    {
        let directions = [
            ("InputTag", "InputTagSuffix", "InAliasTag", "I"),
            ("OutputTag", "OutputTagSuffix", "OutAliasTag", "O"),
        ];
        for (own, suffix, alias, letter) in directions {
            let name = format!("{prefix}:{}", connection.attribute(suffix).unwrap_or(letter));
            if let Some(element) = connection.child(own) {
                tags.extend(tag(&name, element)?);
            } else if let (Some(element), Some(slot)) = (connection.child(alias), slot) {
                let targets =
                    ["Slot", "Data"].map(|member| format!("{parent}:{letter}.{member}[{slot}]"));
                tags.push(Tag::new(&name, element.line, TagKind::RackSlot(targets.to_vec())));
            }
        }
    }
    Ok(tags)
}

fn slot(module: &Element) -> Option<u32> {
    let upstream = module.listed("Ports", "Port").find(|port| port.has("Upstream", "true"))?;
    let is_network = NETWORKS.iter().any(|network| upstream.has("Type", network));
    upstream.attribute("Address").filter(|_| !is_network)?.parse().ok()
}

/// Only the named form of its data says what type a module tag has.
fn tag(name: &str, element: &Element) -> Result<Option<Tag>, Problem> {
    let mut data = data::read(element)?;
    data.retain(|form| matches!(form, Data::Named(_)));
    let Some(Data::Named(named)) = data.first() else { return Ok(None) };
    let kind = TagKind::Base(named.ty.clone());
    Ok(Some(Tag { access: access(element)?, data, ..Tag::new(name, element.line, kind) }))
}
