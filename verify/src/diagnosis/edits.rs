//! The kinds of slip, each as the edits that would undo it. None knows any particular formula.

use super::changes::{Change, derivatives, indices, other_multiples, other_sign, powers_of_step};
use super::sites::{Role, Site, holds_sample, split_number, with_number};
use super::slip::Slip;
use spline_symbolic::algebra::{Value, evaluate};
use spline_symbolic::derive::{Relation, STEP};
use spline_symbolic::syntax::{Expr, Kind, Remainder, Sample, names_an_inner_point};
use std::collections::BTreeSet;

/// A candidate repair.
pub(super) struct Edit<'a> {
    pub kind: Slip,
    /// What stands at each site now, and what is to stand there.
    pub changes: Vec<(&'a Site<'a>, Change)>,
}

type Edits<'a> = Box<dyn Iterator<Item = Edit<'a>> + 'a>;

/// All that the edits of one claim draw on.
pub(super) struct Material<'a> {
    pub sites: &'a [Site<'a>],
    /// The names, and the letters of point values, on either side of the claim.
    pub names: BTreeSet<String>,
    pub letters: BTreeSet<String>,
    pub relation: Option<&'a Relation>,
    /// Whether a term stands at an inner point, and so is no part of that relation.
    pub has_error_term: bool,
    /// The number of formulas that are entries of one list.
    pub entries: usize,
}

impl<'a> Material<'a> {
    /// The edits in tiers, the smallest first.
    pub fn tiers(&'a self) -> Vec<Edits<'a>> {
        let is_term = |site: &Site<'_>| site.role == Role::Term;
        let signs = self.each(Slip::Sign, move |site| {
            Vec::from_iter(is_term(site).then(|| Change::To(other_sign(site.expr))))
        });
        let numbers = self.each(Slip::Number, |site| {
            Vec::from_iter(is_figure(site).then_some(Change::Number))
        });
        let multiples = self.each(Slip::Number, other_multiples);
        let factors = self.each(Slip::Factor, move |site| {
            Vec::from_iter(is_term(site).then_some(Change::Multiple))
        });
        let names = self.each(Slip::Name, |site| self.other_names(site));
        // In a relation whose powers of h agree, changing a power or a derivative could only spoil that.
        let unsettled = self.relation.is_none() || self.has_error_term;
        let indices = self.each(Slip::Index, move |site| {
            if unsettled || site.meaning != Slip::PowerOfStep {
                indices(site)
            } else {
                Vec::new()
            }
        });
        let derivatives = self
            .each(Slip::Derivative, derivatives)
            .take_while(move |_| unsettled);
        let powers = self
            .each(Slip::PowerOfStep, powers_of_step)
            .take_while(move |_| unsettled);
        vec![
            signs,
            Box::new(numbers.chain(indices).chain(multiples)),
            Box::new(derivatives.chain(names).chain(self.swaps())),
            Box::new(factors.chain(powers)),
            Box::new(
                self.missing_terms()
                    .chain(self.each(Slip::Remainder, |site| self.own_remainder(site))),
            ),
        ]
    }

    /// Each change at one site, and then at all the sites that hold the same, or all those outside a function.
    fn each(&'a self, kind: Slip, changes: impl Fn(&Site<'_>) -> Vec<Change> + 'a) -> Edits<'a> {
        Box::new(
            self.sites
                .iter()
                .enumerate()
                .flat_map(move |(position, site)| {
                    let is_twin = |other: &&Site<'_>| {
                        other.expr == site.expr && (other.role == site.role || kind == Slip::Name)
                    };
                    let changes = changes(site);
                    let is_first = !changes.is_empty()
                        && !self.sites[..position].iter().any(|other| is_twin(&other));
                    let twins: Vec<&Site<'_>> = self
                        .sites
                        .iter()
                        .filter(|other| is_first && is_twin(other))
                        .collect();
                    let mirrored = self.mirrored_partner(site).filter(|_| !changes.is_empty());
                    let outside: Vec<&Site<'_>> =
                        twins.iter().copied().filter(|twin| !twin.in_call).collect();
                    let several = [
                        twins.len() > 1,
                        outside.len() > 1 && outside.len() < twins.len(),
                    ];
                    let groups = [vec![site]]
                        .into_iter()
                        .chain(several[0].then_some(twins))
                        .chain(several[1].then_some(outside));
                    let alike: Vec<_> = groups
                        .flat_map(|group| {
                            changes.iter().map(move |change| {
                                group
                                    .iter()
                                    .map(|site| (*site, change.clone()))
                                    .collect::<Vec<_>>()
                            })
                        })
                        .collect();
                    // One wrong weight is often printed twice, on either side of the centre.
                    let paired = mirrored.and_then(|partner| match (kind, &changes[..]) {
                        (Slip::Sign, _) => Some(vec![
                            (site, Change::To(other_sign(site.expr))),
                            (partner, Change::To(other_sign(partner.expr))),
                        ]),
                        (_, [change @ (Change::Multiple | Change::Number)]) => {
                            Some(vec![(site, change.clone()), (partner, change.clone())])
                        }
                        _ => None,
                    });
                    alike
                        .into_iter()
                        .chain(paired)
                        .map(move |changes| Edit { kind, changes })
                }),
        )
    }

