//! Generating code from a derived scheme.

use crate::algebra::Value;
use crate::syntax::{Expr, Kind};
use crate::{Error, Result, Scheme, limits};

/// The Rust items for a scheme: one module for each relation.
pub fn rust(scheme: &Scheme) -> Result<String> {
    limits::guard(|| {
        let mut text = String::new();
        for relation in &scheme.relations {
            let mut terms = String::new();
            for term in &relation.terms {
                terms += &format!("({}, {}, {}),", term.derivative, value(&term.offset)?, value(&term.weight)?);
            }
            let kind = format!("[(u32, f64, f64); {}]", relation.terms.len());
            let parameters: Vec<_> = relation.parameters().iter().map(|name| format!("r#{name}: f64")).collect();
            let item = match parameters.is_empty() {
                true => format!("pub const TERMS: {kind} = [{terms}];"),
                false => format!("pub fn terms({}) -> {kind} {{ [{terms}] }}", parameters.join(", ")),
            };
            text += &format!(
                "#[doc = {:?}] pub mod r#{} {{ #[doc = \"Derivative, offset and weight of the residual.\"] {item} }}",
                format!("`{}`", relation.readable()),
                relation.name
            );
        }
        Ok(text)
    })
}

fn value(value: &Value) -> Result<String> {
    match value.parameters().is_empty().then(|| value.to_f64()).flatten() {
        Some(number) => Ok(format!("{number:?}")),
        None => formula(&value.to_expr()),
    }
}

fn formula(expr: &Expr) -> Result<String> {
    let parts = expr.children().into_iter().map(formula).collect::<Result<Vec<_>>>()?;
    Ok(match &expr.kind {
        Kind::Number(number) => format!("{number}_f64"),
        Kind::Name(name) => format!("r#{name}"),
        Kind::Neg(_) => format!("(-{})", parts[0]),
        Kind::Sum(_) => format!("({})", parts.join(" + ")),
        Kind::Product(_) => format!("({})", parts.join(" * ")),
        Kind::Quotient(..) => format!("({})", parts.join(" / ")),
        Kind::Power(..) => format!("f64::powf({})", parts.join(", ")),
        Kind::Call(function, _) => format!("f64::{function}({})", parts[0]),
        _ => return Err(Error::new(format!("cannot generate code for `{expr}`"))),
    })
}
