//! Recipe files. Each becomes a function that assigns its values, so the scan touches no disk.

use std::collections::BTreeMap;
use std::path::Path;

use super::elementary::Elementary;
use super::syntax::{
    Class, Expr, ExprKind, Literal, Name, Operator, Reading, Span, Statement, TypeKind, TypeName,
    Unit, UnitKind, Variable,
};
use crate::ir::Comparison;
use crate::lang::diagnostics::{Code, Problem};
use crate::text::extension;

/// LibRecipeHandler calls this in the place of its own.
const ENTRY: &str = "__WriteRecipe";
const NO_RECIPE: i128 = 0x4003;
const NO_DEFINITION: i128 = 0x4004;
const MAX_NAME_LENGTH: usize = 60;

pub fn is_recipe(path: &Path) -> bool {
    extension(path) == "txtrecipe"
}

pub fn is_used_in(text: &str) -> bool {
    let name = b"WriteRecipe";
    text.as_bytes().windows(name.len()).any(|word| word.eq_ignore_ascii_case(name))
}

/// For each definition, its recipes by their names.
#[derive(Default)]
pub struct Recipes(BTreeMap<String, Vec<(String, Unit)>>);

impl Recipes {
    pub fn add(&mut self, path: &Path, text: Span, reading: &mut Reading) {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let start = Span { end: text.start, ..text };
        let fits = |name: &str| (1..=MAX_NAME_LENGTH).contains(&name.chars().count());
        let (recipe, definition) = match stem.split('.').collect::<Vec<_>>()[..] {
            [recipe, definition] if fits(recipe) && fits(definition) => (recipe, definition),
            _ => {
                let message = format!(
                    "a recipe's file is called Recipe.Definition.txtrecipe, \
                     with names of 1 to {MAX_NAME_LENGTH} characters"
                );
                return reading.problems.push((start, Problem::new(Code::BadDeclaration, message)));
            }
        };
        let body = vec![Statement::generated(assignments(text, reading), start)];
        let unit = Unit { body, ..Unit::new(UnitKind::Function, Name::new(&*stem, start)) };
        self.0.entry(definition.to_owned()).or_default().push((recipe.to_owned(), unit));
    }

    /// The recipes' functions, and the one that picks among them.
    pub fn into_units(self) -> Vec<Unit> {
        let span = Span::default();
        let give = |code| {
            let code = Expr::literal(Literal::Typed(Elementary::Dword, code), span);
            Statement::assign(Expr::name(ENTRY, span), code)
        };
        let is = |pin: &str, name: &str| {
            let equals = Operator::Compare(Comparison::Equal);
            Expr::binary(equals, Expr::name(pin, span), Expr::string(name, span))
        };
        let (mut units, mut body) = (Vec::new(), vec![give(NO_DEFINITION)]);
        for (definition, recipes) in self.0 {
            let mut choices = vec![give(NO_RECIPE)];
            for (recipe, unit) in recipes {
                let call = Statement::run(Expr::name(&unit.name.text, span).call(Vec::new()));
                choices.push(Statement::when(is("recipe", &recipe), vec![call, give(0)]));
                units.push(unit);
            }
            body.push(Statement::when(is("definition", &definition), choices));
        }
        if !units.is_empty() {
            let text = TypeName { kind: TypeKind::String { is_wide: false, capacity: None }, span };
            let pin = |name| Variable::new(Name::new(name, span), Class::Input, text.clone());
            units.push(Unit {
                ty: Some(TypeName::elementary(Elementary::Dword, span)),
                variables: vec![pin("definition"), pin("recipe")],
                body: vec![Statement::generated(body, span)],
                ..Unit::new(UnitKind::Function, Name::new(ENTRY, span))
            });
        }
        units
    }
}

fn assignments(text: Span, reading: &mut Reading) -> Vec<Statement> {
    let whole = reading.sources.text(text).to_owned();
    let span = |part: &str| {
        let start = text.start + (part.as_ptr().addr() - whole.as_ptr().addr()) as u32;
        Span { start, end: start + part.len() as u32 }
    };
    let lines = whole.lines().map(str::trim);
    let mut statements = Vec::new();
    for line in lines.filter(|line| !line.is_empty() && !line.starts_with("//")) {
        let Some((variable, value)) = line.split_once(":=") else {
            let message = "a line of a recipe is a variable, `:=` and a value";
            reading.problems.push((span(line), Problem::new(Code::Syntax, message)));
            continue;
        };
        let variable = reading.expression(span(variable));
        let value = reading.expression(span(without_exact_form(value.trim_start())));
        if is_plain(&value) {
            statements.push(Statement::assign(variable, value));
        } else {
            let message = "a value in a recipe is a literal or a name";
            reading.problems.push((value.span, Problem::new(Code::BadValue, message)));
        }
    }
    statements
}

/// CODESYS may write a real twice: in hexadecimal, and then as a literal.
fn without_exact_form(value: &str) -> &str {
    let literal = value.strip_prefix("F16#").and_then(|rest| rest.split_once(' '));
    literal.map_or(value, |(_, literal)| literal)
}

fn is_plain(value: &Expr) -> bool {
    match &value.kind {
        ExprKind::Negate(inner) | ExprKind::Member(inner, _) => is_plain(inner),
        other => matches!(other, ExprKind::Literal(_) | ExprKind::Name(_) | ExprKind::Broken),
    }
}
