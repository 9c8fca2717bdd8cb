//! The keys of a problem as they are written, whether or not the solver could run it.

use crate::ProblemFile;
use crate::conditions::Conditions;
use crate::define::{Definition, Formulas, mentions};
use crate::key::{Key, Side, Support};
use crate::unknown::unknown_of;
use spline_symbolic::document::{Item, Table};
use spline_symbolic::syntax::{CAPUTO, Equation, Expr, Kind, Reader, Style};
use spline_symbolic::{Error, Result, Source, Span};

/// A problem that may lack its order or its equation, which only solving needs.
#[derive(Clone, Debug)]
pub struct Outline {
    pub(crate) source: Source,
    pub(crate) title: Option<String>,
    /// The equation, if one is written.
    pub(crate) equation: Option<Result<Equation>>,
    pub(crate) domain: Option<[Expr; 2]>,
    pub(crate) definitions: Vec<Definition>,
    pub(crate) conditions: Option<Conditions>,
    /// Where those stand.
    conditions_place: Span,
    /// The reader, with the functions that the problem defines.
    pub(crate) reader: Reader,
    formulas: Vec<(Key, Expr)>,
    ends: Option<Ends>,
    /// The equation, or the first reason why there is nothing to solve.
    solvable: Result<Equation>,
}

#[derive(Clone, Copy, Debug)]
struct Ends {
    supports: [Support; 2],
    place: Span,
}

impl Outline {
    /// Reads the keys of a problem. Doubtful spellings are added to `warnings`.
    pub fn read(table: &Table, source: &Source, warnings: &mut Vec<Error>) -> Result<Outline> {
        let mut reader = Reader::plain();
        let outline =
            Outline::read_keys(table, source, &mut reader).map_err(|error| error.in_source(source));
        warnings.extend(
            reader
                .warnings
                .into_iter()
                .map(|warning| warning.in_source(source)),
        );
        outline
    }

    fn read_keys(table: &Table, source: &Source, reader: &mut Reader) -> Result<Outline> {
        table.allow(&Vec::from_iter(Key::all().map(Key::name)))?;
        let mut reader = Formulas::new(reader);
        let definitions = reader.definitions(table.section(Key::Define.name())?)?;
        let equation = table.require(Key::Equation.name()).and_then(|item| {
            let text = item.text()?;
            reader.equation(text).map_err(|error| {
                match [")'", ")_x", ")_{x"]
                    .iter()
                    .any(|mark| text.as_str().contains(mark))
                {
                    true => {
                        error.help("write the derivative of a product out, as in `k y_xx + k1 y_x`")
                    }
                    false => error,
                }
            })
        });
        let mut formulas = Vec::new();
        for key in Key::FORMULAS {
            formulas.extend(
                table
                    .read(key.name(), |item| reader.expression(item))?
                    .map(|expr| (key, expr)),
            );
        }
        let domain = table.read(Key::Domain.name(), |item| match item.list() {
            [left, right] => Ok([reader.expression(left)?, reader.expression(right)?]),
            _ => Err(Error::new("the domain needs two ends")
                .at(item.span())
                .help("write it as `domain = [0, 1]`")),
        })?;
        let needs_order = |equation: &Equation| {
            equation.residual().descendants().any(|part| matches!(&part.kind, Kind::Call(name, arguments) if name == CAPUTO && arguments.len() == 1))
        };
        let solvable = equation.clone().and_then(|own| {
            if needs_order(&own) {
                table.require(Key::Order.name()).map(|_| own)
            } else {
                Ok(own)
            }
        });
        let mut outline = Outline {
            source: source.clone(),
            conditions: None,
            conditions_place: table
                .get(Key::Conditions.name())
                .map(Item::span)
                .unwrap_or_default(),
            reader: reader.reader().clone(),
            title: table.read(Key::Title.name(), Item::string)?,
            solvable,
            equation: table.get(Key::Equation.name()).map(|_| equation),
            domain,
            definitions,
            formulas,
            ends: table.read(Key::Ends.name(), Ends::read)?,
        };
        if let Some(item) = table.get(Key::Equation.name())
            && table.get(Key::Conditions.name()).is_some()
            && item.text().is_ok_and(|text| {
                ["f'", "f_x"]
                    .iter()
                    .any(|mark| text.as_str().trim_start().starts_with(mark))
            })
        {
            return Err(Error::new("`f` is the name of the forcing")
                .at(item.span())
                .help("give the unknown another letter"));
        }
        outline.conditions = table.read(Key::Conditions.name(), |item| {
            Conditions::read(item, &outline.unknown(), &outline.reader)
        })?;
        Ok(outline)
    }

    /// The name of the unknown function.
    pub(crate) fn unknown(&self) -> String {
        let is_defined = |name: &str| self.definitions.iter().any(|own| own.name == name);
        self.equation
            .iter()
            .flatten()
            .find_map(|equation| unknown_of(equation, is_defined))
            .unwrap_or("y".into())
    }

