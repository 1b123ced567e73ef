//! The clauses of a proof in the order of their birth, with the antecedents found so far.
//!
//! A clause is a slice of one array: its length and flags, a number, for a long clause the place
//! where the last search for a watch ended, and its literals. The order of the literals has no
//! meaning, so propagation may permute them. Since clauses are only appended, a [`ClauseRef`] is
//! also a point in time.

use drupe_solver::{Lit, Rows, Stop};

use crate::Colour;
use crate::numbering::Numbering;

/// A clause's place in the log.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct ClauseRef(pub(super) u32);

impl ClauseRef {
    /// No clause, and a time after all clauses.
    pub(super) const NONE: ClauseRef = ClauseRef(u32::MAX);
}

/// One bit of a clause's header.
#[derive(Clone, Copy)]
pub(super) enum Flag {
    /// Derived, not given.
    Lemma = 1,
    /// Not live at the end of the log.
    Deleted = 2,
    /// In the watch lists of trim.
    Watched = 4,
    /// Needed by some refutation.
    Used = 8,
    /// Met by the running search for a cone.
    Reached = 16,
    /// Watched by trim in the first tier, if at all.
    Preferred = 32,
}

const FLAG_BITS: usize = 6;
/// The header word of a longer clause would be no literal.
const MAX_LEN: usize = (u32::MAX >> FLAG_BITS) as usize - 1;
/// A clause with more literals than this remembers where its last search for a watch ended.
const SHORT: usize = 8;
const UNJUSTIFIED: usize = i32::MAX as usize;
/// A watch keeps one bit of a reference for itself.
const MAX_WORDS: usize = i32::MAX as usize;

/// Header words are stored as literals, so that a clause is a plain slice of the array.
#[inline]
fn word(number: usize) -> Lit {
    Lit::from_index(number as u32)
}

#[inline]
fn header_words(len: usize) -> usize {
    2 + usize::from(len > SHORT)
}

/// A clause as propagation edits it.
pub(super) struct ClauseMut<'a> {
    header: &'a mut [Lit],
    pub(super) lits: &'a mut [Lit],
}

