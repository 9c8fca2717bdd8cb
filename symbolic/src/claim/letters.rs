//! Which letters of a claim are functions, sequences and knots, where its file does not say.

use super::{Claim, Statement};
use crate::algebra::Value;
use crate::stencil::FUNCTION;
use crate::syntax::{
    EULER, Evidence, Expr, Kind, Notation, Role, Sample, Survey, Usage, names_an_error,
    names_an_inner_point,
};
use crate::{Scheme, limits};
use std::collections::{BTreeMap, BTreeSet};

/// What was inferred of a claim's letters.
#[derive(Clone, Debug, Default)]
pub(super) struct Inferred {
    /// The letters that were taken for sequences or functions of their own.
    pub letters: Vec<Usage>,
    /// The letters that were taken for derivatives, by their powers of the step.
    pub derivatives: BTreeMap<String, u32>,
    /// The names that were taken for a product of their two letters.
    products: BTreeSet<String>,
}

impl Inferred {
    /// Adds the letters of a survey to a notation. `is_taken` tells the names that have another meaning.
    pub fn of(
        survey: &Survey,
        notation: &mut Notation,
        is_relation: bool,
        is_taken: &dyn Fn(&str) -> bool,
    ) -> Inferred {
        if is_relation {
            notation.find_function(survey);
            notation.find_cross_mesh(survey);
        }
        if notation.role(FUNCTION).is_none() {
            notation.assign(FUNCTION, Role::Derivative(0));
        }
        let mut mesh = survey.clone();
        mesh.0.retain(|usage| {
            !usage.names.iter().any(|name| is_taken(name))
                && !is_taken(&format!("{}0", usage.letter))
        });
        notation.find_mesh(
            &mesh,
            if is_relation {
                Evidence::Numbered
            } else {
                Evidence::Index
            },
        );
        let mut letters = Vec::new();
        for usage in survey
            .0
            .iter()
            .filter(|usage| notation.role(&usage.letter).is_none())
            .cloned()
            .collect::<Vec<_>>()
        {
            let letter = usage.letter.as_str();
            let is_named =
                usage.evidence < Evidence::Certain && usage.names.iter().any(|name| is_taken(name));
            let is_called = usage.is_bracketed
                && (usage.is_differentiated
                    || (!usage.is_bare && (usage.is_applied || usage.is_generic())));
            let is_source = is_relation
                && ["f", "g", "F", "M"].contains(&letter)
                && !is_taken(&format!("{letter}0"))
                && !is_taken(&format!("{letter}1"));
            let role = match usage.evidence {
                _ if is_called
                    && usage.is_short()
                    && !is_taken(letter)
                    && !["h", "x", "t", "pi", "dt", "gamma"].contains(&letter) =>
                {
                    Role::Applied
                }
                _ if is_named
                    || (is_relation
                        && names_an_inner_point(letter)
                        && usage.evidence < Evidence::Certain) =>
                {
                    continue;
                }
                Evidence::Certain => Role::Indexed,
                // In a relation `c_k` is a weight, but `f_n` is a value.
                Evidence::Index
                    if !is_relation
                        || usage.is_generic()
                        || is_source
                        || ["m", "T"].contains(&letter) =>
                {
                    Role::Indexed
                }
                Evidence::Raised | Evidence::Numbered if is_source => Role::Indexed,
                _ => continue,
            };
            notation.assign(letter, role);
            letters.push(usage);
        }
        notation.find_levels(survey, is_relation);
        notation.close();
        Inferred {
            letters,
            ..Inferred::default()
        }
    }

    pub fn remarks(&self) -> Vec<String> {
        self.derivatives
            .iter()
            .map(|(letter, order)| {
                format!("`{letter}` is read as derivative {order}, as its power of the step says.")
            })
            .chain(
                self.products
                    .iter()
                    .map(|name| format!("`{name}` is read as a product.")),
            )
            .collect()
    }
}

impl Claim {
    /// Whether `with` or `for` gives a name a value.
    pub(super) fn is_set(&self, name: &str) -> bool {
        self.with.iter().any(|own| own == name) || self.cases[0].iter().any(|(own, _)| own == name)
    }

    /// Whether anything says that a name is a real parameter.
    pub(super) fn has_meaning(&self, name: &str, scheme: &Scheme) -> bool {
        let is_special = match &self.statement {
            Statement::Inequality { ranges, .. } => ranges.iter().any(|(own, ..)| own == name),
            Statement::Values { for_some, .. } => for_some.as_deref() == Some(name),
            _ => false,
        };
        let in_pde = self
            .evolution()
            .and_then(|own| own.pde.as_ref())
            .is_some_and(|pde| name != "i" && pde.equation.residual().names().contains(name));
        self.is_set(name)
            || self.symbols.contains(name)
            || self.ranged_names().any(|own| own == name)
            || is_special
            || in_pde
            || scheme.all_parameters().contains(name)
    }

