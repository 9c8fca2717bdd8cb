//! Claims that are judged by numbers: each kind reaches each of its verdicts, for the right reason.

use spline_symbolic::{Result, Source};
use spline_verify::{Finding, Paper, Verdict};

fn read(text: &str) -> Result<Paper> {
    Paper::read(&Source::new("test.toml", text))
}

fn judge(sections: &str, claim: &str) -> Finding {
    read(&format!("{sections}\n[[claim]]\nid = 'it'\n{claim}"))
        .unwrap()
        .judge_id("it")
        .unwrap()
}

/// What the L1 formula gives on the exponential beam, as computed independently.
const BEAM: &str = "[table.T]\nproblem = 'beam-exp'\nset = { steps = 'cells' }\ncolumns = ['cells', 'max', 'rate']\n\
                    rows = [[10, 8.3055e-3, '-'], [20, '3.0785 \\times 10^{-3}', 1.4318], [40, 1.1232e-3, 1.4546]]";

#[test]
fn a_true_table_is_reproduced_and_one_wrong_entry_spoils_it() {
    let claim = "run = 'table'\ntable = 'T'\ntolerance = 0";
    assert_eq!(judge(BEAM, claim).verdict, Verdict::Reproduced);
    let finding = judge(&BEAM.replace("1.1232e-3", "1.1235e-3"), claim);
    assert!(
        finding.verdict == Verdict::NotReproduced && finding.diagnosis.contains("2 of 3 agree"),
        "{finding:?}"
    );
}

#[test]
fn a_scan_finds_a_parameter_that_a_table_leaves_out() {
    let table = |lambda: &str| {
        format!(
            "[table.T]\nproblem = 'klein-gordon'\nset = {{ steps = 40{lambda} }}\ncolumns = ['cells', 'x', 'error']\nrows = [[10, 0.5, 1.0], [20, 0.1, 1.0], [40, 0.3, 1.0]]"
        )
    };
    let ours = judge(&table(", lambda = 0.0731"), "run = 'table'\ntable = 'T'");
    let printed = ours.tables[0].rows.iter().fold(table(""), |table, row| {
        table.replacen("1.0]", &format!("{}]", row[3]), 1)
    });
    assert_eq!(
        judge(&printed, "run = 'table'\ntable = 'T'").verdict,
        Verdict::NotReproduced
    );
    let finding = judge(
        &printed,
        "run = 'table'\ntable = 'T'\nscan = { lambda = [-1.9, 1] }\ntolerance = 0.001",
    );
    assert!(
        finding.verdict == Verdict::Reproduced && finding.diagnosis.contains("lambda = 0.073"),
        "{finding:?}"
    );
}

#[test]
fn a_value_fitted_to_each_run_is_no_reproduction() {
    let table = "[table.T]\nproblem = 'klein-gordon'\nset = { steps = 40 }\ncolumns = ['cells', 'max']\nrows = [[10, 3.00e-2], [20, 1.00e-3]]";
    let finding = judge(
        table,
        "run = 'table'\ntable = 'T'\nscan = { lambda = [-1, 1] }",
    );
    assert!(
        finding.verdict == Verdict::NotReproduced && finding.diagnosis.contains("2 of 2 runs"),
        "{finding:?}"
    );
}

#[test]
fn orders_may_be_rounded_or_truncated_but_no_further_off() {
    let verdict =
        |rate: &str| judge(&BEAM.replace("1.4318", rate), "run = 'orders'\ntable = 'T'").verdict;
    assert_eq!(
        ["1.4318", "1.43", "1.431", "1.432", "1"].map(verdict),
        [Verdict::Rounded; 5]
    );
    assert_eq!(["1.4315", "1.45", "2"].map(verdict), [Verdict::Refuted; 3]);
}

#[test]
fn a_misprinted_exponent_is_found() {
    let finding = judge(
        &BEAM.replace("10^{-3}", "10^{-5}"),
        "run = 'orders'\ntable = 'T'",
    );
    assert!(
        finding.witness.is_some() && finding.diagnosis.contains("3.0785e-3 for 3.0785e-5"),
        "{finding:?}"
    );
}

