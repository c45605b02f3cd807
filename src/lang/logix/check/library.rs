//! Checks the blocks of the library, with the same rules as a user's text.

use super::operand::reals;
use super::place::Variable;
use super::{Checked, Checker, Context, Scope, wrong};
use crate::ir::{Fault, registers};
use crate::lang::library;
use crate::lang::logix::checked::{
    Action, At, Block, BlockParameter, Operand, Operands, Place, Root, Statements,
};
use crate::lang::st::ast::{self, VariableClass};
use crate::lang::st::{check, flow};
use crate::tags::{Atomic, NameMap, Type, literal};

const CLOCKS: [(&str, u32, Atomic); 3] = [
    ("CLOCK_MS", registers::CLOCK_MS, Atomic::Dint),
    ("WALL_CLOCK", registers::WALL_CLOCK, Atomic::Lint),
    ("TASK_PERIOD", registers::TASK_PERIOD, Atomic::Dint),
];

/// The type of a first parameter that takes any structure.
const ANY: &str = "ANY";

/// From this many statements on, a call costs less than the code of another copy.
const LONG_BLOCK: usize = 20;

/// Short blocks that are shared too, as a project has thousands of them. None of them can fault.
/// The optimiser expands them again where that pays.
const COMMON_BLOCKS: [&str; 5] = ["TON_Checked", "TOF_Checked", "RTO_Checked", "CTU", "CTD"];

impl Context<'_, '_> {
    /// Adds a block to the unit on its first use, with a first operand of type `first`.
    pub(super) fn check_block(&mut self, name: &str, first: Option<&Type>) {
        if self.unit.block(name, first).is_some() {
            return;
        }
        let Some(function) = library::logix(name) else { return };
        let structure = first.filter(|_| takes_any(&function));
        let name = structure.map_or(function.name, |structure| Block::variant(name, structure));

        let no_routines = NameMap::default();
        let title = format!("library block {name}");
        let mut checker = Checker::new(self, Scope::Library, &no_routines, &title, 0);
        checker.declare_surroundings();
        let parameters = checker.block_parameters(&function.variables, structure);
        let parameters = checker.accept(parameters).unwrap_or_default();
        let body = check::statements(&mut checker, &function.body);
        let (source, locals) = (checker.source, checker.facts.locals);
        let length = self.expanded_length(&body);
        let takes_one_structure =
            matches!(parameters[..], [BlockParameter::Reference(Type::Struct(_))]);
        let is_shared =
            (length >= LONG_BLOCK && takes_one_structure) || COMMON_BLOCKS.contains(&&*name);
        let block = Block { source, parameters, body, locals, length, is_shared };
        self.unit.library.insert(&name, block);
    }

    fn expanded_length(&self, body: &Statements) -> usize {
        let mut length = 0;
        flow::for_each_action(body, &mut |At(_, action)| {
            let callee = match action {
                Action::Block(name, operands) => self.unit.block(name, operands.first_type()),
                _ => None,
            };
            length +=
                callee.filter(|(_, block)| !block.is_shared).map_or(1, |(_, block)| block.length);
        });
        length
    }
}

fn takes_any(block: &ast::Function) -> bool {
    block.variables.first().is_some_and(|first| first.type_name == ANY)
}

impl Checker<'_, '_, '_> {
    /// What a block can know of its task and its controller.
    fn declare_surroundings(&mut self) {
        for (name, register, ty) in CLOCKS {
            let clock = Place::new(Root::Register, register, Type::Atomic(ty));
            self.variables.insert(name, Variable::Place(Place { is_constant: true, ..clock }));
        }
        let processor = self.context.processor;
        self.variables.insert("IS_CURRENT_FAMILY", Variable::Truth(processor.is_current));
        self.variables.insert("REPORTS_OVERFLOW", Variable::Truth(processor.reports_overflow));
    }

    fn block_parameters(
        &mut self,
        variables: &[ast::Variable],
        structure: Option<&Type>,
    ) -> Checked<Vec<BlockParameter>> {
        let mut parameters = Vec::new();
        let mut references = 0;
        for ast::Variable { name, class, type_name, is_array } in variables {
            let ty = match structure {
                Some(structure) if type_name == ANY => structure.clone(),
                _ if *is_array => reals(),
                _ => self.context.declarations.types.named(type_name, self.context.report)?,
            };
            if *class == VariableClass::InOut {
                let place = Place::new(Root::Reference(references), 0, ty.clone());
                self.variables.insert(name, Variable::Place(Place { is_open: *is_array, ..place }));
                parameters.push(match is_array {
                    true => BlockParameter::Reals(
                        self.declare_local(&format!("{name}_Length"), Atomic::Dint),
                    ),
                    false => BlockParameter::Reference(ty),
                });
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
        let first =
            arguments.first().and_then(|first| self.place(first).ok()).map(|first| first.ty);
        self.context.check_block(name, first.as_ref());
        let parameters = self.context.unit.block(name, first.as_ref())?.1.parameters.clone();
        if parameters.len() != arguments.len() {
            return Some(Err(wrong(format!("{name} takes {} arguments", parameters.len()))));
        }
        let operands =
            parameters.iter().zip(arguments).map(|(parameter, source)| match parameter {
                BlockParameter::Reference(ty) => self.reference(ty, source),
                BlockParameter::Reals(_) => self.reference(&reals(), source),
                BlockParameter::Input(_) | BlockParameter::Rung(_) => self.operand_of(source),
            });
        Some(
            operands
                .collect::<Checked<_>>()
                .map(|operands| Action::Block(name.to_owned(), Operands(operands))),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ir::Code;
    use crate::lang::diagnostics::Report;
    use crate::lang::logix::checked::Unit;
    use crate::lang::logix::declare::Declarations;
    use crate::lang::logix::export::Export;
    use crate::lang::logix::processor::Processor;

    /// No project checks a block that it does not use.
    #[test]
    fn every_block_is_right() {
        let (export, mut report) = (Export::default(), Report::new(false));
        let processor = Processor::of(&export.controller);
        let mut declarations = Declarations::new(&export, processor, false, &mut report);
        let scale = declarations.types.named("SCALE", &mut report).ok();
        let mut context = Context {
            declarations: &mut declarations,
            code: &mut Code::default(),
            report: &mut report,
            processor,
            unit: Unit::default(),
        };
        let takes_any = |name: &&str| library::logix(name).is_some_and(|block| takes_any(&block));
        let (generic, plain): (Vec<_>, Vec<_>) = library::logix_blocks().partition(takes_any);
        plain.into_iter().for_each(|name| context.check_block(name, None));
        // Those that no other block calls are for every structure of a process block.
        for name in generic {
            let is_variant = |used: &str| used.split(' ').next() == Some(name);
            if !context.unit.library.names().any(is_variant) {
                context.check_block(name, scale.as_ref());
            }
        }
        assert!(!report.has_errors(), "{:#?}", report.finish());
    }
}
