//! A script that checks a scheme again with SymPy. It takes only the results from here, and none of the algebra.

use super::names::{Namer, identifier};
use super::page::{Comment, Page, one_line};
use crate::algebra::Value;
use crate::derive::{Relation, VARIABLE};
use crate::syntax::{Expr, Kind, Style};
use crate::{Error, Result, Scheme};
use std::collections::BTreeMap;

const COMMENT: Comment = Comment::Line("#");
const CHECKS: &str = include_str!("runtime/proof.py");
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
            Kind::Name(name) if name == "pi" => "sp.pi".to_owned(),
            Kind::Name(name) => self.0[name].clone(),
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
    let mut namer = Namer::new(&format!("{RESERVED} {words} pieces ascii"), false);
    let mut symbols = Symbols([(VARIABLE.to_owned(), VARIABLE.to_owned())].into());
    let mut page = Page::new("", 0);
    page.verbatim(&format!("\n{CHECKS}\n"));
    let of_centres = scheme
        .relations
        .iter()
        .flat_map(|relation| relation.about.parameters());
    for name in scheme.parameters().into_iter().chain(of_centres) {
        symbols.0.entry(name).or_insert_with_key(|name| {
            let own = namer.claim(&identifier(name));
            page.verbatim(&format!("{own} = sp.Symbol({}, real=True)", text(name)));
            own
        });
    }
    for relation in &scheme.relations {
        symbols.relation(&mut page, relation)?;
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
