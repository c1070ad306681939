//! The assertion stack, and the engine that follows it.
//!
//! The stack is the truth. The engine can be thrown away at any time, and is then built anew from it.

use varsmt_smtlib_frontend::Checkpoint;
use varsmt_theories::{Algebra, TermId};

use super::limits::guarded;
use crate::search::{Config, Engine};

pub(super) struct Assertion {
    pub formula: TermId,
    /// As it was written, if `get-assertions` was enabled then.
    pub text: Option<Box<str>>,
}

pub(super) struct Named {
    pub name: String,
    /// Its place among the assertions.
    pub position: usize,
    /// It is given to each check as an assumption, so that a core can leave it out.
    pub is_assumed: bool,
}

/// The state that a `pop` returns to.
#[derive(Clone)]
pub(super) struct Frame {
    pub declarations: Checkpoint,
    pub included: usize,
    assertions: usize,
    loss: Option<String>,
}

#[derive(Default)]
pub(super) struct Stack {
    pub assertions: Vec<Assertion>,
    pub named: Vec<Named>,
    /// Why a model of the assertions need not be one of the script.
    pub loss: Option<String>,
    /// The levels of one `push` share a frame, since all but the last are empty.
    frames: Vec<(Frame, u64)>,
    depth: u64,
    engine: Option<Engine>,
    /// The engine was built with this many frames open, and cannot pop them.
    floor: usize,
}

impl Stack {
    pub fn depth(&self) -> u64 {
        self.depth
    }

    pub fn frame(&self, declarations: Checkpoint, included: usize) -> Frame {
        Frame { declarations, included, assertions: self.assertions.len(), loss: self.loss.clone() }
    }

    pub fn assert(&mut self, assertion: Assertion, name: Option<&str>, for_cores: bool) {
        let (formula, position) = (assertion.formula, self.assertions.len());
        self.assertions.push(assertion);
        let named =
            name.map(|name| Named { name: name.to_owned(), position, is_assumed: for_cores });
        if named.is_none() || !for_cores {
            self.tell_engine(|engine| engine.assert(formula));
        }
        self.named.extend(named);
    }

    /// The first half of a `push`, which comes before the algebra is marked.
    pub fn push_engine(&mut self, algebra: &mut Algebra, config: Config) {
        if guarded(|| self.engine(config).push(algebra)).is_err() {
            self.drop_engine();
        }
    }

    pub fn push_frame(&mut self, frame: Frame, levels: u64) {
        self.frames.push((frame, levels));
        self.depth += levels;
    }

    /// Pops the newest frame with all its levels. The caller rolls the declarations back.
    pub fn pop_frame(&mut self) -> Option<(Frame, u64)> {
        let (frame, levels) = self.frames.pop()?;
        self.depth -= levels;
        match self.frames.len() < self.floor {
            true => self.drop_engine(),
            false => self.tell_engine(Engine::pop),
        }
        self.truncate(&frame);
        Some((frame, levels))
    }

    /// Returns to a state from before any `push`.
    pub fn reset(&mut self, base: &Frame) {
        self.drop_engine();
        self.frames.clear();
        self.depth = 0;
        self.truncate(base);
    }

    fn truncate(&mut self, frame: &Frame) {
        self.assertions.truncate(frame.assertions);
        self.named.truncate(self.named.partition_point(|named| named.position < frame.assertions));
        self.loss.clone_from(&frame.loss);
    }

    /// The named assertions that the engine is not told of, in order.
    pub fn assumed(&self) -> impl Iterator<Item = &Named> {
        self.named.iter().filter(|named| named.is_assumed)
    }

    pub fn engine(&mut self, config: Config) -> &mut Engine {
        self.engine.get_or_insert_with(|| {
            self.floor = self.frames.len();
            let mut engine = Engine::new(config);
            let mut assumed = self.named.iter().filter(|named| named.is_assumed).peekable();
            for (position, assertion) in self.assertions.iter().enumerate() {
                if assumed.next_if(|named| named.position == position).is_none() {
                    engine.assert(assertion.formula);
                }
            }
            engine
        })
    }

    pub fn existing_engine(&self) -> Option<&Engine> {
        self.engine.as_ref()
    }

    pub fn drop_engine(&mut self) {
        self.engine = None;
    }

    pub fn tell_engine(&mut self, message: impl FnOnce(&mut Engine)) {
        if self.engine.as_mut().is_some_and(|engine| guarded(|| message(engine)).is_err()) {
            self.drop_engine();
        }
    }
}
