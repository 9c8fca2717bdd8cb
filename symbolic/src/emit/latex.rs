//! LaTeX: displayed equations to paste into a paper. They need `amsmath`.

use super::model::Convergence;
use super::page::{Comment, Page, one_line};
use crate::derive::Coefficient;
use crate::syntax::lines::{self, broken, width};
use crate::syntax::{Equation, Expr, Style, display_name, latex_text};
use crate::{Result, Scheme};

fn escaped(text: &str) -> String {
    latex_text(&one_line(text))
}

fn display(page: &mut Page, rows: impl IntoIterator<Item = String>) {
    let rows = Vec::from_iter(rows);
    if !rows.is_empty() {
        page.verbatim(&format!(
            "\\begin{{align*}}\n  {}\n\\end{{align*}}",
            rows.join(" \\\\\n  ")
        ));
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

pub(super) fn file(scheme: &Scheme, head: &[String]) -> Result<String> {
    let mut page = Page::new("");
    page.verbatim("\\begingroup\\allowdisplaybreaks\\sloppy");
    for relation in &scheme.relations {
        let has_unnamed = relation
            .coefficients
            .iter()
            .any(|known| known.node.is_some());
        let equation = if has_unnamed {
            relation.solved()
        } else {
            relation.readable()
        };
        page.verbatim(&format!(
            "\nThe relation \\emph{{{}}} is",
            escaped(&relation.name)
        ));
        display(
            &mut page,
            [lines::equation(&equation.left, &equation.right)],
        );
        let names = equation.residual().names();
        if relation
            .coefficients
            .iter()
            .any(|known| names.contains(&known.name))
        {
            page.verbatim("where");
            display(&mut page, values(&relation.coefficients));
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
            let start = if shrinking.is_empty() {
                "It".to_owned()
            } else {
                format!("With ${} = O(h)$ it", Vec::from_iter(names).join(", "))
            };
            page.verbatim(&format!(
                "{start} has order~${order}$, and the truncation error"
            ));
            display(
                &mut page,
                [format!("T &= {} + \\cdots", broken(&error, 35))],
            );
        }
    }
    let row = |page: &mut Page, kind: &str, name: &str, equation: &Equation| {
        page.verbatim(&format!("\nThe {kind} \\emph{{{}}} is", escaped(name)));
        display(page, [lines::equation(&equation.left, &equation.right)]);
    };
    for formula in &scheme.formulas {
        row(&mut page, "relation", &formula.name, &formula.solved);
        let ratios = formula.ratios().iter().map(|(name, value)| {
            format!(
                "With ${} = {}$. ",
                Expr::name(name).print(Style::Latex),
                value.print(Style::Latex)
            )
        });
        page.verbatim(&format!(
            "{}Its error is ${}$.",
            ratios.collect::<String>(),
            formula.accuracy()?.size().print(Style::Latex)
        ));
    }
    for assembly in &scheme.assemblies {
        assembly
            .history
            .iter()
            .for_each(|_| row(&mut page, "scheme", &assembly.name, &assembly.interior));
        assembly
            .rows
            .iter()
            .for_each(|own| row(&mut page, "row", &own.name, &own.equation));
    }
    for formula in &scheme.fractionals {
        page.verbatim(&format!(
            "\nThe formula \\emph{{{}}}, of order ${}$, is",
            escaped(&formula.name),
            formula.accuracy.print(Style::Latex)
        ));
        display(&mut page, [format!("&{}", broken(&formula.to_expr(), 0))]);
    }
    for segment in &scheme.segments {
        page.verbatim(&format!(
            "\nThe segment \\emph{{{}}}, with $x$ in cells from its left knot, is",
            escaped(&segment.name)
        ));
        display(
            &mut page,
            [format!("y &= {}", broken(&segment.form.to_expr(), 10))],
        );
        page.verbatim("where");
        display(&mut page, values(&segment.coefficients));
    }
    for basis in &scheme.bases {
        page.verbatim(&format!(
            "\nThe basis \\emph{{{}}}, with $x$ in cells from the left knot of each piece, is",
            escaped(&basis.name)
        ));
        let knot = |cell: usize| basis.knot(cell).print(Style::Latex);
        let pieces = basis.pieces.iter().enumerate();
        display(
            &mut page,
            pieces.map(|(cell, piece)| {
                format!(
                    "B|_{{[{}, {}]}} &= {}",
                    knot(cell),
                    knot(cell + 1),
                    broken(&piece.to_expr(), 55)
                )
            }),
        );
    }
    page.verbatim("\\par\\endgroup");
    let head = [
        head,
        &["These equations need the package amsmath.".to_owned()],
    ]
    .concat();
    Ok(Page::head(Comment::Line("%"), &head) + &page.text)
}
