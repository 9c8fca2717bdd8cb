//! The names under [define], and names that are written with their arguments, as in `f(x, t)`.

use crate::key::Key;
use crate::unknown::{FORCING, split_derivative, unknown_of};
use spline_symbolic::document::Item;
use spline_symbolic::syntax::{
    CAPUTO, ELEMENTARY, Equation, Expr, Heading, Kind, Reader, Style, Text,
};
use spline_symbolic::{Error, Result, Span};

/// The calls that stand for a piece of a formula: its value where a key is above zero, or at least zero.
pub(crate) const GATES: [&str; 2] = ["#above", "#from"];
/// The function that is 1 above zero, and 0 elsewhere.
pub(crate) const HEAVISIDE: &str = "heaviside";

/// Names that have a meaning without being keys.
const RESERVED: &[&str] = &["x", "t", "y", "pi", CAPUTO];
const MAX_DEFINITIONS: usize = 200;
const MAX_PIECES: usize = 30;

/// `name = value`, or `"name(parameters)" = value`.
#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub name: String,
    pub parameters: Vec<String>,
    pub value: Expr,
    pub place: Span,
}

impl Definition {
    pub(crate) fn print(&self) -> String {
        let parameters = if self.parameters.is_empty() {
            String::new()
        } else {
            format!("({})", self.parameters.join(", "))
        };
        format!("{}{parameters} = {}", self.name, shown(&self.value))
    }

    /// Whether its value uses another definition's name.
    pub(crate) fn uses(&self, name: &str) -> bool {
        mentions(&self.value, name) && !self.parameters.iter().any(|parameter| parameter == name)
    }
}

pub(crate) fn shown(formula: &Expr) -> String {
    if GATES.iter().any(|gate| mentions(formula, gate)) {
        "the pieces that the file lists".into()
    } else {
        formula.print(Style::Plain)
    }
}

pub(crate) fn mentions(expr: &Expr, name: &str) -> bool {
    expr.descendants()
        .any(|part| matches!(&part.kind, Kind::Name(used) | Kind::Call(used, _) if used == name))
}

/// Reads the formulas of one problem.
pub(crate) struct Formulas<'a> {
    reader: &'a mut Reader,
    /// The names that stand for functions of x and t, and so may be followed by those arguments.
    fields: Vec<String>,
}

impl<'a> Formulas<'a> {
    pub(crate) fn new(reader: &'a mut Reader) -> Self {
        reader
            .functions
            .extend([CAPUTO, HEAVISIDE].map(String::from));
        Formulas {
            reader,
            fields: Vec::new(),
        }
    }

    pub(crate) fn definitions(&mut self, items: &[Item]) -> Result<Vec<Definition>> {
        if let Some(item) = items.get(MAX_DEFINITIONS) {
            let message = format!(
                "this passes the limit on a problem's definitions, which is {MAX_DEFINITIONS}"
            );
            return Err(Error::new(message).at(item.span()));
        }
        let mut definitions: Vec<Definition> = Vec::new();
        for item in items {
            let (
                Heading {
                    name,
                    arguments: parameters,
                },
                place,
            ) = (Heading::read(&item.key_text())?, item.key_text().span());
            if Key::named(&name)
                .or(Key::named(item.key()))
                .is_some_and(|key| ![Key::Mesh, Key::Conditions].contains(&key))
            {
                let error = Error::new(format!(
                    "`{name}` is a key of the problem, but stands under [define]"
                ));
                return Err(error
                    .at(place)
                    .help("move it above [define]; all that follows that line belongs to it"));
            } else if RESERVED.contains(&name.as_str())
                || (!parameters.is_empty() && ELEMENTARY.contains(&name.as_str()))
                || definitions.iter().any(|earlier| earlier.name == name)
            {
                return Err(Error::new(format!("`{name}` already has a meaning"))
                    .at(place)
                    .help("choose another name"));
            }
            let value = self.expression(item)?;
            if !parameters.is_empty() {
                self.reader.functions.push(name.clone());
            } else if is_placed(&value) || self.fields.iter().any(|field| mentions(&value, field)) {
                self.fields.push(name.clone());
            }
            definitions.push(Definition {
                name,
                parameters,
                value,
                place,
            });
        }
        Ok(definitions)
    }

    /// The reader, with the functions that are defined so far.
    pub(crate) fn reader(&self) -> &Reader {
        self.reader
    }

    /// A list of `{ when = "...", value = ... }`: the first piece whose range holds, or 0.
    fn piecewise(&mut self, pieces: &[Item]) -> Result<Expr> {
        let gate = |at_zero: bool, key: Expr, value: Expr| {
            Expr::from(Kind::Call(
                GATES[usize::from(at_zero)].into(),
                vec![key, value],
            ))
        };
        let mut rest = Expr::integer(0);
        for piece in pieces.iter().rev() {
            let table = piece.table()?;
            table.allow(&["when", "value"])?;
            let links = table
                .read("when", |item| self.reader.comparisons(item.text()?))?
                .unwrap_or_default();
            let inside = |value: Expr| {
                links.iter().fold(value, |value, link| {
                    gate(
                        !link.strict,
                        Expr::sum([link.greater.clone(), link.lesser.clone().negated()]),
                        value,
                    )
                })
            };
            let outside = Expr::sum([Expr::integer(1), inside(Expr::integer(1)).negated()]);
            rest = Expr::sum([
                inside(self.expression(table.require("value")?)?),
                gate(false, outside, rest),
            ]);
        }
        Ok(rest)
    }

