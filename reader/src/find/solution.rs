//! An exact solution, against the equation and the forcing that are printed with it.

use super::equations::Pde;
use super::rerun::TestProblem;
use super::{Context, Outcome};
use crate::draft::Draft;
use crate::marked::Marked;
use crate::prose::{self, Topic};
use crate::spelling::{expression, plainly};
use crate::tex::pattern;
use spline_symbolic::syntax::{Axis, CAPUTO, Expr, Kind, Operator, PrintedPde, Style};
use spline_verify::Slip;

/// The most passages between an equation and a solution that may be accused.
const NEAR: usize = 6;
/// How many of the equations before a solution are tried.
const TRIED: usize = 4;

/// `u(x, t) = ...`
struct Function {
    letter: String,
    formula: Expr,
    /// Whether it is printed with its variables.
    has_arguments: bool,
}

/// A test problem's equation, with a solution put in.
struct Problem<'a> {
    pde: &'a PrintedPde,
    solution: &'a Expr,
    /// The functions and constants that are given with it.
    given: Vec<Function>,
}

impl Problem<'_> {
    fn variable(&self, axis: Axis) -> &'static str {
        // Primes do not name their variable.
        let names = self.solution.names();
        if axis == Axis::X
            && !names.contains("x")
            && !self
                .pde
                .equation
                .residual()
                .names()
                .iter()
                .any(|own| own.ends_with("_t"))
            && names.contains("t")
        {
            "t"
        } else {
            axis.variable()
        }
    }

    /// `ceiling` is the order of a Caputo derivative, rounded up.
    fn side(&self, side: &Expr, ceiling: u32) -> String {
        self.filled(side, ceiling).print(Style::Ascii)
    }

    /// A text that differentiates a name means it to vary, but we would take it for a constant.
    fn differentiates_a_constant(&self) -> bool {
        let residual = self.pde.equation.residual();
        residual.descendants().any(|part| match part.as_operator() {
            Some((Operator::Diff, [inner, variable, ..])) => {
                self.filled(inner, 1).names().is_disjoint(&variable.names())
            }
            _ => false,
        })
    }

    fn filled(&self, side: &Expr, ceiling: u32) -> Expr {
        let mut side = side.clone();
        side.rewrite(&mut |part| {
            let name = match &part.kind {
                Kind::Call(name, arguments) if name == CAPUTO && arguments.len() == 2 => {
                    let own = vec![
                        arguments[0].clone(),
                        Expr::name("t"),
                        arguments[1].clone(),
                        Expr::integer(ceiling),
                    ];
                    return *part = Kind::Call("caputo".into(), own).into();
                }
                Kind::Name(name) | Kind::Call(name, _) => name.clone(),
                Kind::Sample(value) => value.function.clone(),
                _ => return,
            };
            if let Some(orders) = self.pde.orders_of(&name) {
                let axes = Axis::ALL
                    .into_iter()
                    .zip(orders)
                    .filter(|(_, order)| *order > 0);
                *part = axes.fold(self.solution.clone(), |inner, (axis, order)| {
                    Kind::Call(
                        "diff".into(),
                        vec![inner, Expr::name(self.variable(axis)), Expr::integer(order)],
                    )
                    .into()
                });
            } else if let Some(own) = self.given.iter().find(|own| own.letter == name) {
                *part = own.formula.clone();
            }
        });
        side
    }

    /// The claims that it holds: with the constants free, and with their values; for each range of a fractional order.
    fn drafts(&self, line: usize, ceilings: impl Fn(&str) -> Vec<u32>) -> Vec<Draft> {
        let reading = format!(
            "The solution at line {line}, {} = {}, is put into {}. Its initial and boundary values are not checked.",
            self.pde.function,
            self.solution.print(Style::Plain),
            self.pde.equation.print(Style::Plain)
        );
        let residual = self.pde.equation.residual();
        let order = residual.descendants().find_map(|part| match &part.kind {
            Kind::Call(name, arguments) if name == CAPUTO => arguments.get(1),
            _ => None,
        });
        let of_ceiling = |ceiling: u32| {
            let [left, right] = [&self.pde.equation.left, &self.pde.equation.right]
                .map(|side| self.side(side, ceiling));
            let range = Vec::from_iter(
                order
                    .and_then(Expr::as_name)
                    .map(|name| format!("{} < {name} < {ceiling}, t > 0", ceiling - 1)),
            );
            let constants = self
                .given
                .iter()
                .filter(|own| !own.has_arguments && self.solution.names().contains(&own.letter));
            Draft::default()
                .with_text("identity", &format!("{left} = {right}"))
                .with_list("when", &range)
                .with_list(
                    "with",
                    &Vec::from_iter(constants.map(|own| {
                        format!("{} = {}", own.letter, own.formula.print(Style::Ascii))
                    })),
                )
                .with("repairs", false)
                .assuming([reading.clone()])
        };
        // `u' = du/dx` only explains a notation.
        let [left, right] =
            [&self.pde.equation.left, &self.pde.equation.right].map(|side| self.side(side, 1));
        order
            .map_or(vec![1], |order| ceilings(&order.to_string()))
            .into_iter()
            .filter(|_| left != right && !self.differentiates_a_constant())
            .map(of_ceiling)
            .collect()
    }
}

