//! The text of a rung: `XIC(a)[XIO(b) ,XIC(c) ]OTE(d);`. Operands stay text here.

use crate::lang::diagnostics::{Code, Problem};

const MAX_BRANCH_DEPTH: usize = 100;
/// Instructions and branches. The time to compile a rung grows with the square of their number.
const MAX_ELEMENTS: u32 = 1000;

/// The tap of the power that enters a rung.
pub const RAIL: u32 = 0;

/// An element, and the number of the tap for the power that leaves it.
#[derive(Debug)]
pub struct Tapped<'a>(pub u32, pub Element<'a>);

#[derive(Debug)]
pub enum Element<'a> {
    Instruction {
        name: &'a str,
        operands: Vec<&'a str>,
    },
    /// Parallel legs. A leg may be empty.
    Branch(Vec<Vec<Tapped<'a>>>),
}

pub fn parse(text: &str) -> Result<Vec<Tapped<'_>>, Problem> {
    let mut parser = Parser { rest: text, last_tap: RAIL };
    let elements = parser.series(0)?;
    parser.eat(';');
    if parser.rest.trim().is_empty() {
        Ok(elements)
    } else {
        Err(parser.unexpected("an instruction"))
    }
}

struct Parser<'a> {
    rest: &'a str,
    last_tap: u32,
}

impl<'a> Parser<'a> {
    fn eat(&mut self, symbol: char) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(symbol).inspect(|rest| self.rest = rest).is_some()
    }

    fn unexpected(&self, wanted: &str) -> Problem {
        let found: String = self.rest.trim().chars().take(24).collect();
        let message = match found.as_str() {
            "" | ";" => format!("expected {wanted}, but the rung ends"),
            _ => format!("expected {wanted}, found `{found}`"),
        };
        Problem::new(Code::Syntax, message)
    }

    fn series(&mut self, depth: usize) -> Result<Vec<Tapped<'a>>, Problem> {
        let mut elements = Vec::new();
        loop {
            let element = if self.eat('[') {
                self.branch(depth + 1)?
            } else if self
                .rest
                .starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
            {
                self.instruction()?
            } else {
                return Ok(elements);
            };
            self.last_tap += 1;
            if self.last_tap > MAX_ELEMENTS {
                let message =
                    format!("a rung has more than {MAX_ELEMENTS} instructions and branches");
                return Err(Problem::new(Code::Limit, message));
            }
            elements.push(Tapped(self.last_tap, element));
        }
    }

    fn branch(&mut self, depth: usize) -> Result<Element<'a>, Problem> {
        if depth > MAX_BRANCH_DEPTH {
            return Err(Problem::new(
                Code::Limit,
                format!("branches are nested more than {MAX_BRANCH_DEPTH} deep"),
            ));
        }
        let mut legs = vec![self.series(depth)?];
        while self.eat(',') {
            legs.push(self.series(depth)?);
        }
        if self.eat(']') {
            Ok(Element::Branch(legs))
        } else {
            Err(self.unexpected("the `]` that ends the branch"))
        }
    }

    fn instruction(&mut self) -> Result<Element<'a>, Problem> {
        let end = self.rest.find(|next: char| !next.is_ascii_alphanumeric() && next != '_');
        let (name, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        self.rest = rest;
        if !self.eat('(') {
            return Err(self.unexpected(&format!("`(` after {name}")));
        }
        let unclosed =
            || Problem::new(Code::Syntax, format!("the operands of {name} have no closing `)`"));
        let mut operands = Vec::new();
        loop {
            let (operand, rest) =
                self.rest.split_at(operand_length(self.rest).ok_or_else(unclosed)?);
            self.rest = rest;
            operands.push(operand.trim());
            if self.eat(')') {
                break;
            }
            self.eat(',');
        }
        if operands == [""] {
            operands.clear();
        }
        Ok(Element::Instruction { name, operands })
    }
}

/// The distance to the first `,` or `)` that is outside all brackets and quotes.
fn operand_length(text: &str) -> Option<usize> {
    let (mut depth, mut quoted) = (0_usize, false);
    let mut bytes = text.bytes().enumerate();
    while let Some((position, byte)) = bytes.next() {
        match byte {
            b'\'' => quoted = !quoted,
            b'$' if quoted => _ = bytes.next(),
            _ if quoted => {}
            b',' | b')' if depth == 0 => return Some(position),
            b'(' | b'[' => depth += 1,
            b')' | b']' => depth = depth.checked_sub(1)?,
            _ => {}
        }
    }
    None
}
