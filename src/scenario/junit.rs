//! Results as JUnit XML, which CI systems read.

use std::io::{self, Write};

use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

use super::Outcome;

/// The tests of one scenario file, or why it could not be loaded.
pub struct Suite {
    pub name: String,
    pub outcomes: Result<Vec<Outcome>, Vec<String>>,
}

pub fn write(suites: &[Suite], out: impl Write) -> io::Result<()> {
    let mut writer = Writer::new_with_indent(out, b' ', 2);
    writer.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    writer.create_element("testsuites").write_inner_content(|writer| {
        suites.iter().try_for_each(|suite| write_suite(suite, writer))
    })?;
    writer.get_mut().write_all(b"\n")
}

fn write_suite<W: Write>(suite: &Suite, writer: &mut Writer<W>) -> io::Result<()> {
    let cases: Vec<_> = match &suite.outcomes {
        Ok(outcomes) => outcomes
            .iter()
            .map(|outcome| (outcome.name.as_str(), "failure", &outcome.failures))
            .collect(),
        Err(problems) => vec![("load the scenario", "error", problems)],
    };
    let count = |wanted| {
        cases
            .iter()
            .filter(|(_, kind, lines)| *kind == wanted && !lines.is_empty())
            .count()
            .to_string()
    };
    let (tests, failures, errors) = (cases.len().to_string(), count("failure"), count("error"));
    let attributes =
        [("name", &*suite.name), ("tests", &tests), ("failures", &failures), ("errors", &errors)];
    writer.create_element("testsuite").with_attributes(attributes).write_inner_content(
        |writer| {
            for &(name, kind, lines) in &cases {
                let case = writer
                    .create_element("testcase")
                    .with_attributes([("classname", &*suite.name), ("name", name)]);
                let Some(first) = lines.first() else {
                    case.write_empty()?;
                    continue;
                };
                case.write_inner_content(|writer| {
                    let problem =
                        writer.create_element(kind).with_attribute(("message", first.as_str()));
                    problem.write_text_content(BytesText::new(&lines.join("\n"))).map(drop)
                })?;
            }
            Ok(())
        },
    )?;
    Ok(())
}
