"""Trend, covariance, collocation and splines, on numpy and scipy alone."""
