//! The functions that act on a whole grid, in no language yet.
//!
//! Whatever has kernels is first written as exact [`rows`]. Those are lowered to a [`plan`], which has two parts: a
//! sweep, which sums the known side at each point, and a band matrix for the unknown side.

mod assemblies;
mod closures;
mod formulas;
mod layout;
mod lower;
pub(super) mod plan;
mod relations;
mod rows;
pub mod system;

use super::model::Model;
use super::page::quoted;
use super::{Language, Options};
use crate::{Error, Result, limits};
use plan::{Family, Owner};
use rows::Request;

/// One kernel may take this part of the limit on algebra work, so that a hard one leaves room for the rest.
const SHARE_OF_WORK: u64 = 4;

/// The warning for `--kernels` in a language that has none.
pub(super) fn lacking(options: &Options) -> Option<Error> {
    use Language::{C, Fortran, Python, Rust};
    let has_kernels = matches!(options.language, Rust | C | Fortran | Python);
    (options.kernels && !has_kernels).then(|| {
        Error::warning(format!(
            "`{}` has no kernels, so `--kernels` adds nothing",
            options.language.name()
        ))
        .help("kernels are generated for rust, c, fortran and python")
    })
}

/// Why something has no kernel.
fn unfit(reason: &str, help: &str) -> Error {
    Error::new(reason).help(help)
}

struct Planner<'m, 'a> {
    model: &'m mut Model<'a>,
    families: Vec<Family>,
    /// Rust has kernels unasked, and a warning there would break the build of a macro's user.
    may_warn: bool,
}

impl Model<'_> {
    /// No family is empty.
    pub(super) fn plan_kernels(&mut self, options: &Options) -> Vec<Family> {
        if let Some(warning) = lacking(options) {
            self.weights.warnings.push(warning);
            return Vec::new();
        }
        let (scheme, earlier) = (self.scheme, self.weights.warnings.len());
        let mut planner = Planner {
            model: self,
            families: Vec::new(),
            may_warn: options.kernels,
        };
        for (position, relation) in scheme.relations.iter().enumerate() {
            let (name, owner) = (&relation.name, Owner::Group(position));
            planner.add(owner, name, "kernel", || relations::sums(scheme, relation));
            planner.add(owner, name, "`solve`", || {
                relations::with_end_rows(scheme, position)
            });
        }
        for (position, closure) in scheme.closures.iter().enumerate() {
            planner.add(Owner::Closure(position), &closure.name, "kernel", || {
                closures::kernels(scheme, closure)
            });
        }
        let first = scheme.relations.len() + scheme.bases.len();
        for (group, formula) in (first..).zip(&scheme.formulas) {
            planner.add(
                Owner::Group(group),
                &formula.name,
                "kernel",
                || match scheme
                    .assemblies
                    .iter()
                    .find(|own| own.name == formula.name)
                {
                    Some(assembly) => assemblies::kernels(assembly),
                    None => formulas::kernels(formula),
                },
            );
        }
        for (name, _) in scheme.caputo_formulas() {
            let help = "sum the history with its weights; `knotary solve` runs such schemes";
            planner.decline(name, "kernel", &unfit("it weighs all earlier levels", help));
        }
        if planner.families.is_empty() && planner.model.weights.warnings.len() == earlier {
            let help = "add a relation, or a `[scheme.NAME]` that uses the basis";
            for basis in &scheme.bases {
                planner.decline(&basis.name, "kernel", &unfit("it is a basis", help));
            }
        }
        planner.families
    }
}

impl Planner<'_, '_> {
    /// Adds all of some kernels, or none and a warning that `name` has no `what`.
    fn add(
        &mut self,
        owner: Owner,
        name: &str,
        what: &str,
        requests: impl FnOnce() -> Result<Vec<Request>>,
    ) {
        let weights = &mut self.model.weights;
        let (functions, warnings) = (weights.functions.len(), weights.warnings.len());
        let lowered = limits::guard_share(SHARE_OF_WORK, || {
            let label = format!("a weight of a kernel of {}", quoted(name));
            let lower = |request| lower::kernel(request, weights, &label);
            requests()?
                .into_iter()
                .map(lower)
                .collect::<Result<Vec<_>>>()
        });
        if lowered.is_err() || !self.may_warn {
            weights.truncate_warnings(warnings);
        }
        match (lowered, self.families.last_mut()) {
            (Err(reason), _) => {
                weights.functions.truncate(functions);
                self.decline(name, what, &reason);
            }
            (Ok(kernels), _) if kernels.is_empty() => {}
            (Ok(kernels), Some(family)) if family.owner == owner => family.kernels.extend(kernels),
            (Ok(kernels), _) => self.families.push(Family {
                owner,
                name: name.to_owned(),
                kernels,
            }),
        }
    }

    fn decline(&mut self, name: &str, what: &str, reason: &Error) {
        if self.may_warn {
            let message = format!("{} has no {what}: {}", quoted(name), reason.message());
            let warning = Error::warning(message).help(reason.remedy().unwrap_or_default());
            self.model.weights.warnings.push(warning);
        }
    }
}