    pub(crate) fn expression(&mut self, item: &Item) -> Result<Expr> {
        if item
            .list()
            .first()
            .is_some_and(|piece| piece.table().is_ok())
        {
            if item.list().len() > MAX_PIECES {
                return Err(Error::new(format!(
                    "this passes the limit on pieces of a formula, which is {MAX_PIECES}"
                ))
                .at(item.span())
                .help("join some"));
            }
            return self.piecewise(item.list()).map(|mut whole| {
                whole.span = item.span();
                whole
            });
        }
        let (text, fields) = (item.text()?, self.fields.clone());
        self.read(&fields, None, |reader| Ok([reader.expression(text)?]))
            .map(|[expr]| expr)
    }

    pub(crate) fn equation(&mut self, text: &Text) -> Result<Equation> {
        // The parser must know the unknown's name before it meets `y(x, t)`.
        let words = text
            .as_str()
            .split(|c: char| !c.is_alphanumeric() && c != '_');
        let derivatives: Vec<&str> = words
            .filter(|word| split_derivative(word).is_some())
            .collect();
        let in_caputo = text
            .as_str()
            .split_once("Dt(")
            .and_then(|(_, after)| after.split(['(', ')', ',', '_']).next());
        let first = in_caputo.or(derivatives.first().and_then(|name| name.split('_').next()));
        let unknown = Reader::name(&Text::new(first.unwrap_or_default())).unwrap_or("y".into());
        let own = derivatives
            .into_iter()
            .filter(|name| name.starts_with(&unknown))
            .chain([&unknown, FORCING])
            .map(String::from);
        let fields: Vec<String> = self.fields.iter().cloned().chain(own).collect();
        let sides = |reader: &mut Reader| {
            reader
                .equation(text)
                .map(|equation| [equation.left, equation.right])
        };
        let plain = self
            .read(&fields, Some(&unknown), sides)
            .map(|[left, right]| Equation { left, right });
        if plain.as_ref().map_or(
            !text.as_str().contains(['\'', '′', '″', '∂', '\\']) && first.is_some(),
            |own| unknown_of(own, |_| false).is_some(),
        ) {
            return plain;
        }
        // Primes and partial derivatives have a reader of their own.
        let Ok(mut printed) = self.reader.pde(text).map(|own| own.equation) else {
            return plain;
        };
        let name_field = &mut |part: &mut Expr| {
            if let Some(value) = part.as_sample().filter(|value| {
                fields.contains(&value.function)
                    && value.derivative == 0
                    && value
                        .places()
                        .all(|(_, place)| matches!(place.as_name(), Some("x" | "t")))
            }) {
                part.kind = Kind::Name(value.function.clone());
            }
        };
        [&mut printed.left, &mut printed.right]
            .into_iter()
            .for_each(|side| side.rewrite(name_field));
        Ok(printed)
    }

    /// Parses once to see which fields have arguments, and again to read the others' brackets as factors.
    fn read<const N: usize>(
        &mut self,
        fields: &[String],
        unknown: Option<&str>,
        parse: impl Fn(&mut Reader) -> Result<[Expr; N]>,
    ) -> Result<[Expr; N]> {
        let mut trial = self.reader.clone();
        trial.functions.extend_from_slice(fields);
        let trial = parse(&mut trial)?;
        // `y(1 - y)` and `y(k + 1)` are products.
        let is_factor = |name: &str, arguments: &[Expr]| match arguments {
            [only] if unknown.is_some_and(|unknown| mentions(only, unknown)) => name != "f",
            [only] => !is_placed(only) && !matches!(only.kind, Kind::Number(_)),
            _ => false,
        };
        let has_arguments = |field: &&String| {
            let mut parts = trial.iter().flat_map(Expr::descendants);
            parts.any(|part| matches!(&part.kind, Kind::Call(name, given) if name == *field && !is_factor(name, given)))
        };
        let applied: Vec<String> = fields.iter().filter(has_arguments).cloned().collect();
        let known = self.reader.functions.len();
        self.reader.functions.extend_from_slice(&applied);
        let parsed = parse(self.reader);
        self.reader.functions.truncate(known);
        let mut parsed = parsed?;
        parsed
            .iter_mut()
            .try_for_each(|expr| drop_arguments(expr, &applied))?;
        Ok(parsed)
    }
}

fn is_placed(expr: &Expr) -> bool {
    mentions(expr, "x") || mentions(expr, "t")
}

/// Turns `f(x, t)` into `f`.
fn drop_arguments(expr: &mut Expr, fields: &[String]) -> Result<()> {
    match &expr.kind {
        Kind::Call(name, arguments) if fields.contains(name) => {
            let names: Option<Vec<&str>> = arguments.iter().map(Expr::as_name).collect();
            if !matches!(
                names.as_deref(),
                Some(["x" | "t"] | ["x", "t"] | ["t", "x"])
            ) {
                return Err(Error::new(format!("`{name}` can be taken only at (x, t)")).at(expr.span).help(format!(
                    "delays and shifts are not solved; write `{name} * (...)` for a product, or define a function as in `\"g(u)\" = \"u^3\"`"
                )));
            }
            expr.kind = Kind::Name(name.clone());
            Ok(())
        }
        _ => expr
            .children_mut()
            .into_iter()
            .try_for_each(|child| drop_arguments(child, fields)),
    }
}
