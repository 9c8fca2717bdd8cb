//! The published methods, against values computed independently.

use crate::known::{Known, observed_order};
use approx::{assert_abs_diff_eq, assert_relative_eq};
use libm::tgamma;
use spline_solver::{End, Problem, Solver, Space};

#[test]
fn the_exponential_beam_has_the_l1_error_at_each_order() {
    for (order, error) in [
        (0.25, 4.9702e-5),
        (0.5, 2.9176e-4),
        (0.75, 1.3822e-3),
        (1.0, 5.9194e-3),
    ] {
        assert_relative_eq!(
            Known::beam_exp(order).error(Solver::published(100, 100)),
            error,
            max_relative = 5e-5
        );
    }
    for (n, error) in [
        (10, 8.3055e-3),
        (20, 3.0785e-3),
        (40, 1.1232e-3),
        (80, 4.0561e-4),
    ] {
        assert_relative_eq!(
            Known::beam_exp(0.5).error(Solver::published(n, n)),
            error,
            max_relative = 5e-5
        );
    }
}

#[test]
fn the_linear_beam_has_only_the_error_in_space() {
    // The same scheme in 40-digit arithmetic gives 1.363067e-8 and 1.381847e-10.
    for (n, error) in [(20, 1.3631e-8), (40, 1.3818e-10)] {
        assert_relative_eq!(
            Known::beam_linear().error(Solver::published(n, n)),
            error,
            max_relative = 2e-4
        );
    }
}

#[test]
fn klein_gordon_with_a_cubic_term_has_the_reference_errors() {
    for (order, error) in [(1.5, 7.1994e-4), (1.7, 9.0737e-4), (1.9, 1.5247e-3)] {
        assert_relative_eq!(
            Known::klein_gordon(order).error(Solver::published(100, 1000)),
            error,
            max_relative = 5e-5
        );
    }
    for (steps, error) in [(50, 1.568e-2), (100, 7.756e-3), (200, 3.847e-3)] {
        assert_relative_eq!(
            Known::klein_gordon(1.5).error(Solver::published(1000, steps)),
            error,
            max_relative = 5e-4
        );
    }
}

#[test]
fn klein_gordon_with_a_quadratic_term_has_the_reference_errors() {
    for (order, error) in [(1.5, 3.0178e-5), (1.7, 1.0590e-4), (1.9, 1.8015e-4)] {
        let problem = Problem::new(order)
            .y_xx(-1.0)
            .reaction(|y, _, _| y * y)
            .initial_velocity(|_| 0.0)
            .ends(End::value(|t| t.powf(1.5)), End::default())
            .forcing(move |x, t| {
                let y = (1.0 - x).powf(2.5) * t.powf(1.5);
                tgamma(2.5) / tgamma(2.5 - order) * y * t.powf(-order)
                    - 3.75 * (1.0 - x).sqrt() * t.powf(1.5)
                    + y * y
            });
        let middle = Solver::published(100, 1000)
            .solve(&problem)
            .unwrap()
            .values()[50];
        assert_relative_eq!(
            (middle - 0.5f64.powf(2.5)).abs(),
            error,
            max_relative = 5e-5
        );
    }
}

#[test]
fn the_l1_formula_has_order_two_minus_the_order() {
    for order in [0.5, 0.8, 1.0] {
        let observed = observed_order(400, |steps| {
            Known::beam_exp(order).error(Solver::published(20, steps))
        });
        assert_abs_diff_eq!(observed, 2.0 - order, epsilon = 0.02);
    }
}

#[test]
fn the_tuned_scheme_has_order_six_and_the_spline_order_two_at_every_kind_of_end() {
    for clamped in [[false, false], [true, true], [true, false]] {
        for second in [0.0, -0.3] {
            let known = Known {
                clamped,
                second,
                ..Known::beam_linear().moving()
            };
            let tuned = observed_order(32, |cells| known.error(Solver::published(cells, 2)));
            assert_abs_diff_eq!(tuned, 6.0, epsilon = 0.5);
            let spline = |cells| Solver::published(cells, 2).space(Space::quintic(0.0).unwrap());
            assert_abs_diff_eq!(
                observed_order(32, |cells| known.error(spline(cells))),
                2.0,
                epsilon = 0.1
            );
        }
    }
}

