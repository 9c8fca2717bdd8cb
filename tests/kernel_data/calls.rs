//! Calls of kernels, each with what the mathematics says it must give.

use crate::kernel_data::{Call, Grid, Status};
use std::f64::consts::TAU;

fn line(count: usize, value: impl Fn(f64) -> f64) -> Grid {
    Grid::of(&[count], |[i, ..]| value(i))
}

/// A call whose `out` starts with a value that no result has.
fn call(path: &'static str, inputs: &[&Grid], scalars: &[f64], expected: Grid) -> Call {
    Call {
        path,
        inputs: inputs.iter().copied().cloned().collect(),
        shape: inputs[0].shape.clone(),
        scalars: scalars.to_vec(),
        before: vec![777.0; expected.values.len()],
        expected: vec![expected],
        has_work: false,
        status: Status::Done,
    }
}

impl Call {
    fn implicit(self) -> Call {
        Call {
            has_work: true,
            ..self
        }
    }

    fn failing(self, status: Status) -> Call {
        Call { status, ..self }
    }

    /// Puts the expected values into `out` at this many first and last nodes of each axis.
    fn given(mut self, [first, last]: [usize; 2]) -> Call {
        let is_edge = |(index, size): (&f64, &usize)| {
            (*index as usize) < first || *index as usize + last >= *size
        };
        let edges = Grid::of(&self.shape, |at| {
            f64::from(at.iter().zip(&self.shape).any(is_edge))
        });
        for (place, _) in edges
            .values
            .iter()
            .enumerate()
            .filter(|(_, edge)| **edge == 1.0)
        {
            self.before[place] = self.expected[0].values[place];
        }
        self
    }
}

/// Dense matrices in LAPACK's band storage, and perhaps a vector.
fn bands(
    path: &'static str,
    scalars: &[f64],
    reach: usize,
    matrices: [[[f64; 4]; 4]; 2],
    known: Option<[f64; 4]>,
) -> Call {
    let stored = |dense: [[f64; 4]; 4]| {
        Grid::of(&[4, 2 * reach + 1], |[j, k, _]| {
            let row = dense.get(((j + k) as usize).wrapping_sub(reach));
            row.map_or(0.0, |row| row[j as usize])
        })
    };
    let vector = known.map(|known| line(4, |i| known[i as usize]));
    Call {
        path,
        inputs: Vec::new(),
        shape: vec![4],
        scalars: scalars.to_vec(),
        before: Vec::new(),
        expected: matrices.map(stored).into_iter().chain(vector).collect(),
        has_work: false,
        status: Status::Done,
    }
}

/// A derivative of the power `degree` of `x = 1/2 + i h`, at the index `i`.
fn power(degree: i32, order: i32, h: f64) -> impl Fn(f64) -> f64 + Copy {
    let factor: i32 = (degree - order + 1..=degree).product();
    move |i| f64::from(factor) * (0.5 + i * h).powi(degree - order)
}

