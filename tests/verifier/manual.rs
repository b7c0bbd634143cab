//! The manual quotes real output, and its links lead somewhere.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

fn pages() -> Vec<(PathBuf, String)> {
    let docs = fs::read_dir("docs").unwrap().map(|entry| entry.unwrap().path());
    let all = docs.chain(["README.md", "CONTRIBUTING.md"].map(PathBuf::from));
    let pages = all.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    pages.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

/// What stands between each `start` and the next `end`.
fn between<'t>(text: &'t str, start: &'t str, end: &'t str) -> impl Iterator<Item = &'t str> {
    text.split(start).skip(1).map(move |rest| rest.split(end).next().unwrap())
}

#[test]
fn every_console_example_is_real() {
    // The maintainer's walk-through changes files as it goes, and has a test of its own.
    let pages: Vec<_> =
        pages().into_iter().filter(|(path, _)| !path.ends_with("scan.md")).collect();
    let examples: Vec<&str> =
        pages.iter().flat_map(|(_, text)| between(text, "```console\n", "```")).collect();
    assert!(!examples.is_empty());
    for example in examples {
        let (command, quoted) = example.split_once('\n').unwrap();
        let words = command.strip_prefix("$ kutta ").unwrap().split(' ');
        let mut kutta = Command::new(env!("CARGO_BIN_EXE_kutta"));
        let output = kutta.args(words.map(|word| word.trim_matches('\''))).output().unwrap().stdout;
        let output = String::from_utf8(output).unwrap();
        let mut rest = output.lines();
        for line in quoted.lines().filter(|line| *line != "...") {
            assert!(rest.any(|real| real == line), "`{line}` is not at its place in\n{output}");
        }
    }
}

#[test]
fn the_walk_through_quotes_its_file() {
    let page = include_str!("../../docs/new-tableau.md");
    let quoted = between(page, "```toml\n", "```").next();
    assert_eq!(quoted, Some(include_str!("../../examples/sdirk.toml")));
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-");
        words.replace(|c: char| !c.is_alphanumeric() && c != '-', "")
    };
    for (path, text) in pages() {
        let links = between(&text, "](", ")").chain(between(&text, "src=\"", "\""));
        for link in links.filter(|link| !link.starts_with("https:")) {
            let (file, wanted) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let text = fs::read_to_string(target).unwrap_or_else(|_| panic!("{path:?}: {link}"));
            let mut headings = text.lines().filter(|line| line.starts_with('#')).map(anchor);
            assert!(wanted.is_empty() || headings.any(|own| own == wanted), "{path:?}: {link}");
        }
    }
}