    /// The site at the same place in the term that is as far from the other end of the sum.
    fn mirrored_partner(&'a self, site: &Site<'_>) -> Option<&'a Site<'a>> {
        let (depth, length) = (1..site.path.len()).rev().find_map(|depth| {
            let parent = self
                .sites
                .iter()
                .find(|other| other.path == site.path[..depth])?
                .expr;
            if let Kind::Sum(terms) = &parent.kind
                && holds_sample(parent)
            {
                Some((depth, terms.len()))
            } else {
                None
            }
        })?;
        let position = length - 1 - site.path[depth];
        let within = |other: &&Site<'_>| {
            other.path.starts_with(&site.path[..depth])
                && other.path.get(depth) == Some(&position)
                && other.role == site.role
        };
        let is_alike = |other: &&Site<'_>| {
            if site.role == Role::Term {
                other.path.len() == site.path.len()
            } else {
                other.expr == site.expr
            }
        };
        self.sites
            .iter()
            .filter(within)
            .find(is_alike)
            .filter(|_| position > site.path[depth])
    }

    /// A larger remainder would mend any series; but a consistent relation has one of its own.
    fn own_remainder(&self, site: &Site<'_>) -> Vec<Change> {
        let Some((Some(size), relation)) = self
            .relation
            .map(|relation| (site.expr.as_remainder(), relation))
        else {
            return Vec::new();
        };
        let (Kind::Power(step, printed), Ok(order @ 1..)) = (&size.kind, relation.observed_order())
        else {
            return Vec::new();
        };
        let printed = evaluate(printed, &())
            .ok()
            .and_then(|power| power.as_integer())
            .unwrap_or(0);
        (order..printed)
            .rev()
            .take(8)
            .map(|power| Change::To(Remainder::BigO(&step.clone().power(power)).to_expr()))
            .collect()
    }

    fn other_names(&self, site: &Site<'_>) -> Vec<Change> {
        const PARTNERS: [[&str; 2]; 6] = [
            ["sin", "cos"],
            ["sinh", "cosh"],
            ["tan", "cot"],
            ["sin", "sinh"],
            ["cos", "cosh"],
            ["tanh", "coth"],
        ];
        let others: Vec<Expr> = match &site.expr.kind {
            Kind::Name(name) => self
                .names
                .iter()
                .filter(|other| *other != name && !names_an_inner_point(other))
                .map(|other| Expr::name(other))
                .collect(),
            Kind::Call(function, arguments) => {
                let partners = PARTNERS.iter().filter_map(|pair| {
                    Some(pair[1 - pair.iter().position(|one| one == function)?])
                });
                partners
                    .map(|partner| Kind::Call(partner.to_owned(), arguments.clone()).into())
                    .collect()
            }
            Kind::Sample(sample) => {
                let renamed = |letter: &str| {
                    let mut other = sample.clone();
                    other.function = letter.to_owned();
                    Kind::Sample(other).into()
                };
                self.letters
                    .iter()
                    .filter(|letter| **letter != sample.function)
                    .map(|letter| renamed(letter))
                    .collect()
            }
            _ => Vec::new(),
        };
        others.into_iter().map(Change::To).collect()
    }

    /// Two entries of a list, two weights of a sum, two numbers or two point values, in each other's places; a list moved along.
    fn swaps(&'a self) -> impl Iterator<Item = Edit<'a>> + 'a {
        let pairs = self.sites.iter().enumerate().flat_map(|(position, first)| {
            self.sites[position + 1..]
                .iter()
                .map(move |second| (first, second))
        });
        let swapped = pairs.take(200_000).filter_map(|(first, second)| {
            let siblings = first.role == Role::Term
                && second.role == Role::Term
                && first.path[..first.path.len() - 1] == second.path[..second.path.len() - 1];
            let (a, b) = match first.path.len() {
                1 if siblings && first.path[0].max(second.path[0]) < self.entries => {
                    (second.expr.clone(), first.expr.clone())
                }
                2.. if siblings => {
                    let ((a, first_rest), (b, second_rest)) =
                        (split_number(first.expr), split_number(second.expr));
                    Some((
                        with_number(b.clone(), first_rest),
                        with_number(a.clone(), second_rest),
                    ))
                    .filter(|_| a != b)?
                }
                _ if (is_figure(first) && is_figure(second))
                    || (first.expr.as_name().is_some() && second.expr.as_name().is_some())
                    || first
                        .expr
                        .as_sample()
                        .zip(second.expr.as_sample())
                        .is_some_and(are_alike) =>
                {
                    (second.expr.clone(), first.expr.clone())
                }
                _ => return None,
            };
            (a != *first.expr).then(|| Edit {
                kind: Slip::Swap,
                changes: vec![(first, Change::To(a)), (second, Change::To(b))],
            })
        });
        let mut entries: Vec<&Site<'_>> = self
            .sites
            .iter()
            .filter(|site| site.path.len() == 1 && site.path[0] < self.entries)
            .collect();
        entries.reverse();
        let moved = [-1, 1]
            .into_iter()
            .filter(|_| self.entries > 2)
            .map(move |by| {
                let source = |position: usize| {
                    position
                        .checked_add_signed(by)
                        .and_then(|from| entries.get(from))
                        .map_or(Expr::integer(0), |site| site.expr.clone())
                };
                Edit {
                    kind: Slip::Shift,
                    changes: entries
                        .iter()
                        .enumerate()
                        .map(|(position, site)| (*site, Change::To(source(position))))
                        .collect(),
                }
            });
        swapped.chain(moved)
    }

    fn missing_terms(&'a self) -> impl Iterator<Item = Edit<'a>> + 'a {
        let whole: Vec<&Site<'_>> = self
            .sites
            .iter()
            .filter(|site| site.path.len() == 1)
            .collect();
        let additions: Vec<(&Site<'_>, Expr)> =
            match (self.relation, whole.iter().find(|site| site.path[0] == 1)) {
                (Some(relation), Some(right)) => self
                    .absent_samples(relation)
                    .into_iter()
                    .map(|sample| (*right, sample))
                    .collect(),
                _ => whole.iter().map(|site| (*site, Expr::integer(1))).collect(),
            };
        additions.into_iter().map(|(site, term)| Edit {
            kind: Slip::MissingTerm,
            changes: vec![(site, Change::Plus(term))],
        })
    }

    /// The point values, with their powers of h, in and next to a relation's window that it does not hold.
    fn absent_samples(&self, relation: &Relation) -> Vec<Expr> {
        let samples = || self.sites.iter().filter_map(|site| site.expr.as_sample());
        let index = samples()
            .flat_map(|sample| sample.at.names())
            .find(|name| !relation.parameters().contains(name));
        let step = [STEP, "dx", "dt"]
            .into_iter()
            .find(|step| self.names.contains(*step))
            .unwrap_or(STEP);
        let mut nodes: Vec<Value> = Vec::new();
        for node in relation
            .terms
            .iter()
            .take(64)
            .flat_map(|term| [0, -1, 1].map(|by| &term.offset + Value::from(by)))
        {
            nodes.extend((!nodes.contains(&node)).then_some(node));
        }
        let letter = samples()
            .find(|sample| sample.derivative > 0)
            .map_or("y", |sample| &sample.function);
        let highest = relation.derivatives().pop().unwrap_or(0);
        let absent = (0..=highest)
            .flat_map(|derivative| nodes.iter().map(move |node| (derivative, node)))
            .filter(|(derivative, node)| relation.weight(*derivative, node).is_zero());
        let term = |(derivative, node): (u32, &Value)| {
            let at = Expr::sum(
                index
                    .iter()
                    .map(|name| Expr::name(name))
                    .chain((index.is_none() || !node.is_zero()).then(|| node.to_expr())),
            );
            let (power, sample) = (
                relation.step_power(derivative),
                Expr::sample(letter, derivative, at),
            );
            if power < 0 {
                sample.over(Expr::name(step).power(-power))
            } else {
                Expr::product([Expr::name(step).power(power), sample])
            }
        };
        absent.map(term).collect()
    }
}

fn are_alike((a, b): (&Sample, &Sample)) -> bool {
    (&a.function, a.derivative) == (&b.function, b.derivative)
}

fn is_figure(site: &Site<'_>) -> bool {
    matches!(site.expr.kind, Kind::Number(_)) && matches!(site.role, Role::Term | Role::Other)
}