#[test]
fn an_l2_error_must_lie_between_the_bounds_that_the_maximum_sets() {
    let verdict = |l2: &str| {
        let table = format!(
            "[table.T]\nproblem = 'beam-exp'\nset = {{ cells = 100, steps = 1 }}\ncolumns = ['max', 'l2']\nrows = [[1.000, {l2}]]"
        );
        judge(&table, "run = 'norms'\ntable = 'T'").verdict
    };
    assert_eq!(
        ["0.1000", "0.707", "1.005"].map(verdict),
        [Verdict::Rounded; 3]
    );
    assert_eq!(["0.0997", "1.008"].map(verdict), [Verdict::Refuted; 2]);
}

fn pointwise(name: &str, problem: &str, second: &str) -> String {
    format!(
        "[table.{name}]\nproblem = '{problem}'\nset = {{ cells = 10, steps = 10 }}\ncolumns = ['x', 'error']\nrows = [[0.3, 1.234e-5], [0.7, {second}]]\n"
    )
}

#[test]
fn mirrored_errors_and_repeated_errors_must_be_equal() {
    for (second, verdict) in [
        ("1.23e-5", Verdict::Rounded),
        ("1.234e-6", Verdict::Refuted),
    ] {
        let tables = pointwise("A", "beam-exp", "1.234e-5") + &pointwise("B", "beam-exp", second);
        assert_eq!(
            judge(&tables, "run = 'symmetry'\ntable = 'B'").verdict,
            verdict
        );
        assert_eq!(
            judge(&tables, "run = 'agreement'\ntable = ['A', 'B']").verdict,
            verdict
        );
    }
}

#[test]
fn a_stated_order_is_a_bound_and_is_undecided_where_it_cannot_be_seen() {
    let own = "[problem.heat]\norder = 0.5\nequation = 'Dt(y) = y_xx + f'\nexact = 't^power sin(pi x)'\ndefine = { power = 1 }";
    let verdict = |rest: &str| {
        judge(
            own,
            &format!("run = 'convergence'\nproblem = 'heat'\n{rest}"),
        )
        .verdict
    };
    let in_space = |rate: u32, power: u32| {
        verdict(&format!(
            "in = 'space'\nrate = {rate}\nset = {{ cells = 10, steps = 5, power = {power} }}"
        ))
    };
    assert_eq!(
        [1, 2, 3].map(|rate| in_space(rate, 1)),
        [
            Verdict::Reproduced,
            Verdict::Reproduced,
            Verdict::NotReproduced
        ]
    );
    // The error in time hides the order in space.
    assert_eq!(in_space(2, 3), Verdict::Undecided);
    assert_eq!(
        verdict("in = 'time'\nrate = 2\nmethod = 'best'\nset = { cells = 500, steps = 1 }"),
        Verdict::Undecided
    );
}

#[test]
fn a_printed_solution_is_compared_between_the_nodes_too() {
    let own = "[problem.cubic]\norder = 0.5\nequation = 'Dt(y) = y_xx + f'\nexact = 't x^3/3'";
    let verdict = |piece: &str| {
        judge(
            own,
            &format!(
                "run = 'solution'\nproblem = 'cubic'\nset = {{ cells = 2, steps = 1 }}\npieces = [[0, 0.5, '{piece}']]"
            ),
        )
        .verdict
    };
    assert_eq!(
        ["x^3/3", "0.3333 x^3"].map(verdict),
        [Verdict::Reproduced; 2]
    );
    assert_eq!(
        ["x^2/6", "0.3331 x^3"].map(verdict),
        [Verdict::NotReproduced; 2]
    );
}

