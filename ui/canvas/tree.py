"""Arranging sheets in a layer group."""

from __future__ import annotations

from qgis.core import QgsLayerTreeGroup, QgsLayerTreeNode, QgsMapLayer, QgsMapLayerLegendUtils

from .sheets import RESIDUALS_FOLDER, Sheet, folder_name

_GROUP_KEY = "hybrid_geoid/group"  # "result", or the key of a subgroup
_RESULT = "result"
_OPEN_LEGENDS = (
    *("leave_one_out", "residual", "difference"),
    *("correction", "error", "contours", "geoid"),
)


def new_group(name: str) -> QgsLayerTreeGroup:
    group = QgsLayerTreeGroup(name)
    group.setCustomProperty(_GROUP_KEY, _RESULT)
    return group


def group_around(node: QgsLayerTreeNode | None) -> QgsLayerTreeGroup | None:
    """The result group that holds a layer, under whatever name the user has given it."""
    while node is not None and node.customProperty(_GROUP_KEY) != _RESULT:
        node = node.parent()
    return node


def place(group: QgsLayerTreeGroup, sheets: list[Sheet], layers: list[QgsMapLayer]) -> None:
    """Add the layers that the group lacks, each below the one before. The rest stay put."""
    nested = any(sheet.folder != "geoid" for sheet in sheets)
    above = None
    for sheet, layer in zip(sheets, layers):
        node = group.findLayer(layer.id())
        if node is None:
            parent = _folder(group, sheet, above) if nested and sheet.folder else group
            node = parent.insertLayer(_index_below(parent, above), layer)
            by_folder = parent is not group and sheet.folder != RESIDUALS_FOLDER
            node.setItemVisibilityChecked(sheet.visible or by_folder)
            if sheet.caption:
                QgsMapLayerLegendUtils.setLegendNodeUserLabel(node, 0, sheet.caption)
                layer.legend().itemsChanged.emit()
        # QGIS unfolds a legend that changes, and heeds only a change of this flag.
        node.setExpanded(True)
        node.setExpanded(node.isVisible() and sheet.role in _OPEN_LEGENDS)
        above = node


def remove_empty_folders(group: QgsLayerTreeGroup) -> None:
    for child in group.children():
        if child.customProperty(_GROUP_KEY) and not child.children():
            group.removeChildNode(child)


def _folder(
    group: QgsLayerTreeGroup, sheet: Sheet, above: QgsLayerTreeNode | None
) -> QgsLayerTreeGroup:
    for child in group.children():
        if child.customProperty(_GROUP_KEY) == sheet.folder:
            return child
    folder = group.insertGroup(_index_below(group, above), folder_name(sheet.folder))
    folder.setCustomProperty(_GROUP_KEY, sheet.folder)
    folder.setItemVisibilityChecked(sheet.visible)
    folder.setExpanded(sheet.visible)
    if sheet.folder == RESIDUALS_FOLDER:
        folder.setIsMutuallyExclusive(True)
    return folder


def _index_below(parent: QgsLayerTreeGroup, node: QgsLayerTreeNode | None) -> int:
    """The place after the child of ``parent`` that holds a node; the top if none does."""
    while node is not None and node.parent() is not parent:
        node = node.parent()
    return 0 if node is None else parent.children().index(node) + 1
