//! The public items of `spline-symbolic` 0.1.0.

use super::is;
use spline_symbolic as api;

fn algebra_items() {
    fn point(alias: api::algebra::Point) -> std::collections::BTreeMap<String, rug::Rational> {
        alias
    }
    let _: fn(&api::syntax::Expr, &dyn api::algebra::Scope) -> api::Result<api::algebra::Value> =
        api::algebra::evaluate;
}

fn algebra_definitions() {
    let _: fn(
        &mut api::algebra::Definitions,
        &str,
        Vec<String>,
        &api::syntax::Expr,
    ) -> api::Result<()> = api::algebra::Definitions::define;
    fn names(this: &api::algebra::Definitions) -> impl Iterator<Item = &str> {
        api::algebra::Definitions::names(this)
    }
    let _: fn(&api::algebra::Definitions, &api::syntax::Expr) -> api::Result<api::syntax::Expr> =
        api::algebra::Definitions::expand;
    implements!(api::algebra::Definitions: Send + Sync + Clone + std::fmt::Debug + Default);
}

fn algebra_scope() {
    struct Mine;
    impl api::algebra::Scope for Mine {
        fn name(&self, _: &str) -> api::Result<api::algebra::Value> {
            unreachable!()
        }
        fn sample(&self, _: &api::syntax::Sample) -> api::Result<api::algebra::Value> {
            unreachable!()
        }
        fn member(&self, _: &str, _: &api::syntax::Expr) -> api::Result<api::algebra::Value> {
            unreachable!()
        }
        fn call(&self, _: &str, _: &[api::syntax::Expr]) -> api::Result<api::algebra::Value> {
            unreachable!()
        }
    }
    struct Least;
    impl api::algebra::Scope for Least {}
    let _: &dyn api::algebra::Scope = &Mine;
}

fn algebra_series() {
    fn fields(it: api::algebra::Series) {
        is::<i64>(&it.lowest);
        is::<Vec<api::algebra::Value>>(&it.coefficients);
    }
    fn terms(this: &api::algebra::Series) -> impl Iterator<Item = (i64, &api::algebra::Value)> {
        api::algebra::Series::terms(this)
    }
    implements!(api::algebra::Series: Send + Sync + Clone + std::fmt::Debug);
}

fn algebra_value() {
    let _: fn(&api::algebra::Value, &str) -> api::Result<api::algebra::Value> =
        api::algebra::Value::derivative;
    let _: fn(&api::algebra::Value, &str, u32) -> api::Result<api::algebra::Value> =
        api::algebra::Value::nth_derivative;
    let _: fn(
        &api::algebra::Value,
        &str,
        &api::algebra::Value,
    ) -> api::Result<api::algebra::Value> = api::algebra::Value::substitute;
    let _: fn(&api::algebra::Value) -> (api::algebra::Value, api::algebra::Value) =
        api::algebra::Value::numerator_and_denominator;
    fn over_common_denominator<'a>(
        values: impl Iterator<Item = &'a api::algebra::Value> + Clone,
    ) -> (Vec<api::algebra::Value>, api::algebra::Value) {
        api::algebra::Value::over_common_denominator(values)
    }
    let _: fn(&api::algebra::Value, &str) -> Option<(api::algebra::Value, api::algebra::Value)> =
        api::algebra::Value::linear_in;
    let _: fn(&api::algebra::Value) -> api::syntax::Expr = api::algebra::Value::to_expr;
    let _: fn(&api::algebra::Value) -> api::syntax::Expr = api::algebra::Value::zero_condition;
    let _: fn(&api::algebra::Value, api::syntax::Style) -> String = api::algebra::Value::print;
    let _: fn(&api::algebra::Value, &str) -> api::Result<api::algebra::Value> =
        api::algebra::Value::apply;
    let _: fn(&api::algebra::Value, &api::algebra::Value) -> api::Result<api::algebra::Value> =
        api::algebra::Value::power;
    let _: fn(&api::algebra::Value) -> Option<Vec<(api::algebra::Value, bool)>> =
        api::algebra::Value::real_zeros;
    let _: fn(&api::algebra::Value, &api::algebra::Point, u32) -> Option<rug::Float> =
        api::algebra::Value::to_float;
    let _: fn(&api::algebra::Value) -> Option<f64> = api::algebra::Value::to_f64;
    let _: fn(&api::algebra::Value, usize) -> Option<String> = api::algebra::Value::to_decimal;
    let _: fn(&api::algebra::Value) -> Vec<String> = api::algebra::Value::inputs;
    let _: fn(&api::algebra::Value, &str, usize) -> api::Result<api::algebra::Series> =
        api::algebra::Value::series;
    let _: fn(
        &api::algebra::Value,
        &str,
        &api::algebra::Value,
    ) -> api::Result<api::algebra::Value> = api::algebra::Value::limit;
    let _: fn() -> api::algebra::Value = api::algebra::Value::zero;
    let _: fn() -> api::algebra::Value = api::algebra::Value::one;
    let _: fn(i64, i64) -> api::algebra::Value = api::algebra::Value::ratio;
    let _: fn(&str) -> api::algebra::Value = api::algebra::Value::symbol;
    let _: fn(&str, u32, &api::algebra::Value) -> api::algebra::Value = api::algebra::Value::sample;
    let _: fn(&api::algebra::Value) -> Option<&rug::Rational> = api::algebra::Value::as_rational;
    let _: fn(&api::algebra::Value) -> Option<i64> = api::algebra::Value::as_integer;
    let _: fn(&api::algebra::Value) -> bool = api::algebra::Value::is_zero;
    let _: fn(&api::algebra::Value) -> bool = api::algebra::Value::is_decidable;
    let _: fn(&api::algebra::Value, &str) -> bool = api::algebra::Value::depends_on;
    let _: fn(&api::algebra::Value) -> std::collections::BTreeSet<String> =
        api::algebra::Value::parameters;
    let _: fn(&api::algebra::Value) -> std::collections::BTreeSet<String> =
        api::algebra::Value::frequencies;
    let _: fn(&api::algebra::Value) -> usize = api::algebra::Value::size;
    let _: fn(&api::algebra::Value) -> u32 = api::algebra::Value::bits;
    let _: fn(&api::algebra::Value) -> api::Result<api::algebra::Value> =
        api::algebra::Value::reciprocal;
    let _: fn(&api::algebra::Value, u32) -> api::algebra::Value = api::algebra::Value::pow;
    let _: fn(&api::algebra::Value, i64) -> api::Result<api::algebra::Value> =
        api::algebra::Value::powi;
    implements!(api::algebra::Value: Send + Sync + std::fmt::Display + std::fmt::Debug + std::str::FromStr<Err = api::Error> + Clone + std::ops::Add<Output = api::algebra::Value> + std::ops::Add<&'static api::algebra::Value, Output = api::algebra::Value> + std::ops::Sub<Output = api::algebra::Value> + std::ops::Sub<&'static api::algebra::Value, Output = api::algebra::Value> + std::ops::Mul<Output = api::algebra::Value> + std::ops::Mul<&'static api::algebra::Value, Output = api::algebra::Value> + std::ops::Div<Output = api::algebra::Value> + std::ops::Div<&'static api::algebra::Value, Output = api::algebra::Value> + std::ops::Neg<Output = api::algebra::Value> + PartialEq + Default + std::iter::Sum + std::iter::Product + From<i32> + From<i64> + From<u32> + From<usize> + From<rug::Integer> + From<rug::Rational>);
    implements!(&'static api::algebra::Value: std::ops::Add<api::algebra::Value, Output = api::algebra::Value> + std::ops::Add<&'static api::algebra::Value, Output = api::algebra::Value> + std::ops::Sub<api::algebra::Value, Output = api::algebra::Value> + std::ops::Sub<&'static api::algebra::Value, Output = api::algebra::Value> + std::ops::Mul<api::algebra::Value, Output = api::algebra::Value> + std::ops::Mul<&'static api::algebra::Value, Output = api::algebra::Value> + std::ops::Div<api::algebra::Value, Output = api::algebra::Value> + std::ops::Div<&'static api::algebra::Value, Output = api::algebra::Value> + std::ops::Neg<Output = api::algebra::Value>);
}

