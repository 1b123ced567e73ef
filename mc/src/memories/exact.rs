//! Bounded model checking with large memories (Ganai, Gupta and Ashar, "Efficient Modeling of
//! Embedded Memories in Bounded Model Checking", 2004).
//!
//! A read gives the newest earlier write to an equal address, or else a free word, which all reads
//! of that address share. That is quadratic in the accesses, so reads start out free, and each
//! gets its *lemma* only when a trace has cheated on it.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use drupe_aig::{Edge, Encoder};
use drupe_solver::{Budget, Lit, Outcome, Query, Solver, Stop};
use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use super::realize;
use crate::contents::Conflict;
use crate::derived::{equal, select, word_at};
use crate::error::{Halt, full};
use crate::history::{Source, spell};
use crate::{ArrayOrigin, Error, Model, Options, Signal, Unrolling, Witness, memory};

/// A step and a port.
pub(super) type Read = (usize, usize);
type Word = Vec<Edge>;

/// The cost of putting one gate in the solver.
const TICKS_PER_GATE: u64 = 20;

/// The real traces of some length.
pub(super) struct Exact {
    model: Arc<Model>,
    families: Vec<usize>,
    /// Its bad signals are those that `places` lists, so that each step tells their copies.
    unrolling: Unrolling,
    places: HashMap<Edge, usize, FxBuildHasher>,
    encoder: Encoder,
    solver: Solver,
    /// The addresses that have been read from each source, each with a free word.
    free_words: BTreeMap<Source, Vec<(Word, Word)>>,
    /// The literal of each lemma, and the number of steps whose comparisons it covers.
    lemmas: BTreeMap<Read, (Lit, usize)>,
    /// Whether lemmas are assumed and not asserted, so that a refutation tells which it needs.
    wants_core: bool,
}

impl Exact {
    /// No steps yet.
    pub fn new(model: &Arc<Model>, options: &Options, wants_core: bool) -> Result<Self, Error> {
        let mut probe = model.derive(&[])?;
        let mut places = HashMap::default();
        probe.bad = vec![probe.aig.or_all(model.bad_edges()).into()];
        for edge in model.memories.edges() {
            places.entry(edge).or_insert_with(|| {
                probe.bad.push(Signal::from(edge));
                probe.bad.len() - 1
            });
        }
        Ok(Exact {
            model: model.clone(),
            families: model.memories.families(),
            unrolling: Unrolling::from_reset(probe)?,
            places,
            encoder: Encoder::new(),
            solver: Solver::with_options(options.solver.clone()),
            free_words: BTreeMap::new(),
            lemmas: BTreeMap::new(),
            wants_core,
        })
    }

    fn steps(&self) -> usize {
        self.unrolling.steps().len()
    }

    fn bytes(&self) -> usize {
        self.unrolling.bytes() + self.encoder.bytes() + self.solver.bytes()
    }

    /// A real trace that is bad at this step. No earlier call may have asked for a later one.
    pub fn find(&mut self, step: usize, budget: &mut Budget) -> Result<Option<Witness>, Halt> {
        while self.steps() <= step {
            budget.check_memory(self.bytes().saturating_add(self.unrolling.step_bytes()))?;
            let legal = self.unrolling.extend().legal;
            self.assert(legal)?;
            budget.spend(self.unrolling.step_ticks())?;
        }
        loop {
            let reads: Vec<Read> = self.lemmas.keys().copied().collect();
            let Ok(trace) = self.solve(&reads, budget)? else { return Ok(None) };
            budget.spend(4 * self.steps() as u64 * self.model.aig.node_count() as u64)?;
            // The solver has given no thought to a read that it does not know.
            let known = self.known_reads();
            let is_known = |step, port| known.contains(&(step, port));
            let (contents, conflicts) = self.model.explain(&trace, &is_known)?;
            if let Some(real) = realize(&self.model, &trace, &contents) {
                return Ok(Some(real));
            }
            if conflicts.is_empty() {
                let (_, conflicts) = self.model.explain(&trace, &|_, _| true)?;
                self.refute(&trace, conflicts, &|_, _| true, budget)?;
            } else {
                self.refute(&trace, conflicts, &is_known, budget)?;
            }
        }
    }

