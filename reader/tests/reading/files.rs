//! Folders, archives, the file of hints, and what is refused.

use crate::{judged, lines};
use flate2::{Compression, write::GzEncoder};
use spline_symbolic::Result;
use spline_verify::{Audit, Verdict};
use std::io::Write;
use std::path::Path;

const MAIN: &str = "\\documentclass{article}\n\\usepackage{own}\n\\begin{document}\n\\input{parts/one}\n\\end{document}";
const STYLE: &str = r"\newcommand{\slope}{f'_i}";
const PART: &str = "Text.\n\\[ \\slope = \\frac{f_{i+1} - f_{i-1}}{3h} \\label{slope} \\]\n\\[ f'_i = c \\frac{f_{i+1} - f_i}{h} \\]";
const FILES: [(&str, &str); 3] = [
    ("main.tex", MAIN),
    ("own.sty", STYLE),
    ("parts/one.tex", PART),
];

fn write(folder: &Path, files: &[(&str, &str)]) {
    for (name, text) in files {
        std::fs::create_dir_all(folder.join(name).parent().unwrap()).unwrap();
        std::fs::write(folder.join(name), text).unwrap();
    }
}

fn open(path: &Path) -> Result<Audit> {
    spline_reader::claims_of(path, &mut |_| {}).map(|claims| judged(&claims))
}

#[test]
fn a_file_a_folder_and_an_archive_give_the_same_finding() {
    let folder = tempfile::tempdir().unwrap();
    write(&folder.path().join("paper"), &FILES);
    let archive = folder.path().join("2401.00001");
    let mut builder = tar::Builder::new(GzEncoder::new(
        std::fs::File::create(&archive).unwrap(),
        Compression::fast(),
    ));
    builder
        .append_dir_all(".", folder.path().join("paper"))
        .unwrap();
    builder.into_inner().unwrap().finish().unwrap();
    for path in [
        folder.path().join("paper/main.tex"),
        folder.path().join("paper"),
        archive,
    ] {
        let audit = open(&path).unwrap();
        assert_eq!(lines(&audit, Verdict::Refuted), [2]);
        assert!(
            audit.findings[0]
                .origin
                .as_ref()
                .unwrap()
                .file
                .ends_with("one.tex")
        );
    }
}

#[test]
fn hints_leave_a_formula_out_and_give_a_constant() {
    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), &FILES);
    write(
        folder.path(),
        &[("main.knotary.toml", "ignore = ['slope']\nwith = ['c = 1']")],
    );
    let audit = open(&folder.path().join("main.tex")).unwrap();
    assert_eq!(
        (lines(&audit, Verdict::Confirmed), audit.findings.len()),
        (vec![3], 1)
    );
}

#[test]
fn nothing_outside_the_folder_is_read() {
    let folder = tempfile::tempdir().unwrap();
    let outside = folder.path().join("outside.tex");
    let main = format!(
        "\\input{{../outside}}\n\\input{{{}}}\n\\input{{link}}",
        outside.display()
    );
    write(
        folder.path(),
        &[
            ("outside.tex", &PART.replace(r"\slope", "f'_i")),
            ("paper/main.tex", &main),
        ],
    );
    #[cfg(unix)]
    std::os::unix::fs::symlink(&outside, folder.path().join("paper/link.tex")).unwrap();
    let audit = open(&folder.path().join("paper/main.tex")).unwrap();
    assert_eq!((audit.findings.len(), audit.unchecked.len()), (0, 3));
}

#[test]
fn what_would_never_end_is_refused_with_its_limit() {
    let folder = tempfile::tempdir().unwrap();
    let doubling: String = ('a'..='y')
        .map(|own| {
            format!(
                r"\def\{own}{{\{next}\{next}}}",
                next = (own as u8 + 1) as char
            )
        })
        .collect();
    write(
        folder.path(),
        &[
            ("itself.tex", "\\def\\a{x\\a}\n$\\a$"),
            (
                "doubling.tex",
                &format!(r"{doubling}\def\z{{{}}}\a", "x".repeat(1000)),
            ),
            ("circle.tex", r"\input{circle}"),
            ("broken.ipynb", "{"),
            ("broken.pdf", "%PDF-1.4"),
        ],
    );
    let mut huge = GzEncoder::new(
        std::fs::File::create(folder.path().join("huge.gz")).unwrap(),
        Compression::fast(),
    );
    huge.write_all(&vec![b' '; 65 << 20]).unwrap();
    huge.finish().unwrap();
    for (name, part) in [
        (
            "itself.tex",
            "itself.tex:2: `\\a` passes the limit on macros",
        ),
        ("doubling.tex", "limit on macros"),
        ("circle.tex", "from within itself"),
        ("broken.ipynb", "not a notebook"),
        ("broken.pdf", "cannot be read"),
        ("huge.gz", "64 MiB"),
    ] {
        let error = open(&folder.path().join(name)).unwrap_err();
        assert!(
            error.message().contains(part) && error.remedy().is_some(),
            "{error}"
        );
    }
}

#[test]
fn the_tables_of_a_pdf_are_checked_and_its_formulas_are_said_not_to_be() {
    let rows = [
        "10 8.00e-3 -",
        "20 2.00e-3 2.00",
        "40 5.00e-4 2.00",
        "80 1.25e-4 2.50",
    ];
    let content = format!(
        "BT /F1 12 Tf 72 720 Td {} ET",
        rows.map(|row| format!("({row}) Tj 0 -20 Td")).join(" ")
    );
    let objects = [
        "<< /Type /Catalog /Pages 2 0 R >>",
        "<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
        "<< /Type /Page /Parent 2 0 R /MediaBox [0 0 612 792] /Contents 4 0 R /Resources << /Font << /F1 5 0 R >> >> >>",
        &format!(
            "<< /Length {} >>\nstream\n{content}\nendstream",
            content.len()
        ),
        "<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica >>",
    ];
    let (mut pdf, mut offsets) = (String::from("%PDF-1.4\n"), String::new());
    for (number, object) in (1..).zip(objects) {
        offsets += &format!("{:010} 00000 n \n", pdf.len());
        pdf += &format!("{number} 0 obj\n{object}\nendobj\n");
    }
    pdf += &format!(
        "xref\n0 6\n0000000000 65535 f \n{offsets}trailer\n<< /Size 6 /Root 1 0 R >>\nstartxref\n{}\n%%EOF",
        pdf.len()
    );
    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), &[("paper.pdf", &pdf)]);
    let audit = open(&folder.path().join("paper.pdf")).unwrap();
    assert_eq!(lines(&audit, Verdict::Refuted), [1]);
    assert!(audit.unchecked[0].why.contains("need the LaTeX source"));
}

#[test]
fn a_folder_with_no_main_file_is_read_chapter_by_chapter() {
    let folder = tempfile::tempdir().unwrap();
    let chapters = [
        (
            "preamble.tex",
            r"\documentclass{book} \newcommand{\step}{h}",
        ),
        ("one/text.tex", r"\[ f'_i = \frac{f_{i+1} - f_i}{\step} \]"),
        ("two/text.tex", r"\[ f'_i = \frac{f_i - f_{i-1}}{\step} \]"),
    ];
    write(folder.path(), &chapters);
    assert_eq!(open(folder.path()).unwrap().findings.len(), 2);
}
