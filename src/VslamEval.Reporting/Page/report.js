// Ties the frame slider, the image, the charts and the feature pages together. The address says what is shown: #frame-12 or #feature-7.
'use strict';
const data = JSON.parse(document.getElementById('data').textContent);
const byId = id => document.getElementById(id);
const span = data.frames.length > 1 ? [data.frames[0][1], data.frames.at(-1)[1]] : [0, 1];
const slider = byId('slider');

const colourOf = (du, dv, occluded, good) => occluded ? OCCLUDED : Math.hypot(du, dv) > data.mismatch ? MISMATCH : good;

function imageView(canvas) {
  const picture = new Image(), [columns, rows] = data.camera;
  let shown;
  canvas.style.aspectRatio = `${columns} / ${rows}`;
  const place = (u, v) => [(u + 0.5) * canvas.clientWidth / columns, (v + 0.5) * canvas.clientHeight / rows];

  function draw() {
    if (!shown || !picture.complete) return;
    const { pen, width, height } = prepare(canvas), magnify = Number(byId('magnify').value);
    pen.drawImage(picture, 0, 0, width, height);
    pen.fillStyle = '#00000050';
    pen.fillRect(0, 0, width, height);
    for (const [, u, v, du, dv, occluded] of shown.measurements) {
      // A mismatch is drawn at its true length: magnified, it would cross the image.
      const factor = Math.hypot(du, dv) > data.mismatch ? 1 : magnify, colour = colourOf(du, dv, occluded, '#5cff9d');
      const ideal = place(u - du, v - dv), measured = place(u - du + factor * du, v - dv + factor * dv);
      stroke(pen, [ideal, measured], colour, 1.5);
      pen.beginPath();
      pen.arc(...ideal, colour === '#5cff9d' ? 4 : 7, 0, 2 * Math.PI);
      pen.strokeStyle = colour === '#5cff9d' ? '#ffffff' : colour;
      pen.stroke();
      dot(pen, measured, colour, 2.2);
    }
  }

  picture.addEventListener('load', draw);
  byId('magnify').addEventListener('change', draw);
  canvas.addEventListener('click', event => {
    const distance = ([, u, v, du, dv]) => Math.hypot(...place(u - du, v - dv).map((at, i) => at - (i ? event.offsetY : event.offsetX)));
    const hit = nearest(shown.measurements, 0, distance);
    if (hit && distance(hit) < 15) go(`feature-${hit[0]}`);
  });
  return {
    draw,
    point(time, frame) {
      shown = nearest(data.views, frame, view => view.frame);
      picture.src = shown.image;
      const count = test => shown.measurements.filter(test).length;
      byId('image-note').textContent = `${shown.frame === frame ? 'Frame' : 'The nearest image kept is frame'} ${shown.frame}: ${shown.count} measurements, `
        + `${count(row => Math.hypot(row[3], row[4]) > data.mismatch)} mismatched, ${count(row => row[5])} occluded`;
    },
  };
}