fn claim_claim_scope() {
    fn new<'a>(
        scheme: &'a api::Scheme,
        notation: &'a api::syntax::Notation,
        bound: Vec<(String, api::algebra::Value)>,
    ) -> api::claim::ClaimScope<'a> {
        api::claim::ClaimScope::new(scheme, notation, bound)
    }
    implements!(api::claim::ClaimScope<'static>: Send + Sync + Clone + api::algebra::Scope);
}

fn claim_judgement() {
    fn fields(it: api::claim::Judgement) {
        is::<api::claim::Verdict>(&it.verdict);
        is::<String>(&it.explanation);
        is::<Vec<api::syntax::Expr>>(&it.derived);
        is::<Vec<usize>>(&it.wrong);
        is::<Option<api::derive::Relation>>(&it.relation);
        is::<Option<api::derive::Space>>(&it.space);
    }
    implements!(api::claim::Judgement: Send + Sync + Clone + std::fmt::Debug);
}

fn claim_conditions() {
    fn values(this: &api::claim::Conditions) -> impl Iterator<Item = &api::algebra::Value> {
        api::claim::Conditions::values(this)
    }
    let _: fn(&api::claim::Conditions) -> Option<&api::derive::Relation> =
        api::claim::Conditions::relation;
    implements!(api::claim::Conditions: Send + Sync + Clone + std::fmt::Debug + Default);
}

fn claim_statement() {
    fn variants(it: &api::claim::Statement) {
        match it {
            api::claim::Statement::Values { of, for_some, .. } => {
                is::<Vec<api::syntax::Expr>>(of);
                is::<Option<String>>(for_some);
            }
            api::claim::Statement::Identity => {}
            api::claim::Statement::Relation {
                order,
                derivative,
                expand,
                space,
                same_as,
                ..
            } => {
                is::<Option<i64>>(order);
                is::<Option<u32>>(derivative);
                is::<bool>(expand);
                is::<Option<String>>(space);
                is::<Option<String>>(same_as);
            }
            api::claim::Statement::Equivalent { of, .. } => is::<api::syntax::Equation>(of),
            api::claim::Statement::Basis {
                same_as,
                continuity,
                symmetric,
                partition_of_unity,
                ..
            } => {
                is::<Option<String>>(same_as);
                is::<Option<u32>>(continuity);
                is::<bool>(symmetric);
                is::<bool>(partition_of_unity);
            }
            api::claim::Statement::Inequality { strict, ranges, .. } => {
                is::<Vec<bool>>(strict);
                is::<Vec<(String, rug::Rational, rug::Rational)>>(ranges);
            }
            _ => {}
        }
    }
    implements!(api::claim::Statement: Send + Sync + Clone + std::fmt::Debug);
}

fn claim_verdict() {
    fn variants(it: &api::claim::Verdict) {
        match it {
            api::claim::Verdict::Refuted => {}
            api::claim::Verdict::NotReproduced => {}
            api::claim::Verdict::Undecided => {}
            api::claim::Verdict::Reproduced => {}
            api::claim::Verdict::Rounded => {}
            api::claim::Verdict::Confirmed => {}
            _ => {}
        }
    }
    const _: [api::claim::Verdict; 6] = api::claim::Verdict::ALL;
    let _: fn(api::claim::Verdict) -> &'static str = api::claim::Verdict::name;
    let _: fn(api::claim::Verdict) -> bool = api::claim::Verdict::holds;
    implements!(api::claim::Verdict: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq + PartialOrd + Ord + std::fmt::Display);
}

