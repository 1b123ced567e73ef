//! Literals and clauses, from Python's integers, iterables and NumPy's arrays.

use drupe::formats::dimacs::{Header, Writer};
use drupe::itp::Formula;
use drupe::{Colour, Lit, Var};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyInt, PyList, PySlice, PyString, PyTuple};

use crate::failure::{Result, misuse};
use crate::files::written;

/// The numbers that are converted between two pauses: a few milliseconds' work.
const BATCH: usize = 1 << 16;

fn refuse_number(number: impl std::fmt::Display) -> crate::failure::Failure {
    misuse(format_args!("{number} is not a literal: use a non-zero integer between ±{}", i32::MAX))
}

fn from_number(number: i64) -> Result<Lit> {
    let lit = i32::try_from(number).ok().and_then(|number| Lit::from_dimacs(number).ok());
    lit.ok_or_else(|| refuse_number(number))
}

fn expected(what: &str, found: &Bound<'_, PyAny>) -> PyErr {
    match found.get_type().name() {
        Ok(name) => PyTypeError::new_err(format!("expected {what}, found {name}")),
        Err(error) => error,
    }
}

#[inline]
pub fn literal(number: &Bound<'_, PyAny>) -> Result<Lit> {
    // `True` would be variable 1, which is hardly what was meant.
    if number.is_instance_of::<PyBool>() {
        return Err(expected("a literal", number).into());
    }
    match number.extract() {
        Ok(number) => from_number(number),
        Err(_) if number.is_instance_of::<PyInt>() => Err(refuse_number("a number so large")),
        Err(error) if error.is_instance_of::<PyTypeError>(number.py()) => {
            Err(expected("a literal, which is an integer", number).into())
        }
        Err(error) => Err(error.into()),
    }
}

pub fn variable(number: &Bound<'_, PyAny>) -> Result<Var> {
    let lit = literal(number)?;
    if lit.is_negative() {
        return Err(misuse(format_args!("{lit} is not a variable: use a positive integer")));
    }
    Ok(lit.var())
}

/// Replaces `lits` by those of any iterable.
pub fn read_into(numbers: &Bound<'_, PyAny>, lits: &mut Vec<Lit>) -> Result<()> {
    lits.clear();
    let mut push = |number: Bound<'_, PyAny>| literal(&number).map(|lit| lits.push(lit));
    if let Ok(list) = numbers.cast_exact::<PyList>() {
        list.iter().try_for_each(push)
    } else if let Ok(tuple) = numbers.cast_exact::<PyTuple>() {
        tuple.iter().try_for_each(push)
    } else {
        iterate(numbers, "an iterable of literals")?.enumerate().try_for_each(|(count, number)| {
            if count % BATCH == BATCH - 1 {
                pause(numbers.py())?;
            }
            push(number?)
        })
    }
}

pub fn literals(numbers: &Bound<'_, PyAny>) -> Result<Vec<Lit>> {
    let mut lits = Vec::new();
    read_into(numbers, &mut lits).map(|()| lits)
}

pub fn variables(numbers: &Bound<'_, PyAny>) -> Result<Vec<Var>> {
    iterate(numbers, "an iterable of variables")?.map(|number| variable(&number?)).collect()
}

pub fn numbers(lits: &[Lit]) -> Vec<i32> {
    lits.iter().map(|lit| lit.to_dimacs()).collect()
}

fn iterate<'py>(
    items: &Bound<'py, PyAny>,
    what: &str,
) -> PyResult<Bound<'py, pyo3::types::PyIterator>> {
    let is_text = items.is_instance_of::<PyString>() || items.is_instance_of::<PyBytes>();
    if is_text || items.is_instance_of::<PyInt>() {
        return Err(expected(what, items));
    }
    items.try_iter()
}

/// Gives other threads and Ctrl-C their turn, in work that needs the interpreter lock.
fn pause(py: Python<'_>) -> PyResult<()> {
    py.detach(|| ());
    py.check_signals()
}

pub type Take<'f> = &'f mut dyn FnMut(&[Lit]) -> Result<()>;

