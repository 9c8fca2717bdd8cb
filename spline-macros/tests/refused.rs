//! Each file of `refused/` must fail to compile, with the message in the file beside it. After a change of wording,
//! `TRYBUILD=overwrite cargo test --test refused` rewrites those.

#[test]
fn bad_input_is_a_readable_compile_error() {
    trybuild::TestCases::new().compile_fail("tests/refused/*.rs");
}
