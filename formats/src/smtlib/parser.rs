//! From statements to commands. The parser keeps the declarations, since terms depend on them.

use drupe_word::{MAX_WIDTH, Sort, Terms};

use super::cuts::names;
use super::expression::values_of;
use super::operator::{Operator, all_of};
use super::statement::Item;
use super::symbols::{Function, Origin, Table, Type};
use super::{Assertion, Command, Cuts, Expression, Statement};
use crate::Error;
use crate::error::quote;

/// Understands statements, one after another. The [module's documentation](super) has an example.
#[derive(Clone, Debug, Default)]
pub struct Parser {
    /// The store of all the terms that are read.
    pub terms: Terms,
    pub(super) functions: Table<Function>,
    sorts: Table<Type>,
    /// The lengths of both tables at each `push`.
    scopes: Vec<(usize, usize)>,
    /// The bytes that the terms may take, during a call.
    pub(super) memory: usize,
}

/// Each command, and what follows its name.
const USAGE: [(&str, &str); 26] = [
    ("assert", " TERM"),
    ("check-sat", ""),
    ("check-sat-assuming", " (TERM ...)"),
    ("declare-const", " NAME SORT"),
    ("declare-fun", " NAME () SORT"),
    ("define-const", " NAME SORT TERM"),
    ("define-fun", " NAME ((NAME SORT) ...) SORT TERM"),
    ("define-sort", " NAME () SORT"),
    ("echo", " STRING"),
    ("exit", ""),
    ("get-assertions", ""),
    ("get-assignment", ""),
    ("get-info", " :KEYWORD"),
    ("get-interpolant", " (NAME ...)"),
    ("get-model", ""),
    ("get-option", " :KEYWORD"),
    ("get-unsat-assumptions", ""),
    ("get-unsat-core", ""),
    ("get-value", " (TERM ...)"),
    ("pop", " NUMBER"),
    ("push", " NUMBER"),
    ("reset", ""),
    ("reset-assertions", ""),
    ("set-info", " :KEYWORD VALUE"),
    ("set-logic", " NAME"),
    ("set-option", " :KEYWORD VALUE"),
];

const UNSUPPORTED: [&str; 6] = [
    "declare-datatype",
    "declare-datatypes",
    "declare-sort",
    "define-fun-rec",
    "define-funs-rec",
    "get-proof",
];

impl Parser {
    /// A parser that knows only the symbols of QF_BV.
    pub fn new() -> Parser {
        Parser::default()
    }

    /// The command of a statement, whose terms may make the store grow to `memory` bytes.
    ///
    /// # Errors
    /// The statement is no command of QF_BV. It has declared nothing then.
    pub fn parse(&mut self, statement: &Statement, memory: usize) -> Result<Command, Error> {
        self.memory = memory;
        let known = self.functions.len();
        self.command(statement.root()).inspect_err(|_| self.functions.truncate(known))
    }

    /// Opens a scope for declarations.
    pub fn push(&mut self) {
        self.scopes.push((self.functions.len(), self.sorts.len()));
    }

    /// Closes the innermost scope, if there is one, and forgets its declarations.
    pub fn pop(&mut self) {
        if let Some((functions, sorts)) = self.scopes.pop() {
            self.functions.truncate(functions);
            self.sorts.truncate(sorts);
        }
    }

    /// The declared constants, oldest first.
    pub fn declared(&self) -> impl Iterator<Item = (&str, Expression)> {
        self.symbols(Origin::Declared)
    }

    /// The terms that have been `:named`, oldest first.
    pub fn named(&self) -> impl Iterator<Item = (&str, Expression)> {
        self.symbols(Origin::Named)
    }

    fn symbols(&self, origin: Origin) -> impl Iterator<Item = (&str, Expression)> {
        let functions =
            self.functions.iter().filter(move |(_, function)| function.origin == origin);
        functions.map(|(name, function)| (name, function.body))
    }