fn claim_header() {
    fn fields(it: api::claim::Header) {
        is::<String>(&it.id);
        is::<Option<String>>(&it.place);
        is::<Vec<String>>(&it.assumptions);
        is::<Option<api::claim::Verdict>>(&it.expect);
        is::<api::Span>(&it.span);
    }
    const _: &[&str] = api::claim::Header::KEYS;
    let _: fn(
        &api::document::Table,
    ) -> api::Result<Vec<(api::claim::Header, &api::document::Table)>> =
        api::claim::Header::read_all;
    implements!(api::claim::Header: Send + Sync + Clone + std::fmt::Debug + Default);
}

fn claim_claim() {
    fn fields(it: api::claim::Claim) {
        is::<api::claim::Header>(&it.header);
        is::<api::claim::Statement>(&it.statement);
        is::<Vec<api::syntax::Expr>>(&it.printed);
        is::<Vec<String>>(&it.with);
        is::<api::syntax::Notation>(&it.notation);
        is::<bool>(&it.wants_repairs);
    }
    let _: fn(&api::claim::Claim, &api::Scheme) -> api::Result<api::claim::Judgement> =
        api::claim::Claim::judge;
    let _: fn(
        &api::claim::Claim,
        &api::Scheme,
        &[api::syntax::Expr],
    ) -> api::Result<api::claim::Judgement> = api::claim::Claim::judge_formulas;
    let _: fn(&api::claim::Claim) -> bool = api::claim::Claim::has_cases;
    let _: fn(&api::claim::Claim) -> bool = api::claim::Claim::has_decimals;
    let _: fn(&api::Source) -> api::Result<(api::Scheme, Vec<api::claim::Claim>)> =
        api::claim::Claim::read_all;
    let _: fn(
        api::claim::Header,
        &api::document::Table,
        &mut api::Scheme,
    ) -> api::Result<api::claim::Claim> = api::claim::Claim::read;
    let _: fn(
        &api::claim::Claim,
        &api::Scheme,
        &[api::syntax::Expr],
    ) -> api::Result<api::claim::Conditions> = api::claim::Claim::first_failure;
    let _: fn(
        &api::claim::Claim,
        &api::Scheme,
        &[api::syntax::Expr],
    ) -> api::Result<api::claim::Conditions> = api::claim::Claim::all_failures;
    implements!(api::claim::Claim: Send + Sync + Clone + std::fmt::Debug);
}

fn derive_improvement() {
    fn fields(it: api::derive::Improvement) {
        is::<Vec<(String, api::algebra::Value)>>(&it.values);
        is::<bool>(&it.exact);
        is::<i64>(&it.order);
    }
    implements!(api::derive::Improvement: Send + Sync + Clone + std::fmt::Debug);
}

fn derive_singularities() {
    fn fields(it: api::derive::Singularities) {
        is::<Vec<api::algebra::Value>>(&it.factors);
        is::<Option<bool>>(&it.finite_at_zero);
        is::<Vec<f64>>(&it.poles);
    }
    implements!(api::derive::Singularities: Send + Sync + Clone + std::fmt::Debug);
}

fn derive_symbol() {
    fn fields(it: api::derive::Symbol) {
        is::<String>(&it.wavenumber);
        is::<u32>(&it.power);
        is::<api::algebra::Value>(&it.real);
        is::<api::algebra::Value>(&it.imaginary);
    }
    let _: fn(&api::derive::Symbol, f64) -> Option<(f64, f64)> = api::derive::Symbol::at;
    let _: fn(&api::derive::Symbol, f64) -> Option<f64> = api::derive::Symbol::efficiency;
    implements!(api::derive::Symbol: Send + Sync + Clone + std::fmt::Debug);
}

fn derive_basis() {
    fn fields(it: api::derive::Basis) {
        is::<String>(&it.name);
        is::<Vec<api::algebra::Value>>(&it.pieces);
        is::<Option<api::derive::Space>>(&it.space);
        is::<Vec<api::derive::Ghost>>(&it.ghosts);
        is::<Vec<String>>(&it.notes);
    }
    let _: fn(&api::derive::Basis, usize) -> api::algebra::Value = api::derive::Basis::knot;
    let _: fn(&api::derive::Basis, usize) -> api::syntax::Expr = api::derive::Basis::piece_formula;
    let _: fn(&api::derive::Basis) -> std::collections::BTreeSet<String> =
        api::derive::Basis::parameters;
    let _: fn(&api::derive::Basis, u32, &api::algebra::Value) -> api::Result<api::algebra::Value> =
        api::derive::Basis::at;
    let _: fn(&api::derive::Basis, u32, bool) -> api::Result<api::derive::BasisRow> =
        api::derive::Basis::row;
    let _: fn(&api::derive::Basis) -> api::Result<Vec<api::derive::BasisRow>> =
        api::derive::Basis::table;
    let _: fn(&api::derive::Basis) -> api::Result<api::derive::BasisChecks> =
        api::derive::Basis::checks;
    let _: fn(&api::derive::Basis, &str, &api::algebra::Value) -> api::Result<api::derive::Basis> =
        api::derive::Basis::substitute;
    implements!(api::derive::Basis: Send + Sync + Clone + std::fmt::Debug);
}

fn derive_basis_checks() {
    fn fields(it: api::derive::BasisChecks) {
        is::<Vec<api::derive::Break>>(&it.breaks);
        is::<Option<usize>>(&it.asymmetric_piece);
        is::<api::algebra::Value>(&it.sum_of_shifts);
    }
    let _: fn(&api::derive::BasisChecks) -> i64 = api::derive::BasisChecks::continuity;
    implements!(api::derive::BasisChecks: Send + Sync + Clone + std::fmt::Debug);
}

