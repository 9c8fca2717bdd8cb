//! Documents in, verdicts out.

mod alarms;
mod files;
mod formats;

use spline_symbolic::Source;
use spline_verify::{Audit, Paper, Verdict};

const PAPER: &str = include_str!("paper.tex");

fn judged(claims: &str) -> Audit {
    let paper =
        Paper::read(&Source::new("claims", claims)).unwrap_or_else(|error| panic!("{error}"));
    paper.audit(&mut |_| {}).unwrap()
}

fn audit(name: &str, text: &str) -> Audit {
    judged(&spline_reader::claims_of_text(&Source::new(name, text), &mut |_| {}).unwrap())
}

/// The line of each claim with a verdict.
fn lines(audit: &Audit, verdict: Verdict) -> Vec<usize> {
    let own = audit.findings.iter().filter(|own| own.verdict == verdict);
    own.map(|own| own.origin.as_ref().unwrap().line).collect()
}

#[test]
fn each_kind_of_claim_in_a_true_paper_is_found_and_holds() {
    let audit = audit("paper.tex", PAPER);
    assert_eq!(audit.title, "A spline under tension, for practice");
    assert_eq!(
        lines(&audit, Verdict::Confirmed),
        [11, 11, 11, 11, 18, 22, 23, 27, 33, 38, 46, 51]
    );
    assert_eq!(lines(&audit, Verdict::Rounded), [52]);
    assert_eq!(audit.findings.len(), 13);
    assert!(audit.findings[5].statement.contains("order 4"));
    let unchecked = audit
        .unchecked
        .iter()
        .map(|own| own.origin.as_ref().unwrap().line);
    assert_eq!(Vec::from_iter(unchecked), [8, 42, 44]);
    assert!(
        audit
            .coverage
            .unwrap()
            .starts_with("8 of 11 displayed formulas and 2 of 2 tables")
    );
}

#[test]
fn a_misprint_in_each_kind_is_refuted_at_its_line() {
    let misprints = [
        (r"M_i \cosh\theta)", r"2 M_i \cosh\theta)", 11),
        (
            r"{\theta^2} - \frac{1}{\theta \sinh",
            r"{\theta^2} + \frac{1}{\theta \sinh",
            18,
        ),
        (r"\beta = 5/12", r"\beta = 7/12", 22),
        (r"\frac{1}{12} - \alpha", r"\frac{1}{24} - \alpha", 23),
        ("h^2 + 2h", "h^2 + 3h", 27),
        ("$-3/h$", "$3/h$", 33),
        (r"\frac{6}{h^2}", r"\frac{8}{h^2}", 38),
        (r"(u_j^{n+1} + u_j^n)", r"(u_j^{n+1} - u_j^n)", 46),
        ("+ 4u", "+ 3u", 50),
        (r"5.300 \times 10^{-4}", r"5.300 \times 10^{-5}", 52),
    ];
    let found = misprints.map(|(right, wrong, _)| {
        assert!(PAPER.contains(right), "{right}");
        lines(
            &audit("paper.tex", &PAPER.replace(right, wrong)),
            Verdict::Refuted,
        )
    });
    assert_eq!(found, misprints.map(|(.., line)| vec![line]));
}

#[test]
fn a_table_is_run_again_with_the_scheme_that_gives_it() {
    let page = |error: &str| {
        let text = r"The problem $u_t = u_{xx}$, $0 \le x \le 1$ has the exact solution $u = e^{x+t}$. We take
$$ \frac{u_i^{k+1} - u_i^k}{\tau} = \frac{u_{i+1}^{k+1} - 2u_i^{k+1} + u_{i-1}^{k+1}}{h^2} $$

| h | τ | error |
|---|---|---|
| 1/10 | 1/100 | 3.0084e-3 |
| 1/20 | 1/400 | ";
        audit("page.md", &format!("{text}{error} |\n"))
    };
    assert_eq!(lines(&page("7.6035e-4"), Verdict::Reproduced), [4]);
    let other = page("6.6035e-4");
    assert!(
        other
            .findings
            .iter()
            .all(|own| own.verdict == Verdict::Confirmed)
    );
    assert!(
        other
            .unchecked
            .iter()
            .any(|own| own.why.contains("none gave its errors"))
    );
}

#[test]
fn a_formula_that_holds_only_once_mended_says_so() {
    let audit = audit(
        "page.md",
        r"$$ \frac{\partial^2 u}{\partial x^3}(x) = \frac{u(x + h) - 2u(x) + u(x - h)}{h^2} + O(h^2) $$",
    );
    assert_eq!(
        Vec::from_iter(audit.findings.iter().map(|own| (own.verdict, own.caveat))),
        [(Verdict::Confirmed, Some(spline_verify::Caveat::Mended))]
    );
}
