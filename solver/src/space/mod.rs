//! Space: a relation between y and its highest derivative, with the rows that close it at the ends.

mod relation;
mod spline;
mod system;

pub use spline::Pieces;
pub(crate) use spline::Spline;
pub(crate) use system::{Fields, Quantity, System};

use crate::error::{Result, require};
use relation::{NodeTerm, Relation};
use spline::Shape;
use std::f64::consts::PI;
use std::sync::Arc;

spline_macros::scheme!(mod stencils, file = "stencils.toml");

/// `(derivative, offset, weight)`: the term `weight * h^derivative * y^(derivative)(x + offset h)`
/// of a relation whose terms add up to zero. `spline-macros` generates lists of these.
pub type Term = (u32, f64, f64);

/// A discretisation in space.
///
/// A relation between y and y'''' serves equations with y_xxxx. One between y and y'' serves both
/// kinds: for y_xxxx it is applied twice, to y and to y''.
#[derive(Clone, Debug)]
pub struct Space {
    /// Centred on its middle node.
    interior: Relation,
    /// Counted from the left boundary.
    ends: Vec<Relation>,
    shape: Shape,
    /// What takes the place of `shape` between the nodes, where it can.
    pieces: Option<Arc<dyn Pieces>>,
    /// Whether these are the quintic spline's own weights, chosen in place of the tuned ones.
    has_tuned_rival: bool,
    /// What weights that depend on the cell width tend to.
    limit: Option<Box<Space>>,
}

impl Space {
    /// Builds a discretisation from an interior relation and its conditions at the left end.
    ///
    /// The lowest offset of an end condition is the boundary, and the right end is its mirror image.
    /// An interior relation on 2k + 1 nodes needs k - 1 of them. One that uses y'' at the boundary
    /// (in a scheme for y'''') serves simply supported ends, and one that uses y' there serves
    /// clamped ends.
    ///
    /// ```
    /// use spline_solver::Space;
    ///
    /// // With spline-macros this list is a generated `TERMS`.
    /// let three_point = [(0, -1.0, 1.0), (0, 0.0, -2.0), (0, 1.0, 1.0), (2, 0.0, -1.0)];
    /// assert_eq!(Space::new(&three_point, &[])?.order(), 2);
    /// # Ok::<(), spline_solver::Error>(())
    /// ```
    pub fn new(interior: &[Term], ends: &[&[Term]]) -> Result<Self> {
        let interior = Relation::new(interior)?;
        let derivative = interior.highest_derivative();
        require(
            matches!(derivative, 2 | 4) && interior.derivatives() == [0, derivative],
            "space",
            || {
                format!(
                    "the interior relation links the derivatives {:?}; it must link y with y'' alone or with y'''' alone",
                    interior.derivatives()
                )
            },
        )?;
        let width = interior.last_node();
        require(
            width >= derivative as isize && width % 2 == 0,
            "space",
            || {
                format!(
                    "the interior relation spans {} nodes; it needs an odd number, at least {}",
                    width + 1,
                    derivative + 1
                )
            },
        )?;
        let ends = ends
            .iter()
            .map(|terms| Relation::new(terms))
            .collect::<Result<Vec<_>>>()?;
        for end in &ends {
            let allowed =
                |&NodeTerm {
                     derivative: d,
                     node,
                     ..
                 }| { d == 0 || d == derivative || (d <= 2 && node == 0) };
            require(
                end.terms.iter().all(allowed) && !(derivative == 4 && end.uses(1) && end.uses(2)),
                "space",
                || {
                    format!(
                        "an end condition may use y and y^({derivative}) at any node, and one of y' and y'' at the boundary, which is its lowest node"
                    )
                },
            )?;
        }
        let shape = if derivative == 4 {
            Shape::Quintic { theta: 0.0 }
        } else {
            Shape::Compact
        };
        Ok(Self {
            interior: interior.shifted(-width / 2),
            ends,
            shape,
            pieces: None,
            has_tuned_rival: false,
            limit: None,
        })
    }

    /// The sixth-order compact scheme of [`Solver::best`](crate::Solver::best).
    pub fn compact() -> Self {
        use stencils::{compact, compact_end, compact_slope};
        Self::new(
            &compact::TERMS,
            &[&compact_end::TERMS, &compact_slope::TERMS],
        )
        .expect("the built-in relations have the required form")
    }

    /// The five-point scheme for y'''' with constants tuned for the highest order, six.
    pub fn tuned_quintic() -> Self {
        use stencils::{tuned, tuned_clamped, tuned_supported};
        Self::new(
            &tuned::TERMS,
            &[&tuned_supported::TERMS, &tuned_clamped::TERMS],
        )
        .expect("the built-in relations have the required form")
    }

