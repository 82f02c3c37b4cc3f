//! Where a path leads, and writing a file there whole or not at all.

use std::fs::{File, Metadata, OpenOptions};
use std::io::{Error, ErrorKind, Result, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// As many links in a row as Linux follows.
const MOST_LINKS: usize = 40;

#[derive(PartialEq, Eq)]
pub enum Destination {
    StandardOutput,
    /// A pipe, a device or an open descriptor. It cannot be replaced, so it is appended to.
    Stream(PathBuf),
    /// An ordinary file, which need not exist. The path has no link in it.
    File(PathBuf),
}

/// Whether the entries of a folder are the process's open descriptors, as those behind `/dev/stdout` are.
fn lists_descriptors(folder: &Path) -> bool {
    folder == Path::new("/dev/fd") || folder.starts_with("/proc") && folder.ends_with("fd")
}

impl Destination {
    /// Follows links, also to a file that does not exist yet.
    pub fn of(path: &Path) -> Result<Self> {
        if path == Path::new("-") {
            return Ok(Self::StandardOutput);
        }
        if path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) {
            return Err(ErrorKind::IsADirectory.into());
        }
        let mut path = std::path::absolute(path)?;
        for _ in 0..MOST_LINKS {
            let (folder, name) = path.parent().zip(path.file_name()).ok_or(ErrorKind::IsADirectory)?;
            let folder = folder.canonicalize()?;
            let target = folder.join(name);
            if lists_descriptors(&folder) {
                return Ok(if name == "1" { Self::StandardOutput } else { Self::Stream(target) });
            }
            match std::fs::symlink_metadata(&target) {
                Ok(entry) if entry.is_symlink() => path = folder.join(std::fs::read_link(&target)?),
                Ok(entry) if !entry.is_file() => return Ok(Self::Stream(target)),
                Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
                _ => return Ok(Self::File(target)),
            }
        }
        Err(Error::other("too many links in a row"))
    }

    /// Whether this is the file that is read as `input`, under any of its names.
    pub fn holds(&self, input: &Path) -> bool {
        let Self::File(path) = self else { return false };
        // Opening a named pipe would wait for its writer.
        let input = match input.to_str() {
            Some("-") => same_file::Handle::stdin().ok(),
            _ => input.is_file().then(|| same_file::Handle::from_path(input).ok()).flatten(),
        };
        input.is_some() && input == same_file::Handle::from_path(path).ok()
    }

    /// Whether what is written to the one would be lost in, or mixed with, what is written to the other.
    pub fn collides_with(&self, other: &Self) -> bool {
        match other {
            Self::File(path) => self == other || self.holds(path),
            Self::Stream(path) => self == other && path != Path::new("/dev/null"),
            Self::StandardOutput => self == other,
        }
    }

    pub fn is_existing_file(&self) -> bool {
        matches!(self, Self::File(path) if path.exists())
    }

    /// Fails as writing would, short of a full disk, and leaves nothing behind.
    pub fn check(&self) -> Result<()> {
        match self {
            Self::File(path) => draft(path).map(drop),
            Self::Stream(path) => path.metadata().map(drop),
            Self::StandardOutput => Ok(()),
        }
    }

    pub fn write(&self, bytes: &[u8]) -> Result<()> {
        match self {
            Self::StandardOutput => std::io::stdout().write_all(bytes).and_then(|()| std::io::stdout().flush()),
            Self::Stream(path) => OpenOptions::new().append(true).open(path)?.write_all(bytes),
            Self::File(path) => {
                let (mut draft, replaced) = draft(path)?;
                draft.write_all(bytes)?;
                if let Some(replaced) = replaced {
                    inherit(draft.as_file(), &replaced)?;
                    draft.as_file().sync_all()?;
                }
                draft.persist(path).map(drop).map_err(|error| error.error)
            }
        }
    }
}

/// An empty file beside `path`, and what is known of the file that it would replace. If there is one, nobody else can
/// read the draft until it has that file's permissions.
fn draft(path: &Path) -> Result<(NamedTempFile, Option<Metadata>)> {
    // Opening it tests its own protection, which renaming would get round.
    let replaced = path.exists().then(|| OpenOptions::new().append(true).open(path)?.metadata()).transpose()?;
    let mut options = OpenOptions::new();
    options.write(true).create_new(true);
    #[cfg(unix)]
    if replaced.is_some() {
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    }
    let folder = path.parent().unwrap_or(path);
    Ok((tempfile::Builder::new().prefix(".demon").make_in(folder, |name| options.open(name))?, replaced))
}

/// Gives `file` the owner, the group and the permissions of the one that it replaces, as far as the user may.
#[cfg(unix)]
fn inherit(file: &File, replaced: &Metadata) -> Result<()> {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
    _ = fchown(file, Some(replaced.uid()), None);
    let mut mode = replaced.mode();
    if fchown(file, None, Some(replaced.gid())).is_err() && file.metadata()?.gid() != replaced.gid() {
        // Another group gets no more than everyone had.
        mode &= !0o070 | mode << 3;
    }
    file.set_permissions(PermissionsExt::from_mode(mode))
}

#[cfg(not(unix))]
fn inherit(file: &File, replaced: &Metadata) -> Result<()> {
    file.set_permissions(replaced.permissions())
}
