use crate::{scheme, try_relation};
use spline_symbolic::Source;

#[test]
fn each_limit_is_named() {
    let deep = format!("{}y[0]{} = y[1]", "(".repeat(5000), ")".repeat(5000));
    let divisions = format!("y[0]{} = y[1]", "/2".repeat(5000));
    let digits = format!("{} y[0] = y[1]", "9".repeat(20_000));
    for (equation, limit) in [
        (&*deep, "nesting"),
        (&divisions, "nesting"),
        (&digits, "digits in a number"),
        ("2^99999999 y[0] = y[1]", "exponents"),
        ("1e999999999999 y[0] = y[1]", "exponents"),
        ("((9^999)^999)^999 y[0] = y[1]", "integer size"),
        ("y[0] = y[((r^999)^999)]", "polynomial degree"),
        ("y'[0] = ? y[-99999999..99999999]", "stencil width"),
        ("y999[0] = y[1]", "order of a derivative"),
        ("Gamma(10^30) y[0] = y[1]", "Gamma"),
    ] {
        let error = try_relation(equation, "").unwrap_err();
        assert!(
            error.message().contains("limit") && error.message().contains(limit),
            "{}",
            error.message()
        );
    }
    let span: Vec<String> = (0..100).map(|power| format!("'x^{power}'")).collect();
    assert!(
        scheme(&format!("[space.s]\nspan = [{}]", span.join(",")))
            .unwrap_err()
            .message()
            .contains("span size")
    );
    assert!(
        Source::read("big", &vec![b' '; 2 << 20][..])
            .unwrap_err()
            .message()
            .contains("file size")
    );
    assert!(
        try_relation("y'[0] = ? y[0..1]", "")
            .unwrap()
            .error(1000)
            .unwrap_err()
            .message()
            .contains("series terms")
    );
}

#[test]
fn definitions_cannot_blow_up() {
    let doubling: String = (1..40)
        .map(|level| format!("a{level} = 'a{0} + a{0}'\n", level - 1))
        .collect();
    assert!(
        scheme(&format!("[define]\n{doubling}"))
            .unwrap_err()
            .message()
            .contains("limit")
    );
    assert!(
        scheme("[define]\na = 'b'\nb = 'a'")
            .unwrap_err()
            .message()
            .contains("before it is defined")
    );
}

#[test]
fn total_work_is_limited() {
    let error = spline_symbolic::limits::guard_share(1000, || {
        "(a + b + c + d + 1)^900".parse::<spline_symbolic::algebra::Value>()
    });
    assert!(error.unwrap_err().message().contains("total algebra work"));
}

/// Found by fuzzing: products of nested powers spent seconds in sorting their variables.
#[test]
fn comparing_nested_functions_counts_as_work() {
    let nested = || crate::value("log(1 + log(1 + log(1 + a)))");
    let (first, second) = (nested(), nested());
    let compare = |parts| spline_symbolic::limits::guard_share(parts, || Ok(first == second));
    assert!(compare(1).unwrap());
    assert!(
        compare(100_000_000)
            .unwrap_err()
            .message()
            .contains("total algebra work")
    );
}
