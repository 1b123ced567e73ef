//! Judges a learner's answer to a question about a problem.

use drupe_aig::{Aig, Edge};
use drupe_formats::Source;
use drupe_formats::named::{self, Answers};
use drupe_itp::{Interpolants, Options, Shape, verify};
use drupe_solver::{Budget, Lit};

use super::conditions::{Check, Conditions};
use super::cuts::Cut;
use super::logic::Logic;
use super::wording::{Wording, count};
use super::{Error, MOST_GROUPS, Problem, Rules, chains};

/// What a learner is asked for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Question {
    /// Any interpolants, one for each cut.
    Interpolant,
    /// What resolving the clauses in their order gives, as far as that goes.
    Resolvent,
    /// A DRUP proof.
    Proof,
    /// The names of an unsatisfiable set of clauses, none of which can be left out.
    Core,
    /// The label, at the first cut, of the clause with this name or text, such as `R2` or `⊥`.
    Label(String),
}

impl std::str::FromStr for Question {
    type Err = Error;

    fn from_str(text: &str) -> Result<Question, Error> {
        Ok(match (text, text.strip_prefix("label:")) {
            ("interpolant", _) => Question::Interpolant,
            ("resolvent", _) => Question::Resolvent,
            ("proof", _) => Question::Proof,
            ("core", _) => Question::Core,
            (_, Some(name)) => Question::Label(name.to_owned()),
            _ => {
                let known = "`interpolant`, `resolvent`, `proof`, `core` or such as `label:R2`";
                return Err(Error::Unfit(format!(
                    "there is no question `{text}`: ask for {known}"
                )));
            }
        })
    }
}

/// Each condition that an answer must meet, with a counterexample and a hint where it does not.
#[derive(Clone, Debug)]
pub struct Verdict {
    pub(super) checks: Vec<Check>,
}

impl Verdict {
    /// Whether every condition holds.
    pub fn is_right(&self) -> bool {
        self.checks.iter().all(|check| check.holds)
    }
}

impl Problem {
    /// Judges an answer. One that cannot be read is an error.
    #[doc(hidden)]
    pub fn assess(
        &self,
        question: &Question,
        answer: Source,
        options: &Options,
        budget: &mut Budget,
    ) -> Result<Verdict, Error> {
        let wording = Wording::new(self);
        let checks = match question {
            Question::Interpolant => {
                let answers = named::read_answers(answer, &wording.names)?;
                self.assess_interpolants(&answers, &wording, &options.shape, budget)?
            }
            Question::Resolvent => vec![self.assess_resolvent(answer, &wording, budget)?],
            Question::Proof => vec![self.assess_proof(answer, options, budget)?],
            Question::Core => self.assess_core(answer, &wording, budget)?,
            Question::Label(name) => vec![self.assess_label(name, answer, options, budget)?],
        };
        Ok(Verdict { checks })
    }

    /// The first condition that interpolants fail, for a problem of any size.
    pub(super) fn first_fault(
        &self,
        answers: &Answers,
        wording: &Wording,
        shape: &Shape,
        budget: &mut Budget,
    ) -> Result<Option<String>, Error> {
        if let Some(violation) = verify(&self.formula, shape, &answers.circuit, budget)? {
            return Ok(Some(wording.violation(&violation)));
        }
        // A circuit forgets the variables that cancel. The AND of all that were written does not.
        let (mut aig, variables) = (Aig::without_two_level_rules(), answers.mentions.concat());
        let conjunction = |mentions: &Vec<_>| {
            let inputs: Vec<Edge> = mentions.iter().map(|_| aig.input()).collect();
            aig.and_all(inputs)
        };
        let outputs = answers.mentions.iter().map(conjunction).collect();
        let written =
            verify(&self.formula, shape, &Interpolants::new(aig, outputs, variables)?, budget)?;
        Ok(written.and_then(|violation| violation.variable()).map(|var| {
            let name = wording.names.name(var);
            format!("it is equivalent to a right answer, but uses the forbidden variable {name}, which is not shared at its cut")
        }))
    }

