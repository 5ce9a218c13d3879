// The slider through an exploration. Places are centimetres, x and y in turn.
(() => {
  const data = JSON.parse(document.getElementById("data").textContent);
  const [planner, slider, label, canvas] = ["planner", "slider", "frame-label", "plan"].map(id => document.getElementById(id));
  const stills = () => data.runs[planner.selectedIndex].film.stills;
  const extent = (axis, pick) => data.walls.filter((_, i) => i % 2 === axis).reduce((a, b) => pick(a, b));
  const [left, right, bottom, top] = [extent(0, Math.min) - 50, extent(0, Math.max) + 50, extent(1, Math.min) - 50, extent(1, Math.max) + 50];

  function draw() {
    const [still, ratio, width] = [stills()[slider.value], window.devicePixelRatio || 1, canvas.clientWidth];
    const scale = Math.min(width / (right - left), 640 / (top - bottom));
    [canvas.width, canvas.height] = [ratio * width, ratio * scale * (top - bottom)];
    const pen = canvas.getContext("2d");
    pen.setTransform(ratio * scale, 0, 0, -ratio * scale, ratio * (width - scale * (left + right)) / 2, ratio * scale * top);
    pen.lineCap = pen.lineJoin = "round";

    // With 2 points a stroke these are segments, and with 1, dots.
    function stroke(places, points, colour, pixels) {
      pen.beginPath();
      for (let i = 0; i < places.length; i += 2) {
        if (i / 2 % points === 0) pen.moveTo(places[i] + 0.01, places[i + 1]);
        pen.lineTo(places[i], places[i + 1]);
      }
      [pen.strokeStyle, pen.lineWidth] = [colour, pixels / scale];
      pen.stroke();
    }

    stroke(data.walls, 2, "#dfe2e6", 1);
    stroke(still.obstacles, 2, "#1f2328", 2);
    stroke(still.frontier, 1, "#56b4e9", 4);
    stroke(still.landmarks, 1, "#009e73", 6);
    stroke(still.goals, 1, "#e69f00", 6);
    stroke(still.route, Infinity, "#d55e00", 2);
    stroke(still.goals.slice(-2), 1, "#d55e00", 13);
    label.textContent = `goal ${still.goal}, ${still.distance.toFixed(0)} m, ${Math.floor(100 * still.coverage)}% mapped`;
  }

  planner.onchange = () => {
    slider.max = stills().length - 1;
    slider.value = Math.floor(slider.max / 3);
    draw();
  };
  slider.oninput = window.onresize = draw;
  planner.onchange();
})();
