//! What must be accused, and what must not.

use crate::{audit, lines};
use spline_verify::Verdict;

/// The texts that do not have one claim with a verdict, or for `None` have any refutation.
fn misses(texts: &'static str, verdict: Option<Verdict>) -> Vec<&'static str> {
    let is_missed = |text: &&str| {
        let audit = audit("page.md", text);
        match verdict {
            Some(verdict) => {
                lines(&audit, verdict).is_empty()
                    || audit.findings.iter().any(|own| own.verdict != verdict)
            }
            None => !lines(&audit, Verdict::Refuted).is_empty(),
        }
    };
    texts.trim().split("\n\n").filter(is_missed).collect()
}

#[test]
fn true_formulas_are_confirmed_however_they_are_printed() {
    assert_eq!(
        misses(include_str!("true.md"), Some(Verdict::Confirmed)),
        [""; 0]
    );
}

#[test]
fn false_formulas_are_refuted() {
    assert_eq!(
        misses(include_str!("false.md"), Some(Verdict::Refuted)),
        [""; 0]
    );
}

#[test]
fn what_is_no_claim_is_never_accused() {
    assert_eq!(misses(include_str!("innocent.md"), None), [""; 0]);
}

#[test]
fn what_is_wrong_is_never_passed_in_silence() {
    let is_passed = |text: &&str| {
        let audit = audit("page.md", text);
        let is_flagged = |own: &spline_verify::Unchecked| !own.why.starts_with("It is of no kind");
        let last = text.lines().count();
        lines(&audit, Verdict::Refuted).is_empty()
            && !audit.unchecked.iter().any(is_flagged)
            && lines(&audit, Verdict::Confirmed)
                .iter()
                .any(|line| line + 1 >= last)
    };
    let texts = include_str!("unconfirmed.md").trim().split("\n\n");
    assert_eq!(Vec::from_iter(texts.filter(is_passed)), [""; 0]);
}

#[test]
fn what_would_hold_for_no_good_reason_is_not_confirmed() {
    for text in [
        r"We find the root of $$ F = \ln(T/y) $$ whose derivative is $$ \frac{\partial F}{\partial y} = 99 \frac{\partial \ln T}{\partial y} - \frac{1}{y} $$",
        r"For $$ U_x = 1 $$ we set after the last stage $$ u^{(n+1)} = u_3 $$",
        r"With $$ \delta(x) = \theta'(x) $$ we impose the symmetry $$ \phi_{N-j} = \phi_{N+j} $$",
        r"For $$ y' = 0.1 y $$ we get $$ w_{i+1} = w_i + \frac{0.1}{2} (3 (0.1 w_i) - 0.1 w_{i-1}) $$",
        r"For $$ u_t = 0.1 u_{xx} $$ the exact solution is $$ u(x,t) = e^{-1.4 t} \sin(\pi x) $$",
        r"For $$ -u'' = f $$ we take $$ \frac{u_{i+1} - 2 u_i + u_{i-1}}{h^2} = f_i $$",
        r"For $$ y' = -f(t, y) $$ we take $$ y_{n+1} = y_n + \frac{h}{2} (3 f_n - f_{n-1}) $$",
        r"For $$ \varepsilon y'' = f(x, y) $$ we take $$ y_{i-1} - 2 y_i + y_{i+1} = h^2 f_i $$",
        r"Let $M_i = -y''(x_i)$. Then $$ y_{i-1} - 2 y_i + y_{i+1} = \frac{h^2}{12} (M_{i-1} + 10 M_i + M_{i+1}) $$",
        "$$ -y'' = f(x, y) $$\n# Method\n$$ y_{i-1} - 2 y_i + y_{i+1} = h^2 f_i $$",
        "# One\n$$ y' = 2 y $$\n# Two\n$$ y' = 2 y + t $$ gives $$ y_{i+1} = y_i + 2 h y_i $$",
    ] {
        let findings = audit("page.md", text).findings;
        assert!(!findings.iter().any(|own| own.verdict.holds()), "{text}");
    }
}

#[test]
fn a_printed_term_of_the_error_does_not_become_what_the_order_is_counted_against() {
    let finding = |divisor: u32| {
        let text = format!(
            r"$$ f'_0 = \frac{{f_1 - f_{{-1}}}}{{2h}} - \frac{{h^2 f^{{(3)}}}}{{{divisor}}} $$"
        );
        audit("page.md", &text).findings.remove(0)
    };
    assert_eq!(finding(6).diagnosis, "It has order 4.");
    let wrong = finding(7);
    assert_eq!(wrong.verdict, Verdict::Refuted);
    assert!(wrong.cost.unwrap().contains("has order 2"));
}

#[test]
fn a_multistep_formula_with_a_term_of_its_error_has_the_order_of_a_step() {
    let text = r"$$ y_{n+1} = y_n + \frac{h}{2} (y'_n + y'_{n+1}) - \frac{h^3}{12} y_n^{(3)} $$";
    assert_eq!(
        audit("page.md", text).findings[0].diagnosis,
        "It has order 3."
    );
}

#[test]
fn a_notebook_of_the_old_format_is_read() {
    let text = r#"{"worksheets": [{"cells": [{"cell_type": "markdown", "source": ["$$ f'_i = (f_{i+1} - f_i)/h + O(h) $$"]}]}]}"#;
    assert_eq!(lines(&audit("old.ipynb", text), Verdict::Confirmed), [1]);
}

#[test]
fn the_constants_of_another_section_do_not_save_a_formula() {
    let formula = r"$$ y_i' = a y_i + b y_{i+1} + c y_{i+2} + O(h^2) $$";
    let text = format!(
        "# One\n{formula}\nwith $a = -3/(2h)$, $b = 2/h$, $c = -1/(2h)$.\n# Two\n{formula}\nwith $a = 3/(2h)$, $b = -2/h$, $c = 1/(2h)$."
    );
    assert_eq!(lines(&audit("page.md", &text), Verdict::Confirmed), [2]);
}

#[test]
fn an_order_may_stand_in_the_row_of_its_coarser_grid() {
    let table = "| N | Error | Order |\n|---|---|---|\n| 16 | 1.00e-2 | 1.74 |\n| 32 | 3.00e-3 | 1.91 |\n\
        | 64 | 8.00e-4 | 1.96 |\n| 128 | 2.05e-4 | 1.99 |\n| 256 | 5.15e-5 | 2.00 |\n";
    assert!(audit("page.md", table).findings[0].verdict.holds());
}