function showFeature(id) {
  const feature = Object.hasOwn(data.features, id) ? data.features[id] : null;
  byId('feature-id').value = id;
  byId('feature-chart').replaceChildren();
  const patch = byId('patch'), scatter = prepare(byId('feature-scatter'));
  patch.width = 0;
  if (!feature) {
    byId('feature-note').textContent = `Feature ${id} has no page here.`;
    return;
  }
  const [frame, u, v] = feature.start, [count, rmse, error] = feature.figures, start = element('a', '', `frame ${frame}`);
  start.href = `#frame-${frame}`;
  byId('feature-note').replaceChildren(`Feature ${id} began at (${u}, ${v}) in `, start,
    `. ${count} measurements, RMSE ${short(rmse)} px. ${error === null ? 'It is not in the last map' : `Its landmark is ${short(error)} mm off`}.`);
  if (feature.patch) {
    const grey = atob(feature.patch), size = Math.sqrt(grey.length), pixels = new ImageData(size, size);
    patch.width = patch.height = size;
    [...grey].forEach((letter, i) => pixels.data.set([...Array(3).fill(letter.charCodeAt(0)), 255], 4 * i));
    patch.getContext('2d').putImageData(pixels, 0, 0);
  }
  const reach = 1.15 * feature.track.reduce((most, [, du, dv]) => Math.max(most, Math.abs(du), Math.abs(dv)), 0.1);
  const scale = axes(scatter, [-reach, reach], [-reach, reach], { down: true });
  feature.track.forEach(([, du, dv, occluded]) => dot(scatter.pen, [scale.x(du), scale.y(dv)], colourOf(du, dv, occluded, '#0072b2aa'), 2.2));
  if (feature.track.length) {
    // The line breaks where the feature was out of view.
    const times = [feature.track[0][0], Math.max(feature.track.at(-1)[0], feature.track[0][0] + 0.01)];
    const usual = feature.track.slice(1).map((row, i) => row[0] - feature.track[i][0]).sort((a, b) => a - b)[Math.floor(feature.track.length / 2) - 1];
    const line = column => feature.track.flatMap((row, i) => [...(i && row[0] - feature.track[i - 1][0] > 5 * usual ? [[row[0], null]] : []), [row[0], row[column]]]);
    const lines = [{ label: 'u', points: line(1) }, { label: 'v', points: line(2) }];
    const chart = timeChart(byId('feature-chart'), { title: 'Measured minus ideal', unit: 'px', lines }, times, time => { chart.point(time); seek(time); });
    chart.draw();
    chart.point(times[0]);
  }
}

const views = [
  ...(data.views.length ? [imageView(byId('image'))] : []),
  ...(data.poses.length ? [sceneView(byId('scene'), data.poses, data.landmarks, byId('show-map'))] : []),
  ...data.charts.map(chart => timeChart(byId('charts'), chart, span, seek)),
];

function update() {
  const [frame, time] = data.frames[slider.value];
  byId('frame-label').textContent = `frame ${frame}, ${time.toFixed(2)} s`;
  views.forEach(view => view.point(time, frame));
}

function moveTo(row) {
  slider.value = data.frames.indexOf(row);
  update();
}

function seek(time) {
  moveTo(nearest(data.frames, time, row => row[1]));
}

function follow() {
  const [, kind, id] = location.hash.match(/^#(frame|feature)-(-?\d+)$/) || [];
  if (kind === 'frame') moveTo(nearest(data.frames, Number(id), row => row[0]));
  if (kind === 'feature' && byId('feature')) showFeature(id);
  if (kind) byId(kind === 'frame' ? 'explorer' : 'feature')?.scrollIntoView();
}

function go(address) {
  location.hash = address;
  follow();
}

function redraw() {
  views.forEach(view => view.draw());
  update();
  if (byId('feature')) showFeature(byId('feature-id').value);
}

slider.max = data.frames.length - 1;
slider.value = data.frames.findIndex(row => row[0] === data.views.find(view => view.count)?.frame);
slider.addEventListener('input', update);
if (byId('feature')) {
  const ids = Object.keys(data.features), step = by => go(`feature-${ids[(ids.indexOf(byId('feature-id').value) + by + ids.length) % ids.length]}`);
  byId('feature-id').value = document.querySelector('a[href^="#feature-"]')?.hash.slice('#feature-'.length) ?? ids[0];
  byId('feature-id').addEventListener('change', event => go(`feature-${event.target.value.trim()}`));
  byId('feature-previous').addEventListener('click', () => step(-1));
  byId('feature-next').addEventListener('click', () => step(1));
}
document.addEventListener('click', event => event.target.hash && event.target.hash === location.hash && follow());
window.addEventListener('hashchange', follow);
window.addEventListener('resize', redraw);
redraw();
follow();