    /// After `find` has found nothing: reads whose lemmas, with those of the `given` reads, rule out
    /// every trace. None can be spared, and late ones are preferred.
    pub fn core(&mut self, given: &[Read], budget: &mut Budget) -> Result<Vec<Read>, Halt> {
        given.iter().try_for_each(|&read| self.add_lemma(read, budget).map(drop))?;
        let all = self.lemmas.keys().rev().copied();
        let mut open: Vec<Read> = all.filter(|read| !given.contains(read)).collect();
        let mut needed = Vec::new();
        while let Some(read) = open.pop() {
            match self.solve(&[given, &needed, &open].concat(), budget)? {
                Ok(_) => needed.push(read),
                Err(failed) => open.retain(|read| failed.contains(&self.lemmas[read].0)),
            }
        }
        Ok(needed)
    }

    /// A trace that is bad at the last step and keeps these lemmas, or else the failed assumptions.
    fn solve(
        &mut self,
        reads: &[Read],
        budget: &mut Budget,
    ) -> Result<Result<Witness, Vec<Lit>>, Stop> {
        let bad = self.unrolling.steps()[self.steps() - 1].bad[0];
        let mut assumptions = vec![self.encode(bad)?];
        assumptions
            .extend(reads.iter().filter(|_| self.wants_core).map(|read| self.lemmas[read].0));
        match self.solver.solve_with(&Query::new().assume(&assumptions), budget) {
            Outcome::Sat(values) => {
                let value = |edge| self.encoder.lit(edge).is_some_and(|lit| values.is_true(lit));
                Ok(Ok(self.unrolling.witness(value)))
            }
            Outcome::Unsat(failed) => Ok(Err(failed.lits().to_vec())),
            Outcome::Unknown(stop) => Err(stop),
        }
    }

    fn known_reads(&self) -> BTreeSet<Read> {
        let ports = &self.model.memories.ports;
        let reads =
            (0..self.steps()).flat_map(|step| (0..ports.len()).map(move |port| (step, port)));
        let is_known = |&(step, port): &Read| {
            self.image(step, &ports[port].word).iter().any(|&bit| self.encoder.lit(bit).is_some())
        };
        reads.filter(is_known).collect()
    }

    /// Adds lemmas that the trace breaks: those of the reads that count, at a conflict's address.
    fn refute(
        &mut self,
        trace: &Witness,
        conflicts: BTreeSet<Conflict>,
        counts: &dyn Fn(usize, usize) -> bool,
        budget: &mut Budget,
    ) -> Result<(), Halt> {
        let model = self.model.clone();
        let (mut unread, mut written, mut is_refuted) = (conflicts.clone(), BTreeMap::new(), false);
        for (step, values) in model.simulate(trace)?.enumerate() {
            let place = |family: usize, address: &[Edge]| Conflict {
                family,
                address: spell(address, &|edge| values.value(edge)),
            };
            for (index, port) in model.memories.ports.iter().enumerate() {
                let place = place(self.families[port.array], &port.address);
                if counts(step, index) && conflicts.contains(&place) {
                    unread.remove(&place);
                    is_refuted |= self.add_lemma((step, index), budget)?;
                }
            }
            for (index, array) in model.memories.arrays.iter().enumerate() {
                if let (ArrayOrigin::Write(_, address, _), false) =
                    (&array.origin, unread.is_empty())
                {
                    let place = place(self.families[index], address);
                    written.entry(place).or_insert_with(|| self.image(step, address));
                }
            }
        }
        // Here only comparisons are at odds. A write's address covers more traces than a number.
        for conflict in unread {
            let number = || conflict.address.bits().map(Edge::constant).collect();
            let address = written.remove(&conflict).unwrap_or_else(number);
            let agree = self.comparisons_at(conflict.family, &address, budget)?;
            self.assert(agree)?;
            is_refuted = true;
        }
        let stuck = || Halt::Failed(Error::Internal("a false trace breaks no new lemma".into()));
        is_refuted.then_some(()).ok_or_else(stuck)
    }

    /// Says that a read is exact, and that equal arrays agree at its address. Returns if that is new.
    fn add_lemma(&mut self, (step, port): Read, budget: &mut Budget) -> Result<bool, Stop> {
        let model = self.model.clone();
        let covered = if model.memories.comparisons.is_empty() { 0 } else { self.steps() };
        if self.lemmas.get(&(step, port)).is_some_and(|&(_, steps)| steps == covered) {
            return Ok(false);
        }
        let (before, reader) = (self.unrolling.aig().node_count(), &model.memories.ports[port]);
        let (address, word) = (self.image(step, &reader.address), self.image(step, &reader.word));
        let held = self.words_at(&[(step, reader.array)], &address, budget)?;
        let agree = self.comparisons_at(self.families[reader.array], &address, budget)?;
        let aig = self.unrolling.aig_mut();
        let is_exact = equal(aig, &word, &held[0]);
        let lemma = aig.and(is_exact, agree);
        let lit = self.encode(lemma)?;
        if !self.wants_core {
            self.solver.add_lits(&[lit]).map_err(full)?;
        }
        self.lemmas.insert((step, port), (lit, covered));
        budget.spend(TICKS_PER_GATE * (self.unrolling.aig().node_count() - before) as u64)?;
        Ok(true)
    }