    /// The problem, if it has all that solving needs.
    pub fn complete(&self) -> Result<ProblemFile> {
        let equation = self
            .solvable
            .clone()
            .map_err(|error| error.in_source(&self.source))?;
        Ok(ProblemFile {
            outline: self.clone(),
            equation,
        })
    }

    /// The names that can be given other values.
    pub fn settings(&self) -> impl Iterator<Item = &str> {
        let plain = self
            .definitions
            .iter()
            .filter(|definition| definition.parameters.is_empty());
        [Key::Order.name(), Key::EndTime.name()]
            .into_iter()
            .chain(plain.map(|definition| definition.name.as_str()))
    }

    /// The problem and where its forcing comes from, in a sentence; `None` without an exact solution.
    pub fn describe(&self) -> Option<String> {
        let mut exact = crate::define::shown(self.formula(Key::Exact)?);
        exact.extend(
            self.definitions
                .iter()
                .map(|definition| format!(", {}", definition.print())),
        );
        let Ok(equation) = &self.solvable else {
            return Some(format!("The exact solution is {exact}."));
        };
        let forcing = match self.formula(Key::Forcing) {
            Some(_) => "the given forcing agrees with it",
            None => "the forcing and the other data are derived from it",
        };
        Some(format!(
            "The equation is {}, with the exact solution {exact}; {forcing}.",
            equation.print(Style::Plain)
        ))
    }

    /// A warning for each definition that has no effect once `settings` have replaced their formulas.
    pub(crate) fn unused(&self, equation: &Equation, settings: &[(String, f64)]) -> Vec<Error> {
        let is_set = |name: &str| settings.iter().any(|(set, _)| set == name);
        let formulas = self
            .formulas
            .iter()
            .filter(|(key, _)| !is_set(key.name()))
            .map(|(_, formula)| formula);
        let listed = if let Some(Conditions::Listed(listed)) = &self.conditions {
            &listed[..]
        } else {
            &[]
        };
        let roots: Vec<&Expr> = formulas
            .chain(self.domain.iter().flatten())
            .chain([&equation.left, &equation.right])
            .chain(listed.iter().map(|own| &own.residual))
            .collect();
        let (mut used, mut warnings) = (Vec::<&Definition>::new(), Vec::new());
        for definition @ Definition { name, place, .. } in self.definitions.iter().rev() {
            if roots.iter().any(|root| mentions(root, name))
                || used.iter().any(|user| user.uses(name))
            {
                used.extend((!is_set(name)).then_some(definition));
            } else if is_set(name) || !self.definitions.iter().any(|user| user.uses(name)) {
                let how = if is_set(name) { "set" } else { "defined" };
                let warning =
                    Error::warning(format!("`{name}` is {how}, but nothing uses it")).at(*place);
                warnings.insert(
                    0,
                    warning.help("use it in the equation or the data, or leave it out"),
                );
            }
        }
        warnings
    }

    pub(crate) fn support(&self, side: Side) -> Support {
        match self.ends {
            Some(ends) => side.of(ends.supports),
            None if self.formula(Key::Slope(side)).is_some() => Support::Clamped,
            None => Support::Simple,
        }
    }

    pub(crate) fn formula(&self, key: Key) -> Option<&Expr> {
        self.formulas
            .iter()
            .find_map(|(known, formula)| (*known == key).then_some(formula))
    }

    /// Where a key's value stands; nowhere, if the file leaves it out.
    pub(crate) fn place(&self, key: Key) -> Span {
        match key {
            Key::Equation => self.equation.iter().flatten().next().map(Equation::span),
            Key::Domain => self
                .domain
                .as_ref()
                .map(|[left, right]| left.span.to(right.span)),
            Key::Ends => self.ends.map(|ends| ends.place),
            Key::Conditions => Some(self.conditions_place),
            _ => self.formula(key).map(|expr| expr.span),
        }
        .unwrap_or_default()
    }
}

impl Ends {
    fn read(item: &Item) -> Result<Ends> {
        let supports = match item.list() {
            [both] => [support(both)?; 2],
            [left, right] => [support(left)?, support(right)?],
            _ => {
                return Err(Error::new("there are two ends")
                    .at(item.span())
                    .help("give one kind for both, or a list of two"));
            }
        };
        Ok(Ends {
            supports,
            place: item.span(),
        })
    }
}

fn support(item: &Item) -> Result<Support> {
    match item.string()?.replace([' ', '_'], "-").as_str() {
        "clamped" => Ok(Support::Clamped),
        "simply-supported" => Ok(Support::Simple),
        other => Err(Error::new(format!("unknown kind of end `{other}`"))
            .at(item.span())
            .suggest(other, ["clamped", "simply-supported"])),
    }
}