    fn command(&mut self, root: Item<'_>) -> Result<Command, Error> {
        let items = root.list("a command in parentheses")?;
        let (head, arguments) = items.split_first().ok_or_else(|| root.expected("a command"))?;
        let name = head.word().unwrap_or_default();
        Ok(match (name, arguments) {
            ("set-logic", [logic]) => Command::SetLogic(logic.symbol()?.into()),
            ("set-option", [key, value]) => {
                Command::SetOption(key.keyword()?.into(), value.to_string())
            }
            ("get-option", [key]) => Command::GetOption(key.keyword()?.into()),
            ("set-info", [key] | [key, _]) => key.keyword().map(|_| Command::SetInfo)?,
            ("get-info", [key]) => Command::GetInfo(key.keyword()?.into()),

            ("declare-const", &[name, sort]) => self.declare(name, &[], sort)?,
            ("declare-fun", &[name, sorts, sort]) => {
                self.declare(name, &sorts.list("`()`")?, sort)?
            }
            ("define-const", &[name, sort, body]) => self.define_function(name, &[], sort, body)?,
            ("define-fun", &[name, parameters, sort, body]) => {
                self.define_function(name, &parameters.list("a list of parameters")?, sort, body)?
            }
            ("define-sort", &[name, parameters, sort]) => {
                self.define_sort(name, parameters, sort)?
            }

            ("assert", &[formula]) => Command::Assert(self.assertion(formula)?),
            ("check-sat", []) => Command::CheckSat(Vec::new()),
            ("check-sat-assuming", &[list]) => Command::CheckSat(self.each(list, Parser::formula)?),
            ("push", []) => Command::Push(1),
            ("push", [count]) => Command::Push(count.numeral()?),
            ("pop", []) => Command::Pop(1),
            ("pop", [count]) => Command::Pop(count.numeral()?),
            ("reset", []) => Command::Reset,
            ("reset-assertions", []) => Command::ResetAssertions,

            ("get-model", []) => Command::GetModel,
            ("get-value", &[list]) => Command::GetValue(
                self.each(list, |parser, item| parser.expression(item, Table::default()))?,
            ),
            ("get-assignment", []) => Command::GetAssignment,
            ("get-assertions", []) => Command::GetAssertions,
            ("get-unsat-core", []) => Command::GetUnsatCore,
            ("get-unsat-assumptions", []) => Command::GetUnsatAssumptions,
            ("get-interpolant", [list]) => {
                Command::GetInterpolant(names(&list.list("a list of names")?)?)
            }
            ("get-interpolants", _) => Command::GetInterpolants(Cuts::parse(root, arguments)?),
            ("echo", [text]) => Command::Echo(text.string()?.into()),
            ("exit", []) => Command::Exit,

            _ if UNSUPPORTED.contains(&name) => Command::Unsupported(name.into()),
            _ => {
                return Err(match USAGE.iter().find(|usage| usage.0 == name) {
                    Some((_, rest)) => root.error(format_args!("expected `({name}{rest})`")),
                    None => head.expected("the name of a command"),
                });
            }
        })
    }

