// The slider through an exploration: the floor plan, and what the robot knew each time it chose a goal.
// Every list of coordinates is in centimetres, with x and y in turn.
"use strict";

class ExplorationView {
  static MARGIN_CENTIMETRES = 50;
  static MAX_HEIGHT_PIXELS = 640;

  /** How many points make one stroke of a layer. */
  static DOTS = 1;
  static SEGMENTS = 2;
  static ONE_LINE = Infinity;

  /** A browser may draw nothing for a stroke of no length, so each starts this many centimetres aside. */
  static DOT_LENGTH = 0.01;

  #planner = document.getElementById("planner");
  #slider = document.getElementById("slider");
  #label = document.getElementById("frame-label");
  #canvas = document.getElementById("plan");
  #data;
  #xRange;
  #yRange;

  constructor(data) {
    this.#data = data;
    this.#xRange = ExplorationView.#rangeOf(data.walls, 0);
    this.#yRange = ExplorationView.#rangeOf(data.walls, 1);
  }

  start() {
    this.#planner.addEventListener("change", () => this.#showPlanner());
    this.#slider.addEventListener("input", () => this.#draw());
    window.addEventListener("resize", () => this.#draw());
    this.#showPlanner();
  }

  /** The extent of the coordinates along one axis, with the margin. */
  static #rangeOf(coordinates, axis) {
    let low = Infinity;
    let high = -Infinity;
    for (let index = axis; index < coordinates.length; index += 2) {
      low = Math.min(low, coordinates[index]);
      high = Math.max(high, coordinates[index]);
    }

    return [low - ExplorationView.MARGIN_CENTIMETRES, high + ExplorationView.MARGIN_CENTIMETRES];
  }

  #snapshots() {
    return this.#data.runs[this.#planner.selectedIndex].film.stills;
  }

  /** Starts a third of the way through the run, where there is both a map and a frontier to see. */
  #showPlanner() {
    const last = this.#snapshots().length - 1;
    this.#slider.max = last;
    this.#slider.value = Math.floor(last / 3);
    this.#draw();
  }

  #draw() {
    const { DOTS, SEGMENTS, ONE_LINE } = ExplorationView;
    const snapshot = this.#snapshots()[this.#slider.value];
    const currentGoal = snapshot.goals.slice(-2);
    const layers = [
      { coordinates: this.#data.walls, pointsPerStroke: SEGMENTS, colour: "#dfe2e6", pixels: 1 },
      { coordinates: snapshot.obstacles, pointsPerStroke: SEGMENTS, colour: "#1f2328", pixels: 2 },
      { coordinates: snapshot.frontier, pointsPerStroke: DOTS, colour: "#56b4e9", pixels: 4 },
      { coordinates: snapshot.landmarks, pointsPerStroke: DOTS, colour: "#009e73", pixels: 6 },
      { coordinates: snapshot.goals, pointsPerStroke: DOTS, colour: "#e69f00", pixels: 6 },
      { coordinates: snapshot.route, pointsPerStroke: ONE_LINE, colour: "#d55e00", pixels: 2 },
      { coordinates: currentGoal, pointsPerStroke: DOTS, colour: "#d55e00", pixels: 13 },
    ];

    const surface = this.#prepareCanvas();
    for (const layer of layers) {
      ExplorationView.#drawLayer(surface, layer);
    }

    const percentMapped = Math.floor(100 * snapshot.coverage);
    this.#label.textContent = `goal ${snapshot.goal}, ${snapshot.distance.toFixed(0)} m, ${percentMapped}% mapped`;
  }

  /** Clears the canvas, and centres the plan in it. The returned context draws in centimetres, with y up. */
  #prepareCanvas() {
    const [left, right] = this.#xRange;
    const [bottom, top] = this.#yRange;
    const width = this.#canvas.clientWidth;
    const pixelsPerCentimetre = Math.min(width / (right - left), ExplorationView.MAX_HEIGHT_PIXELS / (top - bottom));

    const pixelRatio = window.devicePixelRatio || 1;
    const scale = pixelRatio * pixelsPerCentimetre;
    this.#canvas.width = pixelRatio * width;
    this.#canvas.height = scale * (top - bottom);

    const context = this.#canvas.getContext("2d");
    const originX = (pixelRatio * (width - pixelsPerCentimetre * (left + right))) / 2;
    context.setTransform(scale, 0, 0, -scale, originX, scale * top);
    context.lineCap = "round";
    context.lineJoin = "round";
    return { context, pixelsPerCentimetre };
  }

  static #drawLayer({ context, pixelsPerCentimetre }, { coordinates, pointsPerStroke, colour, pixels }) {
    context.beginPath();
    for (let point = 0; 2 * point < coordinates.length; point++) {
      const x = coordinates[2 * point];
      const y = coordinates[2 * point + 1];
      if (point % pointsPerStroke === 0) {
        context.moveTo(x + ExplorationView.DOT_LENGTH, y);
      }

      context.lineTo(x, y);
    }

    context.strokeStyle = colour;
    context.lineWidth = pixels / pixelsPerCentimetre;
    context.stroke();
  }
}

const explorationData = JSON.parse(document.getElementById("data").textContent);
new ExplorationView(explorationData).start();
