"""Checks the package's camera and its results, without the native library.

Its arguments are an evaluated log, and a file of what the C# camera computes.
"""

import json
import sys
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose

import vslameval


def camera_with(lens, distortion):
    return vslameval.Camera(640, 480, 400, 410, 321, 238, 0, 30, 0, lens,
                            tuple(distortion), 0, 0, 0)


def raises(error, function, *arguments):
    try:
        function(*arguments)
    except error as raised:
        return str(raised)
    raise AssertionError(f"{function} raised no {error}.")


def check_lens(case):
    camera = camera_with(case["lens"], case["distortion"])
    points = np.array(case["points"])
    pixels = np.array(case["pixels"])

    assert_allclose(camera.project(points), pixels, atol=1e-9)
    assert_allclose(camera.unproject(pixels, points[:, 2]), points, atol=1e-9)
    assert_allclose(camera.unproject([321, 238]), [0, 0, 1])
    assert np.isnan(camera.project([1, 1, -1])).all()
    assert camera.project(np.empty((0, 3))).shape == (0, 2)
    assert "(..., 3)" in raises(ValueError, camera.project, [1, 2])


def check_edges():
    # x (1 - x²) never reaches 0.5, but for a false solution across the axis.
    camera = camera_with("radialTangential", [-1, 0, 0, 0, 0])
    rays = camera.unproject([[321 + 0.5 * 400, 238], [321 + 0.375 * 400, 238]])

    assert np.isnan(rays[0]).all()
    assert_allclose(rays[1], [0.5, 0, 1])

    # It turns back at x = 0.577, and would put x = 1 on the principal point.
    pixels = camera.project([[0.57, 0, 1], [0.59, 0, 1], [1, 0, 1]])
    assert list(camera.contains(pixels)) == [True, False, False]
    assert list(camera.contains([[-0.5, 479.5], [639.6, 0]])) == [True, False]


def check_results(log):
    results = vslameval.load_results(log)
    trajectory = results.table("trajectory")
    errors = trajectory["translation"]

    rmse = np.sqrt(np.nanmean(errors ** 2))
    assert_allclose(rmse, results.figure("trajectory.ate.rmse"))
    assert trajectory["frame"].dtype == np.int64
    assert list(trajectory["frame"][np.isnan(errors)]) == [7, 8, 9]
    assert results.figures()["warnings"] == "low-coverage"
    assert results.figure("finalTrajectory.ate.rmse") is None
    assert len(results.table("final-trajectory")["x"]) == 0
    assert set(results.table("values")["name"]) == {"</script> & _{x}"}
    assert results.summary == vslameval.load_summary(log / "evaluation")
    assert "ate.rmse" in raises(KeyError, results.figure, "trajectory.ate.rms")
    assert "trajectory" in raises(KeyError, results.table, "poses")


def check_errors(log):
    damaged = log / "damaged.dat"
    damaged.write_text("# a b\n1 2\n3\n")

    error = vslameval.InputError
    assert "damaged.dat:3" in raises(error, vslameval.load_table, damaged)
    assert "no JSON" in raises(error, vslameval.load_summary, damaged)
    assert "evaluate" in raises(error, vslameval.load_results, log / "none")
    assert "native library" in raises(OSError, vslameval.SequenceReader)


cases = json.loads(Path(sys.argv[2]).read_text())
for case in cases:
    check_lens(case)
check_edges()
check_results(Path(sys.argv[1]))
check_errors(Path(sys.argv[1]))
print(len(cases), "lenses")
