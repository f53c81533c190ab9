"""Everything that needs QGIS. Private."""
