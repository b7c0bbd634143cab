//! Tests of the readers of source code and of documents.

#![cfg(feature = "cli")]

mod blame;
mod ci;
mod declarations;
mod documents;
mod forms;
mod idioms;
mod limits;
mod misreads;
mod proposals;
mod repairs;
mod round_trip;
mod scan;
mod semantics;
mod stages;

use kutta::output::{Format, verification};
use kutta::{BigRational, Coefficients, Findings, Tableau};
use serde_json::Value;

/// `file` is a name or only an extension.
fn read(file: &str, text: &str) -> Vec<kutta::Result<Tableau>> {
    let name = if file.contains('.') { file.to_owned() } else { format!("method.{file}") };
    kutta::parse_all(text, &name).unwrap_or_else(|error| vec![Err(error)])
}

fn tableaux(file: &str, text: &str) -> Vec<Tableau> {
    let read = read(file, text).into_iter();
    read.map(|method| method.unwrap_or_else(|error| panic!("{error}\nin\n{text}"))).collect()
}

fn findings(file: &str, text: &str) -> Findings {
    let all = tableaux(file, text);
    assert_eq!(all.len(), 1, "{text}");
    kutta::verify(&all[0]).unwrap()
}

fn json(findings: &Findings) -> Value {
    serde_json::from_str(&verification(&[findings], Format::Json)).unwrap()
}

fn warnings(findings: &Findings) -> Vec<&str> {
    findings.warnings().iter().map(|warning| warning.code).collect()
}

/// A, b and b̂, to 25 digits.
fn numbers(method: &Coefficients) -> Vec<Vec<BigRational>> {
    let scale = kutta::rational("10^25").unwrap();
    let rows = method.a.iter().chain([&method.b]).chain(&method.b_hat);
    rows.map(|row| row.iter().map(|x| (x * &scale).round()).collect()).collect()
}

/// A name from the catalogue, or rows parted by `;`: those of A, then `|` and the weights.
fn truth(method: &str) -> Coefficients {
    let Some((a, weights)) = method.split_once('|') else {
        return kutta::load(method).unwrap().coefficients(100);
    };
    let rows = |text: &'_ str| -> Vec<Vec<String>> {
        text.split(';').map(|row| row.split_whitespace().map(str::to_owned).collect()).collect()
    };
    let weights = rows(weights);
    let file = serde_json::json!({"A": rows(a), "b": weights[0], "b_hat": weights.get(1)});
    kutta::parse(&file.to_string()).unwrap().coefficients(100)
}

/// Each text must hold exactly these methods, which are parted by ` and `. All failures are shown.
#[track_caller]
fn assert_read(cases: &[(&str, &str, &str)]) {
    let mut failures = Vec::new();
    for (file, text, methods) in cases {
        let found: Vec<_> = read(file, text)
            .into_iter()
            .map(|method| method.map(|method| method.coefficients(100)))
            .collect();
        let expected: Vec<_> =
            methods.split(" and ").map(|method| Ok(numbers(&truth(method)))).collect();
        if found.iter().map(|method| method.as_ref().map(numbers)).ne(expected) {
            let row = |row: &Vec<BigRational>| {
                row.iter()
                    .map(|x| x.to_string().chars().take(9).collect::<String>())
                    .collect::<Vec<_>>()
                    .join(" ")
            };
            let show = |x: &Coefficients| {
                x.a.iter().chain([&x.b]).chain(&x.b_hat).map(row).collect::<Vec<_>>().join("; ")
            };
            let found: Vec<_> = found
                .iter()
                .map(|method| method.as_ref().map_or_else(|error| error.message().to_owned(), show))
                .collect();
            failures.push(format!("{file}: {text}\n  => {found:?}"));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

/// Each text must give nothing but an error with these words, at this line.
#[track_caller]
fn assert_refused(cases: &[(&str, &str, &str, usize)]) {
    let mut failures = Vec::new();
    for &(file, text, says, line) in cases {
        let found: Vec<_> = read(file, text)
            .into_iter()
            .map(|method| method.map(|method| method.stages()))
            .collect();
        if !matches!(&found[..], [Err(error)] if error.message().contains(says) && error.position().map(|(line, _)| line) == Some(line))
        {
            let found: Vec<_> = found
                .iter()
                .map(|method| method.as_ref().map_err(|error| (error.message(), error.position())))
                .collect();
            failures.push(format!("{file}: {text}\n  => {found:?}"));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}
