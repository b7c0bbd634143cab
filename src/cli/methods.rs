//! The methods that a command is given, and how their numbers are to be read.

use std::path::{Path, PathBuf};

use kutta::{BigRational, Error, ErrorKind, Findings, Options, Outcome, Parametric, Tableau};
use rayon::prelude::*;

use super::{REFUTED, UNUSABLE, io};

/// The files of a folder that may hold a tableau.
const EXTENSIONS: [&str; 6] = ["toml", "json", "txt", "csv", "tsv", "tex"];

#[derive(clap::Args)]
pub struct Methods {
    /// A file or folder, FILE#NAME, `-` for standard input, a name from `kutta list`, or FAMILY:STAGES
    #[arg(required = true, value_name = "METHOD")]
    methods: Vec<String>,
    #[command(flatten)]
    judging: Judging,
    #[command(flatten)]
    setting: Setting,
}

/// What counts as zero, and what is claimed.
#[derive(clap::Args)]
pub struct Judging {
    /// Take the numbers literally, even if they look rounded
    #[arg(long, conflicts_with = "tolerance")]
    exact: bool,
    /// Accept relative residuals up to X, in place of the tolerance that the digits suggest
    #[arg(long, value_name = "X", value_parser = non_negative, allow_hyphen_values = true)]
    tolerance: Option<BigRational>,
    /// A claim to check, such as order=5; repeat the flag or part claims by commas
    #[arg(long, value_name = "KEY=VALUE", value_delimiter = ',')]
    expect: Vec<String>,
}

impl Judging {
    /// It is 0 for `--exact`.
    pub fn tolerance(&self) -> Option<BigRational> {
        self.tolerance.clone().or(self.exact.then(BigRational::default))
    }

    pub fn options(&self, options: Options) -> Options {
        self.tolerance().into_iter().fold(options, Options::tolerance)
    }

    pub fn claimed<T>(&self, method: T, add: fn(T, &str) -> kutta::Result<T>) -> kutta::Result<T> {
        let claimed = self.expect.iter().try_fold(method, |method, claim| add(method, claim));
        claimed.map_err(|error| error.in_file("--expect"))
    }
}

#[derive(clap::Args)]
pub struct Setting {
    /// Give the free parameter of a file a value, as in g=1/4
    #[arg(long, value_name = "NAME=VALUE")]
    set: Option<String>,
}

impl Setting {
    pub fn load(&self, method: &str) -> kutta::Result<Tableau> {
        match &self.set {
            Some(value) => {
                Parametric::load(method)?.at(value).map_err(|error| error.in_file(method))
            }
            None => kutta::load(method),
        }
    }

    /// Among several, a method that has no parameter stays as it is.
    fn load_all(
        &self,
        method: &Path,
        is_alone: bool,
    ) -> kutta::Result<Vec<kutta::Result<Tableau>>> {
        let member = || self.load(&method.to_string_lossy());
        if is_alone && self.set.is_some() {
            return Ok(vec![member()]);
        }
        let is_free =
            |error: &Error| error.kind() == ErrorKind::FreeParameter && self.set.is_some();
        let set = |read: kutta::Result<Tableau>| {
            read.or_else(|error| if is_free(&error) { member() } else { Err(error) })
        };
        Ok(kutta::load_all(method)?.into_iter().map(set).collect())
    }
}

pub fn non_negative(text: &str) -> Result<BigRational, String> {
    match kutta::rational(text) {
        Ok(x) if x < BigRational::default() => Err("it must not be negative".into()),
        other => other.map_err(|error| error.to_string()),
    }
}

/// The methods that could be analysed, by the names given, and the exit code of all of them.
pub struct Analysed {
    pub methods: Vec<(String, Findings)>,
    pub code: u8,
}

impl Analysed {
    pub fn findings(&self) -> Vec<&Findings> {
        self.methods.iter().map(|(_, findings)| findings).collect()
    }

    pub fn tell_failures(&self) {
        self.methods.iter().for_each(|(name, findings)| tell_failures(name, findings));
    }
}

/// For commands whose output has no place for claims and warnings.
pub fn tell_failures(name: &str, findings: &Findings) {
    let failures = findings.failures();
    let warnings = findings.warnings().iter().map(|warning| warning.message.clone());
    let warnings: Vec<String> = warnings.filter(|message| !failures.contains(message)).collect();
    let suspect = findings
        .first_repair()
        .iter()
        .map(|s| format!("{} should probably be {}", s.name, s.suggestion));
    for message in failures.into_iter().chain(warnings).chain(suspect) {
        io::warn(&format!("{name}: {message}"));
    }
}

