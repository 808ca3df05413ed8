// Draws the tree of forms.py. Each key stroke is sent at once, so that closing the tab loses nothing.
const path = (key) => JSON.stringify(key);
const within = (key, other) => key.every((part, index) => other[index] === part);
let count = 0;

const Control = {
  props: ["node", "ident", "label", "described"],
  inject: ["form"],
  data: () => ({ draft: null, ownUnit: null }),
  computed: {
    text() { return this.draft ?? this.node.text; },
    unit() { return this.ownUnit ?? this.node.unit ?? ""; },
    hasOwnUnit() { return /[^-+−\d.,\seE]/.test(this.text); },
    offered() { return [...(this.node.words ?? []), ...(this.form.choices[this.node.choices] ?? [])]; },
  },
  watch: { "form.revision"() { this.draft = this.ownUnit = null; } },
  methods: {
    send() {
      const { key, control, numeric, fixed, row, zeros, keeps } = this.node;
      this.form.$emit("type", { field: { key, control, numeric, fixed, row, zeros, keeps }, text: this.text, unit: this.unit });
    },
    typed(event) {
      this.ownUnit = this.unit;
      this.draft = event.target.value;
      if (this.node.control !== "yaml") this.send();
    },
    done() { if (this.node.control === "yaml" && this.draft !== null) this.send(); },
    left() { this.draft = null; if (this.node.text) this.ownUnit = null; },
    pickUnit(event) { this.ownUnit = event.target.value; if (this.text) this.send(); },
    pick(event) {
      const option = this.node.options.find((each) => each.text === event.target.value);
      this.form.$emit("put", { key: this.node.key, value: option ? option.value : null });
    },
  },
  template: `
    <select v-if="node.control === 'select'" :id="ident" class="control" :value="node.text" @change="pick"
            :aria-label="label" :aria-describedby="described" :aria-invalid="!!node.errors?.length">
      <option v-if="!node.required || !node.text" value="">{{ node.placeholder ? node.placeholder + " (default)" : "not set" }}</option>
      <option v-for="option in node.options" :value="option.text">{{ option.text }}</option>
    </select>
    <textarea v-else-if="node.prose" :id="ident" class="control" :value="text" :aria-describedby="described"
              :aria-invalid="!!node.errors?.length" @input="typed" @blur="left" />
    <span v-else class="control" :class="{ invalid: node.errors?.length }">
      <input :id="ident" :value="text" :placeholder="node.placeholder" :list="offered.length ? ident + '-list' : null"
             autocomplete="off" spellcheck="false" :aria-label="label" :aria-describedby="described"
             :aria-required="!!node.required" :aria-invalid="!!node.errors?.length"
             @input="typed" @change="done" @blur="left" />
      <datalist v-if="offered.length" :id="ident + '-list'"><option v-for="word in offered" :value="word" /></datalist>
      <template v-if="node.units && !hasOwnUnit">
        <span v-if="node.units.length === 1" class="unit">{{ unit }}</span>
        <select v-else class="unit" :value="unit" :aria-label="'Unit of ' + (label ?? node.label)" @change="pickUnit">
          <option v-for="each in node.units" :value="each">{{ each || "unit?" }}</option>
        </select>
      </template>
    </span>`,
};

const Ticks = {
  props: ["node"],
  inject: ["form"],
  data: () => ({ own: null }),
  watch: { "node.ticks.value"() { this.own = null; } },
  methods: {
    tick(name, on) {
      this.own = [...(this.own ?? this.node.ticks.value).filter((each) => each !== name), ...(on ? [name] : [])];
      this.form.$emit("put", { key: this.node.key, value: this.own });
    },
  },
  template: `
    <div class="ticks" role="group" :aria-label="node.label">
      <label v-for="(words, name) in node.ticks.offered" :key="name">
        <input type="checkbox" :checked="(own ?? node.ticks.value).includes(name)" @change="tick(name, $event.target.checked)" />
        {{ words }}
      </label>
    </div>`,
};

