// What the map and the 3D view share: colours, the colour bar, and playing through time.
"use strict";
const BLANK = [217, 217, 217];
const VOID = [115, 115, 115];
const VEIL = 0.7; // how much of that colour lies over porous metal
const FRAME_MILLISECONDS = 200;

const short = (value, digits = 5) => String(Number(value.toPrecision(digits)));
const bytesOf = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));

// Most values are stored only for the cells of metal. This gives each cell's place among those, or -1.
function placesInMetal(text, cells) {
  const bits = bytesOf(text);
  let found = 0;
  return Int32Array.from({ length: cells }, (_, cell) => ((bits[cell >> 3] >> (cell & 7)) & 1 ? found++ : -1));
}

function colourOf(field, value) {
  if (Number.isNaN(value)) return BLANK;
  const index = Math.floor(((value - field.low) / (field.high - field.low)) * field.colours.length);
  return field.colours[Math.min(Math.max(index, 0), field.colours.length - 1)];
}

// The colour of a cell that may be porous, or part of a cavity.
function maskedColour(field, value, porous, cavity) {
  const colour = colourOf(field, value);
  if (!porous || field.name === "porosity") return colour;
  return cavity ? VOID : colour.map((part, n) => part + VEIL * (VOID[n] - part));
}

// An end that values pass is pointed, and its number says so.
function paintBar(bar, field) {
  const pen = bar.getContext("2d");
  const [height, tip] = [14, 12];
  const [left, right] = field.beyond.map((passed) => (passed ? tip : 0));
  pen.clearRect(0, 0, bar.width, bar.height);
  pen.save();
  pen.clip(new Path2D(`M0 ${height / 2} L${left} 0 H${bar.width - right} L${bar.width} ${height / 2} ` +
    `L${bar.width - right} ${height} H${left} Z`));
  field.colours.forEach((colour, index) => {
    pen.fillStyle = `rgb(${colour})`;
    pen.fillRect((index * bar.width) / field.colours.length, 0, 5, height);
  });
  pen.restore();
  pen.fillStyle = "#222";
  pen.font = "13px sans-serif";
  const signs = [left ? "≤ " : "", "", right ? "≥ " : ""];
  ["left", "center", "right"].forEach((side, half) => {
    pen.textAlign = side;
    pen.fillText(signs[half] + short(field.low + (half / 2) * (field.high - field.low), 4), (half / 2) * bar.width, 30);
  });
}

// The cell between `faces` that holds a coordinate, or the nearest.
function cellAt(faces, place) {
  let [low, high] = [0, faces.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (faces[middle] > place) high = middle;
    else low = middle;
  }
  return low;
}

// Sets the slider to the last of `count` times. The button steps it to the end, from the start if it is there.
function connectTime(slider, button, count, show) {
  let timer = null;
  function pause() {
    clearTimeout(timer);
    timer = null;
    button.textContent = "Play";
  }
  function advance() {
    slider.value = (Number(slider.value) + 1) % count;
    show();
    if (Number(slider.value) === count - 1) return pause();
    button.textContent = "Pause";
    timer = setTimeout(advance, FRAME_MILLISECONDS);
  }
  slider.max = count - 1;
  slider.value = count - 1;
  button.addEventListener("click", () => (timer === null ? advance() : pause()));
  slider.addEventListener("input", () => {
    pause();
    show();
  });
}