fn relations() -> Vec<Call> {
    let (h, mut calls) = (0.25, Vec::new());
    let y = |degree, count| line(count, power(degree, 0, h));
    let d = |degree, order| power(degree, order, h);
    // The lengths reach each loop over vectors, and its remainder.
    for count in [1, 2, 5, 83] {
        let (k, wave) = (TAU / count as f64, |k: f64| {
            line(count, move |i| (k * i + 1.0).sin())
        });
        let gain = (32.0 * k.cos() - 2.0 * (2.0 * k).cos() - 30.0) / (12.0 * h * h);
        let second = line(count, |i| gain * (k * i + 1.0).sin());
        calls.push(call(
            "lines explicit apply_periodic",
            &[&wave(k)],
            &[h],
            second,
        ));
        // Lele's modified wavenumber.
        let gain = (28.0 * k.sin() + (2.0 * k).sin()) / (18.0 + 12.0 * k.cos()) / h;
        let first = line(count, |i| gain * (k * i + 1.0).cos());
        calls.push(
            call(
                "compact6-first interior solve_periodic",
                &[&wave(k)],
                &[h],
                first,
            )
            .implicit(),
        );
    }
    let (k, wave) = (TAU / 9.0, line(9, |i| (TAU * i / 9.0).sin()));
    let slope = |gain: f64| line(9, |i| gain * (k * i).cos());
    let between = line(9, |i| {
        (9.0 * (k / 2.0).cos() - (1.5 * k).cos()) / 8.0 * (k * (i - 0.5)).sin()
    });
    let ahead = line(9, |i| {
        3.0 * (k * (i + 1.0)).sin() - 3.0 * (k * (i + 2.0)).sin() + (k * (i + 3.0)).sin()
    });
    let hollow = (2.0 * k.sin() + 2.0 * (2.0 * k).sin()) / (6.0 * k.cos()) / h;
    let named = 1.5 * k.sin() / (1.0 + 0.5 * k.cos()) / h;
    let (quartic, short) = (y(4, 9), y(4, 4));
    let spline = |path, inputs: &Grid, scalars: &[f64], expected| {
        call(path, &[inputs], scalars, expected).implicit()
    };
    let (theta, sine) = (0.3, |order: i32| {
        move |i: f64| (0.3 / h).powi(order) * (0.3 * i + f64::from(order) * TAU / 4.0 + 1.0).sin()
    });
    let sine_ends = [
        h,
        theta,
        sine(0)(0.0),
        sine(2)(0.0),
        sine(0)(8.0),
        sine(2)(8.0),
    ];
    let quintic_ends = [h, d(5, 2)(0.0), d(5, 4)(0.0), d(5, 2)(8.0), d(5, 4)(8.0)];
    calls.extend([
        call(
            "lines wide apply",
            &[&line(83, |i| ((i - 40.0) * h).powi(3))],
            &[h],
            line(3, |_| 6.0),
        ),
        call(
            "lines between apply",
            &[&y(3, 7)],
            &[],
            line(4, |i| d(3, 0)(i + 1.5)),
        ),
        call("lines between apply_periodic", &[&wave], &[], between),
        call(
            "lines ahead apply",
            &[&y(2, 5)],
            &[],
            line(3, |i| d(2, 0)(i - 1.0)),
        ),
        call("lines ahead apply_periodic", &[&wave], &[], ahead),
        call(
            "lines hermite apply",
            &[&y(5, 6), &line(6, d(5, 1))],
            &[h],
            line(4, |i| d(5, 2)(i + 1.0)),
        ),
        call("lines explicit solve", &[&y(5, 6)], &[h], line(6, d(5, 2))),
        call("lines explicit solve", &[&y(5, 5)], &[h], y(5, 5)).failing(Status::TooFewNodes),
        spline("lines hollow solve_periodic", &wave, &[h], slope(hollow)),
        spline("lines hollow solve_periodic", &y(1, 12), &[h], y(1, 12)).failing(Status::Singular),
        spline(
            "lines named solve_periodic_",
            &wave,
            &[h, 0.05, 0.05, 0.05, 0.1],
            slope(named),
        ),
        spline(
            "compact6-first interior solve",
            &quartic,
            &[h],
            line(9, d(4, 1)),
        ),
        spline("compact6-first interior solve", &quartic, &[0.0], y(4, 9))
            .failing(Status::NotFinite),
        spline("compact6-first interior solve", &short, &[h], y(4, 4)).failing(Status::TooFewNodes),
        spline(
            "compact6-second interior solve",
            &y(5, 9),
            &[h],
            line(9, d(5, 2)),
        ),
        spline("compact4-first interior solve", &y(3, 3), &[h], y(3, 3)).failing(Status::Singular),
        spline(
            "splines clamped solve",
            &y(3, 6),
            &[h, d(3, 1)(0.0), d(3, 1)(5.0)],
            line(6, d(3, 2)),
        ),
        spline(
            "splines clamped solve_tuned",
            &y(3, 6),
            &[h, d(3, 1)(0.0), d(3, 1)(5.0)],
            line(6, d(3, 2)),
        ),
        spline("splines not_a_knot solve", &y(3, 7), &[h], line(7, d(3, 1))),
        spline(
            "splines mixed integrate",
            &line(6, d(3, 2)),
            &[h, d(3, 0)(0.0), d(3, 1)(5.0)],
            y(3, 6),
        ),
        spline(
            "splines cells solve",
            &y(2, 5),
            &[h, d(2, 0)(-0.5), d(2, 0)(4.5)],
            line(5, d(2, 2)),
        ),
        spline(
            "trig-quintic supported integrate",
            &line(9, sine(4)),
            &sine_ends,
            line(9, sine(0)),
        ),
        spline(
            "trig-quintic supported solve_tuned",
            &y(5, 9),
            &quintic_ends,
            line(9, d(5, 4)),
        ),
    ]);
    let pade = [
        [
            [1.0, 2.0, 0.0, 0.0],
            [0.25, 1.0, 0.25, 0.0],
            [0.0, 0.25, 1.0, 0.25],
            [0.0, 0.0, 2.0, 1.0],
        ],
        [
            [-10.0, 8.0, 2.0, 0.0],
            [-3.0, 0.0, 3.0, 0.0],
            [0.0, -3.0, 0.0, 3.0],
            [0.0, -2.0, -8.0, 10.0],
        ],
    ];
    calls.push(bands("compact4-first interior bands", &[h], 2, pade, None));
    // With h = 1: y[0] = 5, two rows of the cubic spline, and its row for the slope 7.
    let moments = [
        [
            [0.0; 4],
            [1.0, 4.0, 1.0, 0.0],
            [0.0, 1.0, 4.0, 1.0],
            [0.0, 0.0, 1.0, 2.0],
        ]
        .map(|row| row.map(|entry| -entry / 6.0)),
        [
            [-1.0, 0.0, 0.0, 0.0],
            [-1.0, 2.0, -1.0, 0.0],
            [0.0, -1.0, 2.0, -1.0],
            [0.0, 0.0, -1.0, 1.0],
        ],
    ];
    calls.push(bands(
        "splines mixed bands",
        &[1.0, 5.0, 7.0],
        1,
        moments,
        Some([5.0, 0.0, 0.0, -7.0]),
    ));
    calls
}

