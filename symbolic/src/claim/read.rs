//! The `[[claim]]` tables of a file.

use super::{Claim, Header, Statement, Verdict};
use crate::algebra::{Value, evaluate};
use crate::document::{Item, Table};
use crate::scheme::Context;
use crate::syntax::{Equation, Expr, Kind, Notation, Reader};
use crate::{Error, Result, Scheme, Source, limits};
use std::collections::BTreeSet;

const SHARED_KEYS: &[&str] = &["with", "for", "symbols", "sequences", "repairs"];
/// The key that selects each kind of claim, with the other keys of that kind.
const KINDS: &[(&str, &[&str])] = &[
    (
        "equation",
        &["order", "exact_on", "derivative", "expand", "of"],
    ),
    (
        "pieces",
        &[
            "factor",
            "of",
            "continuity",
            "symmetric",
            "partition_of_unity",
        ],
    ),
    ("identity", &[]),
    ("inequality", &["range"]),
    ("printed", &["of", "for_some"]),
];
const MOST_CASES: usize = 1000;

impl Header {
    /// The keys that it reads.
    pub const KEYS: &[&str] = &["id", "where", "assume", "expect"];

    /// The header and the table of each claim of a file. A table with the key `run` is an experiment.
    pub fn read_all(file: &Table) -> Result<Vec<(Header, &Table)>> {
        let mut ids = BTreeSet::new();
        file.read_each("claim", |item| {
            let header = Header::read(item.table()?)?;
            if !ids.insert(header.id.clone()) {
                return Err(
                    Error::new(format!("two claims have the id `{}`", header.id))
                        .at(item.table()?.require("id")?.span())
                        .help("rename one"),
                );
            }
            Ok((header, item.table()?))
        })
    }

    fn read(table: &Table) -> Result<Header> {
        let verdict = |item: &Item| {
            let name = item.string()?;
            let unknown = || {
                Error::new(format!("unknown verdict `{name}`"))
                    .at(item.span())
                    .suggest(&name, Verdict::ALL.map(Verdict::name))
            };
            Verdict::ALL
                .into_iter()
                .find(|verdict| verdict.name() == name.trim())
                .ok_or_else(unknown)
        };
        Ok(Header {
            id: table.require("id")?.string()?.replace('\n', " "),
            place: table.read("where", Item::string)?,
            assumptions: table.read_each("assume", Item::string)?,
            expect: table.read("expect", verdict)?,
            span: table.span(),
        })
    }
}

impl Claim {
    /// Derives a file's scheme, and reads those of its claims that are not experiments.
    pub fn read_all(source: &Source) -> Result<(Scheme, Vec<Claim>)> {
        let file = Table::parse(source, &mut Vec::new())?;
        let mut scheme = Scheme::from_table(&file, source)?;
        let formulas = Header::read_all(&file)
            .map_err(|error| error.in_source(source))?
            .into_iter()
            .filter(|pair| pair.1.get("run").is_none());
        let claims = formulas
            .map(|(header, table)| Claim::read(header, table, &mut scheme))
            .collect::<Result<_>>();
        Ok((scheme, claims.map_err(|error| error.in_source(source))?))
    }