/// Passes on each clause of an iterable or an array.
pub fn for_each(clauses: &Bound<'_, PyAny>, take: Take<'_>) -> Result<()> {
    if let Some(dtype) = clauses.getattr_opt("dtype")?.filter(|_| is_array(clauses)) {
        let kind: char = dtype.getattr("kind")?.extract()?;
        if matches!(kind, 'i' | 'u') {
            return for_each_in_array(clauses, kind == 'u', take);
        }
    }
    let (mut lits, mut since_pause) = (Vec::new(), 0);
    for clause in iterate(clauses, "an iterable of clauses")? {
        read_into(&clause?, &mut lits)?;
        take(&lits)?;
        since_pause += lits.len() + 1;
        if since_pause >= BATCH {
            since_pause = 0;
            pause(clauses.py())?;
        }
    }
    Ok(())
}

/// The bytes of a masked array have filler in them, which would pass for literals.
fn is_array(object: &Bound<'_, PyAny>) -> bool {
    let has = |name: &str| object.hasattr(name).unwrap_or(false);
    ["shape", "astype", "tobytes"].into_iter().all(has) && !has("mask")
}

/// A matrix has a clause in each row, which zeros may pad. A vector has a zero after each clause.
fn for_each_in_array(array: &Bound<'_, PyAny>, is_unsigned: bool, take: Take<'_>) -> Result<()> {
    let (rows, width) = match array.getattr("shape")?.extract::<Vec<usize>>()?[..] {
        [rows] => (rows, None),
        [rows, width] if width > 0 || rows == 0 => (rows, Some(width.max(1))),
        _ => return Err(misuse("an array of clauses has one dimension, or two with a column")),
    };
    let (step, mut lits) = (BATCH.div_ceil(width.unwrap_or(1)), Vec::new());
    for first in (0..rows).step_by(step) {
        let slice = PySlice::new(array.py(), first as isize, (first + step) as isize, 1);
        let block = array.get_item(slice)?.call_method1("astype", ("int64",))?;
        let bytes = block.call_method0("tobytes")?;
        let words = bytes.extract::<&[u8]>().map_err(PyErr::from)?.as_chunks().0;
        let block: Vec<i64> = words.iter().map(|&word| i64::from_ne_bytes(word)).collect();
        if let Some(&wrapped) = block.iter().find(|&&number| is_unsigned && number < 0) {
            return Err(refuse_number(wrapped as u64));
        }
        match width {
            Some(width) => {
                block.chunks(width).try_for_each(|row| take_row(row, &mut lits, take))?
            }
            None => take_terminated(&block, &mut lits, take)?,
        }
        pause(array.py())?;
    }
    if width.is_none() && !lits.is_empty() {
        return Err(misuse("in an array of one dimension, each clause must end in 0"));
    }
    Ok(())
}

fn take_row(row: &[i64], lits: &mut Vec<Lit>, take: Take<'_>) -> Result<()> {
    // A row of zeros may be one that was never filled, and must not pass for the empty clause.
    let last = row.iter().rposition(|&number| number != 0);
    let last = last.ok_or_else(|| misuse("a row of the array holds only zeros"))?;
    lits.clear();
    row[..=last].iter().try_for_each(|&number| from_number(number).map(|lit| lits.push(lit)))?;
    take(lits)
}

/// `lits` holds the start of a clause, before and after.
fn take_terminated(numbers: &[i64], lits: &mut Vec<Lit>, take: Take<'_>) -> Result<()> {
    for &number in numbers {
        if number == 0 {
            take(lits)?;
            lits.clear();
        } else {
            lits.push(from_number(number)?);
        }
    }
    Ok(())
}

/// Clauses as a DIMACS file, which is what whole jobs read.
#[pyfunction]
pub fn dimacs(clauses: &Bound<'_, PyAny>) -> Result<Vec<u8>> {
    let (mut formula, mut variables) = (Formula::new(), 0);
    for_each(clauses, &mut |lits| {
        variables = lits.iter().map(|lit| lit.to_dimacs().unsigned_abs()).fold(variables, u32::max);
        formula.push(Colour::A, lits);
        Ok(())
    })?;
    written(clauses.py(), |out| {
        let mut writer = Writer::new(out, Header::plain(variables, formula.len() as u64));
        formula.iter().try_for_each(|(_, lits)| writer.clause(0, lits))?;
        writer.finish().map(drop)
    })
}
