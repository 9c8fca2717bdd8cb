//! `-o` does what a shell's `>` does.

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Command, Output};

/// A folder of scratch files. No permission binds root, so root hands it to an ordinary user.
struct Scratch {
    folder: tempfile::TempDir,
    user: Option<u32>,
}

impl Scratch {
    fn new() -> Scratch {
        let folder = tempfile::tempdir().unwrap();
        let user = (folder.path().metadata().unwrap().uid() == 0).then_some(65534);
        chown(folder.path(), user, user).unwrap();
        // That user may have no way into the build folder. Copying here could leave the copy busy in another test.
        let mut copy = Command::new("cp");
        assert!(
            copy.arg(env!("CARGO_BIN_EXE_knotary"))
                .arg(folder.path())
                .status()
                .unwrap()
                .success()
        );
        Scratch { folder, user }
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn file(&self, name: &str, mode: u32) {
        fs::write(self.path(name), "old\n").unwrap();
        chown(self.path(name), self.user, self.user).unwrap();
        self.set_mode(name, mode);
    }

    fn set_mode(&self, name: &str, mode: u32) {
        fs::set_permissions(self.path(name), Permissions::from_mode(mode)).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn shell(&self, line: &str) -> Output {
        let mut command = Command::new("sh");
        if let Some(user) = self.user {
            command.uid(user).gid(user);
        }
        command
            .current_dir(&self.folder)
            .args(["-c", line])
            .output()
            .unwrap()
    }

    fn emit(&self, target: &str) -> Output {
        self.shell(&format!("./knotary emit numerov --lang c -o {target}"))
    }
}

fn code() -> String {
    crate::run(&["emit", "numerov", "--lang", "c"]).out
}

#[test]
fn a_stream_keeps_what_its_file_holds() {
    let scratch = Scratch::new();
    symlink("/dev/fd/1", scratch.path("link")).unwrap();
    for target in ["link >> log", "/dev/fd/2 2>> log", "/dev/fd/3 3>> log"] {
        scratch.file("log", 0o644);
        assert!(scratch.emit(target).status.success(), "{target}");
        assert_eq!(scratch.read("log"), format!("old\n{}", code()), "{target}");
    }
    scratch.shell("(echo before; ./knotary emit numerov --lang c -o link; echo after) > log");
    assert_eq!(scratch.read("log"), format!("before\n{}after\n", code()));
}

#[test]
fn a_read_only_file_is_refused() {
    let scratch = Scratch::new();
    scratch.file("w.h", 0o444);
    let refusal = scratch.emit("w.h");
    assert_eq!(
        (refusal.status.code(), scratch.read("w.h")),
        (Some(2), "old\n".into())
    );
    assert!(String::from_utf8_lossy(&refusal.stderr).contains("make the file writable"));
}

#[test]
fn a_link_is_followed_even_to_a_file_that_is_not_there() {
    let scratch = Scratch::new();
    symlink("second", scratch.path("first")).unwrap();
    symlink("w.h", scratch.path("second")).unwrap();
    assert!(scratch.emit("first").status.success());
    assert_eq!(scratch.read("w.h"), code());
    symlink("loop", scratch.path("loop")).unwrap();
    assert_eq!(scratch.emit("loop").status.code(), Some(2));
    assert!(
        ["first", "second", "loop"]
            .iter()
            .all(|name| scratch.path(name).is_symlink())
    );
}

#[test]
fn a_read_only_folder_takes_no_new_file_but_its_files_can_be_written() {
    let scratch = Scratch::new();
    scratch.file("w.h", 0o644);
    scratch.set_mode(".", 0o555);
    let statuses = ["w.h", "new.h"].map(|target| scratch.emit(target).status.code());
    scratch.set_mode(".", 0o755);
    assert_eq!(
        (statuses, scratch.read("w.h")),
        ([Some(0), Some(2)], code())
    );
}

#[test]
fn a_file_is_replaced_whole_and_keeps_its_mode_and_its_other_names() {
    let scratch = Scratch::new();
    scratch.file("w.h", 0o640);
    let reader = File::open(scratch.path("w.h")).unwrap();
    scratch.emit("w.h");
    assert_eq!(std::io::read_to_string(reader).unwrap(), "old\n");
    assert_eq!(
        (
            scratch.read("w.h"),
            scratch.path("w.h").metadata().unwrap().mode() & 0o777
        ),
        (code(), 0o640)
    );
    scratch.file("a.h", 0o644);
    fs::hard_link(scratch.path("a.h"), scratch.path("b.h")).unwrap();
    scratch.emit("a.h");
    assert_eq!(scratch.read("b.h"), code());
}

#[test]
fn the_input_is_spared_under_any_name() {
    let scratch = Scratch::new();
    let status = scratch
        .shell("./knotary show numerov > s.toml && ln s.toml w.h && ./knotary emit s.toml -o w.h")
        .status;
    assert_eq!(
        (status.code(), scratch.read("s.toml")),
        (Some(2), crate::run(&["show", "numerov"]).out)
    );
}
