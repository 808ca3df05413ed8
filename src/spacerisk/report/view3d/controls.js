// The 3D view's card, its controls and its picking. It follows scene.js, in the same function.
function drawCard() {
  const card = cards.get(state.part),
    sky = find(".sky");
  const titled = (title, items) => (items.length ? [make("h5", {}, title), ...items] : []);
  const bar = ({ label, share, text, part }) =>
    make(
      "button",
      {
        className: "bar",
        type: "button",
        style: `--share: ${100 * share}%`,
        disabled: !cards.has(part) || part === state.part,
        onclick: () => pick(part),
      },
      label,
      make("b", {}, text),
    );
  find(".card").replaceChildren(
    make("dl", {}, ...card.figures.flatMap(([label, value]) => [make("dt", {}, label), make("dd", {}, value)])),
    ...titled(
      card.layersTitle,
      card.layers.map(({ kind, text }) => make("div", { className: `layer ${kind}` }, text)),
    ),
    ...titled(card.barsTitle, card.bars.map(bar)),
    ...(card.sky ? [make("h5", {}, card.skyTitle)] : []),
  );
  sky.hidden = !card.sky;
  if (!card.sky) return null;
  const cells = decode(card.sky, Uint8Array),
    width = data.sky.x.length - 1;
  const rows = data.sky.y
    .slice(1)
    .map((_, row) => Array.from(cells.subarray(row * width, (row + 1) * width), (cell) => cell || null));
  const map = {
    type: "heatmap",
    x: data.sky.x,
    y: data.sky.y,
    z: rows,
    zmin: 1,
    zmax: 255,
    colorscale: data.scale,
    showscale: false,
    hoverinfo: "skip",
  };
  const layout = {
    ...structuredClone(state.part < 0 ? data.sky.orbital : data.sky.body),
    plot_bgcolor: "#fff",
    paper_bgcolor: "transparent",
    font: { size: 11 },
  };
  return spacerisk.plot(sky, [map], {
    ...layout,
    margin: { l: 28, r: 16, t: 6, b: 24 },
    modebar: { remove: ["toImage"] },
  });
}

function frame(box) {
  state.frame = box;
  state.camera = camera();
}

// What is worth a close look: the picked unit in its surroundings, or else the units that can fail.
function closeUp() {
  const chosen = everyFace.filter((face) =>
    state.part >= 0 ? facePart[face] === state.part : data.inner[facePart[face]],
  );
  if (!chosen.length || chosen.length === everyFace.length || (state.part < 0 && !hide.checked)) return whole;
  return frameOf(chosen, state.part >= 0 ? 2.2 : 1.4);
}

function pick(part, close = part >= 0) {
  unit.value = state.part = part;
  frame(close ? closeUp() : whole);
  find(".close").hidden = !hide.checked || !data.inner.includes(true);
  return Promise.all([drawScene(), drawCard()]);
}

unit.append(...data.cards.map((card) => make("option", { value: card.part }, card.name)));
find(".inside").hidden = !data.structure.includes(true) || !data.structure.includes(false);
const lookInside = (hide.checked = !find(".inside").hidden && data.inner.includes(true));
quantity.append(...data.quantities.map(({ key, label }) => make("option", { value: key }, label)));
const hasValues = ({ key }) => levels[key].some((level) => level > -Infinity);
quantity.value = (data.quantities.find(hasValues) ?? data.quantities.at(-1)).key;

unit.onchange = () => pick(+unit.value);
hide.onchange = () => pick(-1);
quantity.onchange = () => {
  // Particles enter, and most of them land, on the structure.
  const hidden = lookInside && !["entries", "impacts"].includes(quantity.value);
  state.camera = cameraNow();
  if (hidden === hide.checked) return drawScene();
  hide.checked = hidden;
  return pick(-1);
};
find(".fit").onclick = () => pick(-1);
find(".close").onclick = () => pick(-1, true);

// The nearest face under the pointer, or -1. Plotly's own picking stops at the see-through structure.
function faceAt({ clientX, clientY }) {
  const [eye, centre, up] = ["eye", "center", "up"].map((key) =>
    [..."xyz"].map((axis) => cameraNow()[key][axis] / toCamera),
  );
  const ahead = direction(minus(centre, eye)),
    right = direction(cross(ahead, up)),
    above = cross(right, ahead);
  const box = scene.getBoundingClientRect(),
    perPixel = (2 * HALF_VIEW) / box.height;
  const across = (clientX - box.left - box.width / 2) * perPixel,
    down = (clientY - box.top - box.height / 2) * perPixel;
  const ray = AXES.map((a) => ahead[a] + across * right[a] - down * above[a]);

  // Möller and Trumbore's test. The picked unit shows through all others, so it comes first.
  let found = -1,
    nearest = Infinity;
  facePart.forEach((part, face) => {
    if (part !== state.part && hide.checked && data.structure[part]) return;
    const origin = corner(3 * face),
      first = minus(corner(3 * face + 1), origin),
      second = minus(corner(3 * face + 2), origin);
    const offset = minus(eye, origin),
      p = cross(ray, second),
      q = cross(offset, first),
      scale = 1 / dot(first, p);
    const u = dot(offset, p) * scale,
      v = dot(ray, q) * scale,
      distance = dot(second, q) * scale;
    const rank = part === state.part ? -1 / distance : distance;
    if (u >= 0 && v >= 0 && u + v <= 1 && distance > 0 && rank < nearest) [found, nearest] = [face, rank];
  });
  return found;
}

let pressed = null,
  resting = 0,
  settling = 0;
scene.addEventListener(
  "pointerdown",
  (event) => {
    pressed = event;
  },
  true,
);
scene.addEventListener(
  "pointerup",
  (event) => {
    const dragged = !pressed || Math.hypot(event.clientX - pressed.clientX, event.clientY - pressed.clientY) > 4;
    if (dragged || event.target.closest(".modebar")) return;
    const part = facePart[faceAt(event)] ?? -1;
    if (part !== state.part && cards.has(part)) pick(part);
  },
  true,
);
scene.addEventListener(
  "pointermove",
  (event) => {
    clearTimeout(resting);
    if (!event.buttons)
      resting = setTimeout(() => {
        const face = faceAt(event),
          level = levels[quantity.value][face];
        const name = cards.get(facePart[face])?.name ?? "part";
        scene.title = face < 0 ? "" : `${name}: ${rateText(level)} ${quantities[quantity.value].unit}`;
      }, 150);
  },
  true,
);

return pick(-1).then(() =>
  scene.on("plotly_relayout", () => {
    clearTimeout(settling);
    settling = setTimeout(keepStill, 400);
  }),
);
