//! What a step expects, and whether it came true.

use super::file::ExpectedFault;
use crate::controller::FaultEvent;
use crate::ir::Project;
use crate::tags::{Location, Type, Value, ValueError};

/// Relative, or absolute for an expected 0.0.
const FLOAT_TOLERANCE: f64 = 1e-6;

/// The value of one number, BOOL or string.
pub struct Expectation {
    path: String,
    location: Location,
    value: Value,
    /// For floats, and for any number that is given with `near`.
    tolerance: Option<f64>,
}

impl Expectation {
    /// An array or a table gives one expectation for each value in it.
    pub fn of(
        path: &str,
        location: &Location,
        wanted: &toml::Value,
    ) -> Result<Vec<Self>, ValueError> {
        let single = |value, tolerance| {
            Ok(vec![Self { path: path.to_owned(), location: location.clone(), value, tolerance }])
        };
        let parts: Result<Vec<_>, _> = match (&location.ty, wanted) {
            (Type::Atomic(_), toml::Value::Table(table)) => {
                let number = |key| table.get(key).and_then(|value| Value::from(value).as_float());
                return match (number("near"), number("within")) {
                    (Some(near), Some(within)) if table.len() == 2 && !location.ty.is_bool() => {
                        single(Value::Float(near), Some(within))
                    }
                    _ => Err(ValueError(
                        "a table for a number has exactly `near` and `within`".to_owned(),
                    )),
                };
            }
            (Type::Atomic(atomic), _) => {
                let value = Value::from(wanted).convert(*atomic)?;
                let tolerance =
                    |float: f64| FLOAT_TOLERANCE * if float == 0.0 { 1.0 } else { float.abs() };
                return single(
                    value.clone(),
                    value.as_float().filter(|_| atomic.is_float()).map(tolerance),
                );
            }
            (ty, toml::Value::String(text)) if ty.string_capacity().is_some() => {
                return single(Value::text(text), None);
            }
            (Type::Array(array), toml::Value::Array(values))
                if values.len() <= array.length() as usize =>
            {
                let elements = location.elements().zip(values).enumerate();
                elements
                    .map(|(position, (element, value))| {
                        Self::of(&format!("{path}[{position}]"), &element, value)
                    })
                    .collect()
            }
            (Type::Struct(_), toml::Value::Table(members)) => members
                .iter()
                .map(|(name, value)| {
                    let member =
                        location.ty.member(name).map_err(|error| ValueError(error.to_string()))?;
                    Self::of(&format!("{path}.{name}"), &location.enter(member), value)
                })
                .collect(),
            (ty, _) => {
                Err(ValueError(format!("{} is not a value of type {ty}", Value::from(wanted))))
            }
        };
        Ok(parts?.into_iter().flatten().collect())
    }

    /// What is wrong, if anything.
    pub fn mismatch(&self, image: &[u8]) -> Option<String> {
        let found = self.location.read(image);
        let holds = match (self.tolerance, self.value.as_float(), found.as_float()) {
            (Some(_), Some(wanted), Some(found)) if !wanted.is_finite() => {
                wanted == found || (wanted.is_nan() && found.is_nan())
            }
            (Some(tolerance), Some(wanted), Some(found)) => (found - wanted).abs() <= tolerance,
            _ => found == self.value,
        };
        (!holds).then(|| format!("{} is {found}, but {} was expected", self.path, self.value))
    }
}

/// What is wrong with the faults that a step logged, if anything.
pub fn judge_faults(
    expected: Option<&ExpectedFault>,
    logged: &[FaultEvent],
    project: &Project,
) -> Vec<String> {
    let is_expected = |event: &FaultEvent| match expected {
        Some(&ExpectedFault::Logged { severity, kind, code }) => {
            event.severity == severity
                && kind.is_none_or(|kind| kind == event.record.kind)
                && code.is_none_or(|code| code == event.record.code)
        }
        _ => false,
    };
    let mut failures = Vec::new();
    if let Some(&ExpectedFault::Logged { severity, kind, code }) =
        expected.filter(|_| !logged.iter().any(is_expected))
    {
        let [kind, code] =
            [kind, code].map(|number| number.map_or("any".to_owned(), |number| number.to_string()));
        failures.push(format!("{severity} fault {kind}/{code} was expected, but not logged"));
    }
    let is_any_unwelcome = !failures.is_empty() || matches!(expected, Some(ExpectedFault::None(_)));
    let unwelcome =
        logged.iter().filter(|event| !is_expected(event) && (event.stops || is_any_unwelcome));
    failures.extend(unwelcome.map(|event| format!("unexpected {}", event.describe(project))));
    failures
}
