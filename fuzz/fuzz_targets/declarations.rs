//! No declaration may make the reader panic or hang. An input is the extension of a source file on
//! the first line, its text, a line `@@`, and the keys of one method.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let input = String::from_utf8_lossy(bytes);
    let Some((extension, rest)) = input.split_once('\n') else { return };
    let Some((source, keys)) = rest.split_once("\n@@\n") else { return };
    if extension.len() > 5 || !extension.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        return;
    }
    let folder = std::env::temp_dir().join(format!("kutta-fuzz-{}", std::process::id()));
    let declarations = format!("version = 1\n[[method]]\nfile = \"m.{extension}\"\n{keys}");
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(folder.join(format!("m.{extension}")), source).unwrap();
    std::fs::write(folder.join("kutta.toml"), declarations).unwrap();
    // Any further method could name a file outside the folder.
    if !keys.contains("method") {
        let all = kutta::load_all(folder.join("kutta.toml"));
        for error in
            all.unwrap_or_else(|error| vec![Err(error)]).into_iter().filter_map(Result::err)
        {
            assert!(!error.to_string().is_empty());
        }
    }
    std::fs::remove_dir_all(&folder).unwrap();
});
