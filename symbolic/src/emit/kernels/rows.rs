//! The equations of a kernel, with exact weights on whole offsets.

use super::plan::{Edges, Scalar};
use super::unfit;
use crate::algebra::Value;
use crate::derive::{Ratios, STEP};
use crate::syntax::Axis;
use crate::{Result, limits};
use rug::Rational;
use std::collections::BTreeSet;

/// A kernel to make.
pub(super) struct Request {
    pub name: String,
    /// What it computes. Where the arrays lie is added later.
    pub summary: String,
    pub job: Job,
    pub rows: Rows,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Job {
    /// The known side of the interior row.
    Sum(Edges),
    /// The unknowns. The edges are kept or periodic.
    Solve(Edges),
    Bands,
}

#[derive(Clone)]
pub(super) struct Rows {
    pub axes: Vec<Axis>,
    /// The names of the steps, in the order of their arguments.
    pub steps: Vec<String>,
    pub inputs: Vec<Input>,
    /// The given values, in the order of their arguments.
    pub data: Vec<Scalar>,
    pub interior: Row,
    /// The rows at each end of a line, the outermost first. An end with none has given values.
    pub ends: [Vec<Row>; 2],
}

#[derive(Clone, PartialEq)]
pub(super) struct Input {
    pub name: String,
    pub meaning: String,
    /// How far each entry lies after the node of its index.
    pub shift: Vec<Rational>,
}

/// The sum of its unknown terms equals the sum of the others. An empty row leaves the result as it is.
pub(super) type Row = Vec<Term>;

#[derive(Clone)]
pub(super) struct Term {
    pub operand: Operand,
    /// From the node of its row.
    pub offsets: Vec<i64>,
    pub weight: Value,
}

#[derive(Clone, PartialEq)]
pub(super) enum Operand {
    Unknown,
    Input(usize),
    /// The same at each node: a function of the parameters, times a given value if there is one.
    Constant {
        factor: Value,
        datum: Option<Scalar>,
    },
}

impl Operand {
    pub fn datum(datum: Scalar) -> Operand {
        Operand::Constant {
            factor: Value::one(),
            datum: Some(datum),
        }
    }
}

impl Term {
    /// A term of left side minus right side, moved to the side on which it belongs.
    pub fn of_residual(operand: Operand, offsets: Vec<i64>, weight: &Value) -> Term {
        let weight = match operand {
            Operand::Unknown => weight.clone(),
            _ => -weight,
        };
        Term {
            operand,
            offsets,
            weight,
        }
    }

    /// The unknown of a row's own node.
    pub fn own_unknown() -> Term {
        Term::of_residual(Operand::Unknown, vec![0], &Value::one())
    }

    pub fn is_unknown(&self) -> bool {
        self.operand == Operand::Unknown
    }

    pub fn is_constant(&self) -> bool {
        matches!(self.operand, Operand::Constant { .. })
    }
}

pub(super) fn uneven() -> crate::Error {
    unfit(
        "its nodes are not whole steps apart",
        "kernels need a uniform grid; the weights are generated all the same",
    )
}

pub(super) fn overreaching() -> crate::Error {
    unfit(
        "its interior row reaches past the rows at an end",
        "give that end more rows",
    )
}

/// A place as the node at or before it on each axis, and the rest.
pub(super) fn split(place: &[Value]) -> Result<(Vec<i64>, Vec<Rational>)> {
    let along = |place: &Value| {
        let (rest, whole) = place.as_rational()?.clone().fract_floor(0.into());
        Some((whole.to_i64()?, rest))
    };
    let (nodes, shift): (Vec<i64>, _) = place
        .iter()
        .map(along)
        .collect::<Option<_>>()
        .ok_or_else(uneven)?;
    match nodes
        .iter()
        .any(|node| node.unsigned_abs() > limits::STENCIL_WIDTH as u64)
    {
        true => Err(limits::exceeded("a stencil's width", limits::STENCIL_WIDTH)),
        false => Ok((nodes, shift)),
    }
}

impl Rows {
    pub fn along_x() -> Rows {
        Rows {
            axes: vec![Axis::X],
            steps: vec![STEP.to_owned()],
            inputs: Vec::new(),
            data: Vec::new(),
            interior: Row::new(),
            ends: Default::default(),
        }
    }

