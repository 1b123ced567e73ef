//! Each format's seeds and reader. What a reader accepts is also used, since a wrong index or size
//! in it would only show then.

use anyhow::{Result, ensure};
use drupe::formats::dimacs::{self, Item};
use drupe::formats::proof::{self, DratWriter, LratWriter};
use drupe::formats::{Encoding, Source, aiger, btor2, interpolants, named, solution, vcd};
use drupe::itp::{Formula, LratStep, Mirror, OutsideProof, Shape, Tuning};
use drupe::job::{Context, Settings};
use drupe::mc::{self, Model, Verdict};
use drupe::smt::{Interpreter, Response};
use drupe::{Budget, Colour, Interpolator, Options, Outcome, Solver};

use super::Format;
use crate::pieces::Pieces;

/// How an ending starts if the file was taken. No message of a reader holds it.
pub const ACCEPTED: &str = "<accepted>";

const CNF: &[u8] = include_bytes!("../../seeds/pigeons.cnf");
const AIGER: &[u8] = include_bytes!("../../seeds/model.aag");
const BTOR2: &[u8] = include_bytes!("../../seeds/operators.btor2");
const DIGIT: &[u8] = include_bytes!("../../../examples/digit.btor2");
const NAMED: &[u8] =
    "# Why?\nA: rain | sprinkler\nA: !rain, wet\nA: ¬sprinkler ∨ wet\n2: -wet 0\n".as_bytes();
const ENCODINGS: [Encoding; 2] = [Encoding::Text, Encoding::Binary];

/// How a use of a file ends: with a summary, or with the product's message.
type Ending = Result<String, Box<dyn std::error::Error + Send + Sync>>;

/// The clean files that proofs, witnesses and certificates are read against.
pub struct Readers {
    formula: Formula,
    circuit: (Model, aiger::Numbering),
    words: (Model, btor2::Layout),
    names: named::Names,
}

fn source(bytes: Pieces<'_>) -> Result<Source<'_>, drupe::formats::Error> {
    Source::new("input", bytes)
}

fn budget() -> Budget<'static> {
    Budget::unlimited().with_ticks(20_000)
}

impl Readers {
    pub fn new() -> Result<Readers> {
        let (mut reader, mut formula) =
            (dimacs::Reader::new(source(Pieces::whole(CNF))?)?, Formula::new());
        while let Some(Item::Clause { lits, .. }) = reader.next_item()? {
            formula.push(Colour::A, lits);
        }
        Ok(Readers {
            formula,
            circuit: aiger::read(source(Pieces::whole(AIGER))?)?,
            words: btor2::read(source(Pieces::whole(DIGIT))?)?,
            names: named::read(source(Pieces::whole(NAMED))?)?.1,
        })
    }

    pub fn seeds(&self, format: Format) -> Result<Vec<Vec<u8>>> {
        let given: &[&[u8]] = match format {
            Format::Cnf => &[
                CNF,
                b"\xef\xbb\xbfc old\r\np cnf 3 2\r\n1 -2\n3 0 0\n%\n0\n",
                include_bytes!("../../seeds/small.cnf.gz"),
                include_bytes!("../../seeds/small.cnf.xz"),
                include_bytes!("../../seeds/small.cnf.bz2"),
                include_bytes!("../../seeds/small.cnf.zst"),
            ],
            Format::Gcnf => {
                &[b"p gcnf 3 5 3\n{1} 1 2 0\n{0} -2 0\n{2} -1 3 0\nc x\n{3} -3 0\n{3} 1 0\n"]
            }
            Format::Inccnf => &[b"p inccnf\n1 2 0\n-1 3 0\na -3 0\n-2 4 0\na -3 -4 0\na 0\n"],
            Format::Drat => &[b"13 -1 0\n-13 1 0\nd 13 -1 0\nc x\n-1 0\n0\n"],
            Format::Lrat => &[b"23 13 -1 0 0\n24 -13 1 0 -23 0\n24 d 23 0\n25 0 1 2 0\n"],
            Format::Aiger => &[
                AIGER,
                b"aag 3 2 0 1 1\n2\n4\n6\n6 2 5\ni0 7\ni1 9\n",
                b"aag 2 1 1 0 0 1\n2\n4 2 3\n4\nc\nMAPPING 1\n4 6\n",
            ],
            Format::Btor2 => &[BTOR2, DIGIT],
            Format::Witness => &[b"c x\n1\nb0b1\n01x\n1x\n.\n"],
            Format::Solution => &[b"c x\ns SATISFIABLE\nv 1 -2 3\nv -12 0\n", b"SAT\n-1 2 0\n"],
            Format::Named => &[NAMED, b"A: x1 x3\nB: !x1\nB: ~x3\n", b"wet\nd !rain wet\n0\n"],
            Format::Formula => &[b"I1 = !(rain & wet) | (sprinkler & true)\nI2 = wet\n"],
            Format::Tree => &[b"1 3\n2 3\n3 5\n4 5\n"],
            Format::Smtlib => &[include_bytes!("../../seeds/words.smt2")],
        };
        let mut seeds: Vec<Vec<u8>> = given.iter().map(|bytes| bytes.to_vec()).collect();
        for encoding in ENCODINGS {
            let mut bytes = Vec::new();
            match format {
                Format::Drat | Format::Lrat => self.write_proof(format, encoding, &mut bytes)?,
                Format::Aiger => aiger::write(&mut bytes, &self.circuit.0, encoding)?,
                Format::Witness if encoding == Encoding::Text => {
                    aiger::write_witness(&mut bytes, &counterexample(&self.circuit.0)?)?;
                }
                Format::Witness => {
                    let (model, layout) = &self.words;
                    btor2::write_witness(&mut bytes, &counterexample(model)?, (model, layout))?;
                }
                _ => continue,
            }
            seeds.push(bytes);
        }
        let is_clean = |seed: &Vec<u8>| self.read(format, Pieces::whole(seed)).contains(ACCEPTED);
        ensure!(seeds.iter().any(is_clean), "no seed of {format:?} is accepted");
        Ok(seeds)
    }

