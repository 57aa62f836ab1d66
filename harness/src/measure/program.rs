//! Finding the programs that a suite names.

use std::env;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

/// `command` as it works from any folder. Its program, and each argument that starts with `./` or
/// `../`, is made absolute.
pub fn resolve(command: &[String], folder: &Path) -> Result<Vec<String>> {
    let (program, arguments) = command.split_first().context("`command` is empty")?;
    ensure!(!program.contains('\0'), "the program's name cannot change from run to run");
    let path = if program.contains('/') { folder.join(program) } else { find(program)? };
    ensure!(is_executable(&path), "{} is not an executable file", path.display());
    let mut resolved = vec![path.display().to_string()];
    for argument in arguments {
        resolved.push(if argument.starts_with("./") || argument.starts_with("../") {
            let path = folder.join(argument);
            // A NUL marks what each run fills in.
            ensure!(path.exists() || argument.contains('\0'), "{} does not exist", path.display());
            path.display().to_string()
        } else {
            argument.clone()
        });
    }
    Ok(resolved)
}

/// The program of a resolved command, and any file among its arguments, such as a script.
pub fn files(command: &[String]) -> impl Iterator<Item = &Path> {
    // `/dev/stdout` may be a file here, and is another for the program.
    let is_own = |path: &&Path| !path.starts_with("/dev") || path.starts_with("/dev/shm");
    command.iter().map(Path::new).filter(|path| path.is_absolute() && path.is_file()).filter(is_own)
}

/// Looks beside this executable, then on the `PATH`.
pub fn find(program: &str) -> Result<PathBuf> {
    let beside = env::current_exe()?.with_file_name(program);
    let search = env::var_os("PATH").unwrap_or_default();
    let on_path = env::split_paths(&search).map(|folder| folder.join(program));
    let found = std::iter::once(beside).chain(on_path).find(|path| is_executable(path));
    let missing = || format!("no program `{program}` beside microcp-bench or on the PATH");
    Ok(std::path::absolute(found.with_context(missing)?)?)
}

fn is_executable(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
}
