//! Figures for papers, from columns of numbers.