impl Methods {
    pub fn include_folder(&self) -> bool {
        self.methods.iter().any(|method| is_folder(method))
    }

    /// Errors go to standard error, and do not stop the other methods.
    pub fn analyse(&self, options: Options) -> Analysed {
        let options = self.judging.options(options);
        let mut analysed = Analysed { methods: Vec::new(), code: 0 };
        let jobs: Vec<_> = self.methods.iter().flat_map(|method| expand(method)).collect();
        let methods = |job: &kutta::Result<Job>| match job {
            Ok(job) => self.analyse_job(job, &options),
            Err(error) => vec![Err(error.clone())],
        };
        for (job, result) in each(&jobs, methods)
            .into_iter()
            .enumerate()
            .flat_map(|(k, all)| all.into_iter().map(move |result| (k, result)))
        {
            let code = match (result, &jobs[job]) {
                (Ok((name, findings)), _) => {
                    let code = exit_code(&name, &findings);
                    analysed.methods.push((name, findings));
                    code
                }
                (Err(error), Ok(Job::Found(path))) if error.kind() == ErrorKind::NoTableau => {
                    io::warn(&format!("{}: skipped, since it holds no tableau", path.display()));
                    0
                }
                (Err(error), _) => {
                    io::complain(&error.to_string());
                    UNUSABLE
                }
            };
            analysed.code = analysed.code.max(code);
        }
        if analysed.methods.is_empty() && analysed.code == 0 {
            io::complain(&format!("{}: no tableau files found", self.methods.join(", ")));
            analysed.code = UNUSABLE;
        }
        analysed
    }

    /// Each method of a file, under a name that selects it.
    fn analyse_job(&self, job: &Job, options: &Options) -> Vec<kutta::Result<(String, Findings)>> {
        let all = match job {
            Job::Named(method) => self.setting.load_all(Path::new(method), self.methods.len() == 1),
            Job::Found(path) => self.setting.load_all(path, false),
        };
        let all: Vec<_> =
            all.unwrap_or_else(|error| vec![Err(error)]).into_iter().zip(1..).collect();
        each(&all, |(tableau, number)| {
            let name = if all.len() > 1 { format!("{}#{number}", job.name()) } else { job.name() };
            let tableau = self.judging.claimed(tableau.clone()?, Tableau::expect)?;
            let findings =
                kutta::verify_with(&tableau, options).map_err(|error| error.in_file(&name))?;
            Ok((name, findings))
        })
    }
}

/// Starting threads would cost more than one small method does.
fn each<T: Sync, U: Send>(items: &[T], f: impl Fn(&T) -> U + Sync + Send) -> Vec<U> {
    if items.len() > 1 { items.par_iter().map(f).collect() } else { items.iter().map(f).collect() }
}

pub fn exit_code(name: &str, findings: &Findings) -> u8 {
    match findings.outcome() {
        Outcome::Holds => 0,
        Outcome::Refuted => REFUTED,
        _ => {
            io::complain(&format!("{name}: {}", findings.failures().join("; ")));
            UNUSABLE
        }
    }
}

#[derive(Clone)]
enum Job {
    Named(String),
    /// A file of a folder.
    Found(PathBuf),
}

impl Job {
    fn name(&self) -> String {
        match self {
            Self::Named(method) => method.clone(),
            Self::Found(path) => path.display().to_string(),
        }
    }
}

/// A folder that happens to be called like a catalogue method needs a slash, as in `./rk4`.
fn is_folder(method: &str) -> bool {
    Path::new(method).is_dir() && kutta::catalogue().all(|name| name != method)
}

fn expand(method: &str) -> Vec<kutta::Result<Job>> {
    if is_folder(method) {
        files_in(Path::new(method))
    } else {
        vec![Ok(Job::Named(method.into()))]
    }
}

/// In order of name, with subfolders. Hidden files are passed over, and so are linked folders,
/// which could form a loop.
fn files_in(folder: &Path) -> Vec<kutta::Result<Job>> {
    let listed =
        folder.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> = match listed {
        Ok(paths) => paths,
        Err(cause) => return vec![Err(Error::io(folder, "read", &cause))],
    };
    paths.retain(|path| {
        !path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
    });
    paths.sort();
    let jobs = |path: PathBuf| {
        let known = path
            .extension()
            .is_some_and(|found| EXTENSIONS.iter().any(|known| found.eq_ignore_ascii_case(known)));
        match (path.is_dir(), path.is_symlink()) {
            (true, false) => files_in(&path),
            (false, _) if known && (path.is_file() || !path.exists()) => vec![Ok(Job::Found(path))],
            _ => Vec::new(),
        }
    };
    paths.into_iter().flat_map(jobs).collect()
}
