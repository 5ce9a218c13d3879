"""Frame-to-frame stereo odometry on OpenCV.

    vslameval run SEQUENCE --out LOG -- python3 stereo_odometry.py
"""

import cv2
import numpy as np
from numpy.typing import NDArray

import vslameval


def motion(camera: vslameval.Camera, before: vslameval.Frame,
           now: vslameval.Frame) -> NDArray[np.float64]:
    """The camera's pose now, in its frame before."""
    corners = cv2.goodFeaturesToTrack(before.left, 500, 0.01, 8)[:, 0]
    right, in_right, _ = cv2.calcOpticalFlowPyrLK(
        before.left, before.right, corners, None)
    moved, in_next, _ = cv2.calcOpticalFlowPyrLK(
        before.left, now.left, corners, None)
    disparity = corners[:, 0] - right[:, 0]
    good = (in_right & in_next).ravel().astype(bool) & (disparity > 1)
    rays = np.c_[corners, np.ones(len(corners))] @ np.linalg.inv(
        camera.matrix).T
    points = rays[good] * camera.fx * camera.baseline / disparity[good, None]
    _, rotation, translation, _ = cv2.solvePnPRansac(
        points, moved[good], camera.matrix, None, reprojectionError=1)
    now_from_before = np.eye(4)
    now_from_before[:3] = np.c_[cv2.Rodrigues(rotation)[0], translation]
    return np.linalg.inv(now_from_before)


with vslameval.SequenceReader() as reader, \
        vslameval.LogWriter(None, "python-odometry", reader) as log:
    world_from_camera, previous = np.eye(4), None
    for frame in reader:
        log.begin_frame(frame.index)
        if previous is not None:
            world_from_camera = world_from_camera @ motion(
                reader.camera, previous, frame)
        log.log_pose(world_from_camera)
        log.end_frame()
        previous = frame
