//! A script that checks a scheme again with SymPy. It takes only the results from here, and none of the algebra.

use super::names::{Namer, identifier};
use super::page::{Comment, Page, one_line};
use crate::algebra::{Value, evaluate};
use crate::derive::{Differential, Formula, Fractional, Origin, Relation, VARIABLE};
use crate::stencil::{Extent, FUNCTION, Operation};
use crate::syntax::{Axis, Comparison, Expr, Kind, PI, Style};
use crate::{Error, Result, Scheme};
use std::collections::BTreeMap;

const COMMENT: Comment = Comment::Line("#");
const CHECKS: &str = include_str!("runtime/proof.py");
/// The cells of a fractional formula whose weights are checked.
const CELLS: usize = 3;
const RESERVED: &str = "False None True and as assert async await break class continue def del elif else except finally \
    for from global if import in is lambda nonlocal not or pass raise return try while with yield l I O R";
const ERROR_TERMS: usize = 2;

/// The Python name of each parameter.
struct Symbols(BTreeMap<String, String>);

impl Symbols {
    fn value(&self, value: &Value) -> Result<String> {
        self.formula(&value.to_expr())
    }

    fn list<'a>(&self, values: impl IntoIterator<Item = &'a Value>) -> Result<String> {
        Ok(format!(
            "[{}]",
            values
                .into_iter()
                .map(|value| self.value(value))
                .collect::<Result<Vec<_>>>()?
                .join(", ")
        ))
    }

    fn formula(&self, formula: &Expr) -> Result<String> {
        let children = formula.children();
        let parts = children
            .iter()
            .map(|part| self.formula(part))
            .collect::<Result<Vec<_>>>()?;
        let bracketed = |at: usize, needed: bool| {
            if needed {
                format!("({})", parts[at])
            } else {
                parts[at].clone()
            }
        };
        let factor = |at: usize| bracketed(at, children[at].is_signed_or_sum());
        let atom = |at: usize| bracketed(at, !children[at].is_atom());
        let is_whole = |part: &Expr| {
            part.descendants().all(|inner| {
                !matches!(inner.kind, Kind::Name(_) | Kind::Call(..) | Kind::Power(..))
            })
        };
        Ok(match &formula.kind {
            Kind::Number(number) => number.to_string(),
            Kind::Name(name) if name == PI => "sp.pi".to_owned(),
            Kind::Name(name) => self
                .0
                .get(name)
                .cloned()
                .unwrap_or_else(|| format!("sp.Symbol({}, real=True)", text(name))),
            Kind::Neg(_) => format!("-{}", factor(0)),
            Kind::Sum(_) => parts.join(" + ").replace("+ -", "- "),
            Kind::Product(_) => Vec::from_iter((0..parts.len()).map(factor)).join("*"),
            // Python would divide two whole numbers in floating point.
            Kind::Quotient(..) if is_whole(formula) => format!("R({}, {})", parts[0], parts[1]),
            Kind::Quotient(_, below) => {
                format!(
                    "{}/{}",
                    factor(0),
                    bracketed(
                        1,
                        !below.is_atom() && !matches!(below.kind, Kind::Power(..))
                    )
                )
            }
            Kind::Power(..) => format!("{}**{}", atom(0), atom(1)),
            Kind::Call(function, _) => {
                format!(
                    "sp.{}({})",
                    function.replace("Gamma", "gamma").replace("abs", "Abs"),
                    parts.join(", ")
                )
            }
            _ => {
                return Err(Error::new(format!("`{formula}` has no form in SymPy"))
                    .help("leave it out of the scheme"));
            }
        })
    }

    fn relation(&self, page: &mut Page, relation: &Relation) -> Result<()> {
        let name = text(&relation.name);
        page.blank();
        page.comment(COMMENT, &[relation.readable().print(Style::Plain)]);
        page.open("terms = [");
        for term in &relation.terms {
            page.code(&format!(
                "({}, {}, {}),",
                term.derivative,
                self.value(&term.offset)?,
                self.value(&term.weight)?
            ));
        }
        page.close("]");
        page.open("error = {");
        for term in relation.error(ERROR_TERMS)? {
            page.code(&format!(
                "{}: {},",
                term.derivative,
                self.value(&term.coefficient)?
            ));
        }
        page.close("}");
        page.verbatim(&format!(
            "check_error({name}, terms, {}, error)",
            self.value(&relation.about)?
        ));
        let Some(space) = &relation.space else {
            return Ok(());
        };
        // Fixing a parameter changes the weights of a relation and leaves its space as it was.
        if !space.parameters().is_subset(&relation.parameters())
            && !relation.residuals_on(space, &mut Vec::new())?.is_empty()
        {
            let reason = "its space, one of whose parameters was given a value";
            page.verbatim(&format!(
                "print(\"not checked\", ascii({name}) + \": {reason}\")"
            ));
            return Ok(());
        }
        page.code(&format!("span = {}", self.list(&space.span)?));
        let knots = space
            .knots
            .as_ref()
            .map_or(Ok("None".to_owned()), |knots| self.list(knots))?;
        page.verbatim(&match space.continuity {
            Some(continuity) => format!("check_spline({name}, terms, span, {continuity}, {knots})"),
            None => format!("check_span({name}, terms, span)"),
        });
        Ok(())
    }

    fn differential(&self, terms: &Differential) -> Result<String> {
        let entries = terms.terms().map(|(partial, weight)| {
            Ok(format!(
                "({}): {}",
                partial.0.map(|order| order.to_string()).join(", "),
                self.value(weight)?
            ))
        });
        Ok(format!(
            "{{{}}}",
            entries.collect::<Result<Vec<_>>>()?.join(", ")
        ))
    }

    fn scheme(&self, page: &mut Page, formula: &Formula) -> Result<()> {
        let (name, accuracy) = (text(&formula.name), formula.accuracy()?);
        page.blank();
        page.comment(COMMENT, &[formula.solved.print(Style::Plain)]);
        page.open("parts = [");
        for (term, weight) in formula.stencil.terms.iter().zip(formula.scaled_weights()?) {
            let place = |(axis, own): (&Axis, &Operation)| {
                let stride = if let Extent::Sum { stride, .. } = &own.extent {
                    Some(stride)
                } else {
                    None
                };
                Ok(format!(
                    "{}: {}",
                    *axis as usize,
                    self.list(own.extent.places().into_iter().chain(stride))?
                ))
            };
            let places = term
                .functional
                .operations
                .iter()
                .map(place)
                .collect::<Result<Vec<_>>>()?
                .join(", ");
            page.verbatim(&format!(
                "    ({}, {}, {{{places}}}),",
                self.value(&weight)?,
                self.differential(&term.operator(formula.setting.pde.as_ref())?)?
            ));
        }
        page.close("]");
        let steps = formula
            .stencil
            .frame
            .steps
            .iter()
            .map(|step| crate::algebra::Scope::name(&formula.setting.ratios, step))
            .collect::<Result<Vec<_>>>()?;
        page.code(&format!("steps = {}", self.list(&steps)?));
        if formula.stencil.is_composite() {
            page.verbatim(&format!(
                "check_composite({name}, parts, steps[0], {})",
                accuracy
                    .order
                    .unwrap_or(0)
                    .saturating_add(formula.stencil.composite_scale()?)
            ));
            return Ok(());
        }
        let is_homogeneous = formula
            .stencil
            .terms
            .iter()
            .all(|term| term.functional.function == FUNCTION);
        let equation = formula
            .setting
            .pde
            .as_ref()
            .filter(|_| is_homogeneous)
            .map(|pde| pde.operator.clone())
            .unwrap_or_default();
        page.verbatim(&format!(
            "check_scheme({name}, parts, steps, {}, {})",
            self.differential(&equation)?,
            self.differential(&accuracy.error)?
        ));
        self.stability(page, formula)
    }

    /// Nothing is written for a scheme with derivatives among its values, or whose stable set was not found.
    fn stability(&self, page: &mut Page, formula: &Formula) -> Result<()> {
        let terms: Vec<_> = formula
            .terms()?
            .into_iter()
            .filter(|term| term.function == FUNCTION)
            .collect();
        let is_of_values = terms.iter().flat_map(|term| &term.places).all(|place| {
            place.derivative == 0 && place.end.is_none() && place.offset.is_constant()
        });
        let found = (formula.marches() && is_of_values)
            .then(|| crate::limits::guard_share(4, || formula.stability()).ok());
        let Some(stability) = found.flatten() else {
            return Ok(());
        };
        let margins =
            |links: &[Comparison]| {
                let each =
                    links.iter().map(|link| {
                        self.value(&formula.setting.ratios.express(
                            &(evaluate(&link.greater, &())? - evaluate(&link.lesser, &())?),
                        )?)
                    });
                Ok(format!(
                    "[{}]",
                    each.collect::<Result<Vec<_>>>()?.join(", ")
                ))
            };
        page.open("terms = [");
        for term in &terms {
            page.code(&format!(
                "({}, {}),",
                self.value(&term.weight)?,
                self.list(term.places.iter().map(|place| &place.offset))?
            ));
        }
        page.close("]");
        let pieces = stability
            .region
            .pieces
            .iter()
            .map(|piece| margins(piece))
            .collect::<Result<Vec<_>>>()?;
        page.verbatim(&format!(
            "check_stability({}, terms, {}, [{}])",
            text(&formula.name),
            margins(formula.when())?,
            pieces.join(", ")
        ));
        Ok(())
    }

    fn fractional(&self, page: &mut Page, name: &str, formula: &Fractional) -> Result<()> {
        page.blank();
        page.open("differences = [");
        for own in &formula.differences {
            let levels = own
                .levels
                .iter()
                .map(|(level, factor)| format!("{level}: {factor}"))
                .collect::<Vec<_>>()
                .join(", ");
            page.verbatim(&format!(
                "    ({{{levels}}}, {}),",
                self.list(&formula.weights(own, CELLS)?)?
            ));
        }
        page.close("]");
        let (name, order) = (text(name), self.value(&formula.order)?);
        page.verbatim(&match &formula.origin {
            Origin::Power(base) => format!(
                "check_power({name}, differences[0][1], {order}, {})",
                self.list(base)?
            ),
            Origin::Interpolation { nodes, newest } => {
                format!(
                    "check_caputo({name}, differences, {order}, {}, {}, [{}, {}])",
                    formula.ceiling,
                    self.value(&formula.at)?,
                    self.list(newest)?,
                    self.list(nodes)?
                )
            }
        });
        Ok(())
    }
}