    fn write_proof(&self, format: Format, encoding: Encoding, out: &mut Vec<u8>) -> Result<()> {
        let options = drupe::solver::Options::preset(drupe::solver::Preset::Plain);
        let mut solver =
            Solver::with_tracer(options, (Mirror::new(), DratWriter::new(Vec::new(), encoding)));
        self.formula.iter().try_for_each(|(_, lits)| solver.add_lits(lits).map(drop))?;
        solver.solve();
        let (mirror, drat) = solver.into_tracer();
        if format == Format::Drat {
            *out = drat.finish()?;
            return Ok(());
        }
        let mut writer = LratWriter::new(out, encoding, self.formula.len() as u64);
        mirror.into_core(&Tuning::default(), &mut Budget::unlimited())?.lrat(
            |step| match step {
                LratStep::Add { id, lits, hints } => writer.add(id, lits, hints),
                LratStep::Delete(ids) => writer.delete(ids),
            },
        )?;
        Ok(writer.finish().map(drop)?)
    }

    /// A refusal is an ending like any other. A panic is a fault.
    pub fn read(&self, format: Format, bytes: Pieces) -> String {
        let endings = match format {
            Format::Cnf | Format::Gcnf | Format::Inccnf => vec![clauses(bytes)],
            Format::Drat | Format::Lrat => vec![self.proof(bytes)],
            Format::Aiger => vec![aiger_model(bytes), self.certificate(bytes), circuit(bytes)],
            Format::Btor2 => vec![btor2_model(bytes)],
            Format::Witness => vec![self.aiger_witness(bytes), self.btor2_witness(bytes)],
            Format::Solution => vec![self.solution(bytes)],
            Format::Named => vec![named_clauses(bytes), self.named_proof(bytes)],
            Format::Formula => vec![self.formulas(bytes)],
            Format::Tree => vec![tree(bytes)],
            Format::Smtlib => vec![script(bytes)],
        };
        let shown = endings.into_iter().map(|ending| {
            ending.map_or_else(|error| error.to_string(), |how| format!("{ACCEPTED} {how}"))
        });
        shown.collect::<Vec<_>>().join(" / ")
    }

    fn solution(&self, bytes: Pieces) -> Ending {
        let solution = solution::read(source(bytes)?, bytes.len().is_multiple_of(2))?;
        Ok(solution.check(&self.formula).expect_err("the formula has no solution").to_string())
    }

    fn named_proof(&self, bytes: Pieces) -> Ending {
        let numbered = named::number_proof(source(bytes)?, &self.names)?;
        Ok(format!("{} steps", numbered.lines().count()))
    }

    fn formulas(&self, bytes: Pieces) -> Ending {
        let circuit = named::read_interpolants(source(bytes)?, &self.names)?;
        Ok(format!("{:?}", circuit.evaluate(|_| true).first()))
    }

