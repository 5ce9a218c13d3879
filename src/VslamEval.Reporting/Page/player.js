// Moves the slider by itself, as a film plays.
/* exported Player */
"use strict";

class Player {
  /** Files without times play at this rate. */
  static FRAMES_PER_SECOND = 10;

  /** A hidden tab gets no animation frames. This keeps the film from jumping when it comes back, in seconds. */
  static LONGEST_STEP = 0.5;

  #button = document.getElementById("play");
  #speed = document.getElementById("speed");
  #slider;
  #stops;
  #timePerSecond;
  #onMove;

  /** The browser's handle of the next step, or null while the film is paused. */
  #request = null;

  /** The film's time, which lies between two stops, and the stop that it last put the slider at. */
  #time = 0;
  #index = null;

  /**
   * @param slider Its value is an index into the stops.
   * @param stops Each has its `time`.
   * @param hasTimes False where those times are the numbers of frames.
   * @param onMove Is called after each move of the slider.
   */
  constructor(slider, stops, hasTimes, onMove) {
    this.#slider = slider;
    this.#stops = stops;
    this.#timePerSecond = hasTimes ? 1 : Player.FRAMES_PER_SECOND;
    this.#onMove = onMove;
  }

  listen() {
    this.#button.addEventListener("click", () => (this.#request === null ? this.#play() : this.#pause()));
  }

  #play() {
    if (Number(this.#slider.value) === this.#stops.length - 1) {
      this.#slider.value = 0;
      this.#onMove();
    }

    this.#index = null;
    this.#button.textContent = "pause";
    this.#request = requestAnimationFrame((now) => this.#step(now, now));
  }

  #pause() {
    cancelAnimationFrame(this.#request);
    this.#request = null;
    this.#button.textContent = "play";
  }

  /** Both arguments are the browser's clock, in milliseconds. */
  #step(before, now) {
    // The film goes on from wherever the user has moved the slider.
    const shown = Number(this.#slider.value);
    if (shown !== this.#index) {
      this.#index = shown;
      this.#time = this.#stops[shown].time;
    }

    const seconds = Math.min((now - before) / 1000, Player.LONGEST_STEP);
    this.#time += seconds * this.#timePerSecond * Number(this.#speed.value);
    const last = this.#stops.length - 1;
    while (this.#index < last && this.#stops[this.#index + 1].time <= this.#time) {
      this.#index++;
    }

    if (this.#index !== shown) {
      this.#slider.value = this.#index;
      this.#onMove();
    }

    if (this.#index === last) {
      this.#pause();
    } else {
      this.#request = requestAnimationFrame((next) => this.#step(now, next));
    }
  }
}
