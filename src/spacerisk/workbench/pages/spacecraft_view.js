// The spacecraft, drawn with the three.js that NiceGUI brings. It draws only when something changes.
import { OrbitControls, THREE } from "nicegui-scene";

const NO_FIGURE = "#b4c3d6";
const PICKED = "#0b5d94";
const MOST_EDGED_FACES = 30000;
const decoded = (text, Kind) => new Kind(Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer);

function boxesOf(vertices, faces, piece, count) {
  const boxes = Array.from({ length: count }, () => new THREE.Box3());
  const point = new THREE.Vector3();
  faces.forEach((vertex, corner) => boxes[piece[Math.floor(corner / 3)]].expandByPoint(point.fromArray(vertices, 3 * vertex)));
  return boxes;
}

// A parts list gives no places, so most of its parts lie about one point and hide each other.
function areHeaped(boxes) {
  const centres = boxes.filter((box) => !box.isEmpty()).map((box) => box.getCenter(new THREE.Vector3()).toArray().map((x) => Math.round(1e4 * x) + 0).join());
  return centres.length > 2 && new Set(centres).size <= centres.length / 2;
}

// The moves that set the boxes out in rows, the tallest first.
function laidOut(boxes) {
  const sizes = boxes.map((box) => box.getSize(new THREE.Vector3()));
  const gap = (0.25 * sizes.reduce((sum, size) => sum + size.length(), 0)) / sizes.length;
  const width = Math.sqrt(sizes.reduce((sum, size) => sum + (size.y + size.x / 2 + gap) * (size.z + gap), 0));
  const moves = [];
  let [y, z, height] = [0, 0, 0];
  for (const index of [...sizes.keys()].sort((a, b) => sizes[b].z - sizes[a].z)) {
    const size = sizes[index], room = size.y + size.x / 2 + gap;
    if (y && y + room > width) [y, z, height] = [0, z + height + gap, 0];
    height = Math.max(height, size.z);
    moves[index] = new THREE.Vector3(0, y + room / 2, z + height / 2).sub(boxes[index].getCenter(new THREE.Vector3())).toArray();
    y += room;
  }
  return moves;
}

