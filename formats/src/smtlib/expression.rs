//! Builds the term of an S-expression, with a stack of tasks in place of recursion.

use drupe_word::{Substitution, Term, Terms, Value};

use super::Parser;
use super::operator::{Operator, all_of};
use super::parser::sort_of_width;
use super::statement::Item;
use super::symbols::{Function, Origin, Table, Type};
use crate::Error;
use crate::error::quote;

/// A term, and whether SMT-LIB knows it as a `Bool`. To [`Terms`], that is a bit like any other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Expression {
    /// The term.
    pub term: Term,
    /// Whether its sort is `Bool`.
    pub is_bool: bool,
}

impl Expression {
    /// A term of one bit, as a `Bool`.
    pub fn formula(term: Term) -> Expression {
        Expression { term, is_bool: true }
    }

    /// A term as a bit-vector or an array.
    pub fn word(term: Term) -> Expression {
        Expression { term, is_bool: false }
    }

    /// A function of QF_BV, such as `bvadd`, or `extract` with its two indices.
    ///
    /// ```
    /// use drupe_formats::smtlib::Expression;
    /// use drupe_word::{Sort, Terms};
    ///
    /// let mut terms = Terms::new();
    /// let x = Expression::word(terms.variable("x", Sort::BitVec(8))?);
    /// let top = Expression::apply(&mut terms, "extract", &[7, 4], &[x])?;
    /// assert_eq!(top.to_smtlib(&terms), "((_ extract 7 4) x)");
    /// assert!(Expression::apply(&mut terms, "bvadd", &[], &[x, top]).is_err());
    /// # Ok::<(), drupe_word::Error>(())
    /// ```
    ///
    /// # Errors
    /// There is no such function, or the arguments do not suit it.
    pub fn apply(
        terms: &mut Terms,
        name: &str,
        indices: &[u32],
        arguments: &[Expression],
    ) -> Result<Expression, drupe_word::Error> {
        let refuse = drupe_word::Error::Misuse;
        let operator = if indices.is_empty() {
            Operator::named(name)
        } else {
            Operator::indexed(name, indices)
        };
        let operator = operator.ok_or_else(|| {
            refuse(format!("QF_BV has no function {} with {} indices", quote(name), indices.len()))
        })?;
        if arguments.is_empty() || !arguments.iter().all(|it| terms.contains(it.term)) {
            return Err(refuse(format!("{} needs operands from this store", quote(name))));
        }
        operator.apply(terms, arguments).map_err(|why| refuse(format!("in {}, {why}", quote(name))))
    }

    /// The sort, as SMT-LIB writes it.
    pub fn sort_to_smtlib(self, terms: &Terms) -> String {
        self.type_in(terms).to_string()
    }

    pub(super) fn type_in(self, terms: &Terms) -> Type {
        if self.is_bool { Type::Bool } else { Type::Word(terms.sort(self.term)) }
    }
}

