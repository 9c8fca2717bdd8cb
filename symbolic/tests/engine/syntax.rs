use crate::{relation, scheme, seeded, value};
use proptest::prelude::*;
use spline_symbolic::Source;
use spline_symbolic::syntax::{Expr, Kind, Reader, Style, Text};

fn read(text: &str) -> (String, usize) {
    let mut reader = Reader::default();
    let expr = reader
        .expression(&Text::new(text))
        .unwrap_or_else(|error| panic!("{text}: {error}"));
    (expr.to_string(), reader.warnings.len())
}

fn any_expr() -> impl Strategy<Value = Expr> {
    let leaves = [
        "0",
        "7",
        "30240",
        "0.125",
        "1.5e-8",
        "h",
        "a",
        "d",
        "theta",
        "alpha1",
        "omega_12",
        "Gamma",
        "Delta",
        "x",
        "lambda_tilde",
        "b1_star",
        "mu_hat_hat",
        "a_i",
        "left_end",
        "y[0]",
        "y'[-1]",
        "y''[i+1/2]",
        "y^(4)[1+r]",
        "R.alpha1",
    ];
    let leaf = prop::sample::select(leaves.to_vec())
        .prop_map(|text| reader().expression(&Text::new(text)).unwrap());
    leaf.prop_recursive(4, 24, 3, |inner| {
        let several = prop::collection::vec(inner.clone(), 2..4);
        let function = prop::sample::select(spline_symbolic::syntax::ELEMENTARY);
        prop_oneof![
            several.clone().prop_map(Kind::Sum),
            several.prop_map(Kind::Product),
            inner.clone().prop_map(|a| Kind::Neg(a.into())),
            (inner.clone(), inner.clone()).prop_map(|(a, b)| Kind::Quotient(a.into(), b.into())),
            (inner.clone(), inner.clone()).prop_map(|(a, b)| Kind::Power(a.into(), b.into())),
            (function, inner).prop_map(|(name, a)| Kind::Call(name.into(), vec![a])),
        ]
        .prop_map(Expr::from)
    })
}

fn reader() -> Reader {
    let mut reader = Reader::default();
    reader.notation.declare("y", 0).unwrap();
    reader
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn every_expression_reads_back_equal(expr in any_expr()) {
        for style in [Style::Ascii, Style::Plain, Style::Unicode, Style::Latex] {
            let text = expr.print(style);
            let back = reader().expression(&Text::new(&text));
            prop_assert_eq!(back.as_ref().ok(), Some(&expr), "{} gave {:?}", text, back.as_ref().map(Expr::to_string));
        }
    }

    #[test]
    fn no_text_makes_the_parser_panic(text in r"[-+*/^_=,.'?(){}\[\]\\ $0-9a-fhiyαθ²₁′]{0,24}") {
        let error = Reader::default().equation(&Text::new(&text)).err();
        prop_assert!(error.is_none_or(|error| !error.in_source(&Source::new("test", &text)).to_string().is_empty()));
    }
}

#[test]
fn all_spellings_are_one_formula() {
    for (spelled, ascii) in [
        (
            r"\alpha_1 + α₁ + α1 + alpha_{1}",
            "alpha1 + alpha1 + alpha1 + alpha1",
        ),
        (
            r"\tilde{\tilde{\lambda}} \tilde\mu_2 a_1^*",
            "lambda_tilde_tilde*mu2_tilde*a1_star",
        ),
        (
            r"\frac{17}{30,240} + \tfrac12 + \dfrac{1}{60\,480}",
            "17/30240 + 1/2 + 1/60480",
        ),
        (
            r"\sin\theta \cos 2\theta \sin^2\frac{\theta}{2}",
            "sin(theta)*cos(2*theta)*sin(theta/2)^2",
        ),
        (
            r"\csc\theta \cot(\theta) \coth{\theta} \operatorname{csch}\theta",
            "csc(theta)*cot(theta)*coth(theta)*csch(theta)",
        ),
        (
            r"$$ 1.5 \times 10^{-8} \cdot \Delta x^2 , \tag{3} $$",
            "1.5*10^(-8)*h^2",
        ),
        (
            r"\left[ a \right. & \\ \left. + b \right] \quad (12)",
            "a + b",
        ),
        ("θ² − 2·h⁻¹\u{a0}+ ½", "theta^2 - 2*h^(-1) + 1/2"),
        ("x**2 + 1.0d0 + 1e-3", "x^2 + 1.0 + 0.001"),
        (
            r"u''_{j-1} + u_{j}^{(4)} + u^{\prime}_{j+1/2} + u^{iv}_j",
            "u''[j - 1] + u^(4)[j] + u'[j + 1/2] + u^(4)[j]",
        ),
        (
            "y″ᵢ₋₁ + y⁽⁴⁾ᵢ + y4[1] + y^(4)[1]",
            "y''[i - 1] + y^(4)[i] + y^(4)[1] + y^(4)[1]",
        ),
        (r"hy'_n + e^{-\theta} + 3!", "h*y'[n] + exp(-theta) + 3!"),
        (
            r"{S}_{i+1} + {\alpha}_1 {S''}_i + S_{i}^{{{\prime \prime }}}",
            "S[i + 1] + alpha1*S''[i] + S''[i]",
        ),
        (
            r"{y}^{(4)}_i + {{y}_{i-1}}'' + \frac{{a}}{{b}} + \frac{1}{h}^2",
            "y^(4)[i] + y''[i - 1] + a/b + (1/h)^2",
        ),
        (r"\dot y_n + \ddot{y}_{n+1}", "y'[n] + y''[n + 1]"),
        (
            r"{h^2 \over 12} \times \\ \times a + O(h^4), \quad 1 \le i \le N-1",
            "h^2/12*a + O(h^4)",
        ),
        (
            "(u_{xx})_i + u_{xx,i+1} + u_{xxi} + u_x[i] + u[i]",
            "u''[i] + u''[i + 1] + u''[i] + u'[i] + u[i]",
        ),
        (
            "f'(x_i) + f(x_{i+1}) + f^{(4)}(x_i - h/2)",
            "f'(x[i]) + f(x[i + 1]) + f^(4)(x[i] - h/2)",
        ),
        (
            r"f''(x) + f(x + 2h) + hf(x - \frac{3h}{2})",
            "f''(x) + f(x + 2*h) + h*f(x - 3*h/2)",
        ),
        ("u(x_{i+1/2}) - u(x_i)", "u(x[i + 1/2]) - u(x[i])"),
        ("u_{i+1,j} + u_i + 1", "u[i + 1, j] + u[i] + 1"),
        (
            "x_{i+1} + a(x_{i+1} - x_i)",
            "x[i + 1] + a*(x[i + 1] - x[i])",
        ),
        ("4/3 alpha1 + h^2/12 (a + b)", "4/3*alpha1 + h^2/12*(a + b)"),
    ] {
        assert_eq!(read(spelled), (ascii.to_owned(), 0), "{spelled}");
    }
}

