//! Memories that are too large to have a latch for each bit.
//!
//! The circuit sees such a memory only through its ports. The word that a port reads is an input
//! of the model, and a trace counts only if each such word is what the memory holds. So a
//! [`Witness`](crate::Witness) needs no further values, and to forget the memories is to abstract.

use drupe_aig::Edge;

/// The large memories of a model. Words and addresses have their lowest bit first.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Memories {
    /// The arrays. They name each other by their index here.
    pub arrays: Vec<Array>,
    /// The reads.
    pub ports: Vec<Port>,
    /// The tests of two arrays for equality.
    pub comparisons: Vec<Comparison>,
}

/// A word for each address, at each step.
#[derive(Clone, Debug)]
pub struct Array {
    /// The width of an address.
    pub address_bits: usize,
    /// The width of a word.
    pub word_bits: usize,
    /// Where its words come from.
    pub origin: ArrayOrigin,
}

/// Where the words of an [`Array`] come from. Only a state may name a later array.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum ArrayOrigin {
    /// A memory proper.
    State {
        /// The array that it equals at step 0. Without one it starts with any words.
        init: Option<usize>,
        /// The array that it equals a step later. Without one it has any words then.
        next: Option<usize>,
    },
    /// This word is at every address.
    Fill(Vec<Edge>),
    /// An array, an address, and the word that is now there.
    Write(usize, Vec<Edge>, Vec<Edge>),
    /// A signal, the array if it is true, and the one if it is false.
    Choice(Edge, usize, usize),
}

/// A read that happens at every step.
#[derive(Clone, Debug)]
pub struct Port {
    /// The array.
    pub array: usize,
    /// The address.
    pub address: Vec<Edge>,
    /// The inputs of the model that must equal the word there.
    pub word: Vec<Edge>,
}

/// Two ports that share an address, which is an input. It must be one at which their arrays differ,
/// if there is any. So the arrays are equal just if the two words are.
#[derive(Clone, Debug)]
pub struct Comparison {
    /// The ports.
    pub ports: [usize; 2],
    /// Whether their words are equal.
    pub is_equal: Edge,
}

impl ArrayOrigin {
    /// The same with other signals, such as their copies at one step.
    pub(crate) fn through(&self, image: impl Fn(Edge) -> Edge) -> ArrayOrigin {
        let word = |bits: &[Edge]| bits.iter().map(|&bit| image(bit)).collect();
        match *self {
            Self::State { .. } => self.clone(),
            Self::Fill(ref bits) => Self::Fill(word(bits)),
            Self::Write(array, ref at, ref bits) => Self::Write(array, word(at), word(bits)),
            Self::Choice(test, a, b) => Self::Choice(image(test), a, b),
        }
    }
}

impl Array {
    /// The arrays of the same step that it is made of.
    pub(crate) fn operands(&self, is_first_step: bool) -> impl Iterator<Item = usize> + use<> {
        let operands = match self.origin {
            ArrayOrigin::State { init, .. } => [init.filter(|_| is_first_step), None],
            ArrayOrigin::Fill(_) => [None, None],
            ArrayOrigin::Write(array, ..) => [Some(array), None],
            ArrayOrigin::Choice(_, then, otherwise) => [Some(then), Some(otherwise)],
        };
        operands.into_iter().flatten()
    }

    /// The array that a state equals a step later.
    pub(crate) fn next(&self) -> Option<usize> {
        if let ArrayOrigin::State { next, .. } = self.origin { next } else { None }
    }

    fn edges(&self) -> Vec<Edge> {
        match &self.origin {
            ArrayOrigin::State { .. } => Vec::new(),
            ArrayOrigin::Fill(word) => word.clone(),
            ArrayOrigin::Write(_, address, word) => [&address[..], word].concat(),
            ArrayOrigin::Choice(condition, ..) => vec![*condition],
        }
    }
}

impl Memories {
    /// Whether the circuit reads no large memory.
    pub fn is_empty(&self) -> bool {
        self.ports.is_empty()
    }

