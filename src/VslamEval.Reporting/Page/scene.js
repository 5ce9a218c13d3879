// The true and the estimated trajectory and map, in a view that can be turned.
'use strict';

function sceneView(canvas, poses, landmarks, showMap) {
  const truths = poses.map(row => row.slice(1, 4)), estimates = poses.map(row => row[4] === null ? null : row.slice(4, 7));
  const view = { yaw: -0.5, pitch: 0.75, zoom: 1 };
  let time = 0;

  // Medians keep a few far landmarks from shrinking the rest.
  function frame() {
    const points = showMap.checked && landmarks.length ? landmarks : truths;
    const sorted = [0, 1, 2].map(axis => points.map(point => point[axis]).sort((a, b) => a - b));
    const trim = points === truths ? 0 : Math.floor(points.length / 50);
    const ends = sorted.map((values, axis) => [
      truths.reduce((a, point) => Math.min(a, point[axis]), values[trim]), truths.reduce((a, point) => Math.max(a, point[axis]), values[values.length - 1 - trim])]);
    return { centre: ends.map(([a, b]) => (a + b) / 2), size: Math.hypot(...ends.map(([a, b]) => b - a)) || 1 };
  }
  let bounds = frame();

  function draw() {
    const { pen, width, height } = prepare(canvas), scale = 1.1 * view.zoom * Math.min(width, height) / bounds.size;
    const turn = ([x, y, z]) => {
      const across = x * Math.cos(view.yaw) - y * Math.sin(view.yaw), away = x * Math.sin(view.yaw) + y * Math.cos(view.yaw);
      return [across, -(z * Math.cos(view.pitch) + away * Math.sin(view.pitch))];
    };
    const at = point => point && turn(bounds.centre.map((centre, axis) => point[axis] - centre)).map((value, i) => (i ? height : width) / 2 + scale * value);
    for (const row of showMap.checked ? landmarks : []) {
      const truth = at(row), estimate = at(row.slice(3));
      stroke(pen, [truth, estimate], row[6] ? '#d55e0055' : '#0072b266');
      dot(pen, truth, row[6] ? COLOURS[1] : '#c4c8cc', 2.4);
      dot(pen, estimate, COLOURS[0], 1.1);
    }
    stroke(pen, truths.map(at), GREY, 4);
    stroke(pen, estimates.map(at), COLOURS[0], 1.4);
    dot(pen, at(nearest(poses, time, row => row[0]).slice(1, 4)), MISMATCH, 5);
    pen.fillStyle = INK;
    ['x', 'y', 'z'].forEach((name, axis) => {
      const [x, y] = turn([0, 1, 2].map(i => i === axis ? 26 : 0));
      stroke(pen, [[40, height - 40], [40 + x, height - 40 + y]], INK);
      pen.fillText(name, 37 + 1.3 * x, height - 37 + 1.3 * y);
    });
    const bar = ticks(0, width / 3 / scale, 2)[1];
    stroke(pen, [[width - 20 - bar * scale, height - 16], [width - 20, height - 16]], INK);
    pen.textAlign = 'right';
    pen.fillText(`${short(bar)} m`, width - 20, height - 22);
  }

  let last;
  canvas.addEventListener('pointerdown', event => {
    canvas.setPointerCapture(event.pointerId);
    last = event;
  });
  canvas.addEventListener('pointermove', event => {
    if (!event.buttons || !last) return;
    view.yaw += (event.clientX - last.clientX) / 150;
    view.pitch = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, view.pitch + (event.clientY - last.clientY) / 150));
    last = event;
    draw();
  });
  canvas.addEventListener('wheel', event => {
    event.preventDefault();
    view.zoom = Math.max(0.1, Math.min(1000, view.zoom * Math.exp(-event.deltaY / 600)));
    draw();
  }, { passive: false });
  showMap.addEventListener('change', () => {
    bounds = frame();
    draw();
  });
  return { draw, point(now) { time = now; draw(); } };
}
