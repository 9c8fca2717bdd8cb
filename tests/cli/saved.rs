//! A scheme, a claim and a problem file, saved in each ordinary way.

use crate::run_on;

const FILES: [(&str, &[&str]); 3] = [
    (
        "title = \"Schéma\"\n[space.s]\nspan = [1, \"x\", \"x²\", \"x³\"]\ncontinuity = 2\n[relation.r]\nexact_on = \"s\"\nbetween = [0, 2]\n",
        &["derive", "-", "--json"],
    ),
    (
        "title = \"Padé\"\n[[claim]]\nid = \"c\"\nequation = '''\ny'[0] = (y[1] – y[-1])/(2·h)\n'''\norder = 2\n",
        &["audit", "-", "--json"],
    ),
    (
        "order = 0.5\nequation = \"Dt(y) – y_xx = f\"\ndomain = [0, 1]\nend_time = 2\nexact = \"t² sin(pi x)\"\n",
        &[
            "solve",
            "-",
            "--cells",
            "10",
            "--steps",
            "10",
            "--method",
            "published",
            "--json",
        ],
    ),
];

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn result(bytes: &[u8], arguments: &[&str]) -> serde_json::Value {
    let mut document = run_on(bytes, arguments).json();
    document
        .as_object_mut()
        .unwrap()
        .retain(|key, _| !key.contains("seconds"));
    document
}

#[test]
fn every_form_gives_the_same_result() {
    for (text, arguments) in FILES {
        let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let quoted = text
            .replace("= 2\n", "= \"2\"\n")
            .replace("= 0.5", "= \"0.5\"")
            .replace("[0, ", "[\"0\", ");
        let forms = [
            ("a byte-order mark and CRLF", marked.clone().into_bytes()),
            ("UTF-16 LE", utf16(&marked, u16::to_le_bytes)),
            ("UTF-16 BE", utf16(&marked, u16::to_be_bytes)),
            ("UTF-16 without a mark", utf16(text, u16::to_le_bytes)),
            (
                "Windows-1252",
                text.chars()
                    .map(|c| if c == '–' { 0x96 } else { c as u8 })
                    .collect(),
            ),
            (
                "old Macintosh line ends",
                text.replace('\n', "\r").into_bytes(),
            ),
            (
                "no-break spaces",
                text.replace(" = ", "\u{a0}=\u{a0}").into_bytes(),
            ),
            ("numbers in quotes", quoted.into_bytes()),
        ];
        let plain = result(text.as_bytes(), arguments);
        for (form, bytes) in forms {
            assert_eq!(result(&bytes, arguments), plain, "{form}");
        }
    }
}

#[test]
fn a_guessed_code_page_is_announced() {
    let bytes: Vec<u8> = FILES[0].0.chars().map(|c| c as u8).collect();
    assert!(
        run_on(bytes, FILES[0].1)
            .err
            .contains("read as Windows-1252")
    );
}
