//! Ranges of the memory image, and sets of them.

use std::ops::Range;

const WORD: u32 = size_of::<u64>() as u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn at(start: u32, size: u32) -> Self {
        Self { start, end: start + size }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn size(self) -> usize {
        self.range().len()
    }
}

/// Spans in rising order, none touching the next.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SpanSet(Vec<Span>);

impl SpanSet {
    pub fn spans(&self) -> &[Span] {
        &self.0
    }

    /// The same set in whole words, as far as `end` allows, and with its small gaps filled.
    pub fn bridged(&self, gap: u32, end: u32) -> CopyList {
        let widened = |span: &Span| Span {
            start: span.start / WORD * WORD,
            end: span.end.next_multiple_of(WORD).min(end),
        };
        let Self(mut runs) = Self::merge(self.0.iter().map(widened).collect(), gap);
        let lone = runs.extract_if(.., |span| span.end - span.start == WORD);
        CopyList { words: lone.map(|span| span.start / WORD).collect(), runs }
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        self.0.iter().any(|span| {
            let next = other.0.partition_point(|candidate| candidate.end <= span.start);
            other.0.get(next).is_some_and(|candidate| candidate.start < span.end)
        })
    }

    fn merge(mut spans: Vec<Span>, gap: u32) -> Self {
        spans.sort_unstable();
        spans.dedup_by(|next, kept| {
            let joins = next.start <= kept.end + gap;
            if joins {
                kept.end = kept.end.max(next.end);
            }
            joins
        });
        Self(spans)
    }
}

impl FromIterator<Span> for SpanSet {
    fn from_iter<I: IntoIterator<Item = Span>>(spans: I) -> Self {
        Self::merge(spans.into_iter().collect(), 0)
    }
}

/// Spans in the form that is quickest to copy.
pub struct CopyList {
    /// The numbers of the 64-bit words that stand alone, as tags that lie far apart do.
    pub words: Vec<u32>,
    pub runs: Vec<Span>,
}

impl CopyList {
    pub fn spans(&self) -> impl Iterator<Item = Span> + Clone {
        let words = self.words.iter().map(|word| Span::at(word * WORD, WORD));
        words.chain(self.runs.iter().copied())
    }
}
