//! Numbers, with their thousands and their exponents.

use super::{Lexer, Token};
use crate::syntax::Number;
use crate::{Error, Result, limits};

impl<'a> Lexer<'a> {
    pub(super) fn number(&mut self) -> Result<()> {
        let mut digits = self.take_while(|c| c.is_ascii_digit()).to_owned();
        if self.last() == Some(&Token::Symbol('_')) && !digits.is_empty() {
            return self.finish_number(&digits, None);
        }
        // `\frac12`: without braces, each argument is one digit.
        if self.wants_one_character() && !digits.is_empty() {
            self.at = self.start + 1;
            return self.finish_number(&digits[..1], None);
        }
        if (1..=3).contains(&digits.len()) && !digits.starts_with('0') {
            while let Some(group) = self.thousands() {
                digits += group;
            }
        }
        let mut last_place = None;
        if self.rest().starts_with('.') && !self.rest().starts_with("..") {
            self.at += 1;
            let decimals = self.take_while(|c| c.is_ascii_digit());
            digits += decimals;
            // A bare final point is a full stop, or marks a whole number as floating-point.
            last_place =
                (!decimals.is_empty()).then(|| -(decimals.len().min(limits::NUMBER_DIGITS) as i32));
        }
        if let Some(exponent) = self.exponent()? {
            last_place = Some(last_place.unwrap_or(0) + exponent);
        }
        // The dots of `3.1415...` say only that digits are left out.
        if last_place.is_some() {
            let _ = ["...", "…", "\\ldots", "\\dots", "\\cdots"]
                .into_iter()
                .any(|dots| self.eat(dots));
        }
        self.finish_number(&digits, last_place)
    }

    fn finish_number(&mut self, digits: &str, last_place: Option<i32>) -> Result<()> {
        if digits.len() > limits::NUMBER_DIGITS {
            return Err(
                limits::exceeded("digits in a number", limits::NUMBER_DIGITS).at(self.span()),
            );
        }
        self.push(Token::Number(Number {
            digits: digits.parse().unwrap_or_default(),
            last_place,
        }));
        Ok(())
    }

    /// The next group of `30,240`. A bare comma counts only inside braces, where no list can stand.
    fn thousands(&mut self) -> Option<&'a str> {
        let comma = (self.open.last() == Some(&'{')).then_some(",");
        let mut separators = ["{,}", "\\,", "\u{202f}", "\u{2009}"]
            .into_iter()
            .chain(comma);
        let after = separators.find_map(|separator| self.rest().strip_prefix(separator))?;
        let length = after.bytes().take_while(u8::is_ascii_digit).count();
        (length == 3).then(|| {
            self.at = self.text.as_str().len() - after.len() + 3;
            &after[..3]
        })
    }

    fn exponent(&mut self) -> Result<Option<i32>> {
        let Some(after) = self.rest().strip_prefix(['e', 'E', 'd', 'D']) else {
            return Ok(None);
        };
        let unsigned = after.strip_prefix(['+', '-', '−']).unwrap_or(after);
        if !unsigned.starts_with(|c: char| c.is_ascii_digit()) {
            return Ok(None);
        }
        let doubtful = self.rest().starts_with(['d', 'D'])
            && !self.text.as_str()[self.start..self.at].contains('.');
        self.at = self.text.as_str().len() - unsigned.len();
        let size = self
            .take_while(|c| c.is_ascii_digit())
            .parse::<u32>()
            .ok()
            .filter(|size| *size <= limits::EXPONENT);
        let size = size
            .ok_or_else(|| limits::exceeded("exponents", limits::EXPONENT).at(self.span()))?
            as i32;
        if doubtful {
            let warning =
                Error::warning("this was read as one number, with Fortran's exponent `d`");
            self.warnings.push(
                warning
                    .at(self.span())
                    .help("for a product with the name `d`, write `*`"),
            );
        }
        Ok(Some(if after.starts_with(['-', '−']) {
            -size
        } else {
            size
        }))
    }
}
