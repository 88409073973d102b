//! Readers for users' text files, tables and XPPAUT models.