fn stencils() -> Vec<Call> {
    let (dx, dy) = (0.25, 0.125);
    let u = Grid::of(&[5, 70], |[i, j, _]| {
        (i * dx).powi(3) + i * dx * (j * dy / 8.0).powi(2)
    });
    let laplacian = Grid::of(&[3, 68], |[i, ..]| (6.0 + 2.0 / 64.0) * (i + 1.0) * dx);
    let (kx, ky) = (TAU / 4.0, TAU / 7.0);
    let wave = |gain: f64| Grid::of(&[4, 7], |[i, j, _]| gain * (kx * i + ky * j).sin());
    let gain = (2.0 * kx.cos() - 2.0) / (dx * dx) + (2.0 * ky.cos() - 2.0) / (dy * dy);
    let product = Grid::of(&[4, 3, 6], |[i, j, k]| {
        (i * dx).powi(2) * (j + 1.0) * (k * dy).powi(2)
    });
    let mixed = Grid::of(&[2, 3, 4], |[i, j, k]| {
        4.0 * (i + 1.0) * dx * (j + 1.0) * (k + 1.0) * dy
    });
    // The compact scheme is exact on x^4 y, and its side with the source gives f + h^2/12 (f_xx + f_yy).
    let quintic = Grid::of(&[4, 5], |[i, j, _]| (i * dx).powi(4) * j * dx);
    let source = Grid::of(&[4, 5], |[i, j, _]| 12.0 * (i * dx).powi(2) * j * dx);
    let side = Grid::of(&[2, 3], |[i, j, _]| {
        (12.0 * (i + 1.0).powi(2) + 2.0) * (j + 1.0) * dx.powi(3)
    });
    let harmonic = |shape, shift: f64| {
        Grid::of(shape, move |[i, j, _]| {
            (i + shift).powi(3) - 3.0 * (i + shift) * (j + shift).powi(2)
        })
    };
    let cross = Grid::of(&[2, 3], |[i, ..]| {
        4.0 * ((i + 1.0).powi(3) + i + 1.0) * dx.powi(3)
    });
    vec![
        call("grids laplace apply", &[&u], &[dx, dy], laplacian),
        call(
            "grids laplace apply_periodic",
            &[&wave(1.0)],
            &[dx, dy],
            wave(gain),
        ),
        call("grids leaning apply", &[&product], &[dx, dy], mixed),
        call(
            "grids face apply",
            &[&line(5, |i| i * i + 1.0 / 12.0)],
            &[],
            line(3, |i| (i + 1.5).powi(2)),
        ),
        call("nine-point poisson apply", &[&quintic], &[dx], side.clone()),
        call("nine-point poisson apply_source", &[&source], &[], side),
        call(
            "nine-point laplace apply",
            &[&harmonic(&[4, 5], 0.0)],
            &[],
            harmonic(&[2, 3], 1.0),
        ),
        call("nine-point mixed apply", &[&quintic], &[dx], cross),
    ]
}

fn steps() -> Vec<Call> {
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

fn assembled() -> Vec<Call> {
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

pub fn all() -> Vec<Call> {
    [relations(), stencils(), steps(), assembled()].concat()
}
