//! Where a project's files come from: the disk, or a bundle that has arrived whole.

use std::collections::{BTreeMap, HashSet};
use std::io;
use std::path::{Component, Path, PathBuf};

use super::{EXPORTS, iec};
use crate::text::{self, decode, extension};

/// Texts by their relative paths. Nothing of it touches the disk.
#[derive(Clone, Debug, Default)]
pub struct Bundle(BTreeMap<PathBuf, String>);

impl Bundle {
    pub fn of_one(name: &str, text: &str) -> Self {
        Self([(name.into(), text.to_owned())].into())
    }

    pub fn add(&mut self, name: &str, bytes: &[u8]) -> Result<(), String> {
        let path = PathBuf::from(name.replace('\\', "/"));
        let is_plain = path.components().all(|part| matches!(part, Component::Normal(_)));
        if !is_plain || name.is_empty() {
            return Err(format!("{name:?} is not a relative path"));
        }
        match self.0.insert(path, decode(bytes)) {
            Some(_) => Err(format!("there are two files named {name:?}")),
            None => Ok(()),
        }
    }

    /// The files and folders at its top. Recipes there only lie beside the project.
    pub fn projects(&self) -> Vec<PathBuf> {
        let mut top = self.entries(Path::new(""));
        top.retain(|path| !iec::is_recipe(path));
        top
    }

    fn within(&self, folder: &Path) -> impl Iterator<Item = &Path> {
        let rest = self.0.range(folder.to_owned()..).map(|(path, _)| path);
        rest.map_while(move |path| path.strip_prefix(folder).ok())
    }

    fn entries(&self, folder: &Path) -> Vec<PathBuf> {
        let names = self.within(folder).filter_map(|inner| inner.components().next());
        let mut paths: Vec<_> = names.map(|name| folder.join(name)).collect();
        paths.dedup();
        paths
    }
}

#[derive(Clone, Copy)]
pub enum Files<'a> {
    Disk,
    Bundle(&'a Bundle),
}

impl Files<'_> {
    pub fn read(self, path: &Path) -> io::Result<String> {
        match self {
            Self::Disk => text::read(path),
            Self::Bundle(all) => all.0.get(path).cloned().ok_or(io::ErrorKind::NotFound.into()),
        }
    }

    pub fn is_file(self, path: &Path) -> bool {
        match self {
            Self::Disk => path.is_file(),
            Self::Bundle(all) => all.0.contains_key(path),
        }
    }

    pub fn is_folder(self, path: &Path) -> bool {
        match self {
            Self::Disk => path.is_dir(),
            Self::Bundle(all) => !self.is_file(path) && all.within(path).next().is_some(),
        }
    }

    /// The same for all ways to one file or folder.
    pub fn identity(self, path: &Path) -> PathBuf {
        match self {
            Self::Disk => path.canonicalize().unwrap_or(path.into()),
            Self::Bundle(_) => path.into(),
        }
    }

    /// Those that are not hidden, in the order of their names, whatever the letter case. The empty
    /// path is the present folder.
    pub fn entries(self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        let mut paths = match self {
            Self::Disk => {
                let entries = Path::new(".").join(folder).read_dir()?;
                entries
                    .map(|entry| Ok(folder.join(entry?.file_name())))
                    .collect::<io::Result<_>>()?
            }
            Self::Bundle(all) => all.entries(folder),
        };
        paths.retain(|path| !is_hidden(path));
        paths.sort_by_cached_key(|path| (path.as_os_str().to_ascii_lowercase(), path.clone()));
        Ok(paths)
    }

    /// The entries of a folder that can be, or can hold, IEC source.
    pub fn sources_in(self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        let mut paths = self.entries(folder)?;
        paths.retain(|path| {
            // A link that leads nowhere is an error, and a pipe would never end.
            let is_file = iec::is_source(path) && (self.is_file(path) || !path.exists());
            is_file || self.is_folder(path)
        });
        Ok(paths)
    }

    /// The projects of one file that lie directly in a folder.
    pub fn exports_in(self, folder: &Path) -> Vec<PathBuf> {
        let mut paths = self.entries(folder).unwrap_or_default();
        paths.retain(|file| EXPORTS.contains(&&*extension(file)));
        paths
    }

    /// The recipes in the folder of a file.
    pub fn recipes_beside(self, file: &Path) -> Vec<PathBuf> {
        let mut paths = self.entries(file.parent().unwrap_or(file)).unwrap_or_default();
        paths.retain(|path| iec::is_recipe(path) && self.is_file(path));
        paths
    }
}

/// Editors and macOS leave such files beside the real ones, with the same extension.
fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

/// Every file on the disk that the project in this file or folder can be made of.
pub fn source_files(project: &Path) -> Vec<PathBuf> {
    let disk = Files::Disk;
    let (mut found, mut seen) = (disk.exports_in(project), HashSet::new());
    let mut waiting = Vec::from_iter(found.is_empty().then(|| project.to_owned()));
    if project.is_file() && iec::is_source(project) {
        waiting.extend(disk.recipes_beside(project));
    }
    while let Some(path) = waiting.pop() {
        if !seen.insert(disk.identity(&path)) {
            continue;
        }
        match disk.sources_in(&path) {
            Ok(entries) => waiting.extend(entries),
            Err(_) => found.push(path),
        }
    }
    found.sort();
    found
}
