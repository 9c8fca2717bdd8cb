//! The accuracy and the orders of the best method.

use crate::known::{Known, exponential, observed_order};
use approx::assert_abs_diff_eq;
use spline_solver::{Problem, Solver};
use std::f64::consts::PI;

const ORDERS: [f64; 9] = [0.05, 0.3, 0.7, 0.99, 1.0, 1.01, 1.5, 1.99, 2.0];

#[test]
fn it_is_far_below_the_printed_errors_on_the_papers_grids() {
    assert!(Known::beam_exp(0.5).error(Solver::best(100, 100)) < 2e-12);
    assert!(Known::klein_gordon(1.5).error(Solver::best(100, 1000)) < 2e-12);
}

#[test]
fn ten_thousand_cells_have_no_round_off_floor() {
    assert!(Known::beam_linear().error(Solver::best(10_000, 20)) < 1e-14);
}

#[test]
fn the_order_in_time_is_at_least_three_with_moving_ends_and_a_reaction_term() {
    for order in ORDERS {
        let known = Known {
            powers: exponential(1.5),
            ..Known::klein_gordon(order).moving()
        };
        let observed = observed_order(8, |steps| known.error(Solver::best(400, steps)));
        assert!(observed > 3.5, "order {order}: {observed}");
    }
}

#[test]
fn the_order_in_space_is_six_at_every_kind_of_end_and_between_the_nodes() {
    let beam = Known {
        second: 0.1,
        cubic: 1.0,
        ..Known::beam_linear().moving()
    };
    let ends = [[false, false], [true, true], [false, true]].map(|clamped| Known {
        clamped,
        ..beam.clone()
    });
    for known in ends.into_iter().chain([Known {
        fourth: 0.0,
        second: -1.0,
        ..beam
    }]) {
        assert_abs_diff_eq!(
            observed_order(64, |cells| known.error(Solver::best(cells, 2))),
            6.0,
            epsilon = 0.6
        );
        let between = observed_order(64, |cells| {
            known.error_between_nodes(Solver::best(cells, 2))
        });
        assert_abs_diff_eq!(between, 6.0, epsilon = 0.6);
    }
}

#[test]
fn a_term_in_t_to_the_order_is_resolved_within_400_steps_in_all() {
    for order in ORDERS {
        let known = Known {
            powers: vec![(1.0, 0.0), (1.0, order), (1.0, 3.0)],
            ..Known::klein_gordon(order).moving()
        };
        let solution = known.solve(Solver::best(100, 200));
        assert!(
            solution.work().steps <= 400,
            "order {order}: {:?}",
            solution.work()
        );
        assert!(
            solution.errors(|x| known.exact(x)).max < 1e-9,
            "order {order}"
        );
        assert!(
            solution.warnings().is_empty(),
            "order {order}: {:?}",
            solution.warnings()
        );
    }
}

#[test]
fn a_smooth_start_is_not_graded() {
    for order in ORDERS {
        let work = Known::beam_exp(order).solve(Solver::best(200, 20)).work();
        assert_eq!((work.steps, work.factorisations), (20, 1), "order {order}");
    }
}

#[test]
fn relaxation_without_space_gives_the_mittag_leffler_function() {
    let half = 1f64.exp() * libm::erfc(1.0);
    for (order, value) in [
        (0.5, half),
        (1.0, (-1f64).exp()),
        (1.5, 0.396_629_365_318),
        (2.0, 1f64.cos()),
    ] {
        let problem = Problem::new(order)
            .linear(1.0)
            .initial(|_| 1.0)
            .initial_velocity(|_| 0.0);
        assert!(
            Solver::best(1, 200)
                .solve(&problem)
                .unwrap()
                .errors(|_| value)
                .max
                < 1e-11,
            "order {order}"
        );
    }
}

#[test]
fn no_stiffness_makes_a_long_run_grow() {
    for order in ORDERS {
        for stiffness in (0..40).map(|k| 1.6f64.powi(k)) {
            let problem = Problem::new(order)
                .linear(stiffness)
                .initial(|_| 1.0)
                .initial_velocity(|_| 0.0)
                .end_time(99.0);
            let bounded = |frame: spline_solver::Frame| {
                assert!(frame.values[0].abs() <= 1.0 + 1e-9, "{order}, {stiffness}")
            };
            Solver::best(1, 99).solve_with(&problem, bounded).unwrap();
        }
    }
}

