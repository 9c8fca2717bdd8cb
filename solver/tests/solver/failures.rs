//! Bad input is refused before any work, and a run that fails says when.

use approx::assert_abs_diff_eq;
use spline_solver::{End, Error, History, Problem, Solver, Space};

fn blamed<T>(result: Result<T, Error>) -> &'static str {
    match result {
        Err(Error::Invalid { setting, .. }) => setting,
        _ => "nothing",
    }
}

fn beam() -> Problem {
    Problem::new(0.5)
        .y_xxxx(1.0)
        .forcing(|_, _| panic!("no work may start"))
}

#[test]
fn a_bad_problem_names_its_setting() {
    let clamped = || End::default().clamped(|_| 0.0);
    let cases = [
        (Problem::new(0.0), "order"),
        (Problem::new(2.01), "order"),
        (Problem::new(f64::NAN), "order"),
        (Problem::new(1.5), "initial_velocity"),
        (beam().y_xxxx(-1.0), "equation"),
        (beam().y_xxxx(0.0).y_xx(1.0), "equation"),
        (beam().linear(f64::NAN), "equation"),
        (beam().domain(1.0, 0.0), "domain"),
        (beam().domain(0.0, 1e-200), "domain"),
        (beam().end_time(0.0), "end_time"),
        (
            beam().y_xxxx(0.0).y_xx(-1.0).ends(clamped(), clamped()),
            "ends",
        ),
    ];
    for (problem, setting) in cases {
        assert_eq!(blamed(Solver::best(10, 10).solve(&problem)), setting);
    }
}

#[test]
fn a_bad_grid_or_option_names_its_setting() {
    let cases = [
        (Solver::best(0, 10), "cells"),
        (Solver::published(3, 10), "cells"),
        (Solver::best(usize::MAX, 10), "cells"),
        (Solver::best(2_000_000, 10), "cells"),
        (
            Solver::published(10_000, 100_000).history(History::Direct),
            "cells",
        ),
        (Solver::best(10, 0), "steps"),
        (Solver::best(10, usize::MAX), "steps"),
        (Solver::published(10, 10).weight(1.5), "theta"),
        (Solver::best(10, 10).weight(0.5), "method"),
    ];
    for (solver, setting) in cases {
        assert_eq!(blamed(solver.solve(&beam())), setting);
    }
    assert_eq!(blamed(Space::quintic(3.2)), "theta");
    assert_eq!(blamed(Space::extended_cubic(-2.0)), "lambda");
}

#[test]
fn a_scheme_of_the_wrong_form_is_refused() {
    let second = |reach: f64| {
        [
            (0, -reach, 1.0),
            (0, 0.0, -2.0),
            (0, reach, 1.0),
            (2, 0.0, -reach * reach),
        ]
    };
    assert_eq!(blamed(Space::new(&[], &[])), "space");
    assert_eq!(blamed(Space::new(&second(0.5), &[])), "space");
    assert_eq!(
        blamed(Space::new(
            &[(0, -1.0, 1.0), (0, 1.0, -1.0), (1, 0.0, 2.0)],
            &[]
        )),
        "space"
    );
    let unclosed = Space::new(&second(2.0), &[]).unwrap();
    assert_eq!(
        blamed(Solver::best(10, 10).space(unclosed).solve(&beam())),
        "space"
    );
    let heat = beam().y_xxxx(0.0).y_xx(-1.0);
    assert_eq!(
        blamed(
            Solver::best(10, 10)
                .space(Space::tuned_quintic())
                .solve(&heat)
        ),
        "space"
    );
}

#[test]
fn blow_up_names_its_time() {
    // y' = y^2 from 1 is 1/(1 - t).
    let problem = Problem::new(1.0)
        .reaction(|y, _, _| -y * y)
        .initial(|_| 1.0)
        .end_time(2.0);
    let Err(Error::Newton { time, .. }) = Solver::best(1, 1001).solve(&problem) else {
        panic!()
    };
    assert_abs_diff_eq!(time, 1.0, epsilon = 0.003);
    let Err(Error::BlowUp { time }) = Solver::published(1, 1001).solve(&problem) else {
        panic!()
    };
    assert_abs_diff_eq!(time, 1.0, epsilon = 0.05);
}

#[test]
fn a_singular_step_names_its_time() {
    let problem = Problem::new(1.0).linear(-4.0).initial(|_| 1.0);
    assert_eq!(
        Solver::published(1, 4).solve(&problem).err(),
        Some(Error::Singular { time: 0.25 })
    );
}

#[test]
fn data_that_is_not_finite_is_named_with_its_place() {
    let heat = Problem::new(0.5).y_xx(-1.0);
    let cases = [
        (heat.clone().forcing(|x, _| 1.0 / (x - 0.5)), "forcing", 0.5),
        (heat.clone().initial(|x| x.ln()), "initial value", 0.0),
        (
            heat.clone().reaction(|y, _, _| (y - 1.0).sqrt()),
            "reaction term",
            0.0,
        ),
        (
            heat.ends(End::default(), End::value(|t| (0.5 - t).sqrt())),
            "boundary data",
            1.0,
        ),
    ];
    for (problem, name, place) in cases {
        for solver in [Solver::best(4, 4), Solver::published(4, 4)] {
            let error = solver.solve(&problem).unwrap_err();
            assert!(
                matches!(error, Error::NotFinite { what, x, .. } if (what, x) == (name, place)),
                "{error}"
            );
        }
    }
}
