//! What generated code holds, in no language yet.

use super::contract::Contract;
use super::kernels::plan::Family;
use super::names::{node_name, offset_name};
use super::page::quoted;
use super::weights::{Number, Weights};
use super::{Language, Options};
use crate::algebra::Value;
use crate::derive::{Basis, ErrorTerm, Relation, STEP, Term, VARIABLE};
use crate::stencil::FUNCTION;
use crate::syntax::{Expr, Style};
use crate::{Result, Scheme, limits};
use rug::Rational;

/// How many terms of the truncation error are given, for constant weights.
const ERROR_TERMS: usize = 3;

/// Says once what the lists of every relation are.
pub(super) const LEGEND: &str = "`derivatives`, `offsets` and `weights` list `d`, `k` and `w` of each term `w h^d y^(d)[k]` \
    of left side minus right. `row_d0`, ... are band rows: one derivative's weights on consecutive nodes.";

pub(super) struct Model<'a> {
    pub scheme: &'a Scheme,
    /// One for each relation, in the scheme's order, and then one for each basis and each formula.
    pub groups: Vec<Group>,
    pub weights: Weights,
    pub kernels: Vec<Family>,
}

pub(super) struct Group {
    pub name: String,
    pub doc: Vec<String>,
    pub items: Vec<Item>,
    /// For a relation in Rust.
    pub stencil: Option<Stencil>,
}

/// A constant, or a function if it has parameters.
pub(super) struct Item {
    pub name: String,
    /// An unknown of the scheme, which has the first right to its name.
    pub is_coefficient: bool,
    pub summary: String,
    /// Whether its name and [`LEGEND`] say as much as the summary.
    pub is_in_legend: bool,
    /// For a function: what its group is, so that it can be read alone.
    pub statement: Vec<String>,
    /// For a function: its range and its error.
    pub contract: Contract,
    pub parameters: Vec<String>,
    pub content: Content,
}

pub(super) enum Content {
    Integer(i64),
    Derivatives(Vec<u32>),
    Scalar(Number),
    Array(Vec<Number>),
    /// A function of `x` with one piece for each unit cell of its support, which is centred on 0.
    Pieces(Vec<Number>),
}

pub(super) struct Stencil {
    /// The offset and the weight of each term.
    pub terms: Vec<[Number; 2]>,
    pub error: Vec<(ErrorTerm, Option<Number>)>,
}

/// The order that refining the mesh shows, and the leading error.
pub(super) struct Convergence {
    pub order: i64,
    /// The frequencies that shrink with the step.
    pub shrinking: Vec<String>,
    pub error: Expr,
}

impl Group {
    pub fn new(name: &str, doc: Vec<String>, items: Vec<Item>) -> Group {
        Group {
            name: name.to_owned(),
            doc,
            items,
            stencil: None,
        }
    }
}

impl Convergence {
    pub fn of(relation: &Relation) -> Option<Convergence> {
        let sum =
            |terms: &[ErrorTerm]| Expr::sum(terms.iter().map(|term| term.to_expr(&relation.about)));
        if let Ok(Some(expansion)) = relation.expansion() {
            return Some(Convergence {
                order: expansion.order,
                shrinking: Vec::from_iter(relation.frequencies()),
                error: sum(&expansion.terms),
            });
        }
        let leading = relation.error_terms().next()?;
        Some(Convergence {
            order: relation.order_of(&leading),
            shrinking: Vec::new(),
            error: sum(&[leading]),
        })
    }
}

/// Terms a whole number of steps apart, as a first offset and a weight for every node from there.
fn dense(terms: &[&Term]) -> Option<(Rational, Vec<Value>)> {
    let first = &terms.first()?.offset;
    let mut row = Vec::new();
    for term in terms {
        let place = usize::try_from((&term.offset - first).as_integer()?).ok()?;
        row.resize(
            (place < limits::STENCIL_WIDTH).then_some(place)?,
            Value::zero(),
        );
        row.push(term.weight.clone());
    }
    Some((first.as_rational()?.clone(), row))
}

impl<'a> Model<'a> {
    pub fn build(scheme: &'a Scheme, options: &Options) -> Result<Model<'a>> {
        let mut model = Model {
            scheme,
            groups: Vec::new(),
            weights: Weights::new(options.precision, &options.ranges),
            kernels: Vec::new(),
        };
        for relation in &scheme.relations {
            let mut group = model.relation(relation)?;
            if options.language == Language::Rust {
                group.stencil = Some(model.stencil(relation)?);
            }
            model.groups.push(group);
        }
        for basis in &scheme.bases {
            let group = model.basis(basis)?;
            model.groups.push(group);
        }
        for formula in &scheme.formulas {
            let group = model.formula(formula)?;
            model.groups.push(group);
        }
        for (name, formula) in scheme.caputo_formulas() {
            let group = model.fractional(name, formula)?;
            model.groups.push(group);
        }
        if options.kernels || options.language == Language::Rust {
            model.kernels = model.plan_kernels(options);
        }
        super::range::check(&options.ranges, &model.weights.all_parameters())?;
        Ok(model)
    }

    pub(super) fn numbers<'v>(
        &mut self,
        values: impl IntoIterator<Item = &'v Value>,
        owner: &str,
    ) -> Result<Vec<Number>> {
        let label = format!("a weight of {}", quoted(owner));
        values
            .into_iter()
            .map(|value| self.weights.number(value, &label))
            .collect()
    }

