//! `kutta converge` as a user runs it.

use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::Value;

use crate::support::*;

/// The exit code, standard output and standard error.
fn converge(arguments: &[&str]) -> (i32, String, String) {
    let output = cargo_bin_cmd!("kutta").arg("converge").args(arguments).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

fn words(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

#[test]
fn json_is_one_line_with_the_fixed_keys() {
    let (code, out, err) = converge(&words("heat-dirichlet --method radau-iia:3 --format json"));
    assert_eq!((code, out.lines().count(), err.as_str()), (0, 1, ""));
    let json: Value = serde_json::from_str(&out).unwrap();
    assert_eq!(json["problem"], "heat-dirichlet");
    assert_eq!(json["method"], "radau-iia:3");
    let names: Vec<_> = json["quantities"].as_object().unwrap().keys().collect();
    assert_eq!(names, ["step", "integrated", "derivative", "graph_norm", "energy"]);
    let step = &json["quantities"]["step"];
    assert_eq!((&step["predicted"], &step["verdict"]), (&"17/4".into(), &"sharp".into()));
    assert_eq!((&step["rows"][1]["steps"], &step["rows"][0]["rate"]), (&32.into(), &Value::Null));
    let numbers = [&step["observed"], &step["rows"][1]["error"]].map(|x| x.as_f64().unwrap());
    assert_relative(&numbers, &[4.22, 4.43687e-7], 2e-3);
}

#[test]
fn tables_come_in_every_notation() {
    for format in ["text", "markdown", "latex"] {
        let line = format!("heat-dirichlet -m gauss:2 --steps 16,8,32 --format {format}");
        let (code, out, _) = converge(&words(&line));
        assert!(code == 0 && out.contains("5/2") && out.contains("unpredicted"), "{out}");
        assert_snapshot(&format!("format-{format}"), &out);
    }
    let (_, csv, _) = converge(&words("heat-dirichlet -m radau-iia:3 --steps 16,32 --format csv"));
    let records: Vec<Vec<_>> = csv.lines().map(|line| line.split(',').collect()).collect();
    let field = |name| records[2][records[0].iter().position(|&column| column == name).unwrap()];
    assert_eq!(
        (records.len(), field("quantity"), field("steps"), field("predicted")),
        (11, "step", "32", "4.25")
    );
    assert_relative(&[field("error").parse().unwrap()], &[4.43687e-7], 1e-5);
}

#[test]
fn warnings_go_to_standard_error() {
    let (code, out, err) = converge(&words("heat-dirichlet -m sdirk4 --grid 8 --format csv"));
    assert!(code == 0 && err.contains("too coarse") && !out.contains("coarse"), "{err}");
}

#[test]
fn a_rate_below_its_prediction_exits_with_1() {
    // With boundary values, μ = 1 is a false claim.
    let folder = Folder::new();
    let problem = format!("mu = 1\n{}{}", folder.write_heat(256), solution("t^8", 256));
    let (code, out, _) = converge(&[&folder.write("p.toml", problem), "-m", "sdirk4"]);
    assert!(code == 1 && out.contains("below"), "{out}");
}

#[test]
fn unusable_arguments_exit_with_2() {
    for (line, cause) in [
        ("heat-dirichelt -m gauss:2", "heat-dirichlet"),
        ("missing.toml -m gauss:2", "missing.toml"),
        ("missing.toml -m gauss:2 --grid 9", "built-in"),
        ("wave -m rk4", "explicit"),
        ("wave -m gauss:2 --steps 8,x", "--steps"),
        ("wave -m gauss:2 --precision quad", "double-double"),
        ("wave -m gauss:2 --plot plot.png", ".svg"),
        #[cfg(not(feature = "gmp"))]
        ("wave -m gauss:2 --precision 256", "--features gmp"),
    ] {
        let (code, out, err) = converge(&words(line));
        assert!(code == 2 && out.is_empty() && err.contains(cause), "{line}: {err}");
    }
}

/// The points of each path with some attribute.
fn paths(svg: &str, attribute: &str) -> Vec<Vec<(f64, f64)>> {
    let point =
        |text: &str| text.split_once(' ').map(|(x, y)| (x.parse().unwrap(), y.parse().unwrap()));
    let path =
        |line: &str| line.split('"').nth(1).unwrap().split(['M', 'L']).filter_map(point).collect();
    svg.lines().filter(|line| line.contains(attribute)).map(path).collect()
}

#[test]
fn the_plot_draws_the_predicted_slopes_beside_the_errors() {
    let folder = Folder::new();
    let file = folder.path("plot.svg");
    assert_eq!(
        converge(&["heat-dirichlet", "-m", "sdirk4", "--plot", file.to_str().unwrap()]).0,
        0
    );
    let svg = std::fs::read_to_string(file).unwrap();
    let slope = |line: &[(f64, f64)]| (line[1].1 - line[0].1) / (line[1].0 - line[0].0);
    let (dashed, solid) = (paths(&svg, "dasharray"), paths(&svg, "\"1.8\""));
    let unit = slope(&dashed[0]) / 2.25;
    let predicted: Vec<_> = dashed[..4].iter().map(|line| slope(line) / unit).collect();
    assert_relative(&predicted, &[2.25, 3.25, 1.25, 1.25], 0.01);
    let observed: Vec<_> = solid[..3].iter().map(|line| slope(&line[2..]) / unit).collect();
    assert_relative(&observed, &[2.18, 3.13, 1.22], 0.02);
}

#[test]
fn a_users_names_stay_text() {
    let folder = Folder::new();
    let method = folder.write("m.toml", "name = '=<script>\\input{x}|'\nA = [[1]]\nb = [1]");
    let plot = folder.path("plot.svg");
    for (format, escaped) in
        [("csv", "'=<script>"), ("markdown", "\\<script\\>"), ("latex", "\\textbackslash{}input")]
    {
        let arguments =
            ["heat-neumann", "-m", &method, "--format", format, "--plot", plot.to_str().unwrap()];
        let (_, out, _) = converge(&arguments);
        assert!(out.contains(escaped), "{out}");
    }
    let svg = std::fs::read_to_string(plot).unwrap();
    assert!(svg.contains("&lt;script&gt;") && !svg.contains("<script"));
}
