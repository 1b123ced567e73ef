//! ABC judges drupe's interpolants and certificates, by conditions that these tests build.

use std::collections::BTreeSet;
use std::path::Path;

use super::netlist::{Aag, Netlist, Wire, Wires};
use super::tool;
use crate::support::{DIGIT, Folder, finish, gcnf, pigeons};

const GROUPS: usize = 4;
const SYSTEMS: [&str; 3] = ["", "--system mcmillan", "--system pudlak"];

/// Two bits that swap and must never both be set, beside a latch that starts free. Only the
/// constraint keeps the input from setting one of them.
const SWAP: &str = "aag 8 1 3 0 4 1 1\n2\n4 13 1\n6 4 0\n8 8 8\n16\n11\n\
    10 2 4\n12 7 3\n14 4 6\n16 14 8\n";

/// The names of the conditions for which ABC finds a counterexample.
fn broken<Name>(abc: &Path, conditions: Vec<(Name, String)>) -> Vec<Name> {
    let (folder, mut script) = (Folder::with(&[]), String::new());
    for (index, (_, blif)) in conditions.iter().enumerate() {
        folder.write(&format!("{index}.blif"), blif);
        script += &format!("read_blif {index}.blif; strash; dsat; ");
    }
    let mut command = folder.command(abc, "-s -c");
    command.arg(script);
    let run = finish(command, b"").expect(0);
    let verdicts = run.out.split_whitespace().filter(|word| word.ends_with("SATISFIABLE"));
    let verdicts: Vec<&str> = verdicts.collect();
    assert_eq!(verdicts.len(), conditions.len(), "{run:#?}");
    let judged = conditions.into_iter().zip(verdicts);
    judged.filter(|(_, verdict)| *verdict == "SATISFIABLE").map(|((name, _), _)| name).collect()
}

/// For each group: it and the interpolant before it imply the one after it.
fn sequence_conditions(groups: &[Vec<Vec<i32>>], circuit: &Aag) -> Vec<(usize, String)> {
    let mut netlist = Netlist::default();
    let last = groups.iter().flatten().flatten().map(|lit| lit.abs()).max().unwrap();
    let variables: Vec<Wire> = (0..last).map(|_| netlist.input()).collect();
    let variable = |lit: i32| variables[lit.unsigned_abs() as usize - 1];
    let wires = netlist.copy(circuit, |symbol| Some(variable(symbol.parse().unwrap())));
    let outputs = [1].iter().chain(&circuit.outputs).chain(&[0]);
    let chain: Vec<Wire> = outputs.map(|literal| wires[literal]).collect();
    assert_eq!(chain.len(), groups.len() + 1);

    let mut conditions = Vec::new();
    for (index, clauses) in groups.iter().enumerate() {
        let mut given = vec![chain[index]];
        for clause in clauses {
            let wire =
                |&lit: &i32| if lit > 0 { variable(lit) } else { netlist.not(variable(lit)) };
            let lits: Vec<Wire> = clause.iter().map(wire).collect();
            let is_broken = netlist.none(&lits);
            given.push(netlist.not(is_broken));
        }
        conditions.push((index + 1, netlist.counterexample(&given, &[chain[index + 1]])));
    }
    conditions
}

/// For each cut: its interpolant keeps its value when the variables that are not shared change.
fn sharing_conditions(groups: &[Vec<Vec<i32>>], circuit: &Aag) -> Vec<(usize, String)> {
    let variables = |groups: &[Vec<Vec<i32>>]| -> BTreeSet<String> {
        groups.iter().flatten().flatten().map(|lit| lit.abs().to_string()).collect()
    };
    let condition = |(cut, output): (usize, &u32)| {
        let (mut netlist, (before, after)) = (Netlist::default(), groups.split_at(cut));
        let shared = &variables(before) & &variables(after);
        let shared: Vec<_> = shared.iter().map(|name| (name, netlist.input())).collect();
        let leaf = |symbol: &str| Some(shared.iter().find(|(name, _)| *name == symbol)?.1);
        let [one, other] = [(); 2].map(|()| netlist.copy(circuit, leaf)[output]);
        let is_same = netlist.same(one, other);
        (cut, netlist.counterexample(&[], &[is_same]))
    };
    (1..).zip(&circuit.outputs).map(condition).collect()
}

