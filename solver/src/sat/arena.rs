//! All clauses in one array, oldest first, so that a scope's clauses are a suffix of it.
//!
//! A clause is three header words and then its literals, of which the first two are watched.

use super::Lit;

/// The offset of a clause's header.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ClauseRef(pub(super) u32);

const LENGTH: usize = 0;
const INFO: usize = 1;
/// Where the last search for a watch ended (Gent 2013); during compaction, the new offset.
const CURSOR: usize = 2;
const HEADER: usize = 3;

/// What reduction knows about a clause.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Info {
    /// The fewest levels that its literals have spanned, capped.
    pub(super) glue: u8,
    /// How many more reductions it survives without being used.
    pub(super) lives: u8,
    /// It follows from the rest, and may be forgotten.
    pub(super) redundant: bool,
    pub(super) deleted: bool,
}

impl Info {
    pub(super) fn learned(glue: usize) -> Self {
        let glue = u8::try_from(glue).unwrap_or(u8::MAX);
        Self { glue, lives: 1, redundant: true, ..Self::default() }
    }

    fn pack(self) -> u32 {
        let flags = u8::from(self.redundant) | u8::from(self.deleted) << 1;
        u32::from_le_bytes([self.glue, self.lives, flags, 0])
    }

    fn unpack(word: u32) -> Self {
        let [glue, lives, flags, _] = word.to_le_bytes();
        Self { glue, lives, redundant: flags & 1 != 0, deleted: flags & 2 != 0 }
    }
}

#[derive(Debug, Default)]
pub(super) struct Arena {
    /// Header words are stored as literals too, so that a clause is a plain slice.
    words: Vec<Lit>,
}

impl Arena {
    pub(super) fn push(&mut self, lits: &[Lit], info: Info) -> ClauseRef {
        let clause = self.end();
        assert!(self.words.len() + lits.len() < 1 << 31, "the clauses take more than 8 GB");
        self.words.extend([Lit(lits.len() as u32), Lit(info.pack()), Lit(2)]);
        self.words.extend_from_slice(lits);
        clause
    }

    /// Where the next clause will go.
    pub(super) fn end(&self) -> ClauseRef {
        ClauseRef(self.words.len() as u32)
    }

    pub(super) fn truncate(&mut self, end: ClauseRef) {
        self.words.truncate(end.0 as usize);
    }

    #[inline]
    pub(super) fn lits(&self, clause: ClauseRef) -> &[Lit] {
        let start = clause.0 as usize;
        &self.words[start + HEADER..][..self.words[start + LENGTH].index()]
    }

    #[inline]
    pub(super) fn lits_and_cursor(&mut self, clause: ClauseRef) -> (&mut [Lit], &mut u32) {
        let (header, rest) = self.words[clause.0 as usize..].split_at_mut(HEADER);
        (&mut rest[..header[LENGTH].index()], &mut header[CURSOR].0)
    }

    #[inline]
    pub(super) fn info(&self, clause: ClauseRef) -> Info {
        Info::unpack(self.words[clause.0 as usize + INFO].0)
    }

    #[inline]
    pub(super) fn update(&mut self, clause: ClauseRef, change: impl FnOnce(&mut Info)) {
        let mut info = self.info(clause);
        change(&mut info);
        self.words[clause.0 as usize + INFO] = Lit(info.pack());
    }

    /// The clause stays watched until the next garbage collection.
    pub(super) fn delete(&mut self, clause: ClauseRef) {
        self.update(clause, |info| info.deleted = true);
    }

    fn after(&self, clause: ClauseRef) -> ClauseRef {
        ClauseRef(clause.0 + HEADER as u32 + self.words[clause.0 as usize + LENGTH].0)
    }

    /// The clauses from `start` on, deleted ones included.
    pub(super) fn clauses_from(&self, start: ClauseRef) -> impl Iterator<Item = ClauseRef> {
        let existing = |clause: ClauseRef| (clause < self.end()).then_some(clause);
        std::iter::successors(existing(start), move |&clause| existing(self.after(clause)))
    }

    /// Closes the gaps of deleted clauses. Before anything moves, `redirect` is given the plan.
    pub(super) fn compact(&mut self, redirect: impl FnOnce(&Moves<'_>)) {
        let Some(first) = self.clauses_from(ClauseRef(0)).find(|&c| self.info(c).deleted) else {
            return;
        };
        let (mut clause, mut free) = (first, first.0);
        while clause < self.end() {
            let next = self.after(clause);
            self.words[clause.0 as usize + CURSOR] = Lit(free);
            if !self.info(clause).deleted {
                free += next.0 - clause.0;
            }
            clause = next;
        }
        redirect(&Moves { arena: self, first, end: ClauseRef(free) });
        clause = first;
        while clause < self.end() {
            let (start, next) = (clause.0 as usize, self.after(clause));
            if !self.info(clause).deleted {
                let target = std::mem::replace(&mut self.words[start + CURSOR], Lit(2));
                self.words.copy_within(start..next.0 as usize, target.index());
            }
            clause = next;
        }
        self.truncate(ClauseRef(free));
    }
}

/// Where compaction is about to put each clause.
pub(super) struct Moves<'a> {
    arena: &'a Arena,
    first: ClauseRef,
    end: ClauseRef,
}

impl Moves<'_> {
    pub(super) fn survives(&self, clause: ClauseRef) -> bool {
        clause < self.first || !self.arena.info(clause).deleted
    }

    /// The new place of a clause, or of the boundary before it.
    pub(super) fn target(&self, clause: ClauseRef) -> ClauseRef {
        if clause < self.first {
            clause
        } else if clause == self.arena.end() {
            self.end
        } else {
            ClauseRef(self.arena.words[clause.0 as usize + CURSOR].0)
        }
    }
}