enum Task<'s> {
    /// Leaves one more result.
    Visit(Item<'s>),
    /// Applies a function to the last results.
    Apply { head: Item<'s>, count: usize },
    /// Names the last results, for the body of a `let`.
    Bind { place: Item<'s>, names: Vec<&'s str> },
    /// Ends a `let`, before which there were this many local names.
    Unbind(usize),
    /// Gives the last result a lasting name.
    Name(Item<'s>),
}

struct Builder<'p, 's> {
    parser: &'p mut Parser,
    locals: Table<Expression>,
    tasks: Vec<Task<'s>>,
    results: Vec<Expression>,
    /// A lasting name must not hold a function's parameters.
    may_name: bool,
}

impl Parser {
    /// The term of an item, in which these parameters hide the script's symbols.
    pub(super) fn expression(
        &mut self,
        item: Item<'_>,
        parameters: Table<Expression>,
    ) -> Result<Expression, Error> {
        let (tasks, may_name) = (vec![Task::Visit(item)], parameters.len() == 0);
        let mut builder =
            Builder { parser: self, locals: parameters, tasks, results: Vec::new(), may_name };
        while let Some(task) = builder.tasks.pop() {
            builder.perform(task)?;
            if builder.parser.terms.bytes() > builder.parser.memory {
                let megabytes = builder.parser.memory >> 20;
                return Err(item
                    .error(format_args!("the terms pass the memory limit of {megabytes} MB"))
                    .unsupported());
            }
        }
        Ok(builder.results[0])
    }

    pub(super) fn formula(&mut self, item: Item<'_>) -> Result<Expression, Error> {
        let formula = self.expression(item, Table::default())?;
        all_of(Type::Bool, &self.terms, &[formula]).map_err(|cause| item.error(cause))?;
        Ok(formula)
    }
}

impl<'s> Builder<'_, 's> {
    fn perform(&mut self, task: Task<'s>) -> Result<(), Error> {
        match task {
            Task::Visit(item) => match item.as_list() {
                Some(items) => self.visit_list(item, &items)?,
                None => {
                    let atom = self.atom(item)?;
                    self.results.push(atom);
                }
            },
            Task::Apply { head, count } => {
                let arguments = self.results.split_off(self.results.len() - count);
                let result = self.apply(head, &arguments)?;
                self.results.push(result);
            }
            Task::Bind { place, names } => {
                let outside = self.locals.len();
                let values = self.results.split_off(self.results.len() - names.len());
                for (name, value) in names.into_iter().zip(values) {
                    if self.locals.is_newer_than(name, outside) {
                        return Err(place.error(format_args!("`let` binds {} twice", quote(name))));
                    }
                    self.locals.insert(name, value);
                }
            }
            Task::Unbind(length) => self.locals.truncate(length),
            Task::Name(name) if self.may_name => {
                let body = *self.results.last().expect("the named term has been visited");
                self.parser.define(
                    name,
                    Function { parameters: Vec::new(), body, origin: Origin::Named },
                )?;
            }
            Task::Name(name) => {
                return Err(name.error("a function with parameters cannot name a term"));
            }
        }
        Ok(())
    }

    fn visit_list(&mut self, list: Item<'s>, items: &[Item<'s>]) -> Result<(), Error> {
        let [head, ref rest @ ..] = items[..] else { return Err(list.expected("a term")) };
        match (head.word(), rest) {
            (Some("let"), &[bindings, body]) => {
                let bindings = bindings.list("a list of bindings")?.into_iter();
                let pairs =
                    bindings.map(|binding| binding.pair("a name and its term, in parentheses"));
                let (names, values): (Vec<_>, Vec<_>) = pairs.collect::<Result<_, _>>()?;
                let bind = Task::Bind { place: list, names };
                self.tasks.extend([Task::Unbind(self.locals.len()), Task::Visit(body), bind]);
                self.tasks.extend(values.into_iter().rev().map(Task::Visit));
            }
            (Some("let"), _) => return Err(list.error("`let` takes a list of bindings and a term")),
            (Some("!"), &[term, ref attributes @ ..]) => {
                self.tasks.extend(values_of(":named", attributes)?.into_iter().map(Task::Name));
                self.tasks.push(Task::Visit(term));
            }
            (Some("_"), &[name, width])
                if name.word().is_some_and(|name| name.starts_with("bv")) =>
            {
                let width = width.numeral()?;
                sort_of_width(list, width)?;
                let value = name.word().and_then(|name| Value::parse_wrapping(&name[2..], width));
                let constant = self.constant(list, value)?;
                self.results.push(constant);
            }
            (Some("forall" | "exists" | "match" | "lambda" | "as"), _) => {
                return Err(head.unsupported(head.quoted()));
            }
            (Some("_"), _) | (_, []) => return Err(list.expected("a term")),
            _ => {
                self.tasks.push(Task::Apply { head, count: rest.len() });
                self.tasks.extend(rest.iter().rev().copied().map(Task::Visit));
            }
        }
        Ok(())
    }

    fn atom(&mut self, item: Item<'_>) -> Result<Expression, Error> {
        let word = item.word().unwrap_or_default();
        for (prefix, radix) in [("#b", 2u32), ("#x", 16)] {
            if let Some(digits) = word.strip_prefix(prefix) {
                let width =
                    u32::try_from(digits.len()).ok().and_then(|n| n.checked_mul(radix.ilog2()));
                return self
                    .constant(item, width.and_then(|width| Value::parse(digits, radix, width)));
            }
        }
        if word.starts_with(|first: char| first.is_ascii_digit()) {
            let advice = "a bit-vector is written `#b0101`, `#x5` or `(_ bv5 4)`";
            return Err(item
                .error(format_args!("the number {} is unsupported: {advice}", item.quoted()))
                .unsupported());
        }
        let name = item.symbol().map_err(|_| item.expected("a term"))?;
        if let Some(&local) = self.locals.get(name) {
            return Ok(local);
        }
        match name {
            "true" => Ok(Expression::formula(Term::TRUE)),
            "false" => Ok(Expression::formula(Term::FALSE)),
            name if Operator::named(name).is_some() => {
                Err(item.error(format_args!("{} needs operands", item.quoted())))
            }
            _ => self.call(item, &[]),
        }
    }

    fn constant(&mut self, item: Item<'_>, value: Option<Value>) -> Result<Expression, Error> {
        let value = value.ok_or_else(|| item.expected("a bit-vector constant"))?;
        self.parser.terms.constant(value).map(Expression::word).map_err(|error| item.error(error))
    }

    fn apply(&mut self, head: Item<'_>, arguments: &[Expression]) -> Result<Expression, Error> {
        let operator = match head.as_list().as_deref() {
            Some([mark, name, indices @ ..]) if mark.word() == Some("_") => {
                let indices: Vec<u32> =
                    indices.iter().map(|index| index.numeral()).collect::<Result<_, _>>()?;
                Operator::indexed(name.symbol()?, &indices)
                    .ok_or_else(|| head.expected("a function of QF_BV"))?
            }
            Some(_) => return Err(head.expected("a function of QF_BV")),
            None => match Operator::named(head.symbol()?) {
                Some(operator) => operator,
                None => return self.call(head, arguments),
            },
        };
        let result = operator.apply(&mut self.parser.terms, arguments);
        result.map_err(|cause| head.error(format_args!("in {}, {cause}", head.quoted())))
    }

    /// One of the script's own functions or constants.
    fn call(&mut self, head: Item<'_>, arguments: &[Expression]) -> Result<Expression, Error> {
        let Parser { functions, terms, .. } = &mut *self.parser;
        let unknown = || head.error(format_args!("{} is not declared", head.quoted()));
        let Function { parameters, body, .. } =
            functions.get(head.symbol()?).ok_or_else(unknown)?;
        let refuse = |cause: String| head.error(format_args!("in {}, {cause}", head.quoted()));
        if parameters.len() != arguments.len() {
            return Err(refuse(format!(
                "expected {} operands, found {}",
                parameters.len(),
                arguments.len()
            )));
        }
        let mut substitution = Substitution::new();
        for (parameter, &argument) in parameters.iter().zip(arguments) {
            all_of(parameter.type_in(terms), terms, &[argument]).map_err(refuse)?;
            substitution
                .bind(terms, parameter.term, argument.term)
                .expect("their sorts are the same");
        }
        Ok(Expression { term: substitution.apply(terms, body.term), ..*body })
    }
}

/// The value of each attribute with this keyword.
pub(super) fn values_of<'s>(
    keyword: &str,
    attributes: &[Item<'s>],
) -> Result<Vec<Item<'s>>, Error> {
    let (mut values, mut items) = (Vec::new(), attributes.iter().copied().peekable());
    while let Some(item) = items.next() {
        let value = items.next_if(|next| !next.word().is_some_and(|word| word.starts_with(':')));
        if item.keyword()? == keyword {
            values
                .push(value.ok_or_else(|| item.error(format_args!("`{keyword}` lacks its name")))?);
        }
    }
    Ok(values)
}
