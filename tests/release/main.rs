//! What release 0.1.0 reads, prints and exports. Later releases may add to all of it, and take nothing away.
//!
//! `files/` holds that release's input files and `outputs/` what it made of them. Neither follows the product.

mod api;

use serde_json::Value as Json;
use spline_symbolic::algebra::Value;
use std::process::{Command, Output};

fn run<'a>(arguments: impl IntoIterator<Item = &'a str>) -> Output {
    let files = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/release/files");
    Command::new(env!("CARGO_BIN_EXE_knotary"))
        .current_dir(files)
        .args(arguments)
        .output()
        .unwrap()
}

/// A formula may be spelled another way.
fn same_value(old: &str, new: &str) -> bool {
    old == new
        || matches!((old.parse::<Value>(), new.parse::<Value>()), (Ok(old), Ok(new)) if (&old - &new).is_zero())
}

/// Lists where `new` breaks with `old`. In `old`, a word in angle brackets pins only a type, and
/// `["<some>", item]` stands for a list that has such an item.
fn compare(old: &Json, new: Option<&Json>, path: &str, breaks: &mut Vec<String>) {
    let Some(new) = new else {
        return breaks.push(format!("{path} is gone"));
    };
    let kept = match (old, new) {
        (Json::Object(old), Json::Object(new)) => {
            return old.iter().for_each(|(key, old)| {
                compare(old, new.get(key), &format!("{path}.{key}"), breaks)
            });
        }
        (Json::Array(old), Json::Array(new))
            if old.first().is_some_and(|first| first == "<some>") =>
        {
            return compare(&old[1], new.first(), &format!("{path}[0]"), breaks);
        }
        (Json::Array(old), Json::Array(new)) if old.len() == new.len() => {
            return (0..old.len())
                .for_each(|at| compare(&old[at], new.get(at), &format!("{path}[{at}]"), breaks));
        }
        (Json::String(old), _) => match old.as_str() {
            "<any>" => true,
            "<text>" => new.is_string(),
            "<number>" => new.is_number(),
            "<list>" => new.is_array(),
            old => new.as_str().is_some_and(|new| same_value(old, new)),
        },
        (Json::Number(old), Json::Number(new)) if old.is_f64() && new.is_f64() => {
            let (old, new) = (old.as_f64().unwrap(), new.as_f64().unwrap());
            (old - new).abs() <= 1e-12 + 1e-6 * old.abs()
        }
        _ => old == new,
    };
    if !kept {
        breaks.push(format!("{path} was {old} and is {new}"));
    }
}

fn replay(recording: &str) {
    let mut breaks = Vec::new();
    for line in recording.lines() {
        let case: Json = serde_json::from_str(line).unwrap();
        let arguments: Vec<&str> = case["arguments"]
            .as_array()
            .unwrap()
            .iter()
            .filter_map(Json::as_str)
            .collect();
        let (command, output) = (arguments.join(" "), run(arguments));
        if output.status.success() {
            let printed = serde_json::from_slice(&output.stdout).ok();
            compare(
                &case["prints"],
                printed.as_ref(),
                &format!("{command}: "),
                &mut breaks,
            );
        } else {
            breaks.push(format!(
                "{command} fails:\n{}",
                String::from_utf8_lossy(&output.stderr)
            ));
        }
    }
    assert!(breaks.is_empty(), "{}", breaks.join("\n"));
}

#[test]
fn scheme_files_keep_their_weights_orders_and_errors() {
    replay(include_str!("outputs/schemes.jsonl"));
}

#[test]
fn claim_files_keep_their_verdicts() {
    replay(include_str!("outputs/claims.jsonl"));
}

#[test]
fn problem_files_keep_their_solutions() {
    replay(include_str!("outputs/problems.jsonl"));
}

#[test]
fn each_command_keeps_its_json_fields() {
    replay(include_str!("outputs/commands.jsonl"));
}

#[test]
fn each_flag_is_still_accepted() {
    // Arguments are read in order, so `--help` is reached only if those before it are accepted.
    for line in include_str!("outputs/flags.txt").lines() {
        assert!(
            run(line.split(' ').chain(["--help"])).status.success(),
            "knotary {line}"
        );
    }
    for line in [
        "derive --no-such-flag",
        "emit --lang cobol",
        "solve --cells",
    ] {
        assert!(
            !run(line.split(' ').chain(["--help"])).status.success(),
            "knotary {line}"
        );
    }
}

#[test]
fn each_built_in_keeps_its_name() {
    for name in include_str!("outputs/built-in.txt").lines() {
        assert!(run(["show", name]).status.success(), "{name}");
    }
}
