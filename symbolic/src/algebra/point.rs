//! The value of an unspecified function at a point, as one variable of the algebra.

use super::atom::{Atom, Base, Operand};
use super::value::Value;
use crate::Result;
use crate::syntax::{Axis, Expr, Kind, Sample};

/// All that a point value names but its places.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Head {
    pub function: String,
    /// Along the first axis.
    pub derivative: u32,
    /// The derivatives along the other axes, sorted.
    pub partials: Vec<Axis>,
    /// The axis of each place.
    pub axes: Vec<Axis>,
    /// Whether the places are lengths and not indices.
    pub is_call: bool,
}

/// A point value whose places are evaluated.
#[derive(Clone, Debug)]
pub(crate) struct PointValue {
    pub head: Head,
    pub places: Vec<Value>,
}

impl PointValue {
    /// A value at a node of one line.
    pub fn on_line(function: &str, derivative: u32, at: Value) -> PointValue {
        let head = Head {
            function: function.to_owned(),
            derivative,
            partials: Vec::new(),
            axes: vec![Axis::X],
            is_call: false,
        };
        PointValue {
            head,
            places: vec![at],
        }
    }

    /// A value of one of the program's own functions of two things. Their axes are ones that no shift of nodes moves.
    pub fn auxiliary(function: super::Auxiliary, places: [Value; 2]) -> Value {
        let head = Head {
            function: function.name(),
            derivative: 0,
            partials: Vec::new(),
            axes: vec![Axis::Y, Axis::Z],
            is_call: false,
        };
        PointValue {
            head,
            places: places.into(),
        }
        .value()
    }

    /// A printed point value, under its printed letter.
    pub fn read(sample: &Sample, evaluate: impl Fn(&Expr) -> Result<Value>) -> Result<PointValue> {
        let head = Head {
            function: sample.function.clone(),
            derivative: sample.derivative,
            partials: sample
                .partials
                .iter()
                .copied()
                .filter(|axis| *axis != Axis::X)
                .collect(),
            axes: sample.places().map(|(axis, _)| axis).collect(),
            is_call: sample.is_call,
        };
        Ok(PointValue {
            head,
            places: sample
                .places()
                .map(|(_, place)| evaluate(place))
                .collect::<Result<_>>()?,
        })
    }

    pub(super) fn of_atom(head: &Head, places: &[Operand]) -> PointValue {
        PointValue {
            head: head.clone(),
            places: places.iter().map(Operand::value).collect(),
        }
    }

    pub fn value(self) -> Value {
        Value::from_atom(Atom::new(Base::Sample(
            self.head,
            self.places.iter().map(Operand::of).collect(),
        )))
    }

    /// The derivative by one of its arguments.
    pub(super) fn differentiated(&self, axis: Axis) -> PointValue {
        let mut point = self.clone();
        match axis {
            Axis::X => point.head.derivative += 1,
            _ => point.head.partials.push(axis),
        }
        point.head.partials.sort();
        point
    }

    pub fn to_expr(&self) -> Expr {
        let mut sample = Sample::new(
            &self.head.function,
            self.head.derivative,
            self.places[0].to_expr(),
        );
        sample.differentiate(self.head.partials.iter().copied());
        sample.is_call = self.head.is_call;
        for (axis, place) in self.head.axes.iter().zip(&self.places).skip(1) {
            match axis {
                Axis::T => sample.level = Some(place.to_expr()),
                _ => sample.across.push(place.to_expr()),
            }
        }
        Kind::Sample(sample.into()).into()
    }
}

impl Value {
    /// The point values that it holds, those within others too.
    pub(crate) fn point_values(&self) -> Vec<PointValue> {
        let own = |atom: &Atom| match &*atom.base {
            Base::Sample(head, places) => Some(PointValue::of_atom(head, places)),
            _ => None,
        };
        let inner = self
            .atoms()
            .iter()
            .flat_map(Atom::operands)
            .flat_map(|operand| operand.point_values());
        self.atoms().iter().filter_map(own).chain(inner).collect()
    }

    /// Whether it holds a value of one of the program's own functions.
    pub(crate) fn holds(&self, function: super::Auxiliary) -> bool {
        self.point_values()
            .iter()
            .any(|point| point.head.function == function.name())
    }

    /// It with something else for each point value, innermost first.
    pub(crate) fn with_point_values(
        &self,
        change: &dyn Fn(PointValue) -> Result<Value>,
    ) -> Result<Value> {
        self.with_atoms(&|atom| {
            if atom.value().point_values().is_empty() {
                return Ok(None);
            }
            let operands = atom
                .operands()
                .iter()
                .map(|operand| operand.with_point_values(change))
                .collect::<Result<Vec<_>>>()?;
            match &*atom.base {
                Base::Sample(head, _) => change(PointValue {
                    head: head.clone(),
                    places: operands,
                })
                .map(Some),
                _ => atom.applied_to(operands).map(Some),
            }
        })
    }
}