    /// Reads one claim. Warnings go to the scheme's.
    pub fn read(header: Header, table: &Table, scheme: &mut Scheme) -> Result<Claim> {
        let kind = KINDS.iter().find(|kind| table.get(kind.0).is_some());
        let of_kinds = KINDS
            .iter()
            .filter(|other| kind.is_none_or(|kind| kind.0 == other.0))
            .flat_map(|kind| [&[kind.0][..], kind.1].concat());
        table.allow(
            &of_kinds
                .chain([Header::KEYS, SHARED_KEYS, &["run"]].concat())
                .collect::<Vec<_>>(),
        )?;
        let no_kind = || {
            Error::new("this claim says nothing")
                .at(table.span())
                .help("add `of` and `printed`, or `equation` and `order`")
        };
        let kind = kind.ok_or_else(no_kind)?.0;

        let mut context = scheme.context.clone();
        context.reader.warnings.clear();
        if kind != "pieces" {
            context.definitions = context.definitions.without_plain_functions();
        }
        if table.get("sequences").is_some()
            || (kind != "equation" && context.reader.notation.letters().next().is_none())
        {
            context.reader.notation = Notation::none();
            context.reader.notation.declare("y", 0)?;
        }
        for letter in table.read_each("sequences", |item| Reader::name(item.text()?))? {
            context.reader.notation.declare_sequence(&letter);
        }
        let mut reading = Reading {
            table,
            context,
            scheme,
            chosen: Vec::new(),
        };
        let claim =
            limits::guard(|| reading.claim(header, kind)).map_err(|error| error.at(table.span()));
        let warnings = reading.context.reader.warnings;
        scheme.context.reader.warnings.extend(warnings);
        claim
    }
}

struct Reading<'a> {
    table: &'a Table,
    context: Context,
    scheme: &'a Scheme,
    /// The values of parameters that are printed among the coefficients, and so choose a member of a family.
    chosen: Vec<(Option<String>, Expr)>,
}

