"""Makes every call of the package: exercise.py EXPERIMENT LOG PIXELS.

The C and C++ programs of this name do the same, and all must write what C#
does.
"""

import sys
import unittest

import numpy as np

import vslameval

fails = unittest.TestCase().assertRaisesRegex


def write_pixels(experiment, colour, file):
    """Writes both images and the depth of every frame."""
    with vslameval.SequenceReader(experiment, colour) as reader:
        for frame in reader:
            assert frame.right is not None
            assert frame.left.shape == ((48, 64, 3) if colour else (48, 64))
            file.write(frame.left.tobytes() + frame.right.tobytes())
            assert frame.depth is not None
            file.write(frame.depth.tobytes())

        # A second pass starts from the first frame again.
        assert [frame.index for frame in reader] == [0, 1, 2]


def log_pose(log):
    """Logs half a turn about x at (1, 2, 3), from an array by columns."""
    pose = np.array([[1, 0, 0, 1], [0, -1, 0, 2], [0, 0, -1, 3], [0, 0, 0, 1]])
    fails(ValueError, "transposed", log.log_pose, pose.T)
    fails(ValueError, "shape", log.log_pose, pose, np.eye(3))
    log.log_pose(np.asfortranarray(pose), np.diag([0, 0.5, 0, 0, 0, 0]))


def log_features(log, replayed):
    """Logs the replayed feature, and feature 1, which is removed again."""
    fails(ValueError, "64 bits", log.log_feature, 2 ** 64 + 1, 0, 0)
    log.log_feature(*replayed)
    log.log_feature(np.int16(1), np.float32(2), 3)
    log.log_measurement(replayed.id, 4, 5, 6)
    log.log_measurement(1, 7, 8)
    log.log_landmark(replayed.id, [1, 2, 3], np.diag([1, 2, 3]))
    log.log_unbounded(1, [0, 0.6, 0.8])
    log.log_removed(1)


def log_getters(log, reader, frame):
    """Logs sums of what the reader gives, so that a wrong part shows."""
    gain = reader.get_float("gain", 0)
    count = reader.get_int("count", 0)
    log.log_value("parameters", gain + count + reader.get_bool("loop", False))

    camera = reader.camera
    lens = camera.matrix[1, 2] + camera.distortion[4]
    log.log_value("sequence",
                  lens + len(reader) + reader.replays_features + frame.seconds)
    defocus = camera.aperture * camera.focus_distance
    log.log_value("optics", reader.has_depth + camera.readout + defocus)

    replayed = frame.features[0]
    normal_z = frame.true_normals[replayed.id][2]
    ideal_u_right = frame.ideal_measurements[replayed.id][2]
    log.log_value("oracle", len(reader.oracle) + normal_z + ideal_u_right)


def write_log(experiment, folder):
    """Leaves the log open, since the package must close it at the exit."""
    reader = vslameval.SequenceReader(experiment)
    system = reader.get_str("name", "")
    log = vslameval.LogWriter(folder, system, reader, "unknown")
    frame = reader.read(reader.first_frame + 1)
    replayed = frame.features[0]

    log.begin_frame(frame.index)
    log.start_new_map()
    log_pose(log)
    log_features(log, replayed)
    log_getters(log, reader, frame)

    # Feature 1 is removed already. The test compares this message with C#'s.
    try:
        log.log_removed(1)
    except ValueError as error:
        print(error)

    log.end_frame(0.25)
    reader.reject_unused_parameters()
    log.log_final_pose(1, [[1, 0, 0, 4], [0, 1, 0, 5], [0, 0, 1, 6]], 0)
    log.log_final_landmark(replayed.id, (7, 8, 9))

    reader.close()
    fails(ValueError, "The reader is closed", reader.read, 0)
    fails(vslameval.InputError, "no such", vslameval.SequenceReader, "nowhere")


def main():
    experiment, folder, pixels = sys.argv[1:]
    with open(pixels, "wb") as file:
        write_pixels(experiment, False, file)
        write_pixels(experiment, True, file)
    write_log(experiment, folder)


main()
