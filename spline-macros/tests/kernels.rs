//! The kernels that `scheme!` expands to. They need neither `std` nor `unsafe`, and raise no warning.
#![no_std]
#![forbid(unsafe_code)]
#![deny(missing_docs, warnings)]

use core::array::from_fn;
use spline_macros::scheme;

scheme!(pub mod compact, built_in = "compact6-first");
scheme!(pub mod heat, built_in = "crank-nicolson", float = f32);
scheme!(pub mod plate, built_in = "nine-point");
// It has no kernel, which must not break the build.
scheme!(pub mod uneven, built_in = "cubic-uneven");
scheme!(pub mod named, toml = r#"
[relation.interior]
pde = "u_t = a u_xx"
with = "r = a dt/h^2"
equation = "u[j]^{n+1} - u[j]^n = step (u[j+1]^{n+1} - 2 u[j]^{n+1} + u[j-1]^{n+1})"

[relation.pade]
equation = "y'[0] + work (y'[-1] + y'[1]) = ? y[-1..1]"
"#);

fn assert_close<const N: usize>(found: [f64; N], expected: [f64; N], tolerance: f64) {
    let is_close = found
        .iter()
        .zip(expected)
        .all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(is_close, "{found:?} is not {expected:?}");
}

#[test]
fn a_compact_scheme_turns_values_into_derivatives() {
    use compact::interior::{KernelError, WORK, solve};
    let y: [f64; 10] = from_fn(|i| (i * i * i) as f64);
    let (mut slopes, mut work) = ([0.0; 10], [0.0; 10 * WORK]);
    assert_eq!(solve(&y, 1.0, &mut slopes, &mut work), Ok(()));
    assert_close(slopes, from_fn(|i| (3 * i * i) as f64), 1e-11);
    let short = solve(&y[..4], 1.0, &mut slopes[..4], &mut work);
    assert_eq!(short, Err(KernelError::TooFewNodes));
}

#[test]
fn an_implicit_step_keeps_the_given_end_values() {
    // x^2 + 2 t solves the heat equation.
    let old: [f32; 6] = from_fn(|i| (i * i) as f32);
    let (mut new, mut work) = (old.map(|_| f32::NAN), [0.0; 6 * heat::interior::WORK]);
    (new[0], new[5]) = (8.0, 33.0);
    assert_eq!(heat::interior::step(&old, 4.0, &mut new, &mut work), Ok(()));
    assert_eq!((new[0], new[5]), (8.0, 33.0));
    assert_close(
        new.map(f64::from),
        old.map(|value| f64::from(value) + 8.0),
        1e-4,
    );
}

#[test]
fn a_grid_is_stored_by_rows() {
    let (u, mut mixed): ([f64; 12], _) =
        (from_fn(|k| (k / 4 * (k % 4) * (k % 4)) as f64), [0.0; 2]);
    plate::mixed::apply(&u, [3, 4], 1.0, &mut mixed);
    assert_eq!(mixed, [2.0, 4.0]);
}

#[test]
#[should_panic(expected = "each input must fill the grid")]
fn a_shape_must_match_its_slice() {
    plate::mixed::apply(&[0.0; 12], [3, 3], 1.0, &mut [0.0; 1]);
}

#[test]
fn an_unknown_keeps_the_name_that_a_kernel_would_have() {
    assert_eq!(
        (
            named::interior::step(0.5),
            named::pade::WORK,
            named::pade::WORK_
        ),
        (0.5, 0.25, 5)
    );
    let mut new = [1.0, 0.0, 1.0];
    assert_eq!(
        named::interior::step_(&[0.0; 3], 0.5, &mut new, &mut [0.0; 9]),
        Ok(())
    );
    assert_eq!(new, [1.0, 0.5, 1.0]);
}
