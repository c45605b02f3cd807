//! Checks the blocks of the library, with the same rules as a user's text.

use super::place::Variable;
use super::{Checked, Checker, Context, Scope, wrong};
use crate::ir::{Fault, registers};
use crate::lang::library;
use crate::lang::logix::checked::{Action, Block, BlockParameter, Operand, Operands, Place, Root};
use crate::lang::st::ast::{self, VariableClass};
use crate::lang::st::{check, flow};
use crate::tags::{Atomic, NameMap, Type, literal};

const CLOCKS: [(&str, u32, Atomic); 2] = [
    ("CLOCK_MS", registers::CLOCK_MS, Atomic::Dint),
    ("WALL_CLOCK", registers::WALL_CLOCK, Atomic::Lint),
];

/// From this many statements on, a call costs less than the code of another copy.
const LONG_BLOCK: usize = 20;

impl Context<'_, '_> {
    pub(super) fn check_library(&mut self) {
        let no_routines = NameMap::default();
        let is_current = Variable::Truth(self.processor.is_current);
        for function in library::logix() {
            let title = format!("library block {}", function.name);
            let mut checker = Checker::new(self, Scope::Library, &no_routines, &title, 0);
            for (name, register, ty) in CLOCKS {
                let clock = Place::new(Root::Register, register, Type::Atomic(ty));
                checker
                    .variables
                    .insert(name, Variable::Place(Place { is_constant: true, ..clock }));
            }
            checker.variables.insert("IS_CURRENT_FAMILY", is_current.clone());
            let parameters = checker.block_parameters(&function.variables);
            let parameters = checker.accept(parameters).unwrap_or_default();
            let body = check::statements(&mut checker, &function.body);
            let (source, locals) = (checker.source, checker.facts.locals);
            let mut length = 0;
            flow::for_each_action(&body, &mut |_| length += 1);
            let is_shared = length >= LONG_BLOCK
                && matches!(parameters[..], [BlockParameter::Reference(Type::Struct(_))]);
            self.unit
                .library
                .insert(&function.name, Block { source, parameters, body, locals, is_shared });
        }
    }
}

impl Checker<'_, '_, '_> {
    fn block_parameters(&mut self, variables: &[ast::Variable]) -> Checked<Vec<BlockParameter>> {
        let mut parameters = Vec::new();
        let mut references = 0;
        for ast::Variable { name, class, type_name } in variables {
            let ty = self.context.declarations.types.named(type_name, self.context.report)?;
            if *class == VariableClass::InOut {
                self.variables.insert(
                    name,
                    Variable::Place(Place::new(Root::Reference(references), 0, ty.clone())),
                );
                parameters.push(BlockParameter::Reference(ty));
                references += 1;
                continue;
            }
            let local = self.declare_local(
                name,
                ty.as_atomic().ok_or_else(|| wrong(format!("{name} is not atomic")))?,
            );
            match class {
                VariableClass::Input if name == "Rung" => {
                    parameters.push(BlockParameter::Rung(local))
                }
                VariableClass::Input => parameters.push(BlockParameter::Input(local)),
                _ => {}
            }
        }
        Ok(parameters)
    }

    /// `None` when the name is neither a block's nor an intrinsic's.
    pub(super) fn library_call(
        &mut self,
        name: &str,
        arguments: &[ast::Expr],
    ) -> Option<Checked<Action>> {
        if let "MAJOR_FAULT" | "MINOR_FAULT" = name
            && let [ast::Expr::Literal(code), ast::Expr::Text(message)] = arguments
        {
            let fault = if name == "MAJOR_FAULT" { Fault::major } else { Fault::minor };
            return Some(Ok(Action::Fault(fault(code.parse().ok()?, literal::decode(message)))));
        }
        if let ("ALARM_EVENT", [alarm, numbers @ ..]) = (name, arguments) {
            let mut operands = vec![self.place(alarm).map(Operand::Place)];
            operands.extend(numbers.iter().map(|number| self.number(number).map(Operand::Value)));
            return Some(
                operands
                    .into_iter()
                    .collect::<Checked<_>>()
                    .map(|operands| Action::AlarmEvent(Operands(operands))),
            );
        }
        let parameters = self.context.unit.library.get(name)?.parameters.clone();
        if parameters.len() != arguments.len() {
            return Some(Err(wrong(format!("{name} takes {} arguments", parameters.len()))));
        }
        let operands =
            parameters.iter().zip(arguments).map(|(parameter, source)| match parameter {
                BlockParameter::Reference(ty) => self.reference(ty, source),
                BlockParameter::Input(_) | BlockParameter::Rung(_) => self.operand_of(source),
            });
        Some(
            operands
                .collect::<Checked<_>>()
                .map(|operands| Action::Block(name.to_owned(), Operands(operands))),
        )
    }
}
