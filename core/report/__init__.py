"""The report, and the tables and plots that the dialog and the command line share with it."""
