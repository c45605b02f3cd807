//! Reads the libraries that come with dinrail.

use super::syntax::{Namespace, Reading};
use crate::lang::library::iec::{LIBRARIES, Library};

const ESSENTIAL: [&str; 4] = ["__SYSTEM", "IecSfc", "Standard", "Dinrail"];

pub fn read(reading: &mut Reading) -> Vec<Namespace> {
    // Parsing them all would take most of a fuzzer's time, so most of its inputs get few.
    let is_brief = cfg!(fuzzing) && !reading.fingerprint.is_multiple_of(16);
    let read = |library: &Library| match library.namespace {
        name if is_brief && !ESSENTIAL.contains(&name) => {
            namespace(&Library { files: &[], ..*library }, reading)
        }
        _ => namespace(library, reading),
    };
    LIBRARIES.iter().map(read).collect()
}

pub fn namespace(library: &Library, reading: &mut Reading) -> Namespace {
    let mut namespace = Namespace {
        name: library.namespace.to_owned(),
        is_built_in: true,
        includes: library.includes,
        ..Namespace::default()
    };
    for text in library.texts() {
        let text = reading.sources.add(text, 0);
        reading.file(text, "Constants", &mut namespace);
    }
    namespace
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::diagnostics::{Code, Report};
    use crate::lang::iec::{assemble, check};

    /// A library is checked only as far as it is used. As a project's own code, all of it is.
    #[test]
    fn every_unit_of_every_library_compiles_without_a_warning() {
        for library in LIBRARIES {
            let (mut reading, mut project) = (Reading::default(), Namespace::default());
            for text in library.texts() {
                let text = reading.sources.add(text, 1);
                reading.file(text, "Constants", &mut project);
            }
            let mut namespaces = Vec::from_iter([project].into_iter().chain(read(&mut reading)));
            assert!(reading.problems.is_empty(), "{:#?}", reading.problems);
            let units = namespaces.iter_mut().flat_map(|namespace| &mut namespace.units);
            units.for_each(check::declare_results);

            let mut report = Report::new(false);
            let project = assemble::project("", &namespaces, &reading.sources, &mut report);
            let mut found = report.finish();
            found.retain(|diagnostic| diagnostic.code != <&str>::from(Code::NothingRuns));
            assert!(project.is_some() && found.is_empty(), "{}: {found:#?}", library.namespace);
        }
    }
}
