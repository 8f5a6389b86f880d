// The notebook: activities in the order in which they were noted, each as part of one recording.

const OVERNIGHT_MS = 3 * 3600 * 1000;  // a pause of this length, into another day, ends a recording
const journal = new Journal(`harlab-notebook:${activities.join("|")}`, firstNotes, edited, show);
let shown = null;  // the id of the recording that is open

// `open` is the id of the recording that is being noted, and `touched` the time of its last change.
function firstNotes(undated) {
  const names = [...undated?.stored ?? [], ...undated?.draft ?? []];
  const entries = names.map((name, id) => ({ id, name, recording: "undated", isStored: true }));
  return { entries, open: null, touched: 0 };
}

// An edit puts entries, which are new or take the place of those with their ids, and drops others.
function edited(notes, { put = [], drop = [], ...rest }) {
  const byId = new Map([...notes.entries, ...put].map(entry => [entry.id, entry]));
  for (const id of drop) byId.delete(id);
  return { ...notes, ...rest, entries: [...byId.values()] };
}

function openRecording() {
  const { open, touched } = journal.state;
  const isAnotherDay = new Date(touched).toDateString() !== new Date().toDateString();
  return isAnotherDay && Date.now() - touched > OVERNIGHT_MS ? null : open;
}

const entriesOf = recording => journal.state.entries.filter(entry => entry.recording === recording);
const draft = () => entriesOf(shown).filter(entry => !entry.isStored);
const draftStored = () => draft().map(entry => ({ ...entry, isStored: true }));

function change(edit, message = "") {
  journal.add(edit);
  say(message);
}

function say(message) {
  element("status").textContent = journal.isKept ? message : `${message} This browser keeps nothing. Do not reload the page.`;
}

function note(name) {
  const recording = openRecording() ?? randomId(), time = Date.now();
  change({ put: [{ id: randomId(), name, time, recording, isStored: false }], open: recording, touched: time });
}

function drop(entries, what) {
  change({ drop: entries.map(entry => entry.id) }, `Deleted ${what}. Undo brings it back.`);
}

function save(entries, file) {
  download(file, entries.map(entry => `"${entry.name}"\n`).join(""));
  return `Saved ${file} among your downloads.`;
}

// The later recording's entries, if there are any, become part of the earlier one.
function goOnWith(recording) {
  change({ put: entriesOf(shown).map(entry => ({ ...entry, recording })), open: recording, touched: Date.now() });
}

function begun([first]) {
  if (!first.time) return "undated";
  const date = new Date(first.time);
  const day = [date.getFullYear(), date.getMonth() + 1, date.getDate()].map(twoDigits).join("-");
  return `${day} ${twoDigits(date.getHours())}:${twoDigits(date.getMinutes())}`;
}

const button = (text, onclick, properties = {}) => made("button", { type: "button", onclick, ...properties }, text);

function entryItem(entry) {
  const cross = button("×", () => drop([entry], entry.name), { ariaLabel: `Delete ${entry.name}` });
  return made("li", {}, made("span", {}, entry.name), cross);
}

function recordingItem(recording, place) {
  const entries = entriesOf(recording), file = `sequence-${begun(entries).replace(" ", "-").replace(":", "")}.txt`;
  const buttons = [
    button("Save", () => say(save(entries, file))),
    button("Go on with it", () => goOnWith(recording), { hidden: place > 0 }),
    button("Remove", () => drop(entries, "the recording")),
  ];
  const names = made("p", {}, entries.map(entry => entry.name).join(" → "));
  return made("li", {}, made("b", {}, begun(entries)), names, made("div", { className: "buttons" }, ...buttons));
}

function show() {
  shown = openRecording();
  const entries = entriesOf(shown);
  const earlier = [...new Set(journal.state.entries.map(entry => entry.recording))].filter(id => id !== shown);
  element("draft").replaceChildren(...draft().map(entryItem));
  element("stored").replaceChildren(...entries.filter(entry => entry.isStored).map(entryItem));
  element("recordings").replaceChildren(...earlier.reverse().map(recordingItem));
  element("earlier").hidden = !earlier.length;
  element("delete").disabled = element("ok").disabled = !draft().length;
  element("finish").disabled = element("restart").disabled = !entries.length;
  element("undo").disabled = !journal.toUndo;
  element("redo").disabled = !journal.toRedo;
}

journal.open().then(() => {
  for (const activity of element("activities").children) activity.addEventListener("click", () => note(activity.value));
  on("delete", "click", () => drop(draft().slice(-1), draft().at(-1).name));
  on("ok", "click", () => change({ put: draftStored(), touched: Date.now() }));
  on("finish", "click", () => change({ put: draftStored(), open: null }, save(entriesOf(shown), "sequence.txt")));
  on("restart", "click", () => change({ put: draftStored(), open: null }));
  on("undo", "click", () => change(UNDO));
  on("redo", "click", () => change(REDO));
  say("");
});
