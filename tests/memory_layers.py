"""QGIS layers in memory."""

from qgis.core import QgsFeature, QgsGeometry, QgsVectorLayer


def memory_layer(uri, *rows):
    """A layer called "marks", from its URI and rows of WKT and attributes."""
    layer = QgsVectorLayer(uri, "marks", "memory")
    for wkt, *attributes in rows:
        feature = QgsFeature(layer.fields())
        feature.setGeometry(QgsGeometry.fromWkt(wkt))
        feature.setAttributes(attributes)
        assert layer.dataProvider().addFeature(feature)
    return layer