    /// Takes `i` for the imaginary unit where it is no index, and `e` for Euler's number where it is no weight.
    pub(super) fn find_constants(&mut self, scheme: &Scheme) {
        let names = self.names();
        let in_indices: BTreeSet<String> = self
            .parts()
            .filter(|part| part.counts_with_letters())
            .flat_map(Expr::names)
            .collect();
        let bound = self
            .parts()
            .filter_map(Expr::as_operator)
            .filter(|(operator, _)| operator.binds())
            .filter_map(|(_, arguments)| arguments.get(1)?.as_name());
        let bound: BTreeSet<&str> = bound.collect();
        let is_free = |name: &&str| {
            names.contains(*name)
                && !in_indices.contains(*name)
                && !bound.contains(name)
                && !self.has_meaning(name, scheme)
        };
        let imaginary = ["iota", "i"].into_iter().find(is_free).map(str::to_owned);
        let has_euler = is_free(&EULER)
            && !names.contains("d")
            && !matches!(self.statement, Statement::Relation { .. });
        (self.conventions.imaginary, self.conventions.has_euler) = (imaginary, has_euler);
    }

    /// Takes the `ph` of `sinh(ph)/p` for a product: it has no meaning, and its letters have.
    pub(super) fn split_products(&mut self, scheme: &Scheme) {
        let names = self.names();
        let is_of_scheme = |part: &&Expr| {
            matches!(part.kind, Kind::Member(..))
                || part
                    .as_operator()
                    .is_some_and(|(operator, _)| operator.asks_scheme())
        };
        let of_scheme: BTreeSet<String> = self
            .parts()
            .filter(is_of_scheme)
            .flat_map(Expr::descendants)
            .filter_map(|part| part.as_name().map(str::to_owned))
            .collect();
        let stands_alone = |letter: &str| {
            self.parts().any(|part| part.as_name() == Some(letter))
                || self.has_meaning(letter, scheme)
        };
        let is_product = |name: &&String| {
            let Some((a, b)) = name.split_at_checked(1).filter(|_| {
                name.len() == 2 && name.bytes().all(|letter| letter.is_ascii_alphabetic())
            }) else {
                return false;
            };
            let is_word = a == "d"
                || ["pi", "oo", "mu", "nu", "xi", "hx", "hy", "hz", "ht"].contains(&name.as_str())
                || of_scheme.contains(*name)
                || self.has_meaning(name, scheme)
                || self.conventions.steps.names().any(|step| step == *name);
            !is_word
                && ((stands_alone(a) && (stands_alone(b) || ["h", "x"].contains(&b)))
                    || (a == "h" && stands_alone(b)))
        };
        let products: BTreeSet<String> = names.iter().filter(is_product).cloned().collect();
        let split = |formula: &mut Expr| {
            let mut pending = vec![formula];
            while let Some(part) = pending.pop() {
                let (base, exponent) = match &part.kind {
                    Kind::Power(base, exponent) if base.span.end - base.span.start <= 2 => {
                        (&**base, Some(exponent.clone()))
                    }
                    _ => (&*part, None),
                };
                match base
                    .as_name()
                    .filter(|name| products.contains(*name))
                    .map(|name| name.split_at(1))
                {
                    // The power of `ph^2` is that of `h`.
                    Some((a, b)) => {
                        part.kind = Kind::Product(vec![
                            Expr::name(a),
                            exponent.map_or(Expr::name(b), |exponent| {
                                Kind::Power(Expr::name(b).into(), exponent).into()
                            }),
                        ])
                    }
                    None => pending.extend(part.children_mut()),
                }
            }
        };
        let derived = self.statement.derived_mut().into_iter();
        derived.chain(&mut self.printed).for_each(split);
        self.inferred.products = products;
    }

    /// Puts in the formula that `with` gives a sequence, as in `b_k = (k + 1)^a - k^a`, for each of its other indices.
    pub(super) fn expand_sequences(&mut self) {
        let own = self.printed.len() - self.with.len();
        for (name, formula) in self.with.iter().zip(self.printed[own..].to_vec()) {
            let Some((letter, index)) = name.split_once('_').filter(|(_, index)| {
                formula.names().contains(*index)
                    && !self.cases[0].iter().any(|(own, _)| own == index)
            }) else {
                continue;
            };
            let expand = &mut |part: &mut Expr| {
                if part.as_name() == Some(name) {
                    part.kind = formula.kind.clone();
                } else if let Some(value) = part.as_sample().filter(|value| {
                    value.function == letter && value.derivative == 0 && value.places().count() == 1
                }) {
                    part.kind = formula.clone().with_value(index, &value.at).kind;
                }
            };
            self.statement
                .derived_mut()
                .into_iter()
                .chain(&mut self.printed[..own])
                .for_each(|side| side.rewrite(expand));
        }
    }

