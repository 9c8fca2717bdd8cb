//! The engine, against values that were worked out independently.

mod algebra;
mod bases;
mod large;
mod limits;
mod relations;
mod syntax;

use proptest::test_runner::{Config, RngSeed};
use spline_symbolic::algebra::Value;
use spline_symbolic::derive::Relation;
use spline_symbolic::scheme::BUILT_IN;
use spline_symbolic::{Result, Scheme, Source};

fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(2019),
        failure_persistence: None,
        ..Config::default()
    }
}

fn value(text: &str) -> Value {
    text.parse().unwrap()
}

fn values(list: &str) -> Vec<Value> {
    list.split(',').map(value).collect()
}

fn scheme(text: &str) -> Result<Scheme> {
    Scheme::derive(&Source::new("test", text))
}

fn built_in(name: &str) -> Scheme {
    scheme(BUILT_IN.iter().find(|entry| entry.0 == name).unwrap().1).unwrap()
}

fn try_relation(equation: &str, more: &str) -> Result<Relation> {
    Ok(scheme(&format!(
        "[relation.r]\nequation = '''{equation} '''\n{more}"
    ))?
    .relations
    .remove(0))
}

fn relation(equation: &str) -> Relation {
    try_relation(equation, "").unwrap()
}

fn coefficients(relation: &Relation) -> Vec<Value> {
    relation
        .coefficients
        .iter()
        .map(|known| known.value.clone())
        .collect()
}
