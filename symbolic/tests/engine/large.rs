//! Wide schemes and symbolic nodes, against closed forms, and against the same stencil on numbers.

use crate::{coefficients, relation, seeded, try_relation, value};
use proptest::prelude::*;
use rug::{Complete, Integer, Rational};
use spline_symbolic::algebra::Value;
use spline_symbolic::derive::{Relation, Term};

const LETTERS: [&str; 12] = ["a", "b", "c", "d", "f", "g", "p", "q", "r", "s", "v", "w"];

fn unknowns(point_value: &str, nodes: &[impl AsRef<str>]) -> String {
    let terms = nodes
        .iter()
        .map(|node| format!("? {point_value}[{}]", node.as_ref()));
    terms.collect::<Vec<_>>().join(" + ")
}

/// With a number for each parameter, at which no two nodes of these tests meet.
fn at_numbers(value: &Value) -> Value {
    value
        .parameters()
        .iter()
        .fold(value.clone(), |value, name| {
            let seed: i64 = name.bytes().map(i64::from).sum();
            value
                .substitute(name, &Value::ratio(1009 + seed.pow(3) % 907, 211 + seed))
                .unwrap()
        })
}

/// The error is summed here term by term, on numbers.
fn assert_error_holds(relation: &Relation) {
    let on_numbers = |term: &Term| {
        Term::new(
            term.derivative,
            at_numbers(&term.offset),
            at_numbers(&term.weight),
        )
    };
    let mut numeric =
        Relation::from_terms("numeric", relation.terms.iter().map(on_numbers)).unwrap();
    numeric.about = at_numbers(&relation.about);
    let error = |relation: &Relation| {
        let terms = relation.error(3).unwrap().into_iter();
        terms
            .map(|term| (term.derivative, at_numbers(&term.coefficient)))
            .collect::<Vec<_>>()
    };
    assert_eq!(error(relation), error(&numeric));
}

#[test]
fn the_widest_compact_scheme_has_squares_of_binomial_coefficients() {
    let relation = relation("y'[0] + ? y'[1..50] + ? y'[-50..-1] = ? y[-50..50]");
    let binomial = |k: i32| Integer::binomial_u(100, (50 + k) as u32).complete();
    for k in -50..=50 {
        let ratio = Rational::from((binomial(k), binomial(0)));
        assert_eq!(relation.weight(1, &k.into()), ratio.square().into());
    }
    assert_eq!(relation.order(), 200);
}

#[test]
fn tied_and_kept_unknowns_give_the_same_wide_scheme() {
    let free = relation("y'[0] + ? y'[1..14] + ? y'[-14..-1] = ? y[-14..14]");
    let pairs = |form: fn(i32) -> String| (1..=14).map(form).collect::<Vec<_>>().join(" + ");
    let tied = format!(
        "y'[0] + {} = {}",
        pairs(|k| format!("a{k} (y'[{k}] + y'[-{k}])")),
        pairs(|k| format!("b{k} (y[{k}] - y[-{k}])/h"))
    );
    assert_eq!(relation(&tied).terms, free.terms);
    let family = try_relation(&tied, "keep = ['a1']").unwrap();
    let best = &family.improvements()[0];
    assert_eq!((&best.values[0].1, best.order), (&value("(14/15)^2"), 56));
}

#[test]
fn a_wide_singular_system_names_its_free_unknown() {
    let error = try_relation("y'[0] + a y'[1] + b y'[1] = ? y[-9..9]", "").unwrap_err();
    assert_eq!(
        error.message(),
        "no weights are exact on x^20, and exactness below that degree leaves 1 unknown free: `a`"
    );
}

#[test]
fn twelve_symbolic_nodes_keep_their_factors() {
    let relation = relation(&format!("y[z] = {}", unknowns("y", &LETTERS)));
    let product = |point: &str| {
        LETTERS[1..]
            .iter()
            .map(|node| format!("({point} - {node})"))
            .collect::<String>()
    };
    let weight = &coefficients(&relation)[0];
    assert_eq!(
        *weight,
        value(&format!("{}/({})", product("z"), product("a")))
    );
    assert!(weight.to_string().len() < 200, "{weight}");
    assert_eq!(value(&weight.to_string()), *weight);
    assert_eq!(relation.order(), 12);
}

