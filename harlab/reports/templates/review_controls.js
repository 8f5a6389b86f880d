// What the mouse, the keys and the buttons do.

const KEY_STEP_S = 0.1;
const journal = new Journal(`harlab-review:${data.key}`, kept => kept ?? modelStretches, replaced, show);
let cancelDrag = null;  // while the pointer is down on the signal

function show() {
  stretches = journal.state;
  draw();
  drawList();
  element("undo").disabled = !journal.toUndo;
  element("redo").disabled = !journal.toRedo;
  element("restart").disabled = JSON.stringify(stretches) === JSON.stringify(modelStretches);
  const progress = `${stretches.filter(stretch => stretch.checked).length} of ${stretches.length} checked`;
  element("progress").textContent = progress + (journal.isKept ? "" : ". This browser keeps nothing: save before you leave");
}

function say(message, className = "") {
  Object.assign(element("status"), { textContent: message, className: `quiet ${className}` });
}

function choose(time, marked = null) {
  [chosenTime, mark] = [time, marked];
  show();
  scrollToChosenRow();
}

function visit(stretch) {
  lookAround(stretch);
  choose(middleOf(stretch));
}

function showChosen() {
  const stretch = stretches[chosen()];
  if (!isTimeInView(stretch.start) || !isTimeInView(stretch.end)) lookAround(stretch);
  choose(chosenTime);
}

// `next` is the stretch that is chosen afterwards. Undo and Redo choose again what was chosen then.
function change(put, next = put[0]) {
  const before = middleOf(stretches[chosen()]);
  chosenTime = middleOf(next);
  say("");
  journal.add({ put, before, after: chosenTime });
}

function changeAndShow(put, next) {
  change(put, next);
  showChosen();
}

function travel(step, time) {
  chosenTime = time;
  say("");
  journal.add(step);
  showChosen();
}

// The stretch on one of its sides becomes the chosen one, and zooming goes towards it.
function grasp(i) {
  choose(middleOf(stretches[chosen() === i + 1 ? i + 1 : i]), stretches[i].end);
}

function moveBoundary(i, time) {
  const put = moved(i, time);
  mark = put[0].end;
  if (!isTimeInView(mark)) lookAt(mark);
  if (mark !== stretches[i].end) change(put, put[chosen() - i]);
  else show();
}

// Calls `dragged` while the pointer is down, and then `released` with whether it has moved. Escape calls neither again.
function follow(down, dragged, released) {
  const stage = element("stage"), listening = new AbortController(), { signal } = listening, viewBefore = view;
  let hasMoved = false;
  const stop = () => {
    listening.abort();
    cancelDrag = null;
    stretches = journal.state;
  };
  cancelDrag = () => {
    stop();
    view = viewBefore;
    show();
  };
  stage.setPointerCapture(down.pointerId);
  stage.addEventListener("pointermove", event => {
    hasMoved ||= Math.abs(event.clientX - down.clientX) >= 3;
    if (hasMoved) dragged(event);
  }, { signal });
  stage.addEventListener("pointercancel", cancelDrag, { signal });
  stage.addEventListener("pointerup", event => {
    stop();
    released(event, hasMoved);
  }, { signal });
}

function dragBoundary(down) {
  const i = Number(down.target.dataset.after), grip = stretches[i].end - timeOf(down);
  const timeAt = event => clamp(timeOf(event) + grip, view.start, view.end);
  grasp(i);
  const side = chosen() - i, timeBefore = chosenTime;
  follow(down, event => {
    const put = moved(i, timeAt(event));
    [stretches, mark] = [replaced(journal.state, { put }), null];
    chosenTime = middleOf(put[side]);
    draw();
    [stretches, chosenTime] = [journal.state, timeBefore];
  }, (event, hasMoved) => hasMoved && moveBoundary(i, timeAt(event)));
}

function dragSignal(down) {
  const before = view, time = timeOf(down);
  follow(down, event => {
    lookAt(middleOf(before) + time - timeOf(event, before));
    draw();
  }, (_, hasMoved) => !hasMoved && stretchAt(time) >= 0 && choose(time, time));
}

function rename(typed) {
  const name = typed.trim().replace(/\s+/g, " ");
  change(named(chosen(), [...colours.keys()].find(known => known.toLowerCase() === name.toLowerCase()) ?? name));
}

