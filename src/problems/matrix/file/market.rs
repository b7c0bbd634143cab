//! Reads Matrix Market files.

use std::path::Path;

use crate::error::{Error, Result};
use crate::input::read_text;
use crate::numeric::Sparse;
use crate::problems::matrix::problem::MAX_UNKNOWNS;

/// The files in which NumPy, SciPy and MATLAB keep matrices, and archives.
const BINARY: [&str; 6] = ["npz", "npy", "mat", "h5", "zip", "xlsx"];

/// The matrix in a file, with each number taken as the nearest `f64`: that is what its writer held.
pub(in crate::problems::matrix) fn read(path: &Path) -> Result<Sparse<f64>> {
    let matrix = match path.extension() {
        Some(extension) if extension == "gz" => Err(Error::invalid("unpack this file with gunzip")),
        Some(extension) if BINARY.iter().any(|known| extension.eq_ignore_ascii_case(known)) => {
            Err(Error::invalid(
                "this is a binary file; write the matrix in Matrix Market format, as scipy.io.mmwrite does",
            ))
        }
        _ => read_text(path).and_then(|text| parse(&text)),
    };
    matrix.map_err(|error| error.in_file(path.display().to_string()))
}

/// What the first line says.
struct Header {
    coordinate: bool,
    pattern: bool,
    /// If only one triangle is stored, the factor that gives the other.
    mirror: Option<f64>,
}

/// The text of a file, for errors that point into it.
#[derive(Clone, Copy)]
struct Source<'a>(&'a str);

fn parse(text: &str) -> Result<Sparse<f64>> {
    let source = Source(text);
    let mut lines = text.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty());
    let header = source.header(lines.next().unwrap_or(text))?;
    let mut lines = lines.filter(|line| !line.starts_with('%'));
    let size = lines.next().ok_or_else(|| Error::invalid("the line with the size is missing"))?;
    let (rows, columns, count) = source.size(size, &header)?;

    let mut entries = Vec::new();
    if header.coordinate {
        for line in lines.by_ref().take(count) {
            let (i, j, x) = source.entry(line, (rows, columns), header.pattern)?;
            if i == j && x != 0.0 && header.mirror == Some(-1.0) {
                return Err(source.error(
                    line,
                    "a skew-symmetric matrix has no diagonal; call this one `general`",
                ));
            }
            entries.push((i, j, x));
        }
    } else {
        // An array runs down the columns; of a triangle, from the diagonal or just below it.
        let first = |j| header.mirror.map_or(0, |sign| j + usize::from(sign < 0.0));
        let places = (0..columns).flat_map(|j| (first(j)..rows).map(move |i| (i, j)));
        for ((i, j), line) in places.zip(lines.by_ref()) {
            let [value] = source.fields(line, "one number")?;
            entries.push((i, j, source.number(value)?));
        }
    }
    if let Some(line) = lines.next() {
        return Err(
            source.error(line, format!("more than the {count} entries that were announced"))
        );
    }
    if entries.len() < count {
        let found = entries.len();
        return Err(
            source.error(size, format!("{count} entries are announced, but {found} follow"))
        );
    }
    if let Some(sign) = header.mirror {
        if entries.iter().any(|(i, j, _)| i < j) && entries.iter().any(|(i, j, _)| i > j) {
            return Err(
                source.error(text, "a symmetric file holds one triangle, but this has both")
            );
        }
        let mirrored = entries.iter().filter(|(i, j, _)| i != j).map(|&(i, j, x)| (j, i, sign * x));
        entries.extend(mirrored.collect::<Vec<_>>());
    }
    Sparse::from_entries(rows, columns, entries)
}

impl<'a> Source<'a> {
    /// An error at `part`, which is a slice of the text.
    fn error(self, part: &str, cause: impl Into<String>) -> Error {
        self.place(Error::invalid(cause), part)
    }

    fn place(self, error: Error, part: &str) -> Error {
        error.at(self.0, part.as_ptr().addr() - self.0.as_ptr().addr())
    }

    fn fields<const N: usize>(self, line: &'a str, expected: &str) -> Result<[&'a str; N]> {
        let fields: Vec<_> = line.split_whitespace().take(N + 1).collect();
        fields.try_into().map_err(|_| self.error(line, format!("expected {expected}")))
    }

