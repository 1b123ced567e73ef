//! One proof from the proofs of all cubes.
//!
//! A lemma that is RUP under a cube's units is RUP without them once the cube's negation is added to
//! it. So each cube's empty clause becomes that negation. Two sibling cubes then refute their
//! parent, and so on up to the root, whose negation is the empty clause.

use std::collections::HashMap;
use std::io::Write;

use crate::formats::proof::{self, DratWriter, Step};
use crate::formats::{self, Encoding, Source, dimacs};
use crate::job::inputs::next_query;
use crate::job::{Context, Error};
use crate::solver::{ClauseId, Event, Tracer};
use crate::{Lit, Stop};

/// The cubes of a [`Split`](super::Split), whose proofs are to be joined.
#[derive(Clone, Debug)]
pub struct Joining {
    cubes: Vec<Vec<Lit>>,
}

impl Joining {
    /// Reads what [`Split::write_list`](super::Split::write_list) has written.
    ///
    /// # Errors
    /// The file is malformed, or its cubes do not cover all assignments as a split's do.
    pub fn read(list: Source<'_>, context: &Context<'_>) -> Result<Joining, Error> {
        let file = list.name().to_owned();
        let (mut reader, mut cubes) = (dimacs::Reader::new(list)?, Vec::new());
        while let Some(cube) = next_query(&mut reader, context, &mut |_, _| Ok(()))? {
            cubes.push(cube);
        }
        let mut refuted = Refuted::default();
        cubes.iter().for_each(|cube| refuted.add(cube).for_each(drop));
        if !matches!(refuted.0[..], [[]]) {
            let cause = "its cubes are not the leaves of a decision tree, from left to right";
            return Err(Error::Misplaced { file, cause: cause.to_owned() });
        }
        Ok(Joining { cubes })
    }

    /// The number of cubes.
    pub fn cubes(&self) -> usize {
        self.cubes.len()
    }

    /// Writes a DRUP proof of the formula, from a DRUP proof of each cube's problem, in order.
    ///
    /// It streams, and checks no lemma: a wrong proof of a cube shows when the result is checked.
    ///
    /// # Errors
    /// A proof is missing, malformed or stops short of the empty clause, writing failed, or the
    /// budget ended.
    pub fn join<'a>(
        &self,
        proofs: impl IntoIterator<Item = Result<Source<'a>, formats::Error>>,
        out: impl Write,
        encoding: Encoding,
        context: &mut Context<'_>,
    ) -> Result<(), Error> {
        context.observer.phase("join");
        let (mut proofs, mut refuted) = (proofs.into_iter(), Refuted::default());
        let mut joined = Joined(DratWriter::new(out, encoding));
        for cube in &self.cubes {
            let source = proofs.next().ok_or(Error::Misuse("each cube needs a proof"))??;
            joined.append(cube, proof::Reader::new(source)?, context)?;
            refuted.add(cube).try_for_each(|parent| joined.derive(&lift(&[], parent)))?;
        }
        joined.0.flush().map_err(|error| Error::Proof(error.to_string()))
    }
}

/// The nodes of the tree that are refuted, and whose siblings are not yet.
#[derive(Default)]
struct Refuted<'c>(Vec<&'c [Lit]>);

impl<'c> Refuted<'c> {
    /// Adds a leaf, and lists the ancestors that are refuted with it, upwards.
    fn add(&mut self, leaf: &'c [Lit]) -> impl Iterator<Item = &'c [Lit]> {
        self.0.push(leaf);
        std::iter::from_fn(move || {
            let &[.., left, right] = &self.0[..] else { return None };
            let ((&last, parent), sibling) = (left.split_last()?, right.split_last()?);
            (sibling == (&!last, parent)).then(|| {
                self.0.truncate(self.0.len() - 2);
                self.0.push(parent);
                parent
            })
        })
    }
}

struct Joined<W>(DratWriter<W>);

impl<W: Write> Joined<W> {
    /// Derives the negation of a cube from its proof, and leaves no other lemma behind.
    fn append(
        &mut self,
        cube: &[Lit],
        mut reader: proof::Reader<'_>,
        context: &mut Context<'_>,
    ) -> Result<(), Error> {
        // Only lemmas may be deleted, since other cubes need the formula. This counts their copies.
        let mut live: HashMap<Vec<Lit>, u32> = HashMap::new();
        let is_satisfied = |lits: &[Lit]| lits.iter().any(|lit| cube.contains(lit));
        loop {
            context.budget.spend(1)?;
            match reader.next_step()? {
                Some(Step::Add([])) => break,
                Some(Step::Add(lits)) if !is_satisfied(lits) => {
                    self.derive(&lift(lits, cube))?;
                    *live.entry(sorted(lits)).or_default() += 1;
                }
                // Checkers keep units, whatever a proof says.
                Some(Step::Delete(lits @ [_, _, ..])) => {
                    if let Some((key, copies)) = live.remove_entry(&sorted(lits)) {
                        live.extend((copies > 1).then_some((key, copies - 1)));
                        self.delete(&lift(lits, cube))?;
                    }
                }
                Some(Step::Add(_) | Step::Delete(_)) => {}
                Some(_) => return Err(reader.error("only DRAT is joined, not LRAT").into()),
                None => return Err(reader.error("the proof ends without the empty clause").into()),
            }
        }
        reader.finish()?.inspect(|warning| context.observer.warning(warning));
        self.derive(&lift(&[], cube))?;
        let mut left: Vec<_> = live.into_iter().collect();
        left.sort_unstable();
        for (lits, copies) in left {
            (0..copies).try_for_each(|_| self.delete(&lift(&lits, cube)))?;
        }
        Ok(())
    }

    fn derive(&mut self, lits: &[Lit]) -> Result<(), Error> {
        self.write(Event::Derived { id: ClauseId::default(), lits, redundant: true })
    }

    fn delete(&mut self, lits: &[Lit]) -> Result<(), Error> {
        self.write(Event::Deleted { id: ClauseId::default(), lits })
    }

    fn write(&mut self, event: Event<'_>) -> Result<(), Error> {
        Ok(self.0.event(event).map_err(Stop::Tracer)?)
    }
}

/// The clause that says: this lemma holds, or the cube does not.
fn lift(lemma: &[Lit], cube: &[Lit]) -> Vec<Lit> {
    let negation = cube.iter().map(|&lit| !lit).filter(|lit| !lemma.contains(lit));
    lemma.iter().copied().chain(negation).collect()
}

fn sorted(lits: &[Lit]) -> Vec<Lit> {
    let mut lits = lits.to_vec();
    lits.sort_unstable();
    lits
}