fn is_closed(draft: &Draft) -> bool {
    draft.read().is_ok_and(|claim| {
        let is_known = |part: &Expr| {
            part.as_sample().is_none()
                && part
                    .as_name()
                    .is_none_or(|name| ["x", "y", "t", "pi", "e"].contains(&name))
        };
        claim
            .printed
            .iter()
            .flat_map(Expr::descendants)
            .all(is_known)
    })
}

impl Context<'_> {
    fn function_at(&self, position: usize) -> Option<Function> {
        let statement = &self.survey.formulas[position].statement;
        let left = plainly(&statement.sides[0]);
        let is_exact = |mark: &str| {
            pattern!(r"(?i)^(\\\w+\s*\{)?[\s(]*(e|ex|exa\w*|true|a|an\w*|\*)[\s)}]*$")
                .is_match(mark)
        };
        let own = Marked::whole(&left)
            .filter(|own| !own.is_derived && own.raised.is_none_or(is_exact))?;
        let is_numbered = own.node.is_some_and(|own| !is_exact(own));
        (!(is_numbered && own.arguments.is_some())
            && own
                .arguments
                .is_none_or(|own| pattern!(r"^\s*[xt]\s*(,\s*[xyzt]\s*)*$").is_match(own)))
        .then_some(())?;
        Some(Function {
            letter: crate::names::name(if is_numbered { &left } else { &own.letter })?,
            formula: expression(&plainly(statement.last()))?,
            has_arguments: own.arguments.is_some(),
        })
    }

    /// The problem with the functions that are given between its equation and just after its solution; and with the constants too.
    fn problems<'a>(&self, pde: &'a Pde, own: &'a Function, position: usize) -> Vec<Problem<'a>> {
        let Some(read) = &pde.read else {
            return Vec::new();
        };
        let end = self
            .survey
            .formulas_before(self.passage(position.max(pde.formula)) + 3);
        let mut near =
            Vec::from_iter(position.min(pde.formula).max(position.saturating_sub(24))..end);
        near.sort_by_key(|formula| formula.abs_diff(position));
        let problem = |has_constants: bool| {
            let is_given = |given: &Function| {
                let is_rate = given.formula.names().contains(&own.letter);
                let varies = given.has_arguments
                    || given
                        .formula
                        .names()
                        .iter()
                        .any(|name| Axis::of_variable(name).is_some());
                !is_rate
                    && given.letter != own.letter
                    && !["x", "t", "h"].contains(&given.letter.as_str())
                    && (varies || has_constants)
            };
            Problem {
                pde: read,
                solution: &own.formula,
                given: near
                    .iter()
                    .filter_map(|own| self.function_at(*own))
                    .filter(is_given)
                    .collect(),
            }
        };
        vec![problem(false), problem(true)]
    }

    /// The passages of a solution, of the forcing beside it and, if that is near, of its equation.
    fn parts_of(&self, pde: &Pde, position: usize, is_near: bool) -> Vec<usize> {
        let source = pde.read.as_ref().and_then(|own| own.source.as_ref());
        let beside = position.saturating_sub(3)..self.survey.formulas.len().min(position + 4);
        let forcing = beside
            .filter(|own| {
                *own > pde.formula
                    && self
                        .function_at(*own)
                        .is_some_and(|own| Some(&own.letter) == source)
            })
            .take(1);
        forcing
            .chain([position])
            .chain(is_near.then_some(pde.formula))
            .map(|own| self.passage(own))
            .collect()
    }

    pub(super) fn solution(&self, position: usize) -> Outcome {
        let passage = self.passage(position);
        let varies = |own: &Function| {
            own.formula
                .names()
                .iter()
                .any(|name| *name != own.letter && Axis::of_variable(name).is_some())
                && !own.formula.names().contains(&own.letter)
        };
        let Some(own) = self.function_at(position).filter(varies) else {
            return Outcome::Other;
        };
        let sentence = self.survey.formulas[position]
            .sentence
            .as_deref()
            .or(self.survey.before(passage));
        let is_asserted = sentence.is_some_and(prose::names_an_exact_solution)
            && !self.survey.formulas[position].statement.is_approximate();
        // Of the readings of a Laplacian, the one with the solution's axes.
        let fits = |pde: &&Pde| {
            let has_its_axes = own.letter == "y"
                || own.formula.names().contains("y") == pde.axes().contains(&Axis::Y);
            has_its_axes
                && pde
                    .read
                    .as_ref()
                    .is_some_and(|pde| pde.function == own.letter)
        };
        let (before, after): (Vec<&Pde>, Vec<&Pde>) = self
            .equations
            .iter()
            .filter(fits)
            .partition(|pde| pde.formula < position);
        let after = after
            .into_iter()
            .take(1)
            .filter(|pde| self.passage(pde.formula) <= passage + 2);
        let line = self.line(position);
        let drafts = |pde: &Pde| {
            Vec::from_iter(
                self.problems(pde, &own, position)
                    .iter()
                    .flat_map(|own| own.drafts(line, |order| self.ceilings(order, passage))),
            )
        };
        let is_near = |pde: &Pde| {
            self.passage(pde.formula) + NEAR >= passage
                && self
                    .survey
                    .share_section(self.passage(pde.formula), passage)
        };
        for pde in before.iter().rev().take(TRIED).copied().chain(after) {
            if let Some(draft) = drafts(pde).into_iter().find(Draft::holds) {
                self.problems.borrow_mut().push(TestProblem {
                    passage: self.passage(pde.formula),
                    equation: pde.text.clone(),
                    exact: own.formula.print(Style::Ascii),
                    axes: pde.axes().len(),
                });
                return Outcome::claim(draft, passage).using(self.parts_of(
                    pde,
                    position,
                    is_near(pde),
                ));
            }
        }
        let is_last = |pde: &&&Pde| {
            self.equations
                .iter()
                .rfind(|own| own.formula < position)
                .is_some_and(|own| own.formula == pde.formula)
        };
        let Some(pde) = before
            .last()
            .filter(is_last)
            .filter(|pde| is_asserted && is_near(pde))
        else {
            return if is_asserted && !"fgF".contains(&own.letter) {
                Outcome::unjudged("No equation that this solves was found before it.")
            } else {
                Outcome::Other
            };
        };
        let between = || pde.formula + 1..position;
        // With its conditions printed, the problem is whole.
        let has_conditions = between().any(|own| {
            pattern!(r"^[A-Za-z]\S*\((x,\s*)?\d")
                .is_match(&self.survey.formulas[own].statement.sides[0])
        });
        if self.survey.mentions(passage, Topic::AnotherEquation)
            || between().any(|other| {
                self.function_at(other)
                    .is_some_and(|other| other.letter == own.letter)
            })
        {
            return Outcome::Other;
        }
        if own.formula.has_long_decimal() {
            return Outcome::unjudged(
                "This solution does not solve its equation exactly, but its decimals may be rounded.",
            );
        }
        let wrong =
            drafts(pde)
                .into_iter()
                .find_map(|draft| match is_closed(&draft) && has_conditions {
                    true => draft.fails().then_some(draft),
                    false => Some(draft.with("repairs", true))
                        .filter(|own| own.has_slip(&[Slip::Sign, Slip::Digit])),
                });
        match wrong {
            Some(draft) => self
                .accuse(draft, pde.formula)
                .using(self.parts_of(pde, position, true)),
            None => Outcome::unjudged(
                "This solution was not shown to solve its equation, but the text may tie its constants or functions.",
            ),
        }
    }
}
