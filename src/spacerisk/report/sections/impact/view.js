// The body of the 3D view's function of (root, data); see view.py for the data. Users' text goes in only as text nodes.
const find = (selector) => root.querySelector(selector);
const make = (tag, properties, ...children) => {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
};
const decode = (text, Type) => {
  const letters = atob(text), bytes = new Uint8Array(letters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = letters.charCodeAt(i);
  return new Type(bytes.buffer);
};

const vertices = decode(data.vertices, Float32Array);
const [faces, facePart, edges, edgePart] = ["faces", "facePart", "edges", "edgePart"].map((key) => decode(data[key], Uint32Array));
const levels = Object.fromEntries(Object.entries(data.levels).map(([key, text]) => [key, decode(text, Float32Array)]));
const cards = new Map(data.cards.map((card) => [card.part, card]));
const [scene, quantity, hide, unit] = [".scene", ".quantity", ".inside input", ".unit"].map(find);
const AXES = [0, 1, 2], KEY_FLOOR = 0.02, VIEW_FROM = [0.72, 0.56, -0.42];
const everyFace = facePart.map((_, face) => face);
const column = (values, index) => values.filter((_, i) => i % 3 === index);
const [x, y, z] = AXES.map((axis) => column(vertices, axis));

function boxOf(chosen) {
  const low = [Infinity, Infinity, Infinity], high = low.map((end) => -end);
  for (const face of chosen) for (const corner of AXES) for (const axis of AXES) {
    const value = vertices[3 * faces[3 * face + corner] + axis];
    low[axis] = Math.min(low[axis], value);
    high[axis] = Math.max(high[axis], value);
  }
  return { centre: AXES.map((axis) => (low[axis] + high[axis]) / 2), size: AXES.map((axis) => high[axis] - low[axis]) };
}

const whole = boxOf(everyFace), span = Math.hypot(...whole.size);
const state = { part: -1, solid: everyFace, hovered: -1, frame: whole, revision: 0 };

// The scene is a cube two spans wide, and ten units across in plotly's camera, which cannot come very near.
const CUBE = 10, toCamera = CUBE / (2 * span);
function camera() {
  const distance = 1.25 * toCamera * Math.max(Math.hypot(...state.frame.size), span / 100);
  const back = Math.max(1, 1.3 * scene.clientHeight / (scene.clientWidth || 1));
  const point = (reach) => Object.fromEntries(AXES.map((a) => ["xyz"[a], state.frame.centre[a] * toCamera + reach * VIEW_FROM[a]]));
  return { center: point(0), eye: point(distance * back), up: { x: 0, y: 0, z: -1 } };
}

function lines(keep, color, width) {
  const points = [[], [], []];
  edgePart.forEach((part, edge) => {
    if (!keep(part)) return;
    for (const a of AXES) points[a].push(vertices[3 * edges[2 * edge] + a], vertices[3 * edges[2 * edge + 1] + a], null);
  });
  return { type: "scatter3d", mode: "lines", x: points[0], y: points[1], z: points[2], line: { color, width }, hoverinfo: "skip" };
}

// The body axes, from the middle of what is framed.
function triad() {
  const { centre, size } = state.frame, margin = 0.1 * Math.hypot(...size);
  const along = (axis, reach) => centre.map((value, a) => value + (a === axis ? reach : 0));
  const points = AXES.flatMap((axis) => {
    const sign = axis === 2 ? -1 : 1;
    return [along(axis, sign * size[axis] / 2), along(axis, sign * (size[axis] / 2 + margin)), [null, null, null]];
  });
  const [x, y, z] = AXES.map((axis) => points.map((point) => point[axis]));
  const font = { size: 13, color: "#0b5d94" };
  return {
    trace: { type: "scatter3d", mode: "lines", x, y, z, line: { color: font.color, width: 2 }, hoverinfo: "skip" },
    labels: ["+x", "+y", "−z"].map((text, a) => ({ text, font, x: x[3 * a + 1], y: y[3 * a + 1], z: z[3 * a + 1], showarrow: false, yshift: 10 })),
  };
}

const rateText = (level) => (Math.abs(level) < 3.5 ? String(+(10 ** level).toPrecision(2)) : (10 ** level).toExponential(1).replace(/\.0|\+/g, ""));

function colourRange(shown) {
  let low = Infinity, high = -Infinity;
  for (const level of shown) if (level > -Infinity) [low, high] = [Math.min(low, level), Math.max(high, level)];
  return high === -Infinity ? null : [Math.min(high - 1, Math.max(low, high - data.decades)), high];
}

function drawKey(range) {
  const meaning = quantity.selectedOptions[0].dataset.key, ramp = find(".ramp");
  find(".meaning").textContent = range ? meaning : `${meaning}: none here`;
  ramp.hidden = !range;
  if (!range) return;
  const [low, high] = range, ticks = [];
  for (let power = Math.floor(low); power <= high; power++) {
    for (const step of high - low < 2.2 ? [1, 3] : [1]) ticks.push(power + Math.log10(step));
  }
  ramp.style.background = `linear-gradient(90deg, ${data.scale.map(([at, colour]) => `${colour} ${100 * at}%`)})`;
  ramp.replaceChildren(...ticks.filter((level) => level >= low && level <= high).map((level) =>
    make("span", { style: `left: ${100 * (level - low) / (high - low)}%` }, rateText(level))));
}

function drawScene() {
  const isSolid = (part) => (state.part >= 0 ? part === state.part : !(hide.checked && data.structure[part]));
  const solid = (state.solid = everyFace.filter((face) => isSolid(facePart[face])));
  const shown = Float32Array.from(solid, (face) => levels[quantity.value][face]);
  const range = colourRange(shown), [low, high] = range ?? [0, 1];
  const [i, j, k] = AXES.map((corner) => solid.map((face) => faces[3 * face + corner]));
  // The lowest sliver of the scale is the grey of "none".
  const colorscale = [[0, data.noRate], [KEY_FLOOR / 2, data.noRate], ...data.scale.map(([at, colour]) => [KEY_FLOOR + at * (1 - KEY_FLOOR), colour])];
  const mesh = {
    type: "mesh3d", x, y, z, i, j, k, colorscale, cmin: 0, cmax: 1, showscale: false, flatshading: true, hoverinfo: "none",
    intensitymode: "cell",
    intensity: shown.map((level) => (level > -Infinity ? KEY_FLOOR + (1 - KEY_FLOOR) * Math.max(0, (level - low) / (high - low)) : 0)),
    lighting: { ambient: 0.86, diffuse: 0.22, specular: 0, fresnel: 0, facenormalsepsilon: 0, vertexnormalsepsilon: 0 },
    lightposition: { x: -1e4, y: 3e4, z: 3e4 },
  };
  const crowded = edgePart.length > 4000, axes = triad();
  const traces = [mesh, lines((part) => !isSolid(part), "#aab3bf", 1.5), lines((part) => !crowded && isSolid(part), "#39424e", 1.5), axes.trace];
  const side = { visible: false, range: [-span, span], showspikes: false };
  drawKey(range);
  return spacerisk.plot(scene, traces, {
    margin: { l: 0, r: 0, t: 0, b: 0 },
    showlegend: false,
    modebar: { remove: ["resetCameraDefault3d", "resetCameraLastSave3d", "tableRotation", "orbitRotation"] },
    scene: {
      xaxis: side, yaxis: side, zaxis: side, aspectmode: "manual", aspectratio: { x: CUBE, y: CUBE, z: CUBE },
      camera: camera(), dragmode: "orbit", annotations: axes.labels, uirevision: `view ${state.revision}`,
    },
  }).then(keepStill);
}

// Printers drop a 3D canvas, or draw it at the screen's size, so a picture of it stands in.
function keepStill() {
  const drawn = scene._fullLayout.scene._scene;
  if (drawn?.glplot) find(".still").src = drawn.toImage("png");
}

function drawCard() {
  const card = cards.get(state.part), sky = find(".sky");
  const titled = (title, items) => (items.length ? [make("h5", {}, title), ...items] : []);
  const bar = ({ label, share, text, part }) => make(
    "button",
    { className: "bar", type: "button", style: `--share: ${100 * share}%`, disabled: !cards.has(part) || part === state.part, onclick: () => pick(part) },
    label, make("b", {}, text),
  );
  find(".card").replaceChildren(
    make("dl", {}, ...card.figures.flatMap(([label, value]) => [make("dt", {}, label), make("dd", {}, value)])),
    ...titled(card.layersTitle, card.layers.map(({ kind, text }) => make("div", { className: `layer ${kind}` }, text))),
    ...titled(card.barsTitle, card.bars.map(bar)),
    ...(card.sky ? [make("h5", {}, card.skyTitle)] : []),
  );
  sky.hidden = !card.sky;
  if (!card.sky) return null;
  const cells = decode(card.sky, Uint8Array), width = data.sky.x.length - 1;
  const rows = data.sky.y.slice(1).map((_, row) => Array.from(cells.subarray(row * width, (row + 1) * width), (cell) => cell || null));
  const map = { type: "heatmap", x: data.sky.x, y: data.sky.y, z: rows, zmin: 1, zmax: 255, colorscale: data.scale, showscale: false, hoverinfo: "skip" };
  const layout = { ...structuredClone(data.sky.layout), plot_bgcolor: "#fff", paper_bgcolor: "transparent", font: { size: 11 } };
  return spacerisk.plot(sky, [map], { ...layout, margin: { l: 28, r: 8, t: 6, b: 24 }, modebar: { remove: ["toImage"] } });
}

function frame(box) {
  state.frame = box;
  state.revision++;
}

// What is worth a close look: the picked unit in its surroundings, or else the units that can fail.
function closeUp() {
  const chosen = everyFace.filter((face) => (state.part >= 0 ? facePart[face] === state.part : data.inner[facePart[face]]));
  if (!chosen.length || (state.part < 0 && !hide.checked)) return whole;
  const { centre, size } = boxOf(chosen), room = Math.min(state.part >= 0 ? 2.6 : 1.35, span / Math.hypot(...size));
  return { centre, size: size.map((side) => side * room) };
}

function pick(part) {
  unit.value = state.part = part;
  frame(closeUp());
  return Promise.all([drawScene(), drawCard()]);
}

unit.append(...data.cards.map((card) => make("option", { value: card.part }, card.name)));
find(".inside").hidden = !data.structure.includes(true) || !data.structure.includes(false);
hide.checked = !find(".inside").hidden && data.inner.includes(true);
if (!colourRange(levels.failures)) quantity.value = "impacts";

unit.onchange = () => pick(+unit.value);
hide.onchange = () => pick(-1);
quantity.onchange = () => {
  // Particles enter, and most of them land, on the structure.
  if (quantity.value === "failures" || !hide.checked || state.part >= 0) return drawScene();
  hide.checked = false;
  return pick(-1);
};
find(".fit").onclick = () => {
  unit.value = state.part = -1;
  frame(whole);
  return Promise.all([drawScene(), drawCard()]);
};

return pick(-1).then(() => {
  scene.on("plotly_hover", ({ points: [point] }) => {
    const face = point.curveNumber === 0 ? state.solid[point.pointNumber] : undefined;
    const level = levels[quantity.value][face];
    state.hovered = facePart[face] ?? -1;
    scene.title = face === undefined ? "" : `${cards.get(state.hovered)?.name ?? ""}: ${level > -Infinity ? rateText(level) : 0} per m² per year`;
  });
  scene.on("plotly_unhover", () => { state.hovered = -1; scene.title = ""; });
  scene.on("plotly_relayout", () => setTimeout(keepStill));
  // Plotly reports a click at every frame while the button is down, drags included.
  let pressed = null;
  scene.addEventListener("pointerdown", (event) => { pressed = event; }, true);
  scene.addEventListener("pointerup", (event) => {
    const still = pressed && Math.hypot(event.clientX - pressed.clientX, event.clientY - pressed.clientY) < 4;
    if (still && event.target.tagName === "CANVAS" && state.hovered !== state.part && cards.has(state.hovered)) pick(state.hovered);
  }, true);
});
