// Paints the field and the time that are chosen, and reads out the cell under the pointer.
"use strict";
(() => {
  const MISSING = 65535;
  const [data, chooser, slider, clock, map, bar, readout] =
    ["data", "field", "time", "clock", "map", "bar", "readout"].map((id) => document.getElementById(id));
  const { times, axes, faces, mirrored, note, metal, fields } = JSON.parse(data.textContent);
  const columns = faces[0].length - 1;
  if (mirrored) faces[0].unshift(...faces[0].slice(1).reverse().map((face) => -face));
  const stored = (column, row) =>
    row * columns + (mirrored ? Math.max(column - columns, columns - 1 - column) : column);
  const spans = faces.map((along) => along.at(-1) - along[0]);
  const zoom = Math.min(900 / spans[0], 560 / spans[1]);
  [map.width, map.height] = spans.map((span) => Math.max(Math.round(zoom * span), 40));
  let pointer = null;

  function valueIn(frame, cell) {
    frame.bytes ??= Uint8Array.from(atob(frame.codes), (letter) => letter.charCodeAt(0));
    const code = frame.bytes[2 * cell] + 256 * frame.bytes[2 * cell + 1];
    return code === MISSING ? NaN : frame.low + frame.step * code;
  }
  const frameOf = (field) => field.frames[Math.min(slider.value, field.frames.length - 1)];
  const short = (value) => String(Number(value.toPrecision(5)));

  function cellAlong(axis, share) {
    const place = faces[axis][0] + share * spans[axis];
    const next = faces[axis].findIndex((face) => face > place);
    return next < 0 ? faces[axis].length - 2 : Math.max(next - 1, 0);
  }
  const columnOf = Array.from({ length: map.width }, (_, x) => cellAlong(0, (x + 0.5) / map.width));
  const rowOf = Array.from({ length: map.height }, (_, y) => cellAlong(1, 1 - (y + 0.5) / map.height));
  const cellAt = (x, y) => stored(columnOf[x], rowOf[y]);

  function colourOf(field, value) {
    if (Number.isNaN(value)) return [217, 217, 217];
    const index = Math.floor(((value - field.low) / (field.high - field.low)) * field.colours.length);
    return field.colours[Math.min(Math.max(index, 0), field.colours.length - 1)];
  }

  function paintMap(field) {
    const frame = frameOf(field);
    const liquid = frameOf(fields.find((one) => one.name === "liquid_fraction"));
    const phaseOf = (cell) => {
      if (!valueIn(metal, cell)) return 0;
      const fraction = field.frames.length > 1 ? valueIn(liquid, cell) : 0;
      return fraction > 0.99 ? 3 : fraction > 0.01 ? 2 : 1;
    };
    const image = new ImageData(map.width, map.height);
    for (let y = 0; y < map.height; ++y) {
      for (let x = 0; x < map.width; ++x) {
        const cell = cellAt(x, y);
        const phases = [cell, cellAt(Math.max(x - 1, 0), y), cellAt(x, Math.max(y - 1, 0))].map(phaseOf);
        const [least, most] = [Math.min(...phases), Math.max(...phases)];
        const edge = least > 0 && most === 3 ? [255, 0, 255] : [0, 0, 0];
        const colour = least < most ? edge : colourOf(field, valueIn(frame, cell));
        image.data.set([...colour, 255], 4 * (y * map.width + x));
      }
    }
    map.getContext("2d").putImageData(image, 0, 0);
  }

  function paintBar(field) {
    const pen = bar.getContext("2d");
    pen.clearRect(0, 0, bar.width, bar.height);
    field.colours.forEach((colour, index) => {
      pen.fillStyle = `rgb(${colour})`;
      pen.fillRect((index * bar.width) / field.colours.length, 0, 5, 14);
    });
    pen.fillStyle = "#222";
    pen.font = "13px sans-serif";
    ["left", "center", "right"].forEach((side, half) => {
      pen.textAlign = side;
      const value = field.low + (half / 2) * (field.high - field.low);
      pen.fillText(Number(value.toPrecision(4)), (half / 2) * bar.width, 30);
    });
  }

  function describe() {
    if (pointer === null) {
      readout.textContent = `${spans.map(short).join(" by ")} mm${note}. Magenta is the liquidus front, and black ` +
        "the end of freezing or the metal's outline. Point at the map for its values.";
      return;
    }
    const cell = [cellAlong(0, pointer[0]), cellAlong(1, pointer[1])];
    const places = cell.map((n, axis) => `${axes[axis]} = ${short((faces[axis][n] + faces[axis][n + 1]) / 2)} mm`);
    const values = fields
      .filter((field, index) => field.frames.length > 1 || index === chooser.selectedIndex)
      .map((field) => [field.label, valueIn(frameOf(field), stored(...cell))])
      .filter(([, value]) => !Number.isNaN(value));
    readout.textContent = [places.join(", "), ...values.map(([label, value]) => `${label}: ${short(value)}`)].join("; ");
  }

  function show() {
    const field = fields[chooser.selectedIndex];
    slider.disabled = field.frames.length === 1;
    clock.textContent = `${short(times[slider.disabled ? times.length - 1 : slider.value])} s`;
    paintMap(field);
    paintBar(field);
    describe();
  }

  fields.forEach((field) => chooser.add(new Option(field.label, field.name)));
  slider.max = times.length - 1;
  slider.value = slider.max;
  chooser.addEventListener("change", show);
  slider.addEventListener("input", show);
  for (const kind of ["pointermove", "mousemove"]) {
    map.addEventListener(kind, (event) => {
      const box = map.getBoundingClientRect();
      pointer = [(event.clientX - box.left) / box.width, (box.bottom - event.clientY) / box.height];
      describe();
    });
  }
  map.addEventListener("mouseleave", () => {
    pointer = null;
    describe();
  });
  show();
})();
