//! The public items of `spline-solver` 0.1.0.

use super::is;
use spline_solver as api;

fn error() {
    fn variants(it: &api::Error) {
        match it {
            api::Error::Invalid { setting, reason } => {
                is::<&'static str>(setting);
                is::<String>(reason);
            }
            api::Error::NotFinite { what, x, time } => {
                is::<&'static str>(what);
                is::<f64>(x);
                is::<f64>(time);
            }
            api::Error::BlowUp { time } => is::<f64>(time),
            api::Error::Singular { time } => is::<f64>(time),
            api::Error::Newton { time, size } => {
                is::<f64>(time);
                is::<f64>(size);
            }
            _ => {}
        }
    }
    implements!(api::Error: Send + Sync + Clone + std::fmt::Debug + PartialEq + std::error::Error + std::fmt::Display);
}

fn items() {
    fn result<T>(alias: api::Result<T>) -> std::result::Result<T, api::Error> {
        alias
    }
    fn sampler<'a>(alias: api::Sampler<'a>) -> Box<dyn FnMut(f64, &[f64], &mut [f64]) + 'a> {
        alias
    }
    fn term(alias: api::Term) -> (u32, f64, f64) {
        alias
    }
}

fn end() {
    fn value(value: impl Fn(f64) -> f64 + Send + Sync + 'static) -> api::End {
        api::End::value(value)
    }
    fn simply_supported(
        this: api::End,
        y_xx: impl Fn(f64) -> f64 + Send + Sync + 'static,
    ) -> api::End {
        api::End::simply_supported(this, y_xx)
    }
    fn clamped(this: api::End, y_x: impl Fn(f64) -> f64 + Send + Sync + 'static) -> api::End {
        api::End::clamped(this, y_x)
    }
    implements!(api::End: Send + Sync + Clone + Default);
}

fn grid_function() {
    struct Mine;
    impl api::GridFunction for Mine {
        fn on_grid<'a>(&'a self, _: &[f64]) -> api::Sampler<'a> {
            unreachable!()
        }
    }
    let _: &dyn api::GridFunction = &Mine;
}

fn problem() {
    let _: fn(f64) -> api::Problem = api::Problem::new;
    let _: fn(api::Problem, f64) -> api::Problem = api::Problem::y_xxxx;
    let _: fn(api::Problem, f64) -> api::Problem = api::Problem::y_xx;
    let _: fn(api::Problem, f64) -> api::Problem = api::Problem::linear;
    fn reaction(
        this: api::Problem,
        g: impl Fn(f64, f64, f64) -> f64 + Send + Sync + 'static,
    ) -> api::Problem {
        api::Problem::reaction(this, g)
    }
    fn reaction_on_grid(this: api::Problem, g: impl api::GridFunction + 'static) -> api::Problem {
        api::Problem::reaction_on_grid(this, g)
    }
    fn forcing(
        this: api::Problem,
        f: impl Fn(f64, f64) -> f64 + Send + Sync + 'static,
    ) -> api::Problem {
        api::Problem::forcing(this, f)
    }
    fn forcing_on_grid(this: api::Problem, f: impl api::GridFunction + 'static) -> api::Problem {
        api::Problem::forcing_on_grid(this, f)
    }
    let _: fn(api::Problem, f64, f64) -> api::Problem = api::Problem::domain;
    let _: fn(api::Problem, f64) -> api::Problem = api::Problem::end_time;
    fn initial(this: api::Problem, y: impl Fn(f64) -> f64 + Send + Sync + 'static) -> api::Problem {
        api::Problem::initial(this, y)
    }
    fn initial_velocity(
        this: api::Problem,
        y_t: impl Fn(f64) -> f64 + Send + Sync + 'static,
    ) -> api::Problem {
        api::Problem::initial_velocity(this, y_t)
    }
    let _: fn(api::Problem, api::End, api::End) -> api::Problem = api::Problem::ends;
    let _: fn(&api::Problem) -> u32 = api::Problem::space_derivative;
    let _: fn(&api::Problem) -> api::Result<()> = api::Problem::check;
    implements!(api::Problem: Send + Sync + Clone);
}

