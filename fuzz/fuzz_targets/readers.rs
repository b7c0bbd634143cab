//! No text may make a reader panic or hang. The first line of an input is the name of its file,
//! which picks the reader.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let input = String::from_utf8_lossy(bytes);
    let (name, text) = input.split_once('\n').unwrap_or(("", &input));
    let methods = kutta::parse_all(text, name).unwrap_or_else(|error| vec![Err(error)]);
    // Showing an error cuts an excerpt from the text, which can go wrong too.
    for error in methods.iter().filter_map(|method| method.as_ref().err()) {
        assert!(!error.to_string().is_empty());
    }
});
