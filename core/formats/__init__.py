"""Files in and out. GDAL lives here."""
