//! Schemes, each judged on the solutions of a differential equation that the text prints near it.

use super::constants::Instance;
use super::equations::Pde;
use super::relation::{unmet, with_stated};
use super::shape::Shape;
use super::slips::{SLIPS_OF_STEP, SMALL_SLIPS};
use super::{Context, Outcome, time_step};
use crate::draft::Draft;
use crate::marked::Marked;
use crate::names::constants;
use crate::prose::{Stated, Topic};
use crate::tex::{self, pattern};
use spline_symbolic::syntax::{Axis, Sample};
use spline_verify::Slip;

/// How many of the equations before a scheme are tried.
const TRIED: usize = 8;
/// A scheme is taken to be for an equation at most this many passages before it.
const NEAR: usize = 30;

/// What a scheme's marks say of it.
pub(super) struct Footprint {
    pub letter: String,
    /// How many indices its values have.
    pub axes: usize,
    /// How many values it has, and whether their nodes are counted from a letter that is no end.
    values: usize,
    pub is_inner: bool,
    has_step: bool,
}

impl Footprint {
    pub fn of(text: &str) -> Option<Footprint> {
        let all = Marked::all(text);
        let is_numbered = |own: &&Marked| {
            own.node
                .or(own.level())
                .is_some_and(|own| own.starts_with(char::is_numeric))
                && "uvwyUY".contains(&own.letter)
        };
        let first = Marked::subject(text).or(all.iter().find(is_numbered).cloned())?;
        let count = |text: &str| tex::listed(text).len();
        let axes =
            |own: &Marked| match own.node.map_or(0, count) + usize::from(own.level().is_some()) {
                0 => own.arguments.map_or(0, count),
                indices => indices,
            };
        let own = Vec::from_iter(all.iter().filter(|own| own.letter == first.letter));
        Some(Footprint {
            letter: first.letter.clone(),
            axes: own.iter().map(|own| axes(own)).max()?,
            values: own.len(),
            is_inner: Marked::subject(text).is_some()
                && own.iter().all(|own| {
                    !own.node
                        .is_some_and(|own| own.starts_with(['N', 'M']) || own.starts_with("n_"))
                }),
            has_step: pattern!(r"\b[hk]\b[^_+-]|\bh_\{?[xyzt]|\\(Delta|delta|tau)\b|\bd[xt]\b")
                .is_match(text),
        })
    }
}

/// `y' = f(t, y)` in the letters of a formula that applies `f` to something that it computes.
fn equation_of_stages(shape: &Shape, letter: &str) -> Option<String> {
    let text = [
        &shape.spelled.stages[..],
        std::slice::from_ref(&shape.spelled.text),
    ]
    .concat()
    .join(" ");
    let all = Marked::all(&text);
    let call = all.iter().find(|own| {
        ["f", "F"].contains(&own.letter.as_str())
            && !own.is_derived
            && own.node.is_none()
            && own.arguments.is_some()
    })?;
    let arguments = tex::listed(call.arguments?);
    let name = |argument: &str| {
        let first = tex::first(argument.trim_start_matches([' ', '('])).to_owned();
        if ["x", "t"].contains(&first.as_str()) {
            first
        } else {
            letter.to_owned()
        }
    };
    let names = Vec::from_iter(arguments.into_iter().map(name));
    (names.len() < 3 && names.iter().filter(|own| *own == letter).count() == 1).then(|| {
        format!(
            "{letter}_{} = {}({})",
            if names.contains(&"x".into()) && letter != "x" {
                "x"
            } else {
                "t"
            },
            call.letter,
            names.join(", ")
        )
    })
}

