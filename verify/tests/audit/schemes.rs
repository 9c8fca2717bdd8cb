//! Claims about whole schemes. Each line of `schemes.txt` is a verdict and the keys of a claim.

use crate::finding;
use spline_verify::Finding;

fn judged(keys: &str) -> Finding {
    let is_assembled = ["of=", "scheme="].iter().any(|key| keys.starts_with(key));
    let tables = if is_assembled {
        include_str!("assembled.toml")
    } else {
        ""
    };
    finding(&format!("{}\n{tables}", keys.replace("; ", "\n")))
}

#[test]
fn each_claim_about_a_scheme_gets_its_verdict() {
    for line in include_str!("schemes.txt").lines() {
        let (verdict, keys) = line.split_once(" ¦ ").unwrap();
        let found = judged(&format!("{keys}; repairs=false"));
        assert_eq!(
            found.verdict.to_string(),
            verdict,
            "{keys}: {}",
            found.diagnosis
        );
    }
}

#[test]
fn a_refutation_gives_the_mode_its_growth_and_the_stable_set() {
    let found = judged(
        "equation='u_j^{n+1} = u_j^n + r (u_{j+1}^n - 2u_j^n + u_{j-1}^n)'; stable=true; when='0 < r < 1'",
    );
    assert_eq!(
        found.diagnosis,
        "Take r = 9/10. The mode with phi = pi grows by a factor of 2.60 in each step. Within the range, it is stable for r <= 1/2."
    );
}

#[test]
fn rows_and_matrices_get_repairs() {
    for (keys, repair) in [
        (
            "of='ex_left'; equation='u_0^{n+1} = u_0^n + 3r (u_1^n - u_0^n)'",
            "3 should be 2",
        ),
        (
            "of='cn'; matrix=[['4 + 6r', '1 - 3r'], ['1 - 3r', '4 + 6r', '1 + 3r'], '...', ['1 - 3r', '4 + 6r']]",
            "row 2, column 3 should be 1 - 3 r",
        ),
        (
            "equation='u_j^{n+1} = u_j^n - c (u_j^n - u_{j-1}^n)'; with='c = a dt/h'; pde='u_t + a u_x = 0'; modified='u_t + a u_x = a h (1 + c)/2 u_xx'",
            "c should be -c",
        ),
        (
            "equation='y_{n+1} = y_n + h/2 (k_1 + k_2)'; pde=\"y' = f(t, y)\"; order=2; with='k_1 = f(t_n, y_n), k_2 = f(t_n - h, y_n + h k_1)'",
            "-h should be h",
        ),
        (
            "equation='(u(x_{i+1}) - 2u(x_i) + u(x_{i+1}))/h^2 = f(x_i)'; pde=\"u'' = f(x)\"; order=2",
            "i + 1 should be i - 1",
        ),
        (
            "equation='h_{i-1} M_{i-1} + 2 (h_{i-1} + h_i) M_i + h_i M_{i+1} = 6 ((y_{i+1} - y_i)/h_i + (y_i - y_{i-1})/h_{i-1})'; notation={y=0,M=2}; order=1",
            "should be -",
        ),
    ] {
        let found = judged(keys);
        assert!(
            found
                .repairs
                .iter()
                .any(|own| own.description.contains(repair)),
            "{keys}: {}",
            found.diagnosis
        );
    }
}

#[test]
fn a_derived_formula_is_judged_on_its_own_uneven_mesh() {
    use spline_verify::Verdict::{Confirmed, Refuted};
    let upwind =
        "equation = 'u[j]^{n+1} = ? u[j-1..j]^n'\npde = 'u_t + a u_x = 0'\nwith = 'c = a dt/h'";
    for (relation, order) in [(r"equation = 'u[1/2] = ? \bar u[0..1]'", 2), (upwind, 1)] {
        let claim = |order| format!("[[claim]]\nid = 'c{order}'\nscheme = 'r'\norder = {order}\n");
        let file = format!(
            "[relation.r]\nmesh = 'uneven'\n{relation}\n{}{}",
            claim(order),
            claim(order + 1)
        );
        let findings = crate::audit(&file).unwrap().findings;
        let verdicts = Vec::from_iter(findings.iter().map(|finding| finding.verdict));
        assert_eq!(verdicts, [Confirmed, Refuted], "{relation}");
    }
}