function retime(i, typed) {
  const time = timeIn(typed, stretches[i].end), [earliest, latest] = roomOf(i);
  if (Number.isNaN(time)) say(`"${typed}" is no time. Write it like ${written(stretches[i].end, 2)}.`, "fault");
  else if (earliest <= time && time <= latest) moveBoundary(i, time);
  else say(`This boundary must lie between ${written(earliest, 2)} and ${written(latest, 2)}.`, "fault");
}

// What is typed counts when the field is left, as by Enter or a click elsewhere. Escape leaves it empty.
function field(id, accept) {
  const input = element(id);
  on(id, "focus", () => input.select());
  on(id, "blur", () => {
    if (document.activeElement === input) return;  // the window was left, and not the field
    if (input.value.trim() && (id === "name" || input.value !== input.placeholder)) accept(input.value);
    drawTools();
  });
  on(id, "keydown", event => {
    if (event.key === "Escape") input.value = "";
    if (["Enter", "Escape"].includes(event.key) && !event.isComposing) input.blur();
  });
}

function confirmAndGoOn() {
  const i = chosen();
  if (!stretches[i].checked) change(named(i, stretches[i].label));
  const next = leastCertainFirst().map(k => stretches[k]).find(stretch => !stretch.checked);
  if (next) visit(next);
  else say("Every stretch is checked. Save the labels.");
}

function merge(first) {
  changeAndShow(merged(stretches.slice(first, first + 2), stretches[chosen()].label));
}

function viewWith(action) {
  action();
  draw();
}

const BUTTONS = {
  confirm: confirmAndGoOn,
  split: () => change(split(chosen(), mark), { start: mark, end: stretches[chosen()].end }),
  "merge-previous": () => merge(chosen() - 1),
  "merge-next": () => merge(chosen()),
  delete: () => changeAndShow(deleted(chosen())),
  unlabel: () => change(named(chosen(), data.unknown)),
  undo: () => travel(UNDO, journal.toUndo.before),
  redo: () => travel(REDO, journal.toRedo.after),
  restart: () => {
    changeAndShow(modelStretches, stretches[chosen()]);
    say("These are the model's labels again. Undo brings yours back.");
  },
  save: () => {
    download(data.file, labelFile());
    say(`Saved ${data.file} among your downloads. Put it beside the recording, and harlab reads it as its labels.`);
  },
  back: () => visit(stretches[chosen()]),
  closer: () => viewWith(() => zoom(0.5)),
  further: () => viewWith(() => zoom(2)),
  whole: () => viewWith(() => lookAt(0, Infinity)),
};

journal.open().then(() => {
  for (const [id, action] of Object.entries(BUTTONS)) on(id, "click", action);
  field("name", rename);
  field("from", typed => retime(chosen() - 1, typed));
  field("to", typed => retime(chosen(), typed));
  on("name", "focus", ({ target }) => {
    if (target.value === target.placeholder) target.value = "";  // a browser offers only the names that match its text
  });
  // What was typed belongs to the stretch that was chosen before this click.
  addEventListener("pointerdown", event => {
    if (document.activeElement.matches("input") && event.target !== document.activeElement) document.activeElement.blur();
  }, { capture: true });
  on("boundaries", "pointerdown", dragBoundary);
  on("signal", "pointerdown", dragSignal);
  on("boundaries", "keydown", event => {
    const i = Number(event.target.dataset.after), steps = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!steps) return;
    grasp(i);
    moveBoundary(i, stretches[i].end + steps * KEY_STEP_S * (event.shiftKey ? 10 : 1));
  });
  on("overview", "click", event => viewWith(() => lookAt(timeOf(event, whole))));
  on("rows", "click", event => visit(stretches[event.target.closest("tr").dataset.stretch]));
  on("rows", "keydown", event => event.key === "Enter" && event.target.click());
  addEventListener("keydown", event => {
    if (event.key !== "Escape") return;
    cancelDrag?.();
    choose(chosenTime);
  });
  addEventListener("resize", draw);
  const order = leastCertainFirst().map(i => stretches[i]);
  visit(order.find(stretch => !stretch.checked) ?? order[0]);
});
