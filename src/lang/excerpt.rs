//! The line of source that a diagnostic is about, with the place marked.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use serde::Serialize;

use crate::text::printable;

/// How many characters of a line are shown before the place, and from it on.
const BEFORE: usize = 60;
const AFTER: usize = 100;

/// Further into a line than this, a column counts bytes, so that it takes no time to find.
const MAX_COUNTED: usize = 10_000;

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
pub struct Excerpt {
    /// In characters, from 1.
    pub column: usize,
    /// Safe to print, and cut if it is long.
    source: String,
    #[serde(skip)]
    marked: Range<usize>,
}

impl Excerpt {
    /// The place is given in bytes of the line, and may go on past its end.
    pub fn new(line: &str, place: Range<usize>) -> Option<Self> {
        let (before, after) = line.split_at_checked(place.start)?;
        let column =
            1 + if before.len() > MAX_COUNTED { before.len() } else { before.chars().count() };
        let first = before.char_indices().nth_back(BEFORE).map(|(position, _)| position);
        let last = after.char_indices().nth(AFTER).map(|(position, _)| position);
        let after = &after[..last.unwrap_or(after.len())];
        let (marked, rest) = after.split_at_checked(place.len()).unwrap_or((after, ""));

        let show = |text: &str| printable(&text.replace('\t', "    "));
        let dots = |cut: Option<usize>| if cut.is_some() { "..." } else { "" };
        let mut source = dots(first).to_owned() + &show(&before[first.unwrap_or(0)..]);
        let start = source.len();
        source += &show(marked);
        let marked = start..source.len();
        Some(Self { column, source: source + &show(rest) + dots(last), marked })
    }

    pub fn render(&self, line: u32) -> String {
        let snippet = Snippet::source(&self.source)
            .line_start(line as usize)
            .annotation(AnnotationKind::Primary.span(self.marked.clone()));
        let group = Group::with_level(Level::ERROR).element(snippet);
        Renderer::plain().term_width(2 * (BEFORE + AFTER)).render(&[group])
    }
}
