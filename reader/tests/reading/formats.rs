//! The same formula and the same table, in each format.

use crate::{audit, lines};
use spline_verify::Verdict;

const WRONG: &str = r"f'_i = \frac{f_{i+1} - f_{i-1}}{3h}";
const MATHML: &str = "<msubsup><mi>f</mi><mi>i</mi><mo>&prime;</mo></msubsup><mo>=</mo><mfrac><mrow>\
    <msub><mi>f</mi><mrow><mi>i</mi><mo>+</mo><mn>1</mn></mrow></msub><mo>&minus;</mo>\
    <msub><mi>f</mi><mrow><mi>i</mi><mo>&minus;</mo><mn>1</mn></mrow></msub></mrow><mrow><mn>3</mn><mi>h</mi></mrow></mfrac>";

#[test]
fn a_formula_is_found_at_its_line() {
    let escaped = WRONG.replace('\\', r"\\");
    let documents = [
        (
            "a.tex",
            format!(
                "% $$ {WRONG} $$\n\\begin{{verbatim}}$$ {WRONG} $$\\end{{verbatim}}\n\\[ {WRONG} \\]"
            ),
            3,
        ),
        (
            "a.md",
            format!("```\n$$ {WRONG} $$\n```\n$$\n{WRONG}\n$$"),
            5,
        ),
        (
            "a.rst",
            format!("Title\n=====\n\n.. math::\n   :label: slope\n\n   {WRONG}\n"),
            7,
        ),
        (
            "a.ipynb",
            format!(
                "{{\"cells\": [\n{{\"cell_type\": \"code\", \"source\": \"$$ {escaped} $$\"}},\n{{\"cell_type\": \"markdown\", \"source\": [\n\"Text\\n\",\n\"$$ {escaped} $$\"\n]}}]}}"
            ),
            5,
        ),
        (
            "a.html",
            format!("<pre>$$ {WRONG} $$</pre>\n<p>So\n\\[ {WRONG} \\]"),
            3,
        ),
        (
            "a.html",
            format!("<p>So</p>\n<math display=\"block\">{MATHML}</math>"),
            2,
        ),
        (
            "a.xml",
            format!(
                "<p>So</p>\n<disp-formula><label>(1)</label><tex-math><![CDATA[$$ {WRONG} $$]]></tex-math></disp-formula>"
            ),
            2,
        ),
        (
            "a.xml",
            format!("<p>So</p>\n<disp-formula><mml:math>{MATHML}</mml:math></disp-formula>"),
            2,
        ),
    ];
    let found = documents
        .each_ref()
        .map(|(name, text, _)| lines(&audit(name, text), Verdict::Refuted));
    assert_eq!(found, documents.map(|(.., line)| vec![line]));
}

#[test]
fn a_table_is_checked_in_columns_or_in_rows() {
    let rows = [
        ["1/10", "8.00e-3", "-"],
        ["1/20", "2.00e-3", "2.00"],
        ["1/40", "5.00e-4", "2.00"],
        ["1/80", "1.25e-4", "2.50"],
    ];
    let joined = |before: &str, between: &str, after: &str| {
        rows.map(|row| format!("{before}{}{after}\n", row.join(between)))
            .concat()
    };
    let turned =
        (0..3).map(|column| format!("| name | {} |\n", rows.map(|row| row[column]).join(" | ")));
    for (name, text) in [
        (
            "a.tex",
            format!(
                "\\begin{{tabular}}{{ccc}}{}\\end{{tabular}}",
                joined("", " & ", r" \\")
            ),
        ),
        ("a.md", joined("| ", " | ", " |")),
        ("a.md", turned.collect()),
        ("a.txt", joined("", "\t", "").replace("e-3", "(-3)")),
        ("a.txt", joined("", "  ", "").replace("e-", " × 10−")),
        (
            "a.html",
            format!("<table>{}</table>", joined("<tr><td>", "<td>", "")),
        ),
    ] {
        let audit = audit(name, &text);
        assert!(
            audit.findings.len() == 1 && audit.findings[0].printed == "2.50",
            "{text}"
        );
    }
}

#[test]
fn a_list_table_is_a_table() {
    let rows = [
        ("1/8", "1.60", ""),
        ("1/16", "0.40", "2.00"),
        ("1/32", "0.10", "2.00"),
        ("1/64", "0.025", "2.00"),
        ("1/128", "0.0063", "3.00"),
    ];
    let rows = rows.map(|(h, error, order)| {
        format!("  * - :math:`{h}`\n    - :math:`{error}\\times 10^{{-2}}`\n    - {order}\n")
    });
    let text = format!(
        "Text.\n\n.. list-table:: Errors\n  :header-rows: 1\n\n  * - h\n    - error\n    - order\n{}\nMore.\n",
        rows.concat()
    );
    assert_eq!(lines(&audit("a.rst", &text), Verdict::Refuted), [6]);
}
