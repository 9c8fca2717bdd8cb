//! Random spaces and stencils, each checked by the second route.

use crate::{Dice, samples};
use spline_symbolic::algebra::Value;
use spline_symbolic::derive::Relation;
use spline_symbolic::{Scheme, Source};
use spline_verify::second_route::{
    check_scheme, has_error, has_order, is_exact_on, review_error, review_spaces,
};

fn derive(text: &str) -> spline_symbolic::Result<Scheme> {
    Scheme::derive(&Source::new("random", text))
}

fn assert_order_from_both_sides(relation: &Relation, text: &str) {
    let order = relation.order();
    assert_eq!(
        [-1, 0, 1].map(|by| has_order(relation, order + by).unwrap()),
        [false, true, false],
        "{text}"
    );
}

#[test]
fn random_stencils_have_the_order_that_is_reported() {
    let mut derived = 0;
    for seed in 0..samples(200) {
        let dice = &mut Dice(seed);
        let highest = dice.roll(1..=3);
        let terms: std::collections::BTreeSet<String> = (0..dice.roll(3..=9))
            .map(|_| {
                format!(
                    "? y{}[{}/{}]",
                    dice.roll(-3..=highest).max(0),
                    dice.roll(-6..=6),
                    dice.roll(1..=2)
                )
            })
            .collect();
        let text = format!(
            "[relation.r]\nequation = 'y{highest}[1/3] = {}'",
            Vec::from_iter(terms).join(" + ")
        );
        if let Ok(scheme) = derive(&text) {
            assert_order_from_both_sides(&scheme.relations[0], &text);
            derived += 1;
        }
    }
    assert!(derived * 2 > samples(200));
}

#[test]
fn random_spaces_give_relations_that_the_second_route_accepts() {
    const EXTRAS: [&str; 9] = [
        "",
        "'sin(theta x)', 'cos(theta x)'",
        "'sinh(theta x)', 'cosh(theta x)'",
        "'exp(theta x)'",
        "'sin(2x)', 'cos(2x)'",
        "'exp(theta x)', 'x exp(theta x)'",
        "'exp(theta x)', 'exp(-phi x)'",
        "'sin(theta x)', 'cos(theta x)', 'sin(2 theta x)', 'cos(2 theta x)'",
        "'exp(x/2) sin(theta x)', 'exp(x/2) cos(theta x)'",
    ];
    for seed in 0..samples(27) {
        let dice = &mut Dice(seed);
        let extra = EXTRAS[seed as usize % EXTRAS.len()];
        let extras = extra.matches('\'').count() as i64 / 2;
        let powers = dice.roll((3 - extras).max(1)..=5 - extras);
        let span: String = (0..powers).map(|power| format!("'x^{power}', ")).collect();
        let continuity = powers + extras - 2;
        let high = dice.roll(1..=continuity + 1);
        let text = format!(
            "[space.s]\nspan = [{span}{extra}]\ncontinuity = {continuity}\n[relation.r]\nexact_on = 's'\nbetween = [0, {high}]"
        );
        let scheme = derive(&text).unwrap_or_else(|error| panic!("{error}"));
        check_scheme(&scheme).unwrap_or_else(|error| panic!("{text}\n{error}"));
        let mut relation = scheme.relations[0].clone();
        assert_order_from_both_sides(&relation, &text);
        let changed = dice.index(relation.terms.len());
        relation.terms[changed].weight =
            &relation.terms[changed].weight + Value::ratio(1, 1_000_000_000_000);
        assert!(
            !is_exact_on(&relation, &scheme.spaces[0]).unwrap(),
            "{text}"
        );
    }
}

#[test]
fn the_whole_catalogue_passes_the_second_route() {
    for (name, text) in spline_symbolic::scheme::BUILT_IN {
        assert!(check_scheme(&derive(text).unwrap()).is_ok(), "{name}");
    }
}

#[test]
fn the_second_route_tells_a_spline_from_its_span() {
    let text = "[space.s]\nspan = [1, 'x', 'x^2', 'x^3']\ncontinuity = 2\n[relation.r]\nequation = 'y[-1] - 2y[0] + y[1] = ? y2[-1..1]'";
    let scheme = derive(text).unwrap();
    assert!(!is_exact_on(&scheme.relations[0], &scheme.spaces[0]).unwrap());
}

#[test]
fn each_term_of_the_error_is_checked_on_any_kind_of_node() {
    for nodes in [
        "? y[-2..2]",
        "? y[-1] + ? y[0] + ? y[r]",
        "? y[-sqrt(2)] + ? y[0] + ? y[(1 + sqrt(5))/2]",
        "? y[0] + ? y[cos(pi/7)] + ? y[1]",
    ] {
        let scheme = derive(&format!(
            "[relation.r]\nequation = 'y2[0] = {nodes}'\nabout = '1/3'"
        ))
        .unwrap();
        let (relation, error) = (&scheme.relations[0], scheme.relations[0].error(3).unwrap());
        assert!(has_error(relation, &error).unwrap(), "{nodes}");
        for term in 0..error.len() {
            let mut wrong = error.clone();
            wrong[term].coefficient = &wrong[term].coefficient + Value::ratio(1, 1_000_000_000_000);
            assert!(review_error(relation, &wrong).is_err(), "{nodes}");
        }
        assert!(!has_error(relation, &error[1..]).unwrap(), "{nodes}");
    }
}

#[test]
fn a_wide_stencil_is_checked_in_full() {
    let mut relation = derive("[relation.r]\nequation = 'y2[0] = ? y[-1000..1000]'")
        .unwrap()
        .relations
        .remove(0);
    let error = relation.error(3).unwrap();
    assert!(review_error(&relation, &error).unwrap().is_none());
    relation.terms[0].weight = &relation.terms[0].weight * Value::from(2);
    assert!(review_error(&relation, &error).is_err());
}

#[test]
fn a_span_that_is_nearly_dependent_is_no_disagreement() {
    let text = "[space.s]\nspan = [1, 'x', 'exp(x/10^40)', 'exp(-x/10^40)']\ncontinuity = 2\n[relation.r]\nexact_on = 's'\nbetween = [0, 2]";
    let scheme = derive(text).unwrap();
    assert!(review_spaces(&scheme).unwrap().is_empty());
    assert!(review_error(&scheme.relations[0], &[]).unwrap().is_none());
}