    /// Whether, at all steps, the arrays of a family that are said to be equal agree at an address.
    fn comparisons_at(
        &mut self,
        family: usize,
        address: &[Edge],
        budget: &mut Budget,
    ) -> Result<Edge, Stop> {
        let (memories, mut cells, mut premises) = (&self.model.memories, Vec::new(), Vec::new());
        for comparison in &memories.comparisons {
            let sides = memories.sides(comparison);
            for step in (0..self.steps()).filter(|_| self.families[sides[0]] == family) {
                cells.extend(sides.map(|array| (step, array)));
                premises.extend(self.image(step, &[comparison.is_equal]));
            }
        }
        let words = self.words_at(&cells, address, budget)?;
        let aig = self.unrolling.aig_mut();
        Ok(premises.into_iter().zip(words.chunks(2)).fold(Edge::TRUE, |all, (premise, pair)| {
            let agree = equal(aig, &pair[0], &pair[1]);
            let holds = aig.implies(premise, agree);
            aig.and(all, holds)
        }))
    }

    /// The words at an address of some arrays, each at a step.
    fn words_at(
        &mut self,
        roots: &[(usize, usize)],
        address: &[Edge],
        budget: &mut Budget,
    ) -> Result<Vec<Word>, Stop> {
        let model = self.model.clone();
        let mut words: HashMap<(usize, usize), Word, FxBuildHasher> = HashMap::default();
        let (mut path, before) = (roots.to_vec(), self.unrolling.aig().node_count());
        while let Some(&(step, index)) = path.last() {
            let array = &model.memories.arrays[index];
            let earlier = step.checked_sub(1).zip(array.next());
            let sources = || array.operands(step == 0).map(|other| (step, other)).chain(earlier);
            if words.contains_key(&(step, index)) {
                path.pop();
            } else if let Some(missing) = sources().find(|source| !words.contains_key(source)) {
                path.push(missing);
            } else {
                let added = self.unrolling.aig().node_count() - before;
                budget.check_memory(self.bytes().saturating_add(memory::as_clauses(added)))?;
                let (copies, places) = (self.unrolling.steps()[step].bad.as_slice(), &self.places);
                let origin = array.origin.through(|edge| copies[places[&edge]]);
                let operand = |other| &words[&(step, other)][..];
                let word = word_at(self.unrolling.aig_mut(), &origin, address, operand)
                    .or_else(|| sources().next().map(|source| words[&source].clone()))
                    .unwrap_or_else(|| self.free_word((step, index), address));
                words.insert((step, index), word);
            }
        }
        Ok(roots.iter().map(|root| words[root].clone()).collect())
    }

    /// The word at an address of a source: that of the first read of an equal address.
    fn free_word(&mut self, source: Source, address: &[Edge]) -> Word {
        let (aig, reads) = (self.unrolling.aig_mut(), self.free_words.entry(source).or_default());
        let place = reads.iter().position(|(earlier, _)| earlier == address).unwrap_or_else(|| {
            let bits = self.model.memories.arrays[source.1].word_bits;
            reads.push((address.to_vec(), (0..bits).map(|_| aig.input()).collect()));
            reads.len() - 1
        });
        reads[..place].iter().rev().fold(reads[place].1.clone(), |own, (earlier, word)| {
            let is_same = equal(aig, earlier, address);
            select(aig, is_same, word, &own)
        })
    }

    fn image(&self, step: usize, bits: &[Edge]) -> Word {
        bits.iter().map(|bit| self.unrolling.steps()[step].bad[self.places[bit]]).collect()
    }

    fn encode(&mut self, edge: Edge) -> Result<Lit, Stop> {
        self.encoder.encode(self.unrolling.aig(), edge, &mut self.solver).map_err(full)
    }

    fn assert(&mut self, edge: Edge) -> Result<(), Stop> {
        self.encoder.assert(self.unrolling.aig(), edge, &mut self.solver).map_err(full)
    }
}
