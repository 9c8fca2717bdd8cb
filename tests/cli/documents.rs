//! An audit with no claim file.

use crate::{Json, run_in};

const PAPER: &str = r"We take <b>this</b>
\[ f'_i = \frac{f_{i+1} - f_{i-1}}{3h} \]
and
\[ \|f\| \le C \]";

#[test]
fn a_document_and_its_import_give_the_same_findings() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("paper.tex"), PAPER).unwrap();
    let run = |arguments: &[&str]| run_in(folder.path(), arguments, b"");
    assert_eq!(run(&["import", "paper.tex", "-o", "claims.txt"]).status, 0);
    let [direct, imported] =
        ["paper.tex", "claims.txt"].map(|name| run(&["audit", name, "--json"]));
    assert_eq!((direct.status, &direct.out), (0, &imported.out));
    let json: Json = serde_json::from_str(&direct.out).unwrap();
    let (claim, left) = (&json["claims"][0], &json["unchecked"][0]);
    assert!(
        claim["file"] == "paper.tex" && claim["line"] == 2 && claim["severity"] == "breaks-method"
    );
    assert_eq!(left["line"], 4);

    let checked = run(&["audit", "paper.tex", "--check", "--html", "report.html"]);
    assert!(
        checked.status == 1 && checked.err.starts_with("paper.tex:2: error: "),
        "{}",
        checked.err
    );
    let report = std::fs::read_to_string(folder.path().join("report.html")).unwrap();
    assert!(report.contains("We take &lt;b&gt;this"));
    assert_eq!(run(&["import", "paper.tex", "-o", "paper.tex"]).status, 2);
}

#[test]
fn the_first_page_ranks_what_matters_and_merges_one_cause() {
    let page = crate::run(&["audit", "amin2019", "--no-runs"]).out;
    let at = |part: &str| page.find(part).unwrap_or_else(|| panic!("{part}\n{page}"));
    assert!(at("break the method") < at("omega2, tuned-end-order"));
    assert!(at("omega2, tuned-end-order") < at("contradict a reported result"));
    assert!(at("contradict a reported result") < at("lemma-interior-h8"));
    assert!(at("the paper does not claim them") < at("tuned-constants-are-a-spline"));
    assert!(at("faults of the copy") < at("eq52-history"));
    assert!(at("only once a printed formula is mended") < at("error-left"));
    assert!(page.lines().count() < 45, "{page}");
}

#[test]
fn an_empty_document_does_not_pass_for_a_faultless_one() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("paper.tex"), "").unwrap();
    let run = crate::run_in(folder.path(), &["audit", "paper.tex", "--check"], b"");
    assert!(
        run.status == 2 && run.err.contains("is empty"),
        "{}",
        run.err
    );
}

#[test]
fn a_derived_formula_keeps_the_papers_letter() {
    let page = r"The second-order formula \[ u'_0 = \frac{-3 u_0 + 4 u_1 - u_2}{2h}. \]";
    let audit = crate::run_on(page, &["audit", "-", "--json"]).json();
    assert_eq!(
        audit["claims"][0]["derived"],
        "u'[0] = (-3*u[0] + 4*u[1] - u[2])/(2*h)"
    );
}
