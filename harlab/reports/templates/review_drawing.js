// Drawing the signal, the labels, the list and the tools.

const BAND = 28, AXIS = 22, AXIS_COLOURS = ["#333333", "#0072b2", "#d55e00"];  // heights in pixels
const PANEL = Math.max(90, 240 / data.sensors.length);
const HANDLE_ROOM = 24;  // the pixels that a stretch needs between two handles
const colours = new Map(data.colours);

function colourOf(label) {
  const unused = data.palette.filter(colour => ![...colours.values()].includes(colour));
  if (!colours.has(label)) colours.set(label, unused[0] ?? "#777777");
  return colours.get(label);
}

function blank(canvas, height) {
  canvas.style.height = `${height}px`;
  [canvas.width, canvas.height] = [canvas.clientWidth * devicePixelRatio, height * devicePixelRatio];
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = "13px system-ui, sans-serif";
  return pen;
}

function fill(pen, colour, from, to, top, height) {
  pen.fillStyle = colour;
  pen.fillRect(from, top, to - from, height);
}

function write(pen, text, x, y, ground) {
  fill(pen, ground, x - 4, x + pen.measureText(text).width + 4, y - 13, 18);
  pen.fillStyle = "#1a1a1a";
  pen.fillText(text, x, y);
}

function drawOverview() {
  const pen = blank(element("overview"), 22);
  for (const s of stretches) fill(pen, colourOf(s.label), xOf(s.start, whole), xOf(s.end, whole), 3, 16);
  pen.lineWidth = 2;
  pen.strokeRect(xOf(view.start, whole) + 1, 1, Math.max(2, xOf(view.end, whole) - xOf(view.start, whole) - 2), 20);
}

// Where many values fall on one pixel, the line goes through the least and the greatest.
function drawAxis(pen, values, start, yOf) {
  const first = Math.max(0, Math.floor((view.start - start) / data.step));
  const stop = Math.min(values.length, Math.ceil((view.end - start) / data.step) + 1);
  const stride = Math.max(1, Math.floor(1 / xOf(view.start + data.step)));
  const [left, width] = [xOf(start), xOf(view.start + data.step)];
  pen.beginPath();
  for (let i = first; i < stop; i += stride) {
    const some = values.slice(i, i + stride);
    for (const value of [Math.min(...some), Math.max(...some)]) pen.lineTo(left + i * width, yOf(value));
  }
  pen.stroke();
}

function drawSignal() {
  const bottom = BAND + PANEL * data.sensors.length, pen = blank(element("signal"), bottom + AXIS), active = chosen();
  stretches.forEach((s, i) => {
    const [from, to] = [Math.max(0, xOf(s.start)), Math.min(xOf(view.end), xOf(s.end))];
    if (to <= from) return;
    fill(pen, colourOf(s.label), from, to, 0, BAND);
    fill(pen, colourOf(s.label) + (i === active ? "44" : "10"), from, to, BAND, bottom - BAND);
    if (to - from > 3) fill(pen, "#ffffff", from, from + 1, 0, BAND);
    const text = s.label + (s.checked ? " ✓" : s.confidence < data.doubtful ? " ?" : "");
    if (pen.measureText(text).width + 26 < to - from) write(pen, text, from + 14, 18, "#ffffffdd");
  });
  pen.lineWidth = 0.8;
  data.sensors.forEach((sensor, k) => {
    const yOf = value => BAND + PANEL * (k + 0.97 - 0.94 * value / sensor.levels);
    for (const piece of sensor.pieces) {
      piece.axes.forEach((values, axis) => {
        pen.strokeStyle = AXIS_COLOURS[axis % 3];
        drawAxis(pen, values, piece.start, yOf);
      });
    }
    write(pen, sensor.title, 8, BAND + PANEL * k + 17, "#ffffffcc");
  });
  const step = [1, 2, 5, 10, 30, 60, 120, 300, 600, 1800, 3600, 10800].find(s => xOf(view.start + s) > 80) ?? 43200;
  const phase = data.wall ? data.wall[0][1] % step : 0;
  for (let time = Math.ceil((view.start + phase) / step) * step - phase; time < view.end; time += step) {
    fill(pen, "#555", xOf(time), xOf(time) + 1, bottom, 6);
    pen.fillText(written(time), xOf(time) + 4, bottom + 16);
  }
  if (mark !== null) fill(pen, "#b00000", xOf(mark) - 0.5, xOf(mark) + 0.5, BAND, bottom - BAND);
}

// Handles that would lie on each other are hidden. The chosen stretch's two never are: they step aside.
function drawHandles() {
  const pixelsPerSecond = xOf(view.start + 1), active = chosen();
  const isNarrow = i => lengthOf(stretches[i]) * pixelsPerSecond < HANDLE_ROOM;
  const make = () => made("div", { role: "slider", tabIndex: 0 });
  fillWith(element("boundaries"), [...stretches.keys()].filter(touchesNext), make, (handle, i) => {
    const time = stretches[i].end, side = { [active - 1]: "left", [active]: "right" }[i];
    handle.hidden = !isTimeInView(time) || (!side && (isNarrow(i) || isNarrow(i + 1)));
    handle.className = `boundary ${side && isNarrow(active) ? side : ""}`;
    handle.style.left = `${(time - view.start) * pixelsPerSecond}px`;
    handle.dataset.after = i;
    handle.ariaLabel = `From ${stretches[i].label} to ${stretches[i + 1].label}`;
    handle.ariaValueNow = time.toFixed(2);
  });
}

// A stretch that is out of view cannot be changed. A field that a person is typing in is left alone.
function drawTools() {
  const i = chosen(), stretch = stretches[i];
  const texts = { name: stretch.label, from: written(stretch.start, 2), to: written(stretch.end, 2) };
  for (const [id, text] of Object.entries(texts)) {
    element(id).placeholder = text;
    if (element(id) !== document.activeElement) element(id).value = text;
  }
  element("tools").disabled = !isInView(stretch);
  element("from").disabled = element("merge-previous").disabled = !touchesNext(i - 1);
  element("to").disabled = element("merge-next").disabled = !touchesNext(i);
  element("split").disabled = !isTimeInView(mark) || !canSplit(i, mark);
}

function draw() {
  drawOverview();
  drawSignal();
  drawHandles();
  drawTools();
}

function emptyRow() {
  const label = made("td", {}, made("span", { className: "swatch" }), made("span", {}));
  return made("tr", { tabIndex: 0 }, label, made("td", {}), made("td", {}), made("td", {}));
}

// A row keeps its place when its stretch is checked, so that none moves under the pointer.
function drawList() {
  const active = chosen();
  fillWith(element("rows"), leastCertainFirst(), emptyRow, (row, i) => {
    const s = stretches[i], [label, from, lasts, confidence] = row.cells, [swatch, name] = label.children;
    row.dataset.stretch = i;
    row.ariaSelected = String(i === active);
    swatch.style.background = colourOf(s.label);
    setText(name, s.label);
    setText(from, written(s.start));
    setText(lasts, `${lengthOf(s).toFixed(1)} s`);
    setText(confidence, s.checked ? "checked" : s.confidence.toFixed(2));
    confidence.className = !s.checked && s.confidence < data.doubtful ? "doubtful" : "";
  });
  fillWith(element("names"), [...colours.keys()], () => made("option", {}), (option, name) => { option.value = name; });
}

function scrollToChosenRow() {
  const list = element("list"), row = list.querySelector("[aria-selected=true]"), height = row.offsetHeight;
  list.scrollTop = clamp(list.scrollTop, row.offsetTop + height - list.clientHeight, row.offsetTop - height);
}