#[test]
fn a_fault_in_a_claim_is_found_before_anything_runs() {
    let rerun = "run = 'table'\ntable = 'T'";
    let cases = [
        (BEAM.to_owned(), "run = 'tabel'", "did you mean `table`"),
        (
            BEAM.to_owned(),
            "run = 'table'\ntable = 'Second'",
            "no table named",
        ),
        (
            BEAM.to_owned(),
            "run = 'table'\ntable = 'T'\nmethods = ['mine']",
            "no method named",
        ),
        (
            BEAM.to_owned(),
            "run = 'table'\ntable = 'T'\nscan = { theta = [0, 4] }",
            "between -pi and pi",
        ),
        (
            BEAM.to_owned(),
            "run = 'norms'\ntable = 'T'",
            "nothing to compare",
        ),
        (BEAM.replace("'max'", "'mx'"), rerun, "did you mean `max`"),
        (BEAM.replace(", '-'", ""), rerun, "this row has 2 values"),
        (
            BEAM.replace("steps = 'cells'", ""),
            rerun,
            "`steps` has no value",
        ),
        (BEAM.replace("[10,", "[2,"), rerun, "at least 4"),
        (
            BEAM.replace("[10,", "[100000,"),
            rerun,
            "limit on cells times steps",
        ),
        (
            pointwise("T", "beam-exp", "1e-5").replace("0.7", "0.75"),
            rerun,
            "not on the grid",
        ),
        (
            pointwise("T", "klein-gordon-quadratic", "1e-5"),
            "run = 'symmetry'\ntable = 'T'",
            "not its own mirror image",
        ),
    ];
    for (sections, claim, cause) in cases {
        let error = read(&format!("{sections}\n[[claim]]\nid = 'it'\n{claim}"))
            .err()
            .expect(cause);
        assert!(
            error.to_string().contains(cause) && error.span().is_some(),
            "{error}"
        );
    }
}

/// The measure and, where errors at points have a column for each order, that order.
fn printed_column(row: &[String]) -> String {
    let order = row[0]
        .split(", ")
        .find(|part| part.starts_with("order") && row[0].contains("x ="));
    format!("{} {}", row[1], order.unwrap_or_default())
}

/// Every verdict of a paper's runs is the expected one, and the best method beats each printed column.
fn check_runs(text: &str) {
    for finding in read(text).unwrap().audit(&mut |_| {}).unwrap().findings {
        assert_eq!(
            Some(finding.verdict),
            finding.expected,
            "{}: {}",
            finding.id,
            finding.diagnosis
        );
        let Some(table) = finding
            .tables
            .iter()
            .find(|table| table.columns.last().is_some_and(|name| name == "best"))
        else {
            continue;
        };
        let largest = |measure: &str, column: usize| {
            let rows = table
                .rows
                .iter()
                .filter(|row| printed_column(row) == measure);
            rows.map(|row| row[column].parse::<f64>().unwrap())
                .fold(0.0, f64::max)
        };
        for measure in table.rows.iter().map(|row| printed_column(row)) {
            assert!(
                largest(&measure, table.columns.len() - 1) < largest(&measure, 2),
                "{}: {measure}",
                finding.id
            );
        }
    }
}

#[test]
fn the_runs_of_amin2019_have_their_expected_verdicts() {
    check_runs(include_str!("../papers/amin2019-runs.toml"));
}

#[test]
fn the_runs_of_amin2020_have_their_expected_verdicts() {
    check_runs(include_str!("../papers/amin2020-runs.toml"));
}

#[test]
fn the_example_of_the_manual_holds() {
    let manual = std::fs::read_to_string(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../docs/experiments.md"
    ))
    .unwrap();
    let example = manual
        .split("```toml")
        .nth(1)
        .and_then(|rest| rest.split("```").next())
        .unwrap();
    let audit = read(example).unwrap().audit(&mut |_| {}).unwrap();
    assert_eq!(
        audit.counts(),
        [(Verdict::Reproduced, 2), (Verdict::Rounded, 1)]
    );
}

#[test]
fn an_order_may_be_counted_in_space_or_in_time() {
    let verdict = |first: &str, second: &str| {
        let rows = format!(
            "[[10, 10, 1.60e-2, '-'], [20, 40, 4.00e-3, {first}], [40, 160, 1.00e-3, {second}]]"
        );
        let table =
            format!("[table.T]\ncolumns = ['cells', 'steps', 'max', 'rate']\nrows = {rows}");
        judge(&table, "run = 'orders'\ntable = 'T'").verdict
    };
    assert_eq!(
        [verdict("2.00", "2.00"), verdict("1.00", "1.00")],
        [Verdict::Rounded; 2]
    );
    assert_eq!(verdict("2.00", "1.00"), Verdict::Refuted);
}