fn derive_basis_row() {
    fn fields(it: api::derive::BasisRow) {
        is::<u32>(&it.derivative);
        is::<bool>(&it.mid_knots);
        is::<Vec<(api::algebra::Value, api::algebra::Value)>>(&it.values);
    }
    implements!(api::derive::BasisRow: Send + Sync + Clone + std::fmt::Debug);
}

fn derive_break() {
    fn fields(it: api::derive::Break) {
        is::<u32>(&it.derivative);
        is::<api::algebra::Value>(&it.knot);
        is::<api::algebra::Value>(&it.jump);
    }
    implements!(api::derive::Break: Send + Sync + Clone + std::fmt::Debug);
}

fn derive_closure() {
    fn fields(it: api::derive::Closure) {
        is::<String>(&it.name);
        is::<String>(&it.interior);
        is::<api::derive::Side>(&it.left);
        is::<api::derive::Side>(&it.right);
    }
    implements!(api::derive::Closure: Send + Sync + Clone + std::fmt::Debug);
}

fn derive_side() {
    fn fields(it: api::derive::Side) {
        is::<Vec<u32>>(&it.given);
        is::<Vec<String>>(&it.own);
        is::<Vec<String>>(&it.tuned);
    }
    implements!(api::derive::Side: Send + Sync + Clone + std::fmt::Debug + Default);
}

fn derive_ghost() {
    fn fields(it: api::derive::Ghost) {
        is::<api::algebra::Value>(&it.centre);
        is::<api::algebra::Value>(&it.value);
    }
    implements!(api::derive::Ghost: Send + Sync + Clone + std::fmt::Debug);
}

fn derive_items() {
    let _: fn(i64, api::syntax::Expr) -> api::syntax::Expr = api::derive::step_power;
    let _: fn(&api::algebra::Value, api::syntax::Expr) -> api::syntax::Expr = api::derive::weighted;
    const _: &str = api::derive::STEP;
    const _: &str = api::derive::VARIABLE;
}

fn derive_coefficient() {
    fn fields(it: api::derive::Coefficient) {
        is::<String>(&it.name);
        is::<api::algebra::Value>(&it.value);
        is::<Option<(u32, api::algebra::Value)>>(&it.node);
    }
    implements!(api::derive::Coefficient: Send + Sync + Clone + std::fmt::Debug);
}

fn derive_relation() {
    fn fields(it: api::derive::Relation) {
        is::<String>(&it.name);
        is::<Vec<api::derive::Term>>(&it.terms);
        is::<Vec<api::derive::Coefficient>>(&it.coefficients);
        is::<api::algebra::Value>(&it.about);
        is::<u32>(&it.derivative);
        is::<Option<api::derive::Space>>(&it.space);
        is::<Option<api::syntax::Equation>>(&it.equation);
        is::<Vec<String>>(&it.notes);
        is::<Option<String>>(&it.tuned);
    }
    let _: fn(&api::derive::Relation, &str) -> api::Result<api::derive::Symbol> =
        api::derive::Relation::symbol;
    let _: fn(&api::derive::Relation) -> api::derive::Singularities =
        api::derive::Relation::singularities;
    let _: fn(&api::derive::Relation) -> Vec<api::derive::Improvement> =
        api::derive::Relation::improvements;
    let _: fn(
        &api::derive::Relation,
        Option<&api::derive::Space>,
    ) -> api::Result<Vec<api::derive::Relation>> = api::derive::Relation::rederived;
    let _: fn(&api::derive::Relation) -> api::syntax::Equation = api::derive::Relation::solved;
    let _: fn(&api::derive::Relation, u32) -> i64 = api::derive::Relation::step_power;
    let _: fn(&api::derive::Relation) -> api::syntax::Equation = api::derive::Relation::readable;
    fn from_terms(
        name: &str,
        terms: impl IntoIterator<Item = api::derive::Term>,
    ) -> api::Result<api::derive::Relation> {
        api::derive::Relation::from_terms(name, terms)
    }
    let _: fn(&api::derive::Relation) -> std::collections::BTreeSet<String> =
        api::derive::Relation::parameters;
    let _: fn(&api::derive::Relation) -> std::collections::BTreeSet<String> =
        api::derive::Relation::frequencies;
    let _: fn(&api::derive::Relation) -> Vec<u32> = api::derive::Relation::derivatives;
    let _: fn(&api::derive::Relation, u32, &api::algebra::Value) -> api::algebra::Value =
        api::derive::Relation::weight;
    let _: fn(
        &api::derive::Relation,
        &str,
        &api::algebra::Value,
    ) -> api::Result<api::derive::Relation> = api::derive::Relation::substitute;
    let _: fn(&api::derive::Relation, &str) -> api::Result<api::derive::Relation> =
        api::derive::Relation::mirrored;
    fn error_terms(
        this: &api::derive::Relation,
    ) -> impl Iterator<Item = api::derive::ErrorTerm> + use<> {
        api::derive::Relation::error_terms(this)
    }
    let _: fn(&api::derive::Relation, usize) -> api::Result<Vec<api::derive::ErrorTerm>> =
        api::derive::Relation::error;
    let _: fn(&api::derive::Relation, u32) -> api::algebra::Value =
        api::derive::Relation::error_coefficient;
    let _: fn(&api::derive::Relation) -> i64 = api::derive::Relation::order;
    let _: fn(&api::derive::Relation, &api::derive::ErrorTerm) -> i64 =
        api::derive::Relation::order_of;
    let _: fn(&api::derive::Relation) -> api::Result<Option<api::derive::Expansion>> =
        api::derive::Relation::expansion;
    let _: fn(&api::derive::Relation) -> api::Result<i64> = api::derive::Relation::observed_order;
    implements!(api::derive::Relation: Send + Sync + Clone + std::fmt::Debug);
}

