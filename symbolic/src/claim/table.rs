//! What all kinds of claim table share: their letters, definitions, ranges and cases.

use super::letters::Inferred;
use super::read::Form;
use super::{Claim, Conventions, Header, Statement};
use crate::algebra::{Value, evaluate};
use crate::document::{Item, Table};
use crate::scheme::Context;
use crate::syntax::{
    Comparison, Doubt, Doubts, Evidence, Expr, Heading, INDEX_LETTERS, Notation, PrintedPde,
    Reader, Role, Survey, Text, base_letter,
};
use crate::{Error, Result, Scheme};
use std::collections::BTreeSet;

const MOST_CASES: usize = 1000;

/// Reads the keys of one claim.
pub(super) struct TableReader<'a> {
    pub table: &'a Table,
    form: Form,
    pub is_relation: bool,
    pub context: Context,
    pub scheme: &'a Scheme,
    inferred: Inferred,
    /// The values of parameters that are printed among the coefficients, and so choose a member of a family.
    pub chosen: Vec<(Option<String>, Expr)>,
    pub when: Vec<Comparison>,
    pub pde: Option<PrintedPde>,
}

impl<'a> TableReader<'a> {
    pub(super) fn new(
        table: &'a Table,
        scheme: &'a Scheme,
        form: Form,
        is_relation: bool,
        turned: Vec<Doubt>,
    ) -> Result<TableReader<'a>> {
        let mut context = own_context(table, scheme, form, turned)?;

        let mut notation = if table.get("sequences").is_some() {
            Notation::none()
        } else {
            context.reader.notation.clone()
        };
        notation.declare_all(table.section("notation")?)?;
        for letter in table.read_each("sequences", |item| Reader::name(item.text()?))? {
            notation.assign(&letter, Role::Sequence);
        }
        let pde = table.read("pde", |item| context.pde(item.text()?))?;
        for letter in pde
            .iter()
            .filter_map(|pde| pde.source.as_ref())
            .filter(|letter| notation.role(letter).is_none())
            .collect::<Vec<_>>()
        {
            notation.assign(letter, Role::Indexed);
        }
        let taken = taken_names(table, scheme)?;
        let keys: &[&str] = if is_relation {
            &[form.keys()[0], "with"]
        } else {
            &[form.keys()[0], "of", "with"]
        };
        let mut survey = Survey::of(texts(table, keys));
        survey
            .0
            .retain(|usage| !context.reader.functions.contains(&usage.letter));
        // A sequence with a formula in `with` is not the function, however it is indexed.
        let has_formula = |letter: &str| {
            INDEX_LETTERS
                .iter()
                .any(|index| taken.contains(&format!("{letter}_{index}")))
        };
        for usage in survey
            .0
            .iter()
            .filter(|usage| usage.evidence == Evidence::Certain && has_formula(&usage.letter))
        {
            notation.assign(
                &usage.letter,
                notation.role(&usage.letter).unwrap_or(Role::Indexed),
            );
        }
        // In a row at the boundary every node is a number.
        if let Some((assembly, _)) = table
            .get("of")
            .and_then(|item| scheme.row(item.string().ok()?.trim()))
        {
            for usage in survey.0.iter().filter(|usage| {
                usage.has_levels
                    || usage.letter == assembly.letter
                    || Some(usage.letter.as_str()) == assembly.source()
            }) {
                notation.assign(
                    &usage.letter,
                    notation.role(&usage.letter).unwrap_or(Role::Sequence),
                );
            }
        }
        let inferred = match form {
            Form::Pieces | Form::Matrix => Inferred::default(),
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
            pde,
        })
    }

    pub(super) fn claim(&mut self, header: Header) -> Result<Claim> {
        let item = self.table.require(self.form.keys()[0])?;
        let (statement, mut printed) = match self.form {
            Form::Equation => self.equation(item)?,
            Form::Pieces => self.pieces(item)?,
            Form::Inequality => self.inequality(item)?,
            Form::Printed => self.values(item)?,
            Form::Identity => self.identity(item)?,
            Form::Matrix => self.matrix(item)?,
        };
        for item in self.table.get("when").map_or(&[][..], Item::list) {
            let links = self.comparisons(item)?;
            self.when
                .extend(links.into_iter().filter(Comparison::is_finite));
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
            wants_repairs: self
                .table
                .read("repairs", Item::boolean)?
                .unwrap_or(self.table.get("scheme").is_none()),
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

    pub(super) fn comparisons(&mut self, item: &Item) -> Result<Vec<Comparison>> {
        let mut links = self.context.reader.comparisons(item.text()?)?;
        for side in links
            .iter_mut()
            .flat_map(|link| [&mut link.lesser, &mut link.greater])
        {
            *side = self.context.definitions.expand(side)?;
        }
        Ok(links)
    }

    pub(super) fn labelled(&mut self, key: &str) -> Result<Vec<(Option<String>, Expr)>> {
        let lists = self
            .table
            .read_each(key, |item| self.context.reader.labelled(item.text()?))?;
        lists
            .into_iter()
            .flatten()
            .map(|(label, value)| Ok((label, self.context.definitions.expand(&value)?)))
            .collect()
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

fn texts<'t>(table: &'t Table, keys: &[&str]) -> Vec<&'t Text> {
    keys.iter()
        .filter_map(|key| table.get(key))
        .flat_map(Item::list)
        .filter_map(|item| item.text().ok())
        .collect()
}

/// The file's context, with its definitions read again under the claim's doubts.
fn own_context(table: &Table, scheme: &Scheme, form: Form, turned: Vec<Doubt>) -> Result<Context> {
    let mut context = Context {
        definitions: scheme.context.sums.clone(),
        defined: Vec::new(),
        ..scheme.context.clone()
    };
    context.reader.doubts = Doubts {
        turned,
        ..Doubts::default()
    };
    // Only the doubts of the definitions that it uses are its own.
    let words = Survey::of(texts(
        table,
        &[
            form.keys()[0],
            "of",
            "with",
            "factor",
            "when",
            "pde",
            "amplification",
            "modified",
        ],
    ));
    let mut used: BTreeSet<&str> = words
        .0
        .iter()
        .map(|usage| base_letter(&usage.letter))
        .collect();
    let definitions: Vec<(&Item, Survey)> = scheme
        .context
        .defined
        .iter()
        .map(|item| (item, Survey::of(item.text().ok())))
        .collect();
    let name_of = |item: &Item| {
        Heading::read(&item.key_text())
            .map(|heading| heading.name)
            .unwrap_or_default()
    };
    let mut is_used = vec![false; definitions.len()];
    for (position, (item, words)) in definitions.iter().enumerate().rev() {
        is_used[position] = used.contains(base_letter(&name_of(item)));
        used.extend(
            words
                .0
                .iter()
                .filter(|_| is_used[position])
                .map(|usage| base_letter(&usage.letter)),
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
    Ok(context)
}

/// The names that have a value or are declared, and so are no functions or sequences.
fn taken_names(table: &Table, scheme: &Scheme) -> Result<BTreeSet<String>> {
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
    taken.extend(texts(table, &["with"]).into_iter().flat_map(Survey::labels));
    taken.extend(
        Survey::of(texts(table, &["when"]))
            .0
            .into_iter()
            .filter(|usage| usage.evidence == Evidence::None && usage.is_bare)
            .map(|usage| usage.letter),
    );
    Ok(taken)
}
