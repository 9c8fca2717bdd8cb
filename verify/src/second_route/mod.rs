//! A check of each derivation that shares no elimination with it.
//!
//! The derived weights are put back into the relation, which is then evaluated on powers of x and on members of
//! its space: in MPFR, or modulo a prime where all is rational.

mod formulas;
mod powers;
mod spaces;
mod spline;
mod trial;

#[doc(hidden)]
pub use formulas::{judge_derived, review_formula};
pub use powers::{has_error, has_order};
pub use spaces::is_exact_on;

use spline_symbolic::derive::{ErrorTerm, Relation};
use spline_symbolic::{Error, Result, Scheme, limits};

/// A review of one result may take one part in this many of the limit on work.
const REVIEW_SHARE: u64 = 4;

/// Whether the second route agrees with one result.
type Check<'a> = &'a dyn Fn() -> Result<bool>;

pub(crate) fn disagreement(name: &str) -> Error {
    Error::new(format!(
        "the two routes disagree on `{name}`, so no result is given"
    ))
    .about(spline_symbolic::Topic::Disagreement)
    .help("this is a fault of Knotary, not of the input: please report it with this input")
}

/// Checks every relation, basis and segment of a scheme. An error here is a fault of this program.
pub fn check_scheme(scheme: &Scheme) -> Result<()> {
    for relation in &scheme.relations {
        require(&relation.name, has_leading_error(relation)?)?;
    }
    on_spaces(scheme, |name, check| require(name, check()?))
}

/// Checks what a scheme says of its spaces. Returns a warning for each result that cannot be checked.
#[doc(hidden)]
pub fn review_spaces(scheme: &Scheme) -> Result<Vec<Error>> {
    let mut warnings = Vec::new();
    on_spaces(scheme, |name, check| {
        review(name, check).map(|warning| warnings.extend(warning))
    })?;
    Ok(warnings)
}

/// Checks the terms of a relation's error, or its leading term if none is given. Returns a warning if it cannot.
#[doc(hidden)]
pub fn review_error(relation: &Relation, error: &[ErrorTerm]) -> Result<Option<Error>> {
    review(&relation.name, &|| match error {
        [] => has_leading_error(relation),
        _ => has_error(relation, error),
    })
}

fn has_leading_error(relation: &Relation) -> Result<bool> {
    has_error(relation, &relation.error(1)?)
}

fn require(name: &str, agrees: bool) -> Result<()> {
    agrees.then_some(()).ok_or_else(|| disagreement(name))
}

fn review(name: &str, check: Check) -> Result<Option<Error>> {
    match limits::guard_share(REVIEW_SHARE, check) {
        Ok(agrees) => require(name, agrees).map(|()| None),
        Err(cause) => {
            let message = format!(
                "`{name}` was derived exactly, but not checked by the second route: {}",
                cause.message()
            );
            Ok(Some(Error::warning(message).help(
                "`knotary emit --lang sympy` writes an independent check",
            )))
        }
    }
}

fn on_spaces(scheme: &Scheme, mut run: impl FnMut(&str, Check) -> Result<()>) -> Result<()> {
    for relation in &scheme.relations {
        if let Some(space) = &relation.space {
            run(&relation.name, &|| is_exact_on(relation, space))?;
        }
    }
    for formula in &scheme.fractionals {
        run(&formula.name, &|| formulas::converges(formula))?;
    }
    for basis in &scheme.bases {
        run(&basis.name, &|| spaces::joins(basis))?;
    }
    for segment in &scheme.segments {
        run(&segment.name, &|| spaces::interpolates(segment))?;
    }
    Ok(())
}
