//! Nothing that a claim prints is dropped, and no convention is forced on it.

use crate::{SCHEME, assert_verdicts, finding};
use spline_symbolic::Source;
use spline_verify::Paper;
use spline_verify::Verdict::{Confirmed, Refuted, Rounded, Undecided};

#[test]
fn letters_axes_levels_knots_and_calls_all_count() {
    assert_verdicts(&[
        ("identity = 'u_n = u_0'", Refuted),
        (
            "order = 3; equation = 'y_{n+1} = y_n + h/12 (23 f_n - 16 f_{n-1} + 6 f_{n-2})'",
            Refuted,
        ),
        (
            "order = 2; equation = 'y_{i+1} - 2y_i + y_{i-1} = -h^2 f_i'",
            Undecided,
        ),
        (
            "equation = '(u_t)_{i,j} = (u_{i,j+1} - u_{i,j})/k + O(k)'",
            Confirmed,
        ),
        (
            "equation = '(u_t)_{i,j} = (u_{i+1,j} - u_{i,j})/k + O(k)'",
            Refuted,
        ),
        (
            "order = 2; equation = 'y_{n+1} = y_n + h/2 (f(x_n, y_n) + f(x_{n+1}, y_{n+1}))'",
            Confirmed,
        ),
        (
            "order = 2; equation = 'y_{n+1} = y_n + h/2 (f(x_n, y_n) + f(x_{n+1}, y_n))'",
            Undecided,
        ),
        ("identity = '(n + 1)^2 = n^2 + O(j)'", Undecided),
        (
            r#"order = 1; equation = "y'_j = (y_{i+1} - y_i)/h""#,
            Refuted,
        ),
        (
            r#"order = 1; equation = "y'_i = (y_{i+k} - y_i)/(k h)""#,
            Confirmed,
        ),
        (
            r#"identity = "f(x + h) = f(x) + h f'(0) + O(h^2)""#,
            Refuted,
        ),
        (
            r#"order = 2; equation = "y'_i = (y_{i+1} - y_{j-1})/(2h)""#,
            Refuted,
        ),
        (
            r#"exact_on = 'cubic'; equation = "y_{i+1} - 2y_i + y_{j-1} = h^2/6 (y''_{i+1} + 4y''_i + y''_{i-1})""#,
            Refuted,
        ),
        (
            "order = 2; equation = 'u_{x,i} = (u_{i+1} - u_{i-1})/(2h)'",
            Confirmed,
        ),
        (
            "order = 2; equation = 'u_{t,i} = (u_{i+1} - u_{i-1})/(2h)'",
            Refuted,
        ),
        (
            "order = 2; equation = '(u_{xx})_j^n = (u_{j+1}^n - 2u_j^{n+1} + u_{j-1}^n)/h^2'",
            Refuted,
        ),
        ("identity = 'u_{j+5}^0 = u_{j-1}^0'", Refuted),
        ("identity = 'g(x_n) + g(x_m) = g(x_n + x_m)'", Refuted),
        (
            "continuity = 0; pieces = ['(x - x_{m-1})/h', '(x_{m+1} - x)/h']",
            Confirmed,
        ),
        (
            "continuity = 0; pieces = ['(x - x_{m-1})/h', '(2 x_{m+1} - x)/h']",
            Refuted,
        ),
    ]);
}