/// A string literal in ASCII.
fn text(name: &str) -> String {
    let escape = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        _ if c.is_ascii() => c.to_string(),
        _ => format!("\\U{:08x}", u32::from(c)),
    };
    format!(
        "\"{}\"",
        one_line(name).chars().map(escape).collect::<String>()
    )
}

pub(super) fn file(scheme: &Scheme, head: &[String]) -> Result<String> {
    // Any word that the checks use is taken to be one of their names.
    let words = CHECKS.replace(|c: char| !c.is_ascii_alphanumeric() && c != '_', " ");
    let mut namer = Namer::new(
        &format!("{RESERVED} {words} pieces ascii differences"),
        false,
    );
    let mut symbols = Symbols([(VARIABLE.to_owned(), VARIABLE.to_owned())].into());
    let mut page = Page::new("");
    page.verbatim(&format!("\n{CHECKS}\n"));
    let of_centres = scheme
        .relations
        .iter()
        .flat_map(|relation| relation.about.parameters());
    let steps = scheme
        .formulas
        .iter()
        .flat_map(|formula| formula.stencil.frame.steps.clone());
    for name in scheme
        .all_parameters()
        .into_iter()
        .chain(of_centres)
        .chain(steps)
    {
        symbols.0.entry(name).or_insert_with_key(|name| {
            let own = namer.claim(&identifier(name));
            page.verbatim(&format!("{own} = sp.Symbol({}, real=True)", text(name)));
            own
        });
    }
    for relation in &scheme.relations {
        symbols.relation(&mut page, relation)?;
    }
    scheme
        .formulas
        .iter()
        .try_for_each(|formula| symbols.scheme(&mut page, formula))?;
    for (name, formula) in scheme.caputo_formulas() {
        symbols.fractional(&mut page, name, formula)?;
    }
    for basis in &scheme.bases {
        page.blank();
        page.code(&format!("pieces = {}", symbols.list(&basis.pieces)?));
        let continuity = basis
            .checks()?
            .continuity()
            .min(crate::limits::SPAN_SIZE as i64);
        page.verbatim(&format!(
            "check_basis({}, pieces, {continuity})",
            text(&basis.name)
        ));
    }
    Ok(Page::head(COMMENT, head) + &page.text)
}