    /// The operand and the offsets of an input's value. An input that is new becomes the last argument.
    pub fn input(
        &mut self,
        name: &str,
        meaning: &str,
        place: &[Value],
    ) -> Result<(Operand, Vec<i64>)> {
        let (offsets, shift) = split(place)?;
        let input = Input {
            name: name.to_owned(),
            meaning: meaning.to_owned(),
            shift,
        };
        let known = self.inputs.iter().position(|own| own.meaning == meaning);
        let position = known.unwrap_or(self.inputs.len());
        self.inputs.extend(known.is_none().then(|| input.clone()));
        match self.inputs[position] == input {
            true => Ok((Operand::Input(position), offsets)),
            false => Err(uneven()),
        }
    }

    /// The operand of a given value. One that is new becomes the last argument.
    pub fn datum(&mut self, name: String, meaning: String) -> Scalar {
        let datum = Scalar::Datum { name, meaning };
        if !self.data.contains(&datum) {
            self.data.push(datum.clone());
        }
        datum
    }

    pub fn all(&self) -> impl Iterator<Item = &Row> {
        let [left, right] = &self.ends;
        left.iter()
            .chain([&self.interior])
            .chain(right.iter().rev())
    }

    fn all_mut(&mut self) -> impl Iterator<Item = &mut Row> {
        self.ends.iter_mut().flatten().chain([&mut self.interior])
    }

    /// Whether each row has its own unknown and no other.
    pub fn is_explicit(&self) -> bool {
        self.all().filter(|row| !row.is_empty()).all(|row| {
            let unknowns = Vec::from_iter(row.iter().filter(|term| term.is_unknown()));
            matches!(unknowns[..], [only] if only.offsets.iter().all(|offset| *offset == 0))
        })
    }

    /// Divides each row of an explicit system by the weight of its unknown.
    pub fn normalise(&mut self) -> Result<()> {
        if !self.is_explicit() {
            return Ok(());
        }
        for row in self.all_mut() {
            if let Some(unknown) = row.iter().find(|term| term.is_unknown()) {
                let factor = unknown.weight.reciprocal()?;
                row.iter_mut()
                    .for_each(|term| term.weight = &term.weight * &factor);
            }
        }
        Ok(())
    }

    /// Writes the weights in the mesh ratios. One that has fewer names without them, as `dt` has before a source,
    /// stays so, unless the kernel would then need more arguments.
    pub fn express(&mut self, ratios: &Ratios) -> Result<()> {
        let mut mixed = self.clone();
        for (term, other) in self.all_mut().flatten().zip(mixed.all_mut().flatten()) {
            term.weight = ratios.express(&term.weight)?;
            let mut put_back = ratios.values.iter().rev();
            let plain = put_back.try_fold(term.weight.clone(), |weight, (name, value)| {
                weight.replace(name, value)
            })?;
            let plain = with_fixed_values(&plain, ratios)?;
            let is_shorter = plain.parameters().len() < term.weight.parameters().len();
            other.weight = if is_shorter {
                plain
            } else {
                term.weight.clone()
            };
        }
        if mixed.parameters().len() <= self.parameters().len() {
            *self = mixed;
        }
        Ok(())
    }

    pub fn parameters(&self) -> BTreeSet<String> {
        let names = |term: &Term| match &term.operand {
            Operand::Constant { factor, .. } => &factor.parameters() | &term.weight.parameters(),
            _ => term.weight.parameters(),
        };
        self.all().flatten().flat_map(names).collect()
    }
}

/// A value without the names that `--set` has fixed.
pub(super) fn with_fixed_values(value: &Value, ratios: &Ratios) -> Result<Value> {
    let mut value = value.clone();
    for name in value.parameters() {
        let image = ratios.express(&Value::symbol(&name))?;
        if image.parameters().is_empty() {
            value = value.substitute(&name, &image)?;
        }
    }
    Ok(value)
}
