//! Scheme files: spaces, relations, end conditions, segments and bases, read and derived.

mod assembly;
mod boundary;
mod catalogue;
mod context;
mod fractional;
mod pieces;
mod sections;

#[doc(hidden)]
pub use assembly::InTime;
pub use catalogue::BUILT_IN;
#[doc(hidden)]
pub use context::Context;
#[doc(hidden)]
pub use pieces::{Layout, Origin};
pub(crate) use sections::named;

use crate::algebra::Value;
use crate::derive::{
    Assembly, Basis, Closure, Formula, Fractional, Relation, Segment, Space, VARIABLE,
};
use crate::document::{Item, Table};
use crate::syntax::{INDEX_LETTERS, Reader, Text};
use crate::{Error, Result, Source, limits};
use std::collections::BTreeSet;

/// The keys at the top of a scheme or claim file.
const KEYS: &[&str] = &[
    "title",
    "citation",
    "text",
    "coverage",
    "notation",
    "steps",
    "define",
    "space",
    "basis",
    "relation",
    "ends",
    "segment",
    "fractional",
    "scheme",
    "problem",
    "method",
    "table",
    "claim",
    "unchecked",
];

/// Everything that a scheme file asks for, derived.
///
/// ```
/// use spline_symbolic::{Scheme, Source};
/// let text = "[relation.numerov]\nequation = \"y[1] - 2y[0] + y[-1] = ? y''[-1..1]\"";
/// let scheme = Scheme::derive(&Source::new("example", text))?;
/// assert_eq!(scheme.relations[0].order(), 4);
/// assert_eq!(scheme.relations[0].coefficients[0].value.to_string(), "1/12");
/// # Ok::<(), spline_symbolic::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Scheme {
    /// What it is, in a line.
    pub title: Option<String>,
    /// Where it comes from.
    pub citation: Option<String>,
    /// The notation and the definitions with which its formulas were read, and the warnings that gave.
    pub context: Context,
    /// Its spaces.
    pub spaces: Vec<Space>,
    /// Its relations, in the order of the file, and then the rows of its closures.
    pub relations: Vec<Relation>,
    /// Its sets of end conditions.
    pub closures: Vec<Closure>,
    /// Its segments.
    pub segments: Vec<Segment>,
    /// Its bases.
    pub bases: Vec<Basis>,
    /// Its relations that have time levels, several axes, means or integrals; and the interior rows of its assembled schemes.
    pub formulas: Vec<Formula>,
    /// Its formulas for a Caputo derivative.
    pub fractionals: Vec<Fractional>,
    /// Its fully discrete schemes.
    pub assemblies: Vec<Assembly>,
    /// The file's claims, unread. One of them may settle a convention that another leaves open.
    pub(crate) claims: Vec<Item>,
}

impl Scheme {
    /// Reads a scheme file and derives all of it. Its claims are left alone.
    pub fn derive(source: &Source) -> Result<Scheme> {
        let mut warnings = Vec::new();
        let mut scheme = Scheme::from_table(&Table::parse(source, &mut warnings)?, source)?;
        scheme.context.reader.warnings.splice(0..0, warnings);
        Ok(scheme)
    }

    /// Derives a file that is already parsed.
    pub fn from_table(file: &Table, source: &Source) -> Result<Scheme> {
        let derived = limits::guard(|| {
            file.allow(KEYS)?;
            let mut scheme = Scheme {
                title: file.read("title", |item| item.string())?,
                citation: file.read("citation", |item| item.string())?,
                context: Context::read(file)?,
                claims: file
                    .get("claim")
                    .map(|claims| claims.list().to_vec())
                    .unwrap_or_default(),
                ..Scheme::default()
            };
            scheme.read_sections(file)?;
            Ok(scheme)
        });
        derived
            .map(|scheme| scheme.with_warnings_in(source))
            .map_err(|error| error.in_source(source))
    }

    /// Derives one relation, named `relation`, from a source that holds just its equation. The names in `keep`
    /// stay free.
    pub fn from_equation(source: &Source, keep: &[String]) -> Result<Scheme> {
        let mut file = Table::default();
        file.insert(
            &["relation", "relation", "equation"],
            Text::new(source.text()),
        );
        for name in keep {
            file.insert(
                &["relation", "relation", "keep"],
                Text::covering(name, crate::Span::default()),
            );
        }
        Scheme::from_table(&file, source)
    }

    fn with_warnings_in(mut self, source: &Source) -> Scheme {
        self.context
            .reader
            .warnings
            .iter_mut()
            .for_each(|warning| *warning = warning.clone().in_source(source));
        self
    }

    /// What was read one way but could have been meant another.
    pub fn warnings(&self) -> &[Error] {
        &self.context.reader.warnings
    }

    /// The relation with this name.
    pub fn relation(&self, name: &str) -> Result<&Relation> {
        find("relation", name, &self.relations, |relation| &relation.name)
    }

    /// The formula with this name.
    pub fn formula(&self, name: &str) -> Result<&Formula> {
        find("relation", name, &self.formulas, |formula| &formula.name)
    }

    /// The fractional formula with this name.
    pub fn fractional(&self, name: &str) -> Result<&Fractional> {
        find("fractional", name, &self.fractionals, |formula| {
            &formula.name
        })
    }