fn derive_term() {
    fn fields(it: api::derive::Term) {
        is::<u32>(&it.derivative);
        is::<api::algebra::Value>(&it.offset);
        is::<api::algebra::Value>(&it.weight);
    }
    let _: fn(u32, api::algebra::Value, api::algebra::Value) -> api::derive::Term =
        api::derive::Term::new;
    implements!(api::derive::Term: Send + Sync + Clone + std::fmt::Debug + PartialEq);
}

fn derive_segment() {
    fn fields(it: api::derive::Segment) {
        is::<String>(&it.name);
        is::<api::algebra::Value>(&it.form);
        is::<Vec<api::derive::Coefficient>>(&it.coefficients);
        is::<Vec<(u32, api::algebra::Value)>>(&it.values);
    }
    let _: fn(&api::derive::Segment) -> api::Result<api::algebra::Value> =
        api::derive::Segment::function;
    implements!(api::derive::Segment: Send + Sync + Clone + std::fmt::Debug);
}

fn derive_condition() {
    fn fields(it: api::derive::Condition) {
        is::<String>(&it.member);
        is::<Vec<api::algebra::Value>>(&it.values);
    }
    implements!(api::derive::Condition: Send + Sync + Clone + std::fmt::Debug);
}

fn derive_space() {
    fn fields(it: api::derive::Space) {
        is::<String>(&it.name);
        is::<Vec<api::algebra::Value>>(&it.span);
        is::<Option<u32>>(&it.continuity);
        is::<Option<Vec<api::algebra::Value>>>(&it.knots);
    }
    let _: fn(&api::derive::Space) -> std::collections::BTreeSet<String> =
        api::derive::Space::parameters;
    let _: fn(
        &api::derive::Space,
        &[(u32, api::algebra::Value)],
        &mut Vec<String>,
    ) -> api::Result<Vec<api::derive::Condition>> = api::derive::Space::conditions;
    implements!(api::derive::Space: Send + Sync + Clone + std::fmt::Debug);
}

fn derive_mismatch() {
    fn fields(it: api::derive::Mismatch) {
        is::<String>(&it.explanation);
        is::<api::Span>(&it.span);
    }
    implements!(api::derive::Mismatch: Send + Sync + Clone + std::fmt::Debug);
}

fn derive_reading() {
    fn variants(it: &api::derive::Reading) {
        match it {
            api::derive::Reading::Relation(a) => is::<Box<api::derive::Relation>>(a),
            api::derive::Reading::Mismatch(a) => is::<api::derive::Mismatch>(a),
            api::derive::Reading::Empty => {}
        }
    }
    let _: fn(
        &api::syntax::Equation,
        &api::syntax::Notation,
        &dyn api::algebra::Scope,
    ) -> api::Result<api::derive::Reading> = api::derive::Reading::of;
    implements!(api::derive::Reading: Send + Sync + Clone + std::fmt::Debug);
}

fn derive_error_term() {
    fn fields(it: api::derive::ErrorTerm) {
        is::<u32>(&it.derivative);
        is::<api::algebra::Value>(&it.coefficient);
    }
    let _: fn(&api::derive::ErrorTerm, &api::algebra::Value) -> api::syntax::Expr =
        api::derive::ErrorTerm::to_expr;
    implements!(api::derive::ErrorTerm: Send + Sync + Clone + std::fmt::Debug + PartialEq);
}

fn derive_expansion() {
    fn fields(it: api::derive::Expansion) {
        is::<i64>(&it.order);
        is::<Vec<api::derive::ErrorTerm>>(&it.terms);
    }
    implements!(api::derive::Expansion: Send + Sync + Clone + std::fmt::Debug);
}

fn document_table() {
    let _: fn(&api::Source, &mut Vec<api::Error>) -> api::Result<api::document::Table> =
        api::document::Table::parse;
    let _: fn(&[(String, &str, String)]) -> (api::document::Table, api::Source) =
        api::document::Table::from_options;
    let _: fn(&api::document::Table, &[&str]) -> api::Result<()> = api::document::Table::allow;
    let _: for<'s> fn(&'s api::document::Table, &str) -> Option<&'s api::document::Item> =
        api::document::Table::get;
    let _: for<'s> fn(&'s api::document::Table, &str) -> api::Result<&'s api::document::Item> =
        api::document::Table::require;
    fn read<'a, T>(
        this: &'a api::document::Table,
        key: &str,
        read: impl FnOnce(&'a api::document::Item) -> api::Result<T>,
    ) -> api::Result<Option<T>> {
        api::document::Table::read(this, key, read)
    }
    fn read_each<'a, T>(
        this: &'a api::document::Table,
        key: &str,
        read: impl FnMut(&'a api::document::Item) -> api::Result<T>,
    ) -> api::Result<Vec<T>> {
        api::document::Table::read_each(this, key, read)
    }
    let _: for<'s> fn(&'s api::document::Table, &str) -> api::Result<&'s [api::document::Item]> =
        api::document::Table::section;
    let _: fn(&api::document::Table) -> &[api::document::Item] = api::document::Table::entries;
    let _: fn(&api::document::Table) -> api::Span = api::document::Table::span;
    implements!(api::document::Table: Send + Sync + Clone + std::fmt::Debug + Default);
}

