"""Everything that runs without QGIS or Qt. Private: the package root has the public names."""
