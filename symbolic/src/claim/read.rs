//! The `[[claim]]` tables of a file.

use super::letters::Inferred;
use super::operators::infinite_sign;
use super::{Claim, Conventions, Header, Statement, Verdict};
use crate::algebra::{Value, evaluate};
use crate::document::{Item, Table};
use crate::scheme::Context;
use crate::syntax::{
    Comparison, Doubt, Doubts, Equation, Evidence, Expr, Kind, Notation, Reader, Remainder, Role,
    Survey, Text, names_an_inner_point,
};
use crate::{Error, Result, Scheme, Source, limits};
use std::collections::BTreeSet;

const SHARED_KEYS: &[&str] = &[
    "with",
    "for",
    "when",
    "steps",
    "symbols",
    "sequences",
    "repairs",
];

/// The kinds of claim table.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    Equation,
    Pieces,
    Identity,
    Inequality,
    Printed,
}

impl Form {
    const ALL: [Form; 5] = [
        Form::Equation,
        Form::Pieces,
        Form::Identity,
        Form::Inequality,
        Form::Printed,
    ];

    /// The key that selects it, and then its other keys.
    fn keys(self) -> &'static [&'static str] {
        match self {
            Form::Equation => &[
                "equation",
                "order",
                "exact_on",
                "derivative",
                "expand",
                "of",
            ],
            Form::Pieces => &[
                "pieces",
                "factor",
                "of",
                "continuity",
                "symmetric",
                "partition_of_unity",
            ],
            Form::Identity => &["identity"],
            Form::Inequality => &["inequality", "range"],
            Form::Printed => &["printed", "of", "for_some"],
        }
    }
}

const MOST_CASES: usize = 1000;

impl Header {
    /// The keys that it reads.
    pub const KEYS: &[&str] = &["id", "where", "assume", "expect"];

    /// The header and the table of each claim of a file. A table with the key `run` is an experiment.
    pub fn read_all(file: &Table) -> Result<Vec<(Header, &Table)>> {
        Header::read_each(file)?
            .into_iter()
            .map(|(header, table)| Ok((header?, table)))
            .collect()
    }

