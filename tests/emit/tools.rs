//! Running the compilers and interpreters that generated code is tested with.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

pub fn data(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/emit/data")
        .join(name)
}

/// The Python of `scripts/install-test-tools.sh`, or else the system's.
pub fn python() -> String {
    let own = Path::new(env!("CARGO_MANIFEST_DIR")).join(".venv/bin/python");
    if own.exists() {
        own.display().to_string()
    } else {
        "python3".to_owned()
    }
}

/// Whether a command runs. If it does not, says what is left untested, or fails under `KNOTARY_REQUIRE_TOOLS=1`.
pub fn is_installed(command: &[&str]) -> bool {
    let runs = Command::new(command[0])
        .args(&command[1..])
        .output()
        .is_ok_and(|output| output.status.success());
    if !runs {
        let message = format!(
            "`{}` does not run; scripts/install-test-tools.sh installs it",
            command.join(" ")
        );
        assert!(
            std::env::var_os("KNOTARY_REQUIRE_TOOLS").is_none_or(|value| value != "1"),
            "{message}"
        );
        // `eprintln!` would be hidden while the test passes.
        let _ = writeln!(std::io::stderr(), "not tested: {message}");
    }
    runs
}

/// The output of a command that must succeed without a warning.
pub fn run(folder: &Path, program: &str, arguments: &[&str]) -> String {
    let output = Command::new(program)
        .args(arguments)
        .current_dir(folder)
        .output()
        .unwrap();
    let (out, errors) = (
        String::from_utf8_lossy(&output.stdout),
        String::from_utf8_lossy(&output.stderr),
    );
    assert!(
        output.status.success() && errors.is_empty(),
        "{program} {arguments:?}:\n{errors}\n{out}"
    );
    out.into_owned()
}
