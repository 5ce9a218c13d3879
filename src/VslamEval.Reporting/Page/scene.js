// The true and the estimated trajectory and map, in an orthographic view that can be turned and zoomed.
/* global GroundGrid, INK, LINE_COLOURS, drawDot, drawPolyline, nearestTo, prepareCanvas */
/* exported SceneView */
"use strict";

const add = (a, b, factor = 1) => a.map((value, axis) => value + factor * b[axis]);
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];

/** Turns a vector by a Hamilton quaternion. */
function rotate([w, ...axis], vector) {
  const turned = cross(axis, vector);
  return add(add(vector, turned, 2 * w), cross(axis, turned), 2);
}

/** The lowest and the highest coordinates of some points, without the given share of them at each end of each axis. */
function boxAround(points, trimmedShare = 0) {
  const trimmed = Math.floor(trimmedShare * points.length);
  const sorted = points[0].map((_, axis) => points.map((point) => point[axis]).sort((a, b) => a - b));
  return { low: sorted.map((values) => values.at(trimmed)), high: sorted.map((values) => values.at(-1 - trimmed)) };
}

class SceneView {
  static TRUE_PATH_COLOUR = "#b4b9be";
  static ESTIMATE_COLOUR = LINE_COLOURS[0];
  static INLIER = { truthColour: "#c4c8cc", errorColour: "#0072b266" };
  static OUTLIER = { truthColour: LINE_COLOURS[1], errorColour: "#d55e0055" };

  /** This share of the landmarks, at each end of each axis, may lie outside a view that is fitted to the map. */
  static TRIMMED_LANDMARKS = 0.02;

  /** The depth of a frustum on the canvas, and the room for the grid's labels, in CSS pixels. */
  static FRUSTUM_DEPTH = 34;
  static MARGIN = 36;

  /** The room around the path, as a share of its extent. */
  static PADDING = 0.01;

  static FIRST_VIEW = { yaw: -0.5, pitch: 0.7, zoom: 1 };
  static DRAG_PIXELS_PER_RADIAN = 150;

  /** The wheel's travel that zooms by a factor of e. */
  static WHEEL_PIXELS_PER_ZOOM = 600;
  static MIN_ZOOM = 0.02;
  static MAX_ZOOM = 1000;

  #canvas = document.getElementById("scene");
  #showMap = document.getElementById("show-map");
  #frameMap = document.getElementById("frame-map");
  #view = { ...SceneView.FIRST_VIEW };
  #lastPointer = null;
  #scene;
  #current;

  /** The unit vectors of the world that point right, ahead and up in a view from above. */
  #directions;

  /** The grid, and the points that the first view just holds. */
  #grid;
  #framed;

  /** @param scene Its `poses`, `truePath` and `landmarks`, the level axes as `ground`, and the camera's `frustum`. */
  constructor(scene) {
    this.#scene = scene;
    this.#current = scene.poses[0];
    const [right, ahead] = scene.ground.map((axis) => [0, 1, 2].map((index) => Number(index === axis)));
    this.#directions = [right, ahead, cross(right, ahead)];
    this.#frame();

    this.#canvas.addEventListener("pointerdown", (event) => this.#startDrag(event));
    this.#canvas.addEventListener("pointermove", (event) => this.#drag(event));
    this.#canvas.addEventListener("wheel", (event) => this.#zoomBy(event), { passive: false });
    this.#canvas.addEventListener("dblclick", () => this.#reset());
    this.#frameMap.addEventListener("change", () => this.#reset());
    this.#showMap.addEventListener("change", () => this.draw());
  }

