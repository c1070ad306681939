//! `push`, `pop` and the two resets.

use varsmt_smtlib_frontend::print;

use super::stack::Frame;
use super::{Options, Session, lines, needs_option};

impl Session {
    pub(super) fn current_frame(&mut self) -> Frame {
        self.stack.frame(self.environment.checkpoint(&mut self.algebra), self.included.len())
    }

    pub(super) fn push(&mut self, levels: u64) -> Result<(), String> {
        if self.stack.depth().checked_add(levels).is_none() {
            return Err(format!("the assertion stack has at most {} levels", u64::MAX));
        }
        self.note_change();
        if levels > 0 {
            let config = self.engine_config();
            self.query(|this| {
                this.stack.push_engine(&mut this.algebra, config);
                Ok(())
            })?;
            let frame = self.current_frame();
            self.stack.push_frame(frame, levels);
        }
        Ok(())
    }

    pub(super) fn pop(&mut self, mut levels: u64) -> Result<(), String> {
        let depth = self.stack.depth();
        if levels > depth {
            return Err(format!("cannot pop {levels}: the assertion stack has depth {depth}"));
        }
        self.note_change();
        while levels > 0
            && let Some((frame, popped)) = self.stack.pop_frame()
        {
            self.forget_declarations(&frame);
            self.push(popped.saturating_sub(levels))?;
            levels = levels.saturating_sub(popped);
        }
        Ok(())
    }

    fn forget_declarations(&mut self, since: &Frame) {
        if !self.options.global_declarations {
            self.roll_back_declarations(since);
        }
    }

    pub(super) fn roll_back_declarations(&mut self, to: &Frame) {
        self.environment.rollback(&mut self.algebra, to.declarations);
        self.included.truncate(to.included);
    }

    pub(super) fn reset_assertions(&mut self) {
        self.note_change();
        self.stack.reset(&self.base);
        self.forget_declarations(&self.base.clone());
    }

    /// A client that waits for `success` after every command goes on getting it.
    pub(super) fn reset(&mut self) {
        let print_success = self.options.print_success;
        self.options = Options::new(&self.settings);
        self.options.print_success = print_success;
        self.environment.set_logic(None);
        self.reset_assertions();
    }

    pub(super) fn get_assertions(&self) -> Result<String, String> {
        if !self.options.assertions {
            return Err(needs_option("get-assertions", ":produce-assertions"));
        }
        Ok(lines(self.stack.assertions.iter().map(|assertion| match &assertion.text {
            Some(text) => text.to_string(),
            None => print::term_in(&self.environment, &self.algebra, assertion.formula).to_string(),
        })))
    }
}
