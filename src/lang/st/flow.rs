//! Checked control flow, and its translation to the IR.

use crate::ir::{BlockId, Emit, Value};

#[derive(Debug)]
pub enum Flow<Action, Test> {
    Do(Action),
    /// Runs the first choice that applies, or else the second part.
    Choose(Vec<Choice<Action, Test>>, Vec<Self>),
    /// Runs until an [`Self::Exit`].
    Loop(Vec<Self>),
    Exit,
    Return,
}

/// Applies when any of its tests holds.
#[derive(Debug)]
pub struct Choice<Action, Test> {
    pub tests: Vec<Test>,
    pub body: Vec<Flow<Action, Test>>,
}

/// Emits the parts that are a dialect's own.
pub trait Target<Action, Test>: Emit {
    fn action(&mut self, action: &Action);

    fn test(&mut self, test: &Test) -> Value;
}

/// Visits every action once, in the order of the text.
pub fn for_each_action<'a, A, T>(body: &'a [Flow<A, T>], visit: &mut impl FnMut(&'a A)) {
    for flow in body {
        match flow {
            Flow::Do(action) => visit(action),
            Flow::Choose(choices, otherwise) => {
                choices.iter().for_each(|choice| for_each_action(&choice.body, visit));
                for_each_action(otherwise, visit);
            }
            Flow::Loop(body) => for_each_action(body, visit),
            Flow::Exit | Flow::Return => {}
        }
    }
}

pub fn emit<A, T>(target: &mut impl Target<A, T>, body: &[Flow<A, T>]) {
    let end = target.builder().block();
    emit_body(target, body, Exits { from_loop: end, from_body: end });
    target.builder().enter(end);
}

#[derive(Clone, Copy)]
struct Exits {
    from_loop: BlockId,
    from_body: BlockId,
}

fn emit_body<A, T>(target: &mut impl Target<A, T>, body: &[Flow<A, T>], exits: Exits) {
    for flow in body {
        match flow {
            Flow::Do(action) => target.action(action),
            Flow::Choose(choices, otherwise) => {
                let end = target.builder().block();
                for choice in choices {
                    let applies = any(target, &choice.tests);
                    target.when(applies, |target| {
                        emit_body(target, &choice.body, exits);
                        target.builder().jump(end);
                    });
                }
                emit_body(target, otherwise, exits);
                target.builder().enter(end);
            }
            Flow::Loop(body) => {
                target.repeat(|target, from_loop| {
                    emit_body(target, body, Exits { from_loop, ..exits })
                });
            }
            Flow::Exit => target.builder().jump(exits.from_loop),
            Flow::Return => target.builder().jump(exits.from_body),
        }
    }
}

fn any<A, T>(target: &mut impl Target<A, T>, tests: &[T]) -> Value {
    let none = target.builder().truth(false);
    tests.iter().fold(none, |any, test| {
        let holds = target.test(test);
        target.builder().or(any, holds)
    })
}
