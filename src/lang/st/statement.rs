//! Statements. After an error the parser picks up at the next one, so that one slip is one message.

use super::Grammar;
use super::ast::{Arm, Assignment, CaseLabel, Expr, ForLoop, Statement, StatementKind};
use super::lexer::Kind;
use super::parser::{Parsed, Parser};

/// The words that end a list of statements.
const CLOSERS: [&str; 9] = [
    "ELSIF",
    "ELSE",
    "END_IF",
    "END_CASE",
    "END_FOR",
    "END_WHILE",
    "UNTIL",
    "END_REPEAT",
    "END_FUNCTION",
];
const OPENERS: [&str; 5] = ["IF", "CASE", "FOR", "WHILE", "REPEAT"];
const JOINERS: [&str; 5] = ["THEN", "OF", "TO", "BY", "DO"];

impl Parser<'_> {
    pub fn at_keyword(&self) -> bool {
        self.grammar == Grammar::Text
            && (self.at_any(&CLOSERS) || self.at_any(&OPENERS) || self.at_any(&JOINERS))
    }

    pub fn all_statements(&mut self) -> Vec<Statement> {
        let mut statements = self.statements();
        while !self.at_end() {
            self.record(self.unexpected("a statement"));
            self.advance();
            statements.extend(self.statements());
        }
        statements
    }

    pub fn statements(&mut self) -> Vec<Statement> {
        self.statements_until(|_| false)
    }

    fn statements_until(&mut self, stop: impl Fn(&Self) -> bool) -> Vec<Statement> {
        let mut statements = Vec::new();
        while !self.at_end() && !self.at_any(&CLOSERS) && !stop(self) {
            if self.eat(";") {
                continue;
            }
            let (start, line) = (self.position, self.peek().line);
            match self.nested(Self::statement) {
                Ok(kind) => statements.push(Statement { line, kind }),
                Err(error) => {
                    self.record(error);
                    self.position = self.position.max(start + 1);
                    self.skip_to(&[";"]);
                }
            }
        }
        statements
    }

    /// Moves to one of `targets`, or to where a statement can start or end.
    fn skip_to(&mut self, targets: &[&str]) {
        while !(self.at_end()
            || self.at_any(targets)
            || self.at_any(&CLOSERS)
            || self.at_any(&OPENERS))
        {
            self.advance();
        }
    }

    fn statement(&mut self) -> Parsed<StatementKind> {
        let line = self.peek().line;
        let kind = if self.eat("IF") {
            self.conditional(line)
        } else if self.eat("CASE") {
            self.case()
        } else if self.eat("FOR") {
            self.for_loop()
        } else if self.eat("WHILE") {
            let test = self.head("DO", Self::expression);
            let body = self.statements();
            self.close("END_WHILE");
            test.map(|test| StatementKind::While(Arm { line, test, body }))
        } else if self.eat("REPEAT") {
            let body = self.statements();
            let line = self.peek().line;
            let test = self.head("END_REPEAT", |parser| {
                parser.expect("UNTIL").and_then(|()| parser.expression())
            });
            test.map(|test| StatementKind::Repeat(Arm { line, test, body }))
        } else {
            let simple = self.simple()?;
            self.expect(";")?;
            Some(simple)
        };
        // A construct whose error has been recorded stands as one that does nothing.
        Ok(kind.unwrap_or(StatementKind::If { arms: Vec::new(), otherwise: Vec::new() }))
    }

    /// The part of a construct that comes before the keyword `end`.
    fn head<T>(&mut self, end: &str, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Option<T> {
        let head = rule(self).and_then(|head| self.expect(end).map(|()| head));
        head.map_err(|error| {
            self.record(error);
            self.skip_to(&[end, ";"]);
            self.eat(end);
        })
        .ok()
    }

    fn close(&mut self, keyword: &str) {
        if let Err(error) = self.expect(keyword) {
            self.record(error);
        }
    }

    fn otherwise(&mut self, closer: &str) -> Vec<Statement> {
        let body = if self.eat("ELSE") { self.statements() } else { Vec::new() };
        self.close(closer);
        body
    }

    fn conditional(&mut self, mut line: u32) -> Option<StatementKind> {
        let mut arms = Vec::new();
        loop {
            let test = self.head("THEN", Self::expression);
            let body = self.statements();
            arms.extend(test.map(|test| Arm { line, test, body }));
            line = self.peek().line;
            if !self.eat("ELSIF") {
                return Some(StatementKind::If { arms, otherwise: self.otherwise("END_IF") });
            }
        }
    }

    fn case(&mut self) -> Option<StatementKind> {
        let selector = self.head("OF", Self::expression);
        let mut arms = Vec::new();
        while !self.at_end() && !self.at_any(&CLOSERS) {
            let line = self.peek().line;
            let test = self.head(":", |parser| parser.separated(Self::case_label));
            let body = self.statements_until(Self::at_case_label);
            arms.extend(test.map(|test| Arm { line, test, body }));
        }
        let otherwise = self.otherwise("END_CASE");
        Some(StatementKind::Case { selector: selector?, arms, otherwise })
    }

    fn at_case_label(&self) -> bool {
        matches!(self.peek().kind, Kind::Integer | Kind::Literal) || self.peek().is("-")
    }

    fn case_label(&mut self) -> Parsed<CaseLabel> {
        let first = self.expression()?;
        let last = if self.eat("..") { Some(self.expression()?) } else { None };
        Ok(CaseLabel { first, last })
    }

    fn for_loop(&mut self) -> Option<StatementKind> {
        let head = self.head("DO", |parser| {
            let counter = parser.expression()?;
            parser.expect(":=")?;
            let first = parser.expression()?;
            parser.expect("TO")?;
            let last = parser.expression()?;
            let step = if parser.eat("BY") { Some(parser.expression()?) } else { None };
            Ok(ForLoop { counter, first, last, step, body: Vec::new() })
        });
        let body = self.statements();
        self.close("END_FOR");
        Some(StatementKind::For(Box::new(ForLoop { body, ..head? })))
    }

    fn simple(&mut self) -> Parsed<StatementKind> {
        if self.peek().kind != Kind::Word || self.at_keyword() {
            return Err(self.unexpected("a statement"));
        }
        if self.ahead(1).is(";") && self.eat("EXIT") {
            return Ok(StatementKind::Exit);
        }
        if self.ahead(1).is(";") && self.eat("RETURN") {
            return Ok(StatementKind::Return);
        }
        if self.ahead(1).is("(") {
            let name = self.advance().text.to_owned();
            let arguments = self.arguments();
            if arguments.is_err() {
                self.skip_to(&[";"]);
            }
            return match arguments {
                Err(error) if !self.peek().is(";") => Err(error),
                arguments => Ok(StatementKind::Call { name, arguments }),
            };
        }
        self.operators = 0;
        let target = self.reference()?;
        let is_non_retentive = self.eat("[:=]");
        if !is_non_retentive {
            self.expect(":=")?;
        }
        Ok(StatementKind::Assign(Assignment {
            target,
            value: self.expression()?,
            is_non_retentive,
        }))
    }

    fn arguments(&mut self) -> Parsed<Vec<Expr>> {
        self.expect("(")?;
        let arguments =
            if self.peek().is(")") { Vec::new() } else { self.separated(Self::argument)? };
        self.expect(")")?;
        Ok(arguments)
    }
}
