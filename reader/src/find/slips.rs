//! When a formula that fails may be accused: it must be impossible that something else was meant.

use super::reading::Reading;
use super::shape::Shape;
use crate::draft::Draft;
use crate::tex::pattern;
use spline_verify::Slip;

/// The slips of typing. A missing or an extra term is none, since a text may have put in a value or another equation.
pub(super) const SLIPS: &[Slip] = &[
    Slip::Sign,
    Slip::Digit,
    Slip::Number,
    Slip::Index,
    Slip::Node,
    Slip::Exponent,
    Slip::Swap,
    Slip::Factor,
    Slip::CommonFactor,
    Slip::Weight,
];
/// Those that change one character.
pub(super) const SMALL_SLIPS: &[Slip] = &[
    Slip::Sign,
    Slip::Digit,
    Slip::Index,
    Slip::Node,
    Slip::Exponent,
];
pub(super) const SLIPS_OF_STEP: &[Slip] = &[Slip::PowerOfStep, Slip::Exponent];

/// A formula that was refuted as it was read.
pub(super) struct Suspect<'a> {
    pub draft: &'a Draft,
    pub reading: &'a Reading,
    pub shape: &'a Shape,
    pub is_inhomogeneous: bool,
    /// Whether its constants can have no other values.
    pub has_own_values: bool,
    /// Whether a prime may be a derivative in time, beside differences in space.
    pub may_be_semi_discrete: bool,
    /// Whether the words near it say that its values are means, or that its cells are cut.
    pub has_means: bool,
    pub has_elements: bool,
}