    pub(super) fn item(
        &self,
        name: &str,
        summary: String,
        statement: &[String],
        content: Content,
    ) -> Item {
        let numbers = match &content {
            Content::Scalar(number) => std::slice::from_ref(number),
            Content::Array(numbers) | Content::Pieces(numbers) => numbers,
            _ => &[],
        };
        let (contract, mut parameters) = (
            Contract::of(numbers, &self.weights),
            self.weights.parameters(numbers),
        );
        let statement = match parameters.is_empty() {
            true => Vec::new(),
            false => statement.to_vec(),
        };
        if matches!(content, Content::Pieces(_)) {
            parameters.retain(|name| name != VARIABLE);
            parameters.insert(0, VARIABLE.to_owned());
        }
        Item {
            name: name.to_owned(),
            is_coefficient: false,
            is_in_legend: false,
            summary,
            statement,
            contract,
            parameters,
            content,
        }
    }

    fn relation(&mut self, relation: &Relation) -> Result<Group> {
        let (name, convergence) = (&relation.name, Convergence::of(relation));
        let mut statement = vec![format!(
            "Relation {}: `{}`",
            quoted(name),
            relation.readable().print(Style::Plain)
        )];
        if let Some(Convergence {
            order,
            shrinking,
            error,
        }) = &convergence
        {
            let condition = match shrinking.is_empty() {
                true => String::new(),
                false => format!(" with `{}` ~ `h`", shrinking.join(", ")),
            };
            let error = error.print(Style::Plain);
            statement.push(format!("Order {order}{condition}; error term `{error}`"));
        }
        let mut items = Vec::new();
        for known in &relation.coefficients {
            let number = self.weights.number(
                &known.value,
                &format!("`{}` of {}", known.name, quoted(name)),
            )?;
            let formula = self.weights.formula(&known.value, number, Style::Plain);
            let (own, summary) = match &known.node {
                Some((derivative, offset)) => (
                    node_name(FUNCTION, *derivative, offset),
                    format!("The weight of `{}`: `{formula}`", known.name),
                ),
                None => (known.name.clone(), format!("`{} = {formula}`", known.name)),
            };
            items.push(Item {
                is_coefficient: true,
                ..self.item(&own, summary, &statement, Content::Scalar(number))
            });
        }
        let offsets = self.numbers(relation.terms.iter().map(|term| &term.offset), name)?;
        let weights = self.numbers(relation.terms.iter().map(|term| &term.weight), name)?;
        let derivatives = relation.terms.iter().map(|term| term.derivative).collect();
        let order = convergence.map(|found| {
            (
                "order",
                "The order that refining the mesh shows.",
                Content::Integer(found.order),
            )
        });
        let residual =
            "The weights `w` of the residual, left side minus right: the sum of `w h^d y^(d)[k]`.";
        let lists = [
            (
                "derivatives",
                "The derivative `d` of each term of the residual.",
                Content::Derivatives(derivatives),
            ),
            (
                "offsets",
                "The node `k` of each term of the residual, in steps.",
                Content::Array(offsets),
            ),
            ("weights", residual, Content::Array(weights)),
        ];
        for (own, summary, content) in order.into_iter().chain(lists) {
            items.push(Item {
                is_in_legend: true,
                ..self.item(own, summary.to_owned(), &statement, content)
            });
        }
        for family in relation.terms.chunk_by(|a, b| a.derivative == b.derivative) {
            let Some((first, row)) = dense(&Vec::from_iter(family)) else {
                continue;
            };
            let (derivative, last) = (family[0].derivative, &family[family.len() - 1].offset);
            let nodes = format!(
                "{}[{first}..{last}]",
                if derivative == 0 {
                    "y".into()
                } else {
                    format!("h^{derivative} y^({derivative})")
                }
            );
            let (summary, row) = (
                format!("The band row: the residual's weights of `{nodes}`."),
                self.numbers(&row, name)?,
            );
            items.push(Item {
                is_in_legend: true,
                ..self.item(
                    &format!("row_d{derivative}"),
                    summary,
                    &statement,
                    Content::Array(row),
                )
            });
        }
        Ok(Group::new(name, statement, items))
    }