    fn assess_interpolants(
        &self,
        answers: &Answers,
        wording: &Wording,
        shape: &Shape,
        budget: &mut Budget,
    ) -> Result<Vec<Check>, Error> {
        if self.formula.groups() < 2 {
            return Err(Error::OneGroup);
        }
        if self.formula.groups() > MOST_GROUPS {
            let claim = "the formulas are interpolants".to_owned();
            return Ok(vec![match self.first_fault(answers, wording, shape, budget)? {
                None => Check::passed(claim, "Every condition holds.".to_owned()),
                Some(fault) => Check::failed(claim, format!("No: {fault}."), String::new()),
            }]);
        }
        let cuts = Cut::all(&self.formula, shape)?;
        if let Some(check) = miscount(answers, cuts.len()) {
            return Ok(vec![check]);
        }
        let conditions =
            Conditions { formula: &self.formula, wording, cuts: &cuts, circuit: &answers.circuit };
        Ok(conditions.check(&answers.mentions, budget)?)
    }

    fn assess_resolvent(
        &self,
        answer: Source,
        wording: &Wording,
        budget: &mut Budget,
    ) -> Result<Check, Error> {
        let mut clauses = self.formula.iter().map(|(_, lits)| lits);
        let (mut resolvent, mut pivots) = (clauses.next().unwrap_or_default().to_vec(), Vec::new());
        for lits in clauses {
            let clashes: Vec<Lit> =
                lits.iter().copied().filter(|&lit| resolvent.contains(&!lit)).collect();
            let [pivot] = clashes[..] else { break };
            resolvent = chains::resolve(&resolvent, lits, pivot);
            pivots.push(pivot.var());
        }
        if pivots.is_empty() {
            return Err(Error::Unfit(
                "the first two clauses do not clash in exactly one variable".to_owned(),
            ));
        }
        let hint = format!(
            "Resolve on {}: a pivot drops out, and every other literal stays.",
            wording.variables(&pivots)
        );
        compare(answer, ("the resolvent", &wording.clause(&resolvent), &hint), wording, budget)
    }

    fn assess_label(
        &self,
        name: &str,
        answer: Source,
        options: &Options,
        budget: &mut Budget,
    ) -> Result<Check, Error> {
        let story = self.tell(None, options, budget)?;
        let labelled = story
            .nodes
            .iter()
            .filter(|node| node.name == name || node.text == name)
            .find_map(|node| node.labelled.zip(node.labels.first()));
        let (step, label) =
            labelled.ok_or_else(|| Error::Unfit(format!("no clause {name} gets a label")))?;
        let rules =
            story.steps[step].calculations[0].lines.iter().filter(|line| !line.rule.is_empty());
        let rules = rules.map(|line| match line.owner {
            "" => format!("Take {}.", line.rule),
            owner => format!(
                "With {}, the pivot {} belongs to {owner}: take {}.",
                line.name, line.pivot, line.rule
            ),
        });
        let hint = rules.collect::<Vec<_>>().join(" ");
        compare(
            answer,
            (&format!("the label of {name}"), label, &hint),
            &Wording::new(self),
            budget,
        )
    }

    fn assess_proof(
        &self,
        answer: Source,
        options: &Options,
        budget: &mut Budget,
    ) -> Result<Check, Error> {
        let claim = "the lemmas are a DRUP proof".to_owned();
        let (text, hint) =
            match self.tell(Some((self.open_proof(answer)?, Rules::Drup)), options, budget) {
                Ok(_) => {
                    return Ok(Check::passed(
                        claim,
                        "Each follows by unit propagation, and so does the empty clause."
                            .to_owned(),
                    ));
                }
                Err(Error::WrongStep { text, .. }) => {
                    (text, "Put a lemma before it that lets propagation go on from there.")
                }
                Err(Error::Proof { cause, .. }) => (
                    format!("No: {cause}."),
                    "Add lemmas, until unit propagation alone reaches a conflict.",
                ),
                Err(error) => return Err(error),
            };
        Ok(Check::failed(claim, text, hint.to_owned()))
    }

