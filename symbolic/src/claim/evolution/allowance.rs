//! Which terms of an error a claimed order or a printed remainder allows.

use super::order_along;
use crate::algebra::Value;
use crate::analysis::{OrderBound, Residual};
use crate::syntax::Axis;
use crate::{Error, Result};

pub(super) struct Allowance {
    /// A factor that all allowed terms have.
    pub common: Vec<i64>,
    /// `None` if the steps shrink together.
    pub bound: Option<OrderBound>,
    /// Every term of a higher total degree, with no negative power, is allowed.
    pub reach: i64,
}

impl Allowance {
    pub fn covers(&self, powers: &[i64]) -> bool {
        let rest: Vec<i64> = powers
            .iter()
            .zip(&self.common)
            .map(|(own, common)| own - common)
            .collect();
        self.bound
            .as_ref()
            .map_or(powers.iter().sum::<i64>() > self.reach, |bound| {
                bound.covers(&rest)
            })
    }

    pub fn by_axis(residual: &Residual, orders: &[(Axis, i64)]) -> Allowance {
        let mut powers: Vec<Option<i64>> = vec![None; residual.steps.len()];
        for axis in Axis::ALL {
            if let Some(((step, power), order)) = residual.pace(axis).zip(order_along(orders, axis))
            {
                powers[step] = powers[step].into_iter().chain([order * power]).min();
            }
        }
        Allowance::of(vec![0; powers.len()], powers)
    }

    fn of(common: Vec<i64>, powers: Vec<Option<i64>>) -> Allowance {
        let reach = common.iter().sum::<i64>() + powers.iter().flatten().max().unwrap_or(&1) - 1;
        Allowance {
            common,
            bound: Some(OrderBound(
                powers
                    .into_iter()
                    .map(|power| power.map(Into::into))
                    .collect(),
            )),
            reach,
        }
    }

    /// A printed size: one product of the steps, times a sum of a power of each.
    pub fn of_size(residual: &Residual, sizes: &[Value]) -> Result<Allowance> {
        let unread = || {
            Error::unsupported("the remainder's size is not a sum of powers of the steps")
                .help("write it like `O(h^2 + dt)`, or claim `order = { x = 2, t = 1 }`")
        };
        let is_in_steps = |size: &&Value| {
            size.parameters()
                .iter()
                .all(|name| residual.steps.contains(name))
                || size.terms().len() == 1
        };
        let terms = sizes
            .iter()
            .map(|size| residual.powers_in(Some(size).filter(is_in_steps)?))
            .collect::<Option<Vec<_>>>()
            .ok_or_else(unread)?
            .concat();
        let common: Vec<i64> = (0..residual.steps.len())
            .map(|step| terms.iter().map(|powers| powers[step]).min().unwrap_or(0))
            .collect();
        let mut powers: Vec<Option<i64>> = vec![None; common.len()];
        for term in &terms {
            let own: Vec<usize> = (0..common.len())
                .filter(|step| term[*step] > common[*step])
                .collect();
            match own[..] {
                [] => powers.fill(Some(0)),
                [step] => {
                    powers[step] = powers[step]
                        .into_iter()
                        .chain([term[step] - common[step]])
                        .min()
                }
                _ => return Err(unread()),
            }
        }
        Ok(Allowance::of(common, powers))
    }
}
