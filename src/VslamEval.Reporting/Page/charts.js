// Charts of a metric over time.
/* global Axes, LINE_COLOURS, createElement, drawPolyline, formatNumber, nearestTo, prepareCanvas */
/* exported TimeChart */
"use strict";

/** A chart over time, with a cursor that clicking and dragging move, and a readout of the values under it. */
class TimeChart {
  static BAND_COLOUR = "#009e7328";
  static LINE_WIDTH = 1.3;

  /** A point further from the cursor than the time span divided by this is not read out, so that a gap shows. */
  static READOUT_DIVISIONS = 700;

  #chart;
  #timeSpan;
  #timeUnit;
  #valueRange;
  #axes;
  #canvas = createElement("canvas");
  #readout = createElement("span", "readout");
  #cursor = createElement("div", "cursor");

  /**
   * @param parent The element that the chart is added to.
   * @param chart Its `title`, `unit` and `lines`, each with a `label` and `points` [time, value], where a null
   *   value is a gap. A NEES chart also has the `band` in which its values should lie, and a logarithmic axis.
   * @param timeSpan The first and the last time.
   * @param onSeek Gets the time that the user points at.
   * @param timeUnit Follows each time on the axis. It is empty where the times are the numbers of frames.
   */
  constructor(parent, chart, timeSpan, onSeek, timeUnit = " s") {
    this.#timeUnit = timeUnit;
    this.#chart = chart;
    this.#timeSpan = timeSpan;
    this.#valueRange = TimeChart.#valueRangeOf(chart);

    const title = chart.unit ? `${chart.title} (${chart.unit})` : chart.title;
    const box = createElement("div", "chart");
    box.append(createElement("b", "", title), this.#readout, this.#canvas, this.#cursor);
    parent.append(box);

    const seekWhilePressed = (event) => {
      if (event.buttons) {
        onSeek(this.#axes.valueAtCanvasX(event.offsetX));
      }
    };
    this.#canvas.addEventListener("pointerdown", seekWhilePressed);
    this.#canvas.addEventListener("pointermove", seekWhilePressed);
  }

  draw() {
    const surface = prepareCanvas(this.#canvas);
    const hasBand = Boolean(this.#chart.band);
    this.#axes = new Axes(surface, this.#timeSpan, this.#valueRange, { logarithmic: hasBand, xUnit: this.#timeUnit });
    this.#axes.drawGrid();
    if (hasBand) {
      this.#drawBand(surface.context);
    }

    for (const [index, line] of this.#chart.lines.entries()) {
      const points = line.points.map((point) => this.#toCanvas(point));
      drawPolyline(surface.context, points, LINE_COLOURS[index], TimeChart.LINE_WIDTH);
    }
  }

  /** Moves the cursor. The chart must have been drawn. */
  show({ time }) {
    this.#cursor.style.left = `${this.#axes.canvasX(time)}px`;
    const readings = this.#chart.lines.map((line, index) => this.#readingOf(line, time, LINE_COLOURS[index]));
    this.#readout.replaceChildren(...readings);
  }

  /** The range holds zero and every value, with some room above. A logarithmic one starts a little below the band. */
  static #valueRangeOf(chart) {
    const values = chart.lines.flatMap((line) => line.points.map(([, value]) => value));
    let lowest = 0;
    let highest = 0;
    for (const value of values.concat(chart.band ?? [])) {
      lowest = Math.min(lowest, value ?? 0);
      highest = Math.max(highest, value ?? 0);
    }

    if (chart.band) {
      const [bandLow] = chart.band;
      return [bandLow / 5, highest * 1.5];
    }

    if (highest === lowest) {
      return [lowest, lowest + 1];
    }

    const headroom = (highest - lowest) / 15;
    return [lowest, highest + headroom];
  }

  #drawBand(context) {
    const [low, high] = this.#chart.band;
    const top = this.#axes.canvasY(high);
    const bottom = this.#axes.canvasY(low);
    context.fillStyle = TimeChart.BAND_COLOUR;
    context.fillRect(this.#axes.left, top, this.#axes.right - this.#axes.left, bottom - top);
  }

  #toCanvas([time, value]) {
    if (value === null) {
      return null;
    }

    // A logarithmic axis has no place for the smallest values, so they run along its lower edge.
    const [lowestShown] = this.#valueRange;
    return [this.#axes.canvasX(time), this.#axes.canvasY(Math.max(value, lowestShown))];
  }

  #readingOf(line, time, colour) {
    const [start, end] = this.#timeSpan;
    const [nearestTime, value] = nearestTo(time, line.points, ([pointTime]) => pointTime);
    const isUnderCursor = Math.abs(nearestTime - time) <= (end - start) / TimeChart.READOUT_DIVISIONS;

    const reading = createElement("span", "", ` ${line.label} ${formatNumber(isUnderCursor ? value : null)}`);
    reading.style.color = colour;
    return reading;
  }
}
