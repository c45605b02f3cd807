//! Structured control flow, for anything that holds a [`Builder`].

use super::{BlockId, Builder, Value};

pub trait Emit: Sized {
    fn builder(&mut self) -> &mut Builder;

    fn when(&mut self, condition: Value, then: impl FnOnce(&mut Self)) {
        let block = self.builder().block();
        run_in(self, block, condition, then);
    }

    /// Like [`Self::when`], for a condition that seldom holds.
    fn seldom(&mut self, condition: Value, then: impl FnOnce(&mut Self)) {
        let block = self.builder().cold_block();
        run_in(self, block, condition, then);
    }

    fn either(
        &mut self,
        condition: Value,
        then: impl FnOnce(&mut Self),
        otherwise: impl FnOnce(&mut Self),
    ) {
        let end = self.builder().block();
        self.when(condition, |this| {
            then(this);
            this.builder().jump(end);
        });
        otherwise(self);
        self.builder().enter(end);
    }

    /// Runs `body` again and again, until it jumps to the block that it is given.
    fn repeat(&mut self, body: impl FnOnce(&mut Self, BlockId)) {
        let (start, end) = (self.builder().block(), self.builder().block());
        self.builder().enter(start);
        body(self, end);
        self.builder().jump(start);
        self.builder().enter(end);
    }

    /// `condition AND test`, where the test only runs if the condition holds.
    fn and_then(&mut self, condition: Value, test: impl FnOnce(&mut Self) -> Value) -> Value {
        let result = self.builder().variable(condition);
        self.when(condition, |this| {
            let outcome = test(this);
            this.builder().set(result, outcome);
        });
        self.builder().take(result)
    }
}

fn run_in<E: Emit>(emitter: &mut E, block: BlockId, condition: Value, body: impl FnOnce(&mut E)) {
    let end = emitter.builder().block();
    emitter.builder().branch(condition, block, end);
    body(emitter);
    emitter.builder().enter(end);
}
