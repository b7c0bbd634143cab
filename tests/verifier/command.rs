//! The command line: exit codes, streams and files.

use std::fs;
use std::process::Stdio;

use assert_cmd::Command;
use serde_json::Value;

const BINARY: &str = env!("CARGO_BIN_EXE_kutta");

/// Exit code, standard output and standard error, run away from the project's folder.
fn run(arguments: &str, input: &str) -> (i32, String, String) {
    let mut command = Command::new(BINARY);
    let output = command
        .current_dir(std::env::temp_dir())
        .args(arguments.split(' '))
        .write_stdin(input)
        .output()
        .unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

#[test]
fn exit_codes() {
    for (arguments, input, code) in [
        ("verify rk4", "", 0),
        ("verify rk4 --expect a_stable=true", "", 1),
        ("verify gauss:3 --expect order=6,r_infinity=-1 --expect structure=fully-implicit", "", 0),
        ("verify tsitouras-5-4 --exact", "", 1),
        ("orders rk4 --expect order=3", "", 1),
        ("verify -", "A = [[1]]\nb = [1]\nc = [0]", 1),
        ("verify -", "A = [[1]]\nb = [1]\nc = [0]\n[expect]\nrow_sums = false", 0),
        ("verify -", "", 2),
        ("verify rk4 --expect ordre=4", "", 2),
        ("verify rk4 --tolerance 2", "", 2),
        ("verify lobatto-iiia:1", "", 2),
        ("rates ark2", "", 2),
        ("rates ark2#implicit", "", 0),
        ("converge wave --method rodas3", "", 2),
        ("export rk4 --form williamson", "", 2),
        ("rates rk4 --mu -1", "", 2),
        ("export rk4 --digits 0", "", 2),
    ] {
        let (found, out, err) = run(arguments, input);
        assert_eq!(found, code, "{arguments}: {err}");
        assert_eq!((out.is_empty(), err.contains("error")), (code == 2, code == 2), "{arguments}");
    }
}

#[test]
fn a_bad_method_does_not_stop_the_rest() {
    let (code, out, err) = run("verify rk4 rk44 gauss:2 --format json", "");
    let orders: Vec<Value> = out
        .lines()
        .map(|line| serde_json::from_str::<Value>(line).unwrap()["order"].take())
        .collect();
    assert_eq!((code, orders), (2, vec![4.into(), 4.into()]));
    assert!(err.contains("rk44") && err.contains("did you mean `rk4`"));
}

#[test]
fn a_folder_gets_one_line_a_method() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("more")).unwrap();
    for (name, text) in [
        ("good.txt", "1 | 1\n | 1\n"),
        ("more/wrong.toml", "A = [[1]]\nb = [1]\n[expect]\norder = 2"),
        ("package.json", "{\"version\": 1}"),
        ("notes.md", "1 | 1"),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let output = Command::new(BINARY).arg("verify").arg(folder.path()).output().unwrap();
    let (out, err) =
        (String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap());
    assert_eq!((output.status.code(), out.lines().count()), (Some(1), 3));
    assert!(
        out.lines().last().unwrap().contains("FAILED: order = 2")
            && err.contains("package.json: skipped")
    );
}

#[test]
fn tables_come_in_every_format() {
    let (_, csv, _) = run("orders radau-iia:2 rk4 --format csv", "");
    assert_eq!(csv.lines().count(), 1 + 9 + 8);
    assert!(csv.contains("radau-iia:2,exact,3,0,1,1/9,1,true,true,"));
    assert!(
        run("orders radau-iia:2 --functions --format latex", "").1.contains(r"r_{3,0}(z) = \frac")
    );
    assert!(run("rates radau-iia:3 --format markdown", "").1.contains("| step | 17/4 |"));
    let listed = run("list --format json", "").1;
    assert!(
        ["\"radau-iia\"", "\"feagin-14-12\"", "\"heat-sphere\""]
            .iter()
            .all(|name| listed.contains(name))
    );
    assert!(run("completions bash", "").1.contains("--tolerance"));
}

#[test]
fn colour_is_for_those_who_want_it() {
    let coloured = |variables: &[(&str, &str)]| {
        let mut command = Command::new(BINARY);
        command
            .args(["verify", "rk4"])
            .env_remove("NO_COLOR")
            .env_remove("CLICOLOR_FORCE")
            .envs(variables.iter().copied());
        command.output().unwrap().stdout.contains(&0x1b)
    };
    assert!(!coloured(&[]) && coloured(&[("CLICOLOR_FORCE", "1")]));
    assert!(!coloured(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]));
}

#[test]
fn a_closed_pipe_is_no_panic() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = std::process::Command::new(BINARY);
    let output = command
        .args(["verify", "rk4", "--expect", "order=5"])
        .stdout(writer)
        .stderr(Stdio::piped())
        .output()
        .unwrap();
    assert_eq!((output.status.code(), output.stderr.len()), (Some(1), 0));
}

#[test]
fn a_report_is_written_whole_or_not_at_all() {
    let folder = tempfile::tempdir().unwrap();
    let report = |method: &str, page: &str| {
        Command::new(BINARY)
            .current_dir(&folder)
            .args(["report", method, "-o", page, "--plots", "svg"])
            .output()
            .unwrap()
            .status
            .code()
    };
    assert_eq!([report("nothing", "a.html"), report("rk4", "no/a.html")], [Some(2); 2]);
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
    assert_eq!(report("radau-iia:2", "a.html"), Some(0));
    assert_eq!(
        fs::read_to_string(folder.path().join("a.html")).unwrap().matches("<figure>").count(),
        5
    );
    assert_eq!(folder.path().join("svg").read_dir().unwrap().count(), 5);
}

#[test]
fn converge_reaches_the_boundary_problems_and_minds_the_claims() {
    let verdict = |arguments: &str, quantity: &str| {
        let (code, out, err) = run(&format!("converge {arguments} --format json"), "");
        assert_eq!(code, 0, "{err}");
        serde_json::from_str::<Value>(&out).unwrap()["quantities"][quantity].take()
    };
    let density = verdict("heat-sphere --method radau-iia:3 --mode 1", "density");
    assert_eq!([&density["predicted"], &density["verdict"]], ["7/2", "sharp"]);
    let trace = verdict(
        "scattering --method radau-iia:3 --polygon square --degree 8 --grid 1 --steps 32,64",
        "trace",
    );
    assert!(trace["predicted"] == "9/2" && trace["rows"][1]["rate"].as_f64().unwrap() > 4.0);
    assert_eq!(run("converge wave --method sdirk4 --mode 2", "").0, 2);
    let (code, _, err) =
        run("converge heat-dirichlet --method -", "A = [[1]]\nb = [1]\n[expect]\norder = 2");
    assert!(code == 1 && err.contains("order = 2 is refuted"));
}

#[test]
fn refine_writes_a_whole_file_or_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("out.toml").display().to_string();
    for refused in ["ssp-5-4 --digits 30", "ssp-6-3 --exact"] {
        let (code, report, _) = run(&format!("refine {refused} -o {file} --format json"), "");
        assert_ne!(serde_json::from_str::<Value>(&report).unwrap()["proof"], "exact");
        assert_eq!((code, fs::read_dir(folder.path()).unwrap().count()), (1, 0));
    }
    assert_eq!(run(&format!("refine ssp-5-3 --digits 36 -o {file}"), "").0, 0);
    assert_eq!(run(&format!("verify {file} --expect order=3,digits=36"), "").0, 0);
    let piped = run("refine ssp-5-3 --exact", "").1;
    assert_eq!(run("verify - --expect order=3,evidence=exact", &piped).0, 0);
}
