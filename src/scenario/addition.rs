//! The tags and the logic that a scenario adds to one of its projects.

use toml::Spanned;

use super::file::{Controller, ScenarioFile, TagDeclaration};
use crate::ir::Project;
use crate::lang::{AddedTag, AddedText, Addition};
use crate::tags::Value;
use crate::text::printable;

pub fn of(controller: &Controller, file: &ScenarioFile) -> Addition {
    let tags = controller.tags.iter().map(|(name, declaration)| {
        let (TagDeclaration::Type(ty) | TagDeclaration::WithValue { ty, .. }) = declaration;
        AddedTag {
            name: name.get_ref().clone(),
            ty: ty.clone(),
            line: file.line(name.span().start),
        }
    });
    let rungs = controller.rungs.iter().map(|rung| AddedText {
        text: rung.get_ref().trim().to_owned(),
        line: file.line(rung.span().start),
    });
    Addition {
        file: file.path.display().to_string(),
        period: file.content.scan_time.0,
        tags: tags.collect(),
        rungs: rungs.collect(),
        statements: controller.st.as_ref().map(|text| lines(text, file)).unwrap_or_default(),
    }
}

/// Lines are counted from the end, because TOML drops a line break after the opening quotes.
fn lines(text: &Spanned<String>, file: &ScenarioFile) -> Vec<AddedText> {
    let (first, last) = (file.line(text.span().start), file.line(text.span().end - 1));
    let lines: Vec<_> = text.get_ref().split('\n').collect();
    let added = |(text, from_end): (&&str, u32)| AddedText {
        text: (*text).to_owned(),
        line: last.saturating_sub(from_end).max(first),
    };
    lines.iter().zip((0..lines.len() as u32).rev()).map(added).collect()
}

/// Gives a line for each value that does not fit its tag.
pub fn give_values(
    controller: &Controller,
    file: &ScenarioFile,
    project: &mut Project,
) -> Vec<String> {
    let mut problems = Vec::new();
    for (name, declaration) in &controller.tags {
        let TagDeclaration::WithValue { value: Some(value), .. } = declaration else { continue };
        // A tag of an unsupported type has been left out, with a warning.
        let Ok(location) = project.tags.locate(name.get_ref()) else { continue };
        if let Err(error) = location.write(&mut project.image, &Value::from(value)) {
            let place = file.place(name.span().start);
            problems.push(printable(&format!("error: {place}: {name}: {error}")));
        }
    }
    problems
}
