// What all views of the report share: colours, lines and dots on a canvas, and a few helpers for text and searching.
// The page joins its scripts into one, so each file names what it takes from the others and what it offers them.
/* exported LINE_COLOURS, INK, createElement, formatNumber, nearestTo, prepareCanvas, drawPolyline, drawDot */
"use strict";

/** Blue, vermilion and green, which readers with a colour deficiency can tell apart. */
const LINE_COLOURS = ["#0072b2", "#d55e00", "#009e73"];
const INK = "#1f2328";

function createElement(tag, className = "", text = "") {
  const element = document.createElement(tag);
  element.className = className;
  element.textContent = text;
  return element;
}

/** Writes a number with three significant digits, and "n/a" for one that is unknown. */
function formatNumber(value) {
  if (value === null || value === undefined) {
    return "n/a";
  }

  return String(Number(value.toPrecision(3)));
}

/** Finds the first item whose key is closest to the target. An empty list gives undefined. */
function nearestTo(target, items, keyOf) {
  let nearest = items[0];
  for (const item of items) {
    if (Math.abs(keyOf(item) - target) < Math.abs(keyOf(nearest) - target)) {
      nearest = item;
    }
  }

  return nearest;
}

/** Clears a canvas and gives it the screen's resolution. The returned context draws in CSS pixels. */
function prepareCanvas(canvas) {
  const width = canvas.clientWidth;
  const height = canvas.clientHeight;
  const pixelRatio = window.devicePixelRatio || 1;
  canvas.width = width * pixelRatio;
  canvas.height = height * pixelRatio;

  const context = canvas.getContext("2d");
  context.scale(pixelRatio, pixelRatio);
  context.font = "11px system-ui, sans-serif";
  return { context, width, height };
}

/** Joins points [x, y] by a line. A null among them leaves a gap. */
function drawPolyline(context, points, colour, lineWidth = 1) {
  context.beginPath();
  let startsStroke = true;
  for (const point of points) {
    if (point === null) {
      startsStroke = true;
      continue;
    }

    if (startsStroke) {
      context.moveTo(...point);
      startsStroke = false;
    }

    // The first point is joined to itself, so that a point between two gaps still shows as a dot.
    context.lineTo(...point);
  }

  context.lineCap = "round";
  context.lineJoin = "round";
  context.strokeStyle = colour;
  context.lineWidth = lineWidth;
  context.stroke();
}

function drawDot(context, [x, y], colour, radius) {
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
  context.fillStyle = colour;
  context.fill();
}