    fn choice(self, word: &str, known: &[&str]) -> Result<usize> {
        let position = known.iter().position(|choice| choice.eq_ignore_ascii_case(word));
        position.ok_or_else(|| self.error(word, format!("expected {}", known.join(" or "))))
    }

    fn header(self, line: &'a str) -> Result<Header> {
        let example = "a first line like `%%MatrixMarket matrix coordinate real general`";
        let [banner, object, format, field, symmetry] = self.fields(line, example)?;
        if !banner.trim_start_matches('%').eq_ignore_ascii_case("MatrixMarket") {
            return Err(self.error(line, format!("expected {example}")));
        }
        self.choice(object, &["matrix"])?;
        let coordinate = self.choice(format, &["coordinate", "array"])? == 0;
        if field.eq_ignore_ascii_case("complex") {
            return Err(
                self.error(field, "the matrices must be real; split a complex system in two")
            );
        }
        let pattern =
            self.choice(field, &["pattern", "real", "double", "integer", "unsigned-integer"])? == 0;
        let symmetry =
            self.choice(symmetry, &["general", "symmetric", "hermitian", "skew-symmetric"])?;
        Ok(Header {
            coordinate,
            pattern,
            mirror: [None, Some(1.0), Some(1.0), Some(-1.0)][symmetry],
        })
    }

    /// Rows, columns and the number of stored entries.
    fn size(self, line: &'a str, header: &Header) -> Result<(usize, usize, usize)> {
        let (rows, columns, count) = if header.coordinate {
            let [rows, columns, count] =
                self.fields(line, "rows, columns and the number of entries")?;
            (self.count(rows)?, self.count(columns)?, Some(self.count(count)?))
        } else {
            let [rows, columns] = self.fields(line, "the numbers of rows and columns")?;
            (self.count(rows)?, self.count(columns)?, None)
        };
        if rows.max(columns) > MAX_UNKNOWNS {
            let error =
                Error::limit(format!("a matrix has at most {MAX_UNKNOWNS} rows and columns"));
            return Err(self.place(error, line));
        }
        let all = rows.saturating_mul(columns);
        let stored = match header.mirror {
            Some(_) if rows != columns => {
                return Err(self.error(line, "a symmetric matrix is square"));
            }
            Some(sign) => (all - rows) / 2 + if sign < 0.0 { 0 } else { rows },
            None => all,
        };
        Ok((rows, columns, count.unwrap_or(stored)))
    }

    fn entry(
        self,
        line: &'a str,
        shape: (usize, usize),
        pattern: bool,
    ) -> Result<(usize, usize, f64)> {
        let (i, j, value) = if pattern {
            let [i, j] = self.fields(line, "a row and a column")?;
            (i, j, 1.0)
        } else {
            let [i, j, value] = self.fields(line, "a row, a column and a number")?;
            (i, j, self.number(value)?)
        };
        Ok((self.index(i, shape.0)?, self.index(j, shape.1)?, value))
    }

    fn count(self, word: &str) -> Result<usize> {
        word.parse().map_err(|_| self.error(word, "expected a whole number"))
    }

    fn index(self, word: &str, size: usize) -> Result<usize> {
        match self.count(word)? {
            index if (1..=size).contains(&index) => Ok(index - 1),
            index => Err(self.error(word, format!("the index {index} is not from 1 to {size}"))),
        }
    }

    fn number(self, word: &str) -> Result<f64> {
        // Fortran writes 1.5D+00, and drops the letter before an exponent of three digits.
        let number =
            word.parse().or_else(|_| match word.split_at_checked(word.len().saturating_sub(4)) {
                Some((start, rest))
                    if rest.starts_with(['+', '-'])
                        && start.contains('.')
                        && start.ends_with(|c: char| !c.is_alphabetic()) =>
                {
                    format!("{start}e{rest}").parse::<f64>()
                }
                _ => word.replace(['d', 'D'], "e").parse(),
            });
        number
            .ok()
            .filter(|x| x.is_finite())
            .ok_or_else(|| self.error(word, "expected a finite number"))
    }
}
