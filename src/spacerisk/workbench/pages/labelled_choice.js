export default {
  props: { label: String, options: Array, value: String },
  emits: ["pick"],
  template: `
    <label class="choice">
      <span>{{ label }}</span>
      <select class="control" :aria-label="label" :value="value" @change="$emit('pick', $event.target.value)">
        <option v-for="[each, words] in options" :key="each" :value="each">{{ words }}</option>
      </select>
    </label>`,
};
