//! The file that hosts run as dot. They start `dot.exe` and no script, so it is a copy of qlayer, with its arguments beside it.

use crate::os::starts_with;
use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};

pub const LAUNCHER: &str = "dot.exe";
/// The first line of `dot.qlayer`. The second is the arguments, as a JSON array.
const HEADER: &str = "# qlayer stands in for dot here. To change its options, run qlayer --make-dot again.\n";
/// In a conda environment, pydot starts `dot.bat` and not `dot.exe`.
const BATCH_FILE: &str = "@\"%~dp0dot.exe\" %*\r\n";

/// The paths and contents of a launcher that runs as `own` does with `flag`, `real`, `options`, `--` and its own arguments.
pub fn launcher_files(
    launcher: &Path,
    [own, real]: [&Path; 2],
    flag: &str,
    options: &[OsString],
) -> io::Result<Vec<(PathBuf, Vec<u8>)>> {
    let words = [flag.as_ref(), real.as_os_str()].into_iter().chain(options.iter().map(OsString::as_os_str));
    let words =
        words.map(|word| word.to_str().ok_or_else(|| io::Error::other(format!("{} is not Unicode", word.display()))));
    let words = serde_json::to_string(&words.collect::<io::Result<Vec<_>>>()?)?;
    let mut files =
        vec![(arguments_of(launcher), format!("{HEADER}{words}\n").into()), (launcher.into(), std::fs::read(own)?)];
    // One that is there already is either the same or the user's own.
    let batch_file = launcher.with_extension("bat");
    if !batch_file.exists() {
        files.push((batch_file, BATCH_FILE.into()));
    }
    Ok(files)
}

pub fn is_launcher(path: &Path) -> bool {
    starts_with(&arguments_of(path), HEADER)
}

/// The arguments to put before those given, if this program is itself a launcher.
pub fn launched_as() -> Option<io::Result<Vec<OsString>>> {
    let own = std::env::current_exe().ok()?;
    own.file_name()?.eq_ignore_ascii_case(LAUNCHER).then(|| {
        let text = std::fs::read_to_string(arguments_of(&own))?;
        let words: Vec<String> = serde_json::from_str(text.lines().nth(1).unwrap_or_default())?;
        Ok(words.into_iter().chain(["--".into()]).map(OsString::from).collect())
    })
}

/// Its ending makes it so.
pub fn make_runnable(_path: &Path) -> io::Result<()> {
    Ok(())
}

fn arguments_of(launcher: &Path) -> PathBuf {
    launcher.with_extension("qlayer")
}