    fn assess_core(
        &self,
        answer: Source,
        wording: &Wording,
        budget: &mut Budget,
    ) -> Result<Vec<Check>, Error> {
        let chosen = self.read_clause_names(answer)?;
        let mut model_without = |left_out: Option<usize>| {
            let is_in = |clause: usize| chosen.contains(&clause) && Some(clause) != left_out;
            let clauses = self.formula.iter().enumerate().filter(|&(clause, _)| is_in(clause));
            let mut logic = Logic::new();
            let all = logic.clauses(&mut clauses.map(|(_, (_, lits))| lits));
            logic.refute(all, Edge::FALSE, budget)
        };
        let claim = "the clauses are unsatisfiable".to_owned();
        if let Some(values) = model_without(None)? {
            let text = format!("They all hold under {}.", wording.values(&values));
            return Ok(vec![Check::failed(
                claim,
                text,
                "Add a clause that these values do not satisfy.".to_owned(),
            )]);
        }
        let unsatisfiable = Check::passed(claim, "No values make them all true.".to_owned());
        let claim = "none can be left out".to_owned();
        for &clause in &chosen {
            if model_without(Some(clause))?.is_none() {
                let text = format!("The others are unsatisfiable without C{}.", clause + 1);
                let hint = "Keep only what the empty clause rests on.".to_owned();
                return Ok(vec![unsatisfiable, Check::failed(claim, text, hint)]);
            }
        }
        Ok(vec![
            unsatisfiable,
            Check::passed(claim, "Without any one, the others can be satisfied.".to_owned()),
        ])
    }

    /// The places of the clauses in a list such as `C1, C3 and C4`.
    fn read_clause_names(&self, answer: Source) -> Result<Vec<usize>, Error> {
        let bytes = named::read_bytes(answer, 1 << 20)?;
        let text = String::from_utf8_lossy(&bytes);
        let words = text
            .split(|letter: char| !letter.is_alphanumeric())
            .filter(|word| !["", "and"].contains(word));
        let place = |word: &str| {
            let number = word.trim_start_matches(['C', 'c']).parse().ok();
            let number = number.filter(|number| (1..=self.formula.len()).contains(number));
            let unknown =
                || format!("`{word}` is no clause: name some of C1 to C{}", self.formula.len());
            number.map(|number: usize| number - 1).ok_or_else(|| Error::Unfit(unknown()))
        };
        words.map(place).collect()
    }
}

/// Fails unless there are this many formulas.
pub(super) fn miscount(answers: &Answers, wanted: usize) -> Option<Check> {
    let (found, claim) =
        (answers.mentions.len(), format!("the answer has {}", count(wanted, "formula")));
    (found != wanted).then(|| {
        Check::failed(
            claim,
            format!("It has {found}."),
            "Write each formula on one line.".to_owned(),
        )
    })
}

/// Whether an answer is equivalent to the expected formula.
fn compare(
    answer: Source,
    (what, expected, hint): (&str, &str, &str),
    wording: &Wording,
    budget: &mut Budget,
) -> Result<Check, Error> {
    let answers = named::read_answers(answer, &wording.names)?;
    if let Some(check) = miscount(&answers, 1) {
        return Ok(check);
    }
    let expected =
        named::read_interpolants(Source::new(what, expected.as_bytes())?, &wording.names)?;
    let (claim, mut logic) = (format!("it is {what}"), Logic::new());
    let both = [&answers.circuit, &expected].map(|circuit| logic.import(circuit, &[])[0]);
    Ok(match logic.difference(both, budget)? {
        None => Check::passed(claim, "The two agree under all values.".to_owned()),
        Some((values, value)) => {
            let text = format!(
                "Under {}, your formula is {value}, but {what} is {}.",
                wording.values(&values),
                !value
            );
            Check::failed(claim, text, hint.to_owned())
        }
    })
}
