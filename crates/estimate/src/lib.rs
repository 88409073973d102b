//! Least squares, global sensitivity indices and global search.
