// The report's data. To keep the page small it is stored as rows of numbers, which get their names here.
/* exported readReportData, OCCLUDED_COLOUR, MISMATCH_COLOUR, colourOfMeasurement */
"use strict";

const OCCLUDED_COLOUR = "#e69f00";
const MISMATCH_COLOUR = "#ff2d55";

/** Occlusion comes first, since it explains the mismatch that usually goes with it. */
function colourOfMeasurement(measurement, goodColour) {
  if (measurement.isOccluded) {
    return OCCLUDED_COLOUR;
  }

  return measurement.isMismatch ? MISMATCH_COLOUR : goodColour;
}

function readReportData(json) {
  const data = JSON.parse(json);
  const features = Object.entries(data.features).map(([id, feature]) => [id, readFeature(feature, data.mismatch)]);
  return {
    frames: data.frames.map(([frame, time]) => ({ frame, time })),
    hasTimes: data.hasTimes,
    scene: { ...data.scene, poses: data.scene.poses.map(readPose), landmarks: data.scene.landmarks.map(readLandmark) },
    charts: data.charts,
    imageSize: data.camera,
    mismatchPixels: data.mismatch,
    images: data.views.map((image) => readImage(image, data.mismatch)),

    // The ids stay text, since a number of JavaScript cannot hold all 64 bits of one.
    features: new Map(features),
  };
}

/** A frame that the system lost has no estimate, and a file of positions has no orientations. Both are then null. */
function readPose(row) {
  const known = (start, end) => (row[start] === null ? null : row.slice(start, end));
  return {
    time: row[0],
    truth: { position: known(1, 4), orientation: known(7, 11) },
    estimate: { position: known(4, 7), orientation: known(11, 15), breaksPath: Boolean(row[15]) },
  };
}

function readLandmark([trueX, trueY, trueZ, x, y, z, outlier]) {
  return { truth: [trueX, trueY, trueZ], estimate: [x, y, z], isOutlier: Boolean(outlier) };
}

/** The error (du, dv) is the measured pixel minus the ideal one. */
function readError(du, dv, occluded, mismatchPixels) {
  return { du, dv, isOccluded: Boolean(occluded), isMismatch: Math.hypot(du, dv) > mismatchPixels };
}

function readImage(image, mismatchPixels) {
  const measurements = image.measurements.map(([id, u, v, du, dv, occluded]) => ({
    id,
    idealU: u - du,
    idealV: v - dv,
    ...readError(du, dv, occluded, mismatchPixels),
  }));
  return { frame: image.frame, source: image.image, measurementCount: image.count, measurements };
}

function readFeature(feature, mismatchPixels) {
  const [firstFrame, u, v] = feature.start;
  const [measurementCount, rmsePixels, landmarkErrorMillimetres] = feature.figures;
  const track = feature.track.map(([time, du, dv, occluded]) => ({
    time,
    ...readError(du, dv, occluded, mismatchPixels),
  }));
  return { firstFrame, u, v, measurementCount, rmsePixels, landmarkErrorMillimetres, patch: feature.patch, track };
}
