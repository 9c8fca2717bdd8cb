//! Why a problem is refused, or a run stops.

/// A solution beyond this has blown up; its cube would be close to overflow.
pub(crate) const BLOWN_UP: f64 = 1e100;

/// The result of setting up or running a solver.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a problem is refused, or a run stops. Each message gives the cause and a remedy.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input is refused before any work.
    #[error("{reason}")]
    Invalid {
        /// What is at fault, named as in a problem file or on the command line: `order`,
        /// `equation`, `domain`, `end_time`, `initial_velocity`, `cells`, `steps`, `space`, ...
        setting: &'static str,
        /// The cause and the remedy.
        reason: String,
    },
    /// A function of the problem returned NaN or an infinity.
    #[error(
        "the {what} is not a finite number at x = {x}, t = {}; it must be finite at every node, ends included", short(*.time)
    )]
    NotFinite {
        /// Which function.
        what: &'static str,
        /// Where it was evaluated.
        x: f64,
        /// When it was evaluated.
        time: f64,
    },
    /// The solution grew without bound.
    #[error(
        "the solution blows up at t = {}, where it passes 1e100; end earlier if the true solution does, or take more steps if the scheme is unstable", short(*.time)
    )]
    BlowUp {
        /// The end of the step in which it happened.
        time: f64,
    },
    /// The linear system of a step has no solution that `f64` can resolve.
    #[error(
        "the matrix of the step to t = {} is singular to working precision; change the number of steps or use fewer cells", short(*.time)
    )]
    Singular {
        /// The end of that step.
        time: f64,
    },
    /// Newton's method found no solution of a step's equations.
    #[error(
        "Newton's method failed in the step to t = {}, which starts from max |y| = {size:.3e}; take more steps or, if the solution blows up there, end earlier", short(*.time)
    )]
    Newton {
        /// The end of that step.
        time: f64,
        /// The largest magnitude of the solution before it.
        size: f64,
    },

    /// No step is short enough to follow the solution.
    #[error("the solution cannot be followed past t = {}, where max |y| = {size:.3e}; if it blows up there, end earlier", short(*.time))]
    #[non_exhaustive]
    Unresolved {
        /// The time reached.
        time: f64,
        /// The largest magnitude of the solution then.
        size: f64,
    },

    /// A short wave grows so much that it would swamp the solution.
    #[error("the scheme is unstable on this grid: the mode exp(i j phi) with phi = {:.3} pi grows by a factor of {factor:.4} in each step; take more steps or fewer cells, if `knotary derive --analyse` finds it stable anywhere", .angle / std::f64::consts::PI)]
    #[non_exhaustive]
    Unstable {
        /// The angle of the mode.
        angle: f64,
        /// What each step multiplies it by.
        factor: f64,
    },

    /// A steady problem has no solution, or many.
    #[error(
        "the problem is singular: it has no solution, or many; check the conditions, which must rule out every solution of the equation without its source"
    )]
    NotUnique,

    /// Newton's method found no solution of a steady problem.
    #[error(
        "Newton's method found no solution; the problem may have none, or need more cells, or a guess near it as `initial`"
    )]
    NoSolution,
}

/// A function of a problem that can be to blame for [`Error::NotFinite`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Datum {
    /// y at the start.
    InitialValue,
    /// y_t at the start.
    InitialVelocity,
    /// The data at an end.
    Boundary,
    /// The right side.
    Forcing,
    /// The terms in y that are not linear.
    Reaction,
    /// The equation as a whole.
    Equation,
}

impl Datum {
    /// The one that an error's `what` names.
    pub fn named(what: &str) -> Option<Datum> {
        [
            Self::InitialValue,
            Self::InitialVelocity,
            Self::Boundary,
            Self::Forcing,
            Self::Reaction,
            Self::Equation,
        ]
        .into_iter()
        .find(|datum| datum.name() == what)
    }

    pub(crate) fn not_finite(self, x: f64, time: f64) -> Error {
        Error::NotFinite {
            what: self.name(),
            x,
            time,
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::InitialValue => "initial value",
            Self::InitialVelocity => "initial velocity",
            Self::Boundary => "boundary data",
            Self::Forcing => "forcing",
            Self::Reaction => "reaction term",
            Self::Equation => "equation",
        }
    }
}

/// Refuses `setting` unless `holds`.
pub(crate) fn require(
    holds: bool,
    setting: &'static str,
    reason: impl FnOnce() -> String,
) -> Result<()> {
    if holds {
        return Ok(());
    }
    Err(Error::Invalid {
        setting,
        reason: reason(),
    })
}

/// A time to six significant digits.
pub(crate) fn short(time: f64) -> String {
    format!("{:?}", format!("{time:.5e}").parse().unwrap_or(time))
}
