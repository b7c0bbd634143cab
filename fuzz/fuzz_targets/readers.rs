//! No text may make a reader panic or hang. The first line of an input is the name of its file,
//! which picks the reader.

#![no_main]

use kutta::{Result, Tableau};

/// Showing an error cuts an excerpt from the text, which can go wrong too.
fn show_errors(methods: Result<Vec<Result<Tableau>>>) {
    let methods = methods.unwrap_or_else(|error| vec![Err(error)]);
    for error in methods.into_iter().filter_map(Result::err) {
        assert!(!error.to_string().is_empty());
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let input = String::from_utf8_lossy(bytes);
    let (name, text) = input.split_once('\n').unwrap_or(("", &input));
    show_errors(kutta::parse_all(text, name));

    // A scan surveys a file before it reads it.
    let extension = name.rsplit('.').next().unwrap_or("");
    if extension.len() <= 5 && extension.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        let file = format!("kutta-fuzz-{}.{extension}", std::process::id());
        let path = std::env::temp_dir().join(file);
        std::fs::write(&path, text).unwrap();
        show_errors(kutta::scan_file(&path));
        std::fs::remove_file(&path).unwrap();
    }
});
