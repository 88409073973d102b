//! Limiar's model language: expressions, derivatives and the tape.
