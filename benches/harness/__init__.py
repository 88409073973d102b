"""Builds, runs and compares the programs of the benchmark."""