impl Suspect<'_> {
    fn with_equation(&self, text: &str) -> Draft {
        self.draft
            .clone()
            .with_text("equation", text)
            .with("order", 1)
    }

    /// The claim that it is so many orders better than it must be.
    fn better_by(&self, orders: u32) -> Draft {
        let least = self.draft.get("order").and_then(|own| own.parse().ok());
        self.draft.of_order(least.unwrap_or(1) + orders)
    }

    fn holds_with_other_sign(&self) -> bool {
        let sides = pattern!(r"^(.*?)(?:=|\\approx)(.*)$").captures(&self.shape.spelled.text);
        sides.is_some_and(|found| {
            self.with_equation(&format!("{} = -({})", &found[1], &found[2]))
                .holds()
        })
    }

    /// Whether it holds once its indices count other axes, as in `u_{j,i}` or a plane in x and z.
    fn holds_on_other_axes(&self) -> bool {
        let text = &self.shape.spelled.text;
        let is_plain = !text.contains(r"\Delta") && pattern!(r"_\{i[^{},]*,\s*j").is_match(text);
        let axis = pattern!(r"\\Delta\s*[xyz]|_\{[xyz]+\}");
        let renamed = |names: &str| {
            axis.replace_all(text, |found: &regex_lite::Captures| {
                let new = |own: char| {
                    "xyz"
                        .find(own)
                        .and_then(|at| names.chars().nth(at))
                        .unwrap_or(own)
                };
                String::from_iter(found[0].chars().map(new))
            })
        };
        !is_plain
            && self.reading.values.iter().any(|own| !own.across.is_empty())
            && ["yxz", "xzy", "zyx", "yzx", "zxy"]
                .into_iter()
                .any(|names| self.with_equation(&renamed(names)).holds())
    }

    fn holds_on_half_cells(&self) -> bool {
        let halved = pattern!(r"(^|[^A-Za-z])h|\\Delta\s*[xt]\b")
            .replace_all(&self.shape.spelled.text, "${1}{(2 h)}");
        self.with_equation(&halved).holds()
    }

    /// Whether something that the text has set up may make it more accurate than it is in general.
    fn may_gain_order(&self) -> bool {
        let is_of_spline = self.draft.has("notation")
            && !self.shape.spelled.has_right_side
            && !self.shape.spelled.text.contains("f_");
        is_of_spline
            || self.reading.is_numbered()
            || (self.has_means && self.reading.has_half_node())
    }

    fn is_inconsistent(&self) -> bool {
        let remainder = pattern!(r"[-+]\s*(\\mathcal\s*)?\{?(\\cal )?O\}?\s*\([^=]*");
        self.with_equation(&remainder.replace(&self.shape.spelled.text, ""))
            .fails()
    }

    pub fn is_plainly_wrong(&self) -> bool {
        let Suspect {
            draft,
            reading,
            shape,
            ..
        } = *self;
        let derivatives = reading
            .orders
            .iter()
            .filter(|order| **order > Some(0))
            .count();
        let least = match () {
            _ if reading.has_integral || reading.has_remainder => 2,
            // The mean of two values may define a third.
            _ if derivatives == 0 => 4,
            _ => 3,
        };
        let may_count_stages = self.has_elements
            || (reading.is_numbered() && (reading.has_integral || reading.letters() > 1));
        let is_in_time = || shape.spelled.text.contains("dot") || self.holds_with_other_sign();
        let is_inner_difference = derivatives == 1
            && reading.values.len() > 3
            && !reading.is_at_end()
            && !reading.has_integral;
        match () {
            _ if reading.values.len() < least
                || reading.orders.contains(&None)
                || reading.has_labels() =>
            {
                false
            }
            _ if self.may_be_semi_discrete && !reading.has_remainder && is_in_time() => false,
            // What a second letter stands for is a guess, unless the text says it.
            _ if reading.letters() > 1 && !draft.has("notation") => false,
            _ if self.holds_on_other_axes() => false,
            _ if may_count_stages && self.holds_on_half_cells() => false,
            // By chance, one character would hardly give so high an order.
            _ if !self.has_own_values => self.better_by(2).has_slip(SMALL_SLIPS),
            // Any other such equation may be a differential equation made discrete, or have steps of length 1.
            _ if self.is_inhomogeneous => {
                reading.has_step
                    && (reading.distinct_orders() == 2 || reading.has_remainder)
                    && draft.has_slip(SLIPS_OF_STEP)
            }
            _ if reading.has_remainder => {
                let has_slip = || {
                    draft.has_slip(
                        &[SLIPS, SLIPS_OF_STEP, &[Slip::Remainder, Slip::Derivative]].concat(),
                    )
                };
                // Where the node was supplied, only a fault that no node would mend counts.
                match self.is_inconsistent() {
                    true => is_inner_difference || has_slip(),
                    // A term of the error is printed for any function.
                    false if reading.distinct_orders() > 2 && !draft.has("notation") => {
                        draft.has_slip(&[SMALL_SLIPS, SLIPS_OF_STEP].concat())
                            || (!shape.spelled.is_placed && !self.may_gain_order() && has_slip())
                    }
                    false => !shape.spelled.is_placed && !self.may_gain_order() && has_slip(),
                }
            }
            // With a boundary value put in, some number would always make it consistent, but seldom more than that.
            _ if reading.is_at_end()
                && derivatives > 1
                && reading.orders.iter().any(|order| *order > Some(1)) =>
            {
                self.better_by(1).has_slip(SLIPS)
            }
            _ => (is_inner_difference && !self.may_be_semi_discrete) || draft.has_slip(SLIPS),
        }
    }
}

/// The claim of an order that the text does not state, if one character is all that the formula lacks for it.
pub(super) fn one_character_short(draft: &Draft, order: u32) -> Option<Draft> {
    let reading = format!(
        "No order is stated beside it. One character would give it order {order}, which chance would hardly do."
    );
    let own = draft
        .of_order(order)
        .with_text("caveat", spline_verify::Caveat::Unclaimed.name())
        .assuming([reading]);
    own.has_slip(&[SMALL_SLIPS, &[Slip::Name]].concat())
        .then_some(own)
}
