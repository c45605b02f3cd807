//! The project's instances of the controller's objects, with the values that the export gives them.

use std::collections::HashMap;

use strum::VariantArray;

use crate::ir::objects::{Class, Object};
use crate::lang::logix::export::{Export, Settings, Tag};
use crate::lang::logix::processor;
use crate::tags::{NameMap, Value};

#[derive(Default)]
pub struct Objects {
    pub list: Vec<Object>,
    /// A routine goes by its owner's name, a dot, and its own.
    by_name: HashMap<Class, NameMap<u32>>,
}

impl Objects {
    pub fn new(export: &Export) -> Self {
        let mut objects = Self::default();
        for &class in Class::VARIANTS.iter().filter(|class| class.is_single()) {
            objects.add(class, "", &[]);
        }
        objects.describe_controller(export);
        for (class, name, settings) in &export.objects {
            objects.add(*class, name, settings);
        }
        // The first module is the controller itself, even if the export leaves it out.
        if objects.first(Class::Module).is_none() {
            objects.add(Class::Module, "Local", &[]);
        }
        for task in &export.tasks {
            objects.add(Class::Task, &task.name, &task.settings);
        }
        let programs = export
            .programs
            .iter()
            .map(|program| (Class::Program, &program.name, &program.routines, &[][..]));
        let add_ons = export.add_ons.iter();
        let add_ons = add_ons.map(|add_on| {
            (
                Class::AddOnInstructionDefinition,
                &add_on.name,
                &add_on.routines,
                &add_on.settings[..],
            )
        });
        for (class, owner, routines, settings) in programs.chain(add_ons) {
            objects.add(class, owner, settings);
            for routine in routines {
                objects.add(
                    Class::Routine,
                    &format!("{owner}.{}", routine.name),
                    &[("Name".to_owned(), Value::text(&routine.name))],
                );
            }
        }
        for tag in &export.tags {
            objects.add_for_tag(tag);
        }
        objects
    }

    pub fn find(&self, class: Class, name: &str) -> Option<u32> {
        if class.is_single() {
            self.first(class)
        } else {
            self.by_name.get(&class)?.get(name).copied()
        }
    }

    pub fn first(&self, class: Class) -> Option<u32> {
        self.by_name.get(&class)?.values().next().copied()
    }

    /// Adds an instance, or gives more settings to the one that has this name.
    pub fn add(&mut self, class: Class, name: &str, settings: &[(String, Value)]) -> u32 {
        let instance = self.find(class, name).unwrap_or_else(|| {
            let (named, instance) =
                (self.by_name.entry(class).or_default(), self.list.len() as u32);
            self.list.push(Object::new(class, named.len(), name));
            named.insert(name, instance);
            instance
        });
        settings
            .iter()
            .for_each(|(attribute, value)| self.list[instance as usize].set(attribute, value));
        instance
    }

    fn describe_controller(&mut self, export: &Export) {
        let device = processor::device(&export.controller);
        let identity = [
            ("DeviceName", Value::text(&device.product_name)),
            ("ProductCode", Value::Integer((device.product_code as i16).into())),
            ("ProductRev", Value::Integer(i16::from_le_bytes(device.revision.into()).into())),
            ("SerialNumber", Value::Integer((device.serial as i32).into())),
        ];
        self.add(
            Class::ControllerDevice,
            "",
            &identity.map(|(name, value)| (name.to_owned(), value)),
        );
        self.add(Class::Controller, "", &[("Name".to_owned(), Value::text(&export.name))]);
    }

    /// Axes and their kin are tags, whose settings are the object's attributes.
    fn add_for_tag(&mut self, tag: &Tag) {
        let Some(class) = tag
            .type_name()
            .and_then(|ty| class_of_type(&ty.name))
            .filter(|&class| class != Class::Module)
        else {
            return;
        };
        let settings: Settings =
            tag.settings().map(|(name, text)| (name.clone(), Value::text(text))).collect();
        self.add(class, &tag.name, &settings);
    }
}

/// The class of the object that a tag or a parameter of this type stands for.
pub fn class_of_type(name: &str) -> Option<Class> {
    match name.to_ascii_uppercase().as_str() {
        "MODULE" => Some(Class::Module),
        "MOTION_GROUP" => Some(Class::MotionGroup),
        "COORDINATE_SYSTEM" => Some(Class::CoordinateSystem),
        name => name.starts_with("AXIS_").then_some(Class::Axis),
    }
}
