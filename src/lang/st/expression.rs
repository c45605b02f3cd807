//! Expressions, by precedence climbing.

use super::ast::{Arithmetic, Expr, Logic, Operator, UnaryOperator};
use super::lexer::Kind;
use super::parser::{Parsed, Parser};
use crate::ir::Comparison;
use crate::tags::literal;

/// A chain of operators is a tree as deep as it is long, so its length has a limit.
const MAX_OPERATORS: usize = 4096;

/// Prefix operators bind less tightly than `**`, and more tightly than all else.
const PREFIX: u8 = 11;

const OPERATORS: [(&str, Operator); 19] = [
    ("**", Operator::Arithmetic(Arithmetic::Power)),
    ("*", Operator::Arithmetic(Arithmetic::Multiply)),
    ("/", Operator::Arithmetic(Arithmetic::Divide)),
    ("MOD", Operator::Arithmetic(Arithmetic::Modulo)),
    ("+", Operator::Arithmetic(Arithmetic::Add)),
    ("-", Operator::Arithmetic(Arithmetic::Subtract)),
    ("<", Operator::Compare(Comparison::Less)),
    ("<=", Operator::Compare(Comparison::LessOrEqual)),
    (">", Operator::Compare(Comparison::Greater)),
    (">=", Operator::Compare(Comparison::GreaterOrEqual)),
    ("=", Operator::Compare(Comparison::Equal)),
    ("<>", Operator::Compare(Comparison::NotEqual)),
    ("AND", Operator::Bitwise(Logic::And)),
    ("&", Operator::Bitwise(Logic::And)),
    ("XOR", Operator::Bitwise(Logic::Xor)),
    ("OR", Operator::Bitwise(Logic::Or)),
    ("&&", Operator::Logical(Logic::And)),
    ("^^", Operator::Logical(Logic::Xor)),
    ("||", Operator::Logical(Logic::Or)),
];

/// The order of the operators. In both, equals go from left to right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grammar {
    /// Comparisons bind more tightly than AND, XOR and OR.
    Text,
    /// The operands of ladder instructions, where comparisons come after AND, XOR and OR.
    Operand,
}

impl Grammar {
    fn precedence(self, operator: Operator) -> u8 {
        let rank = |logic| match logic {
            Logic::Or => 0,
            Logic::Xor => 1,
            Logic::And => 2,
        };
        match operator {
            Operator::Logical(logic) => rank(logic),
            Operator::Compare(_) if self == Self::Operand => 3,
            Operator::Bitwise(logic) => 4 + rank(logic),
            Operator::Compare(Comparison::Equal | Comparison::NotEqual) => 7,
            Operator::Compare(_) => 8,
            Operator::Arithmetic(Arithmetic::Add | Arithmetic::Subtract) => 9,
            Operator::Arithmetic(Arithmetic::Power) => PREFIX + 1,
            Operator::Arithmetic(_) => 10,
        }
    }
}

impl Operator {
    pub fn spelling(self) -> &'static str {
        OPERATORS
            .iter()
            .find(|(_, operator)| *operator == self)
            .map_or("", |(spelling, _)| spelling)
    }
}