#[test]
fn what_authors_write_is_read() {
    assert_verdicts(&[
        (
            r"identity = '\sum_{k=0}^{n} \binom{n}{k} = 2^n'; for = { n = '0..5' }",
            Confirmed,
        ),
        (
            r"identity = '\sum_{k=0}^{n-1} [(k+1)^{1-a} - k^{1-a}] = n^{1-a}'; when = '0 < a < 1'",
            Confirmed,
        ),
        (r"identity = '\int_0^\infty e^{-2s} ds = 1/2'", Confirmed),
        (r"identity = '\log_2 8 = 3'", Confirmed),
        (
            r"equation = '\frac{\partial u}{\partial x}(x,t) = \frac{u(x+h,t) - u(x,t)}{h} + O(h)'",
            Confirmed,
        ),
        (
            r"order = 2; equation = 'U_t^n = (U^{n+1} - U^{n-1})/(2\Delta t)'",
            Confirmed,
        ),
        (
            r"order = 4; equation = 'u_{i+1/2} = (7(\bar u_i + \bar u_{i+1}) - \bar u_{i-1} - \bar u_{i+2})/12'",
            Confirmed,
        ),
        (
            r#"order = 1; equation = "y'_i = (y_{i+1} - y_{i-1})/(x_{i+1} - x_{i-1})""#,
            Confirmed,
        ),
        (
            r"order = 2; equation = 'y_{n+1} = y_n + \frac h2 (f_n + f_{n+1})'",
            Confirmed,
        ),
        (
            r#"order = 2; equation = "y_{i+1} - 2y_i + y_{i-1} = h^2 y''_i + T_i""#,
            Confirmed,
        ),
        (
            r#"identity = "f(x+h) = f(x) + hf'(x) + h^2/2 f''(xi)""#,
            Confirmed,
        ),
        (
            r#"exact_on = 'cubic'; equation = "h_iy''_{i-1} + 2(h_i + h_{i+1})y''_i + h_{i+1}y''_{i+1} = 6((y_{i+1} - y_i)/h_{i+1} - (y_i - y_{i-1})/h_i)""#,
            Confirmed,
        ),
    ]);
}

#[test]
fn a_printed_remainder_is_part_of_the_claim() {
    assert_verdicts(&[
        (
            r#"equation = "y''[0] = (y[1] - 2y[0] + y[-1])/h^2 + O(h^2)""#,
            Confirmed,
        ),
        (
            r#"order = 2; equation = "y''[0] = (y[1] - 2y[0] + y[-1])/h^2 + O(h^4)""#,
            Refuted,
        ),
        (
            r#"identity = "f'(x) = (f(x + h) - f(x))/h - h/2 f''(xi)""#,
            Confirmed,
        ),
        (
            r#"identity = "f'(x) = (f(x + h) - f(x))/h + h/2 f''(xi)""#,
            Refuted,
        ),
        (
            r#"identity = "f'(x) = (f(x + h) - f(x))/xi - h/2 f''(xi)""#,
            Undecided,
        ),
        (
            r#"identity = "f(x + h) = f(x) + h f'(x) + h^2/2 f''(x) + ...""#,
            Confirmed,
        ),
        (
            r#"identity = "f(x + h) = f(x) + h f'(x) + h^2/3 f''(x) + ...""#,
            Refuted,
        ),
        (
            r#"identity = "f(x + h) = f(x) + h f'(x) + h^2/2 f''(x + theta_1 h)""#,
            Confirmed,
        ),
        (
            "identity = 'u_x(t, x) = (u(t, x + h) - u(t, x))/h + O(h)'",
            Confirmed,
        ),
        (
            r#"identity = "f(x + h) = f(x) + h f'(x) + h^2/3 f''(c)""#,
            Refuted,
        ),
        (
            "identity = 'u_{xy}(x, y) = (u(x + h, y + k) - u(x + h, y) - u(x, y + k) + u(x, y))/(h k) + O(h + k)'",
            Confirmed,
        ),
        (
            "identity = 'u_{xy}(x, y) = (u(x + h, y + k) - u(x + h, y) - u(x, y + k) + u(x, y))/(h k) + O(h + k^2)'",
            Refuted,
        ),
        (
            "equation = '(u_t)_i^n - (u_{xx})_i^n = (u_i^{n+1} - u_i^n)/tau - (u_{i+1}^n - 2u_i^n + u_{i-1}^n)/h^2 + O(tau + h^2)'",
            Confirmed,
        ),
        (
            "equation = '(u_t)_i^n - (u_{xx})_i^n = (u_i^{n+1} - u_i^n)/tau - (u_{i+1}^n - 2u_i^n + u_{i-1}^n)/h^2 + O(tau^2 + h^2)'",
            Refuted,
        ),
        (
            "equation = 'u_{xy,i,j} = (u_{i+1,j+1} - u_{i+1,j-1} - u_{i-1,j+1} + u_{i-1,j-1})/(4 h k) + O(h^2 + k^2)'",
            Confirmed,
        ),
        ("identity = '(2n + 1)/(n + 3) = 2 + O(1/n)'", Confirmed),
        ("identity = '(2n + 1)/(n + 3) = 3 + O(1/n)'", Refuted),
    ]);
    assert_eq!(
        finding("identity = '1 - cos(h) = -h^2/2 + h^4/24 + O(h^6)'").repairs[0].kind,
        "a sign"
    );
}

