use crate::{QUINTIC, run, run_in, run_on};

#[test]
fn a_claim_file_gives_the_verdicts_written_in_it() {
    let written: Vec<&str> = QUINTIC
        .lines()
        .filter_map(|line| line.strip_prefix("[[claim]] # ")?.split(':').next())
        .collect();
    let audit = run_on(QUINTIC, &["audit", "-", "--json"]);
    assert_eq!(audit.verdicts(), written);
    let omega2 = &audit.json()["claims"][2];
    assert_eq!(
        [&omega2["id"], &omega2["printed"], &omega2["derived"]],
        ["omega2", "-7/45", "7/45"]
    );
    assert!(omega2["diagnosis"].as_str().unwrap().contains("a sign"));
}

#[test]
fn only_a_refutation_fails_the_check() {
    let status = |weight: &str, flags: &[&str]| {
        let equation =
            format!("y[1] - 2y[0] + y[-1] = h^2 (y''[1]/12 + {weight} y''[0] + y''[-1]/12)");
        run(&[&["audit", "-e", &equation, "--order", "4"], flags].concat()).status
    };
    assert_eq!(
        ["5/6", "0.833", "a", "7/6", "5//6"].map(|weight| status(weight, &["--check"])),
        [0, 0, 0, 1, 2]
    );
    assert_eq!(status("7/6", &[]), 0);
}

#[test]
fn the_output_opens_with_the_summary_and_the_refuted_claims() {
    let text = run_on(QUINTIC, &["audit", "-"]).out;
    let places = [
        "5 claims: 2 refuted, 3 confirmed",
        "refuted  omega2",
        "printed    -7/45",
        "derived    7/45",
        "alpha1-closed-form",
    ]
    .map(|line| text.find(line).unwrap());
    assert!(places.is_sorted());
}

#[test]
fn every_report_is_written() {
    let folder = tempfile::tempdir().unwrap();
    let flags = [
        "audit",
        "starter",
        "--html",
        "a.html",
        "--markdown",
        "a.md",
        "--latex",
        "a.tex",
    ];
    assert_eq!(run_in(folder.path(), &flags, b"").status, 0);
    for (file, part) in [
        ("a.html", "<mn>16</mn>"),
        ("a.md", "16 should be 10"),
        ("a.tex", r"\frac{h^{2}}{12}"),
    ] {
        assert!(
            std::fs::read_to_string(folder.path().join(file))
                .unwrap()
                .contains(part),
            "{file}"
        );
    }
    assert!(
        run_in(
            folder.path(),
            &["audit", "a.md", "--markdown", "./a.md"],
            b""
        )
        .err
        .contains("would replace the input")
    );
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 3);
}

#[test]
fn control_characters_do_not_reach_the_terminal() {
    let file = "title = \"a\\u001b[2Jb\"\n[[claim]]\nid = \"\\u0007\"\nof = 1\nprinted = 2";
    assert!(
        !run_on(file, &["audit", "-"])
            .out
            .contains(['\u{1b}', '\u{7}'])
    );
}