    /// Like [`read_all`](Self::read_all), with an error for each header that has one.
    #[doc(hidden)]
    pub fn read_each(file: &Table) -> Result<Vec<(Result<Header>, &Table)>> {
        let mut ids = BTreeSet::new();
        file.read_each("claim", |item| {
            let table = item.table()?;
            let distinct = |header: Header| match ids.insert(header.id.clone()) {
                true => Ok(header),
                false => Err(
                    Error::new(format!("two claims have the id `{}`", header.id))
                        .at(table.require("id")?.span())
                        .help("rename one"),
                ),
            };
            Ok((Header::read(table).and_then(distinct), table))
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
        let (claim, warnings) = Claim::read_as(header, table, scheme, Vec::new())?;
        let both_ways = |warning: Error| match warning
            .remedy()
            .filter(|_| !claim.doubts.met.is_empty() && warning.message().contains("read as"))
        {
            Some(remedy) => {
                let help = format!(
                    "{remedy}; if the claim fails as it was read, its other reading is tried too"
                );
                warning.help(help)
            }
            None => warning,
        };
        scheme
            .context
            .reader
            .warnings
            .extend(warnings.into_iter().map(both_ways));
        Ok(claim)
    }

    /// Reads one claim with the second reading of some doubtful spellings, and gives its warnings too.
    pub(super) fn read_as(
        header: Header,
        table: &Table,
        scheme: &Scheme,
        turned: Vec<Doubt>,
    ) -> Result<(Claim, Vec<Error>)> {
        let form = Form::ALL
            .into_iter()
            .find(|form| table.get(form.keys()[0]).is_some());
        let of_forms = Form::ALL
            .into_iter()
            .filter(|other| form.is_none_or(|form| form == *other))
            .flat_map(Form::keys)
            .copied();
        table.allow(
            &of_forms
                .chain([Header::KEYS, SHARED_KEYS, &["run"]].concat())
                .collect::<Vec<_>>(),
        )?;
        let no_form = || {
            Error::new("this claim says nothing")
                .at(table.span())
                .help("add `of` and `printed`, or `equation` and `order`")
        };
        let form = form.ok_or_else(no_form)?;
        let read = |is_relation: bool| {
            let mut reading = TableReader::new(table, scheme, form, is_relation, turned.clone())?;
            let claim = reading.claim(header.clone())?;
            Ok((claim, reading.context.reader.warnings))
        };
        let is_rearranged = table
            .get("of")
            .is_some_and(|item| item.text().is_ok_and(|text| text.as_str().contains('=')));
        let read_all = || {
            let (mut claim, warnings) = match read(form == Form::Equation && !is_rearranged) {
                Ok((claim, _)) if form == Form::Identity && claim.expands_a_function() => {
                    read(true)?
                }
                // `hf'(x)` can be split only once `f` is known to be the function.
                Err(error) if form == Form::Identity => read(true)
                    .ok()
                    .filter(|(claim, _)| claim.expands_a_function())
                    .ok_or(error)?,
                other => other?,
            };
            if matches!(claim.statement, Statement::Relation { .. }) {
                claim.shorten_right_sides();
            }
            claim.find_constants(scheme);
            claim.find_derivatives(scheme);
            Ok((claim, warnings))
        };
        limits::guard(read_all).map_err(|error| error.at(table.span()))
    }

    /// Whether an identity is between values of a function, up to a remainder. It is then a relation.
    fn expands_a_function(&self) -> bool {
        let parts = || self.printed.iter().flat_map(Expr::descendants);
        let samples = || {
            parts()
                .filter_map(Expr::as_sample)
                .filter(|sample| !self.notation.is_mesh(&sample.function))
        };
        let is_function = |letter: &String| {
            self.inferred.letters.iter().all(|usage| {
                usage.letter != *letter || usage.is_generic() || usage.is_differentiated
            })
        };
        let is_open = self.is_approximate
            || may_have_inner_point(&self.printed)
            || parts().any(|part| Remainder::of(part).is_some());
        is_open
            && samples().any(|sample| {
                is_function(&sample.function)
                    && self.notation.role(&sample.function) != Some(Role::Sequence)
            })
    }
}

/// Reads the keys of one claim.
struct TableReader<'a> {
    table: &'a Table,
    form: Form,
    is_relation: bool,
    context: Context,
    scheme: &'a Scheme,
    inferred: Inferred,
    /// The values of parameters that are printed among the coefficients, and so choose a member of a family.
    chosen: Vec<(Option<String>, Expr)>,
    when: Vec<Comparison>,
}

impl<'a> TableReader<'a> {
    fn new(
        table: &'a Table,
        scheme: &'a Scheme,
        form: Form,
        is_relation: bool,
        turned: Vec<Doubt>,
    ) -> Result<TableReader<'a>> {
        let texts = |keys: &[&str]| -> Vec<&Text> {
            keys.iter()
                .filter_map(|key| table.get(key))
                .flat_map(Item::list)
                .filter_map(|item| item.text().ok())
                .collect()
        };
        let mut context = Context {
            definitions: Default::default(),
            defined: Vec::new(),
            ..scheme.context.clone()
        };
        context.reader.doubts = Doubts {
            turned,
            ..Doubts::default()
        };
        // Only the doubts of the definitions that it uses are its own.
        let words = Survey::of(texts(&[form.keys()[0], "of", "with", "factor", "when"]));
        let mut used: BTreeSet<&str> = words
            .0
            .iter()
            .map(|usage| crate::syntax::base_letter(&usage.letter))
            .collect();
        let definitions: Vec<(&Item, Survey)> = scheme
            .context
            .defined
            .iter()
            .map(|item| (item, Survey::of(item.text().ok())))
            .collect();
        let name_of = |item: &Item| {
            crate::syntax::Heading::read(&item.key_text())
                .map(|heading| heading.name)
                .unwrap_or_default()
        };
        let mut is_used = vec![false; definitions.len()];
        for (position, (item, words)) in definitions.iter().enumerate().rev() {
            is_used[position] = used.contains(crate::syntax::base_letter(&name_of(item)));
            used.extend(
                words
                    .0
                    .iter()
                    .filter(|_| is_used[position])
                    .map(|usage| crate::syntax::base_letter(&usage.letter)),
            );
        }
        for ((item, _), is_used) in definitions.iter().zip(is_used) {
            let met = context.reader.doubts.met.len();
            context.define(item)?;
            context
                .reader
                .doubts
                .met
                .truncate(if is_used { usize::MAX } else { met });
        }
        (context.reader.warnings, context.reader.is_approximate) = (Vec::new(), false);
        if form != Form::Pieces && context.reader.doubts.turned.is_empty() {
            context.definitions = context.definitions.without_plain_functions();
        }

