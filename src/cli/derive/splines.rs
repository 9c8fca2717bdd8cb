//! Segments and bases, laid out for a person.

use super::text::Writer;
use crate::cli::output::{BAD, paint};
use crate::derive::DerivedBasis;
use spline_symbolic::algebra::Value;
use spline_symbolic::derive::Segment;
use spline_symbolic::syntax::{Equation, Expr};

impl Writer<'_> {
    pub(super) fn segment(&mut self, segment: &Segment) {
        self.heading(
            "segment",
            &segment.name,
            "x counts cells from the left knot",
        );
        let terms = segment.coefficients.iter().filter_map(|known| {
            Some(Expr::product([
                Expr::name(&known.name),
                segment.form.derivative(&known.name).ok()?.to_expr(),
            ]))
        });
        self.page.field("form", self.expr(Expr::sum(terms)));
        self.coefficients(&segment.coefficients);
    }

    pub(super) fn basis(&mut self, derived: &DerivedBasis) {
        let DerivedBasis {
            basis,
            table,
            checks,
            ..
        } = derived;
        self.heading(
            "basis",
            &basis.name,
            &format!(
                "{} cells; in each piece, x counts cells from its left knot",
                basis.pieces.len()
            ),
        );
        let piece = |cell: usize| {
            vec![
                format!("[{}]", self.list(&[basis.knot(cell), basis.knot(cell + 1)])),
                self.expr(basis.piece_formula(cell)),
            ]
        };
        self.page.table(
            "pieces",
            &(0..basis.pieces.len()).map(piece).collect::<Vec<_>>(),
        );

        let joins = match checks.breaks.first() {
            Some(first) if first.derivative == 0 => paint(
                BAD,
                format_args!(
                    "not continuous: it jumps by {} at {}",
                    self.value(&first.jump),
                    self.value(&first.knot)
                ),
            ),
            Some(_) => format!(
                "C^{}, the ends of its support included",
                checks.continuity()
            ),
            None => "it is zero everywhere".into(),
        };
        self.page.field("joins", joins);
        self.page.field(
            "symmetry",
            checks.asymmetric_piece.map_or("symmetric".into(), |piece| {
                format!("none: piece {piece} does not mirror its partner")
            }),
        );
        let sum = match self.value(&checks.sum_of_shifts) {
            one if one == "1" => "sum to 1: a partition of unity".into(),
            short if short.len() < 60 => format!("sum to {short}"),
            _ => "do not sum to 1".to_owned(),
        };
        self.page.field("shifts", sum);
        for rows in table.chunk_by(|a, b| a.mid_knots == b.mid_knots) {
            let name = |order: u32| {
                self.expr(spline_symbolic::derive::step_power(
                    order.into(),
                    Expr::sample("B", order, Expr::name("x")),
                ))
            };
            let cell = |value: &Value| {
                self.derivation
                    .decimal(value)
                    .unwrap_or_else(|| self.value(value))
            };
            let header = ["x".to_owned()]
                .into_iter()
                .chain(rows[0].values.iter().map(|(x, _)| self.value(x)))
                .collect();
            let body = rows.iter().map(|row| {
                [name(row.derivative)]
                    .into_iter()
                    .chain(row.values.iter().map(|(_, value)| cell(value)))
                    .collect()
            });
            self.page.table(
                if rows[0].mid_knots {
                    "mid-knots"
                } else {
                    "knots"
                },
                &[header].into_iter().chain(body).collect::<Vec<_>>(),
            );
        }
        for (position, ghost) in basis.ghosts.iter().enumerate() {
            let equation = Equation {
                left: Expr::sample("c", 0, ghost.centre.to_expr()),
                right: ghost.value.to_expr(),
            };
            self.page.field(
                if position == 0 { "ghosts" } else { "" },
                self.equation(equation),
            );
        }
        if !basis.ghosts.is_empty() {
            self.page.prose("note", "c[m] weighs the spline centred on m, with the boundary at 0. The redefined basis adds to spline m the ghost spline times the weight of c[m] above.");
        }
        basis
            .notes
            .iter()
            .for_each(|note| self.page.prose("note", note));
    }
}