export default {
  props: { geometry: Object, pieces: Array, colours: Object, picked: Array, freshness: String, scale: Array },
  emits: ["pick"],
  data: () => ({ seeInside: true, apart: null, heaped: false, fault: "", hovered: null }),
  computed: {
    gradient() { return `linear-gradient(to right, ${this.scale.map(([at, colour]) => `${colour} ${100 * at}%`)})`; },
    shapeKey() { return JSON.stringify([this.geometry?.digest, this.seeInside, this.apart, this.pieces?.map((piece) => piece.encloses)]); },
    colourKey() { return JSON.stringify([this.colours, this.picked, this.freshness]); },
    named() { return this.hovered ?? (this.picked[0] ? { component: this.picked[0], part: this.picked[1] } : null); },
  },
  watch: { shapeKey() { this.build(); }, colourKey() { this.paint(); } },
  mounted() {
    const canvas = this.$refs.canvas;
    const context = canvas.getContext("webgl2", { antialias: true });
    if (!context) return void (this.fault = "This browser cannot draw in 3D. The list on the right still picks parts.");
    this.renderer = new THREE.WebGLRenderer({ canvas, context });
    this.renderer.setPixelRatio(devicePixelRatio);
    this.renderer.setClearColor("#f4f6f9");
    this.camera = new THREE.PerspectiveCamera(30);
    this.camera.up.set(0, 0, -1); // +z is the nadir
    this.camera.add(new THREE.DirectionalLight("#fff", 1.3).translateX(0.3).translateY(0.6));
    this.scene = new THREE.Scene().add(new THREE.AmbientLight("#fff", 1.9), this.camera);
    this.controls = new OrbitControls(this.camera, canvas);
    this.controls.addEventListener("change", this.draw);
    this.watcher = new ResizeObserver(this.draw);
    this.watcher.observe(canvas);
    this.build();
  },
  beforeUnmount() {
    this.watcher?.disconnect();
    this.renderer?.dispose();
    this.renderer = null;
  },
  methods: {
    build() {
      if (!this.renderer) return;
      this.body?.traverse((each) => { each.geometry?.dispose(); each.material?.dispose(); });
      this.body?.removeFromParent();
      this.scene.add((this.body = new THREE.Group()));
      this.meshes = [];
      if (!this.geometry) return this.draw();
      const vertices = decoded(this.geometry.vertices, Float32Array);
      const [faces, piece] = [this.geometry.faces, this.geometry.piece].map((text) => decoded(text, Uint32Array));
      const boxes = boxesOf(vertices, faces, piece, this.pieces.length);
      this.heaped = areHeaped(boxes);
      const moves = (this.apart ?? this.heaped) ? laidOut(boxes) : null;
      const hasInside = !moves && this.seeInside && this.pieces.some((each) => !each.encloses);
      for (const clear of [false, true]) {
        const own = [...piece.keys()].filter((face) => (hasInside && this.pieces[piece[face]].encloses) === clear);
        if (own.length) this.meshes.push(this.meshOf(own, vertices, faces, piece, clear, moves));
      }
      this.body.add(...this.meshes);
      // With the structure clear, what it holds fills the picture, unless that is a speck in it.
      const [whole, inner] = [this.body, this.meshes[0]].map((each) => new THREE.Box3().setFromObject(each).getBoundingSphere(new THREE.Sphere()));
      this.framed = inner.radius > 0.2 * whole.radius && inner.radius < 0.5 * whole.radius ? inner : whole;
      const isAsBefore = Math.abs(Math.log(this.framed.radius / this.radius)) < 0.3 && !!moves === this.isApart;
      this.isApart = !!moves;
      if (!isAsBefore) this.fit();
      this.body.add((this.frame = new THREE.Box3Helper(new THREE.Box3(), PICKED)));
      this.frame.material.depthTest = false;
      this.paint();
    },
    meshOf(own, vertices, faces, piece, clear, moves) {
      const corners = new Float32Array(9 * own.length);
      own.forEach((face, row) => {
        for (let i = 0; i < 9; i++)
          corners[9 * row + i] = vertices[3 * faces[3 * face + Math.floor(i / 3)] + (i % 3)] + (moves?.[piece[face]][i % 3] ?? 0);
      });
      const shape = new THREE.BufferGeometry()
        .setAttribute("position", new THREE.BufferAttribute(corners, 3))
        .setAttribute("color", new THREE.BufferAttribute(new Float32Array(corners.length), 3));
      shape.computeVertexNormals();
      const look = { vertexColors: true, side: THREE.DoubleSide, polygonOffset: true, polygonOffsetFactor: 1 };
      const glass = clear ? { transparent: true, opacity: 0.16, depthWrite: false } : {};
      const mesh = new THREE.Mesh(shape, new THREE.MeshLambertMaterial({ ...look, ...glass }));
      mesh.userData = { pieces: own.map((face) => piece[face]), clear };
      if (own.length < MOST_EDGED_FACES)
        mesh.add(new THREE.LineSegments(new THREE.EdgesGeometry(shape, 35), new THREE.LineBasicMaterial({ color: clear ? "#8c9bb0" : "#4a5565" })));
      return mesh;
    },
    colourOf(piece) {
      const level = this.freshness === "stale" ? undefined : this.colours.levels[piece.component];
      if (typeof level !== "number") return new THREE.Color(NO_FIGURE);
      const above = Math.max(1, this.scale.findIndex(([at]) => at >= level));
      const [[from, low], [to, high]] = this.scale.slice(above - 1, above + 1);
      return new THREE.Color(low).lerp(new THREE.Color(high), (level - from) / (to - from));
    },
    paint() {
      if (!this.renderer || !this.geometry) return;
      const colours = this.pieces.map(this.colourOf);
      const isPicked = this.pieces.map((each) => each.component === this.picked[0] && [each.part, ""].includes(this.picked[1]));
      const point = new THREE.Vector3();
      this.frame.box.makeEmpty();
      for (const { geometry, userData } of this.meshes) {
        userData.pieces.forEach((piece, face) => {
          for (let corner = 3 * face; corner < 3 * face + 3; corner++) {
            colours[piece].toArray(geometry.attributes.color.array, 3 * corner);
            if (isPicked[piece]) this.frame.box.expandByPoint(point.fromBufferAttribute(geometry.attributes.position, corner));
          }
        });
        geometry.attributes.color.needsUpdate = true;
      }
      this.frame.visible = !this.frame.box.isEmpty();
      this.frame.box.expandByScalar(0.012 * this.radius);
      this.draw();
    },
    fit() {
      const radius = (this.radius = this.framed.radius);
      const { clientWidth: width, clientHeight: height } = this.$refs.canvas;
      this.camera.position.set(0.72, this.isApart ? 0.2 : 0.52, this.isApart ? -0.2 : -0.46).setLength((3.9 * radius) / Math.min(1, width / height || 1)).add(this.framed.center);
      Object.assign(this.camera, { near: radius / 50, far: radius * 100 });
      this.controls.target.copy(this.framed.center);
      this.controls.update();
    },
    draw() {
      cancelAnimationFrame(this.request);
      this.request = requestAnimationFrame(() => {
        if (!this.renderer) return;
        const { clientWidth: width, clientHeight: height } = this.$refs.canvas;
        this.renderer.setSize(width, height, false);
        this.camera.aspect = width / height;
        this.camera.updateProjectionMatrix();
        this.renderer.render(this.scene, this.camera);
        this.drawAxes();
        this.$refs.canvas.dataset.drawn = this.geometry?.digest ?? "";
      });
    },
    drawAxes() {
      const turn = this.camera.quaternion.clone().invert();
      this.$refs.axes.querySelectorAll("g").forEach((arm, index) => {
        const { x, y } = new THREE.Vector3().setComponent(index, 1).applyQuaternion(turn);
        arm.firstChild.setAttribute("d", `M0 0L${24 * x} ${-24 * y}`);
        arm.lastChild.setAttribute("transform", `translate(${35 * x} ${4 - 33 * y})`);
      });
    },
    pieceAt(event) {
      if (!this.renderer || !this.geometry) return null;
      const ray = new THREE.Raycaster();
      const { clientWidth: width, clientHeight: height } = this.$refs.canvas;
      ray.setFromCamera({ x: (2 * event.offsetX) / width - 1, y: 1 - (2 * event.offsetY) / height }, this.camera);
      const hits = ray.intersectObjects(this.meshes, false);
      const hit = hits.find((each) => !each.object.userData.clear) ?? hits[0];
      return hit ? this.pieces[hit.object.userData.pieces[hit.faceIndex]] : null;
    },
    released(event) {
      if (!this.pressed || Math.hypot(event.offsetX - this.pressed.offsetX, event.offsetY - this.pressed.offsetY) > 4) return;
      const piece = this.pieceAt(event);
      this.$emit("pick", { component: piece?.component ?? "", part: piece?.part ?? "" });
    },
    press(event) { this.pressed = { offsetX: event.offsetX, offsetY: event.offsetY }; },
    moved(event) { if (!event.buttons) this.hovered = this.pieceAt(event); },
    steer(event) {
      const turns = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[event.key];
      const zoom = { "+": 0.85, "=": 0.85, "-": 1 / 0.85 }[event.key];
      if (!this.renderer || !(turns || zoom) || event.ctrlKey) return;
      event.preventDefault();
      const eye = this.camera.position.sub(this.controls.target).multiplyScalar(zoom ?? 1);
      if (turns) eye.applyAxisAngle(new THREE.Vector3(1, 0, 0).applyQuaternion(this.camera.quaternion), -0.2 * turns[1]);
      if (turns) eye.applyAxisAngle(this.camera.up, -0.2 * turns[0]);
      eye.add(this.controls.target);
      this.controls.update();
    },
  },
  template: `
    <div class="viewer">
      <canvas ref="canvas" tabindex="0" role="application" @keydown="steer" @pointerdown="press" @pointerup="released"
              @pointermove="moved" @pointerleave="hovered = null"
              aria-label="The spacecraft in 3D. Arrow keys turn it, and plus and minus zoom. The Part list picks a part." />
      <p v-if="fault || !geometry" class="empty">
        {{ fault || (freshness === "waiting" ? "The shapes are drawn once the model has been read without error." : "No part has a shape yet. Add a part or a CAD file.") }}
      </p>
      <div v-if="geometry && !fault" class="over">
        <label><input type="checkbox" v-model="seeInside" :disabled="apart ?? heaped" /> See inside</label>
        <label><input type="checkbox" :checked="apart ?? heaped" @change="apart = $event.target.checked" /> Lay the parts out</label>
        <button class="link" @click="fit()">Reset the view</button>
        <b v-if="named" class="named">
          {{ named.part || named.component }}<template v-if="freshness !== 'stale' && typeof colours.texts[named.component] === 'string'">:
          {{ freshness === "rough" ? "≈ " : "" }}{{ colours.texts[named.component] }}</template>
        </b>
      </div>
      <svg ref="axes" class="axes" viewBox="-45 -45 90 90" aria-hidden="true" v-show="geometry && !fault">
        <g v-for="name in ['+x', '+y', '+z']"><path /><text text-anchor="middle">{{ name }}</text></g>
      </svg>
      <div v-if="geometry && !fault && colours.title" class="legend">
        <template v-if="freshness === 'stale'">The colours are out of date.</template>
        <template v-else>
          {{ freshness === "rough" ? "Rough: " : "" }}{{ colours.title }}
          <div :style="{ background: colours.ticks.length > 1 ? gradient : scale[0][1] }" />
          <span v-for="tick in colours.ticks">{{ tick }}</span>
        </template>
      </div>
    </div>`,
};
