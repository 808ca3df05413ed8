// Draws the data of verdict_panel.py. A verdict is told by its word and its sign, and never by colour alone.
const SIGNS = { met: "✓", missed: "✕", "not assessed": "?", "not applicable": "–" };

export default {
  props: { data: Object },
  emits: ["cancel", "resume", "apply", "problem", "key"],
  data: () => ({ whole: {}, signs: SIGNS }),
  computed: {
    remedies() { return this.advice(true); },
    improvements() { return this.advice(false); },
    fitsWhole() {
      const rows = this.data.standards.flatMap((each) => each.rows).filter(this.applies);
      return rows.length <= (rows.some((row) => row.verdict === "missed") ? 9 : 12);
    },
    mark() { return this.data.freshness === "rough" ? "≈ " : ""; },
  },
  methods: {
    advice(remedy) { return this.data.suggestions.map((each, index) => ({ ...each, index })).filter((each) => each.remedy === remedy); },
    applies: (row) => row.verdict !== "not applicable" || row.was,
    isPressing: (row) => row.verdict === "missed" || row.was || row.change || row.tone === "unsure",
    rows(standard) { return this.whole[standard.id] ? standard.rows : standard.rows.filter(this.fitsWhole ? this.applies : this.isPressing); },
    apply(advice) {
      this.$el.focus();
      this.$emit("apply", { design: this.data.design, index: advice.index });
    },
  },
  template: `
    <aside tabindex="-1" aria-label="Verdicts" :class="data.freshness" :data-working="!!data.working">
      <div class="status" :class="{ bad: data.problems.length }">
        <b role="status">{{ data.status }}</b>
        <span v-if="data.working" class="doing">{{ data.working.label }}…</span>
        <span v-else class="doing">{{ data.tally }}</span>
        <button v-if="data.working" class="link" @click="$emit('cancel')">Cancel</button>
        <button v-else-if="data.resumable" class="link" @click="$emit('resume')">Assess again</button>
        <progress v-if="data.working" :key="data.working.share === null" :aria-label="data.working.label"
                  v-bind="data.working.share === null ? {} : { value: data.working.share }" />
      </div>
      <div class="scrolls matrix">
        <p v-if="data.failure" class="fault" role="alert">{{ data.failure }}</p>
        <button v-for="(problem, index) in data.problems" class="problem" @click="$emit('problem', index)">
          <b>{{ problem.where }}</b> {{ problem.text }}
        </button>
        <div v-for="advice in remedies.slice(0, 1)" class="advice first">
          <div><b>{{ advice.change }}</b> {{ advice.effect }}</div>
          <button class="apply" :aria-label="'Apply: ' + advice.change" @click="apply(advice)">Apply</button>
        </div>
        <div class="results">
          <p v-if="!data.standards.length && data.freshness !== 'none'" class="hint">
            There is no verdict yet. <button class="link" @click="$emit('key', ['requirements'])">Choose the standards to meet</button>
          </p>
          <section v-for="standard in data.standards" :key="standard.id" class="standard" :class="standard.tone" :aria-label="standard.title">
            <button class="head" :aria-expanded="!!whole[standard.id]" @click="whole[standard.id] = !whole[standard.id]">
              <b class="name">{{ standard.title }}</b>
              <b class="outcome">{{ mark }}{{ standard.outcome }}</b>
              <span class="note">{{ standard.note }}</span>
              <span class="link">{{ whole[standard.id] ? "Fewer" : "All " + standard.rows.length }}</span>
            </button>
            <details v-for="row in rows(standard)" :key="row.id" class="clause" :class="row.tone || 'plain'">
              <summary>
                <span class="sign" aria-hidden="true">{{ signs[row.verdict] }}</span>
                <span class="title">{{ row.title }}</span>
                <span class="verdict">{{ row.words }}</span>
                <span v-if="row.figure !== '–' || row.was" class="figures">
                  <template v-if="row.figure !== '–'"><b>{{ mark }}{{ row.figure }}</b> against {{ row.limit }}</template>
                  <span v-if="row.change || row.was" class="change">{{ [row.change, row.was && "was " + row.was].filter(Boolean).join("; ") }}</span>
                </span>
              </summary>
              <p>Clause {{ row.clause }}<template v-if="row.margin !== '–'">. Margin {{ row.margin }}</template>.</p>
              <p v-for="remark in row.remarks">
                {{ remark.text }} <button v-if="remark.key.length" class="link" @click="$emit('key', remark.key)">Go there</button>
              </p>
            </details>
          </section>
        </div>
        <section v-if="remedies.length > 1 || improvements.length" aria-label="Advice">
          <h3>What would help</h3>
          <div v-for="advice in [...remedies.slice(1), ...improvements]" :key="advice.change" class="advice">
            <div><b>{{ advice.change }}</b> {{ advice.effect }}</div>
            <button class="apply" :aria-label="'Apply: ' + advice.change" @click="apply(advice)">Apply</button>
          </div>
        </section>
        <details v-if="data.warnings.length" class="warnings results">
          <summary>{{ data.warnings.length }} warning{{ data.warnings.length > 1 ? "s" : "" }}</summary>
          <p v-for="warning in data.warnings">{{ warning }}</p>
        </details>
      </div>
      <section v-if="data.headlines.length" class="headlines" aria-label="Headline figures">
        <h3>{{ data.compared ? "Figures, and changes since the last save" : "Headline figures" }}</h3>
        <dl class="scrolls results" tabindex="0" aria-label="Figures">
          <div v-for="figure in data.headlines" :key="figure.label">
            <dt>{{ figure.label }}<i v-if="figure.incomplete" title="It leaves out something that may flatter it."> (incomplete)</i></dt>
            <dd>{{ mark }}{{ figure.text }}</dd>
            <dd v-if="figure.change" class="change">{{ figure.change }}</dd>
          </div>
        </dl>
      </section>
    </aside>`,
};
