//! Solutions that grow faster than the equal steps could follow: right, or reported.

use approx::{assert_abs_diff_eq, assert_relative_eq};
use spline_solver::{Error, Problem, Solver};
use std::f64::consts::PI;

fn fisher(order: f64, rate: f64) -> Problem {
    Problem::new(order)
        .y_xx(-1.0)
        .reaction(move |y, _, _| -rate * y * (1.0 - y))
        .initial(|x| 0.01 * (PI * x).sin())
}

fn warnings(solver: Solver, problem: &Problem) -> String {
    solver.solve(problem).unwrap().warnings().join("; ")
}

#[test]
fn fishers_equation_leaves_its_unstable_state_at_small_orders() {
    // The first is also what the L1 formula gives on a geometric mesh from t = 1e-30.
    for (order, rate, middle) in [
        (0.1, 100.0, 0.9685),
        (0.05, 40.0, 0.8290),
        (0.1, 30.0, 0.7358),
    ] {
        for (cells, steps) in [(20, 100), (100, 100), (40, 3)] {
            let solution = Solver::best(cells, steps)
                .solve(&fisher(order, rate))
                .unwrap();
            assert_abs_diff_eq!(solution.values()[cells / 2], middle, epsilon = 1e-4);
            assert_eq!(
                solution.warnings(),
                [""; 0],
                "order {order}, {cells} cells, {steps} steps"
            );
        }
    }
}

#[test]
fn linear_growth_gives_the_mittag_leffler_function() {
    // E(rate) is exp(rate^(1/order))/order, but for terms that decay.
    for (order, rate) in [(0.5, 10.0), (0.1, 1.5), (1.0, 80.0), (1.5, 300.0f64)] {
        let problem = Problem::new(order)
            .linear(-rate)
            .initial(|_| 1.0)
            .initial_velocity(|_| 0.0);
        let solution = Solver::best(1, 10).solve(&problem).unwrap();
        assert_relative_eq!(
            solution.values()[0],
            rate.powf(order.recip()).exp() / order,
            max_relative = 1e-5
        );
        assert_eq!(solution.warnings(), [""; 0], "order {order}");
    }
}

#[test]
fn growth_past_every_number_is_a_blow_up_at_its_true_time() {
    for (order, rate) in [(0.05, 15.0), (0.1, 15.0), (0.2, 30.0)] {
        let problem = Problem::new(order)
            .y_xx(-1.0)
            .linear(-rate)
            .initial(|x| (PI * x).sin());
        let Err(Error::BlowUp { time }) = Solver::best(40, 100).solve(&problem) else {
            panic!("order {order}")
        };
        assert_relative_eq!(
            time * (rate - PI * PI).powf(order.recip()),
            (1e100 * order).ln(),
            max_relative = 0.01
        );
    }
}

#[test]
fn a_growing_term_that_diffusion_outweighs_costs_no_steps() {
    let problem = Problem::new(0.1)
        .y_xx(-100.0)
        .linear(-900.0)
        .forcing(|x, t| t.powi(5) * (PI * x).sin());
    assert!(Solver::best(20, 20).solve(&problem).unwrap().work().steps < 40);
    assert_eq!(warnings(Solver::published(20, 20), &problem), "");
}

#[test]
fn growth_that_no_step_can_follow_is_reported() {
    assert!(
        warnings(Solver::best(10, 10), &fisher(0.005, 100.0))
            .contains("no number of steps is enough")
    );
    let late = Problem::new(1.0)
        .reaction(|y, _, t| if t > 0.5 { -100.0 * y } else { 0.0 })
        .initial(|_| 1.0);
    assert!(warnings(Solver::best(1, 10), &late).contains("can grow faster than the steps follow"));
    assert_eq!(warnings(Solver::best(1, 400), &late), "");
}

#[test]
fn amplified_rounding_is_reported() {
    // The mode sin(pi x) starts from rounding errors, and overtakes the solution.
    let problem = Problem::new(1.0)
        .y_xx(-1.0)
        .linear(-50.0)
        .initial(|x| (2.0 * PI * x).sin())
        .end_time(1.5);
    assert!(warnings(Solver::best(100, 100), &problem).contains("amplifies errors"));
}

#[test]
fn the_published_method_reports_growth_and_an_unstable_lag() {
    assert!(warnings(Solver::published(20, 100), &fisher(0.5, 30.0)).contains("can grow faster"));
    let growing = Problem::new(0.5).linear(-10.0).initial(|_| 1.0);
    assert!(warnings(Solver::published(1, 1000), &growing).contains("amplifies errors"));
    for order in [0.3, 0.7, 1.0, 1.5, 2.0] {
        for stiffness in (0..60).map(|k| 1.2f64.powi(k)) {
            let problem = Problem::new(order).reaction(move |y, _, _| stiffness * y);
            let problem = problem.initial(|_| 1.0).initial_velocity(|_| 0.0);
            let Ok(solution) = Solver::published(1, 50).solve(&problem) else {
                continue;
            };
            let (size, warned) = (
                solution.values()[0].abs(),
                solution.warnings().concat().contains("unstable"),
            );
            assert!(
                if warned { size > 0.1 } else { size < 10.0 },
                "order {order}, stiffness {stiffness}: {size}"
            );
        }
    }
}