impl Context<'_> {
    pub(super) fn follows_an_evolution(&self, position: usize) -> bool {
        self.equations
            .iter()
            .any(|own| own.formula < position && own.is_evolution())
    }

    fn ratios_near(&self, shape: &Shape, position: usize) -> Instance {
        let later = self.later_instances(shape, position).into_iter().next();
        let mut instance = later.unwrap_or_else(|| self.earlier_instance(shape, position));
        // A number is the ratio of one run.
        instance.values.retain(|own| !own.value.names().is_empty());
        instance
    }

    /// What the text says near a formula of its mesh ratios, and then with the steps that it makes equal.
    pub(super) fn ratios(&self, shape: &Shape, position: usize) -> Vec<Vec<String>> {
        let own = Vec::from_iter(
            self.ratios_near(shape, position)
                .values
                .into_iter()
                .map(|own| own.text),
        );
        const STEP: &str = r"(h(_\{?[xyz]\}?)?|\\Delta [xyz])";
        let is_tie = |own: &&crate::survey::Formula| {
            own.passage.abs_diff(self.passage(position)) < NEAR
                && own
                    .statement
                    .sides
                    .iter()
                    .all(|side| pattern!(format!("^{STEP}$")).is_match(side))
        };
        let ties = self.survey.formulas.iter().find(is_tie).map(|own| {
            let (sides, last) = (&own.statement.sides, own.statement.last());
            Vec::from_iter(
                sides[..sides.len() - 1]
                    .iter()
                    .map(|side| format!("{side} = {last}")),
            )
        });
        let tied = ties.map(|ties| [ties, own.clone()].concat());
        let mut all = Vec::from_iter([own].into_iter().chain(tied).chain([Vec::new()]));
        all.dedup();
        all
    }

    /// The claims that it is consistent with an equation: with the mesh ratios of the text, and with whichever would do.
    fn against(&self, shape: &Shape, pde: &str, position: usize) -> Vec<Draft> {
        let mut draft = shape.draft.clone().with_text("pde", pde);
        if !pattern!(r"O\}?\s*\(").is_match(&shape.spelled.text) {
            draft = draft.with("order", 1);
        }
        let with = |ratios: Vec<String>| {
            draft
                .clone()
                .with_list("with", &[&shape.spelled.stages[..], &ratios].concat())
                .with_time_step(time_step::with_ratios(&shape.spelled.text, &ratios))
        };
        self.ratios(shape, position).into_iter().map(with).collect()
    }

    /// The equations that a scheme may be for, the nearest first.
    fn equations_for(&self, own: &Footprint, is_continuous: bool, position: usize) -> Vec<&Pde> {
        let fits = |pde: &&Pde| {
            let axes = pde.axes();
            !pde.is_fractional()
                && axes.len()
                    == own.axes
                        + usize::from(
                            is_continuous && axes.contains(&Axis::T) && axes.len() > own.axes,
                        )
        };
        let (before, after): (Vec<_>, Vec<_>) = self
            .equations
            .iter()
            .filter(fits)
            .partition(|own| own.formula < position);
        let after = after.into_iter().filter(|own| {
            own.formula > position && self.passage(own.formula) <= self.passage(position) + 2
        });
        let mut seen = std::collections::BTreeSet::new();
        before
            .into_iter()
            .rev()
            .filter(|own| seen.insert(&own.text))
            .take(TRIED)
            .chain(after.take(1))
            .collect()
    }

    pub(super) fn scheme(&self, shape: &Shape, position: usize) -> Outcome {
        let Some(own) = Footprint::of(&shape.spelled.text).filter(|own| own.values > 1) else {
            return Outcome::Other;
        };
        if let Some(ode) = equation_of_stages(shape, &own.letter).filter(|_| own.axes == 1) {
            return self.with_stages(shape, &ode, position);
        }
        // One value that is set to another is a copy or a symmetry, whatever equation it may fit.
        if own.values == 2
            && own.axes == 1
            && shape
                .spelled
                .text
                .split('=')
                .all(|side| Marked::whole(side.trim()).is_some())
        {
            return Outcome::Other;
        }
        let is_continuous = pattern!(r"'|\\prime|\\d?dot\b|_\{t+\}").is_match(&shape.spelled.text);
        // On the solutions of an equation with its source left out, a relation among derivatives may hold for no good reason.
        let is_primed = |own: &Sample| own.derivative > 0 && own.partials.is_empty();
        let is_relation = shape.draft.has("notation")
            || shape
                .reading
                .as_ref()
                .is_ok_and(|own| own.values.iter().any(is_primed));
        let mut equations = self.equations_for(&own, is_continuous, position);
        let has_partials = shape
            .reading
            .as_ref()
            .is_ok_and(|own| own.values.iter().any(|own| !own.partials.is_empty()));
        let has_source = |text: &str| pattern!(r"\b[fgF](\b|_)").is_match(text);
        let lacks_source =
            |pde: &Pde| has_partials && has_source(&pde.text) && !has_source(&shape.spelled.text);
        equations.retain(|pde| !(is_relation || lacks_source(pde)) || pde.axes().len() > own.axes);
        let drafts = |pde: &&Pde| self.against(shape, &pde.text, position);
        let holding = |pde| Some((pde, drafts(pde).into_iter().find(Draft::holds)?));
        if let Some((pde, draft)) = equations.iter().find_map(holding) {
            if self.is_superseded(pde, &equations, position) {
                return Outcome::Unjudged(format!(
                    "It is consistent with the equation at line {}, but was not shown to be with the one in its own section.",
                    self.line(pde.formula)
                ));
            }
            let ratios = self.ratios_near(shape, position);
            let is_other = !draft.has("with") && ratios.is_certain && !ratios.values.is_empty();
            let reason = || {
                "It is consistent for some value of its mesh ratio, but was not shown to be for the one printed beside it.".to_owned()
            };
            return self
                .with_its_order(draft, shape, position)
                .except(is_other.then(reason));
        }
        let reading = shape.reading.as_ref().ok();
        let is_scheme = reading.is_some_and(|own| own.is_scheme());
        let is_in_letter = |pde: &Pde| {
            pde.read.as_ref().is_some_and(|pde| {
                own.letter
                    .rsplit(' ')
                    .next()
                    .is_some_and(|own| pde.function.eq_ignore_ascii_case(own))
                    || own.letter == "w"
            })
        };
        let may_be_descent = own.values == 2
            && !shape.spelled.has_right_side
            && shape.spelled.text.matches("f_").count() == 1;
        // With no step and no ratio, it is a recurrence.
        let may_accuse = (own.has_step || !shape.constants.is_empty())
            && (own.axes > 1 || !self.mentions(position, Topic::UnevenSteps))
            && !reading.is_some_and(|own| own.has_labels())
            && self.survey.formulas[position].sentence.is_none()
            && shape.spelled.may_accuse();
        equations.retain(|pde| {
            may_accuse
                && pde.formula < position
                && (is_scheme
                    || (own.is_inner && own.has_step && !may_be_descent && is_in_letter(pde)))
        });
        let wrong = equations.iter().find_map(|pde| {
            drafts(pde)
                .into_iter()
                .find(|draft| self.is_wrong_for(draft, shape, pde, position))
        });
        match wrong {
            Some(draft) => self.accuse(draft, position),
            None if is_scheme => Outcome::unjudged(
                "It was not shown to be consistent with a differential equation near it.",
            ),
            None => Outcome::Other,
        }
    }

    /// Whether it is of an earlier section, and the scheme's own section has added terms to it.
    fn is_superseded(&self, pde: &Pde, others: &[&Pde], position: usize) -> bool {
        let is_here = |own: &Pde| self.share_section(own.formula, position);
        let compact = |own: &Pde| own.text.replace(' ', "");
        let extends = |own: &&Pde| {
            is_here(own)
                && own.formula < position
                && compact(own)
                    .strip_prefix(&compact(pde))
                    .is_some_and(|rest| rest.starts_with(['+', '-']))
        };
        !is_here(pde) && others.iter().any(extends)
    }

    /// The orders that are stated beside a scheme, or before its stages.
    fn orders_of(&self, shape: &Shape, position: usize) -> Vec<Stated> {
        let formulas = &self.survey.formulas;
        let values = self.ratios_near(shape, position).values;
        let stages = values
            .iter()
            .filter(|own| own.text.contains("f("))
            .map(|own| self.passage(own.formula));
        let first = stages
            .chain(shape.spelled.uses.iter().copied())
            .min()
            .filter(|own| self.passage(position) <= own + 2);
        let opening = formulas.iter().find(|own| Some(own.passage) == first);
        let all = [&formulas[position]].into_iter().chain(opening);
        all.flat_map(|own| self.survey.orders(own)).collect()
    }

    /// A Runge-Kutta method, or a predictor with its corrector.
    fn with_stages(&self, shape: &Shape, ode: &str, position: usize) -> Outcome {
        let draft = shape
            .draft
            .clone()
            .without("notation")
            .with_text("pde", ode)
            .with_list("with", &shape.spelled.stages)
            .with("order", 1);
        let stated = self.orders_of(shape, position);
        let may_accuse = shape.spelled.may_accuse()
            && self.survey.formulas[position].sentence.is_none()
            && !self.mentions(position, Topic::UnevenSteps);
        if draft.holds() {
            self.remember(shape, &draft, position);
        }
        if let Some(own) = stated
            .iter()
            .map(|own| with_stated(&draft, own))
            .find(Draft::holds)
        {
            return Outcome::claim(own, self.passage(position));
        }
        let stages = [&shape.spelled.stages.concat(), &shape.spelled.text]
            .map(|own| own.matches("f(").count() + own.matches("f_").count());
        let expected = (stages[0] + stages[1]).min(4) as u32;
        let mended = stated
            .iter()
            .map(|own| with_stated(&draft, own))
            .find(|own| may_accuse && own.has_slip(SMALL_SLIPS));
        match mended.or_else(|| {
            super::slips::one_character_short(&draft, expected.max(3))
                .filter(|_| may_accuse && expected > 2)
        }) {
            Some(own) => self.accuse(own, position),
            None if draft.holds() => {
                Outcome::claim(draft, self.passage(position)).except(unmet(&stated))
            }
            None if may_accuse && draft.of_order(2).has_slip(SMALL_SLIPS) => {
                self.accuse(draft, position)
            }
            None => Outcome::unjudged(
                "It was not shown to be consistent, with the stages that stand near it.",
            ),
        }
    }

    /// A consistent scheme with its stated order. That may be for space alone, so missing it takes a slip to be a fault.
    fn with_its_order(&self, draft: Draft, shape: &Shape, position: usize) -> Outcome {
        self.remember(shape, &draft, position);
        let stated = self.orders_of(shape, position);
        let claims = Vec::from_iter(
            stated
                .iter()
                .filter(|_| draft.has("order"))
                .map(|own| (own.is_certain, with_stated(&draft, own))),
        );
        let is_wrong = |(is_certain, own): &&(bool, Draft)| {
            *is_certain && shape.spelled.may_accuse() && own.has_slip(&[Slip::Sign])
        };
        match claims.iter().find(|(_, own)| own.holds()) {
            Some((_, own)) => Outcome::claim(own.clone(), self.passage(position)),
            None if let Some((_, own)) = claims.iter().find(is_wrong) => {
                self.accuse(own.clone(), position)
            }
            None => Outcome::claim(draft, self.passage(position))
                .except(unmet(&stated).filter(|_| !claims.is_empty())),
        }
    }

    fn is_wrong_for(&self, draft: &Draft, shape: &Shape, pde: &Pde, position: usize) -> bool {
        let slips = [SMALL_SLIPS, SLIPS_OF_STEP].concat();
        // An error that grows as the steps shrink is wrong for every equation, and not only for this one.
        if draft.has("order") && draft.of_order(0).fails() {
            return draft.has_slip(&slips);
        }
        let is_last = self
            .equations
            .iter()
            .rfind(|own| {
                own.formula < position
                    && (own.read.is_none() || own.axes() == pde.axes())
                    && self.survey.formulas[own.formula].statement.sides.len() == 2
            })
            .is_some_and(|own| own.formula == pde.formula || own.text == pde.text);
        let is_near = is_last && self.passage(position) <= self.passage(pde.formula) + NEAR;
        // The scheme just before it was for the same equation.
        let is_ongoing = self.steps.borrow().last().is_some_and(|own| {
            own.draft.get("pde") == draft.get("pde")
                && own.formula > pde.formula
                && self.passage(position) <= self.passage(own.formula) + NEAR
        });
        let known = constants(&format!(
            "{} {}",
            pde.text,
            draft.get("with").unwrap_or_default()
        ));
        let is_known = |name: &String| {
            known.contains(name) || known.contains(spline_symbolic::syntax::base_letter(name))
        };
        let parameters = shape
            .reading
            .as_ref()
            .map_or(Vec::from_iter(&shape.constants), |own| {
                own.parameters.iter().collect()
            });
        (is_near || is_ongoing)
            && !self.survey.is_variant(self.passage(position))
            && parameters.into_iter().all(is_known)
            && draft.has_slip(&slips)
    }
}
