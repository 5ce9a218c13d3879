// The page of one feature: its first patch, and its measurement errors as a scatter and over time.
/* global Axes, TimeChart, colourOfMeasurement, createElement, drawDot, formatNumber, prepareCanvas */
/* exported FeatureView */
"use strict";

class FeatureView {
  static GOOD_COLOUR = "#0072b2aa";

  /** The scatter shows at least this many pixels to each side, so that rounding does not look like error. */
  static MIN_SCATTER_EXTENT = 0.1;

  /** A track of one measurement still needs a time axis of some length, in seconds. */
  static MIN_TIME_SPAN = 0.01;

  /** A pause of more than this many usual steps means that the feature was out of view. */
  static GAP_STEPS = 5;

  #idInput = document.getElementById("feature-id");
  #note = document.getElementById("feature-note");
  #patch = document.getElementById("patch");
  #scatter = document.getElementById("feature-scatter");
  #chartBox = document.getElementById("feature-chart");
  #features;
  #onSeek;

  /**
   * @param features Each feature that has a page, by its id.
   * @param onSelectFeature Gets the id that the user has typed or stepped to.
   * @param onSeek Gets the time that the user points at in the chart.
   */
  constructor(features, onSelectFeature, onSeek) {
    this.#features = features;
    this.#onSeek = onSeek;

    // The page opens with the first of the worst features, to which the top of the report links.
    const [firstId] = features.keys();
    const worstLink = document.querySelector('a[href^="#feature-"]');
    this.#idInput.value = worstLink?.hash.slice("#feature-".length) ?? firstId;

    const previous = document.getElementById("feature-previous");
    const next = document.getElementById("feature-next");
    previous.addEventListener("click", () => onSelectFeature(this.#neighbouringId(-1)));
    next.addEventListener("click", () => onSelectFeature(this.#neighbouringId(1)));
    this.#idInput.addEventListener("change", () => onSelectFeature(this.#idInput.value.trim()));
  }

  draw() {
    this.showFeature(this.#idInput.value);
  }

  showFeature(id) {
    this.#idInput.value = id;
    this.#chartBox.replaceChildren();
    this.#patch.width = 0;
    const scatterSurface = prepareCanvas(this.#scatter);

    const feature = this.#features.get(id);
    if (!feature) {
      this.#note.textContent = `Feature ${id} has no page here.`;
      return;
    }

    this.#describe(id, feature);
    if (feature.patch) {
      this.#drawPatch(feature.patch);
    }

    FeatureView.#drawScatter(scatterSurface, feature.track);
    if (feature.track.length > 0) {
      this.#drawErrorsOverTime(feature.track);
    }
  }

  /** Steps through the features, and wraps around at both ends. */
  #neighbouringId(step) {
    const ids = [...this.#features.keys()];
    const index = ids.indexOf(this.#idInput.value);
    return ids[(index + step + ids.length) % ids.length];
  }

  #describe(id, feature) {
    const frameLink = createElement("a", "", `frame ${feature.firstFrame}`);
    frameLink.href = `#frame-${feature.firstFrame}`;

    const error = feature.landmarkErrorMillimetres;
    const landmark = error === null ? "It is not in the last map" : `Its landmark is ${formatNumber(error)} mm off`;
    const measurements = `${feature.measurementCount} measurements, RMSE ${formatNumber(feature.rmsePixels)} px`;
    const beginning = `Feature ${id} began at (${feature.u}, ${feature.v}) in `;
    this.#note.replaceChildren(beginning, frameLink, `. ${measurements}. ${landmark}.`);
  }

  /** A patch is a square of grey bytes by rows, in base 64. */
  #drawPatch(base64) {
    const greys = atob(base64);
    const side = Math.sqrt(greys.length);
    const pixels = new ImageData(side, side);
    for (let index = 0; index < greys.length; index++) {
      const grey = greys.charCodeAt(index);
      const rgba = [grey, grey, grey, 255];
      pixels.data.set(rgba, rgba.length * index);
    }

    this.#patch.width = side;
    this.#patch.height = side;
    this.#patch.getContext("2d").putImageData(pixels, 0, 0);
  }

  static #drawScatter(surface, track) {
    let largestError = FeatureView.MIN_SCATTER_EXTENT;
    for (const { du, dv } of track) {
      largestError = Math.max(largestError, Math.abs(du), Math.abs(dv));
    }

    const extent = 1.15 * largestError;
    const axes = new Axes(surface, [-extent, extent], [-extent, extent], { yDown: true });
    axes.drawGrid();
    for (const measurement of track) {
      const position = [axes.canvasX(measurement.du), axes.canvasY(measurement.dv)];
      drawDot(surface.context, position, colourOfMeasurement(measurement, FeatureView.GOOD_COLOUR), 2.2);
    }
  }

  #drawErrorsOverTime(track) {
    const start = track[0].time;
    const end = Math.max(track.at(-1).time, start + FeatureView.MIN_TIME_SPAN);
    const lines = [
      { label: "u", points: FeatureView.#pointsWithGaps(track, (measurement) => measurement.du) },
      { label: "v", points: FeatureView.#pointsWithGaps(track, (measurement) => measurement.dv) },
    ];
    const content = { title: "Measured minus ideal", unit: "px", lines };

    const chart = new TimeChart(this.#chartBox, content, [start, end], (time) => {
      chart.show({ time });
      this.#onSeek(time);
    });
    chart.draw();
    chart.show({ time: start });
  }

  /** The points of a line that breaks wherever the feature was out of view. */
  static #pointsWithGaps(track, valueOf) {
    const steps = track.slice(1).map((measurement, index) => measurement.time - track[index].time);
    steps.sort((a, b) => a - b);
    const medianStep = steps[Math.floor(track.length / 2) - 1];

    const points = [];
    for (const [index, measurement] of track.entries()) {
      const followsGap = index > 0 && measurement.time - track[index - 1].time > FeatureView.GAP_STEPS * medianStep;
      if (followsGap) {
        points.push([measurement.time, null]);
      }

      points.push([measurement.time, valueOf(measurement)]);
    }

    return points;
  }
}
