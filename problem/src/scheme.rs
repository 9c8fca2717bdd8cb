//! A scheme file as the discretisation in space.

use crate::Model;
use crate::model::from_solver;
use crate::pieces::{OwnPieces, OwnSpace};
use crate::roles::{self, End};
use spline_solver::{Space, Term};
use spline_symbolic::algebra::{Point, Value};
use spline_symbolic::derive::{self, Relation, STEP};
use spline_symbolic::document::Table;
use spline_symbolic::{Error, Result, Scheme, Source, limits};
use std::sync::Arc;

/// The relations of a scheme that make up a discretisation.
#[derive(Clone, Debug)]
pub struct ChosenSpace {
    /// The interior relation, then the conditions at the left end.
    relations: Vec<Relation>,
    /// The discretisation, unless it depends on the width of a cell.
    fixed: Option<Space>,
    /// What the solution is made of between the nodes, if the scheme says.
    own: Option<Arc<OwnSpace>>,
    warnings: Vec<Error>,
}

impl ChosenSpace {
    /// Derives a scheme file, gives its parameters the values in `settings`, and picks the relations
    /// that a problem needs. In a value, `h` is the width of a cell of each run.
    ///
    /// `names` may give the interior relation and then its end conditions. What is not named is
    /// recognised by its form; end conditions that the file lacks are derived.
    pub fn read(
        source: &Source,
        model: &Model,
        names: &[String],
        settings: &[(String, Value)],
    ) -> Result<ChosenSpace> {
        let choose = || {
            let written = Scheme::derive(source)?;
            // Chosen first, since the rows that are derived for it could pass for rivals.
            let interior = roles::interior(&written, model.problem().space_derivative(), names)?;
            let own = OwnSpace::of(
                &Table::parse(source, &mut Vec::new())?,
                &written,
                interior,
                settings,
            )?;
            let closed = if names.len() > 1 {
                None
            } else {
                closed(source, &written, interior)
            };
            let (mut scheme, interior) =
                closed.unwrap_or_else(|| (written.clone(), interior.name.clone()));
            let unset = scheme.clone();
            settings
                .iter()
                .try_for_each(|(name, value)| scheme.substitute(name, value))?;

            let interior = scheme.relation(&interior)?;
            let mut ends = roles::ends(&scheme, interior, names)?;
            ends.retain(|end| {
                end.serves(
                    interior,
                    model.problem().space_derivative(),
                    model.clamped(),
                )
            });
            let mut warnings = written.warnings().to_vec();
            if names.len() <= 1 {
                warnings.extend(roles::passed_over(&written, &scheme, interior, &ends));
            }
            let chosen = ChosenSpace::new(interior, ends, own)?;
            for (name, _) in settings.iter().filter(|(name, _)| name != STEP) {
                let has_it = |name_of: &str| {
                    unset
                        .relation(name_of)
                        .is_ok_and(|row| row.parameters().contains(name))
                };
                if unset.parameters().contains(name) && !chosen.relations().any(has_it) {
                    let warning = Error::warning(format!(
                        "`{name}` is set, but the relations in use do not have it"
                    ));
                    warnings.push(warning.help("choose others with `--relation`, or leave it out"));
                }
            }
            Ok(ChosenSpace { warnings, ..chosen })
        };
        limits::guard(choose).map_err(|error| error.in_source(source))
    }

    #[doc(hidden)]
    pub fn of(
        file: &Table,
        scheme: &Scheme,
        derivative: u32,
        names: &[String],
    ) -> Result<ChosenSpace> {
        let interior = roles::interior(scheme, derivative, names)?;
        let own = limits::guard(|| OwnSpace::of(file, scheme, interior, &[]))?;
        ChosenSpace::new(interior, roles::ends(scheme, interior, names)?, own)
    }

    fn new(interior: &Relation, ends: Vec<End>, own: Option<OwnSpace>) -> Result<ChosenSpace> {
        let relations: Vec<_> = [interior.clone()]
            .into_iter()
            .chain(ends.into_iter().map(|end| end.row))
            .collect();
        let mut follows_step = false;
        for relation in &relations {
            let mut parameters = relation.parameters();
            follows_step |= parameters.remove(STEP);
            if let Some(parameter) = parameters.first() {
                return Err(Error::new(format!(
                    "the relation `{}` needs a value for `{parameter}`",
                    relation.name
                ))
                .help(format!(
                    "give it one, as in `--set {parameter}=1/10` or `--set {parameter}=2h`"
                )));
            }
        }
        let fixed = (!follows_step)
            .then(|| space(&relations, 0.0))
            .transpose()?;
        Ok(ChosenSpace {
            relations,
            fixed,
            own: own.map(Arc::new),
            warnings: Vec::new(),
        })
    }

