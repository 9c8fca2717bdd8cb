use spline_macros::{assert_claims, claim_tests};

assert_claims!(
    toml = r#"
[relation.numerov]
equation = "y[1] - 2y[0] + y[-1] = h^2 (a y''[1] + b y''[0] + a y''[-1])"

[[claim]]
id = "right"
of = "numerov.a"
printed = "1/12"

[[claim]]
id = "wrong"
of = "numerov.b"
printed = "5/12"

[[claim]]
id = "known-misprint"
of = "numerov.a"
printed = "1/21"
expect = "refuted"
"#
);
claim_tests!(mod empty, toml = "title = 'no claims'");

fn main() {}