#[test]
fn abc_proves_interpolants() {
    let Some(abc) = tool(&["yosys-abc"], "the outside check of interpolants") else { return };
    let clauses = pigeons(5, 4);
    let folder = Folder::with(&[("in.gcnf", &gcnf(&clauses, GROUPS))]);
    let group = |first| clauses.iter().skip(first).step_by(GROUPS).cloned().collect();
    let groups: Vec<Vec<Vec<i32>>> = (0..GROUPS).map(group).collect();
    for system in SYSTEMS {
        folder.drupe(&format!("itp in.gcnf -o i.aag {system}"), 0);
        let circuit = Aag::parse(&folder.text("i.aag"));
        assert_eq!(broken(&abc, sequence_conditions(&groups, &circuit)), [0; 0], "{system}");
        assert_eq!(broken(&abc, sharing_conditions(&groups, &circuit)), [0; 0], "{system}");
    }

    // Too strong for the group before it, too weak for the one after it, and not shared.
    let circuit = Aag::parse(&folder.text("i.aag"));
    let with_output = |index: usize, literal| {
        let mut damaged = circuit.clone();
        damaged.outputs[index] = literal;
        damaged
    };
    assert_eq!(broken(&abc, sequence_conditions(&groups, &with_output(1, 0))), [2]);
    assert_eq!(broken(&abc, sequence_conditions(&groups, &with_output(1, 1))), [3]);
    let mut renamed = circuit.clone();
    renamed.symbols.insert("i0".to_owned(), "99".to_owned());
    assert!(!broken(&abc, sharing_conditions(&groups, &renamed)).is_empty());
}

/// What one circuit says at one step.
struct Frame<'a> {
    circuit: &'a Aag,
    wires: Wires,
}

impl Frame<'_> {
    fn constraints(&self) -> Vec<Wire> {
        self.circuit.constraints.iter().map(|literal| self.wires[literal]).collect()
    }

    fn property(&self) -> Vec<Wire> {
        self.circuit.bad.iter().map(|literal| self.wires[&(literal ^ 1)]).collect()
    }

    fn resets(&self, latches: &[[u32; 3]], netlist: &mut Netlist) -> Vec<Wire> {
        let is_reset =
            |[own, _, reset]: &[u32; 3]| netlist.same(self.wires[own], self.wires[reset]);
        latches.iter().map(is_reset).collect()
    }

    fn steps_to(&self, after: &Frame, latches: &[[u32; 3]], netlist: &mut Netlist) -> Vec<Wire> {
        let follows = |[own, next, _]: &[u32; 3]| netlist.same(after.wires[own], self.wires[next]);
        latches.iter().map(follows).collect()
    }
}

