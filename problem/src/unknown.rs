//! Which name of an equation is its unknown, and which are derivatives of that.

use spline_symbolic::syntax::{CAPUTO, Equation, Expr, Kind};

/// The name of the forcing.
pub(crate) const FORCING: &str = "f";

/// The function that a name such as `u_xxt` differentiates, and how often by x and by t.
pub(crate) fn split_derivative(name: &str) -> Option<(&str, [i32; 2])> {
    let (function, by) = name
        .split_once('_')
        .filter(|(_, by)| !by.is_empty() && by.chars().all(|c| matches!(c, 'x' | 't')))?;
    Some((
        function,
        ['x', 't'].map(|variable| by.matches(variable).count() as i32),
    ))
}

/// The function that an equation differentiates. A name that `is_defined` is no derivative.
pub(crate) fn unknown_of(equation: &Equation, is_defined: impl Fn(&str) -> bool) -> Option<String> {
    let residual = equation.residual();
    let in_caputo = residual.descendants().find_map(|part| match &part.kind {
        Kind::Call(name, arguments) if name == CAPUTO => arguments.first()?.as_name(),
        _ => None,
    });
    let named = residual
        .descendants()
        .filter_map(Expr::as_name)
        .find(|name| !is_defined(name) && split_derivative(name).is_some());
    let name = in_caputo.or(named)?;
    Some(
        split_derivative(name)
            .map_or(name, |(function, _)| function)
            .to_owned(),
    )
    .filter(|name| !is_defined(name) && name != FORCING)
}
