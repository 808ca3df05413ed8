// The rules of one source, each in a box of its own.
export default {
  props: { rules: Array, fault: String, fixed: Boolean, source: String },
  emits: ["rule"],
  data: () => ({ draft: null, fresh: "" }),
  mounted() { addEventListener("shortcut", this.forget); },
  unmounted() { removeEventListener("shortcut", this.forget); },
  methods: {
    forget() { this.draft = null; },
    send(place, text, typing = false) { this.$emit("rule", { source: this.source, place, text, typing }); },
    typed(rule, event) {
      this.draft = { place: rule.place, text: event.target.value };
      this.send(rule.place, this.draft.text, true);
    },
    remove(rule) { this.$refs.fresh.focus({ preventScroll: true }); this.send(rule.place, null); },
    add() { this.send(null, this.fresh); this.fresh = ""; },
    shown(rule) { return this.draft?.place === rule.place ? this.draft.text : rule.text; },
  },
  template: `
    <div role="group" aria-label="Rules">
      <p v-if="fault" class="fault">{{ fault }}</p>
      <p v-else-if="fixed" class="hint">A starting point, not flight data. Make your own copy to change it.</p>
      <div v-for="(rule, index) in rules" :key="source + rule.place" class="rule">
        <textarea class="control" :rows="Math.ceil((shown(rule).length + 1) / 30)" :value="shown(rule)" :readonly="fixed" spellcheck="false"
                  :aria-label="'Rule ' + (index + 1)" :aria-invalid="!!rule.error"
                  @input="typed(rule, $event)" @blur="forget" @keydown.enter.prevent />
        <button v-if="!fixed" class="link" :aria-label="'Delete rule ' + (index + 1)" @click="remove(rule)">Delete</button>
        <p v-if="rule.comment" class="hint">{{ rule.comment }}</p>
        <p v-if="rule.error" class="fault">{{ rule.error }}</p>
      </div>
      <div v-if="!fixed" class="rule">
        <textarea ref="fresh" v-model="fresh" class="control" rows="2" aria-label="A new rule" spellcheck="false" data-unsent
                  placeholder="IF a AND (b OR c) THEN x CF 0.8" @keydown.enter.prevent="add" />
        <button class="link" aria-label="Add the rule" @click="add">+ Add</button>
      </div>
    </div>`,
};
