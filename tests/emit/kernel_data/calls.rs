//! Calls of kernels, each with what the mathematics says it must give.

use crate::kernel_data::{Call, Grid, Status, steps};
use std::f64::consts::TAU;

pub fn line(count: usize, value: impl Fn(f64) -> f64) -> Grid {
    Grid::of(&[count], |[i, ..]| value(i))
}

/// A call whose `out` starts with a value that no result has.
pub fn call(path: &'static str, inputs: &[&Grid], scalars: &[f64], expected: Grid) -> Call {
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
    pub fn implicit(self) -> Call {
        Call {
            has_work: true,
            ..self
        }
    }

    pub fn failing(self, status: Status) -> Call {
        Call { status, ..self }
    }

    /// Puts the expected values into `out` at this many first and last nodes of each axis.
    pub fn given(mut self, [first, last]: [usize; 2]) -> Call {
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
        call(
            "grids along_y apply_grid",
            &[&u],
            &[dy],
            Grid::of(&[5, 68], |[i, ..]| i * dx / 32.0),
        ),
        call(
            "grids along_x apply_grid",
            &[&product],
            &[dx],
            Grid::of(&[2, 3, 6], |[i, j, k]| {
                2.0 * (i + 1.0) * dx * (j + 1.0) * (k * dy).powi(2)
            }),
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

pub fn all() -> Vec<Call> {
    [
        relations(),
        stencils(),
        steps::formulas(),
        steps::assembled(),
    ]
    .concat()
}
