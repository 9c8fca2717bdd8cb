//! A derived scheme as JSON.

use super::{Analysis, Args};
use serde_json::{Map, Value as Json, json};
use spline_symbolic::algebra::Value;
use spline_symbolic::derive::{Basis, Closure, Coefficient, ErrorTerm, Relation, Side};
use spline_symbolic::{Result, Scheme};

pub fn document(scheme: &Scheme, relations: &[&Relation], args: &Args) -> Result<Json> {
    let relations = relations
        .iter()
        .map(|relation| Ok((relation.name.clone(), self::relation(relation, args)?)));
    let mut document = json!({});
    document["relations"] = relations.collect::<Result<Map<_, _>>>()?.into();
    for closure in &scheme.closures {
        document["ends"][&closure.name] = self::closure(closure);
    }
    for segment in &scheme.segments {
        document["segments"][&segment.name] = json!({"form": exact(&segment.form), "coefficients": coefficients(&segment.coefficients)});
    }
    for basis in &scheme.bases {
        document["bases"][&basis.name] = self::basis(basis)?;
    }
    Ok(document)
}

fn exact(value: &Value) -> Json {
    value.to_string().into()
}

/// Moves its fields in, where `json!` would copy every long string.
fn object<const N: usize>(fields: [(&str, Json); N]) -> Json {
    fields.into_iter().collect()
}

fn coefficients(coefficients: &[Coefficient]) -> Json {
    coefficients
        .iter()
        .map(|coefficient| (coefficient.name.clone(), exact(&coefficient.value)))
        .collect()
}

fn with_decimal(mut entry: Json, value: &Value, args: &Args) -> Json {
    if let Some(decimal) = args.decimal(value) {
        entry["decimal"] = decimal.into();
    }
    entry
}

fn error(terms: &[ErrorTerm], args: &Args) -> Json {
    let entry = |term: &ErrorTerm| {
        object([
            ("derivative", term.derivative.into()),
            ("coefficient", exact(&term.coefficient)),
        ])
    };
    terms
        .iter()
        .map(|term| with_decimal(entry(term), &term.coefficient, args))
        .collect()
}

fn relation(relation: &Relation, args: &Args) -> Result<Json> {
    let terms = relation.terms.iter().map(|term| {
        let entry = object([
            ("derivative", term.derivative.into()),
            ("offset", exact(&term.offset)),
            ("weight", exact(&term.weight)),
        ]);
        with_decimal(entry, &term.weight, args)
    });
    let series = relation.error(args.terms)?;
    let order = series
        .first()
        .map_or_else(|| relation.order(), |leading| relation.order_of(leading));
    let mut entry = object([
        ("coefficients", coefficients(&relation.coefficients)),
        ("terms", terms.collect()),
        ("order", order.into()),
        ("error", error(&series, args)),
        ("about", exact(&relation.about)),
        ("derivative", relation.derivative.into()),
        ("parameters", relation.parameters().into_iter().collect()),
        (
            "equation",
            relation
                .equation
                .as_ref()
                .map_or_else(|| relation.solved().to_string(), ToString::to_string)
                .into(),
        ),
        ("notes", relation.notes.clone().into()),
    ]);
    if args.digits.is_some() {
        entry["decimals"] = relation
            .coefficients
            .iter()
            .filter_map(|known| Some((known.name.clone(), args.decimal(&known.value)?)))
            .collect();
    }
    if let Some(tuned) = &relation.tuned {
        entry["tuned"] = tuned.as_str().into();
    }
    for improvement in relation.improvements() {
        let show = |value: &Value| {
            if improvement.exact {
                exact(value)
            } else {
                value.to_decimal(25).into()
            }
        };
        let values: Json = improvement
            .values
            .iter()
            .map(|(name, value)| (name.clone(), show(value)))
            .collect();
        let mut list = entry["improvements"]
            .as_array()
            .cloned()
            .unwrap_or_default();
        list.push(
            json!({"values": values, "exact": improvement.exact, "order": improvement.order}),
        );
        entry["improvements"] = list.into();
    }
    if let Some(analysis) = args.analysis(relation)? {
        entry["analysis"] = self::analysis(&analysis);
        if let Some(expansion) = relation.expansion()? {
            entry["analysis"]["expanded"] =
                json!({"order": expansion.order, "error": error(&expansion.terms, args)});
        }
    }
    Ok(entry)
}

fn analysis(analysis: &Analysis) -> Json {
    let singular = &analysis.singularities;
    json!({
        "symbol": analysis.symbol.as_ref().map(|symbol| json!({
            "wavenumber": symbol.wavenumber, "power": symbol.power, "real": exact(&symbol.real), "imaginary": exact(&symbol.imaginary),
        })),
        "efficiency": analysis.efficiency.iter().map(|(tolerance, share)| json!({"tolerance": tolerance, "efficiency": share})).collect::<Json>(),
        "singular_where_zero": singular.factors.iter().map(|factor| factor.zero_condition().to_string()).collect::<Json>(),
        "finite_at_zero": singular.finite_at_zero,
        "poles": singular.poles,
        "series": analysis.series.iter().map(|(name, terms)| (name.clone(), terms.iter().map(exact).collect::<Json>())).collect::<Json>(),
    })
}

fn closure(closure: &Closure) -> Json {
    let side = |side: &Side| json!({"given": side.given, "own": side.own, "tuned": side.tuned});
    json!({"of": closure.interior, "left": side(&closure.left), "right": side(&closure.right)})
}

fn basis(basis: &Basis) -> Result<Json> {
    let checks = basis.checks()?;
    let pieces = (0..basis.pieces.len()).map(|cell| json!({"from": exact(&basis.knot(cell)), "to": exact(&basis.knot(cell + 1)), "piece": basis.piece_formula(cell).to_string()}));
    let table = basis.table()?.into_iter().map(|row| {
        let (points, values): (Vec<_>, Vec<_>) = row.values.iter().map(|(x, value)| (exact(x), exact(value))).unzip();
        json!({"derivative": row.derivative, "at": if row.mid_knots { "mid-knots" } else { "knots" }, "points": points, "values": values})
    });
    let breaks = checks
        .breaks
        .iter()
        .map(|found| json!({"derivative": found.derivative, "knot": exact(&found.knot), "jump": exact(&found.jump)}));
    Ok(json!({
        "pieces": pieces.collect::<Json>(),
        "table": table.collect::<Json>(),
        "continuity": (!checks.breaks.is_empty()).then(|| checks.continuity()),
        "breaks": breaks.collect::<Json>(),
        "symmetric": checks.asymmetric_piece.is_none(),
        "partition_of_unity": checks.sum_of_shifts == Value::one(),
        "ghosts": basis.ghosts.iter().map(|ghost| json!({"centre": exact(&ghost.centre), "value": exact(&ghost.value)})).collect::<Json>(),
        "notes": basis.notes,
    }))
}
