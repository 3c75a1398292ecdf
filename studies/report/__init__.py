"""Result files, plots and the printable report."""
