//! Writing files so that a reader sees the old content or the new, never a part.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use tempfile::NamedTempFile;

use super::Fault;
use super::prelude::*;

/// On Windows a file cannot be replaced while a reader holds it, so renaming is tried again after each of these
/// pauses, in milliseconds.
const PAUSES: &[u64] =
    if cfg!(windows) { &[10, 20, 50, 100, 200, 400, 800, 1000, 1000, 1000] } else { &[] };

/// A place that is known to take a file.
#[derive(Debug)]
pub struct Output {
    path: PathBuf,
    /// The file to replace, past any links. `None`: a device or a pipe, written in place.
    target: Option<PathBuf>,
}

impl Output {
    /// Finds out now whether `path` can be written, and leaves nothing behind.
    pub fn prepare(path: &Path) -> Result<Self, Fault> {
        let probe = || {
            let target = match fs::metadata(path) {
                Ok(found) if found.is_dir() => return Err(ErrorKind::IsADirectory.into()),
                Ok(found) if !found.is_file() => return Ok(None),
                Ok(_) => may_write(path)
                    .and_then(|()| fs::canonicalize(path).or_else(|_| std::path::absolute(path)))?,
                Err(error) if error.kind() == ErrorKind::NotFound => std::path::absolute(path)?,
                Err(error) => return Err(error),
            };
            if path.to_string_lossy().ends_with(std::path::is_separator) {
                return Err(ErrorKind::IsADirectory.into());
            }
            // The temporary file's name would only confuse the message.
            draft(&target).map_err(|error| io::Error::from(error.kind()))?;
            Ok(Some(target))
        };
        let target = probe().map_err(|error| unwritable(path, &error))?;
        Ok(Self { path: path.to_owned(), target })
    }

    /// Writes beside the file, syncs, and renames.
    pub fn replace(
        &self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Fault> {
        let replace = || {
            let Some(target) = &self.target else {
                return unless_closed(buffered(File::create(&self.path)?, write));
            };
            let draft = draft(target)?;
            buffered(draft.as_file(), write)?;
            draft.as_file().sync_all()?;
            rename(draft, target)?;
            // The new name lasts through a power cut once its folder is synced. Not every system can.
            _ = target.parent().map(|folder| File::open(folder)?.sync_all());
            Ok(())
        };
        replace().map_err(|error| unwritable(&self.path, &error))
    }

    /// Writes to standard output. A reader that has gone away is no fault.
    pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Fault> {
        unless_closed(buffered(io::stdout().lock(), write))
            .map_err(|error| unwritable(Path::new("standard output"), &error))
    }
}

/// A file that a reader holds now may well be free when the search ends.
fn may_write(path: &Path) -> io::Result<()> {
    const SHARING_VIOLATION: i32 = 32;
    match File::options().append(true).open(path) {
        Err(error) if !cfg!(windows) || error.raw_os_error() != Some(SHARING_VIOLATION) => {
            Err(error)
        }
        _ => Ok(()),
    }
}

/// If `target` cannot be replaced, the new content stays beside it, and the error says where.
fn rename(draft: NamedTempFile, target: &Path) -> io::Result<()> {
    let (mut draft, mut pauses) = (draft.into_temp_path(), PAUSES.iter());
    loop {
        let Err(refusal) = fs::rename(&draft, target) else {
            draft.disable_cleanup(true);
            return Ok(());
        };
        match pauses.next() {
            Some(&pause) => std::thread::sleep(Duration::from_millis(pause)),
            None => {
                let spare = target
                    .with_extension("new")
                    .with_added_extension(target.extension().unwrap_or_default());
                let kept = if spare.exists() || fs::rename(&draft, &spare).is_err() {
                    draft.to_path_buf()
                } else {
                    spare
                };
                draft.disable_cleanup(true);
                return Err(io::Error::other(format!(
                    "{refusal}. The new content is in {}",
                    kept.display()
                )));
            }
        }
    }
}

fn unwritable(path: &Path, error: &io::Error) -> Fault {
    let cause = match error.kind() {
        ErrorKind::NotFound => "its folder does not exist".to_owned(),
        _ => error.to_string(),
    };
    Fault::new(format!("cannot be written: {cause}")).in_file(path)
}

fn unless_closed(result: io::Result<()>) -> io::Result<()> {
    result.or_else(|error| if error.kind() == ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })
}

fn buffered(
    sink: impl Write,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, sink);
    write(&mut out)?;
    out.flush()
}

/// An empty file beside `target`, with its permissions or those of any new file.
fn draft(target: &Path) -> io::Result<NamedTempFile> {
    let folder = target.parent().unwrap_or(target);
    let draft = tempfile::Builder::new()
        .prefix(".shoptune-")
        .make_in(folder, |path| File::create_new(path))?;
    if let Ok(old) = fs::metadata(target) {
        draft.as_file().set_permissions(old.permissions())?;
    }
    Ok(draft)
}
