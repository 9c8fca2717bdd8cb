//! The set of parameters on which some inequalities hold for all modes, as a formula.

use crate::algebra::{Constraint, Value};
use crate::syntax::{Comparison, Expr, Kind, Style};

/// A set of parameters: those that meet all comparisons of one piece.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Region {
    /// None for the empty set; one without comparisons for the whole range.
    pub pieces: Vec<Vec<Comparison>>,
}

impl Region {
    /// Whether it has no point of an open set.
    pub fn is_empty(&self) -> bool {
        self.pieces.is_empty()
    }

    /// Whether it is the whole range of the parameters.
    pub fn is_whole(&self) -> bool {
        self.pieces.iter().any(Vec::is_empty)
    }

    /// As in `0 <= r <= 1/2, or r = 1`.
    pub fn print(&self, style: Style) -> String {
        let piece = |links: &Vec<Comparison>| match &links[..] {
            [lower, upper] if lower.greater == upper.lesser && lower.lesser == upper.greater => {
                format!(
                    "{} = {}",
                    upper.lesser.print(style),
                    upper.greater.print(style)
                )
            }
            [lower, upper] if lower.greater == upper.lesser => {
                lower.print(style) + &upper.print(style)[upper.lesser.print(style).len()..]
            }
            _ => links
                .iter()
                .map(|link| link.print(style))
                .collect::<Vec<_>>()
                .join(" and "),
        };
        self.pieces
            .iter()
            .map(piece)
            .collect::<Vec<_>>()
            .join(", or ")
    }
}

impl Constraint {
    /// It with its negative terms on one side; or solved, if it is linear in its one name.
    pub(super) fn to_comparison(&self) -> Comparison {
        let names = Vec::from_iter(self.value.parameters());
        if let [name] = &names[..]
            && let Some((slope, rest)) = self.value.linear_in(name)
            && let Some(sign) = slope.constant_sign()
        {
            let [own, end] = [Expr::name(name), (-rest / slope).to_expr()];
            return if sign.is_gt() {
                Comparison::new(end, own, self.strict)
            } else {
                Comparison::new(own, end, self.strict)
            };
        }
        let terms = self
            .value
            .terms()
            .into_iter()
            .map(|(number, monomial)| (monomial * Value::from(number)).to_expr());
        let (negative, positive): (Vec<Expr>, Vec<Expr>) =
            terms.partition(|term| matches!(term.kind, Kind::Neg(_)));
        Comparison::new(
            Expr::sum(negative.into_iter().map(Expr::negated)),
            Expr::sum(positive),
            self.strict,
        )
    }
}
