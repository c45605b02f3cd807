//! The values that the database held, and how they return to the project that is about to run.

use crate::ir::Project;
use crate::tags::{Carrier, Images, Kept, Location, NameMap, Retention, Type};
use crate::text::printable;

pub struct Values {
    /// Each variable's path, type and bytes.
    pub(super) all: Vec<(String, Type, Vec<u8>)>,
    /// They were saved by another project, which makes this start a download.
    pub(super) is_of_other_project: bool,
}

impl Values {
    /// Lays them over the initial values, and logs what does not fit.
    pub fn restore(self, project: &Project, image: &mut [u8]) {
        let least =
            if self.is_of_other_project { Retention::Persistent } else { Retention::Retain };
        let kept = project.tags.kept();
        let by_path: NameMap<&Kept> = kept.iter().map(|kept| (kept.path.as_str(), kept)).collect();
        let outlasts =
            |kept: &Kept| kept.retention.max(kept.location.ty.contents().retention) >= least;
        let (mut lost, mut restored) = (Vec::new(), 0);
        for (name, ty, value) in &self.all {
            let Some(&kept) = by_path.get(name) else {
                lost.push(format!("{name}: the project no longer has it as a variable to keep"));
                continue;
            };
            let mut carrier = Carrier::new(Images { old: value, new: image }, least);
            let parts =
                carrier.carry(&Location::new(ty.clone(), 0), &kept.location, kept.retention);
            restored += usize::from(outlasts(kept) && parts != [""]);
            lost.extend(parts.iter().map(|part| match part.as_str() {
                "" if *ty == kept.location.ty => format!("{name}: {ty} no longer has its value"),
                "" => format!("{name}: it was a {ty}, and is now a {}", kept.location.ty),
                _ => format!("{name}{part}: the member has been removed, or has another type"),
            }));
        }
        if kept.iter().any(|kept| kept.retention < least) && self.is_of_other_project {
            tracing::info!(
                "the project has changed, so only its persistent variables are restored"
            );
        }
        lost.iter().for_each(|line| tracing::warn!("could not restore {}", printable(line)));
        tracing::info!("restored {restored} of {} tags", kept.len());
    }
}
