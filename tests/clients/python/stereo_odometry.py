"""Frame-to-frame stereo odometry on OpenCV.

    vslameval run SEQUENCE --out LOG -- python3 stereo_odometry.py
"""

import cv2
import numpy as np
from numpy.typing import NDArray

import vslameval

MAX_CORNERS = 500
MIN_CORNER_QUALITY = 0.01

# These are in pixels.
MIN_CORNER_DISTANCE = 8
MIN_DISPARITY = 1
MAX_REPROJECTION_ERROR = 1


def triangulate(camera: vslameval.Camera, pixels: NDArray[np.float32],
                disparities: NDArray[np.float32]) -> NDArray[np.float64]:
    """Points in the left camera's frame, at depths of fx * baseline / d."""
    homogeneous = np.c_[pixels, np.ones(len(pixels))]
    rays = homogeneous @ np.linalg.inv(camera.matrix).T
    return rays * camera.fx * camera.baseline / disparities[:, None]


def motion(camera: vslameval.Camera, before: vslameval.Frame,
           now: vslameval.Frame) -> NDArray[np.float64]:
    """The camera's pose now, in its frame before."""
    corners = cv2.goodFeaturesToTrack(
        before.left, MAX_CORNERS, MIN_CORNER_QUALITY, MIN_CORNER_DISTANCE)
    corners = corners[:, 0]
    in_right, found_in_right, _ = cv2.calcOpticalFlowPyrLK(
        before.left, before.right, corners, None)
    in_next, found_in_next, _ = cv2.calcOpticalFlowPyrLK(
        before.left, now.left, corners, None)

    disparities = corners[:, 0] - in_right[:, 0]
    found = (found_in_right & found_in_next).ravel().astype(bool)
    usable = found & (disparities > MIN_DISPARITY)
    points = triangulate(camera, corners[usable], disparities[usable])

    _, rotation_vector, translation, _ = cv2.solvePnPRansac(
        points, in_next[usable], camera.matrix, None,
        reprojectionError=MAX_REPROJECTION_ERROR)
    rotation, _ = cv2.Rodrigues(rotation_vector)
    now_from_before = np.eye(4)
    now_from_before[:3] = np.c_[rotation, translation]
    return np.linalg.inv(now_from_before)


with vslameval.SequenceReader() as reader, \
        vslameval.LogWriter(None, "python-odometry", reader) as log:
    world_from_camera = np.eye(4)
    previous = None
    for frame in reader:
        log.begin_frame(frame.index)
        if previous is not None:
            previous_from_current = motion(reader.camera, previous, frame)
            world_from_camera = world_from_camera @ previous_from_current
        log.log_pose(world_from_camera)
        log.end_frame()
        previous = frame