        let mut notation = if table.get("sequences").is_some() {
            Notation::none()
        } else {
            context.reader.notation.clone()
        };
        for letter in table.read_each("sequences", |item| Reader::name(item.text()?))? {
            notation.assign(&letter, Role::Sequence);
        }
        let mut taken: BTreeSet<String> = scheme
            .context
            .definitions
            .names()
            .map(str::to_owned)
            .chain(scheme.parameters())
            .collect();
        taken.extend(table.read_each("symbols", |item| Reader::name(item.text()?))?);
        taken.extend(
            table
                .section("for")?
                .iter()
                .chain(table.section("range")?)
                .filter_map(|item| Reader::name(&item.key_text()).ok()),
        );
        taken.extend(texts(&["with"]).into_iter().flat_map(Survey::labels));
        taken.extend(
            Survey::of(texts(&["when"]))
                .0
                .into_iter()
                .filter(|usage| usage.evidence == Evidence::None && usage.is_bare)
                .map(|usage| usage.letter),
        );
        let keys: &[&str] = if is_relation {
            &[form.keys()[0], "with"]
        } else {
            &[form.keys()[0], "of", "with"]
        };
        let mut survey = Survey::of(texts(keys));
        survey
            .0
            .retain(|usage| !context.reader.functions.contains(&usage.letter));
        let inferred = match form {
            Form::Pieces => Inferred::default(),
            _ => Inferred::of(&survey, &mut notation, is_relation, &|name| {
                taken.contains(name)
            }),
        };
        context.reader.notation = notation;
        Ok(TableReader {
            table,
            form,
            is_relation,
            context,
            scheme,
            inferred,
            chosen: Vec::new(),
            when: Vec::new(),
        })
    }

    fn claim(&mut self, header: Header) -> Result<Claim> {
        let item = self.table.require(self.form.keys()[0])?;
        let (statement, mut printed) = match self.form {
            Form::Equation => self.equation(item)?,
            Form::Pieces => self.pieces(item)?,
            Form::Inequality => self.inequality(item)?,
            Form::Printed => self.values(item)?,
            Form::Identity => self.identity(item)?,
        };
        for item in self.table.get("when").map_or(&[][..], Item::list) {
            let links = self.comparisons(item)?;
            self.when.extend(links.into_iter().filter(|link| {
                infinite_sign(&link.lesser).is_none() && infinite_sign(&link.greater).is_none()
            }));
        }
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
            when: std::mem::take(&mut self.when),
            conventions: Conventions {
                steps: self.context.steps.with(self.table)?,
                ..Conventions::default()
            },
            inferred: std::mem::take(&mut self.inferred),
            is_approximate: self.context.reader.is_approximate,
            table: self.table.clone(),
            doubts: self.context.reader.doubts.clone(),
        })
    }

    fn identity(&mut self, item: &Item) -> Result<(Statement, Vec<Expr>)> {
        let Equation { left, right } = self.context.equation(item.text()?)?;
        if !self.is_relation {
            let sides = if infinite_sign(&left).is_some() {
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
            },
            vec![left, right],
        ))
    }

    fn comparisons(&mut self, item: &Item) -> Result<Vec<Comparison>> {
        let mut links = self.context.reader.comparisons(item.text()?)?;
        for side in links
            .iter_mut()
            .flat_map(|link| [&mut link.lesser, &mut link.greater])
        {
            *side = self.context.definitions.expand(side)?;
        }
        Ok(links)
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
        if let Some(item) = of.filter(|_| !self.is_relation) {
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
        let has_remainder = [&left, &right]
            .into_iter()
            .flat_map(Expr::descendants)
            .any(|part| Remainder::of(part).is_some())
            || may_have_inner_point(&[left.clone(), right.clone()]);
        if order.is_none() && space.is_none() && same_as.is_none() && !has_remainder {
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
                infinite_sign(end)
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

/// Whether a derivative is taken at a point such as `xi`, or at one whose name stands nowhere else.
fn may_have_inner_point(formulas: &[Expr]) -> bool {
    let parts = || formulas.iter().flat_map(Expr::descendants);
    let is_alone = |name: &str| {
        parts().filter(|part| part.as_name() == Some(name)).count() == 1
            && !["h", "x", "t", "pi"].contains(&name)
            && !crate::syntax::INDEX_LETTERS.contains(&name)
    };
    parts()
        .filter_map(Expr::as_sample)
        .filter(|sample| sample.derivative > 0)
        .any(|sample| {
            sample.at.descendants().any(|part| match &part.kind {
                Kind::Name(name) => {
                    names_an_inner_point(name)
                        || (sample.is_call
                            && is_alone(name)
                            && parts().any(|other| {
                                other
                                    .as_sample()
                                    .is_some_and(|other| other.derivative < sample.derivative)
                            }))
                }
                Kind::Sample(inner) => names_an_inner_point(&inner.function),
                _ => false,
            })
        })
}