/// Certifaiger's five conditions, for a certificate whose symbols name the model's literals.
fn certificate_conditions(model: &Aag, certificate: &Aag) -> Vec<(&'static str, String)> {
    let target = |symbol: &str| symbol.strip_prefix("= ")?.parse::<u32>().ok();
    let shared: Vec<(u32, u32)> =
        certificate.leaves().filter_map(|(own, symbol)| Some((own, target(symbol?)?))).collect();
    let (mut theirs, mut ours) = (model.latches.clone(), certificate.latches.clone());
    theirs.retain(|latch| shared.iter().any(|pair| pair.1 == latch[0]));
    ours.retain(|latch| shared.iter().any(|pair| pair.0 == latch[0]));

    let netlist = &mut Netlist::default();
    let [(m0, c0), (m1, c1)] = [(); 2].map(|()| {
        let given = netlist.copy(model, |_| None);
        let wires = netlist.copy(certificate, |symbol| Some(given[&target(symbol)?]));
        (Frame { circuit: model, wires: given }, Frame { circuit: certificate, wires })
    });
    let all = &certificate.latches;
    let conditions = [
        (
            "reset",
            [m0.resets(&theirs, netlist), m0.constraints()].concat(),
            [c0.resets(&ours, netlist), c0.constraints()].concat(),
        ),
        (
            "transition",
            [
                m0.steps_to(&m1, &theirs, netlist),
                m0.constraints(),
                m1.constraints(),
                c0.constraints(),
            ]
            .concat(),
            [c0.steps_to(&c1, &ours, netlist), c1.constraints()].concat(),
        ),
        ("safety", [m0.constraints(), c0.constraints(), c0.property()].concat(), m0.property()),
        ("base", [c0.resets(all, netlist), c0.constraints()].concat(), c0.property()),
        (
            "step",
            [c0.steps_to(&c1, all, netlist), c0.constraints(), c1.constraints(), c0.property()]
                .concat(),
            c1.property(),
        ),
    ];
    conditions.map(|(name, given, claimed)| (name, netlist.counterexample(&given, &claimed))).into()
}

#[test]
fn abc_proves_certificates() {
    let Some(abc) = tool(&["yosys-abc"], "the outside check of certificates") else { return };
    let folder = Folder::with(&[("digit.btor2", DIGIT), ("swap.aag", SWAP)]);
    let read = |name| Aag::parse(&folder.text(name));
    let broken = |model: &Aag, circuit: &Aag| broken(&abc, certificate_conditions(model, circuit));
    for engine in ["avy", "imc", "kind", "pdr"] {
        folder.drupe(&format!("mc swap.aag --engine {engine} --certificate c.aag"), 20);
        assert_eq!(broken(&read("swap.aag"), &read("c.aag")), [""; 0], "{engine}");
    }
    for engine in ["avy", "imc", "pdr"] {
        let outputs = "--derived-model m.aag --certificate c.aag";
        folder.drupe(&format!("mc digit.btor2 --engine {engine} --property 0 {outputs}"), 20);
        assert_eq!(broken(&read("m.aag"), &read("c.aag")), [""; 0], "{engine}");
    }

    let (model, certificate) = (read("m.aag"), read("c.aag"));
    let breaks = |condition: &str, damage: fn(&mut Aag)| {
        let mut damaged = certificate.clone();
        damage(&mut damaged);
        assert!(broken(&model, &damaged).contains(&condition), "{condition} survives");
    };
    breaks("reset", |circuit| circuit.latches[0][2] ^= 1);
    breaks("transition", |circuit| circuit.latches[0][1] ^= 1);
    breaks("safety", |circuit| circuit.bad = vec![0]);
    breaks("base", |circuit| circuit.bad.push(1));
    breaks("step", |circuit| circuit.bad.push(circuit.latches[0][0]));
}

#[test]
fn abc_proves_the_certificates_of_derived_models() {
    let Some(abc) = tool(&["yosys-abc"], "the outside check of derived models") else { return };
    let folder =
        Folder::with(&[("ram.btor2", crate::memories::RAM), ("lift.btor2", crate::liveness::LIFT)]);
    for question in ["ram.btor2 --property odd", "lift.btor2 --property j0 --property b0"] {
        folder.drupe(&format!("mc {question} --derived-model m.aag --certificate c.aag"), 20);
        let [model, mut circuit] = ["m.aag", "c.aag"].map(|name| Aag::parse(&folder.text(name)));
        assert_eq!(broken(&abc, certificate_conditions(&model, &circuit)), [""; 0], "{question}");
        circuit.bad = vec![0];
        assert_eq!(
            broken(&abc, certificate_conditions(&model, &circuit)),
            ["safety"],
            "{question}"
        );
    }
}
