//! First values. What is constant goes into bytes, and the rest becomes code that runs at the start.

use std::ops::Range;

use super::VariableId;
use super::fill::repeat_first;
use crate::ir::{self, Builtin, Cell, Comparison};
use crate::lang::diagnostics::Code;
use crate::lang::iec::check::value::Object;
use crate::lang::iec::check::{Checked, Checker, Reported};
use crate::lang::iec::checked::{Action, Expr};
use crate::lang::iec::syntax::{Argument, Initializer, Span, TypeKind, TypeName, UnitKind};
use crate::lang::iec::types::{Type, UnitId};
use crate::tags::MAX_IMAGE_SIZE;

type Visit<'v, C> = &'v mut dyn FnMut(&mut C, &Object, &mut Vec<Action>) -> Checked<()>;

pub struct Start {
    pub bytes: Vec<u8>,
    pub code: Vec<Action>,
}

impl Start {
    /// Of a single value.
    pub fn bits(&self) -> u64 {
        self.bytes.iter().rev().fold(0, |bits, &byte| bits << 8 | u64::from(byte))
    }
}

impl Checker<'_> {
    /// Types and locals are no tags, so the limit of the image does not bound what they take here.
    pub(super) fn count_first_values(&mut self, size: u32, span: Span) -> Checked<()> {
        let limit = u64::from(MAX_IMAGE_SIZE);
        if self.first_values > limit {
            return Err(Reported);
        }
        self.first_values += u64::from(size);
        if self.first_values > limit {
            let message = format!(
                "the types and locals together are larger than the limit of {} MiB",
                limit >> 20
            );
            return self.fail(span, Code::Limit, message);
        }
        Ok(())
    }

    pub fn start_of_type(&mut self, target: &Object) -> Checked<Start> {
        let mut start = Start { bytes: self.default_bytes(&target.ty)?, code: Vec::new() };
        self.for_each_instance(target, &mut start.code, &mut |this, instance, code| {
            this.construct(instance, &[], Span::default(), code)
        })?;
        Ok(start)
    }

    pub fn start_of_variable(&mut self, variable: VariableId, target: &Object) -> Checked<Start> {
        let syntax = self.index.variables[variable].syntax;
        let (mut bytes, mut code) = (self.default_bytes(&target.ty)?, Vec::new());
        let span = syntax.ty.span;
        if let Type::Record(unit) = *target.ty.innermost()
            && self.index.units[unit].syntax.is_abstract
            && self.has_state(unit)
        {
            return self.fail(
                span,
                Code::BadDeclaration,
                format!("{} is ABSTRACT, and can have no instance", self.index.name(unit)),
            );
        }
        self.construct_all(target, &syntax.arguments, span, &mut code)?;
        if !matches!(target.ty, Type::Reference(_)) {
            self.fill_from_alias(&syntax.ty, target, &mut bytes, &mut code)?;
        }
        if let Some(initializer) = &syntax.initializer {
            // What code has set, only code can set again.
            let bytes = code.is_empty().then_some(&mut bytes[..]);
            self.fill(target, initializer, bytes, &mut code)?;
        }
        self.for_each_instance(target, &mut code, &mut |this, instance, code| {
            this.finish_construction(instance, span, code)
        })?;
        if !code.is_empty() {
            code.insert(0, Action::From(self.source_at(syntax.name.span)));
        }
        Ok(Start { bytes, code })
    }

    /// Gives a local its first value, at each call.
    pub fn start_local(
        &mut self,
        variable: VariableId,
        target: &Object,
        code: &mut Vec<Action>,
    ) -> Checked<()> {
        let span = self.index.variables[variable].syntax.ty.span;
        let size = self.limited_size(&target.ty, span)?;
        self.count_first_values(size, span)?;
        let start = self.start_of_variable(variable, target)?;
        self.copy_start(start, target, code);
        Ok(())
    }

    pub fn copy_start(&mut self, start: Start, target: &Object, code: &mut Vec<Action>) {
        if let Some(cell) = target.ty.cell() {
            code.push(Action::Store(
                cell,
                target.place.clone(),
                Expr::constant(cell.ty(), start.bits()),
            ));
        } else {
            let (to, size) = (self.lend(target.place.clone()), Expr::int(start.bytes.len() as u32));
            code.push(Action::Evaluate(match start.bytes.iter().all(|&byte| byte == 0) {
                true => Expr::builtin(
                    Builtin::Fill,
                    vec![to, size, Expr::constant(ir::Type::I64, 0), Expr::int(1)],
                ),
                false => {
                    Expr::builtin(Builtin::CopyWhole, vec![to, self.literal(start.bytes), size])
                }
            }));
        }
        code.extend(start.code);
    }

    pub fn default_bytes(&mut self, ty: &Type) -> Checked<Vec<u8>> {
        let size = self.size(ty)? as usize;
        let number = match ty {
            Type::Record(unit) => return Ok(self.template(*unit)?.bytes.to_vec()),
            Type::Array(array) if size > 0 => {
                return Ok(self.default_bytes(&array.element)?.repeat(array.length() as usize));
            }
            Type::Enumeration(_, unit) => self.first_enumerator(*unit)?,
            Type::Subrange(_, range) if !range.contains(&0) => *range.start() as u64,
            _ => return Ok(vec![0; size]),
        };
        Ok(number.to_le_bytes()[..size].to_vec())
    }

    fn first_enumerator(&mut self, unit: UnitId) -> Checked<u64> {
        let facts = &self.index.units[unit];
        let first = facts.variables.values().next().copied();
        let named = match &facts.syntax.default {
            Some(Initializer::Value(value)) => Some(value),
            _ => None,
        };
        let value = match (named, first) {
            (Some(value), _) => self.within(unit, |this| this.value(value, None))?.expr,
            (None, Some(first)) => {
                return Ok(self.constant(first)?.and_then(|value| value.bits()).unwrap_or(0));
            }
            (None, None) => return Ok(0),
        };
        Ok(value.bits().unwrap_or(0))
    }

    /// An alias may have a first value of its own, which must be constant.
    fn fill_from_alias(
        &mut self,
        name: &TypeName,
        target: &Object,
        bytes: &mut [u8],
        code: &mut Vec<Action>,
    ) -> Checked<()> {
        match (&name.kind, &target.ty) {
            (TypeKind::Named(path), _)
                if let Some(alias) = self
                    .find_unit(path)
                    .filter(|&unit| self.index.kind(unit) == UnitKind::Alias) =>
            {
                let (syntax, outer) = (self.index.units[alias].syntax, self.body.namespace);
                self.body.namespace = self.index.units[alias].namespace;
                let inner = syntax
                    .ty
                    .as_ref()
                    .map_or(Ok(()), |ty| self.fill_from_alias(ty, target, bytes, code));
                let own = syntax
                    .default
                    .as_ref()
                    .map_or(Ok(()), |value| self.fill(target, value, Some(bytes), code));
                self.body.namespace = outer;
                inner.and(own)
            }
            (TypeKind::Array(_, element), Type::Array(array)) if !bytes.is_empty() => {
                let first = self.element_at(target, array, 0)?;
                let size = bytes.len() / array.length() as usize;
                self.fill_from_alias(element, &first, &mut bytes[..size], code)?;
                repeat_first(bytes, size);
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn construct_all(
        &mut self,
        target: &Object,
        lists: &[Vec<Argument>],
        span: Span,
        code: &mut Vec<Action>,
    ) -> Checked<()> {
        let (Type::Array(array), [_, _, ..]) = (&target.ty, lists) else {
            let arguments = lists.first().map_or(&[][..], Vec::as_slice);
            return self.for_each_instance(target, code, &mut |this, instance, code| {
                this.construct(instance, arguments, span, code)
            });
        };
        if lists.len() != array.length() as usize {
            let message = format!(
                "{} instances cannot take {} lists of arguments",
                array.length(),
                lists.len()
            );
            return self.fail(span, Code::WrongOperand, message);
        }
        (0..).zip(lists).try_for_each(|(position, arguments)| {
            let element = self.element_at(target, array, position)?;
            self.construct(&element, arguments, span, code)
        })
    }

    /// Adds what `visit` makes of a record, in a loop for an array of them.
    fn for_each_instance(
        &mut self,
        target: &Object,
        code: &mut Vec<Action>,
        visit: Visit<'_, Self>,
    ) -> Checked<()> {
        let Type::Record(_) = target.ty.innermost() else { return Ok(()) };
        let Type::Array(_) = target.ty else { return visit(self, target, code) };
        let (element, total) = (target.ty.innermost().clone(), self.size(&target.ty)?);
        self.for_each(Object::new(element, target.place.clone()), 0..total, code, visit)
    }

    /// A loop over the elements that lie at these distances from the `first` of an array.
    pub(super) fn for_each(
        &mut self,
        first: Object,
        distances: Range<u32>,
        code: &mut Vec<Action>,
        visit: Visit<'_, Self>,
    ) -> Checked<()> {
        let size = self.size(&first.ty)?;
        let counter = self.local(Type::DINT)?.place;
        let done = Expr::load(Cell::I32, counter.clone());
        let mut body = Vec::new();
        visit(self, &Object::new(first.ty, first.place.advance(done.clone())), &mut body)?;
        if !body.is_empty() && !distances.is_empty() {
            let again = self.label();
            code.extend([
                Action::Store(Cell::I32, counter.clone(), Expr::int(distances.start)),
                Action::Label(again),
            ]);
            code.extend(body);
            code.push(Action::Store(Cell::I32, counter, done.clone().plus(Expr::int(size))));
            let goes_on = done.compare_with(Comparison::Less, distances.end.into());
            code.push(Action::jump_if(goes_on, again));
        }
        Ok(())
    }
}