    fn proof(&self, bytes: Pieces) -> Ending {
        let (mut reader, mut proof) =
            (proof::Reader::new(source(bytes)?)?, OutsideProof::new(&self.formula)?);
        while let Some(step) = reader.next_step()? {
            step.apply_to(&mut proof)?;
        }
        let core = proof.finish(&Tuning::default(), &mut Budget::unlimited())?;
        assert_eq!(core.leaves().count(), self.formula.len(), "the formula needs all its clauses");
        Ok(format!("{:?} {}", reader.format(), core.has_rat()))
    }

    fn certificate(&self, bytes: Pieces) -> Ending {
        let (model, numbering) = &self.circuit;
        mc::check_certificate(
            model,
            &aiger::read_certificate(source(bytes)?, model, numbering)?,
            &mut budget(),
        )?;
        panic!("a certificate passes for a model that is unsafe")
    }

    fn aiger_witness(&self, bytes: Pieces) -> Ending {
        replay(&self.circuit.0, &aiger::read_witness(source(bytes)?, &self.circuit.0)?)
    }

    fn btor2_witness(&self, bytes: Pieces) -> Ending {
        replay(&self.words.0, &btor2::read_witness(source(bytes)?, &self.words.0, &self.words.1)?)
    }
}

fn counterexample(model: &Model) -> Result<mc::Witness> {
    match mc::check(model, &mc::Options::default(), &mut Budget::unlimited())?.verdict {
        Verdict::Unsafe(witness) => Ok(witness),
        _ => anyhow::bail!("a seed model should be unsafe"),
    }
}

fn replay(model: &Model, witness: &mc::Witness) -> Ending {
    mc::check_witness(model, witness)?;
    vcd::write(std::io::sink(), model, witness)?;
    Ok(String::new())
}

fn clauses(bytes: Pieces) -> Ending {
    let mut reader = dimacs::Reader::new(source(bytes)?)?.lenient(bytes.len().is_multiple_of(2));
    let mut solver = Interpolator::new();
    while let Some(item) = reader.next_item()? {
        match item {
            Item::Clause { group, lits } => solver.add_lits(Colour(group), lits)?,
            Item::Query(lits) => {
                _ = solver.solve_with(&drupe::itp::Query::new().select(lits), &mut budget())
            }
        }
    }
    if let Outcome::Unsat(mut refutation) =
        solver.solve_with(&drupe::itp::Query::new(), &mut budget())
    {
        refutation.interpolants_with(&Options::default(), &mut budget())?;
    }
    Ok(format!(
        "{:?} {:?}",
        reader.header().dialect,
        reader.warnings().iter().map(|it| it.cause()).collect::<Vec<_>>()
    ))
}

fn named_clauses(bytes: Pieces) -> Ending {
    let (formula, names) = named::read(source(bytes)?)?;
    for var in formula.iter().flat_map(|(_, lits)| lits).map(|lit| lit.var()) {
        assert_eq!(names.var(&names.name(var)), Some(var), "a name means its own variable");
    }
    Ok(format!("{} groups", formula.groups()))
}

fn tree(bytes: Pieces) -> Ending {
    let shape = Shape::Tree(interpolants::read_tree(source(bytes)?)?);
    Ok(format!("{} cuts", shape.a_sides(5)?.count()))
}

/// A script goes on after an error, so it is run to its end, and judged by its first error.
fn script(bytes: Pieces) -> Ending {
    const MEMORY: usize = 1 << 28;
    let mut context =
        Context::new(Settings::default(), budget().with_ticks(500_000).with_memory(MEMORY));
    context.settings.verify = true;
    let (mut answers, mut first_error) = (Vec::new(), None);
    Interpreter::new().run_source(source(bytes)?, &mut context, |response| {
        match response {
            Response::Status(status) => answers.push(status),
            Response::Error(error) => {
                assert!(!error.cause().contains("fault in drupe"), "{error}");
                first_error.get_or_insert(error);
            }
            _ => {}
        }
        anyhow::Ok(())
    })?;
    first_error.map_or_else(|| Ok(format!("{answers:?}")), |error| Err(error.into()))
}

fn aiger_model(bytes: Pieces) -> Ending {
    used(&aiger::read(source(bytes)?)?.0)
}

fn btor2_model(bytes: Pieces) -> Ending {
    used(&btor2::read(source(bytes)?)?.0)
}

fn used(model: &Model) -> Ending {
    model.validate().expect("a reader gives a sound model");
    Ok(aiger::write(std::io::sink(), model, Encoding::Binary).map(|()| String::new())?)
}

fn circuit(bytes: Pieces) -> Ending {
    Ok(format!("{} gates", interpolants::read(source(bytes)?)?.gates()))
}
