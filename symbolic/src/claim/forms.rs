//! The keys of each kind of claim, read into its statement and its printed formulas.

use super::read::{SHARED_KEYS, may_have_inner_point};
use super::table::TableReader;
use super::{Header, Statement};
use crate::algebra::{Value, evaluate};
use crate::document::Item;
use crate::scheme::named;
use crate::syntax::{Comparison, Equation, Expr, Kind, Reader, Remainder};
use crate::{Error, Result, limits};

impl TableReader<'_> {
    pub(super) fn identity(&mut self, item: &Item) -> Result<(Statement, Vec<Expr>)> {
        let Equation { left, right } = self.context.equation(item.text()?)?;
        if !self.is_relation {
            let sides = if left.infinite_sign().is_some() {
                vec![right, left]
            } else {
                vec![left, right]
            };
            return Ok((Statement::Identity, sides));
        }
        // `≈` claims no more than that the formula is consistent.
        let order = self.context.reader.is_approximate.then_some(1);
        Ok((
            Statement::Relation {
                order,
                derivative: None,
                expand: false,
                space: None,
                same_as: None,
                evolution: None,
            },
            vec![left, right],
        ))
    }

    /// What `of` names, if it is one plain name.
    fn owner_name(&self) -> Result<Option<String>> {
        let single = self
            .table
            .get("of")
            .filter(|item| item.list().len() == 1)
            .map(|item| item.list()[0].string())
            .transpose()?;
        Ok(single.map(|name| name.trim().to_owned()))
    }

    pub(super) fn values(&mut self, item: &Item) -> Result<(Statement, Vec<Expr>)> {
        let mut listed = self.labelled("printed")?;
        self.table.require("of")?;
        let owner = self.owner_name()?.filter(|name| {
            self.scheme.relation(name).is_ok()
                || self.scheme.segment(name).is_ok()
                || self.scheme.formula(name).is_ok()
        });
        if let Some(relation) = owner
            .as_ref()
            .and_then(|name| self.scheme.relation(name).ok())
        {
            let parameters = relation.parameters();
            let is_parameter = |entry: &(Option<String>, Expr)| {
                entry
                    .0
                    .as_ref()
                    .is_some_and(|name| parameters.contains(name))
            };
            if !listed.iter().all(is_parameter) {
                (self.chosen, listed) = listed.into_iter().partition(is_parameter);
            }
        }
        let (labels, mut printed): (Vec<_>, Vec<_>) = listed.into_iter().unzip();
        let of = match (owner, labels.iter().cloned().collect::<Option<Vec<_>>>()) {
            (Some(owner), Some(labels)) => {
                let member = |label: &str, span| {
                    Expr::new(Kind::Member(owner.clone(), Expr::name(label).into()), span)
                };
                // In `a = 1/12, b = 1 - 2a` the second `a` is the derived one, so that one slip is not counted twice.
                for (own, value) in labels.iter().zip(&mut printed) {
                    let mut pending = vec![value];
                    while let Some(part) = pending.pop() {
                        match labels
                            .iter()
                            .find(|label| *label != own && part.as_name() == Some(label))
                        {
                            Some(label) => *part = member(label, part.span),
                            None => pending.extend(part.children_mut()),
                        }
                    }
                }
                labels
                    .iter()
                    .zip(&printed)
                    .map(|(label, value)| member(label, value.span))
                    .collect()
            }
            _ => {
                let of = self
                    .table
                    .read_each("of", |item| self.context.expression(item.text()?))?;
                printed = self.by_label(&of, &labels, printed)?;
                drop_shared_level(&mut printed, &of);
                of
            }
        };
        if of.len() != printed.len() || of.is_empty() {
            return Err(Error::new(format!("`of` has {} value(s), and `printed` has {}", of.len(), printed.len()))
                .at(item.span())
                .help("give one for each; for named values such as `a = 1, b = 2`, `of` may be the relation's name"));
        }
        Ok((
            Statement::Values {
                of,
                for_some: self
                    .table
                    .read("for_some", |item| Reader::name(item.text()?))?,
            },
            printed,
        ))
    }

    /// The printed values in the order of `of`: by their names, if those are the coefficients that it asks for.
    fn by_label(
        &self,
        of: &[Expr],
        labels: &[Option<String>],
        printed: Vec<Expr>,
    ) -> Result<Vec<Expr>> {
        let coefficient = |wanted: &Expr| match &wanted.kind {
            Kind::Member(owner, member) => Some((
                self.scheme.relation(owner).ok()?,
                member.as_name()?.to_owned(),
            )),
            _ => None,
        };
        let labelled = |wanted: &Expr| {
            let name = Some(coefficient(wanted)?.1);
            let mut named = labels
                .iter()
                .zip(&printed)
                .filter(|pair| *pair.0 == name)
                .map(|pair| pair.1);
            named.next().filter(|_| named.next().is_none()).cloned()
        };
        if let Some(matched) = of.iter().map(labelled).collect() {
            return Ok(matched);
        }
        for ((wanted, label), value) in of.iter().zip(labels).zip(&printed) {
            if let (Some((relation, name)), Some(label)) = (coefficient(wanted), label)
                && *label != name
                && relation
                    .coefficients
                    .iter()
                    .any(|known| known.name == *label)
            {
                return Err(Error::new(format!("this is printed as `{label}`, but `of` asks for `{name}`"))
                    .at(value.span)
                    .help("make the names agree; if the paper's letter means another weight, leave the name out"));
            }
        }
        Ok(printed)
    }

    pub(super) fn equation(&mut self, item: &Item) -> Result<(Statement, Vec<Expr>)> {
        let Equation { left, right } = self.context.equation(item.text()?)?;
        let table = self.table;
        let of = table.get("of");
        if let Some(item) = of.filter(|_| !self.is_relation) {
            table.allow(&[Header::KEYS, SHARED_KEYS, &["equation", "of"]].concat())?;
            let printed = Equation { left, right };
            let of = match self.scheme.row(item.string()?.trim()) {
                Some((assembly, row)) => self.in_printed_letters(assembly, row, &printed)?,
                None => self.context.equation(item.text()?)?,
            };
            return Ok((
                Statement::Equivalent { of },
                vec![printed.left, printed.right],
            ));
        }
        let space = table.read("exact_on", |item| {
            Ok(named(item, |name| self.scheme.space(name))?.name.clone())
        })?;
        let same_as = table.read("of", |item| {
            let text = item.string()?;
            let name = text.trim();
            let rows = self
                .scheme
                .assemblies
                .iter()
                .flat_map(|own| own.rows.iter().map(|row| &row.name).chain([&own.name]));
            let unknown = |error: Error| {
                error.at(item.span()).suggest(
                    name,
                    self.scheme
                        .relations
                        .iter()
                        .map(|own| &own.name)
                        .chain(rows),
                )
            };
            Ok(self.scheme.relation(name).map_err(unknown)?.name.clone())
        })?;
        let order = table
            .get("order")
            .filter(|item| item.table().is_err())
            .map(Item::integer)
            .transpose()?;
        let has_remainder = [&left, &right]
            .into_iter()
            .flat_map(Expr::descendants)
            .any(|part| Remainder::of(part).is_some())
            || may_have_inner_point(&[left.clone(), right.clone()]);
        let mut printed = vec![left, right];
        let evolution = self.evolution(&mut printed)?;
        let is_silent = evolution
            .as_ref()
            .is_none_or(|own| own.summary().is_empty());
        if order.is_none() && space.is_none() && same_as.is_none() && !has_remainder && is_silent {
            return Err(Error::new("nothing is claimed of this equation")
                .at(item.span())
                .help("add `order = N`, `stable = true`, `exact_on = \"space\"` or `of = \"relation\"`"));
        }
        let (derivative, expand) = (
            table.read("derivative", Item::integer)?,
            table.read("expand", Item::boolean)?.unwrap_or(false),
        );
        Ok((
            Statement::Relation {
                order,
                derivative,
                expand,
                space,
                same_as,
                evolution,
            },
            printed,
        ))
    }

    pub(super) fn pieces(&mut self, item: &Item) -> Result<(Statement, Vec<Expr>)> {
        let table = self.table;
        let (mut printed, factor) = self.context.printed_pieces(item, table.get("factor"))?;
        printed.push(factor);
        let flag = |key: &str| Ok::<_, Error>(table.read(key, Item::boolean)?.unwrap_or(false));
        let (symmetric, partition_of_unity, continuity) = (
            flag("symmetric")?,
            flag("partition_of_unity")?,
            table.read("continuity", Item::integer)?,
        );
        let same_as = table.read("of", |item| {
            Ok(named(item, |name| self.scheme.basis(name))?.name.clone())
        })?;
        if !symmetric && !partition_of_unity && continuity.is_none() && same_as.is_none() {
            let help = "add `of = \"basis\"`, `continuity = K`, `symmetric = true` or `partition_of_unity = true`";
            return Err(Error::new("nothing is claimed of these pieces")
                .at(item.span())
                .help(help));
        }
        if continuity.is_some_and(|order| order > limits::DERIVATIVE) {
            return Err(limits::exceeded(
                "the order of a derivative",
                limits::DERIVATIVE,
            ));
        }
        Ok((
            Statement::Basis {
                same_as,
                continuity,
                symmetric,
                partition_of_unity,
            },
            printed,
        ))
    }

    pub(super) fn inequality(&mut self, item: &Item) -> Result<(Statement, Vec<Expr>)> {
        let links = self.comparisons(item)?;
        let mut ranges = Vec::new();
        for item in self.table.section("range")? {
            let name = Reader::name(&item.key_text())?;
            let not_rising = || {
                Error::new("a range is two rising numbers")
                    .at(item.span())
                    .help("write it like `lambda = [-8, 1]` or `t = [0, \"pi\"]`")
            };
            let ends = item
                .list()
                .iter()
                .map(|end| Reader::plain().expression(end.text()?))
                .collect::<Result<Vec<_>>>()?;
            let [low, high] = <[Expr; 2]>::try_from(ends).map_err(|_| not_rising())?;
            let [from, to] = [&low, &high].map(|end| {
                end.infinite_sign()
                    .is_none()
                    .then(|| evaluate(end, &()))
                    .transpose()
            });
            let (from, to) = (from?, to?);
            let rational = |end: &Option<Value>| end.as_ref().and_then(Value::as_rational).cloned();
            if from.as_ref().zip(to.as_ref()).is_some_and(|(from, to)| {
                (to - from).constant_sign().is_none_or(|sign| sign.is_le())
            }) {
                return Err(not_rising());
            }
            match rational(&from).zip(rational(&to)) {
                Some((from, to)) => ranges.push((name, from, to)),
                None => {
                    let links = [
                        from.map(|_| [low, Expr::name(&name)]),
                        to.map(|_| [Expr::name(&name), high]),
                    ];
                    self.when
                        .extend(
                            links
                                .into_iter()
                                .flatten()
                                .map(|[lesser, greater]| Comparison {
                                    lesser,
                                    greater,
                                    strict: true,
                                }),
                        );
                }
            }
        }
        let strict = links.iter().map(|link| link.strict).collect();
        Ok((
            Statement::Inequality { strict, ranges },
            links
                .into_iter()
                .flat_map(|link| [link.lesser, link.greater])
                .collect(),
        ))
    }
}

/// A time level that every printed point value has, and `of` never names, says nothing.
fn drop_shared_level(printed: &mut [Expr], of: &[Expr]) {
    let levels = |formulas: &[Expr]| -> Vec<Option<Expr>> {
        formulas
            .iter()
            .flat_map(Expr::descendants)
            .filter_map(|part| Some(part.as_sample()?.level.clone()))
            .collect()
    };
    let is_idle = levels(of).iter().all(Option::is_none)
        && levels(printed).windows(2).all(|pair| pair[0] == pair[1]);
    let mut pending: Vec<&mut Expr> = printed.iter_mut().filter(|_| is_idle).collect();
    while let Some(part) = pending.pop() {
        if let Kind::Sample(sample) = &mut part.kind {
            sample.level = None;
        }
        pending.extend(part.children_mut());
    }
}
