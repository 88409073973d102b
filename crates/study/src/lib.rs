//! Study files, analyses, sweeps and the output folder.
