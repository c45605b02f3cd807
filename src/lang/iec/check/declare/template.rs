//! How an instance of a record starts: its bytes, and the code and the methods that run after that.

use std::rc::Rc;

use cranelift_entity::EntityRef;

use super::{Member, Start, Storage, VariableId};
use crate::ir::FunctionId;
use crate::lang::diagnostics::Code;
use crate::lang::iec::check::body::Body;
use crate::lang::iec::check::value::Object;
use crate::lang::iec::check::{Checked, Checker};
use crate::lang::iec::checked::Action;
use crate::lang::iec::syntax::{Argument, Attributes, Span, UnitKind};
use crate::lang::iec::types::{Type, UnitId};
use crate::tags::Width;

#[derive(Clone, Debug)]
pub struct Template {
    pub bytes: Rc<Vec<u8>>,
    /// Sets the members whose first values are not constant. It takes the instance's address.
    pub routine: Option<FunctionId>,
    /// Some string in it takes the path of its instance.
    has_paths: bool,
}

/// The number in the header of a function block's instances. 0 is none's.
pub fn class_number(block: UnitId) -> u32 {
    block.index() as u32 + 1
}

impl Checker<'_> {
    pub fn template(&mut self, unit: UnitId) -> Checked<Template> {
        let name = &self.index.units[unit].syntax.name;
        self.settle(
            name,
            |this| &mut this.index.units[unit].template,
            |this| this.make_template(unit),
        )
    }

    fn make_template(&mut self, unit: UnitId) -> Checked<Template> {
        let size = self.size(&Type::Record(unit))?;
        self.count_first_values(size, self.index.units[unit].syntax.name.span)?;
        let mut start = Start { bytes: vec![0; size as usize], code: Vec::new() };
        let (has_paths, mut body) = self.in_body(Body::of(unit, &self.index), |this| {
            this.receive_instance(unit);
            let inherited = this.start_base(unit, &mut start)?;
            let members = this.members_of(unit).into_iter();
            let own =
                members.filter_map(|variable| this.start_member(unit, variable, &mut start).ok());
            let has_paths = own.fold(inherited, |any, has_paths| any || has_paths);
            this.start_located(unit, &mut start.code);
            Ok(has_paths)
        });
        if self.index.kind(unit) == UnitKind::Block {
            start.bytes[..4].copy_from_slice(&class_number(unit).to_le_bytes());
        }
        body.routine.actions = start.code;
        let routine = (!body.routine.actions.is_empty()).then(|| self.add_routine(body));
        Ok(Template { bytes: start.bytes.into(), routine, has_paths: has_paths? })
    }

    fn start_base(&mut self, unit: UnitId, start: &mut Start) -> Checked<bool> {
        let Some(&base) = self.index.units[unit].bases.first() else { return Ok(false) };
        let template = self.template(base)?;
        start.bytes[..template.bytes.len()].copy_from_slice(&template.bytes);
        let instance = self.this(unit);
        let arguments = self.instance_argument(&instance);
        start.code.extend(template.routine.map(|routine| self.call_of(routine, arguments)));
        Ok(template.has_paths)
    }

    /// Gives whether the member takes, or holds, the path of an instance.
    fn start_member(
        &mut self,
        unit: UnitId,
        variable: VariableId,
        start: &mut Start,
    ) -> Checked<bool> {
        let syntax = self.index.variables[variable].syntax;
        let Storage::Member { offset, bit } = self.storage(variable)? else { return Ok(false) };
        let instance = self.this(unit);
        let target = self.stored_object(variable, Some(&instance))?;
        self.body.scratch = 0;
        let own = self.start_of_variable(variable, &target)?;
        // Bits share their byte, and of a union's members only those with a value count.
        if self.index.kind(unit) != UnitKind::Union || syntax.initializer.is_some() {
            let bytes = &mut start.bytes[offset as usize..];
            let size = own.bytes.len().min(bytes.len());
            match bit {
                Some(bit) => {
                    bytes.iter_mut().zip(own.bytes).for_each(|(byte, own)| *byte |= own << bit)
                }
                None => bytes[..size].copy_from_slice(&own.bytes[..size]),
            }
        }
        start.code.extend(own.code);
        let holds_paths = match target.ty.innermost() {
            Type::Record(inner) => self.template(*inner)?.has_paths,
            _ => false,
        };
        Ok(holds_paths || syntax.attributes.has("instance-path"))
    }

    /// A variable with an address lies outside the instance, so only code can start it.
    fn start_located(&mut self, unit: UnitId, code: &mut Vec<Action>) {
        for variable in self.index.units[unit].variables.values().copied().collect::<Vec<_>>() {
            let syntax = self.index.variables[variable].syntax;
            let has_address =
                syntax.address.as_ref().is_some_and(|address| !address.numbers.is_empty());
            if has_address && let Ok(target) = self.stored_object(variable, None) {
                syntax
                    .initializer
                    .iter()
                    .for_each(|value| _ = self.fill(&target, value, None, code));
            }
        }
    }

    /// Runs what follows the copy of the template: its code, and then each FB_Init, the base's first.
    pub fn construct(
        &mut self,
        instance: &Object,
        arguments: &[Argument],
        span: Span,
        code: &mut Vec<Action>,
    ) -> Checked<()> {
        let Type::Record(unit) = instance.ty else { return Ok(()) };
        if let Some(routine) = self.template(unit)?.routine {
            let arguments = self.instance_argument(instance);
            code.push(self.call_of(routine, arguments));
        }
        let methods = self.own_methods(unit, |name, _| name.eq_ignore_ascii_case("FB_Init"));
        if methods.is_empty() && !arguments.is_empty() {
            return self.fail(
                span,
                Code::WrongOperand,
                format!("{} has no FB_Init to take these", self.index.name(unit)),
            );
        }
        for (number, &method) in (1..).zip(&methods) {
            self.call_initializer(
                method,
                instance,
                arguments,
                number == methods.len(),
                span,
                code,
            )?;
        }
        Ok(())
    }

    /// The methods that ask to run once an instance has all of its first values.
    pub(super) fn finish_construction(
        &mut self,
        instance: &Object,
        span: Span,
        code: &mut Vec<Action>,
    ) -> Checked<()> {
        let Type::Record(unit) = instance.ty else { return Ok(()) };
        let methods = self.own_methods(unit, |_, attributes| attributes.has("call_after_init"));
        methods
            .into_iter()
            .try_for_each(|method| self.call_initializer(method, instance, &[], true, span, code))
    }

    /// The methods of each block of a chain that pass the test, the base's first.
    pub fn own_methods(
        &self,
        unit: UnitId,
        test: impl Fn(&str, &Attributes) -> bool,
    ) -> Vec<UnitId> {
        let members = self
            .index
            .lineage(unit)
            .into_iter()
            .rev()
            .flat_map(|unit| self.index.units[unit].members.iter());
        let wanted = |(name, member): (&str, &Member)| match *member {
            Member::Routine(method) if test(name, &self.index.units[method].syntax.attributes) => {
                Some(method)
            }
            _ => None,
        };
        members.filter_map(wanted).collect()
    }

    /// Fills the strings that have the attribute `instance-path`.
    pub(super) fn write_paths(&mut self, ty: &Type, path: &str, bytes: &mut [u8]) -> Checked<()> {
        let Type::Record(unit) = *ty.innermost() else { return Ok(()) };
        if !self.template(unit)?.has_paths {
            return Ok(());
        }
        if let Type::Array(array) = ty {
            let size = self.size(&array.element)? as usize;
            for (position, element) in (0..array.length()).zip(bytes.chunks_mut(size.max(1))) {
                self.write_paths(
                    &array.element,
                    &format!("{path}{}", array.subscripts(position)),
                    element,
                )?;
            }
            return Ok(());
        }
        for variable in self.index.all_variables(unit) {
            let syntax = self.index.variables[variable].syntax;
            let Ok(Storage::Member { offset, .. }) = self.storage(variable) else { continue };
            let bytes = &mut bytes[offset as usize..];
            match self.stored_type(variable)? {
                Type::Text(Width::Narrow, capacity) if syntax.attributes.has("instance-path") => {
                    let length = path.len().min(capacity as usize);
                    bytes[..length].copy_from_slice(&path.as_bytes()[..length]);
                }
                inner => {
                    self.write_paths(&inner, &format!("{path}.{}", syntax.name.text), bytes)?
                }
            }
        }
        Ok(())
    }
}
