use crate::{run, run_on};

const PASTED: &str = include_str!("../data/pasted.toml");

#[test]
fn formulas_pasted_unchanged_are_confirmed_without_a_warning() {
    let audit = run_on(PASTED, &["audit", "-", "--json"]);
    assert_eq!(
        (audit.verdicts(), &*audit.err),
        (vec!["confirmed".to_owned(); 10], "")
    );
}

#[test]
fn a_misprint_in_a_pasted_formula_is_refuted() {
    let misprinted = PASTED
        .replace(r"\frac{4}{6}", r"\frac{4}{5}")
        .replace(r"\frac{-1}{2h}", r"\frac{1}{2h}");
    let verdicts = run_on(misprinted, &["audit", "-", "--json"]).verdicts();
    let refuted: Vec<usize> = (0..verdicts.len())
        .filter(|&claim| verdicts[claim] == "refuted")
        .collect();
    assert_eq!(refuted, [0, 4, 9]);
}

#[test]
fn the_command_line_takes_every_spelling() {
    for equation in [
        r"$$ S_{i+1} - 2S_i + S_{i-1} = \frac{h^2}{12} \left( M_{i+1} + 10 M_i + M_{i-1} \right), \tag{4} $$",
        "Sᵢ₊₁ − 2Sᵢ + Sᵢ₋₁ = h²/12 (Mᵢ₊₁ + 10Mᵢ + Mᵢ₋₁)",
        "-(2*S[0] - S[1] - S[-1])/h**2 = (M[1] + 1.0d1*M[0] + M[-1])/12.0d0",
    ] {
        assert_eq!(
            run(&[
                "audit",
                "-e",
                equation,
                "--order",
                "4",
                "--notation",
                "S=0,M=2",
                "--json"
            ])
            .verdicts(),
            ["confirmed"]
        );
    }
}
