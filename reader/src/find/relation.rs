//! Difference, spline, multistep and quadrature formulas.

use super::constants::Instance;
use super::reading::Reading;
use super::shape::Shape;
use super::slips::{SLIPS, SMALL_SLIPS, Suspect, one_character_short};
use super::{Context, Found, Outcome};
use crate::draft::Draft;
use crate::prose::{Stated, Topic};
use crate::setting::Definition;
use crate::spelling::guesses;
use crate::tex::pattern;
use spline_symbolic::stencil::Mesh;
use spline_verify::{Slip, Verdict};

impl Context<'_> {
    pub(super) fn relations(&self, position: usize) -> Outcome {
        let (statement, base) = (
            &self.survey.formulas[position].statement,
            self.base_of(position),
        );
        let of_side = |side: usize| {
            let printed = self.shapes[position].iter().find(|own| own.side == side);
            // A formula that is only near another says nothing of the further terms of that one.
            let is_chained = statement
                .near_side
                .is_some_and(|own| (base + 1..side).contains(&own));
            if is_chained && pattern!(r"O\}*\s*\(|dots").is_match(&statement.sides[side]) {
                return Outcome::Other;
            }
            let first = printed.map_or(Outcome::Other, |own| self.of_shape(own, position));
            if first.holds() {
                return first;
            }
            let mut outcomes = vec![first];
            for mut spelled in self.respellings(
                &statement.sides[base],
                statement.sign(),
                &statement.sides[side],
                position,
            ) {
                spelled
                    .assumptions
                    .extend(guesses(&statement.equation(base, side)));
                let uses = spelled.uses.clone();
                let shape = self.shape(spelled, position);
                match self.of_shape(&shape, position).using(uses) {
                    own if own.holds() => {
                        self.respelled.borrow_mut().push((position, shape));
                        return own;
                    }
                    own => outcomes.push(own),
                }
            }
            let own = Outcome::first(outcomes);
            own.or_else(|| printed.map_or(Outcome::Other, |own| self.rearranged(own, position)))
        };
        Outcome::all((base + 1..statement.sides.len().min(8)).map(of_side))
    }

    pub(super) fn of_shape(&self, shape: &Shape, position: usize) -> Outcome {
        if !shape.spelled.stages.is_empty() {
            return self.scheme(shape, position);
        }
        let (later, earlier) = (
            self.later_instances(shape, position),
            self.earlier_instance(shape, position),
        );
        let try_with = |instance: &Instance| self.instance(shape, instance, position);
        let bare = Instance {
            is_certain: earlier.values.is_empty() && later.is_empty(),
            ..Instance::default()
        };
        let is_here = |own: &Definition| self.share_section(own.formula, position);
        let is_stale =
            later.first().is_some_and(|own| own.is_certain) && !earlier.values.iter().any(is_here);
        // It stands if it holds with the values after it, with those before it, or for all values.
        let firsts = later
            .first()
            .into_iter()
            .chain(Some(&earlier).filter(|own| !own.values.is_empty() && !is_stale))
            .chain([&bare]);
        let mut outcomes = Vec::new();
        for instance in firsts {
            outcomes.push(try_with(instance));
            if outcomes.last().is_some_and(Outcome::holds) {
                outcomes.reverse();
                break;
            }
        }
        if !outcomes[0].holds() {
            let scheme = self.scheme(shape, position);
            outcomes.insert(if scheme.holds() { 0 } else { outcomes.len() }, scheme);
        } else if let Some(earlier) = self.gives_another_meaning(shape, position) {
            return match self.scheme(shape, position) {
                scheme if scheme.holds() => scheme,
                _ => Outcome::Unjudged(format!(
                    "It holds if its second letter is a plain derivative, but line {} makes it something else.",
                    self.line(earlier)
                )),
            };
        }
        let (mut claims, left_out) = match Outcome::first(outcomes) {
            own @ (Outcome::Claims(_) | Outcome::Partly(..)) => own.split(),
            other => return self.reason(shape, other),
        };
        for instance in later.iter().skip(1) {
            if let (Outcome::Claims(own) | Outcome::Partly(own, _), Some(given)) =
                (try_with(instance), instance.given_at)
            {
                let line = self.line(position);
                claims.extend(own.into_iter().map(|found| {
                    Found {
                        draft: found.draft.assuming([format!(
                            "These values are for the formula at line {line}."
                        )]),
                        passage: self.passage(given),
                        ..found
                    }
                }));
            }
        }
        Outcome::Claims(claims).except(left_out.or(shape.spelled.left_out.map(str::to_owned)))
    }

    fn reason(&self, shape: &Shape, outcome: Outcome) -> Outcome {
        match &shape.reading {
            _ if !looks_like_differences(&shape.spelled.text) => Outcome::Other,
            Err(reason) => Outcome::Unjudged(reason.clone()),
            _ => outcome,
        }
    }

    fn instance(&self, shape: &Shape, instance: &Instance, position: usize) -> Outcome {
        let given = self.hints.values(&shape.constants);
        let texts = instance
            .values
            .iter()
            .filter(|own| given.iter().all(|(name, _)| *name != own.name))
            .map(|own| &own.text);
        let draft = shape.draft.clone().with_list(
            "with",
            &Vec::from_iter(texts.chain(given.iter().map(|(_, text)| text))),
        );
        let Ok(claim) = draft.of_order(1).read() else {
            return Outcome::Other;
        };
        let mut reading = Reading::of(&claim);
        reading.parameters.retain(|name| !claim.with.contains(name));
        let uses = instance.values.iter().map(|own| self.passage(own.formula));
        self.relation(&draft, &reading, instance, shape, position)
            .using(uses)
    }

    fn relation(
        &self,
        draft: &Draft,
        reading: &Reading,
        instance: &Instance,
        shape: &Shape,
        position: usize,
    ) -> Outcome {
        let formula = &self.survey.formulas[position];
        if !reading.is_approximation(formula.statement.is_approximate()) {
            return Outcome::Other;
        }
        let says = |topic| self.survey.mentions(formula.passage, topic);
        let is_rescaled =
            reading.letters() > 1 && (says(Topic::Scaled) || self.setting.redefines_moments);
        let may_accuse_spline = formula.sentence.is_none()
            && shape.spelled.may_accuse()
            && !reading.is_scheme()
            && !reading.is_semi_discrete(&shape.spelled.text)
            && !is_rescaled;
        if !reading.has_step
            && self.setting.mesh(position) == Some(Mesh::Backward)
            && needs_forward_mesh(draft)
        {
            return Outcome::unjudged(
                "It holds only if h_i is the cell on the other side of x_i than the text says.",
            );
        }
        // Steps that are printed one by one are judged as uneven.
        let may_accuse = may_accuse_spline
            && (!says(Topic::UnevenSteps) || !reading.has_step || reading.is_taylor_sum());
        if let Some(spline) = self.spline_at(position).filter(|own| own.is_in(reading)) {
            let exact = spline.claim(draft.clone());
            let is_wrong = || {
                exact.has_slip(SLIPS)
                    || (instance.is_certain && spline.fits_shape(reading) && exact.fails())
            };
            if exact.holds() {
                return Outcome::claim(exact, formula.passage);
            } else if may_accuse && reading.parameters.len() == 1 && is_wrong() {
                return self.accuse(exact, position);
            }
        }
        if let Some(exact) = self.on_cubic_spline(draft, reading, position) {
            if exact.holds() {
                return Outcome::claim(exact, formula.passage);
            } else if may_accuse_spline && exact.has_slip(&[SMALL_SLIPS, &[Slip::Swap]].concat()) {
                return self.accuse(exact, position);
            } else if !reading.has_step {
                return Outcome::unjudged(
                    "It is not the relation of a cubic spline, but it may be meant as another.",
                );
            }
        }
        if reading.is_taylor_sum() && !reading.has_remainder && reading.parameters.is_empty() {
            let series = draft
                .clone()
                .with_text("equation", &format!(r"{} + \ldots", shape.spelled.text));
            if series.holds() {
                return Outcome::claim(series, formula.passage);
            } else if may_accuse && instance.is_certain && series.has_slip(SMALL_SLIPS) {
                return self.accuse(series, position);
            }
        }
        let least = least_claim(draft, reading);
        let judgement = match least.judge() {
            Ok(judgement) => judgement,
            Err(error) => {
                return Outcome::Unjudged(format!("It was not read: {}.", error.message()));
            }
        };
        let stated = self.stated(instance, position);
        if judgement.verdict.holds() {
            let is_open = reading.has_remainder
                || !reading.parameters.is_empty()
                || shape.spelled.is_placed
                || (reading.has_half_node() && says(Topic::Means));
            if shape.spelled.has_right_side || pattern!(r"\bf_").is_match(&shape.spelled.text) {
                self.remember(shape, draft, position);
            }
            // A formula with so many values has a higher order, unless one of them is misplaced.
            let by_trial = || {
                (1..reading.values.len() as i64 - 2)
                    .find(|order| !least.of_order(order + 1).holds())
            };
            let order = judgement
                .relation
                .as_ref()
                .map(|own| own.order())
                .or_else(|| by_trial().filter(|_| reading.has_integral))
                .unwrap_or(i64::MAX - 2);
            let is_short = may_accuse
                && !is_open
                && order + 2 < reading.values.len() as i64
                && !reading.is_numbered();
            let mended = |own: &Stated| {
                Some(with_stated(&least, own)).filter(|own| own.has_slip(SMALL_SLIPS))
            };
            let short = || {
                stated
                    .iter()
                    .find_map(mended)
                    .or_else(|| one_character_short(&least, order as u32 + 2))
            };
            if let Some(own) = is_short.then(short).flatten() {
                return self.accuse(own, position);
            }
            return self.with_order(
                least,
                &stated,
                may_accuse && instance.is_certain && !is_open,
                reading,
                position,
            );
        }
        let has_frequency = judgement
            .relation
            .as_ref()
            .is_some_and(|own| !own.frequencies().is_empty());
        let shrinking = least.clone().with("expand", true);
        let suspect = Suspect {
            draft: &least,
            reading,
            shape,
            is_inhomogeneous: judgement.interpretation.is_inhomogeneous,
            has_own_values: instance.is_certain,
            may_be_semi_discrete: reading.has_only_first_derivatives()
                && (self.follows_an_evolution(position) || says(Topic::Lines)),
            has_means: says(Topic::Means),
            has_elements: says(Topic::Elements),
        };
        match () {
            _ if has_frequency && !reading.has_remainder && shrinking.holds() => {
                Outcome::claim(shrinking, formula.passage)
            }
            _ if !reading.parameters.is_empty() => Outcome::Unjudged(format!(
                "No value was found for {}.",
                reading.parameters.join(", ")
            )),
            _ if judgement.verdict != Verdict::Refuted => Outcome::Unjudged(judgement.explanation),
            _ if may_accuse && suspect.is_plainly_wrong() => {
                // The stated order tells which of the repairs was meant.
                let mut orders = stated
                    .iter()
                    .filter(|_| !reading.has_remainder)
                    .map(|own| with_stated(&least, own));
                self.accuse(
                    orders
                        .find(|own| own.has_slip(SLIPS))
                        .unwrap_or(least.clone()),
                    position,
                )
            }
            _ => Outcome::unjudged(
                "It does not hold as it was read, but the text may mean something else by it.",
            ),
        }
    }

    /// The orders that are stated with some values, or else beside their formula.
    fn stated(&self, instance: &Instance, position: usize) -> Vec<Stated> {
        let of = |formula: usize| self.survey.orders(&self.survey.formulas[formula]);
        let of_formula = || {
            of(position).into_iter().map(|own| Stated {
                is_certain: own.is_certain && instance.values.is_empty(),
                ..own
            })
        };
        instance
            .given_at
            .map(of)
            .filter(|own| !own.is_empty())
            .unwrap_or_else(|| of_formula().collect())
    }

    /// A formula that is consistent, with the order that the text states.
    fn with_order(
        &self,
        least: Draft,
        stated: &[Stated],
        may_accuse: bool,
        reading: &Reading,
        position: usize,
    ) -> Outcome {
        let claim = |own: &Stated| with_stated(&least, own);
        let met = stated
            .iter()
            .filter(|own| !reading.has_remainder && claim(own).holds())
            .max_by_key(|own| own.order);
        let missed = stated.iter().find(|own| {
            own.is_certain
                && may_accuse
                && !reading.orders.contains(&Some(own.order))
                && claim(own).fails()
        });
        match (met, missed) {
            (Some(own), _) => Outcome::claim(claim(own), self.passage(position)),
            (_, Some(own)) => self.accuse(claim(own), position),
            _ => Outcome::claim(least, self.passage(position))
                .except(unmet(stated).filter(|_| !reading.has_remainder)),
        }
    }
}

