//! The stages that work on the proof: trim, the minimizer and replay.

use drupe_itp::{Core, Engine, Error, Leaf, Origin, Resolution, Tuning, minimize, replay};
use drupe_solver::{Budget, Lit};

use super::chains;
use super::story::{Calculation, Teller, sorted};
use super::wording::{count, list};

/// A larger core gets a summary. Each resolution step is worked once for each cut.
const MOST_NODES: usize = 2600;
const MOST_RULES: usize = 10_000;
/// The switches with which replay reorders a proof.
const REORDERING: [&str; 2] = ["colour_order", "reorder_chains"];

pub(super) fn size(core: &Core) -> String {
    let leaves = core.leaves().count();
    let (lemmas, steps) =
        (count(core.clause_count() - leaves, "lemma"), count(core.steps(), "resolution step"));
    format!("{}, {lemmas} and {steps}", count(leaves, "given clause"))
}

impl Teller<'_> {
    pub(super) fn trim(&mut self, core: &Core) {
        self.stage = "trim";
        if !self.story.is_summary {
            self.find_in_first_scene(core);
            self.walk_backwards(core);
        }
        let now = self.now();
        let unused = self
            .story
            .nodes
            .iter_mut()
            .filter(|node| node.marked.is_none() && node.group.is_some());
        let unused = unused.map(|node| {
            node.dropped = Some(now);
            node.name.clone()
        });
        let unused = list(unused, "");
        let rest = if unused.is_empty() { unused } else { format!(" It does without {unused}.") };
        self.say(None, format!("The core has {}.{rest}", size(core)));
    }

    /// Leaves are known by their places in the input, and lemmas by their literals. A given proof
    /// may skip units that propagation finds; the checker has then added them.
    fn find_in_first_scene(&mut self, core: &Core) {
        let claimed = self.problem.formula.len()..self.story.nodes.len();
        for clause in 0..core.clause_count() {
            let (lits, nodes) = (sorted(core.lits(clause)), &self.story.nodes);
            let is_it = |node: &usize| nodes[*node].lits == lits && !self.places.contains(node);
            let place = match core.leaf(clause).map(|leaf| leaf.origin) {
                Some(Origin::Input(index)) => Some(index),
                _ => claimed.clone().find(is_it),
            };
            let name = format!("U{}", nodes.len() - claimed.end + 1);
            let place = place.unwrap_or_else(|| self.add_node(name, &lits, None));
            self.places.push(place);
        }
    }

    /// All lemmas of the first scene, each after its antecedents.
    fn lemmas_in_order(&self) -> Vec<usize> {
        let given = self.problem.formula.len();
        let mut order: Vec<usize> =
            self.places.iter().copied().filter(|&node| node >= given).collect();
        for node in (given..self.story.nodes.len()).filter(|node| !self.places.contains(node)) {
            let is_later =
                |&other: &usize| other > node && self.story.nodes[other].born < self.now();
            order.insert(order.iter().position(is_later).unwrap_or(order.len()), node);
        }
        order
    }

    fn walk_backwards(&mut self, core: &Core) {
        let (empty, order) = (self.places[core.clause_count() - 1], self.lemmas_in_order());
        let added = self.story.nodes.iter().filter(|node| node.born == self.now());
        let added = list(added.map(|node| node.name.clone()), "");
        self.story.nodes[empty].marked = Some(self.now());
        let text = "Trim walks the proof backwards, and marks the core: all that the empty clause rests on.";
        let details = &mut self.say(Some(empty), text.to_owned()).details;
        details.extend(
            (!added.is_empty())
                .then(|| format!("It first spells out {added}, which unit propagation implies.")),
        );
        for node in order.into_iter().rev() {
            let (now, lemma) = (self.now(), self.cite(node));
            let Some(clause) = self.places.iter().position(|&place| place == node) else {
                self.story.nodes[node].dropped = Some(now);
                self.say(
                    Some(node),
                    format!("No marked lemma needs {lemma}, so it is dropped unchecked."),
                );
                continue;
            };
            let used = self.justify(core, clause, now);
            used.iter().for_each(|&other| _ = self.story.nodes[other].marked.get_or_insert(now));
            let used = list(used.iter().map(|&other| self.name(other)), "no clause");
            let denied: Vec<Lit> = core.lits(clause).iter().map(|&lit| !lit).collect();
            let assumed =
                if denied.is_empty() { "nothing".to_owned() } else { self.wording.values(&denied) };
            let text = match core.has_rat() {
                true => format!("To check {lemma}, trim needs {used}, which are marked."),
                false => format!(
                    "To check {lemma}, assume {assumed}. Unit propagation through {used} ends in a conflict, so these are marked."
                ),
            };
            let trail = if core.has_rat() { Vec::new() } else { self.propagation(core, clause) };
            self.say(Some(node), text).trail = trail;
        }
    }

    /// The literals that checking a lemma assumes, and then those that its antecedents force.
    fn propagation(&self, core: &Core, clause: usize) -> Vec<(String, String)> {
        let mut values: Vec<Lit> = core.lits(clause).iter().map(|&lit| !lit).collect();
        let mut reasons = vec!["assumed".to_owned(); values.len()];
        for other in core.antecedents(clause).iter().map(|&other| other as usize) {
            if let Some(&forced) = core.lits(other).iter().find(|&&lit| !values.contains(&!lit)) {
                values.push(forced);
                reasons.push(self.name(self.places[other]));
            }
        }
        values.into_iter().map(|lit| self.wording.lit(lit)).zip(reasons).collect()
    }

    /// Draws a lemma's edges from a step on. Returns the nodes that they come from.
    fn justify(&mut self, core: &Core, clause: usize, step: usize) -> Vec<usize> {
        let used: Vec<usize> =
            core.antecedents(clause).iter().map(|&other| self.places[other as usize]).collect();
        let node = &mut self.story.nodes[self.places[clause]];
        (node.antecedents, node.justified) = (used.clone(), Some(step));
        used
    }

    /// Starts a scene with the core's leaves. Its lemmas appear one a step, after the next step.
    fn open_scene(&mut self, core: &Core, letter: char) {
        if core.clause_count() > MOST_NODES || core.steps() * self.cuts.len() > MOST_RULES {
            self.story.is_summary = true;
        }
        self.scene += 1;
        self.places.clear();
        let mut lemmas = 0;
        for clause in
            (0..core.clause_count()).filter(|_| !self.story.is_summary).collect::<Vec<_>>()
        {
            let (name, group) = match core.leaf(clause) {
                Some(Leaf { origin: Origin::Input(index), colour, .. }) => {
                    (format!("C{}", index + 1), Some(colour.0.max(1)))
                }
                _ => {
                    lemmas += 1;
                    (format!("{letter}{lemmas}"), None)
                }
            };
            let node = self.add_node(name, core.lits(clause), group);
            self.places.push(node);
            let born = self.now() + if group.is_none() { lemmas } else { 0 };
            (self.story.nodes[node].born, self.story.nodes[node].marked) = (born, Some(born));
            self.justify(core, clause, born);
        }
    }

    pub(super) fn minimize(&mut self, mut core: Core, budget: &mut Budget) -> Result<Core, Error> {
        self.stage = "minimize";
        for _ in 0..self.options.minimize {
            let before =
                self.take_stock("Before the minimizer", &core, &self.options.tuning, budget)?;
            let prover = &mut Engine::new(&self.options.engine, &self.options.tuning);
            let smaller = minimize(&core, prover, &self.options.tuning, budget)?;
            self.open_scene(&smaller, 'M');
            self.say(None, "The minimizer hands the core's given clauses to a fresh solver, which has less room \
                            to wander. Its proof is trimmed in the same way.".to_owned());
            for node in self.places.clone() {
                let used = self.story.nodes[node].antecedents.iter().map(|&other| self.name(other));
                let used = list(used, "no clause");
                if self.story.nodes[node].group.is_none() {
                    self.say(Some(node), format!("It derives {} from {used}.", self.cite(node)));
                }
            }
            let verdict = match smaller.steps().cmp(&core.steps()) {
                std::cmp::Ordering::Less => {
                    format!("That is shorter than the {} before.", core.steps())
                }
                std::cmp::Ordering::Equal => "That is as long as before.".to_owned(),
                std::cmp::Ordering::Greater => {
                    format!("That is longer than the {} before, which can happen.", core.steps())
                }
            };
            let after =
                self.take_stock("After the minimizer", &smaller, &self.options.tuning, budget)?;
            self.say(None, format!("The new core has {}. {verdict}", size(&smaller))).contrast =
                before.zip(after).map_or(Vec::new(), |(before, after)| vec![before, after]);
            core = smaller;
        }
        Ok(core)
    }

    /// If the options ask for reordering, the plain replay is told first.
    pub(super) fn replay(&mut self, core: &Core, budget: &mut Budget) -> Result<Resolution, Error> {
        self.stage = "replay";
        let (tuning, mut plain) = (&self.options.tuning, self.options.tuning.clone());
        for name in REORDERING {
            plain.set(name, 0)?;
        }
        let introduction = "Replay walks the core forwards, and turns each lemma's propagation into a chain of resolutions.";
        let proof = self.tell_replay(core, (&plain, 'R'), introduction, budget)?;
        if plain == *tuning {
            return Ok(proof);
        }
        let before = self.take_stock("Before reordering", core, &plain, budget)?;
        let introduction = "Replay starts again, and reorders: the early groups do all that they can first, so \
                            that more lemmas follow from one side alone.";
        let proof = self.tell_replay(core, (tuning, 'O'), introduction, budget)?;
        let after = self.take_stock("After reordering", core, tuning, budget)?;
        let text = "Both proofs refute the same clauses, and each gives an interpolant. The reordered one is labelled next.";
        self.say(None, text.to_owned()).contrast =
            before.zip(after).map_or(Vec::new(), |(before, after)| vec![before, after]);
        Ok(proof)
    }

    fn tell_replay(
        &mut self,
        core: &Core,
        (tuning, letter): (&Tuning, char),
        introduction: &str,
        budget: &mut Budget,
    ) -> Result<Resolution, Error> {
        let proof = replay(core.clone(), tuning, budget)?;
        self.open_scene(proof.core(), letter);
        self.say(None, format!("{introduction} The result has {}.", size(proof.core())));
        if self.story.is_summary {
            return Ok(proof);
        }
        for (node, chain) in self.places.clone().into_iter().zip(chains::of(&proof, budget)?) {
            let Some(first) = chain.first() else { continue };
            let (mut steps, mut lines) = (Vec::new(), Vec::new());
            for link in &chain {
                let line =
                    link.line(&self.name(self.places[link.clause]), proof.core(), self.wording);
                steps
                    .extend(link.pivot.map(|_| {
                        format!("with {} ({}) on {}", line.name, line.clause, line.pivot)
                    }));
                lines.push(line);
            }
            let (start, steps) = (self.cite(self.places[first.clause]), steps.join(", then "));
            let text = format!("Resolving {start} {steps} gives {}.", self.cite(node));
            self.say(Some(node), text).calculations = vec![Calculation { cut: None, lines }];
        }
        Ok(proof)
    }
}
