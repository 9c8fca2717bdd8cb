//! A derived scheme as JSON.

use super::{Analysis, Derivation, DerivedBasis, DerivedRelation};
use serde::{Serialize, Serializer, ser};
use serde_json::{Value as Json, json};
use spline_symbolic::algebra::Value;
use spline_symbolic::derive::{Closure, Coefficient, ErrorTerm, Improvement, Side};
use spline_symbolic::limits;

impl Serialize for Derivation {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        // Finding the shortest spelling of a value is algebra too.
        let document = limits::guard(|| Ok(self.document()));
        document
            .map_err(|error| ser::Error::custom(error.message()))?
            .serialize(serializer)
    }
}

impl Derivation {
    fn document(&self) -> Json {
        let mut document = json!({"relations": {}});
        for derived in &self.relations {
            document["relations"][&derived.relation.name] = self.relation(derived);
        }
        for closure in &self.scheme.closures {
            document["ends"][&closure.name] = self::closure(closure);
        }
        for segment in &self.scheme.segments {
            document["segments"][&segment.name] = json!({"form": exact(&segment.form), "coefficients": coefficients(&segment.coefficients)});
        }
        for derived in &self.bases {
            document["bases"][&derived.basis.name] = basis(derived);
        }
        document
    }

    fn with_decimal(&self, mut entry: Json, value: &Value) -> Json {
        if let Some(decimal) = self.decimal(value) {
            entry["decimal"] = decimal.into();
        }
        entry
    }

    fn error(&self, terms: &[ErrorTerm]) -> Json {
        let entries = terms.iter().map(|term| {
            let entry = object([
                ("derivative", term.derivative.into()),
                ("coefficient", exact(&term.coefficient)),
            ]);
            self.with_decimal(entry, &term.coefficient)
        });
        entries.collect()
    }

    fn relation(&self, derived: &DerivedRelation) -> Json {
        let relation = &derived.relation;
        let terms = relation.terms.iter().map(|term| {
            let entry = object([
                ("derivative", term.derivative.into()),
                ("offset", exact(&term.offset)),
                ("weight", exact(&term.weight)),
            ]);
            self.with_decimal(entry, &term.weight)
        });
        let equation = relation
            .equation
            .clone()
            .unwrap_or_else(|| relation.solved());
        let mut entry = object([
            ("coefficients", coefficients(&relation.coefficients)),
            ("terms", terms.collect()),
            ("order", derived.order.into()),
            ("error", self.error(&derived.error)),
            ("about", exact(&relation.about)),
            ("derivative", relation.derivative.into()),
            ("parameters", relation.parameters().into_iter().collect()),
            ("equation", equation.to_string().into()),
            ("notes", relation.notes.clone().into()),
        ]);
        if self.digits.is_some() {
            let known = relation.coefficients.iter();
            entry["decimals"] = known
                .filter_map(|known| Some((&known.name, self.decimal(&known.value)?)))
                .collect();
        }
        if let Some(tuned) = &relation.tuned {
            entry["tuned"] = tuned.as_str().into();
        }
        if !derived.improvements.is_empty() {
            entry["improvements"] = derived.improvements.iter().map(improvement).collect();
        }
        if let Some(analysis) = &derived.analysis {
            entry["analysis"] = self::analysis(analysis);
            if let Some(expanded) = &analysis.expanded {
                entry["analysis"]["expanded"] =
                    json!({"order": expanded.order, "error": self.error(&expanded.terms)});
            }
        }
        entry
    }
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

fn improvement(improvement: &Improvement) -> Json {
    let values = improvement.values.iter().map(|(name, value)| {
        (
            name,
            if improvement.exact {
                exact(value)
            } else {
                value.to_decimal(25).into()
            },
        )
    });
    json!({"values": values.collect::<Json>(), "exact": improvement.exact, "order": improvement.order})
}

fn analysis(analysis: &Analysis) -> Json {
    let singular = &analysis.singularities;
    let symbol = analysis.symbol.as_ref().map(|symbol| {
        json!({
            "wavenumber": symbol.wavenumber,
            "power": symbol.power,
            "real": exact(&symbol.real),
            "imaginary": exact(&symbol.imaginary),
        })
    });
    let zeros = singular
        .factors
        .iter()
        .map(|factor| factor.zero_condition().to_string());
    let series = analysis.series.iter().map(|series| {
        (
            &series.name,
            series.terms.iter().map(exact).collect::<Json>(),
        )
    });
    json!({
        "symbol": symbol,
        "efficiency": analysis.efficiency,
        "singular_where_zero": zeros.collect::<Json>(),
        "finite_at_zero": singular.finite_at_zero,
        "poles": singular.poles,
        "series": series.collect::<Json>(),
    })
}

fn closure(closure: &Closure) -> Json {
    let side = |side: &Side| json!({"given": side.given, "own": side.own, "tuned": side.tuned});
    json!({"of": closure.interior, "solves_for": closure.solves_for, "left": side(&closure.left), "right": side(&closure.right)})
}

fn basis(derived: &DerivedBasis) -> Json {
    let DerivedBasis {
        basis,
        table,
        checks,
    } = derived;
    let pieces = (0..basis.pieces.len()).map(|cell| {
        json!({
            "from": exact(&basis.knot(cell)),
            "to": exact(&basis.knot(cell + 1)),
            "piece": basis.piece_formula(cell).to_string(),
        })
    });
    let table = table.iter().map(|row| {
        json!({
            "derivative": row.derivative,
            "at": if row.mid_knots { "mid-knots" } else { "knots" },
            "points": row.values.iter().map(|(point, _)| exact(point)).collect::<Json>(),
            "values": row.values.iter().map(|(_, value)| exact(value)).collect::<Json>(),
        })
    });
    let breaks = checks.breaks.iter().map(|found| {
        json!({
            "derivative": found.derivative,
            "knot": exact(&found.knot),
            "jump": exact(&found.jump),
        })
    });
    let ghosts = basis
        .ghosts
        .iter()
        .map(|ghost| json!({"centre": exact(&ghost.centre), "value": exact(&ghost.value)}));
    json!({
        "pieces": pieces.collect::<Json>(),
        "table": table.collect::<Json>(),
        "continuity": (!checks.breaks.is_empty()).then(|| checks.continuity()),
        "breaks": breaks.collect::<Json>(),
        "symmetric": checks.asymmetric_piece.is_none(),
        "partition_of_unity": checks.sum_of_shifts == Value::one(),
        "ghosts": ghosts.collect::<Json>(),
        "notes": basis.notes,
    })
}
