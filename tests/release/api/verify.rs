//! The public items of `spline-verify` 0.1.0.

use super::is;
use spline_verify as api;

fn plot_plot() {
    let _: fn(&str, &str, &str) -> api::plot::Plot = api::plot::Plot::new;
    let _: fn(api::plot::Plot) -> api::plot::Plot = api::plot::Plot::log_x;
    let _: fn(api::plot::Plot) -> api::plot::Plot = api::plot::Plot::log_y;
    fn series(
        this: api::plot::Plot,
        name: &str,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> api::plot::Plot {
        api::plot::Plot::series(this, name, points)
    }
    let _: fn(&api::plot::Plot) -> &str = api::plot::Plot::title;
    let _: fn(&api::plot::Plot) -> String = api::plot::Plot::to_svg;
    implements!(api::plot::Plot: Send + Sync + Clone + std::fmt::Debug);
}

fn problem_method() {
    fn fields(it: api::problem::Method) {
        is::<Option<f64>>(&it.theta);
        is::<Option<f64>>(&it.lambda);
        is::<Option<api::problem::ChosenSpace>>(&it.space);
        is::<spline_solver::History>(&it.history);
    }
    let _: fn() -> api::problem::Method = api::problem::Method::best;
    let _: fn() -> api::problem::Method = api::problem::Method::published;
    let _: fn(
        &api::problem::Method,
        &api::problem::Model,
        usize,
        usize,
    ) -> spline_symbolic::Result<spline_solver::Solver> = api::problem::Method::solver;
    let _: fn(&api::problem::Method, &api::problem::Model) -> String =
        api::problem::Method::describe;
    implements!(api::problem::Method: Send + Sync + Clone + std::fmt::Debug);
}

fn problem_model() {
    let _: fn(&api::problem::Model) -> &spline_solver::Problem = api::problem::Model::problem;
    let _: fn(&api::problem::Model) -> f64 = api::problem::Model::order;
    let _: fn(&api::problem::Model) -> [f64; 2] = api::problem::Model::domain;
    let _: fn(&api::problem::Model) -> f64 = api::problem::Model::end_time;
    let _: fn(&api::problem::Model) -> &[spline_symbolic::Error] = api::problem::Model::warnings;
    fn exact(this: &api::problem::Model) -> Option<impl Fn(f64, f64) -> f64 + '_> {
        api::problem::Model::exact(this)
    }
    let _: fn(&api::problem::Model, &spline_solver::Solution) -> Option<spline_solver::Errors> =
        api::problem::Model::errors;
    fn solve(
        this: &api::problem::Model,
        solver: &spline_solver::Solver,
        observe: impl FnMut(spline_solver::Frame<'_>),
    ) -> spline_symbolic::Result<spline_solver::Solution> {
        api::problem::Model::solve(this, solver, observe)
    }
    implements!(api::problem::Model: Send + Sync + Clone);
}

fn problem_chosen_space() {
    let _: fn(
        &spline_symbolic::Source,
        &api::problem::Model,
        &[String],
        &[(String, spline_symbolic::algebra::Value)],
    ) -> spline_symbolic::Result<api::problem::ChosenSpace> = api::problem::ChosenSpace::read;
    fn relations(this: &api::problem::ChosenSpace) -> impl Iterator<Item = &str> {
        api::problem::ChosenSpace::relations(this)
    }
    let _: fn(&api::problem::ChosenSpace) -> &[spline_symbolic::Error] =
        api::problem::ChosenSpace::warnings;
    implements!(api::problem::ChosenSpace: Send + Sync + Clone + std::fmt::Debug);
}

fn problem_refinement() {
    fn variants(it: &api::problem::Refinement) {
        match it {
            api::problem::Refinement::Space => {}
            api::problem::Refinement::Time => {}
            api::problem::Refinement::Both => {}
            _ => {}
        }
    }
    implements!(api::problem::Refinement: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq);
}

fn problem_study_row() {
    fn fields(it: api::problem::StudyRow) {
        is::<usize>(&it.cells);
        is::<usize>(&it.steps);
        is::<spline_solver::Errors>(&it.errors);
        is::<Option<[f64; 3]>>(&it.orders);
        is::<Vec<String>>(&it.warnings);
    }
    implements!(api::problem::StudyRow: Send + Sync + Clone + std::fmt::Debug);
}

fn problem_items() {
    fn study(
        model: &api::problem::Model,
        method: &api::problem::Method,
        a2: (usize, usize),
        refinement: api::problem::Refinement,
        levels: u32,
        progress: impl FnMut(f64),
    ) -> spline_symbolic::Result<Vec<api::problem::StudyRow>> {
        api::problem::study(model, method, a2, refinement, levels, progress)
    }
    const _: &[(&str, &str)] = api::problem::BUILT_IN;
    let _: fn(&spline_symbolic::syntax::Expr) -> spline_symbolic::Result<f64> =
        api::problem::number;
}

fn problem_problem_file() {
    let _: fn(
        &spline_symbolic::Source,
        &mut Vec<spline_symbolic::Error>,
    ) -> spline_symbolic::Result<api::problem::ProblemFile> = api::problem::ProblemFile::parse;
    let _: fn(&api::problem::ProblemFile) -> Option<&str> = api::problem::ProblemFile::title;
    let _: fn(&api::problem::ProblemFile) -> &spline_symbolic::syntax::Equation =
        api::problem::ProblemFile::equation;
    fn settings(this: &api::problem::ProblemFile) -> impl Iterator<Item = &str> {
        api::problem::ProblemFile::settings(this)
    }
    let _: fn(
        &api::problem::ProblemFile,
        &[(String, f64)],
    ) -> spline_symbolic::Result<api::problem::Model> = api::problem::ProblemFile::model;
    implements!(api::problem::ProblemFile: Send + Sync + Clone + std::fmt::Debug);
}

fn report_items() {
    let _: fn(spline_symbolic::claim::Verdict) -> &'static str = api::report::meaning;
}

fn second_route_items() {
    let _: fn(&spline_symbolic::Scheme) -> spline_symbolic::Result<()> =
        api::second_route::check_scheme;
    let _: fn(&spline_symbolic::derive::Relation, i64) -> spline_symbolic::Result<bool> =
        api::second_route::has_order;
    let _: fn(
        &spline_symbolic::derive::Relation,
        &spline_symbolic::derive::Space,
    ) -> spline_symbolic::Result<bool> = api::second_route::is_exact_on;
}

fn data_table() {
    fn fields(it: api::DataTable) {
        is::<String>(&it.caption);
        is::<Vec<String>>(&it.columns);
        is::<Vec<Vec<String>>>(&it.rows);
    }
    implements!(api::DataTable: Send + Sync + Clone + std::fmt::Debug);
}

fn finding() {
    fn fields(it: api::Finding) {
        is::<String>(&it.id);
        is::<Option<String>>(&it.place);
        is::<spline_symbolic::claim::Verdict>(&it.verdict);
        is::<Option<spline_symbolic::claim::Verdict>>(&it.expected);
        is::<String>(&it.statement);
        is::<String>(&it.printed);
        is::<String>(&it.derived);
        is::<String>(&it.diagnosis);
        is::<Option<String>>(&it.witness);
        is::<Option<String>>(&it.cost);
        is::<Vec<api::Repair>>(&it.repairs);
        is::<Option<String>>(&it.same_slip_as);
        is::<Vec<String>>(&it.assumptions);
        is::<Vec<api::DataTable>>(&it.tables);
        is::<Vec<api::plot::Plot>>(&it.plots);
        is::<Vec<api::Line>>(&it.printed_lines);
        is::<Vec<api::Line>>(&it.derived_lines);
    }
    implements!(api::Finding: Send + Sync + Clone + std::fmt::Debug);
}

fn line() {
    fn fields(it: api::Line) {
        is::<Option<(spline_symbolic::syntax::Expr, &'static str)>>(&it.left);
        is::<spline_symbolic::syntax::Expr>(&it.right);
    }
    let _: fn(&api::Line, spline_symbolic::syntax::Style) -> String = api::Line::print;
    let _: fn(&[api::Line], spline_symbolic::syntax::Style) -> String = api::Line::join;
    implements!(api::Line: Send + Sync + Clone + std::fmt::Debug + PartialEq);
}

fn repair() {
    fn fields(it: api::Repair) {
        is::<&'static str>(&it.kind);
        is::<String>(&it.description);
        is::<Vec<api::Line>>(&it.lines);
    }
    implements!(api::Repair: Send + Sync + Clone + std::fmt::Debug);
}

fn audit() {
    fn fields(it: api::Audit) {
        is::<String>(&it.title);
        is::<Option<String>>(&it.citation);
        is::<Option<String>>(&it.text);
        is::<Vec<api::Finding>>(&it.findings);
        is::<Vec<api::Unchecked>>(&it.unchecked);
    }
    fn with_verdict(
        this: &api::Audit,
        verdict: spline_symbolic::claim::Verdict,
    ) -> impl Iterator<Item = &api::Finding> {
        api::Audit::with_verdict(this, verdict)
    }
    let _: fn(&api::Audit) -> Vec<(spline_symbolic::claim::Verdict, usize)> = api::Audit::counts;
    let _: fn(&api::Audit) -> String = api::Audit::to_html;
    let _: fn(&api::Audit) -> String = api::Audit::to_json;
    let _: fn(&api::Audit) -> String = api::Audit::to_latex;
    let _: fn(&api::Audit) -> String = api::Audit::to_markdown;
    let _: fn(&api::Audit) -> String = api::Audit::summary;
    let _: fn(&api::Audit, &api::Finding) -> Vec<(&'static str, String)> = api::Audit::remarks;
    implements!(api::Audit: Send + Sync + Clone + std::fmt::Debug);
}

fn paper() {
    let _: fn(&spline_symbolic::Source) -> spline_symbolic::Result<api::Paper> = api::Paper::read;
    let _: fn(
        &spline_symbolic::document::Table,
        &spline_symbolic::Source,
    ) -> spline_symbolic::Result<api::Paper> = api::Paper::from_table;
    fn warnings(this: &api::Paper) -> impl Iterator<Item = spline_symbolic::Error> {
        api::Paper::warnings(this)
    }
    fn ids(this: &api::Paper) -> impl Iterator<Item = &str> {
        api::Paper::ids(this)
    }
    let _: fn(&mut api::Paper, &str) -> spline_symbolic::Result<()> = api::Paper::keep_matching;
    let _: fn(&mut api::Paper) = api::Paper::skip_runs;
    let _: fn(&api::Paper, &str) -> spline_symbolic::Result<api::Finding> = api::Paper::judge_id;
    let _: fn(
        &api::Paper,
        &mut dyn FnMut(api::Progress<'_>),
    ) -> spline_symbolic::Result<api::Audit> = api::Paper::audit;
    implements!(api::Paper: Send + Sync);
}

fn progress() {
    fn fields<'a>(it: api::Progress<'a>) {
        is::<usize>(&it.done);
        is::<usize>(&it.total);
        is::<&'a str>(&it.id);
    }
    implements!(api::Progress<'static>: Send + Sync + Clone + Copy + std::fmt::Debug);
}

fn unchecked() {
    fn fields(it: api::Unchecked) {
        is::<String>(&it.what);
        is::<String>(&it.why);
    }
    implements!(api::Unchecked: Send + Sync + Clone + std::fmt::Debug);
}

fn items() {
    let _: fn(&str, &str, &str) = api::assert_claim;
    fn verdict(alias: api::Verdict) -> spline_symbolic::claim::Verdict {
        alias
    }
    const _: &[(&str, &str)] = api::PAPERS;
}
