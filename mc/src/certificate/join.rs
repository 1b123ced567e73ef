//! Makes one certificate of several, which are for different properties of one model.
//!
//! The joint recipe has the additions of all. Its model only has more constraints, and fewer bad
//! states, than that of each part. So each part's property is still inductive there.

use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use super::{Certificate, verify};
use crate::{Flaw, Model};

impl Certificate {
    /// The certificate for `model`, from drupe's own for models with just some of its properties.
    /// For drupe's other crates.
    #[doc(hidden)]
    pub fn join(model: &Model, parts: &[Certificate]) -> Result<Certificate, Flaw> {
        let mut recipe = Vec::new();
        for &addition in parts.iter().flat_map(|part| &part.circuit.recipe) {
            if !recipe.contains(&addition) {
                recipe.push(addition);
            }
        }
        let (subject, added) = model.derive_with_variables(&recipe)?;
        let mut circuit = Model { bad: Vec::new(), outputs: Vec::new(), ..subject.clone() };
        for part in parts {
            let (own_subject, own_added) = model.derive_with_variables(&part.circuit.recipe)?;
            verify::check_shape(&own_subject, part)?;
            let mut joint = HashMap::with_hasher(FxBuildHasher);
            for (addition, own) in part.circuit.recipe.iter().zip(own_added) {
                let place = recipe.iter().position(|other| other == addition);
                joint.extend(own.into_iter().zip(&added[place.expect("it has been added")]));
            }
            part.graft(&mut circuit, |theirs| joint.get(&theirs).map_or(theirs, |&&edge| edge));
        }
        circuit.recipe = recipe;
        Ok(Certificate::by_position(circuit, &subject))
    }
}
