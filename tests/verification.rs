//! The verification suite: one test for each claim. A known misprint is a test that asserts its refutation.

spline_macros::claim_tests!(mod amin2019, file = "verify/papers/amin2019.toml");
spline_macros::claim_tests!(mod amin2020, file = "verify/papers/amin2020.toml");
spline_macros::claim_tests!(mod amin2019_runs, file = "verify/papers/amin2019-runs.toml");
spline_macros::claim_tests!(mod amin2020_runs, file = "verify/papers/amin2020-runs.toml");