impl ClauseMut<'_> {
    #[inline]
    pub(super) fn has(&self, flag: Flag) -> bool {
        self.header[0].index() & flag as usize != 0
    }

    /// The place of an unwatched literal that passes the test.
    #[inline]
    pub(super) fn find_unwatched(&mut self, test: impl Fn(Lit) -> bool) -> Option<usize> {
        let lits = &*self.lits;
        let Some(saved) = self.header.get_mut(2) else {
            return (2..lits.len()).find(|&place| test(lits[place]));
        };
        let found = (saved.index()..lits.len())
            .find(|&place| test(lits[place]))
            .or_else(|| (2..saved.index()).find(|&place| test(lits[place])))?;
        *saved = word(found);
        Some(found)
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Log {
    words: Vec<Lit>,
    pub(super) variables: Numbering,
    /// The colour of each given clause, by its number.
    pub(super) colours: Vec<Colour>,
    /// The numbers of those that define a variable of the proof, in rising order.
    pub(super) definitions: Vec<usize>,
    antecedents: Rows<ClauseRef>,
    /// Each deletion or restore, with the end of the log at that time.
    pub(super) changes: Vec<(ClauseRef, ClauseRef)>,
    /// By literal, whether the clause being imported has it.
    present: Vec<bool>,
}

impl Log {
    /// Translates the caller's literals and drops repeats. Returns whether two of them clash.
    pub(super) fn import(&mut self, lits: &[Lit], dense: &mut Vec<Lit>) -> bool {
        dense.clear();
        dense.extend(lits.iter().map(|&lit| self.variables.import(lit)));
        self.present.resize(2 * self.variables.len(), false);
        let mut clash = false;
        dense.retain(|&lit| {
            clash |= self.present[(!lit).index()];
            !std::mem::replace(&mut self.present[lit.index()], true)
        });
        dense.iter().for_each(|lit| self.present[lit.index()] = false);
        clash
    }

    pub(super) fn add_leaf(&mut self, lits: &[Lit], colour: Colour) -> Result<ClauseRef, Stop> {
        let clause = self.append(lits, self.colours.len())?;
        self.colours.push(colour);
        Ok(clause)
    }

    pub(super) fn add_lemma(&mut self, lits: &[Lit]) -> Result<ClauseRef, Stop> {
        let clause = self.append(lits, UNJUSTIFIED)?;
        self.set(clause, Flag::Lemma, true);
        Ok(clause)
    }

    fn append(&mut self, lits: &[Lit], number: usize) -> Result<ClauseRef, Stop> {
        if self.words.len() + lits.len() + 3 > MAX_WORDS || lits.len() > MAX_LEN {
            return Err(Stop::Memory);
        }
        let clause = self.end();
        let header = [word(lits.len() << FLAG_BITS), word(number), word(2)];
        self.words.extend_from_slice(&header[..header_words(lits.len())]);
        self.words.extend_from_slice(lits);
        Ok(clause)
    }

    /// Records that a clause is deleted, or live again, from now on.
    pub(super) fn change(&mut self, clause: ClauseRef, live: bool) {
        if self.has(clause, Flag::Deleted) == live {
            self.set(clause, Flag::Deleted, !live);
            self.changes.push((clause, self.end()));
        }
    }

    /// The reference that the next clause will get.
    pub(super) fn end(&self) -> ClauseRef {
        ClauseRef(self.words.len() as u32)
    }

    /// The clause born after this one, or the end.
    pub(super) fn after(&self, clause: ClauseRef) -> ClauseRef {
        let len = self.lits(clause).len();
        ClauseRef(clause.0 + (header_words(len) + len) as u32)
    }

    /// All clauses, oldest first.
    pub(super) fn clauses(&self) -> impl Iterator<Item = ClauseRef> {
        self.since(ClauseRef::default())
    }

    /// The clauses from `first` on.
    pub(super) fn since(&self, first: ClauseRef) -> impl Iterator<Item = ClauseRef> {
        let within = |clause: ClauseRef| (clause < self.end()).then_some(clause);
        std::iter::successors(within(first), move |&clause| within(self.after(clause)))
    }

    #[inline]
    pub(super) fn lits(&self, clause: ClauseRef) -> &[Lit] {
        let len = self.words[clause.0 as usize].index() >> FLAG_BITS;
        &self.words[clause.0 as usize + header_words(len)..][..len]
    }

    #[inline]
    pub(super) fn edit(&mut self, clause: ClauseRef) -> ClauseMut<'_> {
        let words = &mut self.words[clause.0 as usize..];
        let len = words[0].index() >> FLAG_BITS;
        let (header, rest) = words.split_at_mut(header_words(len));
        ClauseMut { header, lits: &mut rest[..len] }
    }

    #[inline]
    pub(super) fn has(&self, clause: ClauseRef, flag: Flag) -> bool {
        self.words[clause.0 as usize].index() & flag as usize != 0
    }

    #[inline]
    pub(super) fn set(&mut self, clause: ClauseRef, flag: Flag, on: bool) {
        let header = &mut self.words[clause.0 as usize];
        *header = word(header.index() & !(flag as usize) | if on { flag as usize } else { 0 });
    }

    /// A leaf's place among the leaves, or a justified lemma's among those.
    #[inline]
    pub(super) fn number(&self, clause: ClauseRef) -> usize {
        self.words[clause.0 as usize + 1].index()
    }

    pub(super) fn is_unjustified(&self, clause: ClauseRef) -> bool {
        self.number(clause) == UNJUSTIFIED
    }

    /// Records a lemma's antecedents, in the order in which they propagate.
    pub(super) fn justify(
        &mut self,
        lemma: ClauseRef,
        antecedents: impl IntoIterator<Item = ClauseRef>,
    ) {
        self.words[lemma.0 as usize + 1] = word(self.antecedents.push(antecedents));
    }

    /// The antecedents of a leaf or a justified lemma.
    pub(super) fn antecedents(&self, clause: ClauseRef) -> &[ClauseRef] {
        if self.has(clause, Flag::Lemma) { &self.antecedents[self.number(clause)] } else { &[] }
    }

    /// The roots and all that they derive from, oldest first. Every lemma met must be justified.
    pub(super) fn cone(&mut self, roots: &[ClauseRef]) -> Cone {
        let (mut clauses, mut pending) = (Vec::new(), roots.to_vec());
        while let Some(clause) = pending.pop() {
            if !self.has(clause, Flag::Reached) {
                self.set(clause, Flag::Reached, true);
                clauses.push(clause);
                let antecedents = self.antecedents(clause).iter();
                pending.extend(antecedents.filter(|&&next| !self.has(next, Flag::Reached)));
            }
        }
        clauses.iter().for_each(|&clause| self.set(clause, Flag::Reached, false));
        Cone::new(clauses)
    }

    /// Drops all clauses outside the cone, and the history. Returns the new place of each one in it.
    pub(super) fn keep_only(&mut self, cone: &Cone) -> Result<Vec<ClauseRef>, Stop> {
        let (mut kept, mut places) = (Log::default(), Vec::with_capacity(cone.clauses.len()));
        for &clause in &cone.clauses {
            let copy = kept.copy(self, clause, |antecedent| places[cone.place(antecedent)])?;
            kept.set(copy, Flag::Deleted, self.has(clause, Flag::Deleted));
            places.push(copy);
        }
        (self.words, self.antecedents, self.changes) = (kept.words, kept.antecedents, Vec::new());
        Ok(places)
    }

    /// A log with the same variables and colours, to copy the clauses into.
    pub(super) fn without_clauses(&self) -> Log {
        let (colours, definitions) = (self.colours.clone(), self.definitions.clone());
        Log { variables: self.variables.clone(), colours, definitions, ..Log::default() }
    }

    /// Appends a clause of another log, whose antecedents have these new places.
    pub(super) fn copy(
        &mut self,
        source: &Log,
        clause: ClauseRef,
        new_place: impl Fn(ClauseRef) -> ClauseRef,
    ) -> Result<ClauseRef, Stop> {
        let copy = self.append(source.lits(clause), source.number(clause))?;
        self.set(copy, Flag::Lemma, source.has(clause, Flag::Lemma));
        if source.has(clause, Flag::Lemma) && !source.is_unjustified(clause) {
            self.justify(copy, source.antecedents(clause).iter().map(|&other| new_place(other)));
        }
        Ok(copy)
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(self.words.as_slice())
            + size_of_val(self.colours.as_slice())
            + size_of_val(self.definitions.as_slice())
            + size_of_val(self.changes.as_slice())
            + self.antecedents.bytes()
            + self.variables.bytes()
            + self.present.len()
    }
}

