//! All the tag accesses of one request, planned first and then made together.

use crate::store::{Editor, Store, Unavailable, View};
use crate::tags::Span;

/// How a true BOOL reads.
const TRUE: u8 = 0xFF;

/// A reply with holes in it, and the steps that fill them or change tags.
#[derive(Default)]
pub struct Transaction {
    pub reply: Vec<u8>,
    steps: Vec<Step>,
}

enum Step {
    Read(Read),
    Write { offset: u32, bytes: Vec<u8> },
    Modify { offset: u32, set: u8, keep: u8 },
}

struct Read {
    span: Span,
    /// For a BOOL, its bit.
    mask: Option<u8>,
    /// Where its hole starts in the reply.
    position: usize,
}

impl Transaction {
    /// Adds a hole for these bytes to the reply.
    pub fn read(&mut self, span: Span, mask: Option<u8>) {
        let position = self.reply.len();
        self.reply.resize(position + span.size(), 0);
        self.steps.push(Step::Read(Read { span, mask, position }));
    }

    pub fn write(&mut self, offset: u32, bytes: &[u8]) {
        self.steps.push(Step::Write { offset, bytes: bytes.to_vec() });
    }

    /// Makes a byte `(byte OR set) AND keep`.
    pub fn modify(&mut self, offset: u32, set: u8, keep: u8) {
        self.steps.push(Step::Modify { offset, set, keep });
    }

    /// Reads alone come from the snapshot. With a write among them, all run in order between scans.
    pub async fn commit(mut self, store: &Store) -> Result<Vec<u8>, Unavailable> {
        if self.reads().count() < self.steps.len() {
            self = store.edit(|editor| self.apply(editor)).await?;
            return Ok(self.reply);
        }
        let mut reply = std::mem::take(&mut self.reply);
        store.read(|view| self.reads().for_each(|read| read.fill(view, &mut reply)));
        Ok(reply)
    }

    fn reads(&self) -> impl Iterator<Item = &Read> {
        self.steps
            .iter()
            .filter_map(|step| if let Step::Read(read) = step { Some(read) } else { None })
    }

    fn apply(mut self, editor: &mut Editor<'_>) -> Self {
        for step in &self.steps {
            match *step {
                Step::Read(ref read) => read.fill(editor, &mut self.reply),
                Step::Write { offset, ref bytes } => editor.write(offset, bytes),
                Step::Modify { offset, set, keep } => {
                    editor.write(offset, &[(editor.byte(offset) | set) & keep])
                }
            }
        }
        self
    }
}

impl Read {
    fn fill(&self, view: &dyn View, reply: &mut [u8]) {
        let hole = &mut reply[self.position..][..self.span.size()];
        view.read(self.span.start, hole);
        if let (Some(mask), [byte]) = (self.mask, hole) {
            *byte = if *byte & mask == 0 { 0 } else { TRUE };
        }
    }
}