fn document_item() {
    let _: fn(&api::document::Item) -> &str = api::document::Item::key;
    let _: fn(&api::document::Item) -> api::syntax::Text = api::document::Item::key_text;
    let _: fn(&api::document::Item) -> api::Span = api::document::Item::span;
    let _: fn(&api::document::Item) -> api::Result<&api::syntax::Text> = api::document::Item::text;
    let _: fn(&api::document::Item) -> api::Result<String> = api::document::Item::string;
    fn integer<T: TryFrom<i64>>(this: &api::document::Item) -> api::Result<T> {
        api::document::Item::integer(this)
    }
    let _: fn(&api::document::Item) -> api::Result<bool> = api::document::Item::boolean;
    let _: fn(&api::document::Item) -> &[api::document::Item] = api::document::Item::list;
    let _: fn(&api::document::Item) -> api::Result<&api::document::Table> =
        api::document::Item::table;
    implements!(api::document::Item: Send + Sync + Clone + std::fmt::Debug);
}

fn emit_language() {
    fn variants(it: &api::emit::Language) {
        match it {
            api::emit::Language::Rust => {}
            api::emit::Language::C => {}
            api::emit::Language::Fortran => {}
            api::emit::Language::Python => {}
            api::emit::Language::Julia => {}
            api::emit::Language::Matlab => {}
            api::emit::Language::Latex => {}
            api::emit::Language::Sympy => {}
            _ => {}
        }
    }
    implements!(api::emit::Language: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq);
}

fn emit_precision() {
    fn variants(it: &api::emit::Precision) {
        match it {
            api::emit::Precision::Double => {}
            api::emit::Precision::Single => {}
            _ => {}
        }
    }
    implements!(api::emit::Precision: Send + Sync + Clone + Copy + std::fmt::Debug + Default + PartialEq + Eq);
}

fn emit_options() {
    fn fields(it: api::emit::Options) {
        is::<api::emit::Language>(&it.language);
        is::<api::emit::Precision>(&it.precision);
        is::<String>(&it.name);
        is::<Option<String>>(&it.command);
    }
    let _: fn(api::emit::Language) -> api::emit::Options = api::emit::Options::new;
    implements!(api::emit::Options: Send + Sync + Clone + std::fmt::Debug);
}

fn emit_code() {
    fn fields(it: api::emit::Code) {
        is::<String>(&it.text);
        is::<Vec<api::Error>>(&it.warnings);
    }
    implements!(api::emit::Code: Send + Sync + Clone + std::fmt::Debug);
}

fn emit_items() {
    let _: fn(&api::Scheme, &api::emit::Options) -> api::Result<api::emit::Code> =
        api::emit::generate;
    let _: fn(&str, &str) -> bool = api::emit::is_current;
    let _: fn(&api::derive::Relation, api::emit::Precision) -> api::Result<Vec<f64>> =
        api::emit::rounded_coefficients;
}

fn limits_items() {
    fn guard<T>(job: impl FnOnce() -> api::Result<T>) -> api::Result<T> {
        api::limits::guard(job)
    }
    fn guard_share<T>(parts: u64, job: impl FnOnce() -> api::Result<T>) -> api::Result<T> {
        api::limits::guard_share(parts, job)
    }
    let _: fn(u64) = api::limits::charge;
    let _: fn() -> bool = api::limits::is_exhausted;
}

fn scheme_items() {
    const _: &[(&str, &str)] = api::scheme::BUILT_IN;
    fn scheme(alias: api::scheme::Scheme) -> api::Scheme {
        alias
    }
}

fn scheme_context() {
    fn fields(it: api::scheme::Context) {
        is::<api::syntax::Reader>(&it.reader);
        is::<api::algebra::Definitions>(&it.definitions);
    }
    let _: fn(&mut api::scheme::Context, &api::document::Item) -> api::Result<()> =
        api::scheme::Context::define;
    let _: fn(&mut api::scheme::Context, &api::syntax::Text) -> api::Result<api::syntax::Expr> =
        api::scheme::Context::expression;
    let _: fn(&mut api::scheme::Context, &api::syntax::Text) -> api::Result<api::syntax::Equation> =
        api::scheme::Context::equation;
    let _: fn(&api::scheme::Context, &api::syntax::Equation) -> api::Result<api::syntax::Equation> =
        api::scheme::Context::expand;
    implements!(api::scheme::Context: Send + Sync + Clone + std::fmt::Debug + Default);
}

fn syntax_comparison() {
    fn fields(it: api::syntax::Comparison) {
        is::<api::syntax::Expr>(&it.lesser);
        is::<api::syntax::Expr>(&it.greater);
        is::<bool>(&it.strict);
    }
    let _: fn(&api::syntax::Comparison, api::syntax::Style) -> String =
        api::syntax::Comparison::print;
    implements!(api::syntax::Comparison: Send + Sync + Clone + std::fmt::Debug + PartialEq);
}

fn syntax_equation() {
    fn literal(left: api::syntax::Expr, right: api::syntax::Expr) -> api::syntax::Equation {
        api::syntax::Equation { left, right }
    }
    let _: fn(&api::syntax::Equation) -> api::syntax::Expr = api::syntax::Equation::residual;
    let _: fn(&api::syntax::Equation) -> api::Span = api::syntax::Equation::span;
    let _: fn(&api::syntax::Equation, api::syntax::Style) -> String = api::syntax::Equation::print;
    implements!(api::syntax::Equation: Send + Sync + Clone + std::fmt::Debug + PartialEq + std::fmt::Display);
}

