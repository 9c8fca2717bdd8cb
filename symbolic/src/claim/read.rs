//! The `[[claim]]` tables of a file.

use super::table::TableReader;
use super::{Claim, Header, Statement};
use crate::document::Table;
use crate::syntax::{
    Doubt, Expr, INDEX_LETTERS, Kind, Remainder, Role, Sample, names_an_inner_point,
};
use crate::{Error, Result, Scheme, Source, limits};

pub(super) const SHARED_KEYS: &[&str] = &[
    "with",
    "for",
    "when",
    "steps",
    "notation",
    "symbols",
    "sequences",
    "repairs",
];

/// The kinds of claim table.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Equation,
    Pieces,
    Identity,
    Inequality,
    Printed,
    Matrix,
}

impl Form {
    const ALL: [Form; 6] = [
        Form::Matrix,
        Form::Equation,
        Form::Pieces,
        Form::Identity,
        Form::Inequality,
        Form::Printed,
    ];

    /// That of a table, which may have no key of another.
    fn of(table: &Table) -> Result<Form> {
        let form = Form::ALL
            .into_iter()
            .find(|form| table.get(form.keys()[0]).is_some());
        let may_be = |other: &Form| form.is_none_or(|form| form == *other);
        let of_schemes = if may_be(&Form::Equation) {
            super::evolution::KEYS
        } else {
            &[]
        };
        let of_forms = Form::ALL.into_iter().filter(may_be).flat_map(Form::keys);
        let shared = [Header::KEYS, SHARED_KEYS, of_schemes, &["run"]].concat();
        table.allow(&Vec::from_iter(of_forms.copied().chain(shared)))?;
        form.ok_or_else(|| {
            Error::new("this claim says nothing")
                .at(table.span())
                .help("add `of` and `printed`, or `equation` and `order`")
        })
    }

    /// The key that selects it, and then its other keys.
    pub(super) fn keys(self) -> &'static [&'static str] {
        match self {
            Form::Equation => &[
                "equation",
                "order",
                "exact_on",
                "derivative",
                "expand",
                "of",
                "scheme",
            ],
            Form::Matrix => &["matrix", "of", "level", "factor"],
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
        let (given, table) = (table, &scheme.spelled_out(table)?);
        let form = Form::of(table)?;
        // Only the formulas tell whether a scheme for a PDE is linear, and the two kinds are read in different notations.
        let read_general = || Claim::read_general(header.clone(), table, scheme, turned.clone());
        let general = table
            .get("pde")
            .and_then(|_| limits::guard(read_general).ok());
        let is_beyond =
            |claim: &Claim| limits::guard(|| claim.first_failure(scheme, &claim.printed)).is_err();
        let (mut claim, warnings) = match general {
            Some(general) if general.is_surely_general() => (general, Vec::new()),
            _ => {
                let linear =
                    limits::guard(|| Claim::read_linear(&header, table, scheme, form, &turned));
                match (linear, general) {
                    (Err(_), Some(general)) => (general, Vec::new()),
                    (Ok((linear, _)), Some(general)) if is_beyond(&linear) => (general, Vec::new()),
                    (linear, _) => linear.map_err(|error| error.at(table.span()))?,
                }
            }
        };
        claim.table = given.clone();
        Ok((claim, warnings))
    }

    /// Reads any claim but one about a [general scheme](super::GeneralScheme), and infers what its letters mean.
    fn read_linear(
        header: &Header,
        table: &Table,
        scheme: &Scheme,
        form: Form,
        turned: &[Doubt],
    ) -> Result<(Claim, Vec<Error>)> {
        let read = |is_relation: bool| {
            let mut reading = TableReader::new(table, scheme, form, is_relation, turned.to_vec())?;
            let claim = reading.claim(header.clone())?;
            Ok((claim, reading.context.reader.warnings))
        };
        let is_rearranged = table.get("of").is_some_and(|item| {
            item.text().is_ok_and(|text| {
                text.as_str().contains('=') || scheme.row(text.as_str().trim()).is_some()
            })
        });
        let (mut claim, warnings) = match read(form == Form::Equation && !is_rearranged) {
            Ok((claim, _)) if form == Form::Identity && claim.expands_a_function() => read(true)?,
            // `hf'(x)` can be split only once `f` is known to be the function.
            Err(error) if form == Form::Identity => read(true)
                .ok()
                .filter(|(claim, _)| claim.expands_a_function())
                .ok_or(error)?,
            other => other?,
        };
        claim.expand_sequences();
        if matches!(claim.statement, Statement::Relation { .. }) {
            claim.shorten_right_sides();
        }
        claim.split_products(scheme);
        claim.find_constants(scheme);
        claim.find_derivatives(scheme);
        Ok((claim, warnings))
    }

    /// Whether it is compared with a row or a matrix of an assembled scheme.
    #[doc(hidden)]
    pub fn is_row_of(&self, scheme: &Scheme) -> bool {
        let name = self.table.get("of").and_then(|item| item.string().ok());
        name.is_some_and(|name| scheme.row(name.trim()).is_some())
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

/// Whether a derivative is taken at a point such as `xi`, or at one whose name stands nowhere else.
///
/// This only chooses the kind of claim, before the notation is settled. The stencil's frame then finds which points are inner.
pub(super) fn may_have_inner_point(formulas: &[Expr]) -> bool {
    let parts = || formulas.iter().flat_map(Expr::descendants);
    let order = |sample: &Sample| (sample.derivative as usize).max(sample.partials.len());
    let is_alone = |name: &str| {
        parts().filter(|part| part.as_name() == Some(name)).count() == 1
            && !["h", "x", "t", "pi"].contains(&name)
            && !INDEX_LETTERS.contains(&name)
    };
    parts()
        .filter_map(Expr::as_sample)
        .filter(|sample| order(sample) > 0)
        .any(|sample| {
            sample
                .places()
                .flat_map(|(_, place)| place.descendants())
                .any(|part| match &part.kind {
                    Kind::Name(name) => {
                        names_an_inner_point(name)
                            || (sample.is_call
                                && is_alone(name)
                                && parts().any(|other| {
                                    other
                                        .as_sample()
                                        .is_some_and(|other| order(other) < order(sample))
                                }))
                    }
                    Kind::Sample(inner) => names_an_inner_point(&inner.function),
                    _ => false,
                })
        })
}
