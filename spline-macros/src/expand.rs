//! From a derived scheme to tokens.

use crate::load::{at, text_of};
use crate::parse::{Module, Stencil};
use proc_macro2::{Literal, Span, TokenStream};
use quote::{quote, quote_spanned};
use spline_symbolic::emit::{self, Language, Options, Precision};
use spline_symbolic::{Error, printable};

/// A macro can raise no warning on stable Rust, but it can use something deprecated.
pub fn warnings<'a>(warnings: impl IntoIterator<Item = &'a Error>, span: Span) -> TokenStream {
    let raise = |warning: &Error| {
        let note = text_of(warning);
        quote_spanned!(span=> const _: () = { #[deprecated(note = #note)] const WARNING: () = (); WARNING };)
    };
    warnings.into_iter().map(raise).collect()
}

/// Text that Markdown shows as it is.
fn literal_text(text: &str) -> String {
    let line = printable(text)
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ");
    line.chars()
        .flat_map(|c| {
            c.is_ascii_punctuation()
                .then_some('\\')
                .into_iter()
                .chain([c])
        })
        .collect()
}

pub fn scheme(
    Module {
        mut heading,
        input,
        options,
    }: Module,
) -> syn::Result<TokenStream> {
    let (scheme, span) = (input.scheme(&options)?, input.text.span());
    let mut target = Options::new(Language::Rust);
    target.precision = options.precision;
    target.is_macro = true;
    for range in &options.ranges {
        target
            .ranges
            .push(range.value().parse().map_err(at(range.span()))?);
    }
    let code = emit::generate(&scheme, &target).map_err(at(span))?;
    let items: TokenStream = code.text.parse()?;
    let title = literal_text(
        scheme
            .title
            .as_deref()
            .unwrap_or("Weights that were derived exactly while compiling."),
    );
    let citation = literal_text(scheme.citation.as_deref().unwrap_or_default());
    let (watch, warnings) = (
        input.watch(),
        warnings(scheme.warnings().iter().chain(&code.warnings), span),
    );
    heading
        .attributes
        .extend(["", &title, "", &citation].map(|line| syn::parse_quote!(#[doc = #line])));
    Ok(quote!(#heading { #watch #warnings #items }))
}

pub fn stencil(Stencil { input, options }: Stencil) -> syn::Result<TokenStream> {
    if let Some(range) = options.ranges.first() {
        let message = "an array of constants has no range; use `set`, or `scheme!`";
        return Err(syn::Error::new(range.span(), message));
    }
    let (scheme, span) = (input.scheme(&options)?, input.text.span());
    let of_formulas = scheme.formulas.iter().map(|formula| &formula.coefficients);
    let coefficients = scheme
        .relations
        .iter()
        .map(|relation| &relation.coefficients)
        .chain(of_formulas)
        .next()
        .expect("an equation gives one of the two");
    let in_weights = coefficients
        .iter()
        .flat_map(|known| known.value.parameters());
    if let Some(name) = scheme.parameters().into_iter().chain(in_weights).next() {
        let help =
            format!("add `set({name} = VALUE)`, or use `scheme!`, which gives functions of it");
        return Err(at(span)(
            Error::new(format!("these weights depend on `{name}`")).help(help),
        ));
    }
    if coefficients.is_empty() {
        return Err(at(span)(
            Error::new("this equation has no unknown").help("put `?` before a range of nodes"),
        ));
    }
    let weights = emit::rounded(coefficients, options.precision).map_err(at(span))?;
    let literals = weights.into_iter().map(|weight| match options.precision {
        Precision::Single => Literal::f32_suffixed(weight as f32),
        _ => Literal::f64_suffixed(weight),
    });
    let warnings = warnings(scheme.warnings(), span);
    Ok(quote!({ #warnings [#(#literals),*] }))
}
