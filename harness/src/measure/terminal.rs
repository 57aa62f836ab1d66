//! A pseudo-terminal, to which a program that buffers its output writes line by line.

use std::fs::File;
use std::io::{self, Read};
use std::os::fd::{AsRawFd, FromRawFd, OwnedFd};
use std::os::unix::fs::OpenOptionsExt;

use super::check;

/// The side that reads what the program writes.
pub struct Terminal(File);

impl Terminal {
    /// Returns the program's side too. Bytes pass unchanged.
    pub fn open() -> io::Result<(Self, OwnedFd)> {
        let mut options = File::options();
        let ours = options.read(true).write(true).custom_flags(libc::O_NOCTTY).open("/dev/ptmx")?;
        let flags = libc::O_WRONLY | libc::O_NOCTTY | libc::O_CLOEXEC;
        // SAFETY: the descriptors are open, the new one has no other owner, and all zeros is a valid
        // `termios`.
        unsafe {
            check(libc::unlockpt(ours.as_raw_fd()))?;
            let theirs = libc::ioctl(ours.as_raw_fd(), libc::TIOCGPTPEER, flags);
            let theirs = check(theirs).map(|()| OwnedFd::from_raw_fd(theirs))?;
            let mut settings = std::mem::zeroed();
            check(libc::tcgetattr(theirs.as_raw_fd(), &mut settings))?;
            libc::cfmakeraw(&mut settings);
            check(libc::tcsetattr(theirs.as_raw_fd(), libc::TCSANOW, &settings))?;
            Ok((Self(ours), theirs))
        }
    }
}

impl Read for Terminal {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.0.read(buffer) {
            // This is how a terminal says that its last writer has gone.
            Err(error) if error.raw_os_error() == Some(libc::EIO) => Ok(0),
            read => read,
        }
    }
}