    fn each(
        &mut self,
        list: Item<'_>,
        read: impl Fn(&mut Parser, Item<'_>) -> Result<Expression, Error>,
    ) -> Result<Vec<(String, Expression)>, Error> {
        let items = list.list("a list of terms")?.into_iter();
        items.map(|item| Ok((item.to_string(), read(self, item)?))).collect()
    }

    fn assertion(&mut self, mut item: Item<'_>) -> Result<Assertion, Error> {
        let (formula, text) = (self.formula(item)?, item.to_string());
        let mut assertion = Assertion { formula, text, names: Vec::new(), groups: Vec::new() };
        while let Some([mark, inner, attributes @ ..]) = item.as_list().as_deref()
            && mark.word() == Some("!")
        {
            assertion.names.extend(names(&values_of(":named", attributes)?)?);
            assertion.groups.extend(names(&values_of(":interpolation-group", attributes)?)?);
            item = *inner;
        }
        Ok(assertion)
    }

    fn declare(
        &mut self,
        name: Item<'_>,
        sorts: &[Item<'_>],
        sort: Item<'_>,
    ) -> Result<Command, Error> {
        if !sorts.is_empty() {
            return Err(
                name.unsupported(format_args!("the uninterpreted function {}", name.quoted()))
            );
        }
        let body = self.variable(name.symbol()?, sort)?;
        self.define(name, Function { parameters: Vec::new(), body, origin: Origin::Declared })?;
        Ok(Command::Declare)
    }

    fn define_function(
        &mut self,
        name: Item<'_>,
        parameters: &[Item<'_>],
        sort: Item<'_>,
        body: Item<'_>,
    ) -> Result<Command, Error> {
        let mut table = Table::default();
        for parameter in parameters {
            let (name, sort) = parameter.pair("a name and its sort, in parentheses")?;
            if table.get(name).is_some() {
                return Err(
                    parameter.error(format_args!("two parameters are called {}", quote(name)))
                );
            }
            table.insert(name, self.variable(name, sort)?);
        }
        let parameters = table.iter().map(|(_, &variable)| variable).collect();
        let (wanted, result) = (self.sort(sort)?, self.expression(body, table)?);
        all_of(wanted, &self.terms, &[result]).map_err(|cause| body.error(cause))?;
        self.define(name, Function { parameters, body: result, origin: Origin::Defined })?;
        Ok(Command::Declare)
    }

    pub(super) fn define(&mut self, item: Item<'_>, function: Function) -> Result<(), Error> {
        let name = item.symbol()?;
        let is_built_in = Operator::named(name).is_some() || matches!(name, "true" | "false");
        if is_built_in || self.functions.get(name).is_some() {
            return Err(item.error(format_args!("{} is declared already", item.quoted())));
        }
        self.functions.insert(name, function);
        Ok(())
    }

    fn define_sort(
        &mut self,
        name: Item<'_>,
        parameters: Item<'_>,
        sort: Item<'_>,
    ) -> Result<Command, Error> {
        if !parameters.list("`()`")?.is_empty() {
            return Err(parameters.unsupported("a sort with parameters"));
        }
        if name.symbol()? == "Bool" || self.sorts.get(name.symbol()?).is_some() {
            return Err(name.error(format_args!("{} is a sort already", name.quoted())));
        }
        self.sorts.insert(name.symbol()?, self.sort(sort)?);
        Ok(Command::Declare)
    }

    fn variable(&mut self, name: &str, sort: Item<'_>) -> Result<Expression, Error> {
        Ok(match self.sort(sort)? {
            Type::Bool => Expression::formula(self.terms.boolean(name)),
            Type::Word(word) => Expression::word(
                self.terms.variable(name, word).map_err(|error| sort.error(error))?,
            ),
        })
    }

    fn sort(&self, item: Item<'_>) -> Result<Type, Error> {
        let unsupported = || item.unsupported(format_args!("the sort {}", item.quoted()));
        match item.as_list().as_deref() {
            Some([mark, name, width])
                if (mark.word(), name.word()) == (Some("_"), Some("BitVec")) =>
            {
                sort_of_width(item, width.numeral()?).map(Type::Word)
            }
            Some(_) => Err(unsupported()),
            None => match item.symbol()? {
                "Bool" => Ok(Type::Bool),
                name => self.sorts.get(name).copied().ok_or_else(unsupported),
            },
        }
    }
}

pub(super) fn sort_of_width(item: Item<'_>, width: u32) -> Result<Sort, Error> {
    let refusal =
        || item.error(format_args!("a bit-vector has 1 to {MAX_WIDTH} bits, not {width}"));
    match width {
        0 => Err(refusal()),
        1..=MAX_WIDTH => Ok(Sort::BitVec(width)),
        _ => Err(refusal().unsupported()),
    }
}
