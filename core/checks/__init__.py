"""Cross-validation, outliers and comparisons, on numpy and scipy alone."""