#[test]
fn errors_on_many_symbolic_nodes_are_those_on_numbers() {
    for (equation, more, order) in [
        (format!("y''[0] = {}", unknowns("y", &LETTERS)), "", 10),
        (
            format!("y'[z] = {}", unknowns("y", &LETTERS[..8])),
            "about = 'a'",
            7,
        ),
        (
            format!(
                "y[z] = {} + {}",
                unknowns("y", &LETTERS[..5]),
                unknowns("y'", &LETTERS[..5])
            ),
            "",
            9,
        ),
        ("y''[0] = ? y[-5..6]".into(), "mesh = 'uneven'", 10),
        ("y[1] - y[0] = ? y'[-5..0]".into(), "mesh = 'uneven'", 6),
        (
            "y'[0] + ? y'[-2..-1] + ? y'[1..2] = ? y[-3..3]".into(),
            "mesh = 'uneven'",
            10,
        ),
        (
            "y''[0] + ? y''[1] = ? y[-2..2]".into(),
            "mesh = 'uneven'",
            4,
        ),
    ] {
        let relation = try_relation(&equation, more).unwrap();
        assert_eq!(relation.order(), order, "{equation}");
        assert_error_holds(&relation);
    }
}

#[test]
fn symmetric_symbolic_nodes_lose_a_weight_and_gain_an_order() {
    let sums = ["a", "a+b", "a+b+c", "a+b+c+d", "a+b+c+d+f"];
    let mirrored = sums.map(|sum| format!("-({sum})"));
    let nodes = format!(
        "? y[0] + {} + {}",
        unknowns("y", &sums),
        unknowns("y", &mirrored)
    );
    assert!(coefficients(&relation(&format!("y'[0] = {nodes}")))[0].is_zero());
    assert_eq!(relation(&format!("y''[0] = {nodes}")).order(), 10);
}

#[test]
fn a_wrong_weight_on_symbolic_nodes_shows_in_the_error() {
    let mut terms = relation(&format!("y''[0] = {}", unknowns("y", &LETTERS[..8]))).terms;
    assert_eq!(
        Relation::from_terms("printed", terms.clone())
            .unwrap()
            .order(),
        6
    );
    terms[3].weight = -&terms[3].weight;
    let misprinted = Relation::from_terms("printed", terms).unwrap();
    assert_eq!(misprinted.order(), -2);
    assert_error_holds(&misprinted);
}

#[test]
fn the_node_that_raises_the_order_is_found_beside_long_weights() {
    let relation = relation(&format!(
        "y''[0] = ? y[0] + {}",
        unknowns("y", &LETTERS[..7])
    ));
    let [best] = &relation.improvements()[..] else {
        panic!("one improvement")
    };
    let node = value("-1/(1/a + 1/b + 1/c + 1/d + 1/f + 1/g)");
    assert_eq!(
        (&best.values[..], best.order),
        (&[("p".to_owned(), node)][..], 7)
    );
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn symbolic_nodes_give_the_weights_that_elimination_finds_on_numbers(
        nodes in proptest::sample::subsequence(
            vec!["0", "1", "-1/2", "a", "-a", "2a", "b", "a+b", "-a-b", "a+b+c", "1+c", "a^2", "1/b", "d"],
            4..9,
        ),
        derivative in 0..4_u32,
        at in proptest::sample::select(vec!["1/3", "z", "a/2"]),
    ) {
        let equation = |at: &str, nodes: &[String]| format!("y^({derivative})[{at}] = {}", unknowns("y", nodes));
        let number = |node: &&str| at_numbers(&value(node)).to_string();
        let symbolic = relation(&equation(at, &Vec::from_iter(nodes.iter().map(|node| node.to_string()))));
        // On a span, weights are found by elimination alone.
        let span = Vec::from_iter((0..nodes.len()).map(|power| format!("'x^{power}'"))).join(", ");
        let numeric = try_relation(
            &equation(&number(&at), &Vec::from_iter(nodes.iter().map(number))),
            &format!("exact_on = 's'\n[space.s]\nspan = [{span}]"),
        ).unwrap();
        prop_assert_eq!(Vec::from_iter(coefficients(&symbolic).iter().map(at_numbers)), coefficients(&numeric));
        assert_error_holds(&symbolic);
    }
}