impl Reading<'_> {
    fn claim(&mut self, header: Header, kind: &str) -> Result<Claim> {
        let item = self.table.require(kind)?;
        let (statement, mut printed) = match kind {
            "equation" => self.equation(item)?,
            "pieces" => self.pieces(item)?,
            "inequality" => self.inequality(item)?,
            "identity" => {
                let Equation { left, right } = self.context.equation(item.text()?)?;
                (Statement::Identity, vec![left, right])
            }
            _ => self.values(item)?,
        };
        let mut with = Vec::new();
        for (name, value) in [std::mem::take(&mut self.chosen), self.labelled("with")?].concat() {
            let unnamed = || {
                Error::new("this value has no name")
                    .at(value.span)
                    .help("write it like `alpha1 = 1/120`")
            };
            with.push(name.ok_or_else(unnamed)?);
            printed.push(value);
        }
        let symbols = self
            .table
            .read_each("symbols", |item| Reader::name(item.text()?))?
            .into_iter()
            .collect();
        let mut settings = &self.scheme.parameters() - &self.scheme.kept();
        if let Statement::Values { of, .. } = &statement {
            settings.extend(of.iter().flat_map(Expr::names));
        }
        Ok(Claim {
            settings,
            header,
            statement,
            printed,
            with,
            notation: self.context.reader.notation.clone(),
            wants_repairs: self.table.read("repairs", Item::boolean)?.unwrap_or(true),
            cases: self.cases()?,
            symbols,
        })
    }

    fn labelled(&mut self, key: &str) -> Result<Vec<(Option<String>, Expr)>> {
        let lists = self
            .table
            .read_each(key, |item| self.context.reader.labelled(item.text()?))?;
        lists
            .into_iter()
            .flatten()
            .map(|(label, value)| Ok((label, self.context.definitions.expand(&value)?)))
            .collect()
    }

    /// What `of` names, if it is one plain name.
    fn named(&self) -> Result<Option<String>> {
        let single = self
            .table
            .get("of")
            .filter(|item| item.list().len() == 1)
            .map(|item| item.list()[0].string())
            .transpose()?;
        Ok(single.map(|name| name.trim().to_owned()))
    }

    fn values(&mut self, item: &Item) -> Result<(Statement, Vec<Expr>)> {
        let mut listed = self.labelled("printed")?;
        self.table.require("of")?;
        let owner = self
            .named()?
            .filter(|name| self.scheme.relation(name).is_ok() || self.scheme.segment(name).is_ok());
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

    fn equation(&mut self, item: &Item) -> Result<(Statement, Vec<Expr>)> {
        let Equation { left, right } = self.context.equation(item.text()?)?;
        let table = self.table;
        let of = table.get("of");
        if let Some(item) =
            of.filter(|item| item.text().is_ok_and(|text| text.as_str().contains('=')))
        {
            table.allow(&[Header::KEYS, SHARED_KEYS, &["equation", "of"]].concat())?;
            return Ok((
                Statement::Equivalent {
                    of: self.context.equation(item.text()?)?,
                },
                vec![left, right],
            ));
        }
        let space = table.read("exact_on", |item| {
            Ok(self
                .scheme
                .space(item.string()?.trim())
                .map_err(|error| error.at(item.span()))?
                .name
                .clone())
        })?;
        let same_as = table.read("of", |item| {
            Ok(self
                .scheme
                .relation(item.string()?.trim())
                .map_err(|error| error.at(item.span()))?
                .name
                .clone())
        })?;
        let order = table.read("order", Item::integer)?;
        if order.is_none() && space.is_none() && same_as.is_none() {
            return Err(Error::new("nothing is claimed of this equation")
                .at(item.span())
                .help("add `order = N`, `exact_on = \"space\"` or `of = \"relation\"`"));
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
            },
            vec![left, right],
        ))
    }

    fn pieces(&mut self, item: &Item) -> Result<(Statement, Vec<Expr>)> {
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
            Ok(self
                .scheme
                .basis(item.string()?.trim())
                .map_err(|error| error.at(item.span()))?
                .name
                .clone())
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

    fn inequality(&mut self, item: &Item) -> Result<(Statement, Vec<Expr>)> {
        let links = self.context.reader.comparisons(item.text()?)?;
        let sides = links.iter().flat_map(|link| [&link.lesser, &link.greater]);
        let printed = sides
            .map(|side| self.context.definitions.expand(side))
            .collect::<Result<_>>()?;
        let mut ranges = Vec::new();
        for item in self.table.section("range")? {
            let ends = item.list().iter().map(|end| {
                Ok(evaluate(&Reader::plain().expression(end.text()?)?, &())?
                    .as_rational()
                    .cloned())
            });
            match &ends.collect::<Result<Vec<_>>>()?[..] {
                [Some(low), Some(high)] if low < high => {
                    ranges.push((Reader::name(&item.key_text())?, low.clone(), high.clone()))
                }
                _ => {
                    return Err(Error::new("a range is two rising fractions")
                        .at(item.span())
                        .help("write it like `lambda = [-8, 1]`; for 0 to pi, write `pi t` with `t = [0, 1]`"));
                }
            }
        }
        Ok((
            Statement::Inequality {
                strict: links.iter().map(|link| link.strict).collect(),
                ranges,
            },
            printed,
        ))
    }

    /// Every combination of the values in `for`.
    fn cases(&mut self) -> Result<Vec<Vec<(String, Value)>>> {
        let mut cases = vec![Vec::new()];
        for item in self.table.section("for")? {
            let (name, mut values) = (Reader::name(&item.key_text())?, Vec::new());
            for entry in item.list() {
                let text = entry.text()?;
                match text
                    .as_str()
                    .split_once("..")
                    .map(|(first, last)| (first.trim().parse::<i64>(), last.trim().parse::<i64>()))
                {
                    Some((Ok(first), Ok(last))) => {
                        values.extend((first..=last).take(MOST_CASES + 1).map(Value::from))
                    }
                    _ => values.push(evaluate(&Reader::plain().expression(text)?, &())?),
                }
            }
            if values.is_empty() || cases.len() * values.len() > MOST_CASES {
                return Err(
                    Error::new(format!("`for` takes from 1 to {MOST_CASES} cases"))
                        .at(item.span())
                        .help("write it like `p = \"1..6\"`"),
                );
            }
            let extended = |case: &Vec<_>| {
                values
                    .iter()
                    .map(|value| [&case[..], &[(name.clone(), value.clone())]].concat())
                    .collect::<Vec<_>>()
            };
            cases = cases.iter().flat_map(extended).collect();
        }
        Ok(cases)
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
