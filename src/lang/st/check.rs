//! Checks statements, and reduces every construct to choices and loops.

use super::SyntaxError;
use super::ast::{
    Arithmetic, Arm, Assignment, CaseLabel, Expr, ForLoop, Logic, Operator, Statement,
    StatementKind,
};
use super::flow::{Choice, Flow};
use crate::ir::Comparison;
use crate::lang::diagnostics::{Code, Problem};

/// What a dialect makes of the parts of statements. `None` means that it has reported why not.
pub trait Dialect {
    type Action;
    type Test;

    /// What follows is on this line.
    fn move_to(&mut self, line: u32);

    fn report(&mut self, problem: Problem);

    fn assignment(&mut self, assignment: &Assignment) -> Option<Self::Action>;

    fn call(
        &mut self,
        name: &str,
        arguments: Result<&[Expr], &SyntaxError>,
    ) -> Option<Self::Action>;

    fn test(&mut self, condition: &Expr) -> Option<Self::Test>;

    /// An action that keeps a value, and an expression that gives it until the next one is kept.
    fn keep(&mut self, value: &Expr) -> Option<(Self::Action, Expr)>;

    fn allows_return(&self) -> bool;
}

pub type Body<D> = Vec<Flow<<D as Dialect>::Action, <D as Dialect>::Test>>;

pub fn statements<D: Dialect>(dialect: &mut D, statements: &[Statement]) -> Body<D> {
    Checker { dialect, loops: 0 }.body(statements)
}

struct Checker<'a, D> {
    dialect: &'a mut D,
    /// How many loops the statement is inside.
    loops: usize,
}

impl<D: Dialect> Checker<'_, D> {
    fn body(&mut self, statements: &[Statement]) -> Body<D> {
        statements.iter().flat_map(|statement| self.statement(statement)).collect()
    }

    fn statement(&mut self, statement: &Statement) -> Body<D> {
        self.dialect.move_to(statement.line);
        let flow = match &statement.kind {
            StatementKind::Assign(assignment) => self.dialect.assignment(assignment).map(Flow::Do),
            StatementKind::Call { name, arguments } => {
                self.dialect.call(name, arguments.as_deref()).map(Flow::Do)
            }
            StatementKind::If { arms, otherwise } => {
                let tests = arms
                    .iter()
                    .map(|arm| self.test(arm.line, &arm.test).into_iter().collect())
                    .collect();
                Some(self.choose(tests, arms, otherwise))
            }
            StatementKind::Case { selector, arms, otherwise } => {
                return self.case(selector, arms, otherwise);
            }
            StatementKind::For(for_loop) => return self.for_loop(statement.line, for_loop),
            StatementKind::While(arm) => {
                let test = self.test(arm.line, &arm.test);
                Some(while_loop(test, self.loop_body(&arm.body)))
            }
            StatementKind::Repeat(arm) => {
                let mut body = self.loop_body(&arm.body);
                let tests = self.test(arm.line, &arm.test).into_iter().collect();
                body.push(Flow::Choose(vec![Choice { tests, body: vec![Flow::Exit] }], Vec::new()));
                Some(Flow::Loop(body))
            }
            StatementKind::Exit if self.loops == 0 => {
                self.misplaced("EXIT stands outside any loop")
            }
            StatementKind::Exit => Some(Flow::Exit),
            StatementKind::Return if self.dialect.allows_return() => Some(Flow::Return),
            StatementKind::Return => self.misplaced("this dialect has no RETURN statement"),
        };
        flow.into_iter().collect()
    }

    fn misplaced<T>(&mut self, message: &str) -> Option<T> {
        self.dialect.report(Problem::new(Code::Misplaced, message));
        None
    }

    fn test(&mut self, line: u32, condition: &Expr) -> Option<D::Test> {
        self.dialect.move_to(line);
        self.dialect.test(condition)
    }

    fn choose<T>(
        &mut self,
        tests: Vec<Vec<D::Test>>,
        arms: &[Arm<T>],
        otherwise: &[Statement],
    ) -> Flow<D::Action, D::Test> {
        let choices = tests
            .into_iter()
            .zip(arms)
            .map(|(tests, arm)| Choice { tests, body: self.body(&arm.body) });
        Flow::Choose(choices.collect(), self.body(otherwise))
    }

    fn case(
        &mut self,
        selector: &Expr,
        arms: &[Arm<Vec<CaseLabel>>],
        otherwise: &[Statement],
    ) -> Body<D> {
        let (keep, selector) = self.dialect.keep(selector).unzip();
        let mut tests = Vec::new();
        for arm in arms {
            let conditions =
                arm.test.iter().filter_map(|label| Some(matches(selector.as_ref()?, label)));
            tests
                .push(conditions.filter_map(|condition| self.test(arm.line, &condition)).collect());
        }
        keep.map(Flow::Do).into_iter().chain([self.choose(tests, arms, otherwise)]).collect()
    }

    fn loop_body(&mut self, statements: &[Statement]) -> Body<D> {
        self.loops += 1;
        let body = self.body(statements);
        self.loops -= 1;
        body
    }

    /// The last value and the step are evaluated again on every pass.
    fn for_loop(&mut self, line: u32, for_loop: &ForLoop) -> Body<D> {
        let ForLoop { counter, first, last, step, body } = for_loop;
        let step = step.clone().unwrap_or_else(|| Expr::Literal("1".to_owned()));
        let assign = |value| Assignment { target: counter.clone(), value, is_non_retentive: false };
        let next =
            Expr::binary(Operator::Arithmetic(Arithmetic::Add), counter.clone(), step.clone());

        let start = self.dialect.assignment(&assign(first.clone()));
        let test = start.as_ref().and_then(|_| self.test(line, &goes_on(counter, last, &step)));
        let advance = test.as_ref().and_then(|_| self.dialect.assignment(&assign(next)));
        let mut body = self.loop_body(body);
        body.extend(advance.map(Flow::Do));
        start.map(Flow::Do).into_iter().chain([while_loop(test, body)]).collect()
    }
}

fn while_loop<A, T>(test: Option<T>, body: Vec<Flow<A, T>>) -> Flow<A, T> {
    let pass = Choice { tests: test.into_iter().collect(), body };
    Flow::Loop(vec![Flow::Choose(vec![pass], vec![Flow::Exit])])
}

fn compare(left: &Expr, comparison: Comparison, right: &Expr) -> Expr {
    Expr::binary(Operator::Compare(comparison), left.clone(), right.clone())
}

fn both(left: Expr, right: Expr) -> Expr {
    Expr::binary(Operator::Bitwise(Logic::And), left, right)
}

fn matches(selector: &Expr, label: &CaseLabel) -> Expr {
    match &label.last {
        None => compare(selector, Comparison::Equal, &label.first),
        Some(last) => both(
            compare(selector, Comparison::GreaterOrEqual, &label.first),
            compare(selector, Comparison::LessOrEqual, last),
        ),
    }
}

/// Whether a FOR loop makes another pass.
fn goes_on(counter: &Expr, last: &Expr, step: &Expr) -> Expr {
    let rising = compare(counter, Comparison::LessOrEqual, last);
    if matches!(step, Expr::Literal(_)) {
        return rising;
    }
    let zero = Expr::Literal("0".to_owned());
    let falling = compare(counter, Comparison::GreaterOrEqual, last);
    Expr::binary(
        Operator::Bitwise(Logic::Or),
        both(compare(step, Comparison::GreaterOrEqual, &zero), rising),
        both(compare(step, Comparison::Less, &zero), falling),
    )
}