const FormNode = {
  name: "FormNode",
  components: { Control, Ticks },
  props: ["node", "depth", "title"],
  inject: ["form"],
  data: () => ({ ident: `field-${++count}`, all: false, used: {}, name: "", renaming: false }),
  computed: {
    hidden() { return (this.node.children ?? []).filter((child) => this.isHidden(child)).length; },
    described() { return `${this.ident}-help ${this.ident}-errors`; },
    whole() { return [this.title, this.node.label].filter(Boolean).join(", "); },
    bare() { return this.depth === 0 && this.form.nodes.length === 1 && !this.node.named; },
  },
  created() { this.seen = new Set(); },
  methods: {
    path,
    isHidden(child) {
      if (!child.spare) this.seen.add(path(child.key)); // no field may vanish while its neighbour is typed in
      if (this.seen.has(path(child.key))) return false;
      const wanted = this.form.wanted && within(child.key, this.form.wanted.key);
      return child.spare && !this.all && !this.used[path(child.key)] && !child.errors?.length && !wanted;
    },
    put(key, value, isNew) { this.form.$emit("put", { key, value, is_new: !!isNew }); },
    remove() {
      this.$el.parentElement.closest(".node, .form").focus({ preventScroll: true });
      this.put(this.node.key, null);
    },
    addEntry() {
      if (!this.name.trim()) return this.$refs.name.focus();
      this.put([...this.node.key, this.name.trim()], this.node.entries.blank, true);
      this.name = "";
    },
    startRenaming() { this.renaming = true; this.$nextTick(() => this.$refs.rename.select()); },
    rename(event) {
      if (this.renaming && event.target.value !== this.node.label)
        this.form.$emit("name", { key: this.node.key, name: event.target.value });
      this.renaming = false;
    },
  },
  template: `
    <section v-if="node.type === 'group'" class="node group" tabindex="-1" :data-key="path(node.key)"
             :class="['depth-' + depth, { entry: node.named || node.item, closed: !node.open, bare }]"
             role="group" :aria-label="node.label">
      <div class="head">
        <input v-if="renaming" ref="rename" class="control" :value="node.label" aria-label="New name" data-unsent
               @keydown.enter="rename" @blur="rename" @keydown.esc="renaming = false" />
        <button v-else-if="node.folds" class="fold" :aria-expanded="node.open"
                @click="form.$emit('fold', { key: node.key, is_open: !node.open })">
          <b>{{ node.label }}</b><span v-if="!node.open" class="summary" aria-hidden="true">{{ node.summary }}</span>
        </button>
        <span v-else-if="!bare" class="title" role="heading" :aria-level="Math.min(6, depth + 3)">{{ node.label }}</span>
        <span v-if="node.open" class="help">{{ node.help }}</span>
        <button v-if="node.named && node.open" class="link" :aria-label="'Rename ' + node.label" @click="startRenaming">Rename</button>
        <button v-if="node.removable && node.open" class="link" :aria-label="'Remove ' + whole" @click="remove">Remove{{ bare ? " this section" : "" }}</button>
      </div>
      <p v-for="error in node.errors" class="fault">{{ error }}</p>
      <template v-if="node.open">
        <Ticks v-if="node.ticks" :node="node" />
        <template v-for="child in node.children" :key="path(child.key)">
          <FormNode v-if="!isHidden(child)" :node="child" :depth="depth + 1" :title="node.label"
                    @input="used[path(child.key)] = true" />
        </template>
        <p v-if="node.note" class="hint">{{ node.note }}</p>
        <button v-if="hidden || all" class="link more" :aria-expanded="all" @click="all = !all"
                :aria-label="(all ? 'Fewer' : 'More') + ' settings of ' + node.label">
          {{ all ? "Fewer settings" : "More settings (" + hidden + ")" }}
        </button>
        <button v-if="node.items" class="link add" @click="put([...node.key, String(node.items.index)], node.items.blank, true)">
          + {{ node.items.label }}
        </button>
        <div v-if="node.entries" class="adding">
          <input ref="name" v-model="name" class="control" placeholder="Name a new one" :list="ident + '-list'" data-unsent
                 :aria-label="'Name of a new entry in ' + node.label" autocomplete="off" @keydown.enter="addEntry" />
          <datalist :id="ident + '-list'"><option v-for="word in form.choices[node.entries.choices]" :value="word" /></datalist>
          <button class="link add" :aria-label="'Add to ' + node.label" @click="addEntry">+ Add</button>
        </div>
      </template>
    </section>
    <div v-else class="node field" :class="['is-' + node.type, { prose: node.prose }]" tabindex="-1" :data-key="path(node.key)">
      <label :for="node.type === 'field' ? ident : null">{{ node.label }}</label>
      <div class="controls">
        <Control v-if="node.type === 'field'" :node="node" :ident="ident" :described="described" />
        <Control v-for="(child, index) in node.children" :key="index" :node="child" :ident="ident + '-' + index"
                 :label="node.label + ' ' + child.label" :described="described" />
        <Ticks v-if="node.ticks" :node="node" />
        <button v-if="node.type === 'absent'" class="link add" :aria-label="'Add ' + node.label"
                @click="put(node.key, node.blank, true)">+ Add</button>
      </div>
      <div class="aside">
        <span :id="ident + '-help'" class="help">{{ node.help }}</span>
        <button v-if="node.expand" class="link" :aria-label="node.expand.label + ': ' + node.label"
                @click="put(node.key, node.expand.value)">{{ node.expand.label }}</button>
        <button v-if="node.removable" class="link" :aria-label="'Remove ' + whole" @click="remove">Remove</button>
      </div>
      <div :id="ident + '-errors'" class="errors"><p v-for="error in node.errors" class="fault">{{ error }}</p></div>
    </div>`,
};

export default {
  components: { FormNode },
  props: { nodes: Array, choices: Object, revision: Number, wanted: Object },
  emits: ["type", "put", "name", "fold"],
  provide() { return { form: this }; },
  mounted() { this.focusWanted(); },
  watch: { "wanted.count"() { this.$nextTick(this.focusWanted); } },
  methods: {
    path,
    // The key itself, or else the nearest above it that is drawn.
    focusWanted() {
      const drawn = [...this.$el.querySelectorAll(".node")];
      const node = this.wanted && drawn.findLast((each) => within(JSON.parse(each.dataset.key), this.wanted.key));
      (node?.querySelector("input, select, .add") ?? node)?.focus({ preventScroll: true });
      node?.scrollIntoView({ block: "nearest" });
    },
  },
  template: `<div class="form" tabindex="-1"><FormNode v-for="node in nodes" :key="path(node.key)" :node="node" :depth="0" /></div>`,
};