    /// The assembled scheme with this name.
    pub fn assembly(&self, name: &str) -> Result<&Assembly> {
        find("scheme", name, &self.assemblies, |assembly| &assembly.name)
    }

    /// Whether it has something besides spaces and segments.
    #[doc(hidden)]
    pub fn has_weights(&self) -> bool {
        !(self.relations.is_empty()
            && self.bases.is_empty()
            && self.formulas.is_empty()
            && self.fractionals.is_empty()
            && self.assemblies.is_empty())
    }

    /// The space with this name.
    pub fn space(&self, name: &str) -> Result<&Space> {
        find("space", name, &self.spaces, |space| &space.name)
    }

    /// The basis with this name.
    pub fn basis(&self, name: &str) -> Result<&Basis> {
        find("basis", name, &self.bases, |basis| &basis.name)
    }

    /// The segment with this name.
    pub fn segment(&self, name: &str) -> Result<&Segment> {
        find("segment", name, &self.segments, |segment| &segment.name)
    }

    /// The parameters of everything in it.
    pub fn parameters(&self) -> BTreeSet<String> {
        let of_relations = self.relations.iter().flat_map(Relation::parameters);
        of_relations
            .chain(self.bases.iter().flat_map(Basis::parameters))
            .chain(self.spaces.iter().flat_map(Space::parameters))
            .collect()
    }

    /// Those, with the names in its formulas in space and time: their steps, ratios and coefficients.
    pub(crate) fn all_parameters(&self) -> BTreeSet<String> {
        let of_schemes = self
            .assemblies
            .iter()
            .flat_map(|own| own.interior.residual().names())
            .filter(|name| !INDEX_LETTERS.contains(&name.as_str()));
        let of_orders = self
            .fractionals
            .iter()
            .flat_map(|own| own.order.parameters());
        self.formulas
            .iter()
            .flat_map(Formula::parameters)
            .chain(of_schemes)
            .chain(of_orders)
            .chain(self.parameters())
            .collect()
    }

    /// The parameters that stand for a frequency times `h`.
    #[doc(hidden)]
    pub fn frequencies(&self) -> BTreeSet<String> {
        let of_spans = self
            .spaces
            .iter()
            .flat_map(|space| &space.span)
            .flat_map(Value::frequencies);
        of_spans
            .chain(self.relations.iter().flat_map(Relation::frequencies))
            .filter(|name| name != VARIABLE)
            .collect()
    }

    /// Whether a relation was derived for one of its sets of end conditions.
    #[doc(hidden)]
    pub fn is_end_row(&self, relation: &Relation) -> bool {
        let sides = self.closures.iter().flat_map(|own| [&own.left, &own.right]);
        let mut rows = sides.flat_map(|side| side.own.iter().chain(&side.tuned));
        rows.any(|name| *name == relation.name)
    }

    /// The unknowns that any of its relations leaves free.
    pub(crate) fn kept(&self) -> BTreeSet<String> {
        self.relations.iter().flat_map(Relation::kept).collect()
    }

    /// Gives a parameter a value everywhere, taking limits where a formula gives 0/0.
    pub fn substitute(&mut self, name: &str, at: &Value) -> Result<()> {
        let parameters = self.all_parameters();
        if !parameters.contains(name) {
            return Err(Error::new(format!("the scheme has no parameter `{name}`"))
                .help("it has no parameters")
                .suggest(name, parameters));
        }
        limits::guard(|| {
            for relation in &mut self.relations {
                let in_relation = |error: Error| {
                    Error::new(format!("in `{}`, {}", relation.name, error.message()))
                        .help(error.remedy().unwrap_or_default())
                };
                *relation = relation.substitute(name, at).map_err(in_relation)?;
            }
            self.formulas
                .iter_mut()
                .try_for_each(|own| own.substitute(name, at).map(|new| *own = new))?;
            self.fractionals
                .iter_mut()
                .try_for_each(|own| own.substitute(name, at).map(|new| *own = new))?;
            self.assemblies
                .iter_mut()
                .try_for_each(|own| own.substitute(name, at).map(|new| *own = new))?;
            for basis in &mut self.bases {
                *basis = basis.substitute(name, at)?;
            }
            for segment in &mut self.segments {
                for value in segment
                    .coefficients
                    .iter_mut()
                    .map(|known| &mut known.value)
                    .chain([&mut segment.form])
                {
                    *value = value.substitute(name, at)?;
                }
            }
            Ok(())
        })
    }
}

/// Formulas spell `row_1` as `row1`, so both find it.
fn find<'a, T>(
    kind: &str,
    name: &str,
    items: &'a [T],
    name_of: impl Fn(&T) -> &String,
) -> Result<&'a T> {
    let spelled =
        |item: &&T| Reader::name(&Text::new(name_of(item))).is_ok_and(|spelling| spelling == name);
    items
        .iter()
        .find(|item| name_of(item) == name)
        .or_else(|| items.iter().find(spelled))
        .ok_or_else(|| {
            Error::new(format!("there is no {kind} named `{name}`"))
                .help(format!("add a table `[{kind}.{name}]` above"))
                .suggest(name, items.iter().map(&name_of))
        })
}
