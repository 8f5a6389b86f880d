// A person's work on a page, as a list of edits in the browser's storage.
//
// Each edit is written once, under a key of its own, and the state is what all edits give in turn. So two tabs cannot
// write over each other, and both show the same work. Undo and Redo are edits too, so they outlast a reload.

const UNDO = "undo", REDO = "redo";

class Journal {
  #edits = new Map();  // by key
  isKept = true;       // false if the browser refuses to store them

  // `start` makes the first state from what an earlier harlab's page left under `key`, or from null.
  // `apply` makes the next state from a state and an edit. `changed` is called whenever there is a new state.
  constructor(key, start, apply, changed) {
    Object.assign(this, { key, start, apply, changed });
  }

  // Asked before its first frame, Chromium may give a file's page an empty storage that keeps nothing.
  async open() {
    await new Promise(requestAnimationFrame);
    for (const type of ["storage", "pageshow", "visibilitychange"]) addEventListener(type, () => this.#replay());
    addEventListener("beforeunload", event => {
      if (!this.isKept && this.#edits.size) event.preventDefault();
    });
    this.#replay();
  }

  add(edit) {
    const key = `${this.key}\n${String(this.#edits.size).padStart(8, "0")}\n${randomId()}`;
    this.#edits.set(key, edit);
    this.#withStorage(storage => storage.setItem(key, JSON.stringify(edit)));
    this.#replay();
  }

  #withStorage(use) {
    try {
      return use(localStorage);
    } catch {
      this.isKept = false;
      return null;
    }
  }

  #replay() {
    this.#withStorage(storage => {
      const fresh = Object.keys(storage).filter(key => key.startsWith(`${this.key}\n`) && !this.#edits.has(key));
      for (const key of fresh) this.#edits.set(key, JSON.parse(storage.getItem(key)));
    });
    const first = this.start(this.#withStorage(storage => JSON.parse(storage.getItem(this.key))));
    const done = [], undone = [];
    for (const key of [...this.#edits.keys()].sort()) {
      const edit = this.#edits.get(key);
      if (edit === UNDO) undone.push(...done.splice(-1));
      else if (edit === REDO) done.push(...undone.splice(-1));
      else {
        done.push(edit);
        undone.length = 0;
      }
    }
    Object.assign(this, { state: done.reduce(this.apply, first), toUndo: done.at(-1), toRedo: undone.at(-1) });
    this.changed();
  }
}

function randomId() {
  return Math.random().toString(36).slice(2);
}
