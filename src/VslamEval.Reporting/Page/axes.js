// The grid of a chart, and the mapping between its data and its canvas.
/* global drawPolyline */
/* exported roundTicks, tickLabels, Axes */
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

/** Labels evenly spaced ticks, all with the decimals that tell neighbours apart. */
function tickLabels(ticks) {
  const exponentOf = (number) => Math.floor(Math.log10(number) + 1e-9);
  const largest = Math.max(...ticks.map(Math.abs));
  const step = ticks.length > 1 ? ticks[1] - ticks[0] : largest;
  return ticks.map((tick) => {
    if (tick === 0) {
      return "0";
    }

    if (isPlain(largest)) {
      return tick.toFixed(Math.max(0, -exponentOf(step)));
    }

    return withExponent(tick, exponentOf(largest) - exponentOf(step));
  });
}

/** Whether a number reads well without an exponent. */
function isPlain(number) {
  return number >= 1e-3 && number < 1e7;
}

function withExponent(number, decimals) {
  return number.toExponential(decimals).replace(/\.?0*e\+?/, "e");
}

/** A rectangle of a canvas that shows the given ranges of x and y. */
class Axes {
  /** The room for the tick labels, in CSS pixels. The left one grows with them. */
  static MARGIN = { left: 46, right: 10, top: 6, bottom: 20 };
  static GRID_COLOUR = "#e8eaed";
  static LABEL_COLOUR = "#5f6368";
  static LABEL_GAP = 5;

  /** The least distance between two ticks, in CSS pixels. */
  static X_SPACING = 56;
  static Y_SPACING = 20;

  /** With fewer intervals, a range might hold a single round number. */
  static MIN_INTERVALS = 5;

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

    const labelWidths = this.#yTicks().map(({ label }) => this.context.measureText(label).width);
    this.left = Math.max(this.left, ...labelWidths.map((width) => Math.ceil(width) + 2 * Axes.LABEL_GAP));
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

    for (const tick of this.#xTicks()) {
      this.#drawXTick(tick);
    }
  }

  /** Each tick has its `value` and its `label`. */
  static #linearTicks(range, intervals) {
    const values = roundTicks(...range, Math.max(Axes.MIN_INTERVALS, intervals));
    const labels = tickLabels(values);
    return values.map((value, index) => ({ value, label: labels[index] }));
  }

  /** Labels that would touch are thinned out. */
  #xTicks() {
    const ticks = Axes.#linearTicks(this.xRange, (this.right - this.left) / Axes.X_SPACING);
    if (ticks.length < 2) {
      return ticks;
    }

    const widest = Math.max(...ticks.map(({ label }) => this.context.measureText(label + this.xUnit).width));
    const spacing = this.canvasX(ticks[1].value) - this.canvasX(ticks[0].value);
    const stride = Math.ceil((widest + 2 * Axes.LABEL_GAP) / spacing);
    return ticks.filter((_, index) => index % stride === 0);
  }

  #yTicks() {
    const intervals = (this.bottom - this.top) / Axes.Y_SPACING;
    return this.logarithmic ? this.#logarithmicTicks(intervals) : Axes.#linearTicks(this.yRange, intervals);
  }

  /** Powers of ten. A wide range skips some, and a narrow one also gets the threes between them. */
  #logarithmicTicks(intervals) {
    const [low, high] = this.yRange;
    const decades = Math.log10(high / low);
    const stride = Math.ceil(decades / intervals);
    const mantissas = 2 * decades <= intervals ? [1, 3] : [1];

    const values = [];
    for (let exponent = stride * Math.floor(Math.log10(low) / stride); 10 ** exponent <= high; exponent += stride) {
      values.push(...mantissas.map((mantissa) => Number(`${mantissa}e${exponent}`)));
    }

    const labelOf = (value) => (isPlain(value) ? String(value) : withExponent(value, 0));
    return values.filter((value) => value >= low && value <= high).map((value) => ({ value, label: labelOf(value) }));
  }

  #drawYTick({ value, label }) {
    const y = this.canvasY(value);
    const start = [this.left, y];
    const end = [this.right, y];
    drawPolyline(this.context, [start, end], Axes.GRID_COLOUR);

    this.context.textAlign = "right";
    this.context.fillText(label, this.left - Axes.LABEL_GAP, y + 4);
  }

  #drawXTick({ value, label }) {
    const x = this.canvasX(value);
    const start = [x, this.top];
    const end = [x, this.bottom];
    drawPolyline(this.context, [start, end], Axes.GRID_COLOUR);

    this.context.textAlign = x > this.right - Axes.HALF_LABEL_WIDTH ? "right" : "center";
    this.context.fillText(label + this.xUnit, x, this.bottom + 14);
  }
}