#[test]
fn the_trigonometric_spline_is_exact_on_its_own_frequency_between_the_nodes_too() {
    for clamped in [[false, true], [true, false]] {
        let known = Known {
            clamped,
            ..Known::beam_linear().moving()
        };
        let solver = Solver::published(5, 3).space(Space::quintic(known.frequency / 5.0).unwrap());
        assert!(known.error_between_nodes(solver) < 1e-13);
    }
}

#[test]
fn the_extended_cubic_spline_has_a_continuous_slope() {
    let solver = Solver::published(5, 10).space(Space::extended_cubic(0.6).unwrap());
    let solution = Known::klein_gordon(1.5).moving().solve(solver);
    let at = |x| solution.at(x).unwrap();
    for x in [0.2, 0.4, 0.6, 0.8] {
        assert_abs_diff_eq!(
            (at(x + 1e-7) - at(x)) / 1e-7,
            (at(x) - at(x - 1e-7)) / 1e-7,
            epsilon = 1e-5
        );
    }
}

#[test]
fn a_fixed_lambda_converges_to_another_equation_and_says_so() {
    for cells in [20, 200] {
        let solver = Solver::published(cells, 1000).space(Space::extended_cubic(0.1).unwrap());
        let known = Known::klein_gordon(1.5);
        let solution = known.solve(solver);
        assert_relative_eq!(
            solution.errors(|x| known.exact(x)).max,
            2.3e-2,
            max_relative = 0.1
        );
        assert!(
            solution.warnings()[0].contains("inconsistent")
                && solution.warnings()[0].contains("1.050000000")
        );
    }
}

#[test]
fn theta_warns_when_it_costs_consistency_order_or_stability() {
    let beam = Known::beam_linear().problem();
    let warning = |solver: Solver| solver.check(&beam).unwrap().join("; ");
    let with_theta =
        |theta| warning(Solver::published(10, 10).space(Space::quintic(theta).unwrap()));
    assert!(with_theta(0.5).contains("inconsistent"));
    assert!(with_theta(0.0).contains("order 2"));
    assert!(warning(Solver::published(10, 10).weight(0.5)).contains("from 1.5 to 1"));
    assert!(warning(Solver::published(10, 10).weight(0.3)).contains("stable only"));
    assert_eq!(
        warning(Solver::published(10, 10)) + &warning(Solver::best(10, 10)),
        ""
    );
}

#[test]
fn the_weight_one_half_is_crank_nicolson() {
    let heat = Problem::new(1.0)
        .y_xx(-0.1)
        .initial(|x| (std::f64::consts::PI * x).sin());
    let middle = |steps| {
        Solver::published(20, steps)
            .weight(0.5)
            .solve(&heat)
            .unwrap()
            .values()[10]
    };
    assert_abs_diff_eq!(
        observed_order(20, |steps| middle(steps) - middle(2 * steps)),
        2.0,
        epsilon = 0.01
    );
}

#[test]
fn fine_grids_have_no_round_off_floor() {
    for cells in [1000, 1500, 1501, 20_000] {
        assert!(
            Known::beam_linear()
                .moving()
                .error(Solver::published(cells, 5))
                < 1e-13,
            "{cells} cells"
        );
    }
}

#[test]
fn a_linear_run_factorises_once_and_solves_about_once_a_step() {
    let work = Known::beam_exp(0.5)
        .solve(Solver::published(50, 1000))
        .work();
    assert_eq!((work.steps, work.factorisations), (1000, 1));
    assert!(work.solves <= 1100, "{work:?}");
}