fn errors() {
    fn fields(it: api::Errors) {
        is::<f64>(&it.max);
        is::<f64>(&it.l2);
        is::<f64>(&it.relative_l2);
    }
    implements!(api::Errors: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq);
}

fn frame() {
    fn fields<'a>(it: api::Frame<'a>) {
        is::<usize>(&it.step);
        is::<f64>(&it.time);
        is::<&'a [f64]>(&it.nodes);
        is::<&'a [f64]>(&it.values);
    }
    fn errors<'i>(this: &api::Frame<'i>, exact: impl Fn(f64) -> f64) -> api::Errors {
        api::Frame::errors(this, exact)
    }
    implements!(api::Frame<'static>: Send + Sync + Clone + Copy + std::fmt::Debug);
}

fn solution() {
    let _: fn(&api::Solution) -> &[f64] = api::Solution::nodes;
    let _: fn(&api::Solution) -> &[f64] = api::Solution::values;
    let _: fn(&api::Solution, f64) -> Option<f64> = api::Solution::at;
    fn errors(this: &api::Solution, exact: impl Fn(f64) -> f64) -> api::Errors {
        api::Solution::errors(this, exact)
    }
    let _: fn(&api::Solution) -> api::Work = api::Solution::work;
    let _: fn(&api::Solution) -> &[String] = api::Solution::warnings;
    implements!(api::Solution: Send + Sync + Clone + std::fmt::Debug);
}

fn work() {
    fn fields(it: api::Work) {
        is::<usize>(&it.steps);
        is::<usize>(&it.factorisations);
        is::<usize>(&it.solves);
    }
    implements!(api::Work: Send + Sync + Clone + Copy + std::fmt::Debug + Default + PartialEq + Eq);
}

fn solver() {
    let _: fn(usize, usize) -> api::Solver = api::Solver::best;
    let _: fn(usize, usize) -> api::Solver = api::Solver::published;
    let _: fn(api::Solver, api::Space) -> api::Solver = api::Solver::space;
    let _: fn(api::Solver, api::History) -> api::Solver = api::Solver::history;
    let _: fn(api::Solver, f64) -> api::Solver = api::Solver::weight;
    let _: fn(api::Solver, f64) -> api::Solver = api::Solver::history_factor;
    let _: fn(&api::Solver, &api::Problem) -> api::Result<Vec<String>> = api::Solver::check;
    let _: fn(&api::Solver, &api::Problem) -> api::Result<api::Solution> = api::Solver::solve;
    fn solve_with(
        this: &api::Solver,
        problem: &api::Problem,
        observe: impl FnMut(api::Frame<'_>),
    ) -> api::Result<api::Solution> {
        api::Solver::solve_with(this, problem, observe)
    }
    implements!(api::Solver: Send + Sync + Clone + std::fmt::Debug);
}

fn space() {
    let _: fn(&[api::Term], &[&[api::Term]]) -> api::Result<api::Space> = api::Space::new;
    let _: fn() -> api::Space = api::Space::compact;
    let _: fn() -> api::Space = api::Space::tuned_quintic;
    let _: fn(f64) -> api::Result<api::Space> = api::Space::quintic;
    let _: fn(f64) -> api::Result<api::Space> = api::Space::extended_cubic;
    let _: fn(api::Space, api::Space) -> api::Space = api::Space::tending_to;
    let _: fn(&api::Space) -> i32 = api::Space::order;
    let _: fn(&api::Space) -> u32 = api::Space::derivative;
    implements!(api::Space: Send + Sync + Clone + std::fmt::Debug);
}

fn history() {
    fn variants(it: &api::History) {
        match it {
            api::History::Fast => {}
            api::History::Direct => {}
            _ => {}
        }
    }
    implements!(api::History: Send + Sync + Clone + Copy + std::fmt::Debug + Default + PartialEq + Eq);
}