/// A table of the problem with these keys, or of none.
fn table_of(problem: &str, columns: &str, rows: &str) -> String {
    let named = if problem.is_empty() {
        ""
    } else {
        "problem = 'p'"
    };
    format!("[problem.p]\n{problem}\n[table.T]\n{named}\ncolumns = {columns}\nrows = {rows}")
}

#[test]
fn norms_need_no_problem_that_the_solver_can_run() {
    let verdict = |problem: &str, l2: &str| {
        judge(
            &table_of(
                problem,
                "['cells', 'max', 'l2']",
                &format!("[[100, 1.000, {l2}]]"),
            ),
            "run = 'norms'\ntable = 'T'",
        )
        .verdict
    };
    for problem in [
        "",
        "equation = 'u_t + u u_x = 0'",
        "order = 2.5\nequation = 'Dt(y) = y(t - 1)'\nexact = 'x t'",
    ] {
        let problem = format!("{problem}\ndomain = [0, 4]");
        assert_eq!(
            ["2.000", "2.020", "0.190"].map(|l2| verdict(&problem, l2)),
            [Verdict::Rounded, Verdict::Refuted, Verdict::Refuted]
        );
    }
    assert_eq!(
        ["1.000", "2.000"].map(|l2| verdict("", l2)),
        [Verdict::Rounded, Verdict::Undecided]
    );
    let relative = |printed: &str| {
        let rows = format!("[[0.25, 0.5, 1.000e-3, {printed}]]");
        judge(
            &table_of(
                "exact = 'x t'",
                "['x', 't', 'error', 'relative_error']",
                &rows,
            ),
            "run = 'norms'\ntable = 'T'",
        )
        .verdict
    };
    assert_eq!(
        ["8.000e-3", "4.000e-3"].map(relative),
        [Verdict::Rounded, Verdict::Refuted]
    );
}

#[test]
fn symmetry_takes_an_odd_solution_and_any_equation_that_keeps_it() {
    let verdict = |problem: &str, second: &str| {
        let table = table_of(
            problem,
            "['x', 'error']",
            &format!("[[0.3, 1.234e-5], [0.7, {second}]]"),
        );
        read(&format!(
            "{table}\n[[claim]]\nid = 'it'\nrun = 'symmetry'\ntable = 'T'"
        ))
        .map(|paper| paper.judge_id("it").unwrap().verdict)
    };
    let problem = |equation: &str, waves: u32| {
        format!("order = 0.5\nequation = '{equation}'\nexact = 't sin({waves} pi x)'")
    };
    for problem in [
        problem("Dt(y) = y_xx + f", 2),
        problem("Dt(y) + y_xxxx + y^3 + sin(y) = f", 2),
        problem("u_t + u u_x = nu u_xx + f", 2),
        problem("y_tt = x (1 - x) y_xx + y^2 + exp(x)", 1),
        "exact = 't cos(pi x)'".to_owned(),
    ] {
        assert_eq!(
            ["1.23e-5", "1.24e-6"].map(|second| verdict(&problem, second).unwrap()),
            [Verdict::Rounded, Verdict::Refuted],
            "{problem}"
        );
    }
    for problem in [
        problem("Dt(y) + y^2 = y_xx + f", 2),
        problem("Dt(y) + sqrt(y) = y_xx + f", 2),
        problem("u_t + u u_x = u_xx + f", 1),
        problem("Dt(y) + y_x = y_xx + f", 1),
        problem("Dt(y) + x y = y_xx + f", 1),
    ] {
        assert!(
            verdict(&problem, "1.24e-6")
                .unwrap_err()
                .message()
                .contains("not its own mirror image"),
            "{problem}"
        );
    }
    assert_eq!(verdict("", "1.24e-6").unwrap(), Verdict::Undecided);
}
