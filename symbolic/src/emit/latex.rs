//! LaTeX: displayed equations to paste into a paper, where they need `amsmath`, or to show in a notebook.

use super::model::Convergence;
use super::page::{Comment, Page, one_line, quoted};
use crate::derive::{Basis, Coefficient, Formula, Relation};
use crate::syntax::lines::{self, broken, width};
use crate::syntax::{Equation, Expr, Style, display_name, latex_text};
use crate::{Result, Scheme};

#[derive(Clone, Copy, PartialEq)]
enum Medium {
    Paper,
    /// Markdown, with its formulas between dollar signs.
    Notebook,
}

struct Sheet {
    page: Page,
    medium: Medium,
}

impl Sheet {
    fn words(&mut self, text: &str) {
        self.page.verbatim(text);
    }

    /// Starts a paragraph such as "The relation *interior* is".
    fn introduce(&mut self, kind: &str, name: &str, remark: &str) {
        let name = match self.medium {
            Medium::Paper => format!("\\emph{{{}}}", latex_text(&one_line(name))),
            Medium::Notebook => quoted(name),
        };
        self.words(&format!("\nThe {kind} {name}{remark} is"));
    }

    fn display(&mut self, rows: impl IntoIterator<Item = String>) {
        let rows = Vec::from_iter(rows).join(" \\\\\n  ");
        match self.medium {
            _ if rows.is_empty() => {}
            Medium::Paper => self.words(&format!("\\begin{{align*}}\n  {rows}\n\\end{{align*}}")),
            Medium::Notebook => self.words(&format!(
                "\n$$\\begin{{aligned}} {} \\end{{aligned}}$$\n",
                one_line(&rows)
            )),
        }
    }

    fn equation(&mut self, kind: &str, name: &str, equation: &Equation) {
        self.introduce(kind, name, "");
        self.display([lines::equation(&equation.left, &equation.right)]);
    }

    fn relation(&mut self, relation: &Relation) {
        let coefficients = &relation.coefficients;
        let equation = match coefficients.iter().any(|known| known.node.is_some()) {
            true => relation.solved(),
            false => relation.readable(),
        };
        self.equation("relation", &relation.name, &equation);
        let names = equation.residual().names();
        if coefficients.iter().any(|known| names.contains(&known.name)) {
            self.words("where");
            self.display(values(coefficients));
        }
        if let Some(Convergence {
            order,
            shrinking,
            error,
        }) = Convergence::of(relation)
        {
            let names = shrinking
                .iter()
                .map(|name| display_name(name, Style::Latex));
            let start = match shrinking.is_empty() {
                true => "It".to_owned(),
                false => format!("With ${} = O(h)$ it", Vec::from_iter(names).join(", ")),
            };
            let tie = if self.medium == Medium::Paper {
                '~'
            } else {
                ' '
            };
            self.words(&format!(
                "{start} has order{tie}${order}$, and the truncation error"
            ));
            self.display([format!("T &= {} + \\cdots", broken(&error, 35))]);
        }
    }

    fn formula(&mut self, formula: &Formula) -> Result<()> {
        self.equation("relation", &formula.name, &formula.solved);
        let ratios = formula.ratios().iter().map(|(name, value)| {
            format!(
                "With ${} = {}$. ",
                Expr::name(name).print(Style::Latex),
                value.print(Style::Latex)
            )
        });
        self.words(&format!(
            "{}Its error is ${}$.",
            ratios.collect::<String>(),
            formula.accuracy()?.size().print(Style::Latex)
        ));
        Ok(())
    }

    fn basis(&mut self, basis: &Basis) {
        let remark = ", with $x$ in cells from the left knot of each piece,";
        self.introduce("basis", &basis.name, remark);
        let knot = |cell: usize| basis.knot(cell).print(Style::Latex);
        self.display(basis.pieces.iter().enumerate().map(|(cell, piece)| {
            let piece = broken(&piece.to_expr(), 55);
            format!("B|_{{[{}, {}]}} &= {piece}", knot(cell), knot(cell + 1))
        }));
    }

    fn scheme(&mut self, scheme: &Scheme) -> Result<()> {
        scheme.relations.iter().for_each(|own| self.relation(own));
        scheme
            .formulas
            .iter()
            .try_for_each(|own| self.formula(own))?;
        for assembly in &scheme.assemblies {
            if assembly.history.is_some() {
                self.equation("scheme", &assembly.name, &assembly.interior);
            }
            for row in &assembly.rows {
                self.equation("row", &row.name, &row.equation);
            }
        }
        for formula in &scheme.fractionals {
            let remark = format!(", of order ${}$,", formula.accuracy.print(Style::Latex));
            self.introduce("formula", &formula.name, &remark);
            self.display([format!("&{}", broken(&formula.to_expr(), 0))]);
        }
        for segment in &scheme.segments {
            let remark = ", with $x$ in cells from its left knot,";
            self.introduce("segment", &segment.name, remark);
            self.display([format!("y &= {}", broken(&segment.form.to_expr(), 10))]);
            self.words("where");
            self.display(values(&segment.coefficients));
        }
        scheme.bases.iter().for_each(|own| self.basis(own));
        Ok(())
    }
}

fn values(coefficients: &[Coefficient]) -> impl Iterator<Item = String> {
    let named = || coefficients.iter().filter(|known| known.node.is_none());
    let widths = named().map(|known| width(&Expr::name(&known.name)));
    let margin = widths.max().unwrap_or(0);
    named().map(move |known| {
        let name = Expr::name(&known.name).print(Style::Latex);
        format!("{name} &= {}", broken(&known.value.to_expr(), margin))
    })
}

fn typeset(scheme: &Scheme, medium: Medium) -> Result<String> {
    let page = Page::new("");
    let mut sheet = Sheet { page, medium };
    sheet.scheme(scheme)?;
    Ok(sheet.page.text)
}

pub(super) fn file(scheme: &Scheme, head: &[String]) -> Result<String> {
    let need = "These equations need the package amsmath.".to_owned();
    Ok(format!(
        "{}\\begingroup\\allowdisplaybreaks\\sloppy\n{}\\par\\endgroup\n",
        Page::head(Comment::Line("%"), &[head, &[need]].concat()),
        typeset(scheme, Medium::Paper)?
    ))
}

pub(super) fn markdown(scheme: &Scheme) -> Result<String> {
    typeset(scheme, Medium::Notebook)
}
