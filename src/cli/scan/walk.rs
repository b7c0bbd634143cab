//! The files that a scan looks at.

use std::path::{Path, PathBuf};

use kutta::{Error, Result};

/// In order of name, and spelled from `root` as that was given.
pub fn files_in(root: &Path) -> Vec<Result<PathBuf>> {
    if let Err(cause) = root.metadata() {
        return vec![Err(Error::io(root, "read", &cause))];
    }
    // Coming down from the top of the repository meets its ignore files as git does, and no others.
    let from_top = root.canonicalize().ok().filter(|whole| whole.is_dir()).and_then(|whole| {
        let top = whole.ancestors().find(|folder| folder.join(".git").exists())?;
        Some(walk(top, &whole, root))
    });
    // If those leave nothing, the folder itself is ignored; but it was asked for.
    from_top.filter(|files| !files.is_empty()).unwrap_or_else(|| walk(root, root, root))
}

/// From `start` down to `goal`, which the user calls `root`, and through all below it. Links are
/// not followed, since they could form a loop.
fn walk(start: &Path, goal: &Path, root: &Path) -> Vec<Result<PathBuf>> {
    let way = goal.to_owned();
    let walk = ignore::WalkBuilder::new(start)
        .require_git(false)
        .git_global(false)
        .parents(false)
        .filter_entry(move |entry| way.starts_with(entry.path()) || entry.path().starts_with(&way))
        .sort_by_file_name(Ord::cmp)
        .build();
    let file = |entry: std::result::Result<ignore::DirEntry, ignore::Error>| match entry {
        Ok(entry) if !entry.path().is_file() => None,
        Ok(entry) if entry.depth() == 0 => Some(Ok(root.to_owned())),
        Ok(entry) if entry.path_is_symlink() => None,
        Ok(entry) => Some(Ok(root.join(entry.path().strip_prefix(goal).ok()?))),
        Err(cause) => Some(Err(Error::io(root, "read", &std::io::Error::other(cause)))),
    };
    walk.filter_map(file).collect()
}
