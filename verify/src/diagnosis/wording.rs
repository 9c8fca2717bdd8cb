//! What a claim says, in a mathematician's words.

use spline_symbolic::claim::{Claim, Statement};
use spline_symbolic::syntax::{Expr, Kind, Operator, Style};

pub(super) fn statement(claim: &Claim) -> String {
    let parts: Vec<Option<String>> = match &claim.statement {
        Statement::Values {
            for_some: Some(name),
            ..
        } => return format!("the derived values, for some real {name}"),
        Statement::Values { of, .. }
            if let Some(words) = of.iter().map(of_value).collect::<Option<Vec<_>>>()
                && words.len() <= 2 =>
        {
            return words.join(", and ");
        }
        Statement::Identity => return "an identity".into(),
        Statement::General(own) => {
            let by_axis = own
                .orders
                .iter()
                .map(|(axis, order)| format!("of order {order} in {}", axis.variable()));
            let parts =
                Vec::from_iter(own.order.map(of_order).into_iter().chain(by_axis)).join(", and ");
            let parts = if parts.is_empty() {
                "right up to its remainder"
            } else {
                &parts
            };
            return format!("{parts}, for {}", own.pde.print(Style::Plain));
        }
        Statement::Relation { order, .. } if let Some(evolution) = claim.evolution() => {
            let parts = order.map(of_order).into_iter().chain(evolution.summary());
            let parts = Some(parts.collect::<Vec<_>>().join(", and "))
                .filter(|parts| !parts.is_empty())
                .unwrap_or("right up to its remainder".into());
            let on = evolution
                .pde
                .as_ref()
                .map(|pde| format!(", for {}", pde.print(Style::Plain)));
            let links: Vec<String> = claim
                .when
                .iter()
                .map(|link| link.print(Style::Plain))
                .collect();
            return parts
                + &on.unwrap_or_default()
                + &if links.is_empty() {
                    String::new()
                } else {
                    format!(", if {}", links.join(", "))
                };
        }
        Statement::Values { of, .. }
            if of
                .iter()
                .flat_map(Expr::descendants)
                .any(|part| matches!(part.as_operator(), Some((Operator::Entry, _)))) =>
        {
            return "the entries of the assembled scheme's matrix".into();
        }
        Statement::Values { .. } => return "equal to the derived value".into(),
        Statement::Equivalent { .. } => {
            return "a rearrangement of the equation that it follows from".into();
        }
        Statement::Relation {
            order: None,
            space: None,
            same_as: None,
            ..
        } => return "right up to its remainder".into(),
        Statement::Relation {
            order,
            space,
            same_as,
            ..
        } => vec![
            order.map(of_order),
            space.as_ref().map(|space| format!("exact on {space}")),
            same_as
                .as_ref()
                .map(|relation| format!("the relation {relation}")),
        ],
        Statement::Basis {
            same_as,
            continuity,
            symmetric,
            partition_of_unity,
            ..
        } => vec![
            same_as
                .as_ref()
                .map(|basis| format!("the pieces of the basis {basis}")),
            continuity.map(|order| format!("C^{order}")),
            symmetric.then(|| "symmetric".into()),
            partition_of_unity.then(|| "a partition of unity".into()),
        ],
        Statement::Inequality { ranges, .. } => {
            return ranges
                .iter()
                .fold("an inequality".into(), |text, (name, low, high)| {
                    format!("{text}, for {name} from {low} to {high}")
                });
        }
        _ => Vec::new(),
    };
    parts
        .into_iter()
        .flatten()
        .collect::<Vec<_>>()
        .join(", and ")
}

fn of_order(order: i64) -> String {
    match order {
        1 => "consistent: of order 1 or more".into(),
        _ => format!("of order {order} or more"),
    }
}

/// `None` for a formula that only the claim file's language can spell.
fn of_value(value: &Expr) -> Option<String> {
    let plain = |part: &Expr| part.print(Style::Plain);
    let (name, arguments) = match &value.kind {
        Kind::Member(owner, member) if member.as_sample().is_some() => {
            return Some(format!("the weight of {} in {owner}", plain(member)));
        }
        Kind::Member(owner, member) => {
            return Some(format!("the coefficient {} of {owner}", plain(member)));
        }
        Kind::Call(name, arguments) => (name.as_str(), Vec::from_iter(arguments.iter().map(plain))),
        _ => return None,
    };
    let is_ordinary =
        |part: &Expr| part.as_operator().is_none() && !matches!(part.kind, Kind::Member(..));
    value.descendants().skip(1).all(is_ordinary).then_some(())?;
    Some(match (name, &arguments[..]) {
        ("error", [relation, k]) => {
            format!("the coefficient of h^{k} y^({k}) in the truncation error of {relation}")
        }
        ("weight", [relation, d, k]) => {
            format!("the weight of derivative {d} at node {k} in {relation}")
        }
        ("order" | "observed_order", [relation]) => format!("the order of {relation}"),
        ("order", [scheme, axis]) => format!("the order of {scheme} in {axis}"),
        ("symbol", [relation, _]) => format!("the modified wavenumber of {relation}"),
        ("value", [basis, d, k]) => {
            format!("derivative {d} of {basis}, {k} cell(s) from its centre")
        }
        ("piece", [basis, n]) => format!("piece {n} of {basis}"),
        ("limit", [formula, x, a, ..]) => format!("the limit of {formula} as {x} goes to {a}"),
        ("integral", [formula, x, a, b]) => {
            format!("the integral of {formula} for {x} from {a} to {b}")
        }
        ("sum", [formula, j, a, b]) => format!("the sum of {formula} for {j} from {a} to {b}"),
        _ => return None,
    })
}
