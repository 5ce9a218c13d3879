// The grid of a chart, and the mapping between its data and its canvas.
/* global drawPolyline */
/* exported roundTicks, Axes */
"use strict";

/** Bounds the loop over ticks where a range is too narrow for its floating-point numbers. */
const MAX_TICKS = 30;

/** Divides a range into at most `intervals` steps of 1, 2 or 5 times a power of ten. */
function roundTicks(low, high, intervals) {
  const roughStep = (high - low) / intervals;
  const powerOfTen = 10 ** Math.floor(Math.log10(roughStep));
  const step = powerOfTen * [1, 2, 5, 10].find((factor) => factor * powerOfTen >= roughStep);

  const ticks = [];
  for (let index = Math.ceil(low / step); index * step <= high && ticks.length < MAX_TICKS; index++) {
    ticks.push(index * step);
  }

  return ticks;
}

/** A rectangle of a canvas that shows the given ranges of x and y. */
class Axes {
  /** The room for the tick labels, in CSS pixels. */
  static MARGIN = { left: 46, right: 10, top: 6, bottom: 20 };
  static GRID_COLOUR = "#e8eaed";
  static LABEL_COLOUR = "#5f6368";
  static X_INTERVALS = 6;
  static Y_INTERVALS = 4;

  /** Longer numbers do not fit the left margin, and get an exponent. */
  static LARGEST_PLAIN_LABEL = 1e6;

  /** A centred label that is closer than this to the right edge would be cut off. */
  static HALF_LABEL_WIDTH = 15;

  /**
   * @param surface What prepareCanvas returns.
   * @param xRange The values at the left and the right edge.
   * @param yRange The lowest and the highest value.
   * @param options With `yDown`, y grows downwards as in an image. `xUnit` follows each label of the x axis.
   */
  constructor(surface, xRange, yRange, { logarithmic = false, yDown = false, xUnit = "" } = {}) {
    this.context = surface.context;
    this.left = Axes.MARGIN.left;
    this.right = surface.width - Axes.MARGIN.right;
    this.top = Axes.MARGIN.top;
    this.bottom = surface.height - Axes.MARGIN.bottom;
    this.xRange = xRange;
    this.yRange = yRange;
    this.logarithmic = logarithmic;
    this.yDown = yDown;
    this.xUnit = xUnit;
  }

  canvasX(value) {
    const [low, high] = this.xRange;
    const share = (value - low) / (high - low);
    return this.left + share * (this.right - this.left);
  }

  canvasY(value) {
    const [low, high] = this.yRange;
    const scaled = this.logarithmic ? Math.log10 : (linear) => linear;
    const share = (scaled(value) - scaled(low)) / (scaled(high) - scaled(low));
    const offset = share * (this.bottom - this.top);
    return this.yDown ? this.top + offset : this.bottom - offset;
  }

  /** The inverse of canvasX, for finding what the pointer is on. */
  valueAtCanvasX(x) {
    const [low, high] = this.xRange;
    const share = (x - this.left) / (this.right - this.left);
    return low + share * (high - low);
  }

  drawGrid() {
    this.context.fillStyle = Axes.LABEL_COLOUR;
    for (const tick of this.#yTicks()) {
      this.#drawYTick(tick);
    }

    for (const tick of roundTicks(...this.xRange, Axes.X_INTERVALS)) {
      this.#drawXTick(tick);
    }
  }

  #yTicks() {
    const [low, high] = this.yRange;
    if (!this.logarithmic) {
      return roundTicks(low, high, Axes.Y_INTERVALS);
    }

    const exponents = roundTicks(Math.log10(low), Math.log10(high), Axes.Y_INTERVALS);
    return exponents.filter(Number.isInteger).map((exponent) => 10 ** exponent);
  }

  #drawYTick(tick) {
    const y = this.canvasY(tick);
    const start = [this.left, y];
    const end = [this.right, y];
    drawPolyline(this.context, [start, end], Axes.GRID_COLOUR);

    const label = Math.abs(tick) >= Axes.LARGEST_PLAIN_LABEL ? tick.toExponential(1) : Axes.#labelOf(tick);
    this.context.textAlign = "right";
    this.context.fillText(label, this.left - 5, y + 4);
  }

  #drawXTick(tick) {
    const x = this.canvasX(tick);
    const start = [x, this.top];
    const end = [x, this.bottom];
    drawPolyline(this.context, [start, end], Axes.GRID_COLOUR);

    this.context.textAlign = x > this.right - Axes.HALF_LABEL_WIDTH ? "right" : "center";
    this.context.fillText(Axes.#labelOf(tick) + this.xUnit, x, this.bottom + 14);
  }

  /** Six digits hide the rounding error of a tick such as 3 * 0.1. */
  static #labelOf(tick) {
    return String(Number(tick.toPrecision(6)));
  }
}