fn syntax_expr() {
    fn fields(it: api::syntax::Expr) {
        is::<api::syntax::Kind>(&it.kind);
        is::<api::Span>(&it.span);
    }
    fn integer(value: impl Into<rug::Integer>) -> api::syntax::Expr {
        api::syntax::Expr::integer(value)
    }
    let _: fn(&str) -> api::syntax::Expr = api::syntax::Expr::name;
    let _: fn(&str, api::syntax::Expr) -> api::syntax::Expr = api::syntax::Expr::call;
    let _: fn(&str, u32, api::syntax::Expr) -> api::syntax::Expr = api::syntax::Expr::sample;
    fn sum(terms: impl IntoIterator<Item = api::syntax::Expr>) -> api::syntax::Expr {
        api::syntax::Expr::sum(terms)
    }
    fn product(factors: impl IntoIterator<Item = api::syntax::Expr>) -> api::syntax::Expr {
        api::syntax::Expr::product(factors)
    }
    let _: fn(api::syntax::Expr, api::syntax::Expr) -> api::syntax::Expr = api::syntax::Expr::over;
    let _: fn(api::syntax::Expr, i64) -> api::syntax::Expr = api::syntax::Expr::power;
    let _: fn(api::syntax::Expr) -> api::syntax::Expr = api::syntax::Expr::negated;
    let _: fn(api::syntax::Expr) -> (bool, api::syntax::Expr) = api::syntax::Expr::split_sign;
    let _: fn(&api::syntax::Expr, u32) -> bool = api::syntax::Expr::is_integer;
    let _: fn(&api::syntax::Expr) -> Vec<&api::syntax::Expr> = api::syntax::Expr::children;
    let _: fn(&mut api::syntax::Expr) -> Vec<&mut api::syntax::Expr> =
        api::syntax::Expr::children_mut;
    fn descendants(this: &api::syntax::Expr) -> impl Iterator<Item = &api::syntax::Expr> {
        api::syntax::Expr::descendants(this)
    }
    let _: fn(&api::syntax::Expr) -> std::collections::BTreeSet<String> = api::syntax::Expr::names;
    let _: fn(&api::syntax::Expr) -> Option<&str> = api::syntax::Expr::as_name;
    let _: fn(&api::syntax::Expr) -> Option<&api::syntax::Number> = api::syntax::Expr::as_factorial;
    let _: fn(&api::syntax::Expr) -> Option<&api::syntax::Expr> = api::syntax::Expr::as_remainder;
    let _: fn(&api::syntax::Expr) -> Option<&api::syntax::Sample> = api::syntax::Expr::as_sample;
    let _: fn(&api::syntax::Expr, api::syntax::Style) -> String = api::syntax::Expr::print;
    let _: fn(&api::syntax::Expr) -> bool = api::syntax::Expr::is_signed_or_sum;
    let _: fn(&api::syntax::Expr) -> bool = api::syntax::Expr::is_atom;
    implements!(api::syntax::Expr: Send + Sync + Clone + std::fmt::Debug + PartialEq + From<api::syntax::Kind> + std::fmt::Display);
}

fn syntax_kind() {
    fn variants(it: &api::syntax::Kind) {
        match it {
            api::syntax::Kind::Number(a) => is::<api::syntax::Number>(a),
            api::syntax::Kind::Name(a) => is::<String>(a),
            api::syntax::Kind::Neg(a) => is::<Box<api::syntax::Expr>>(a),
            api::syntax::Kind::Sum(a) => is::<Vec<api::syntax::Expr>>(a),
            api::syntax::Kind::Product(a) => is::<Vec<api::syntax::Expr>>(a),
            api::syntax::Kind::Quotient(a, b) => {
                is::<Box<api::syntax::Expr>>(a);
                is::<Box<api::syntax::Expr>>(b);
            }
            api::syntax::Kind::Power(a, b) => {
                is::<Box<api::syntax::Expr>>(a);
                is::<Box<api::syntax::Expr>>(b);
            }
            api::syntax::Kind::Call(a, b) => {
                is::<String>(a);
                is::<Vec<api::syntax::Expr>>(b);
            }
            api::syntax::Kind::Sample(a) => is::<Box<api::syntax::Sample>>(a),
            api::syntax::Kind::Member(a, b) => {
                is::<String>(a);
                is::<Box<api::syntax::Expr>>(b);
            }
            _ => {}
        }
    }
    implements!(api::syntax::Kind: Send + Sync + Clone + std::fmt::Debug + PartialEq);
    implements!(api::syntax::Expr: From<api::syntax::Kind>);
}

fn syntax_number() {
    fn fields(it: api::syntax::Number) {
        is::<rug::Integer>(&it.digits);
        is::<Option<i32>>(&it.last_place);
    }
    let _: fn(&api::syntax::Number) -> rug::Rational = api::syntax::Number::value;
    let _: fn(&api::syntax::Number) -> rug::Rational = api::syntax::Number::unit;
    implements!(api::syntax::Number: Send + Sync + Clone + std::fmt::Debug + PartialEq + std::fmt::Display);
}

fn syntax_sample() {
    fn fields(it: api::syntax::Sample) {
        is::<String>(&it.function);
        is::<u32>(&it.derivative);
        is::<api::syntax::Expr>(&it.at);
        is::<Option<api::syntax::Expr>>(&it.to);
        is::<Option<api::syntax::Expr>>(&it.level);
        is::<bool>(&it.unknown);
    }
    implements!(api::syntax::Sample: Send + Sync + Clone + std::fmt::Debug + PartialEq);
}

fn syntax_notation() {
    let _: fn() -> api::syntax::Notation = api::syntax::Notation::none;
    let _: fn(&mut api::syntax::Notation, &str, u32) -> api::Result<()> =
        api::syntax::Notation::declare;
    let _: fn(&api::syntax::Notation, &str) -> u32 = api::syntax::Notation::derivative;
    fn letters(this: &api::syntax::Notation) -> impl Iterator<Item = (&str, u32)> {
        api::syntax::Notation::letters(this)
    }
    let _: fn(&api::syntax::Notation, api::syntax::Expr) -> api::syntax::Expr =
        api::syntax::Notation::respell;
    implements!(api::syntax::Notation: Send + Sync + Clone + std::fmt::Debug + Default);
}

fn syntax_style() {
    fn variants(it: &api::syntax::Style) {
        match it {
            api::syntax::Style::Ascii => {}
            api::syntax::Style::Plain => {}
            api::syntax::Style::Unicode => {}
            api::syntax::Style::Latex => {}
            _ => {}
        }
    }
    implements!(api::syntax::Style: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq);
}

