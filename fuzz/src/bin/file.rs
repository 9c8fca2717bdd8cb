//! Any bytes as a scheme, a claim and a problem file.
#![no_main]

use spline_symbolic::{Source, limits};
use spline_verify::Paper;
use spline_verify::problem::ProblemFile;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(source) = Source::read("fuzz", bytes) else {
        return;
    };
    let audited = limits::guard_share(100, || {
        let mut paper = Paper::read(&source)?;
        paper.skip_runs();
        let audit = paper.audit(&mut |_| {})?;
        Ok([
            audit.to_html(),
            audit.to_json(),
            audit.to_latex(),
            audit.to_markdown(),
        ])
    });
    drop(audited.map_err(|error| error.to_string()));
    drop(
        limits::guard_share(100, || {
            ProblemFile::parse(&source, &mut Vec::new())?
                .model(&[])
                .map(drop)
        })
        .map_err(|error| error.to_string()),
    );
});
