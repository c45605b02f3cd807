//! Every tag of a project, by scope and name.

use super::{Access, Location, NameMap, PathError, Span, TagPath, did_you_mean};

#[derive(Clone, Debug)]
pub struct Tag {
    pub location: Location,
    /// The storage that the tag lies in. For an alias, that is its base tag's.
    pub extent: Span,
    pub is_alias: bool,
    /// Logic may not write it.
    pub is_constant: bool,
}

impl Tag {
    /// What clients may do. They cannot write a constant either.
    pub fn access(&self) -> Access {
        self.location.access.min(if self.is_constant {
            Access::ReadOnly
        } else {
            Access::ReadWrite
        })
    }
}

pub type Scope = NameMap<Tag>;

#[derive(Debug, Default)]
pub struct Directory {
    pub controller: Scope,
    pub programs: NameMap<Scope>,
}

impl Directory {
    pub fn locate(&self, path: &str) -> Result<Location, PathError> {
        let path = TagPath::parse(path)?;
        let tag = self.tag(path.program, path.tag)?;
        Location { access: tag.access(), ..tag.location.clone() }.follow(&path.selectors)
    }

    pub fn tag(&self, program: Option<&str>, name: &str) -> Result<&Tag, PathError> {
        let scope = match program {
            None => &self.controller,
            Some(program) => {
                self.programs.get(program).ok_or_else(|| PathError::UnknownProgram {
                    name: program.to_owned(),
                    hint: did_you_mean(program, self.programs.names()),
                })?
            }
        };
        scope.get(name).ok_or_else(|| {
            let hint = match self.programs.iter().find(|(_, tags)| tags.contains(name)) {
                Some((program, _)) => format!("; did you mean Program:{program}.{name}?"),
                None => did_you_mean(name, scope.names()),
            };
            PathError::UnknownTag { name: name.to_owned(), hint }
        })
    }
}