    fn stencil(&mut self, relation: &Relation) -> Result<Stencil> {
        let mut terms = Vec::new();
        for term in &relation.terms {
            let pair = self.numbers([&term.offset, &term.weight], &relation.name)?;
            terms.push([pair[0], pair[1]]);
        }
        let is_constant = relation.parameters().is_empty();
        let mut error = Vec::new();
        for term in relation.error(if is_constant { ERROR_TERMS } else { 1 })? {
            let number = is_constant
                .then(|| self.weights.number(&term.coefficient, "an error term").ok())
                .flatten();
            error.push((term, number));
        }
        Ok(Stencil { terms, error })
    }

    fn basis(&mut self, basis: &Basis) -> Result<Group> {
        let (name, checks, cells) = (&basis.name, basis.checks()?, basis.pieces.len());
        let continuity = checks.continuity().min(limits::SPAN_SIZE as i64);
        let reach = basis.knot(cells);
        let mut doc = vec![format!(
            "Basis {}: C^{continuity}, and zero outside `|x| < {reach}`.",
            quoted(name)
        )];
        let statement = doc.clone();
        doc.extend(basis.notes.iter().cloned());
        let shown = |derivative: u32| {
            if derivative == 0 {
                "B".into()
            } else {
                format!("h^{derivative} B^({derivative})")
            }
        };
        let own = if checks.asymmetric_piece.is_none() {
            cells.div_ceil(2)
        } else {
            cells
        };
        let (mut items, mut formulas) = (Vec::new(), basis.pieces[..own].to_vec());
        for derivative in 0..=(continuity + 1) as u32 {
            let mut pieces = Vec::new();
            for (cell, formula) in formulas.iter_mut().enumerate() {
                if derivative > 0 {
                    *formula = formula.derivative(VARIABLE)?;
                }
                let (from, to) = (basis.knot(cell), basis.knot(cell + 1));
                let label = format!(
                    "derivative {derivative} of {} between {from} and {to}",
                    quoted(name)
                );
                pieces.push(self.weights.piece(formula, Some(from), &label)?);
            }
            let completed = |mut numbers: Vec<Number>,
                             count: usize,
                             mirror: fn(Number) -> Number| {
                for place in numbers.len()..count {
                    numbers
                        .push(mirror(numbers[count - 1 - place]).negated_if(derivative % 2 == 1));
                }
                numbers
            };
            let pieces = completed(pieces, cells, Number::mirrored);
            let summary = format!(
                "`{}(x)`, with `x` in cells from the centre; from the right at a jump.",
                shown(derivative)
            );
            let item = if derivative == 0 {
                "value".to_owned()
            } else {
                format!("d{derivative}")
            };
            items.push(self.item(&item, summary, &statement, Content::Pieces(pieces)));
            let at_knots = (i64::from(derivative) <= continuity && cells > 1)
                .then(|| ("knots", Value::one(), cells - 1));
            for (points, local, count) in
                at_knots
                    .into_iter()
                    .chain([("mid_knots", Value::ratio(1, 2), cells)])
            {
                let values = formulas
                    .iter()
                    .take(count)
                    .map(|formula| formula.substitute(VARIABLE, &local));
                let numbers = self.numbers(&values.collect::<Result<Vec<_>>>()?, name)?;
                let first = basis.knot(0) + local;
                let summary = format!("`{}` at `x = {first}..{}`.", shown(derivative), -&first);
                let row = Content::Array(completed(numbers, count, |number| number));
                items.push(self.item(&format!("{points}_d{derivative}"), summary, &statement, row));
            }
        }
        items.extend(self.ghosts(basis, &statement)?);
        Ok(Group::new(name, doc, items))
    }

    fn ghosts(&mut self, basis: &Basis, statement: &[String]) -> Result<Vec<Item>> {
        let (mut items, label) = (
            Vec::new(),
            format!("a ghost weight of {}", quoted(&basis.name)),
        );
        for ghost in &basis.ghosts {
            for (sample, weight) in ghost
                .value
                .substitute(STEP, &Value::one())?
                .by_samples()
                .unwrap_or_default()
            {
                let Some(node) = sample.to_expr().as_sample().cloned() else {
                    continue;
                };
                let offset = crate::algebra::evaluate(&node.at, &())?;
                let item = format!(
                    "ghost_{}_{}",
                    offset_name(&ghost.centre),
                    node_name(&node.function, node.derivative, &offset)
                );
                let step = if node.derivative > 0 {
                    format!("h^{} ", node.derivative)
                } else {
                    String::new()
                };
                let summary = format!(
                    "The weight of `{step}{sample}` in the eliminated coefficient `c[{}]`, with the boundary at 0: `{}`",
                    ghost.centre,
                    weight.print(Style::Plain)
                );
                let number = self.weights.number(&weight, &label)?;
                items.push(self.item(&item, summary, statement, Content::Scalar(number)));
            }
        }
        Ok(items)
    }
}