#[test]
fn the_observer_sees_each_equal_step_and_ends_exactly_at_the_end_time() {
    let problem = Problem::new(0.4).linear(1.0).initial(|_| 1.0).end_time(0.7);
    let mut seen = Vec::new();
    Solver::best(1, 3)
        .solve_with(&problem, |frame| seen.push((frame.step, frame.time)))
        .unwrap();
    assert_eq!(
        seen,
        [
            (0, 0.0),
            (1, 0.7 * (1.0 / 3.0)),
            (2, 0.7 * (2.0 / 3.0)),
            (3, 0.7)
        ]
    );
}

#[test]
fn steps_too_long_for_an_oscillation_give_a_warning() {
    let problem = Problem::new(2.0)
        .linear(1e4)
        .initial(|_| 1.0)
        .initial_velocity(|_| 0.0);
    let warnings = |steps| {
        Solver::best(1, steps)
            .solve(&problem)
            .unwrap()
            .warnings()
            .len()
    };
    assert_eq!((warnings(10), warnings(200)), (1, 0));
}

#[test]
fn newton_copes_with_a_stiff_reaction_and_long_steps() {
    let known = Known {
        cubic: 1e4,
        powers: vec![(1.0, 0.0), (9.0, 2.0)],
        ..Known::klein_gordon(0.6).moving()
    };
    assert!(known.error(Solver::best(100, 2)) < 1e-9);
}

#[test]
fn a_start_whose_velocity_is_barely_continuous_is_resolved() {
    for (order, powers) in [
        (1.9, vec![(1.0, 1.05)]),
        (1.9, vec![(1.0, 0.0), (1.0, 1.05)]),
        (0.9, vec![(1.0, 0.05)]),
    ] {
        let known = Known {
            powers,
            ..Known::klein_gordon(order)
        };
        let solution = known.solve(Solver::best(50, 100));
        assert!(
            solution.errors(|x| known.exact(x)).max < 5e-8,
            "order {order}"
        );
        assert!(
            solution.warnings().is_empty(),
            "order {order}: {:?}",
            solution.warnings()
        );
    }
}

#[test]
fn a_start_that_cannot_be_resolved_is_reported() {
    let warning = |problem: Problem| {
        Solver::best(20, 50)
            .solve(&problem)
            .unwrap()
            .warnings()
            .join("; ")
    };
    let forced = |power: f64| {
        warning(
            Problem::new(0.5)
                .y_xx(-1.0)
                .forcing(move |x, t| t.powf(power) * x * (1.0 - x)),
        )
    };
    assert_eq!(forced(-0.4), "");
    assert!(forced(-0.9).contains("too singular to resolve, and may leave a relative error"));
    assert!(forced(-1.0).contains("has no solution") && forced(-1.2).contains("has no solution"));
    let known = Known {
        powers: vec![(1.0, 1.001)],
        ..Known::klein_gordon(1.99)
    };
    assert!(warning(known.problem()).contains("too singular to resolve"));
}

#[test]
fn rounding_does_not_spoil_a_deep_start_above_order_one() {
    let jump = Problem::new(1.3)
        .y_xx(-1.0)
        .initial(|_| 1.0)
        .initial_velocity(|_| 0.0);
    let middle = |steps| Solver::best(100, steps).solve(&jump).unwrap().values()[50];
    assert_abs_diff_eq!(middle(100), middle(400), epsilon = 1e-9);
    let beam = Known::beam(1.9, 1.0, vec![(1.0, 0.0), (1.0, 1.05)]).moving();
    assert!(beam.error(Solver::best(100, 100)) < 1e-4);
}

#[test]
fn a_free_vibration_is_not_taken_for_a_singular_start() {
    let beam = Problem::new(2.0)
        .y_xxxx(1.0)
        .initial(|x| (PI * x).sin())
        .initial_velocity(|_| 0.0);
    for (cells, steps) in [(30, 40), (100, 100), (1000, 50)] {
        let solution = Solver::best(cells, steps).solve(&beam).unwrap();
        assert!(solution.errors(|x| (PI * PI).cos() * (PI * x).sin()).max < 1e-8);
        assert_eq!(solution.warnings(), [""; 0]);
    }
}
