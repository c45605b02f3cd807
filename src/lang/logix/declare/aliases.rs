//! Aliases: other names for a tag or a part of one. They may name each other, in any order.

use super::Declarations;
use crate::lang::diagnostics::{Code, Problem, Report};
use crate::lang::logix::export::{self, TagKind};
use crate::tags::{Location, NameMap, Tag, TagPath};

/// The longest chain of aliases. A circle of them is found by passing it.
const MAX_CHAIN: usize = 64;

impl<'a> Declarations<'a> {
    pub(super) fn declare_aliases(
        &mut self,
        program: Option<&'a str>,
        scope: &NameMap<&export::Tag>,
        report: &mut Report,
    ) {
        let aliases = Aliases { declarations: self, program, scope };
        let resolved: Vec<_> =
            scope.values().filter_map(|&tag| Some((tag, aliases.resolve(tag, 0)?))).collect();
        for (tag, declared) in resolved {
            // Not every adapter's data has a part for each slot.
            if declared.is_ok() || !matches!(tag.kind, TagKind::RackSlot(_)) {
                self.enter(program, tag, declared, report);
            }
        }
    }
}

struct Aliases<'d, 'a> {
    declarations: &'d Declarations<'a>,
    program: Option<&'a str>,
    scope: &'d NameMap<&'d export::Tag>,
}

impl Aliases<'_, '_> {
    /// `None` for a tag that is no alias.
    fn resolve(&self, tag: &export::Tag, chain: usize) -> Option<Result<Tag, Problem>> {
        let target = match &tag.kind {
            TagKind::Alias(target) => self.follow(target, chain),
            TagKind::RackSlot(targets) => {
                targets.iter().map(|target| self.follow(target, chain)).reduce(Result::or)?
            }
            TagKind::Base(_) | TagKind::Broken => return None,
        };
        Some(target.map(|target| {
            let location =
                Location { access: target.location.access.min(tag.access), ..target.location };
            Tag { location, is_alias: true, ..target }
        }))
    }

    fn follow(&self, target: &str, chain: usize) -> Result<Tag, Problem> {
        let bad_target = |error| {
            Problem::new(Code::UnknownName, format!("it is an alias for {target}, but {error}"))
        };
        if chain == MAX_CHAIN {
            let message =
                format!("the alias leads back to itself, or through more than {MAX_CHAIN} others");
            return Err(Problem::new(Code::BadDeclaration, message));
        }
        let path = TagPath::parse(target).map_err(bad_target)?;
        let alias = self.scope.get(path.tag).and_then(|tag| self.resolve(tag, chain + 1));
        let base =
            alias.unwrap_or_else(|| self.declarations.find(self.program, path.tag).cloned())?;
        Ok(Tag { location: base.location.follow(&path.selectors).map_err(bad_target)?, ..base })
    }
}