    /// All signals of the circuit that the memories touch.
    pub(crate) fn edges(&self) -> impl Iterator<Item = Edge> + '_ {
        let ports = self.ports.iter().flat_map(|port| port.address.iter().chain(&port.word));
        let tests = self.comparisons.iter().map(|comparison| comparison.is_equal);
        self.arrays.iter().flat_map(Array::edges).chain(ports.copied()).chain(tests)
    }

    /// The two arrays of a comparison.
    pub(crate) fn sides(&self, comparison: &Comparison) -> [usize; 2] {
        comparison.ports.map(|port| self.ports[port].array)
    }

    /// The arrays, each after its operands, at the first step too. For drupe's other crates.
    ///
    /// # Errors
    /// The first array whose first words depend on a cycle. It is a state.
    #[doc(hidden)]
    pub fn order(&self) -> Result<Vec<usize>, usize> {
        let mut users = vec![Vec::new(); self.arrays.len()];
        let mut missing = vec![0; self.arrays.len()];
        for (index, array) in self.arrays.iter().enumerate() {
            for operand in array.operands(true) {
                users[operand].push(index);
                missing[index] += 1;
            }
        }
        let mut ready: Vec<usize> = (0..missing.len()).filter(|&i| missing[i] == 0).collect();
        let mut order = Vec::new();
        while let Some(index) = ready.pop() {
            order.push(index);
            for &user in &users[index] {
                missing[user] -= 1;
                ready.extend((missing[user] == 0).then_some(user));
            }
        }
        missing.iter().position(|&count| count > 0).map_or(Ok(order), Err)
    }

    /// For each array, the first of its *family*: the arrays that copy or are compared to each other.
    pub(crate) fn families(&self) -> Vec<usize> {
        let copies = self.arrays.iter().enumerate().flat_map(|(index, array)| {
            array.operands(true).chain(array.next()).map(move |other| [index, other])
        });
        let mut neighbours = vec![Vec::new(); self.arrays.len()];
        for [a, b] in copies.chain(self.comparisons.iter().map(|test| self.sides(test))) {
            neighbours[a].push(b);
            neighbours[b].push(a);
        }
        let mut families: Vec<usize> = (0..self.arrays.len()).collect();
        for first in 0..self.arrays.len() {
            let mut open = std::mem::take(&mut neighbours[first]);
            while let Some(member) = open.pop() {
                families[member] = first;
                open.append(&mut neighbours[member]);
            }
        }
        families
    }

    /// What does not fit together, if anything.
    pub(crate) fn fault(&self) -> Option<String> {
        let shape = |index: usize| self.arrays.get(index).map(|a| (a.address_bits, a.word_bits));
        for (index, array) in self.arrays.iter().enumerate() {
            let words_fit = match &array.origin {
                ArrayOrigin::Fill(word) => word.len() == array.word_bits,
                ArrayOrigin::Write(_, at, word) => shape(index) == Some((at.len(), word.len())),
                _ => true,
            };
            let mut others = array.operands(true).chain(array.next());
            if !words_fit
                || !others.all(|other| shape(other) == shape(index))
                || array.operands(false).any(|operand| operand >= index)
            {
                return Some(format!("array {index} does not fit its operands"));
            }
        }
        let misfits =
            |port: &Port| shape(port.array) != Some((port.address.len(), port.word.len()));
        if let Some(index) = self.ports.iter().position(misfits) {
            return Some(format!("port {index} does not fit its array"));
        }
        let side = |port: usize| self.ports.get(port).map(|port| (&port.address, port.word.len()));
        let misfits =
            |&Comparison { ports: [a, b], .. }: &_| side(a).is_none() || side(a) != side(b);
        if let Some(index) = self.comparisons.iter().position(misfits) {
            return Some(format!("comparison {index} does not fit its ports"));
        }
        self.order().err().map(|index| format!("the first words of array {index} are cyclic"))
    }
}
