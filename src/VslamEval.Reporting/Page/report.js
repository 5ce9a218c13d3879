// Ties the frame slider, the image, the 3D view, the charts and the feature pages together.
// The address says what is shown, as in #frame-12 or #feature-7, so that a finding can be linked to.
/* global FeatureView, ImageView, Player, SceneView, TimeChart, nearestTo, readReportData */
"use strict";

class Report {
  #slider = document.getElementById("slider");
  #frameLabel = document.getElementById("frame-label");

  /** The stops of the slider, each with its `frame` and `time`. */
  #frames;
  #hasTimes;

  /** What follows the slider. Each view has `draw()`, and `show(stop)` for one of the slider's stops. */
  #views = [];

  /** A log without features has no feature pages. */
  #featureView = null;

  constructor(data) {
    this.#frames = data.frames;
    this.#hasTimes = data.hasTimes;
    this.#createViews(data);

    // The slider starts at the first image that has measurements to look at.
    const firstMeasured = data.images.find((image) => image.measurementCount > 0);
    this.#slider.max = data.frames.length - 1;
    this.#slider.value = data.frames.findIndex((stop) => stop.frame === firstMeasured?.frame);
  }

  start() {
    this.#slider.addEventListener("input", () => this.#showSlidersFrame());
    new Player(this.#slider, this.#frames, this.#hasTimes, () => this.#showSlidersFrame()).listen();
    window.addEventListener("hashchange", () => this.#followAddress());
    window.addEventListener("resize", () => this.#draw());

    // A link to the current address raises no hashchange, though the slider may have moved away since.
    document.addEventListener("click", (event) => {
      if (event.target.hash && event.target.hash === location.hash) {
        this.#followAddress();
      }
    });

    this.#draw();
    this.#followAddress();
  }

  #createViews(data) {
    const selectFeature = (id) => this.#goTo(`feature-${id}`);
    const seek = (time) => this.#moveSliderTo(nearestTo(time, this.#frames, (stop) => stop.time));
    if (data.images.length > 0) {
      this.#views.push(new ImageView(data.images, data.imageSize, data.mismatchPixels, selectFeature));
    }

    if (data.scene.poses.length > 0) {
      this.#views.push(new SceneView(data.scene));
    }

    const start = data.frames[0].time;
    const end = data.frames.at(-1).time;
    const timeSpan = [start, end > start ? end : start + 1];
    const timeUnit = data.hasTimes ? " s" : "";
    for (const chart of data.charts) {
      this.#views.push(new TimeChart(document.getElementById("charts"), chart, timeSpan, seek, timeUnit));
    }

    if (data.features.size > 0) {
      this.#featureView = new FeatureView(data.features, selectFeature, seek);
    }
  }

  #draw() {
    for (const view of this.#views) {
      view.draw();
    }

    this.#showSlidersFrame();
    this.#featureView?.draw();
  }

  #showSlidersFrame() {
    const stop = this.#frames[this.#slider.value];
    const time = this.#hasTimes ? `, ${stop.time.toFixed(2)} s` : "";
    this.#frameLabel.textContent = `frame ${stop.frame}${time}`;
    for (const view of this.#views) {
      view.show(stop);
    }
  }

  #moveSliderTo(stop) {
    this.#slider.value = this.#frames.indexOf(stop);
    this.#showSlidersFrame();
  }

  #goTo(address) {
    location.hash = address;
    this.#followAddress();
  }

  #followAddress() {
    const match = location.hash.match(/^#(?<kind>frame|feature)-(?<id>-?\d+)$/);
    if (!match) {
      return;
    }

    const { kind, id } = match.groups;
    if (kind === "frame") {
      this.#moveSliderTo(nearestTo(Number(id), this.#frames, (stop) => stop.frame));
      document.getElementById("explorer").scrollIntoView();
    } else if (this.#featureView) {
      this.#featureView.showFeature(id);
      document.getElementById("feature").scrollIntoView();
    }
  }
}

const reportData = readReportData(document.getElementById("data").textContent);
new Report(reportData).start();
