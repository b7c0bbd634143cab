//! Where an entry stands in its file, and how a repair is written there.

use super::array::Entry;
use super::spelling::Style;
use crate::exact::formula::{Binding, Formula};
use crate::exact::rational::decimal;

#[derive(Clone, Debug, Default)]
pub(crate) struct Site {
    /// What the file calls the entry, if not what we call it.
    pub name: Option<String>,
    pub line: usize,
    /// The entry as it stands there, if it has a text of its own.
    pub text: Option<String>,
    pub style: Style,
    /// The file has the entry with the other sign.
    pub is_negated: bool,
    /// What it would be if the compiler did not truncate it.
    pub meant: Option<Entry>,
}

impl Site {
    /// What the file has, and what it should have. Where one number or the sign is all that
    /// changes, the rest keeps the file's own text.
    pub fn repair(&self, old: &Formula, new: &Formula) -> (String, String) {
        let turned = |x: &Formula| {
            if self.is_negated {
                x.unsigned().1.clone().negated_if(!x.unsigned().0)
            } else {
                x.clone()
            }
        };
        let (old, new) = (turned(old), turned(new));
        let Some(text) = &self.text else {
            return (self.style.spell(&old), self.style.spell(&new));
        };
        (text.clone(), self.edited(text, &old, &new).unwrap_or_else(|| self.style.spell(&new)))
    }

    fn edited(&self, text: &str, old: &Formula, new: &Formula) -> Option<String> {
        let ((was_negative, before), (is_negative, after)) = (old.unsigned(), new.unsigned());
        let numbers = numbers(text);
        if before == after && before.binding() > Binding::Sum {
            let sign = text[..numbers.first()?.0].find(['-', '−']).filter(|_| was_negative);
            return match sign {
                Some(at) if !is_negative => {
                    Some(text[..at].to_owned() + text[at..].trim_start_matches(['-', '−']))
                }
                None if !was_negative => Some(format!("-{text}")),
                _ => None,
            };
        }
        let (mut olds, mut news) = (Vec::new(), Vec::new());
        (outline(old, &mut olds) == outline(new, &mut news) && olds.len() == numbers.len())
            .then_some(())?;
        let mut changed = olds.iter().zip(&news).zip(numbers).filter(|((old, new), _)| old != new);
        let ((old, new), (start, end)) = changed.next().filter(|_| changed.next().is_none())?;
        let written = &text[start..end];
        let value =
            written.to_lowercase().replace(['d', 'q'], "e").replace(',', ".").replace("e+", "e");
        (decimal::parse(&format!("0{}", value.replace(".e", "e").trim_end_matches('.')))
            == decimal::parse(old))
        .then_some(())?;
        let (mantissa, exponent) =
            written.split_at(written.find(char::is_alphabetic).unwrap_or(written.len()));
        let ((_, was), (digits, is)) =
            (old.split_once('e').unwrap_or((old, "0")), new.split_once('e').unwrap_or((new, "0")));
        let exponent = if was == is {
            exponent.to_owned()
        } else {
            format!("{}{is}", exponent.get(..1).unwrap_or("e"))
        };
        let digits = match digits.strip_suffix(".0") {
            Some(whole) if mantissa.ends_with('.') => format!("{whole}."),
            _ if mantissa.contains(',') => digits.replace('.', ","),
            // A whole number in place of a real one could change what the compiler does.
            _ if mantissa.contains('.') && !digits.contains('.') && self.style != Style::Plain => {
                format!("{digits}.0")
            }
            _ => digits.to_owned(),
        };
        Some(format!("{}{digits}{exponent}{}", &text[..start], &text[end..]))
    }
}

/// The formula without its literals, which go to `literals`.
fn outline(formula: &Formula, literals: &mut Vec<String>) -> Formula {
    let mut bare = formula.clone();
    if let Formula::Literal(digits) = &mut bare {
        literals.push(std::mem::take(digits));
    }
    bare.parts_mut().into_iter().for_each(|part| *part = outline(part, literals));
    bare
}

/// Where each number starts and ends, without its suffix.
fn numbers(text: &str) -> Vec<(usize, usize)> {
    let (bytes, mut found, mut k) = (text.as_bytes(), Vec::new(), 0);
    let is_digit = |k: usize| bytes.get(k).is_some_and(u8::is_ascii_digit);
    while k < bytes.len() {
        let start = k;
        if is_digit(k) || (bytes[k] == b'.' && is_digit(k + 1)) {
            while is_digit(k)
                || bytes.get(k) == Some(&b'.')
                || (bytes.get(k) == Some(&b',') && is_digit(k + 1) && !text.contains('('))
            {
                k += 1;
            }
            let sign = usize::from(matches!(bytes.get(k + 1), Some(b'+' | b'-')));
            if bytes.get(k).is_some_and(|mark| b"eEdDqQ".contains(mark)) && is_digit(k + 1 + sign) {
                k += 1
                    + sign
                    + bytes[k + 1 + sign..].iter().take_while(|b| b.is_ascii_digit()).count();
            }
            found.push((start, k));
        }
        // The digits of a name or a suffix are no number.
        let is_word = |b: &&u8| b.is_ascii_alphanumeric() || **b == b'_';
        let is_command = start > 0 && bytes[start - 1] == b'\\';
        k += bytes[k..]
            .iter()
            .take_while(|b| is_word(b) && !(is_command && b.is_ascii_digit()))
            .count()
            .max(usize::from(k == start));
    }
    found
}