/// Some clauses of a log, oldest first.
pub(super) struct Cone {
    pub(super) clauses: Vec<ClauseRef>,
    places: hashbrown::HashMap<u32, u32, rustc_hash::FxBuildHasher>,
}

impl Cone {
    fn new(mut clauses: Vec<ClauseRef>) -> Cone {
        clauses.sort_unstable();
        let places = clauses.iter().zip(0..).map(|(clause, place)| (clause.0, place)).collect();
        Cone { clauses, places }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(self.clauses.as_slice()) + self.places.allocation_size()
    }

    /// The place of a clause that may not be among them.
    pub(super) fn find(&self, clause: ClauseRef) -> Option<u32> {
        self.places.get(&clause.0).copied()
    }

    /// How many of the clauses are older than this one, which is among them.
    #[inline]
    pub(super) fn place(&self, clause: ClauseRef) -> usize {
        self.places[&clause.0] as usize
    }
}

/// The clauses that hold each literal. Few proofs need them, so they are listed on demand.
#[derive(Clone, Debug, Default)]
pub(super) struct Occurrences {
    lists: Vec<Vec<ClauseRef>>,
    listed: ClauseRef,
    entries: usize,
}

impl Occurrences {
    /// The clauses of the log with this literal. Those that are `gone` once are not listed again.
    pub(super) fn of(
        &mut self,
        log: &Log,
        lit: Lit,
        gone: impl Fn(ClauseRef) -> bool,
    ) -> &[ClauseRef] {
        self.lists.resize(2 * log.variables.len(), Vec::new());
        for clause in log.since(self.listed) {
            log.lits(clause).iter().for_each(|lit| self.lists[lit.index()].push(clause));
            self.entries += log.lits(clause).len();
        }
        self.listed = log.end();
        self.lists[lit.index()].retain(|&clause| !gone(clause));
        &self.lists[lit.index()]
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(self.lists.as_slice()) + 2 * self.entries * size_of::<ClauseRef>()
    }
}
