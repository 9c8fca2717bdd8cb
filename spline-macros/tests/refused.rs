//! Each file of `refused/` must fail to compile, with the message in the file beside it. After a change of wording,
//! `OVERWRITE=1 cargo test --test refused` rewrites those.
//!
//! It calls rustc with the macros that Cargo has built. `trybuild` would compile the whole engine once more.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::{Path, PathBuf};
use std::process::Command;

/// Cargo has just brought the library up to date, so no newer one beside this test is stale.
fn macros() -> PathBuf {
    let test = std::env::current_exe().unwrap();
    let files = test.parent().unwrap().read_dir().unwrap();
    let libraries = files.map(Result::unwrap).filter(|file| {
        let name = file.file_name().to_string_lossy().into_owned();
        name.starts_with(&format!("{DLL_PREFIX}spline_macros-")) && name.ends_with(DLL_SUFFIX)
    });
    let newest = libraries.max_by_key(|file| file.metadata().unwrap().modified().unwrap());
    newest.unwrap().path()
}

#[test]
fn bad_input_is_a_readable_compile_error() {
    let root = env!("CARGO_MANIFEST_DIR");
    for name in ["arguments", "claims", "schemes", "warning"] {
        let source = Path::new("tests/refused").join(name).with_extension("rs");
        let output = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()))
            .args(["--edition=2024", "--emit=metadata", "--color=never"])
            .args(["--out-dir", env!("CARGO_TARGET_TMPDIR")])
            .arg(format!("--extern=spline_macros={}", macros().display()))
            .arg(&source)
            .current_dir(root)
            .output()
            .unwrap();
        assert!(!output.status.success(), "{name} compiles");
        let printed = String::from_utf8_lossy(&output.stderr).replace(root, "$DIR");
        let (errors, _) = printed.split_once("\nerror: aborting").unwrap();
        let snapshot = Path::new(root).join(source).with_extension("stderr");
        if std::env::var_os("OVERWRITE").is_some() {
            std::fs::write(&snapshot, errors).unwrap();
        }
        let expected = std::fs::read_to_string(snapshot).unwrap();
        assert!(errors == expected, "{name} now gives:\n{errors}");
    }
}