    /// Writes `f(x_n, y_n)` as `f_n`: a right side at one point of the solution is a value at that node.
    pub(super) fn shorten_right_sides(&mut self) {
        let notation = &self.notation;
        let node = |sample: &Sample| match sample.at.as_sample().filter(|_| sample.is_call) {
            Some(knot) if notation.role(&knot.function) == Some(Role::Knot) => {
                Some(knot.at.clone())
            }
            _ => (!sample.is_call && sample.places().count() == 1).then(|| sample.at.clone()),
        };
        let shorten = &mut |part: &mut Expr| {
            let Some(call) = part
                .as_sample()
                .filter(|call| call.is_call && call.derivative == 0 && call.partials.is_empty())
            else {
                return;
            };
            let is_solution = |value: &&Sample| notation.is_solution(value);
            let nodes: Vec<Option<Expr>> = call
                .places()
                .enumerate()
                .map(
                    |(position, (_, place))| match place.as_sample().filter(is_solution) {
                        Some(value) => node(value),
                        None => node(call).filter(|_| position == 0 && call.places().count() > 1),
                    },
                )
                .collect();
            if let Some(at) = nodes[0]
                .clone()
                .filter(|_| nodes.iter().all(|other| *other == nodes[0]))
            {
                part.kind = Expr::sample(&call.function, 0, at).kind;
            }
        };
        self.printed
            .iter_mut()
            .for_each(|formula| formula.rewrite(shorten));
    }

    /// Takes each other function of a relation for the derivative that its power of the step says, as the `f` of
    /// `y_{n+1} = y_n + h f_n` is y'.
    pub(super) fn find_derivatives(&mut self, scheme: &Scheme) {
        let is_candidate = |usage: &Usage| !names_an_error(&usage.letter);
        if !matches!(self.statement, Statement::Relation { .. })
            || !self.inferred.letters.iter().any(is_candidate)
        {
            return;
        }
        let read = || {
            self.stencil(
                scheme,
                self.split(&self.printed),
                &self.scopes(scheme, &self.printed, &self.cases[0])?.printed,
            )
        };
        let Ok(stencil) = limits::guard(read) else {
            return;
        };
        // In a scheme for a PDE, another letter is a source.
        if self.evolution().is_some_and(|own| {
            stencil.axes_in_use().len() > 1
                || own.pde.as_ref().is_some_and(|pde| pde.source.is_some())
        }) {
            return;
        }
        let step = &stencil.frame.steps[stencil.frame.primes as usize];
        let mut excesses: BTreeMap<&str, Vec<i64>> = BTreeMap::new();
        for term in &stencil.terms {
            let power = term
                .weight
                .by_powers(step)
                .and_then(|powers| Some(powers.first()?.0));
            excesses
                .entry(&term.functional.function)
                .or_default()
                .extend(power.map(|power| power - term.functional.order()));
        }
        let usual = |own: &Vec<i64>| {
            own.iter()
                .copied()
                .rev()
                .max_by_key(|excess| own.iter().filter(|other| *other == excess).count())
        };
        let Some(base) = excesses.remove(FUNCTION).as_ref().and_then(usual) else {
            return;
        };
        let orders: BTreeMap<String, i64> = excesses
            .iter()
            .filter_map(|(letter, own)| Some(((*letter).to_owned(), usual(own)? - base)))
            .collect();
        let is_declared = scheme.context.reader.notation.letters().next().is_some();
        let lift = -orders.values().copied().min().unwrap_or(0).min(0);
        // Two letters for one derivative are more likely two functions.
        let in_use = self
            .printed
            .iter()
            .flat_map(Expr::descendants)
            .filter_map(Expr::as_sample)
            .filter(|sample| self.notation.is_solution(sample));
        let mut named: BTreeSet<i64> = in_use
            .map(|sample| self.notation.derivative(&sample.function).into())
            .chain([0])
            .collect();
        if orders.values().any(|order| !named.insert(*order))
            || (is_declared && lift > 0)
            || !stencil.terms.iter().any(|term| term.weight != Value::one())
        {
            return;
        }
        let own = self
            .notation
            .letters()
            .filter(|(letter, _)| lift > 0 && *letter != FUNCTION)
            .map(|(letter, _)| (letter.to_owned(), 0));
        for (letter, order) in own.collect::<Vec<_>>().into_iter().chain(orders) {
            let order = u32::try_from(order + lift).unwrap_or(u32::MAX);
            if self.notation.declare(&letter, order).is_ok() && order > 0 {
                self.inferred.derivatives.insert(letter, order);
            }
        }
    }
}

impl Expr {
    /// Whether an `i` in it counts, and is not imaginary.
    pub(super) fn counts_with_letters(&self) -> bool {
        self.as_remainder().is_some() || self.as_sample().is_some_and(|sample| !sample.is_call)
    }
}

impl Notation {
    /// Whether a point value is of the function or of one of its derivatives.
    pub(super) fn is_solution(&self, value: &Sample) -> bool {
        matches!(self.role(&value.function), Some(Role::Derivative(_)))
    }
}
