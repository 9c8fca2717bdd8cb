//! The sum of exponentials against the direct sum.

use crate::known::Known;
use spline_solver::{History, Solver};

fn assert_agree(known: &Known, solver: Solver) {
    let direct = known.solve(solver.clone().history(History::Direct));
    let gap = known.solve(solver).errors(|x| direct.at(x).unwrap()).max;
    assert!(gap < 1e-12, "order {}: {gap:e}", known.order);
}

#[test]
fn they_agree_on_equal_and_on_graded_steps() {
    for order in [0.01, 0.4, 0.999, 1.001, 1.6] {
        let known = Known {
            powers: vec![(1.0, 0.0), (1.0, order)],
            ..Known::klein_gordon(order).moving()
        };
        assert_agree(&known, Solver::published(40, 150));
        assert_agree(&known, Solver::best(6, 9));
    }
}

#[test]
fn they_agree_on_a_grid_that_is_shared_between_threads() {
    assert_agree(&Known::klein_gordon(1.5), Solver::published(8300, 35));
}
