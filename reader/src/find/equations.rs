//! The differential equations that a text prints.

use crate::marked::Marked;
use crate::spelling::{plainly, with_caputo};
use crate::survey::Survey;
use crate::tex::pattern;
use spline_symbolic::limits;
use spline_symbolic::syntax::{Axis, PrintedPde, Reader, Text};

/// A differential equation.
pub(super) struct Pde {
    pub formula: usize,
    pub text: String,
    /// `None` if the engine cannot read it.
    pub read: Option<PrintedPde>,
}

/// The text of an equation, for each number of axes that a Laplacian in it may have.
pub(super) fn spellings(left: &str, right: &str) -> Vec<String> {
    let text = with_caputo(&format!("{} = {}", plainly(left), plainly(right)));
    let laplacian = pattern!(r"(?:\\nabla\^\{?2\}?|\\Delta)\s*([uvT]|\\phi|\\psi)(?:\([^()]*\))?");
    let mut texts = Vec::from_iter(
        ["(${1}_{xx} + ${1}_{yy})", "${1}_{xx}"]
            .map(|own| laplacian.replace_all(&text, own).into_owned()),
    );
    texts.dedup();
    texts
}

pub(super) fn all(survey: &Survey) -> Vec<Pde> {
    let derivative = pattern!(
        r"\\partial|\\nabla|\\Delta\s*[uv]|_\{?[xt]+\b|'|\\prime|\\d?dot\b|frac\{\s*d|\^\{\(\d\)\}|\bD_|\bD\^"
    );
    let discrete = pattern!(
        r"[_^]\{?\s*[ijkn]\b|[-+]\s*h\b|\\Delta\s*\{?[xt]|\\int|\\sum|\bh\b|^h_|[fguvy]'*_\{?[1-9]|\bO\}?\(|dots|[uyv]('*|_\{?[xt]+\}?)\(([^()]*,)?\s*[\dabL]"
    );
    let mut all = Vec::new();
    for (formula, own) in survey
        .formulas
        .iter()
        .enumerate()
        .filter(|(_, own)| !own.statement.is_approximate())
    {
        let sides = &own.statement.sides;
        if !sides[..2].iter().any(|side| derivative.is_match(side)) {
            continue;
        }
        let texts = spellings(&sides[0], &sides[1])
            .into_iter()
            .filter(|text| !discrete.is_match(text));
        all.extend(texts.map(|text| Pde::new(text, formula)));
    }
    all
}

impl Pde {
    pub fn new(text: String, formula: usize) -> Pde {
        let read = limits::guard(|| Reader::default().pde(&Text::new(&text))).ok();
        Pde {
            formula,
            text,
            read,
        }
    }

    /// Those along which it has a derivative.
    pub fn axes(&self) -> Vec<Axis> {
        let Some(pde) = &self.read else {
            return Vec::new();
        };
        let orders = Vec::from_iter(
            pde.equation
                .residual()
                .names()
                .iter()
                .filter_map(|name| pde.orders_of(name)),
        );
        let is_outer = |axis: Axis| {
            pattern!(r"\)_\{?([xyzt])|\\partial\s*([xyzt])")
                .captures_iter(&self.text)
                .any(|found| found[0].ends_with(axis.variable()))
        };
        let has = |axis: &Axis| {
            orders.iter().any(|own| own[*axis as usize] > 0)
                || is_outer(*axis)
                || (*axis == Axis::T && self.is_fractional())
        };
        Axis::ALL.into_iter().filter(has).collect()
    }

    pub fn is_fractional(&self) -> bool {
        self.text.contains("Dt(")
    }

    /// Whether it has derivatives in time and in space.
    pub fn is_evolution(&self) -> bool {
        match self.read {
            Some(_) => [Axis::X, Axis::T]
                .iter()
                .all(|axis| self.axes().contains(axis)),
            None => {
                self.text.contains(r"\partial")
                    || Marked::all(&self.text)
                        .iter()
                        .any(|own| self.text[own.range.clone()].contains("_{t"))
            }
        }
    }
}