/// Whether it holds only if `h_i` is the cell after `x_i`. The engine tries the cell before first.
fn needs_forward_mesh(draft: &Draft) -> bool {
    let judgement = draft.of_order(1).judge();
    judgement.is_ok_and(|own| {
        own.verdict.holds()
            && own
                .interpretation
                .frame
                .is_some_and(|own| own.mesh == Mesh::Forward)
    })
}

/// That it is right up to its remainder or, with none, consistent; for all values of its parameters.
fn least_claim(draft: &Draft, reading: &Reading) -> Draft {
    let draft = draft.clone().with_list("symbols", &reading.parameters);
    match reading.orders.iter().flatten().max() {
        _ if reading.has_remainder => draft,
        // An end condition is part of a scheme for its highest derivative.
        Some(highest)
            if reading.distinct_orders() > 2 && reading.is_at_end() && !reading.is_taylor_sum() =>
        {
            match reading.differenced() {
                // The same claim, that the highest derivative cancels, but counted as the text counts.
                Some(own) => draft
                    .with("order", highest + 1 - own)
                    .with("derivative", own),
                None => draft.with("order", 1).with("derivative", highest),
            }
        }
        _ => draft.with("order", 1),
    }
}

/// What is left of a formula that is consistent, and has none of the orders that are stated beside it.
pub(super) fn unmet(stated: &[Stated]) -> Option<String> {
    let order = stated.iter().map(|own| own.order).min()?;
    Some(format!(
        "It is consistent, but not of the order {order} that the words beside it give, perhaps to something else."
    ))
}

pub(super) fn with_stated(draft: &Draft, stated: &Stated) -> Draft {
    let reading = format!("The order is that of the words \"{}\"", stated.sentence);
    draft.of_order(stated.order).assuming([reading])
}

/// Whether one letter stands at a node and at a shifted one, or a function both inside an integral and outside.
fn looks_like_differences(text: &str) -> bool {
    let shifted = pattern!(
        r"([A-Za-z])\}?'*(?:[_^](?:\{[^{}]*\}|\w))?(?:[_^]\{[^{}]*[-+]\s*\d|\([^()]*[-+]\s*(?:\d|h\b|\\Delta))"
    );
    let is_repeated = |letter: &str| text.matches(letter).count() > 1 && !"xtheO".contains(letter);
    shifted
        .captures_iter(text)
        .any(|found| is_repeated(&found[1]))
        || (text.contains(r"\int") && pattern!(r"f[(_]").find_iter(text).count() > 2)
}