    /// The C^4 spline on {1, x, x^2, x^3, sin, cos} with its own weights, for y''''.
    /// `theta` is the frequency times the cell width; 0 gives the polynomial quintic.
    pub fn quintic(theta: f64) -> Result<Self> {
        use stencils::{quintic, quintic_clamped, quintic_supported};
        require(theta.abs() < PI, "theta", || {
            format!(
                "theta is {theta}; it must lie between -pi and pi, where the spline's weights have their first poles"
            )
        })?;
        let ends: [&[Term]; 2] = [
            &quintic_supported::terms(theta),
            &quintic_clamped::terms(theta),
        ];
        Ok(Self {
            shape: Shape::Quintic { theta },
            has_tuned_rival: true,
            ..Self::new(&quintic::terms(theta), &ends)?
        })
    }

    /// Collocation with extended cubic B-splines, for y''. `lambda` = 0 gives the cubic spline.
    pub fn extended_cubic(lambda: f64) -> Result<Self> {
        require(lambda > -2.0 && lambda <= 1.0, "lambda", || {
            format!(
                "lambda is {lambda}; it must be at most 1, and above -2, where the spline's second derivative at the knots changes sign"
            )
        })?;
        let space = Self::new(&stencils::extended_cubic::terms(lambda), &[])?;
        Ok(Self {
            shape: Shape::ExtendedCubic { lambda },
            ..space
        })
    }

    /// Says that these weights suit one cell width, and tend to those of `limit` as the cells
    /// shrink. Consistency and order are then judged by the limit.
    #[doc(hidden)]
    pub fn tending_to(self, limit: Self) -> Self {
        Self {
            limit: Some(Box::new(limit)),
            ..self
        }
    }

    /// Makes the solution of these pieces between the nodes, and not of polynomials.
    #[doc(hidden)]
    pub fn made_of(self, pieces: impl Pieces + 'static) -> Self {
        Self {
            pieces: Some(Arc::new(pieces)),
            ..self
        }
    }

    /// The order of the interior relation. It is 0 or less if the relation is inconsistent.
    pub fn order(&self) -> i32 {
        self.limit.as_deref().unwrap_or(self).interior.first_error() - self.derivative() as i32
    }

    /// The derivative that the relation links with y: 2 or 4.
    pub fn derivative(&self) -> u32 {
        self.interior.highest_derivative()
    }

    /// The conditions that close the interior relation at one end.
    fn closure(&self, clamped: bool) -> Result<Vec<&Relation>> {
        let fits = |end: &&Relation| match (self.derivative(), clamped) {
            (4, true) => !end.uses(2),
            _ => !end.uses(1),
        };
        let rows: Vec<_> = self.ends.iter().filter(fits).collect();
        let needed = self.interior.last_node() as usize - 1;
        let (kind, datum) = if clamped {
            ("clamped", 1)
        } else {
            ("simply supported", 2)
        };
        require(
            self.derivative() == 2 || rows.iter().any(|row| row.uses(datum)),
            "space",
            || {
                format!(
                    "the scheme has no condition for a {kind} end; add one that uses y{} at the boundary",
                    "'".repeat(datum as usize)
                )
            },
        )?;
        require(rows.len() == needed, "space", || {
            format!(
                "an interior relation on {} nodes needs {needed} end condition(s), and {} of those given fit this problem",
                2 * needed + 3,
                rows.len()
            )
        })?;
        Ok(rows)
    }

    /// What a user should know before trusting this scheme on a problem with these ends.
    pub(crate) fn warnings(&self, clamped: [bool; 2]) -> Vec<String> {
        if let Some(limit) = &self.limit {
            return limit.warnings(clamped);
        }
        let (order, derivative) = (self.order(), self.derivative());
        let cause = match self.shape {
            Shape::ExtendedCubic { lambda } if lambda != 0.0 => format!("with lambda = {lambda} "),
            Shape::Quintic { theta } if theta != 0.0 => format!("with theta fixed at {theta} "),
            _ => String::new(),
        };
        if order < 0 {
            return vec![format!(
                "the scheme is inconsistent: its interior relation fails on a polynomial of degree {}, so the error grows as the cells shrink",
                self.interior.first_error()
            )];
        } else if order == 0 {
            let term = format!("y_{}", "x".repeat(derivative as usize));
            return vec![format!(
                "{cause}the scheme is inconsistent: with these weights it converges to the equation with {term} multiplied by {:.9}",
                self.interior.effective_coefficient()
            )];
        }
        // A residual h^k next to the boundary acts like an error of h^(k-d) in the datum y^(d).
        let order_at = |clamped: bool| {
            let datum = if derivative == 2 {
                0
            } else if clamped {
                1
            } else {
                2
            };
            self.closure(clamped)
                .ok()?
                .iter()
                .map(|row| row.first_error() - datum)
                .min()
        };
        match clamped.into_iter().filter_map(order_at).min() {
            Some(lower) if lower < order => {
                vec![format!(
                    "the end conditions lower the order in space from {order} to {lower}"
                )]
            }
            _ if self.has_tuned_rival => {
                vec![format!(
                    "these weights give order {order} in space; the tuned constants give {}",
                    Self::tuned_quintic().order()
                )]
            }
            _ => Vec::new(),
        }
    }
}
