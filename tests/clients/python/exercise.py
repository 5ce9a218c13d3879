"""Makes every call of the package: exercise.py EXPERIMENT LOG PIXELS."""

import sys
import unittest

import numpy as np

import vslameval

experiment, folder, pixels = sys.argv[1:]
with open(pixels, "wb") as file:
    for colour in (False, True):
        with vslameval.SequenceReader(experiment, colour) as frames:
            for frame in frames:
                assert frame.right is not None
                assert frame.left.shape == (48, 64, 3)[:2 + colour]
                file.write(frame.left.tobytes() + frame.right.tobytes())
                assert frame.depth is not None
                file.write(frame.depth.tobytes())
            assert [frame.index for frame in frames] == [0, 1, 2]

reader = vslameval.SequenceReader(experiment)
log = vslameval.LogWriter(folder, reader.get_str("name", ""), reader,
                          "unknown")
frame = reader.read(reader.first_frame + 1)
feature = frame.features[0]
parameters = (reader.get_float("gain", 0) + reader.get_int("count", 0)
              + reader.get_bool("loop", False))
pose = np.array([[1, 0, 0, 1], [0, -1, 0, 2], [0, 0, -1, 3], [0, 0, 0, 1]])
fails = unittest.TestCase().assertRaisesRegex
log.begin_frame(frame.index)
log.start_new_map()
fails(ValueError, "transposed", log.log_pose, pose.T)
fails(ValueError, "shape", log.log_pose, pose, np.eye(3))
fails(ValueError, "64 bits", log.log_feature, 2 ** 64 + 1, 0, 0)
log.log_pose(np.asfortranarray(pose), np.diag([0, 0.5, 0, 0, 0, 0]))
log.log_feature(*feature)
log.log_feature(np.int16(1), np.float32(2), 3)
log.log_measurement(feature.id, 4, 5, 6)
log.log_measurement(1, 7, 8)
log.log_landmark(feature.id, [1, 2, 3], np.diag([1, 2, 3]))
log.log_unbounded(1, [0, 0.6, 0.8])
log.log_removed(1)
log.log_value("parameters", parameters)
log.log_value("sequence", reader.camera.matrix[1, 2]
              + reader.camera.distortion[4] + len(reader)
              + reader.replays_features + frame.seconds)
log.log_value("optics", reader.has_depth + reader.camera.readout
              + reader.camera.aperture * reader.camera.focus_distance)
log.log_value("oracle", len(reader.oracle) + frame.true_normals[feature.id][2]
              + frame.ideal_measurements[feature.id][2])
try:
    log.log_removed(1)
except ValueError as error:
    print(error)
log.end_frame(0.25)
reader.reject_unused_parameters()
log.log_final_pose(1, [[1, 0, 0, 4], [0, 1, 0, 5], [0, 0, 1, 6]], 0)
log.log_final_landmark(feature.id, (7, 8, 9))
reader.close()
fails(ValueError, "The reader is closed", reader.read, 0)
fails(vslameval.InputError, "no such", vslameval.SequenceReader, "nowhere")