#[test]
fn ranges_and_complex_numbers_are_respected() {
    assert_verdicts(&[
        (
            "identity = '(1 - i a)/(1 + i a) = (1 - a^2 - 2 i a)/(1 + a^2)'",
            Confirmed,
        ),
        ("of = 'limit(1/s, s, oo)'; printed = 0", Confirmed),
        ("identity = 'limit(sinh(ph)/p, p, 0) = h'", Confirmed),
        ("identity = 'limit(p/sinh(ph), p, 0) = 0'", Refuted),
        ("identity = '(ph)^2 = p ph^2'", Confirmed),
        (
            "identity = '1 + 2 sum((sqrt(3) - 2)^k, k, 1, oo) = 1/sqrt(3)'",
            Confirmed,
        ),
        (
            "identity = '0^(-alpha) = 0'; when = '0 < alpha < 1'",
            Refuted,
        ),
        (
            "of = 'integral(s^(1 - a), s, 0, 1)'; printed = '1/(2 - a)'; when = '1 < a < 2'",
            Confirmed,
        ),
        (
            "of = 'integral(s^(1 - a), s, 0, 1)'; printed = '1/(2 - a)'; when = '1 < a < 3'",
            Refuted,
        ),
        (
            "identity = 'abs(1 - r) + abs(r) = 1'; when = '0 <= r <= 1'",
            Confirmed,
        ),
        (
            "identity = 'abs(1 - r) + abs(r) = 1'; when = '0 <= r <= 1.01'",
            Refuted,
        ),
    ]);
}

#[test]
fn the_usual_convention_is_taken_and_named() {
    for (keys, words) in [
        (
            r#"order = 4; equation = "y[1] - y[0] = h/2 (y'[0] + y'[1]) - h^2/12 (y''[1] - y''[0])""#,
            "against derivative 1",
        ),
        (
            r#"order = 3; equation = "y[1] = y[0] + h y'[0] + h^2/2 y''[0] + h^3/6 y'''[0]""#,
            "against derivative 1",
        ),
        (
            r#"order = 2; equation = "y'[0] = (y[1] - y[-1])/2h""#,
            "is the divisor",
        ),
        (
            r#"order = 1; equation = "y'_i = (y_{i+1} - y_i)/h_i""#,
            "h_i is x_{i+1} - x_i",
        ),
        (
            "of = 'error(numerov, 6)'; printed = '1/240'",
            "right side minus left side",
        ),
        (
            "of = ['value(B, 0, -1)', 'value(B, 0, 0)', 'value(B, 0, 1)']; printed = [1, 4, 1]",
            "6 times the derived one",
        ),
    ] {
        let found = finding(&format!("{}\n{SCHEME}", keys.replace("; ", "\n")));
        assert!(
            found.verdict == Confirmed && found.diagnosis.contains(words),
            "{keys}: {}",
            found.diagnosis
        );
    }
    assert_verdicts(&[("of = '2/3'; printed = '0.6666666666666666'", Rounded)]);
}

#[test]
fn one_bad_claim_stops_no_other() {
    let claims = [
        "id = 'a'\nidentity = '1 + = 2'",
        "id = 'b'\nidentity = '1 + 1 = 2'",
        "id = 'c'\nidentity = '1/0 = 2'",
        "identity = '2 = 2'",
        "id = 'e'\nidentity = '1 = 2'",
    ];
    let source = Source::new(
        "test",
        &claims.map(|keys| format!("[[claim]]\n{keys}\n")).concat(),
    );
    let audit = Paper::read_each(&source).unwrap().audit_each(&mut |_| {});
    assert_eq!(
        Vec::from_iter(audit.findings.iter().map(|found| found.verdict)),
        [Undecided, Confirmed, Undecided, Undecided, Refuted]
    );
    assert_eq!(audit.errors().count(), 3);
    assert!(Paper::read(&source).is_err());
}

#[test]
#[should_panic(expected = "is undecided")]
fn an_undecided_claim_passes_no_test() {
    spline_verify::assert_claim(
        "test",
        "[[claim]]\nid = 'c'\nidentity = 'sqrt(a^2) = a'",
        "c",
    );
}
