//! Claim files as checks of a build, and as tests.

use crate::expand::warnings;
use crate::load::at;
use crate::parse::{Claims, Tests};
use proc_macro2::TokenStream;
use quote::quote;
use spline_symbolic::claim::{Claim, Header, Verdict};
use spline_symbolic::document::Table;
use spline_symbolic::syntax::{Reader, Text};
use spline_symbolic::{Error, Source};
use syn::Ident;

fn no_claims(source: &Source, kind: &str) -> Error {
    Error::new(format!("this file has no {kind}"))
        .help("add a [[claim]]; `knotary show starter` prints a file to start from")
        .in_source(source)
}

pub fn assert(Claims { input }: Claims) -> syn::Result<TokenStream> {
    let (source, span) = (input.source()?, input.text.span());
    let (scheme, claims) = Claim::read_all(&source).map_err(at(span))?;
    if claims.is_empty() {
        return Err(at(span)(no_claims(&source, "claims about formulas")));
    }
    let mut doubts: Vec<Error> = scheme
        .warnings()
        .iter()
        .map(|warning| warning.clone().in_source(&source))
        .collect();
    let mut failures = TokenStream::new();
    for claim in &claims {
        let judgement = claim
            .judge(&scheme)
            .map_err(|error| at(span)(error.in_source(&source)))?;
        let (Header { id, expect, .. }, verdict) = (&claim.header, judgement.verdict);
        let expected = expect.map_or(String::new(), |expected| {
            format!(", but the file expects {expected}")
        });
        let derived: Vec<String> = judgement.derived.iter().map(ToString::to_string).collect();
        let help = match derived.is_empty() {
            true => "`knotary audit` on this file looks for the slip".to_owned(),
            false => format!("derived: {}", derived.join(", ")),
        };
        let place = claim
            .printed
            .first()
            .map_or(claim.header.span, |formula| formula.span);
        let finding = Error::new(format!(
            "claim `{id}` is {verdict}{expected}. {}",
            judgement.explanation
        ));
        let finding = finding.at(place).help(help).in_source(&source);
        if expect.map_or(verdict == Verdict::Refuted, |expected| expected != verdict) {
            failures.extend(at(span)(finding).into_compile_error());
        } else if expect.is_none() && !verdict.holds() {
            doubts.push(finding);
        }
    }
    let (watch, warnings) = (input.watch(), warnings(&doubts, span));
    Ok(quote!(#watch #warnings #failures))
}

/// A legal function name that is close to an id, and not among those taken.
fn test_name(id: &str, taken: &[Ident]) -> Ident {
    let spell = |c: char| match Reader::name(&Text::new(&c.to_string())) {
        _ if c.is_ascii_alphanumeric() => c.to_string(),
        Ok(letter) if letter.is_ascii() => letter,
        _ => "_".to_owned(),
    };
    let spelled = id.chars().map(spell).collect::<String>().to_lowercase();
    let base = spelled
        .split('_')
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join("_");
    let legal = |name: &str| {
        let is_word = name.starts_with(|c: char| c.is_ascii_alphabetic()) && name != "gen";
        is_word
            .then(|| syn::parse_str::<Ident>(name).ok())
            .flatten()
    };
    let base = if legal(&base).is_some() {
        base
    } else {
        format!("claim_{base}").trim_end_matches('_').to_owned()
    };
    let candidates = [base.clone()]
        .into_iter()
        .chain((2..).map(|number| format!("{base}_{number}")));
    candidates
        .filter_map(|name| legal(&name))
        .find(|name| !taken.contains(name))
        .expect("the candidates never end")
}

pub fn tests(Tests { heading, input }: Tests) -> syn::Result<TokenStream> {
    let (source, span) = (input.source()?, input.text.span());
    let in_source = |error: Error| at(span)(error.in_source(&source));
    let file = Table::parse(&source, &mut Vec::new()).map_err(in_source)?;
    let ids: Vec<String> = Header::read_all(&file)
        .map_err(in_source)?
        .into_iter()
        .map(|claim| claim.0.id)
        .collect();
    if ids.is_empty() {
        return Err(at(span)(no_claims(&source, "claims")));
    }
    let mut names = Vec::new();
    for id in &ids {
        names.push(test_name(id, &names));
    }
    let (watch, name, text) = (input.watch(), source.name(), source.text());
    Ok(quote! {
        #[cfg(test)]
        #heading {
            #watch
            const TEXT: &str = #text;
            #(
                #[test]
                fn #names() {
                    ::spline_verify::assert_claim(#name, TEXT, #ids);
                }
            )*
        }
    })
}
