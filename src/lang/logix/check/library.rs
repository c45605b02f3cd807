//! Checks the blocks of the library, with the same rules as a user's text.

use super::place::Variable;
use super::{Checked, Checker, Context, Scope, wrong};
use crate::ir::{Fault, registers};
use crate::lang::library;
use crate::lang::logix::checked::{Action, Block, BlockParameter, Operands, Place, Root};
use crate::lang::st::ast::{self, VariableClass};
use crate::lang::st::check;
use crate::tags::{NameMap, Type, literal};

impl Context<'_, '_> {
    pub(super) fn check_library(&mut self) {
        let no_routines = NameMap::default();
        for function in library::logix() {
            let title = format!("library block {}", function.name);
            let mut checker = Checker::new(self, Scope::Library, &no_routines, &title, 0);
            let clock = Place::new(Root::Register, registers::CLOCK_MS, Type::DINT);
            checker
                .variables
                .insert("CLOCK_MS", Variable::Place(Place { is_constant: true, ..clock }));
            let parameters = checker.block_parameters(&function.variables);
            let parameters = checker.accept(parameters).unwrap_or_default();
            let body = check::statements(&mut checker, &function.body);
            let locals = checker.facts.locals;
            self.unit.library.insert(&function.name, Block { parameters, body, locals });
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
        if let ("MAJOR_FAULT", [ast::Expr::Literal(code), ast::Expr::Text(message)]) =
            (name, arguments)
        {
            return Some(Ok(Action::Fault(Fault::major(
                code.parse().ok()?,
                literal::decode(message),
            ))));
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
