//! The operations that images of state sets need: if-then-else, and quantification.

use super::{Bdd, TooLarge, hash};
use crate::Edge;

impl Bdd {
    /// The function that is `then` where `condition` holds, and `otherwise` elsewhere.
    pub fn ite(&mut self, condition: Edge, then: Edge, otherwise: Edge) -> Result<Edge, TooLarge> {
        if condition.is_negated() {
            return self.ite(!condition, otherwise, then);
        } else if condition == Edge::FALSE || then == otherwise {
            return Ok(otherwise);
        } else if then.is_negated() {
            return Ok(!self.ite(condition, !then, !otherwise)?);
        } else if then == Edge::FALSE {
            return self.and(!condition, otherwise);
        } else if otherwise.is_constant() {
            let negated = otherwise.is_negated();
            return Ok(self.and(condition, then ^ negated)? ^ negated);
        }
        let operands = [condition, then, otherwise];
        if let Some(known) = self.recall(operands)? {
            return Ok(known);
        }
        let level = self.top(condition).min(self.top(then)).min(self.top(otherwise));
        let [f, g, h] = operands.map(|operand| self.cofactors(operand, level));
        let branches = [self.ite(f[0], g[0], h[0])?, self.ite(f[1], g[1], h[1])?];
        let result = self.decision(level, branches);
        Ok(self.remember(operands, result))
    }

    /// Whether `f` holds for some values of the variables in `cube`, which is a conjunction of them.
    pub fn exists(&mut self, f: Edge, mut cube: Edge) -> Result<Edge, TooLarge> {
        let level = self.top(f);
        while self.top(cube) < level {
            cube = self.cofactors(cube, self.top(cube))[1];
        }
        if cube.is_constant() {
            return Ok(f);
        }
        // No if-then-else that is cached has a constant operand.
        let operands = [f, cube, Edge::TRUE];
        if let Some(known) = self.recall(operands)? {
            return Ok(known);
        }
        let [low, high] = self.cofactors(f, level);
        let (low, high) = (self.exists(low, cube)?, self.exists(high, cube)?);
        let result = match self.top(cube) == level {
            true => self.or(low, high)?,
            false => self.decision(level, [low, high]),
        };
        Ok(self.remember(operands, result))
    }

    /// The nodes of a function, each after those that it leads to.
    pub fn cone(&self, root: Edge) -> Vec<Edge> {
        let mut seen = vec![false; root.node() + 1];
        let (mut cone, mut pending) = (Vec::new(), vec![root]);
        while let Some(f) = pending.pop() {
            if !f.is_constant() && !std::mem::replace(&mut seen[f.node()], true) {
                cone.push(f.plain());
                pending.extend(self.nodes[f.node()].branches);
            }
        }
        cone.sort_unstable();
        cone
    }

    /// A recent result. Without one, it counts the step that is about to be taken.
    #[inline]
    fn recall(&mut self, operands: [Edge; 3]) -> Result<Option<Edge>, TooLarge> {
        if self.triples.len() < self.cache.len() {
            self.triples.resize(self.cache.len(), ([Edge::FALSE; 3], Edge::FALSE));
        }
        let (known, result) = self.triples[self.triple_slot(operands)];
        if known == operands {
            return Ok(Some(result));
        }
        self.steps += 1;
        if self.steps > self.step_limit { Err(TooLarge) } else { Ok(None) }
    }

    #[inline]
    fn remember(&mut self, operands: [Edge; 3], result: Edge) -> Edge {
        let slot = self.triple_slot(operands);
        self.triples[slot] = (operands, result);
        result
    }

    #[inline]
    fn triple_slot(&self, [f, g, h]: [Edge; 3]) -> usize {
        (hash([f, g]) ^ hash([h, f])) as usize & (self.triples.len() - 1)
    }
}
