// A frame's image, with each measurement drawn against its ideal position.
/* global colourOfMeasurement, drawDot, drawPolyline, nearestTo, prepareCanvas */
/* exported ImageView */
"use strict";

/**
 * The length at which an error is drawn. It is magnified up to the limit of a mismatch, and grows at its true size
 * beyond. So a larger error is always longer, and yet a gross one does not cross the image.
 */
function drawnErrorLength(errorPixels, magnification, mismatchPixels) {
  const magnifiedPart = Math.min(errorPixels, mismatchPixels);
  return magnification * magnifiedPart + (errorPixels - magnifiedPart);
}

class ImageView {
  static GOOD_COLOUR = "#5cff9d";

  /** The image is dimmed so that the marks stand out on white surfaces too. */
  static DIMMING = "#00000050";

  /** How close to a ring, in CSS pixels, a click must be to open its feature. */
  static CLICK_RADIUS = 15;

  #canvas = document.getElementById("image");
  #note = document.getElementById("image-note");
  #magnification = document.getElementById("magnify");
  #picture = new Image();
  #images;
  #imageSize;
  #mismatchPixels;
  #shown;

  /**
   * @param images The frames whose images the page holds, which need not be all.
   * @param imageSize The camera's width and height in pixels.
   * @param mismatchPixels The error beyond which a measurement is a mismatch.
   * @param onSelectFeature Gets the id of a measurement that is clicked.
   */
  constructor(images, imageSize, mismatchPixels, onSelectFeature) {
    this.#mismatchPixels = mismatchPixels;
    this.#images = images;
    this.#imageSize = imageSize;

    const [columns, rows] = imageSize;
    this.#canvas.style.aspectRatio = `${columns} / ${rows}`;
    this.#picture.addEventListener("load", () => this.draw());
    this.#magnification.addEventListener("change", () => this.draw());
    this.#canvas.addEventListener("click", (event) => {
      const measurement = this.#measurementAt(event.offsetX, event.offsetY);
      if (measurement) {
        onSelectFeature(measurement.id);
      }
    });
  }

  draw() {
    if (!this.#shown || !this.#picture.complete) {
      return;
    }

    const { context, width, height } = prepareCanvas(this.#canvas);
    context.drawImage(this.#picture, 0, 0, width, height);
    context.fillStyle = ImageView.DIMMING;
    context.fillRect(0, 0, width, height);

    // Mismatches come last, so that nothing hides them.
    const measurements = [...this.#shown.measurements].sort((a, b) => a.isMismatch - b.isMismatch);
    for (const measurement of measurements) {
      this.#drawMeasurement(context, measurement);
    }
  }

  /** Picks the image that is nearest to a frame. It is drawn once the browser has decoded it. */
  show({ frame }) {
    const nearest = nearestTo(frame, this.#images, (image) => image.frame);
    if (nearest !== this.#shown) {
      this.#shown = nearest;
      this.#picture.src = nearest.source;
    }

    const { measurements, measurementCount } = this.#shown;
    const mismatched = measurements.filter((measurement) => measurement.isMismatch).length;
    const occluded = measurements.filter((measurement) => measurement.isOccluded).length;
    const subject = this.#shown.frame === frame ? "Frame" : "The nearest image kept is frame";
    const counts = `${measurementCount} measurements, ${mismatched} mismatched, ${occluded} occluded`;
    this.#note.textContent = `${subject} ${this.#shown.frame}: ${counts}`;
  }

  /** Draws a ring at the ideal position, and a line from there to a dot at the measured one. */
  #drawMeasurement(context, measurement) {
    const { idealU, idealV, du, dv, isMismatch, isOccluded } = measurement;

    const error = Math.hypot(du, dv);
    const length = drawnErrorLength(error, Number(this.#magnification.value), this.#mismatchPixels);
    const magnification = error > 0 ? length / error : 1;
    const ideal = this.#toCanvas(idealU, idealV);
    const measured = this.#toCanvas(idealU + magnification * du, idealV + magnification * dv);
    const colour = colourOfMeasurement(measurement, ImageView.GOOD_COLOUR);
    drawPolyline(context, [ideal, measured], colour, isMismatch ? 2.5 : 1.5);

    const isGood = !isMismatch && !isOccluded;
    const ringRadius = isGood ? 4 : 7;
    context.beginPath();
    context.arc(...ideal, ringRadius, 0, 2 * Math.PI);
    context.strokeStyle = isGood ? "#ffffff" : colour;
    context.stroke();

    drawDot(context, measured, colour, isMismatch ? 3.5 : 2.2);
  }

  #measurementAt(x, y) {
    const distanceOf = (measurement) => {
      const [ringX, ringY] = this.#toCanvas(measurement.idealU, measurement.idealV);
      return Math.hypot(ringX - x, ringY - y);
    };
    const nearest = nearestTo(0, this.#shown.measurements, distanceOf);
    return nearest && distanceOf(nearest) < ImageView.CLICK_RADIUS ? nearest : null;
  }

  /** The centre of the first pixel is (0, 0), and so half a pixel inside the canvas's corner. */
  #toCanvas(u, v) {
    const [columns, rows] = this.#imageSize;
    const x = ((u + 0.5) * this.#canvas.clientWidth) / columns;
    const y = ((v + 0.5) * this.#canvas.clientHeight) / rows;
    return [x, y];
  }
}
