//! Runs the package's own tests on the extension that Cargo has just built.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::Path;
use std::process::Command;

#[test]
fn pytest_passes() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR"));
    let python = source.join("../.venv/bin/python");
    assert!(python.exists(), "run scripts/install-test-tools.sh first");

    let site = tempfile::tempdir().unwrap();
    let package = site.path().join("knotary");
    std::fs::create_dir(&package).unwrap();
    let files = std::fs::read_dir(source.join("knotary")).unwrap();
    for file in files.map(Result::unwrap).filter(|own| own.path().is_file()) {
        std::fs::copy(file.path(), package.join(file.file_name())).unwrap();
    }
    let test = std::env::current_exe().unwrap();
    let extension = test.with_file_name(format!("{DLL_PREFIX}_native{DLL_SUFFIX}"));
    std::fs::copy(extension, package.join("_native.abi3.so")).unwrap();

    let mut pytest = Command::new(python);
    pytest.args(["-m", "pytest", "-q", "-p", "no:cacheprovider"]);
    pytest.arg(source.join("tests")).current_dir(site.path());
    let status = pytest.env("PYTHONPATH", site.path()).status().unwrap();
    assert!(status.success());
}
