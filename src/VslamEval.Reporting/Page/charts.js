// Drawing on canvases: axes, time charts and scatters.
'use strict';
const COLOURS = ['#0072b2', '#d55e00', '#009e73'];
const GREY = '#9aa0a6', INK = '#1f2328', OCCLUDED = '#e69f00', MISMATCH = '#ff2d55';

const short = value => value === null || value === undefined ? 'n/a' : String(Number(value.toPrecision(3)));

function element(tag, className, text) {
  const made = document.createElement(tag);
  made.className = className || '';
  made.textContent = text || '';
  return made;
}

/** Sizes a canvas to its box at the screen's resolution, and gives its pen and that size. */
function prepare(canvas) {
  const width = canvas.clientWidth, height = canvas.clientHeight, ratio = window.devicePixelRatio || 1;
  canvas.width = width * ratio;
  canvas.height = height * ratio;
  const pen = canvas.getContext('2d');
  pen.scale(ratio, ratio);
  pen.font = '11px system-ui, sans-serif';
  return { pen, width, height };
}

function nearest(rows, value, key) {
  return rows.reduce((best, row) => Math.abs(key(row) - value) < Math.abs(key(best) - value) ? row : best, rows[0]);
}

function ticks(low, high, count) {
  const rough = (high - low) / count, power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find(factor => factor * power >= rough), found = [];
  for (let i = Math.ceil(low / step); i * step <= high && found.length < 30; i++) found.push(i * step);
  return found;
}

/** Draws the grid and its labels, and gives the maps from data to canvas. */
function axes({ pen, width, height }, [x0, x1], [y0, y1], { log = false, down = false, xLabel = '' } = {}) {
  const left = 46, right = width - 10, top = 6, bottom = height - 20, warp = log ? Math.log10 : value => value;
  const x = value => left + (value - x0) / (x1 - x0) * (right - left);
  const y = value => {
    const share = (warp(value) - warp(y0)) / (warp(y1) - warp(y0));
    return down ? top + share * (bottom - top) : bottom - share * (bottom - top);
  };
  const label = value => String(Number(value.toPrecision(6)));
  pen.fillStyle = '#5f6368';
  for (const tick of log ? ticks(warp(y0), warp(y1), 4).filter(Number.isInteger).map(power => 10 ** power) : ticks(y0, y1, 4)) {
    stroke(pen, [[left, y(tick)], [right, y(tick)]], '#e8eaed');
    pen.textAlign = 'right';
    pen.fillText(Math.abs(tick) >= 1e6 ? tick.toExponential(1) : label(tick), left - 5, y(tick) + 4);
  }
  for (const tick of ticks(x0, x1, 6)) {
    stroke(pen, [[x(tick), top], [x(tick), bottom]], '#e8eaed');
    pen.textAlign = x(tick) > right - 15 ? 'right' : 'center';
    pen.fillText(label(tick) + xLabel, x(tick), bottom + 14);
  }
  return { x, y, left, right, top, bottom, fromX: at => x0 + (at - left) / (right - left) * (x1 - x0) };
}

/** A line that breaks at null. */
function stroke(pen, points, colour, width = 1) {
  pen.beginPath();
  pen.lineCap = pen.lineJoin = 'round';
  points.forEach((point, i) => {
    if (point && !points[i - 1]) pen.moveTo(...point);
    if (point) pen.lineTo(...point);
  });
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  pen.stroke();
}

function dot(pen, [x, y], colour, radius) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fillStyle = colour;
  pen.fill();
}

/** A chart over time, with a cursor that clicking and dragging move. */
function timeChart(parent, chart, span, onSeek) {
  const box = element('div', 'chart'), readout = element('span', 'readout'), canvas = element('canvas'), cursor = element('div', 'cursor');
  box.append(element('b', '', chart.title + (chart.unit ? ` (${chart.unit})` : '')), readout, canvas, cursor);
  parent.append(box);
  const values = chart.lines.flatMap(line => line.points.map(point => point[1])).filter(value => value !== null).concat(chart.band || []);
  const high = values.reduce((a, b) => Math.max(a, b), 0), low = values.reduce((a, b) => Math.min(a, b), 0);
  const range = chart.band ? [chart.band[0] / 5, high * 1.5] : [low, high > low ? high + (high - low) / 15 : low + 1];
  let scale;
  const seek = event => event.buttons && onSeek(scale.fromX(event.offsetX));
  canvas.addEventListener('pointerdown', seek);
  canvas.addEventListener('pointermove', seek);
  return {
    draw() {
      const surface = prepare(canvas);
      scale = axes(surface, span, range, { log: Boolean(chart.band), xLabel: ' s' });
      if (chart.band) {
        surface.pen.fillStyle = '#009e7328';
        surface.pen.fillRect(scale.left, scale.y(chart.band[1]), scale.right - scale.left, scale.y(chart.band[0]) - scale.y(chart.band[1]));
      }
      chart.lines.forEach((line, i) => stroke(surface.pen, line.points.map(([t, v]) => v === null ? null : [scale.x(t), scale.y(Math.max(v, range[0]))]), COLOURS[i], 1.3));
    },
    point(time) {
      cursor.style.left = `${scale.x(time)}px`;
      readout.replaceChildren(...chart.lines.map((line, i) => {
        const [at, value] = nearest(line.points, time, point => point[0]);
        const part = element('span', '', ` ${line.label} ${short(Math.abs(at - time) <= (span[1] - span[0]) / 700 ? value : null)}`);
        part.style.color = COLOURS[i];
        return part;
      }));
    },
  };
}