#[test]
fn doubtful_spellings_are_read_one_way_with_a_warning() {
    for (text, meaning) in [
        ("1/2h", "h/2"),
        ("6/T*T", "6"),
        ("t^1/2", "t/2"),
        (r"\sin\theta/2", "sin(theta)/2"),
        (r"1\frac{1}{2}", "1/2"),
        ("a + b (8)", "a + b"),
        ("a - - b", "a + b"),
    ] {
        assert_eq!((value(text), read(text).1), (value(meaning), 1), "{text}");
    }
}

#[test]
fn errors_name_the_characters_and_the_remedy() {
    for (text, marked, remedy) in [
        ("1/30,240", ",", "decimal point"),
        (r"\frac{0,125}{2}", ",", "decimal point"),
        ("30 240", "30 240", "operator"),
        ("2 sni(theta)", "sni", "did you mean `sin`"),
        (r"\thetta", r"\thetta", r"did you mean `\theta`"),
        (r"\sin^{-1} x", r"\sin^{-1}", "power last"),
        ("S_{i+1} + F_{i-1}", "F", "notation"),
        ("y[-1..1]", "y[-1..1]", "`?`"),
    ] {
        let error = Reader::default().expression(&Text::new(text)).unwrap_err();
        let span = error.span().unwrap();
        assert_eq!(&text[span.start..span.end], marked);
        assert!(error.remedy().unwrap().contains(remedy), "{error}");
    }
}

#[test]
fn errors_point_into_the_file() {
    for (text, marked, remedy) in [
        (
            "[relation.r]\nequation = \"y[0] = \\beta y[1]\"",
            r"\beta",
            "single quotes",
        ),
        (
            "[relation.r]\nequation = \"y[0] = \\theta y[1]\"",
            r"\theta",
            "single quotes",
        ),
        (
            "[relation.r]\nequation = \"y[0] = \\frac12 y[1]\"",
            r"\frac",
            "single quotes",
        ),
        (
            "[relation.r]\nequation = \"y[0] = \\\\alpha y[1] @\"",
            "@",
            "remove",
        ),
        (
            "[relation.r]\nequaton = \"y[0] = y[1]\"",
            "equaton",
            "did you mean `equation`",
        ),
        (
            "[space.cubic]\nspan = [1]\n[relation.r]\nequation = \"y[0] = y[1]\"\nexact_on = \"cubci\"",
            "\"cubci\"",
            "did you mean `cubic`",
        ),
    ] {
        let error = scheme(text).unwrap_err();
        let span = error.span().unwrap();
        assert_eq!(&text[span.start..span.end], marked);
        assert!(error.remedy().unwrap().contains(remedy), "{error}");
    }
    assert!(
        scheme("title = \"\\alpha\"")
            .unwrap_err()
            .remedy()
            .unwrap()
            .contains("single quotes")
    );
}

#[test]
fn the_letter_with_node_indices_is_the_function() {
    let plain = relation("y[1] - 2y[0] + y[-1] = h^2 (a y''[1] + b y''[0] + a y''[-1])");
    for pasted in [
        r"u_{j+1} - 2u_j + u_{j-1} = \Delta x^2 (a u''_{j+1} + b u''_j + a u''_{j-1}), \quad j = 1, \dots, n",
        r"\phi_{i+1}^n - 2\phi_i^n + \phi_{i-1}^n = h^2 [a \phi''^n_{i+1} + b \phi''^n_i + a \phi''^n_{i-1}]",
        "f[1] - 2f[0] + f[-1] = dt**2 * (a*f''[1] + b*f''[0] + a*f''[-1]) + O(dt^6)",
    ] {
        assert_eq!(relation(pasted).terms, plain.terms, "{pasted}");
    }
}

#[test]
fn a_named_subexpression_is_put_in() {
    let text = "[define]\n'D(k)' = \"y[k+1] - y[k]\"\nL = 'D(0) - D(-1)'\n[relation.r]\nequation = \"L = ? y''[-1..1]\"";
    assert_eq!(scheme(text).unwrap().relations[0].order(), 4);
}
