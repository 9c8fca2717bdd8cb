//! The examples of the README and the manual.
//!
//! In a `console` block each `$ knotary` line is run, and the lines under it must appear in its output, in
//! order; `...` stands for anything. A `toml` block that opens with `# NAME.toml` is saved under that name first,
//! and so is a `latex` block that opens with `% NAME.tex`.

use crate::run_in;
use std::path::Path;

/// Splits as a shell would, for the quoting that the manual uses.
fn words(command: &str) -> Vec<String> {
    let (mut words, mut quote) = (vec![String::new()], None);
    for c in command.chars() {
        match (c, quote) {
            ('"' | '\'', None) => quote = Some(c),
            _ if quote == Some(c) => quote = None,
            (' ', None) => words.push(String::new()),
            _ => words.last_mut().unwrap().push(c),
        }
    }
    words.retain(|word| !word.is_empty());
    words
}

fn run_example(folder: &Path, example: &str) {
    let (command, shown) = example.split_once('\n').unwrap_or((example, ""));
    let words = words(command);
    let (arguments, target) = match &words[..] {
        [arguments @ .., sign, target] if sign == ">" => (arguments, Some(target)),
        all => (all, None),
    };
    let run = run_in(
        folder,
        &arguments.iter().map(String::as_str).collect::<Vec<_>>(),
        b"",
    );
    assert!(
        run.status == 0 || shown.contains("error") || command.contains("--check"),
        "knotary {command}\n{}",
        run.err
    );
    target
        .into_iter()
        .for_each(|target| std::fs::write(folder.join(target), &run.out).unwrap());
    let output = run.err + &run.out;
    let mut rest = &output[..];
    for part in shown
        .lines()
        .flat_map(|line| line.split("..."))
        .map(str::trim)
        .filter(|part| !part.is_empty())
    {
        let found = rest.find(part).unwrap_or_else(|| {
            panic!("knotary {command}\ndoes not print, in its place:\n{part}\n\n{output}")
        });
        rest = &rest[found + part.len()..];
    }
}

#[test]
fn every_example_runs_and_prints_what_it_shows() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut examples = 0;
    for page in std::fs::read_dir(root.join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|ending| ending == "md"))
        .chain([root.join("README.md")])
    {
        let folder = tempfile::tempdir().unwrap();
        for block in std::fs::read_to_string(&page)
            .unwrap()
            .split("```")
            .skip(1)
            .step_by(2)
        {
            let (language, body) = block.split_once('\n').unwrap();
            match (
                language,
                body.lines()
                    .next()
                    .and_then(|line| line.strip_prefix("# ").or(line.strip_prefix("% ")))
                    .filter(|name| name.ends_with(".toml") || name.ends_with(".tex")),
            ) {
                ("toml" | "latex", Some(name)) => {
                    std::fs::write(folder.path().join(name), body).unwrap()
                }
                ("console", _) => {
                    for example in body.split("$ knotary ").skip(1) {
                        run_example(folder.path(), example);
                        examples += 1;
                    }
                }
                _ => {}
            }
        }
    }
    assert!(examples >= 20, "{examples}");
}
