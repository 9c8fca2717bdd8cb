//! The library returns what the command prints.

use crate::run;
use knotary::solve::Computed;
use knotary::{Assignment, Error, InlineScheme, Input, Source, audit, derive, emit, solve};
use serde_json::Value as Json;

fn assert_prints(result: &impl serde::Serialize, command: &str) {
    let mut printed = run(&Vec::from_iter(command.split(' ').chain(["--json"]))).json();
    let mut returned: Json = serde_json::from_str(&serde_json::to_string(result).unwrap()).unwrap();
    for document in [&mut printed, &mut returned] {
        document.as_object_mut().unwrap().remove("seconds");
    }
    assert_eq!(returned, printed, "{command}");
}

#[test]
fn derive_gives_exact_weights() {
    let mut request = derive::Request::new(Input::File("trig-cubic".into()));
    request.set = vec![Assignment {
        name: "theta".into(),
        value: "0".into(),
    }];
    request.analyse = true;
    let derivation = knotary::derive(&request, &mut ()).unwrap();
    let interior = &derivation.relations[0];
    assert_eq!(
        (interior.order, interior.error[0].coefficient.to_string()),
        (2, "-1/12".into())
    );
    assert_prints(&derivation, "derive trig-cubic --set theta=0 --analyse");
}

#[test]
fn audit_gives_findings() {
    let mut claim = audit::InlineClaim::equation("y'[0]=(y[1]-y[-1])/h");
    claim.order = Some(2);
    let audit = knotary::audit(&audit::Request::new(Input::Inline(claim)), &mut ()).unwrap();
    assert_eq!(audit.findings[0].verdict, audit::Verdict::Refuted);
    assert_prints(&audit, "audit -e y'[0]=(y[1]-y[-1])/h --order 2");
}

#[test]
fn emit_gives_code_whose_first_line_regenerates_it() {
    let mut scheme = InlineScheme::default();
    (scheme.span, scheme.continuity, scheme.between) =
        (Some("1,x,x^2".into()), Some(1), vec![0, 1]);
    let mut request = emit::Request::new(Input::Inline(scheme));
    request.language = Some(emit::Language::Python);
    let emitted = knotary::emit(&request, &mut ()).unwrap();
    let command = "emit --span 1,x,x^2 --continuity 1 --between 0,1 --lang python";
    assert!(
        emitted
            .code
            .lines()
            .next()
            .unwrap()
            .replace('"', "")
            .contains(command),
        "{}",
        emitted.code
    );
    assert_prints(&emitted, command);
}

#[test]
fn solve_gives_a_run_or_a_study() {
    let mut request = solve::Request::new(Input::File("beam-linear".into()));
    (request.cells, request.steps, request.method) = (10, 4, solve::Method::Published);
    let command = "solve beam-linear --cells 10 --steps 4 --method published";
    assert_prints(&knotary::solve(&request, &mut ()).unwrap(), command);
    (request.study, request.levels) = (Some(solve::Refinement::Space), 2);
    let solved = knotary::solve(&request, &mut ()).unwrap();
    let Computed::Study(study) = &solved.computed else {
        panic!("{solved:?}")
    };
    let order = (study.grids[0].max_error / study.grids[1].max_error).log2();
    assert!(
        study.grids[1].max_order == Some(order) && order >= 6.0,
        "{study:?}"
    );
    assert_prints(&solved, &format!("{command} --study space --levels 2"));
}

#[test]
fn text_needs_no_file_and_warnings_reach_the_observer() {
    let text = "order = 1\nequation = 'Dt(y) = y_xx + f'\nexact = 't x'\ndefine = { k = 1 }";
    let request = solve::Request::new(Input::Text(Source::new("heat", text)));
    let mut warnings: Vec<Error> = Vec::new();
    assert_eq!(
        knotary::solve(&request, &mut warnings).unwrap().title,
        "heat"
    );
    assert_eq!(
        Vec::from_iter(warnings.iter().map(Error::message)),
        ["`k` is defined, but nothing uses it"]
    );
}