    /// The interior relation's name, then those of the end conditions in use.
    pub fn relations(&self) -> impl Iterator<Item = &str> {
        self.relations.iter().map(|relation| relation.name.as_str())
    }

    /// Doubts about the file, and what it holds that is not used.
    pub fn warnings(&self) -> &[Error] {
        &self.warnings
    }

    /// A warning if the scheme has a space, but its pieces cannot be found on this many cells.
    #[doc(hidden)]
    pub fn doubt_between_nodes(&self, cells: usize) -> Option<Error> {
        let fault = self.own.as_ref()?.fault(cells)?;
        let message = format!(
            "between the nodes the solution is made of polynomial pieces: {}",
            fault.message()
        );
        Some(Error::warning(message).help("choose `--cells` so that the points are nodes"))
    }

    /// The discretisation for cells of this width.
    pub(crate) fn at(&self, width: f64) -> Result<Space> {
        let space = self.weights_at(width)?;
        Ok(match self.own.clone() {
            Some(own) => space.made_of(OwnPieces { space: own, width }),
            None => space,
        })
    }

    fn weights_at(&self, width: f64) -> Result<Space> {
        if let Some(space) = &self.fixed {
            return Ok(space.clone());
        }
        let own = limits::guard(|| space(&self.relations, width))?;
        Ok(match limits::guard(|| space(&self.relations, 0.0)) {
            Ok(limit) => own.tending_to(limit),
            Err(_) => own,
        })
    }
}

/// The scheme with the end conditions that it lacks, and the name of its interior relation. If they
/// cannot be derived, the solver names them.
fn closed(source: &Source, scheme: &Scheme, interior: &Relation) -> Option<(Scheme, String)> {
    let missing = roles::missing_ends(interior, &roles::ends(scheme, interior, &[]).ok()?);
    if missing.is_empty() {
        return None;
    }
    let (mut text, mut name) = (source.text().to_owned(), interior.name.clone());
    if interior
        .terms
        .iter()
        .all(|term| term.offset.as_integer().is_none())
    {
        // A relation between mid-knots holds on any equal nodes, but the solver's boundary is a node.
        let term = |term: &derive::Term| {
            format!(
                "({}) h^{1} y^({1})[{2}]",
                term.weight,
                term.derivative,
                &term.offset - Value::ratio(1, 2)
            )
        };
        let equation = Vec::from_iter(interior.terms.iter().map(term)).join(" + ") + " = 0";
        name += "_on_nodes";
        text += &format!(
            "\n[relation.{name:?}]\nequation = {equation:?}\nkeep = {:?}\n",
            Vec::from_iter(interior.parameters())
        );
    }
    for given in missing {
        let kind = if given.contains(&1) {
            "clamped"
        } else {
            "supported"
        };
        text += &format!("\n[ends.derived_{kind}]\nof = {name:?}\ngiven = {given:?}\n");
    }
    Some((
        Scheme::derive(&Source::new(source.name(), &text)).ok()?,
        name,
    ))
}

fn space(relations: &[Relation], width: f64) -> Result<Space> {
    let step = Point::from([(
        STEP.to_owned(),
        rug::Rational::from_f64(width).unwrap_or_default(),
    )]);
    let number = |value: &Value| match value.depends_on(STEP) {
        true => value.to_float(&step, 128).map(|number| number.to_f64()),
        false => value.to_f64(),
    };
    let terms = |relation: &Relation| {
        let terms = relation.terms.iter().map(|term| {
            Some((
                term.derivative,
                number(&term.offset)?,
                number(&term.weight)?,
            ))
        });
        terms.collect::<Option<Vec<Term>>>().ok_or_else(|| {
            Error::new(format!(
                "a weight of `{}` is not a finite number",
                relation.name
            ))
            .help("choose parameters away from the scheme's poles")
        })
    };
    let terms = relations.iter().map(terms).collect::<Result<Vec<_>>>()?;
    let ends: Vec<&[Term]> = terms[1..].iter().map(Vec::as_slice).collect();
    Space::new(&terms[0], &ends).map_err(|error| from_solver(&error))
}
