// With controls.js, the body of the 3D view's function of (root, data); see __init__.py for the data.
// This half draws the scene. Users' text goes in only as text nodes, or as paint on the canvas.
const find = (selector) => root.querySelector(selector);
const make = (tag, properties, ...children) => {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
};
const decode = (text, Type) => {
  const letters = atob(text),
    bytes = new Uint8Array(letters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = letters.charCodeAt(i);
  return new Type(bytes.buffer);
};

const vertices = decode(data.vertices, Float32Array);
const [faces, facePart, edges, edgePart] = ["faces", "facePart", "edges", "edgePart"].map((key) =>
  decode(data[key], Uint32Array),
);
const quantities = Object.fromEntries(data.quantities.map((each) => [each.key, each]));
const levels = Object.fromEntries(data.quantities.map((each) => [each.key, decode(each.values, Float32Array)]));
const cards = new Map(data.cards.map((card) => [card.part, card]));
const [scene, quantity, hide, unit] = [".scene", ".quantity", ".inside input", ".unit"].map(find);
const AXES = [0, 1, 2],
  KEY_FLOOR = 0.02;
const everyFace = facePart.map((_, face) => face);
const column = (values, index) => values.filter((_, i) => i % 3 === index);
// Plotly's turntable wants +z up, and the body's +z points down, so all is drawn half a turn about x.
const [x, y, z] = AXES.map((axis) => column(vertices, axis).map((value) => (axis ? -value : value)));

const minus = (a, b) => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const direction = (a) => a.map((value) => value / Math.hypot(...a));
const corner = (i) => [x[faces[i]], y[faces[i]], z[faces[i]]];
const areaVector = (face) =>
  cross(minus(corner(3 * face + 1), corner(3 * face)), minus(corner(3 * face + 2), corner(3 * face)));
const faceArea = Float32Array.from(everyFace, (face) => Math.hypot(...areaVector(face)));

// Some faces to fill the picture with, leaving `room` times their size.
function frameOf(chosen, room) {
  const low = [Infinity, Infinity, Infinity],
    high = low.map((end) => -end);
  for (const face of chosen)
    for (const i of AXES)
      corner(3 * face + i).forEach((value, axis) => {
        low[axis] = Math.min(low[axis], value);
        high[axis] = Math.max(high[axis], value);
      });
  return { chosen, room, centre: AXES.map((axis) => (low[axis] + high[axis]) / 2), size: minus(high, low) };
}

const whole = frameOf(everyFace, 1.06),
  span = Math.hypot(...whole.size);
const state = { part: -1, frame: whole, camera: null };

// From ahead, above and starboard, unless another side shows much more: wings seen edge on tell nothing.
const seenFrom = (side) => everyFace.reduce((sum, face) => sum + Math.abs(dot(side, areaVector(face))), 0);
const SIDES = [
  [0.72, -0.56, 0.42],
  [0.72, 0.56, 0.42],
  [0.45, -0.4, 0.8],
  [0.45, 0.4, 0.8],
];
const viewFrom = (data.labels ? [[0.95, -0.22, 0.2]] : SIDES)
  .map((side, rank) => ({ side: direction(side), seen: seenFrom(side) * (rank ? 1 : 1.3) }))
  .reduce((best, each) => (each.seen > best.seen ? each : best)).side;

// The scene is a cube two spans wide, and ten units across in plotly's camera, which cannot come very near.
const CUBE = 10,
  toCamera = CUBE / (2 * span),
  HALF_VIEW = Math.tan(Math.PI / 8);

function camera() {
  const { chosen, room, centre } = state.frame,
    aspect = (scene.clientWidth || 1) / (scene.clientHeight || 1);
  const right = direction(cross(viewFrom, [0, 0, 1])),
    above = cross(right, viewFrom);
  let distance = span / 100;
  const include = (point, scale) => {
    const offset = minus(point, centre),
      reach = Math.max(Math.abs(dot(offset, right)) / aspect, Math.abs(dot(offset, above)));
    distance = Math.max(distance, dot(offset, viewFrom) + (scale * reach) / HALF_VIEW);
  };
  for (const face of chosen) for (const i of AXES) include(corner(3 * face + i), room);
  for (const point of [...axisEnds().map(([, tip]) => tip), ...ruler().ends]) include(point, 1.12);
  if (state.frame === whole) for (const [, point] of labels) include(point, 1.2);
  const point = (back) => Object.fromEntries(AXES.map((a) => ["xyz"[a], (centre[a] + back * viewFrom[a]) * toCamera]));
  return { center: point(0), eye: point(distance), up: { x: 0, y: 0, z: 1 } };
}

function meshOf(chosen) {
  const [i, j, k] = AXES.map((corner) => chosen.map((face) => faces[3 * face + corner]));
  const lighting = {
    ambient: 0.9,
    diffuse: 0.2,
    specular: 0,
    fresnel: 0,
    facenormalsepsilon: 0,
    vertexnormalsepsilon: 0,
  };
  return { type: "mesh3d", x, y, z, i, j, k, flatshading: true, lighting, lightposition: { x: -1e4, y: 3e4, z: 3e4 } };
}

function lines(keep, color, width) {
  const points = [[], [], []];
  edgePart.forEach((part, edge) => {
    if (!keep(part)) return;
    [x, y, z].forEach((values, a) => points[a].push(values[edges[2 * edge]], values[edges[2 * edge + 1]], null));
  });
  return { type: "scatter3d", mode: "lines", x: points[0], y: points[1], z: points[2], line: { color, width } };
}

// The body axes +x, +y and −z, drawn outward from the sides of what is framed.
function axisEnds() {
  const { centre, size } = state.frame;
  return (data.labels ? [] : AXES).map((axis) =>
    [0, 0.06 * Math.hypot(...size)].map((beyond) =>
      centre.map((value, a) => value + (a === axis) * (axis === 1 ? -1 : 1) * (size[axis] / 2 + beyond)),
    ),
  );
}

function triad() {
  const points = axisEnds().flatMap((ends) => [...ends, [null, null, null]]);
  const [x, y, z] = AXES.map((axis) => points.map((point) => point[axis]));
  const text = ["+x", "+y", "−z"].flatMap((name) => ["", name, ""]),
    color = "#0b5d94";
  return {
    type: "scatter3d",
    mode: "lines+text",
    x,
    y,
    z,
    text,
    textfont: { size: 14, color },
    line: { color, width: 2 },
  };
}

// A bar of a round length below what is framed, square to the opening view and as far away as its middle.
function ruler() {
  const { chosen, centre, size } = state.frame;
  const right = direction(cross([0, 0, 1], viewFrom)),
    above = cross(viewFrom, right),
    reach = Math.hypot(...size);
  const power = 10 ** Math.floor(Math.log10(reach / 3)),
    length = power * [5, 2, 1].find((step) => step === 1 || step * power <= reach / 3);
  const eachCorner = (take) => {
    for (const face of chosen)
      for (const i of AXES) {
        const offset = minus(corner(3 * face + i), centre);
        take(dot(offset, above), dot(offset, viewFrom));
      }
  };
  // A near corner looks lower than it is, and most so from the closest that the camera can come.
  let closest = 0,
    lowest = 0;
  if (labels.length) eachCorner((up, near) => (closest = Math.max(closest, near + Math.abs(up) / HALF_VIEW)));
  eachCorner((up, near) => {
    if (up < 0) lowest = Math.min(lowest, closest > Math.max(near, 0) ? (up * closest) / (closest - near) : up);
  });
  const drop = lowest - (labels.length ? 0.07 : 0.02) * reach;
  const ends = [-0.5, 0, 0.5].map((side) => AXES.map((a) => centre[a] + drop * above[a] + side * length * right[a]));
  const [perMetre, unit] = length >= 1 ? [1, "m"] : length >= 0.01 ? [100, "cm"] : [1000, "mm"];
  return { ends, text: `${+(length * perMetre).toPrecision(1)} ${unit}` };
}

const labels = (data.labels ?? []).map(([text, point]) => [
  text,
  minus(point, data.centre).map((value, axis) => (axis ? -value : value)),
]);

function writing(points, text, more) {
  const [x, y, z] = AXES.map((axis) => points.map((point) => point[axis]));
  const textfont = { size: 13, color: "#1c2430" };
  return { type: "scatter3d", mode: "text", x, y, z, text, textposition: "bottom center", textfont, ...more };
}

function annotations() {
  const { ends, text } = ruler();
  const bar = writing(ends, ["", text, ""], { mode: "lines+text", line: { color: "#1c2430", width: 5 } });
  if (!data.labels) return [bar, triad()];
  // Text in a scene is painted, and shows entities as written, so a tag is broken with a space of no width.
  const names = labels.map(([name]) => name.replaceAll("<", "<\u200b"));
  return [bar, writing(labels.map(([, point]) => point), names)];
}

const rateText = (level) =>
  level === -Infinity || Math.abs(level) < 2.9
    ? String(+(10 ** level).toPrecision(2))
    : (10 ** level).toExponential(1).replace(/\.0|\+/g, "");

// By area, so that a sliver that met one ray does not set the scale.
function colourRange(level, counted) {
  const struck = everyFace
    .filter((face) => level[face] > -Infinity && counted(face))
    .sort((a, b) => level[a] - level[b]);
  if (!struck.length) return null;
  const area = struck.reduce((sum, face) => sum + faceArea[face], 0);
  const [low, high] = [1 - data.topShare, data.topShare].map((share) => {
    let sum = 0;
    return level[struck.find((face) => (sum += faceArea[face]) >= share * area)];
  });
  return [Math.min(high - 1, Math.max(low, high - data.decades)), high];
}

function drawKey(range, withStructure) {
  const words = quantities[quantity.value],
    ramp = find(".ramp");
  const meaning = (withStructure && words.legend_with_structure) || words.legend;
  find(".meaning").textContent = range ? meaning : `${meaning}: none here`;
  find(".none").textContent = words.grey;
  find(".none").hidden = !levels[quantity.value].includes(-Infinity);
  find(".none").style.setProperty("--none", data.noRate);
  ramp.hidden = !range;
  if (!range) return;
  const [low, high] = range,
    ticks = [];
  for (let power = Math.floor(low); power <= high; power++) {
    for (const step of high - low < 2.2 ? [1, 3] : [1]) ticks.push(power + Math.log10(step));
  }
  ramp.style.background = `linear-gradient(90deg, ${data.scale.map(([at, colour]) => `${colour} ${100 * at}%`)})`;
  // Both ends are labelled, and the round values between them that have room.
  const place = (level) => (100 * (level - low)) / (high - low);
  ramp.replaceChildren(
    ...[low, ...ticks.filter((level) => Math.abs(place(level) - 50) < 33), high].map((level) =>
      make("span", { style: `left: ${place(level)}%` }, rateText(level)),
    ),
  );
}

function drawScene() {
  const isSolid = (part) => (state.part >= 0 ? part === state.part : !(hide.checked && data.structure[part]));
  const solid = everyFace.filter((face) => isSolid(facePart[face]));
  const shown = Float32Array.from(solid, (face) => levels[quantity.value][face]);
  // A picked unit keeps the scale of the others, so that a colour means the same before and after.
  const withStructure = state.part >= 0 ? data.structure[state.part] : !hide.checked && data.structure.includes(true);
  const range = colourRange(levels[quantity.value], (face) => withStructure || !data.structure[facePart[face]]);
  const [low, high] = range ?? [0, 1];
  // The lowest sliver of the scale is the grey of "none".
  const colorscale = [
    [0, data.noRate],
    [KEY_FLOOR / 2, data.noRate],
    ...data.scale.map(([at, colour]) => [KEY_FLOOR + at * (1 - KEY_FLOOR), colour]),
  ];
  const mesh = {
    ...meshOf(solid),
    colorscale,
    cmin: 0,
    cmax: 1,
    showscale: false,
    intensitymode: "cell",
    intensity: shown.map((level) =>
      level > -Infinity ? KEY_FLOOR + (1 - KEY_FLOOR) * Math.min(1, Math.max(0, (level - low) / (high - low))) : 0,
    ),
  };
  const crowded = edgePart.length > 4000;
  const traces = [
    mesh,
    lines((part) => !isSolid(part), "#aab3bf", 1.5),
    lines((part) => !crowded && isSolid(part), data.labels ? "#7d8896" : "#39424e", 1.5),
    ...annotations(),
  ];
  const ghosts = everyFace.filter((face) => !isSolid(facePart[face]));
  if (ghosts.length) traces.push({ ...meshOf(ghosts), color: "#6f8bab", opacity: 0.045 });
  const side = { visible: false, range: [-span, span], showspikes: false };
  drawKey(range, withStructure);
  return spacerisk
    .plot(scene, traces, {
      margin: { l: 0, r: 0, t: 0, b: 0 },
      showlegend: false,
      modebar: { remove: ["resetCameraDefault3d", "resetCameraLastSave3d", "tableRotation", "orbitRotation"] },
      scene: {
        xaxis: side,
        yaxis: side,
        zaxis: side,
        aspectmode: "manual",
        aspectratio: { x: CUBE, y: CUBE, z: CUBE },
        camera: structuredClone(state.camera),
        dragmode: "turntable",
        hovermode: false,
      },
    })
    .then(keepStill);
}

// Plotly's own scene. Its public events report a zoom one step late, and Plotly.toImage builds everything again.
const drawn = () => scene._fullLayout.scene._scene;
const cameraNow = () => (drawn()?.glplot ? drawn().getCamera() : state.camera);

// A 3D canvas prints at the screen's size and is cut off, so a picture of it stands in.
function keepStill() {
  const picture = scene.clientWidth && drawn()?.glplot && drawn().toImage("png");
  if (picture) find(".still").src = picture;
}
