//! Time steps, each with the level that it must give.

use crate::kernel_data::calls::{call, line};
use crate::kernel_data::{Call, Grid, Status};
use std::f64::consts::TAU;

pub fn formulas() -> Vec<Call> {
    let (r, c, k) = (0.375, 0.625, TAU / 7.0);
    let mode = |gain: f64| line(7, |i| gain * (k * i).cos());
    let decay = 2.0 * r * (1.0 - k.cos());
    // Exact solutions, in units of the steps.
    let heat = |n: f64| line(6, move |i| (i.powi(3) + 6.0 * r * n * i) / 8.0);
    let drift = |n: f64, shift: f64| line(7, move |i| (i + shift - c * n).powi(2));
    let waves = |n: f64| line(6, move |i| (i - c * n).powi(3) + (i + c * n).powi(2));
    let plate = |n: f64| Grid::of(&[4, 5], move |[i, j, _]| i * i + i * j * j + n * (j + 1.0));
    let heating = Grid::of(&[4, 5], |[i, j, _]| (j + 1.0 - r * (2.0 + 2.0 * i)) / 0.5);
    let phase = |[i, j, k]: [f64; 3]| TAU * (i / 3.0 + j / 4.0 + k / 5.0);
    let upwind = Grid::of(&[3, 4, 5], |[i, j, k]| {
        let behind = phase([i - 1.0, j, k]).sin()
            + 2.0 * phase([i, j - 1.0, k]).sin()
            + 3.0 * phase([i, j, k - 1.0]).sin();
        (1.0 - 6.0 * 0.125) * phase([i, j, k]).sin() + 0.125 * behind
    });
    let ramp = |n: f64| Grid::of(&[3, 4, 5], move |[i, j, k]| i + 2.0 * j - k - 2.0 * c * n);
    let staggered = [&drift(-0.5, 0.0), &drift(0.0, 0.5), &line(7, |_| 0.0)];
    vec![
        call(
            "explicit-heat interior step",
            &[&heat(0.0)],
            &[r],
            heat(1.0),
        )
        .given([1, 1]),
        call(
            "explicit-heat interior step_periodic",
            &[&mode(1.0)],
            &[r],
            mode(1.0 - decay),
        ),
        call(
            "explicit-heat interior step",
            &[&line(2, f64::sin)],
            &[r],
            line(2, f64::sin),
        )
        .failing(Status::TooFewNodes),
        call(
            "lax-wendroff interior step",
            &[&drift(0.0, 0.0)],
            &[c],
            drift(1.0, 0.0),
        )
        .given([1, 1]),
        call(
            "box-scheme interior step",
            &[&drift(0.0, 0.0)],
            &[c],
            drift(1.0, 0.0),
        )
        .given([1, 0])
        .implicit(),
        call(
            "crank-nicolson interior step",
            &[&heat(0.0)],
            &[r],
            heat(1.0),
        )
        .given([1, 1])
        .implicit(),
        call(
            "crank-nicolson interior step_periodic",
            &[&mode(1.0)],
            &[r],
            mode((2.0 - decay) / (2.0 + decay)),
        )
        .implicit(),
        call(
            "wave-leapfrog interior step",
            &[&waves(0.0), &waves(-1.0)],
            &[c],
            waves(1.0),
        )
        .given([1, 1]),
        call(
            "staggered-leapfrog interior step",
            &staggered,
            &[0.5, c],
            drift(0.5, 0.0),
        )
        .given([2, 1]),
        call(
            "grids heat2 step",
            &[&plate(0.0), &heating],
            &[0.5, r],
            plate(1.0),
        )
        .given([1, 1]),
        call("grids drift3 step", &[&ramp(0.0)], &[c], ramp(1.0)).given([1, 0]),
        call(
            "grids drift3 step_periodic",
            &[&Grid::of(&[3, 4, 5], |at| phase(at).sin())],
            &[0.125],
            upwind,
        ),
        call(
            "assembled open step",
            &[&heat(0.0), &heat(-1.0)],
            &[r],
            heat(1.0),
        )
        .given([1, 1])
        .implicit(),
    ]
}

pub fn assembled() -> Vec<Call> {
    let (h, dt, a, t) = (0.25, 0.125, 0.2, 0.5);
    let r = a * dt / (h * h);
    // It meets u_x + 2 u = 7 + 6 t at x = 1.
    let u = |x: f64, t: f64| x * x + 1.5 + t * (x + 1.5);
    let f = |x: f64| x + 1.5 - 2.0 * a;
    let (level, source) = (
        |t: f64| line(5, move |i| u(i * h, t)),
        line(5, |i| f(i * h)),
    );
    let scalars = [
        h,
        dt,
        r,
        t,
        u(0.0, t + dt),
        u(0.0, t),
        f(1.0 + h),
        f(1.0 + h),
    ];
    // The scheme by hand, with the mirror image of node 1 left of node 0.
    let old = [0.3, -0.2, 0.9, 0.4, t.sin()];
    let new = line(5, |i| match i as usize {
        4 => (t + dt).sin(),
        j => old[j] + r * (old[j.abs_diff(1)] - 2.0 * old[j] + old[j + 1]) + 3.0 * dt,
    });
    vec![
        call(
            "assembled driven step",
            &[&level(t), &source, &source],
            &scalars,
            level(t + dt),
        )
        .implicit(),
        call(
            "assembled insulated step",
            &[&line(5, |i| old[i as usize])],
            &[dt, r, t],
            new,
        ),
    ]
}
