// Takes files or folders, by a drop or from the browser's picker, and sends them one by one.
async function filesOf(entry, found) {
  if (entry.name.startsWith(".")) return;
  if (entry.isFile) return found.push([entry.fullPath, await new Promise((done, fail) => entry.file(done, fail))]);
  const reader = entry.createReader();
  for (let more; (more = await new Promise((done, fail) => reader.readEntries(done, fail))).length; )
    for (const inner of more) await filesOf(inner, found);
}

export default {
  props: { words: String, large: Boolean, address: String, most: Number },
  emits: ["dropped", "failed"],
  data: () => ({ over: false, busy: "" }),
  methods: {
    async dropped(event) {
      this.over = false;
      const entries = [...event.dataTransfer.items].map((item) => item.webkitGetAsEntry()).filter(Boolean);
      const found = entries.length ? [] : [...event.dataTransfer.files].map((file) => [file.name, file]);
      for (const entry of entries) await filesOf(entry, found);
      await this.send(found);
    },
    async picked(event) {
      await this.send([...event.target.files].map((file) => [file.webkitRelativePath || file.name, file]));
      event.target.value = "";
    },
    async send(files) {
      if (!files.length || this.busy) return;
      const drop = crypto.randomUUID();
      try {
        if (files.reduce((sum, [, file]) => sum + file.size, 0) > this.most)
          throw Error(`The files are past the limit of ${this.most / 1e6} MB. Copy them into the model's folder yourself.`);
        for (const [index, [name, file]] of files.entries()) {
          this.busy = `Reading file ${index + 1} of ${files.length}…`;
          const reply = await fetch(`${this.address}?${new URLSearchParams({ drop, name })}`, { method: "POST", body: file });
          if (!reply.ok) throw Error((await reply.json().catch(() => ({}))).error ?? "The upload was refused.");
        }
        this.$emit("dropped");
      } catch (error) {
        this.$emit("failed", error.message);
      }
      this.busy = "";
    },
  },
  template: `
    <div class="drop" :class="{ large, over }" @dragover.prevent="over = true" @dragleave="over = false" @drop.prevent="dropped">
      <input ref="files" type="file" multiple hidden @change="picked" />
      <template v-if="large">
        <input ref="folder" type="file" webkitdirectory hidden @change="picked" />
        <p role="status">{{ busy || words }}</p>
        <button class="link" @click="$refs.files.click()">Choose files</button>
        <button class="link" @click="$refs.folder.click()">Choose a folder</button>
      </template>
      <button v-else class="link" title="Choose a file, or drop one here" @click="$refs.files.click()">{{ busy || words }}</button>
    </div>`,
};
