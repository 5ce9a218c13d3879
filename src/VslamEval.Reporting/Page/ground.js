// The level grid under the 3D view, with the world's coordinates along two of its edges.
/* global Axes, drawPolyline, roundTicks, tickLabels */
/* exported GroundGrid */
"use strict";

class GroundGrid {
  static COLOUR = "#dfe2e6";
  static INTERVALS = 14;

  /** How far the labels and the axes' names lie outside the grid, and the room that a label needs, in CSS pixels. */
  static LABEL_DISTANCE = 16;
  static NAME_DISTANCE = 42;
  static LABEL_ROOM = 30;

  #axes;
  #vertical;
  #level;

  /** For each level axis, the coordinates of its lines. */
  #lines;

  /**
   * @param box The `low` and the `high` corner of what stands on the grid.
   * @param axes The indices of the two level axes.
   * @param up The unit vector that points up.
   */
  constructor({ low, high }, axes, up) {
    this.#axes = axes;
    this.#vertical = up.findIndex((coordinate) => coordinate !== 0);
    this.#level = up[this.#vertical] > 0 ? low[this.#vertical] : high[this.#vertical];

    // Both axes share one step, so that the cells are squares.
    const longestSide = Math.max(...axes.map((axis) => high[axis] - low[axis]));
    const [, step] = roundTicks(0, longestSide, GroundGrid.INTERVALS);
    this.#lines = axes.map((axis) => {
      const first = Math.floor(low[axis] / step);
      const count = Math.ceil(high[axis] / step) - first + 1;
      return Array.from({ length: count }, (_, index) => (first + index) * step);
    });
  }

  corners() {
    const [rights, aheads] = this.#lines.map((lines) => [lines[0], lines.at(-1)]);
    return rights.flatMap((right) => aheads.map((ahead) => this.#pointAt(0, right, ahead)));
  }

  /** The point of the grid's plane that lies under the given one. */
  footOf(point) {
    return point.map((coordinate, axis) => (axis === this.#vertical ? this.#level : coordinate));
  }

  /** @param project Takes a point of the world to the canvas. */
  draw(context, project) {
    for (const [which, coordinates] of this.#lines.entries()) {
      const across = this.#lines[1 - which];
      const lines = coordinates.map((coordinate) => {
        const ends = [across[0], across.at(-1)].map((end) => project(this.#pointAt(which, coordinate, end)));

        // The end that is lower on the canvas is nearer to the viewer, and gets the label.
        return ends.sort((a, b) => b[1] - a[1]);
      });
      for (const line of lines) {
        drawPolyline(context, line, GroundGrid.COLOUR);
      }

      this.#drawLabels(context, lines, tickLabels(coordinates), `${"xyz"[this.#axes[which]]} (m)`);
    }
  }

  /** The point of the grid with the given coordinates along the level axis `which`, and across it. */
  #pointAt(which, along, across) {
    const point = [];
    point[this.#axes[which]] = along;
    point[this.#axes[1 - which]] = across;
    point[this.#vertical] = this.#level;
    return point;
  }

  #drawLabels(context, lines, labels, name) {
    const [[near, far], [nextNear]] = lines;
    const length = Math.hypot(near[0] - far[0], near[1] - far[1]);
    const spacing = Math.hypot(near[0] - nextNear[0], near[1] - nextNear[1]);
    if (length < 1 || spacing < 1) {
      return;
    }

    const outside = (point, distance) => point.map((value, i) => value + (distance * (near[i] - far[i])) / length);
    const extraWidth = Math.max(0, ...labels.map((label) => context.measureText(label).width - 20));
    const stride = Math.ceil((GroundGrid.LABEL_ROOM + extraWidth) / spacing);
    context.save();
    context.fillStyle = Axes.LABEL_COLOUR;
    context.textAlign = "center";
    context.textBaseline = "middle";
    for (let index = 0; index < lines.length; index += stride) {
      context.fillText(labels[index], ...outside(lines[index][0], GroundGrid.LABEL_DISTANCE + extraWidth / 2));
    }

    const [lastNear] = lines.at(-1);
    const middle = near.map((value, i) => (value + lastNear[i]) / 2);
    context.fillText(name, ...outside(middle, GroundGrid.NAME_DISTANCE + extraWidth));
    context.restore();
  }
}
