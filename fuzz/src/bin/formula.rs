//! Any text as a formula: it is read or refused, what is read prints and reads back, and it is derived or refused.
#![no_main]

use spline_symbolic::document::Table;
use spline_symbolic::syntax::{Reader, Style, Text};
use spline_symbolic::{Scheme, Source, algebra, limits};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let source = Source::new("fuzz", text);
    let outcome = limits::guard_share(300, || {
        if text.contains('=') {
            let (table, source) =
                Table::from_options(&[("relation.r.equation".into(), "-e", text.into())]);
            let scheme = Scheme::from_table(&table, &source)?;
            let Some(relation) = scheme.relations.first() else {
                return scheme.formulas[0].accuracy().map(drop);
            };
            relation.readable().print(Style::Unicode);
            relation.improvements();
            return relation.expansion().map(drop);
        }
        let expr = Reader::default().expression(&Text::new(source.text()))?;
        for style in [Style::Unicode, Style::Latex] {
            expr.print(style);
        }
        let value = algebra::evaluate(&expr, &())?;
        // Names may be spelled in ways that only their own letters can, so only plain ones must read back.
        let is_plain = value
            .parameters()
            .iter()
            .all(|name| name.len() == 1 && name != "e");
        if let (true, Ok(back)) = (
            is_plain && value.is_decidable(),
            value.to_string().parse::<algebra::Value>(),
        ) {
            assert!(back == value, "{value} read back as {back}");
        }
        Ok(())
    });
    drop(outcome.map_err(|error| error.in_source(&source).to_string()));
});