impl Parser<'_> {
    pub fn expression(&mut self) -> Parsed<Expr> {
        self.operators = 0;
        self.above(0)
    }

    /// An expression that may be left out.
    pub fn argument(&mut self) -> Parsed<Expr> {
        if self.peek().text.starts_with('?') {
            self.advance();
            return Ok(Expr::Omitted);
        }
        if self.at_end() || self.at_any(&[",", ")"]) {
            Ok(Expr::Omitted)
        } else {
            self.expression()
        }
    }

    /// An expression whose operators all have at least this precedence.
    fn above(&mut self, least: u8) -> Parsed<Expr> {
        self.nested(|parser| {
            let mut left = parser.prefixed()?;
            while let Some(operator) = parser.operator()
                && let precedence = parser.grammar.precedence(operator)
                && precedence >= least
            {
                parser.take_operator()?;
                left = Expr::binary(operator, left, parser.above(precedence + 1)?);
            }
            Ok(left)
        })
    }

    fn operator(&self) -> Option<Operator> {
        OPERATORS
            .iter()
            .find(|(spelling, _)| self.peek().is(spelling))
            .map(|(_, operator)| *operator)
    }

    fn take_operator(&mut self) -> Parsed<()> {
        self.advance();
        self.operators += 1;
        if self.operators > MAX_OPERATORS {
            return Err(
                self.give_up(format!("an expression has more than {MAX_OPERATORS} operators"))
            );
        }
        Ok(())
    }

    fn prefixed(&mut self) -> Parsed<Expr> {
        let operator = if self.eat("-") {
            UnaryOperator::Negate
        } else if self.eat("NOT") {
            UnaryOperator::Not
        } else if self.eat("!") {
            UnaryOperator::LogicalNot
        } else {
            self.eat("+");
            return self.primary();
        };
        Ok(Expr::Unary(operator, Box::new(self.above(PREFIX)?)))
    }

    fn primary(&mut self) -> Parsed<Expr> {
        let token = self.peek();
        match token.kind {
            Kind::Integer if self.joins(1, ".") => Ok(self.literal(2)),
            Kind::Integer | Kind::Literal => Ok(self.literal(1)),
            Kind::Symbol if token.is(".") && self.ahead(1).kind == Kind::Integer => {
                Ok(self.literal(2))
            }
            Kind::Text => {
                let bytes = literal::unquote(token.text)
                    .ok_or_else(|| self.unexpected("a string with valid $ escapes"))?;
                self.advance();
                Ok(Expr::Text(bytes))
            }
            Kind::Symbol if self.eat("(") => {
                let inner = self.above(0)?;
                self.expect(")")?;
                Ok(inner)
            }
            Kind::Word if self.at_keyword() || self.operator().is_some() => {
                Err(self.unexpected("a value"))
            }
            Kind::Word if self.ahead(1).is("(") => {
                self.position += 2;
                let arguments = self.separated(|parser| parser.above(0))?;
                self.expect(")")?;
                Ok(Expr::Call(token.text.to_owned(), arguments))
            }
            _ => self.reference(),
        }
    }

    fn literal(&mut self, tokens: usize) -> Expr {
        Expr::Literal((0..tokens).map(|_| self.advance().text).collect())
    }

    /// Whether the token at `distance` is this symbol, with no space before it.
    fn joins(&self, distance: usize, symbol: &str) -> bool {
        self.ahead(distance).is(symbol)
            && self.ahead(distance).start == self.ahead(distance - 1).end()
    }

    /// A name, and the members, elements and bits that follow it.
    pub fn reference(&mut self) -> Parsed<Expr> {
        let mut reference = Expr::Name(self.name()?);
        loop {
            let is_element = self.peek().is("[");
            if !is_element && !self.peek().is(".") {
                return Ok(reference);
            }
            self.take_operator()?;
            let base = Box::new(reference);
            reference = if is_element {
                let indexes = self.separated(|parser| parser.above(0))?;
                self.expect("]")?;
                Expr::Element(base, indexes)
            } else if self.peek().kind == Kind::Integer {
                Expr::Bit(base, Box::new(self.literal(1)))
            } else if self.eat("[") {
                let index = self.above(0)?;
                self.expect("]")?;
                Expr::Bit(base, Box::new(index))
            } else {
                Expr::Member(base, self.word("a member's name")?)
            };
        }
    }

    /// A name, which may have colons in it as module tags do: `Local:1:I`.
    fn name(&mut self) -> Parsed<String> {
        if self.peek().kind != Kind::Word {
            return Err(self.unexpected("a value"));
        }
        let mut tokens = 1;
        while self.joins(tokens, ":")
            && let part = self.ahead(tokens + 1)
            && matches!(part.kind, Kind::Word | Kind::Integer)
            && part.start == self.ahead(tokens).end()
        {
            tokens += 2;
        }
        Ok((0..tokens).map(|_| self.advance().text).collect())
    }
}
