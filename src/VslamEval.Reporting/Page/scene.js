// The true and the estimated trajectory and map, in an orthographic view that can be turned and zoomed.
/* global INK, LINE_COLOURS, MISMATCH_COLOUR */
/* global drawDot, drawPolyline, formatNumber, nearestTo, prepareCanvas, roundTicks */
/* exported SceneView */
"use strict";

class SceneView {
  static TRUE_PATH_COLOUR = "#9aa0a6";
  static ESTIMATE_COLOUR = LINE_COLOURS[0];
  static INLIER = { truthColour: "#c4c8cc", errorColour: "#0072b266" };
  static OUTLIER = { truthColour: LINE_COLOURS[1], errorColour: "#d55e0055" };

  /** One landmark in this many, at each end of each axis, may lie outside the view. */
  static LANDMARKS_PER_TRIMMED = 50;

  static DRAG_PIXELS_PER_RADIAN = 150;

  /** The wheel's travel that zooms by a factor of e. */
  static WHEEL_PIXELS_PER_ZOOM = 600;
  static MIN_ZOOM = 0.1;
  static MAX_ZOOM = 1000;

  #canvas = document.getElementById("scene");
  #showMap = document.getElementById("show-map");
  #yaw = -0.5;
  #pitch = 0.75;
  #zoom = 1;
  #time = 0;
  #lastPointer = null;
  #poses;
  #landmarks;
  #bounds;

  constructor(poses, landmarks) {
    this.#poses = poses;
    this.#landmarks = landmarks;
    this.#bounds = this.#findBounds();

    this.#canvas.addEventListener("pointerdown", (event) => this.#startDrag(event));
    this.#canvas.addEventListener("pointermove", (event) => this.#drag(event));
    this.#canvas.addEventListener("wheel", (event) => this.#zoomBy(event), { passive: false });
    this.#showMap.addEventListener("change", () => {
      this.#bounds = this.#findBounds();
      this.draw();
    });
  }

  draw() {
    const surface = prepareCanvas(this.#canvas);
    const pixelsPerMetre = (1.1 * this.#zoom * Math.min(surface.width, surface.height)) / this.#bounds.diagonal;
    const project = (point) => {
      const fromCentre = point.map((coordinate, axis) => coordinate - this.#bounds.centre[axis]);
      const [right, down] = this.#toViewPlane(fromCentre);
      return [surface.width / 2 + pixelsPerMetre * right, surface.height / 2 + pixelsPerMetre * down];
    };

    this.#drawLandmarks(surface.context, project);
    this.#drawTrajectories(surface.context, project);
    this.#drawWorldAxes(surface);
    SceneView.#drawScaleBar(surface, pixelsPerMetre);
  }

  /** Moves the marker along the true path. */
  show({ time }) {
    this.#time = time;
    this.draw();
  }

  #shownLandmarks() {
    return this.#showMap.checked ? this.#landmarks : [];
  }

  /** The box around the whole true path and most landmarks. A few far ones would otherwise shrink all the rest. */
  #findBounds() {
    const landmarks = this.#shownLandmarks();
    const trimmed = Math.floor(landmarks.length / SceneView.LANDMARKS_PER_TRIMMED);
    const centre = [];
    const sides = [];
    for (let axis = 0; axis < 3; axis++) {
      const sorted = landmarks.map((landmark) => landmark.truth[axis]).sort((a, b) => a - b);
      let low = sorted.at(trimmed) ?? Infinity;
      let high = sorted.at(-1 - trimmed) ?? -Infinity;
      for (const pose of this.#poses) {
        low = Math.min(low, pose.truth[axis]);
        high = Math.max(high, pose.truth[axis]);
      }

      centre.push((low + high) / 2);
      sides.push(high - low);
    }

    // A camera that never moves has no extent, and gets a metre.
    return { centre, diagonal: Math.hypot(...sides) || 1 };
  }

  /** Turns a world vector about z by the yaw, tilts it by the pitch, and drops its depth. */
  #toViewPlane([x, y, z]) {
    const right = x * Math.cos(this.#yaw) - y * Math.sin(this.#yaw);
    const away = x * Math.sin(this.#yaw) + y * Math.cos(this.#yaw);
    const up = z * Math.cos(this.#pitch) + away * Math.sin(this.#pitch);
    return [right, -up];
  }

  #drawLandmarks(context, project) {
    for (const landmark of this.#shownLandmarks()) {
      const style = landmark.isOutlier ? SceneView.OUTLIER : SceneView.INLIER;
      const truth = project(landmark.truth);
      const estimate = project(landmark.estimate);
      drawPolyline(context, [truth, estimate], style.errorColour);
      drawDot(context, truth, style.truthColour, 2.4);
      drawDot(context, estimate, SceneView.ESTIMATE_COLOUR, 1.1);
    }
  }

  #drawTrajectories(context, project) {
    const truePath = this.#poses.map((pose) => project(pose.truth));
    drawPolyline(context, truePath, SceneView.TRUE_PATH_COLOUR, 4);

    const estimatedPath = this.#poses.map((pose) => (pose.estimate === null ? null : project(pose.estimate)));
    drawPolyline(context, estimatedPath, SceneView.ESTIMATE_COLOUR, 1.4);

    const current = nearestTo(this.#time, this.#poses, (pose) => pose.time);
    drawDot(context, project(current.truth), MISMATCH_COLOUR, 5);
  }

  /** Shows the directions of x, y and z in the lower left corner. */
  #drawWorldAxes({ context, height }) {
    const length = 26;
    const origin = [40, height - 40];
    const directions = { x: [length, 0, 0], y: [0, length, 0], z: [0, 0, length] };
    context.fillStyle = INK;
    for (const [name, direction] of Object.entries(directions)) {
      const [right, down] = this.#toViewPlane(direction);
      const tip = [origin[0] + right, origin[1] + down];
      drawPolyline(context, [origin, tip], INK);

      // The letter is centred a little beyond the tip.
      context.fillText(name, origin[0] - 3 + 1.3 * right, origin[1] + 3 + 1.3 * down);
    }
  }

  /** Shows a round length, of at most a third of the width, in the lower right corner. */
  static #drawScaleBar({ context, width, height }, pixelsPerMetre) {
    const [, metres] = roundTicks(0, width / 3 / pixelsPerMetre, 2);
    const right = width - 20;
    const start = [right - metres * pixelsPerMetre, height - 16];
    const end = [right, height - 16];
    drawPolyline(context, [start, end], INK);
    context.textAlign = "right";
    context.fillText(`${formatNumber(metres)} m`, right, height - 22);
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
    this.#yaw += yawChange;
    this.#pitch = SceneView.#clamp(this.#pitch + pitchChange, -Math.PI / 2, Math.PI / 2);
    this.#lastPointer = event;
    this.draw();
  }

  #zoomBy(wheelEvent) {
    // The page must not scroll as well.
    wheelEvent.preventDefault();
    const factor = Math.exp(-wheelEvent.deltaY / SceneView.WHEEL_PIXELS_PER_ZOOM);
    this.#zoom = SceneView.#clamp(this.#zoom * factor, SceneView.MIN_ZOOM, SceneView.MAX_ZOOM);
    this.draw();
  }

  static #clamp(value, low, high) {
    return Math.max(low, Math.min(high, value));
  }
}
