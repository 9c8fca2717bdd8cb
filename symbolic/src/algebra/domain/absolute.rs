//! Absolute values, taken apart by the sign of what they hold.

use super::Domain;
use crate::Result;
use crate::algebra::atom::{Base, Opaque};
use crate::algebra::{Auxiliary, Value};
use crate::syntax::Function;
use std::cmp::Ordering;

/// A value for each sign of what one of its absolute values holds.
pub(in crate::algebra) struct Halves {
    pub values: [Value; 2],
    /// Whether it is the lesser of the two everywhere.
    pub is_least: bool,
    /// What the absolute value holds.
    pub(super) inner: Value,
}

impl Value {
    pub(in crate::algebra) fn without_one_abs(&self) -> Option<Halves> {
        let abs = self
            .atoms()
            .iter()
            .find(|atom| matches!(*atom.base, Base::Call(Opaque::Abs, _)))?;
        let put = |image: Value| {
            self.with_atoms(&|atom| Ok((atom == abs).then(|| image.clone())))
                .ok()
        };
        let inner = abs.operand()?;
        let slope = put(Auxiliary::Dummy.value())?
            .linear_in(&Auxiliary::Dummy.name())
            .and_then(|(slope, _)| slope.constant_sign());
        Some(Halves {
            values: [put(-&inner)?, put(inner.clone())?],
            inner,
            is_least: slope == Some(Ordering::Less),
        })
    }

    /// Its absolute value, which is itself or its negative where the domain tells.
    pub(crate) fn abs_on(&self, domain: &Domain) -> Result<Value> {
        (domain.size_of(self)).map_or_else(|| self.under(Function::Abs), Ok)
    }
}

impl Domain {
    /// A value or its negative, whichever is shown never to be negative.
    pub(in crate::algebra) fn size_of(&self, value: &Value) -> Option<Value> {
        [value.clone(), -value]
            .into_iter()
            .find(|signed| self.shows(signed, false))
    }
}
