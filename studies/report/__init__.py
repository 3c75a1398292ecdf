"""Result files, plots and the printable report."""

from studies.report.directory import check_output_directory, write_results
from studies.report.live import live_view
from studies.report.material_plot import plot_materials

__all__ = ["check_output_directory", "live_view", "plot_materials", "write_results"]
