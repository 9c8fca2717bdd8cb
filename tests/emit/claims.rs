//! The claim macros, on a file with a known misprint and with ids that are not names.

spline_macros::assert_claims!(file = "tests/emit/data/claims.toml");
spline_macros::claim_tests!(mod numerov, file = "tests/emit/data/claims.toml");

#[test]
fn each_claim_is_one_named_test() {
    let listing = std::process::Command::new(std::env::current_exe().unwrap())
        .args(["--list", "numerov::"])
        .output();
    let listing = String::from_utf8(listing.unwrap().stdout).unwrap();
    let names: Vec<&str> = listing
        .lines()
        .filter_map(|line| {
            line.strip_prefix("claims::numerov::")?
                .strip_suffix(": test")
        })
        .collect();
    assert_eq!(
        names,
        [
            "alpha1",
            "claim_7",
            "claim_type",
            "error_term",
            "error_term_2"
        ]
    );
}
