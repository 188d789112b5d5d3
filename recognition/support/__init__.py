"""What every package needs that is not about writing: errors, files, fonts, plots and tables."""
