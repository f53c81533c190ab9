"""Algorithms as the toolbox runs them: in turn, in pooled threads, with nothing imported before."""

import json

import numpy as np

IN_TURN = """
    from qgis.core import (
        QgsApplication, QgsProcessingAlgRunnerTask, QgsProcessingContext, QgsProcessingFeedback
    )

    algorithm = QgsApplication.processingRegistry().algorithmById("hybridgeoid:build")
    alive, result = [], []
    for method in (0, 1, 2, 0):
        values = dict(POINTS=points, GEOID_FIELD="n", METHOD=method, GEOID="TEMPORARY_OUTPUT")
        alive += [QgsProcessingContext(), QgsProcessingFeedback()]
        task = QgsProcessingAlgRunnerTask(algorithm, values, *alive[-2:])
        task.executed.connect(lambda succeeded, _: result.append(succeeded))
        QgsApplication.taskManager().addTask(task)
        wait(lambda: 2 * len(result) == len(alive))
"""


def test_a_thread_survives_its_second_task(desktop, tmp_path):
    """Without ``keep_thread_state``, QGIS 3.40 crashes here."""
    random = np.random.default_rng(1)
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": xy},
            "properties": {"n": n},
        }
        for *xy, n in random.uniform((139, 35, 37), (140, 36, 37.03), (40, 3)).tolist()
    ]
    points = tmp_path / "points.geojson"
    points.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    desktop.link_checkout()
    assert desktop.run(IN_TURN, seconds=120, points=points) == [True] * 4