fn syntax_items() {
    const _: &[&str] = api::syntax::ELEMENTARY;
    let _: fn(&str, api::syntax::Style) -> String = api::syntax::display_name;
}

fn syntax_text() {
    let _: fn(&str) -> api::syntax::Text = api::syntax::Text::new;
    let _: fn(&api::syntax::Text) -> &str = api::syntax::Text::as_str;
    let _: fn(&api::syntax::Text) -> api::Span = api::syntax::Text::span;
    implements!(api::syntax::Text: Send + Sync + Clone + std::fmt::Debug);
}

fn syntax_reader() {
    fn fields(it: api::syntax::Reader) {
        is::<api::syntax::Notation>(&it.notation);
        is::<Vec<String>>(&it.functions);
        is::<Vec<api::Error>>(&it.warnings);
    }
    let _: fn() -> api::syntax::Reader = api::syntax::Reader::plain;
    let _: fn(&mut api::syntax::Reader, &api::syntax::Text) -> api::Result<api::syntax::Expr> =
        api::syntax::Reader::expression;
    let _: fn(&mut api::syntax::Reader, &api::syntax::Text) -> api::Result<api::syntax::Equation> =
        api::syntax::Reader::equation;
    let _: fn(
        &mut api::syntax::Reader,
        &api::syntax::Text,
    ) -> api::Result<Vec<(Option<String>, api::syntax::Expr)>> = api::syntax::Reader::labelled;
    let _: fn(&api::syntax::Text) -> api::Result<String> = api::syntax::Reader::name;
    implements!(api::syntax::Reader: Send + Sync + Clone + std::fmt::Debug + Default);
}

fn error() {
    fn new(message: impl Into<String>) -> api::Error {
        api::Error::new(message)
    }
    fn warning(message: impl Into<String>) -> api::Error {
        api::Error::warning(message)
    }
    let _: fn(api::Error, api::Span) -> api::Error = api::Error::at;
    fn help(this: api::Error, help: impl Into<String>) -> api::Error {
        api::Error::help(this, help)
    }
    fn suggest<S: AsRef<str>>(
        this: api::Error,
        word: &str,
        candidates: impl IntoIterator<Item = S>,
    ) -> api::Error {
        api::Error::suggest(this, word, candidates)
    }
    let _: fn(api::Error, &api::Source) -> api::Error = api::Error::in_source;
    let _: fn(&api::Error) -> &str = api::Error::message;
    let _: fn(&api::Error) -> Option<&str> = api::Error::remedy;
    let _: fn(&api::Error) -> Option<api::Span> = api::Error::span;
    let _: fn(&api::Error, bool) -> String = api::Error::render;
    implements!(api::Error: Send + Sync + Clone + std::fmt::Display + std::fmt::Debug + std::error::Error);
}

fn items() {
    fn result<T>(alias: api::Result<T>) -> std::result::Result<T, api::Error> {
        alias
    }
    let _: fn(&str) -> String = api::printable;
}

fn span() {
    fn literal(start: usize, end: usize) -> api::Span {
        api::Span { start, end }
    }
    let _: fn(api::Span, api::Span) -> api::Span = api::Span::to;
    implements!(api::Span: Send + Sync + Clone + Copy + std::fmt::Debug + Default + PartialEq + Eq + From<std::ops::Range<usize>>);
}

fn scheme() {
    fn fields(it: api::Scheme) {
        is::<Option<String>>(&it.title);
        is::<Option<String>>(&it.citation);
        is::<api::scheme::Context>(&it.context);
        is::<Vec<api::derive::Space>>(&it.spaces);
        is::<Vec<api::derive::Relation>>(&it.relations);
        is::<Vec<api::derive::Closure>>(&it.closures);
        is::<Vec<api::derive::Segment>>(&it.segments);
        is::<Vec<api::derive::Basis>>(&it.bases);
    }
    let _: fn(&api::Source) -> api::Result<api::Scheme> = api::Scheme::derive;
    let _: fn(&api::document::Table, &api::Source) -> api::Result<api::Scheme> =
        api::Scheme::from_table;
    let _: fn(&api::Source, &[String]) -> api::Result<api::Scheme> = api::Scheme::from_equation;
    let _: fn(&api::Scheme) -> &[api::Error] = api::Scheme::warnings;
    let _: for<'s> fn(&'s api::Scheme, &str) -> api::Result<&'s api::derive::Relation> =
        api::Scheme::relation;
    let _: for<'s> fn(&'s api::Scheme, &str) -> api::Result<&'s api::derive::Space> =
        api::Scheme::space;
    let _: for<'s> fn(&'s api::Scheme, &str) -> api::Result<&'s api::derive::Basis> =
        api::Scheme::basis;
    let _: for<'s> fn(&'s api::Scheme, &str) -> api::Result<&'s api::derive::Segment> =
        api::Scheme::segment;
    let _: fn(&api::Scheme) -> std::collections::BTreeSet<String> = api::Scheme::parameters;
    let _: fn(&mut api::Scheme, &str, &api::algebra::Value) -> api::Result<()> =
        api::Scheme::substitute;
    implements!(api::Scheme: Send + Sync + Clone + std::fmt::Debug + Default);
}

fn source() {
    let _: fn(&str, &str) -> api::Source = api::Source::new;
    let _: fn(&std::path::Path) -> api::Result<api::Source> = api::Source::open;
    fn read(name: &str, reader: impl std::io::Read) -> api::Result<api::Source> {
        api::Source::read(name, reader)
    }
    let _: fn(&api::Source) -> &str = api::Source::name;
    let _: fn(&api::Source) -> &str = api::Source::text;
    implements!(api::Source: Send + Sync + Clone + std::fmt::Debug);
}