  draw() {
    const { context, width, height } = prepareCanvas(this.#canvas);
    const { project, pixelsPerMetre } = this.#fitTo(width, height);
    this.#grid.draw(context, project);
    this.#drawLandmarks(context, project);
    drawPolyline(context, this.#scene.truePath.map(project), SceneView.TRUE_PATH_COLOUR, 5);
    this.#drawEstimatedPath(context, project);

    // A plumb line shows where above the grid the camera is.
    const { position } = this.#current.truth;
    drawPolyline(context, [position, this.#grid.footOf(position)].map(project), SceneView.TRUE_PATH_COLOUR);

    const depth = SceneView.FRUSTUM_DEPTH / pixelsPerMetre;
    this.#drawCamera(context, project, this.#current.truth, depth, SceneView.TRUE_PATH_COLOUR, 3.5);
    this.#drawCamera(context, project, this.#current.estimate, depth, SceneView.ESTIMATE_COLOUR, 1.3);
    drawDot(context, project(position), INK, 3);
  }

  /** Moves the cameras along their paths. */
  show({ time }) {
    this.#current = nearestTo(time, this.#scene.poses, (pose) => pose.time);
    this.draw();
  }

  #reset() {
    this.#view = { ...SceneView.FIRST_VIEW };
    this.#frame();
    this.draw();
  }

  /** Frames the true path, and on request most landmarks. A few far ones would otherwise shrink all the rest. */
  #frame() {
    const points = [...this.#scene.truePath];
    if (this.#frameMap.checked && this.#scene.landmarks.length > 0) {
      const truePoints = this.#scene.landmarks.map((landmark) => landmark.truth);
      const { low, high } = boxAround(truePoints, SceneView.TRIMMED_LANDMARKS);
      points.push(low, high);
    }

    // A camera that never moves has no extent, and gets a metre around it.
    const { low, high } = boxAround(points);
    const padding = SceneView.PADDING * Math.hypot(...add(high, low, -1)) || 1;
    const box = { low: add(low, [1, 1, 1], -padding), high: add(high, [1, 1, 1], padding) };
    this.#grid = new GroundGrid(box, this.#scene.ground, this.#directions[2]);
    this.#framed = [...points, ...this.#grid.corners()];
  }

  /** Zooming in moves the view's centre from that of the framed points to the camera. */
  #fitTo(width, height) {
    const { low, high } = boxAround(this.#framed.map((point) => this.#toViewPlane(point)));
    const [framedWidth, framedHeight] = add(high, low, -1);
    const room = [width, height].map((side) => side - 2 * SceneView.MARGIN);
    const pixelsPerMetre = this.#view.zoom * Math.min(room[0] / framedWidth, room[1] / framedHeight);

    const middle = add(low, [framedWidth, framedHeight], 0.5);
    const towardsCamera = add(this.#toViewPlane(this.#current.truth.position), middle, -1);
    const centre = add(middle, towardsCamera, Math.max(0, 1 - 1 / this.#view.zoom));
    const project = (point) => add([width / 2, height / 2], add(this.#toViewPlane(point), centre, -1), pixelsPerMetre);
    return { project, pixelsPerMetre };
  }

  /** Turns a point about the vertical by the yaw, tilts it by the pitch, and drops its depth. */
  #toViewPlane(point) {
    const { yaw, pitch } = this.#view;
    const [x, y, z] = this.#directions.map((direction) => dot(direction, point));
    const right = x * Math.cos(yaw) - y * Math.sin(yaw);
    const away = x * Math.sin(yaw) + y * Math.cos(yaw);
    const up = z * Math.cos(pitch) + away * Math.sin(pitch);
    return [right, -up];
  }

  #drawLandmarks(context, project) {
    for (const landmark of this.#showMap.checked ? this.#scene.landmarks : []) {
      const style = landmark.isOutlier ? SceneView.OUTLIER : SceneView.INLIER;
      const truth = project(landmark.truth);
      const estimate = project(landmark.estimate);
      drawPolyline(context, [truth, estimate], style.errorColour);
      drawDot(context, truth, style.truthColour, 2.4);
      drawDot(context, estimate, SceneView.ESTIMATE_COLOUR, 1.1);
    }
  }

  #drawEstimatedPath(context, project) {
    const points = this.#scene.poses.flatMap(({ estimate: { position, breaksPath } }) => {
      const point = position && project(position);
      return breaksPath ? [null, point] : [point];
    });
    drawPolyline(context, points, SceneView.ESTIMATE_COLOUR, 1.6);
  }

  /** A pyramid from the camera's centre along its z axis. A small roof marks the top edge of the image. */
  #drawCamera(context, project, { position, orientation }, depth, colour, lineWidth) {
    if (!orientation) {
      return;
    }

    const [halfWidth, halfHeight] = this.#scene.frustum;
    const at = (u, v) => project(add(position, rotate(orientation, [u * halfWidth, v * halfHeight, 1]), depth));
    const corners = [at(-1, -1), at(1, -1), at(1, 1), at(-1, 1)];
    const edges = corners.flatMap((corner) => [null, project(position), corner]);
    const roof = [null, at(-0.4, -1), at(0, -1.5), at(0.4, -1)];
    drawPolyline(context, [...corners, corners[0], ...edges, ...roof], colour, lineWidth);
  }

  #startDrag(event) {
    this.#canvas.setPointerCapture(event.pointerId);
    this.#lastPointer = event;
  }

  #drag(event) {
    if (!event.buttons || !this.#lastPointer) {
      return;
    }

    const yawChange = (event.clientX - this.#lastPointer.clientX) / SceneView.DRAG_PIXELS_PER_RADIAN;
    const pitchChange = (event.clientY - this.#lastPointer.clientY) / SceneView.DRAG_PIXELS_PER_RADIAN;
    this.#view.yaw += yawChange;
    this.#view.pitch = SceneView.#clamp(this.#view.pitch + pitchChange, -Math.PI / 2, Math.PI / 2);
    this.#lastPointer = event;
    this.draw();
  }

  #zoomBy(wheelEvent) {
    // The page must not scroll as well.
    wheelEvent.preventDefault();
    const factor = Math.exp(-wheelEvent.deltaY / SceneView.WHEEL_PIXELS_PER_ZOOM);
    this.#view.zoom = SceneView.#clamp(this.#view.zoom * factor, SceneView.MIN_ZOOM, SceneView.MAX_ZOOM);
    this.draw();
  }

  static #clamp(value, low, high) {
    return Math.max(low, Math.min(high, value));
  }
}
