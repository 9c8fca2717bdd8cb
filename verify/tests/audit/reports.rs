use crate::audit;

const HOSTILE: &str = r#"
title = '<script>alert(1)</script> \input{x} $ [a](b)'
[[claim]]
id = '"><img src=x> -->'
where = '=1+1 | <b>'
of = "7/45"
printed = "-7/45"
[[unchecked]]
what = "</ul><i>"
why = "100% & more"
"#;

#[test]
fn users_text_stays_text() {
    let audit = audit(HOSTILE).unwrap();
    for report in [audit.to_html(), audit.to_markdown()] {
        assert!(
            ["<script", "<img", "<b>", "<i>"]
                .iter()
                .all(|markup| !report.contains(markup)),
            "{report}"
        );
        assert!(report.contains("&lt;script&gt;"));
    }
    assert!(audit.to_markdown().contains(r"\[a\](b)"));
    assert!(audit.to_latex().contains(r"\textbackslash{}input\{x\} \$"));
}

#[test]
fn the_report_marks_only_what_differs_and_ends_with_what_was_not_checked() {
    let html =
        audit("[[claim]]\nid = 'c'\nof = '1/80 - a'\nprinted = '1/180 - a'\n[[unchecked]]\nwhat = 'W'\nwhy = 'Y'")
            .unwrap()
            .to_html();
    let marked: Vec<&str> = html
        .split("<mrow class=\"differs\">")
        .skip(1)
        .map(|rest| rest.split("</mrow>").next().unwrap())
        .collect();
    assert_eq!(marked, ["<mn>180</mn>", "<mn>80</mn>"]);
    assert!(
        html.find("Summary") < html.find("<article")
            && html.rfind("<article") < html.find("Not checked")
    );
    assert!(!html.contains("http") && !html.contains("<script"));
}

#[test]
fn greek_in_a_title_becomes_mathematics_in_latex() {
    let errata = audit(&HOSTILE.replace("alert(1)", "0 < α ≤ 1"))
        .unwrap()
        .to_latex();
    assert!(
        errata.contains(r"0 \textless{} $\alpha$ $\le$ 1"),
        "{errata}"
    );
}

#[test]
fn every_format_says_the_same_things_in_the_same_order() {
    let claim = "[[claim]]\nid = 'c'\nequation = 'y[1] - 2y[0] + y[-1] = h^2/12 (y2[1] + 11 y2[0] + y2[-1])'\norder = 4\nassume = 'A'";
    let audit = audit(claim).unwrap();
    let labels = |report: String, before: &str, after: char| -> Vec<String> {
        report
            .split(before)
            .skip(1)
            .map(|rest| rest.split(after).next().unwrap().to_owned())
            .collect()
    };
    let html = labels(audit.to_html(), "<dt>", '<');
    assert_eq!(html[..3], ["claim", "printed", "derived"]);
    assert_eq!(html.last().unwrap(), "assumed");
    assert_eq!(labels(audit.to_markdown(), "\n- ", ':'), html);
    assert_eq!(labels(audit.to_latex(), "\\emph{", ':'), html);
}
