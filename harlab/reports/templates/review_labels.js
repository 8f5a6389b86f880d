// The labels: what a person can do to them, and the file that holds them.
// Each change gives the stretches that take the place of all that lies between their first start and their last end.

const SHORTEST_S = 0.1;
const modelStretches = data.stretches.map(stretch => ({ ...stretch, checked: false }));
let stretches = modelStretches;

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const middleOf = span => (span.start + span.end) / 2;
const touchesNext = i => i >= 0 && i + 1 < stretches.length && stretches[i + 1].start - stretches[i].end < 1e-3;
const stretchAt = time => stretches.findIndex(stretch => stretch.start <= time && time < stretch.end);
const canSplit = (i, time) => stretches[i].start + SHORTEST_S <= time && time <= stretches[i].end - SHORTEST_S;
const leastCertainFirst = () => [...stretches.keys()].sort((i, j) => stretches[i].confidence - stretches[j].confidence);

function replaced(all, { put }) {
  const [from, to] = [put[0].start, put.at(-1).end];
  const before = all.filter(s => s.start < from).map(s => (s.end > from ? { ...s, end: from } : s));
  const after = all.filter(s => s.end > to).map(s => (s.start < to ? { ...s, start: to } : s));
  return [...before, ...put, ...after];
}

const named = (i, label) => [{ ...stretches[i], label, checked: true }];
const split = (i, time) => [{ ...stretches[i], end: time }, { ...stretches[i], start: time }];

// Where the boundary after a stretch may lie.
function roomOf(i) {
  const now = stretches[i].end;
  return [Math.min(now, stretches[i].start + SHORTEST_S), Math.max(now, stretches[i + 1].end - SHORTEST_S)];
}

function moved(i, wanted) {
  const time = clamp(wanted, ...roomOf(i));
  return [{ ...stretches[i], end: time }, { ...stretches[i + 1], start: time }];
}

// It is no surer than the least sure of its parts.
function merged(parts, label) {
  const confidence = Math.min(...parts.map(part => part.confidence)), checked = parts.every(part => part.checked);
  return [{ start: parts[0].start, end: parts.at(-1).end, label, confidence, checked }];
}

// Its neighbours share its time, and become one if they have one name.
function deleted(i) {
  const [before, after] = [touchesNext(i - 1) && stretches[i - 1], touchesNext(i) && stretches[i + 1]];
  if (before && after && before.label === after.label) return merged([before, after], before.label);
  if (before && after) return [{ ...before, end: middleOf(stretches[i]) }, { ...after, start: middleOf(stretches[i]) }];
  if (before) return [{ ...before, end: stretches[i].end }];
  return after ? [{ ...after, start: stretches[i].start }] : named(i, data.unknown);
}

function labelFile() {
  const quoted = text => (/[",]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  if (data.file.endsWith(".label")) {
    const time = seconds => (data.clock + seconds).toFixed(3);
    const rows = stretches.map(s => `${time(s.start)},${time(s.end)},${quoted(s.label)}\n`);
    return `#targetfile:$(projectRoot)/${data.source}\n${rows.join("")}`;
  }
  const cell = label => quoted(label.replace(/^(?='*[-=+@])/, "'"));  // or a spreadsheet would run it
  const row = s => `${+s.start.toFixed(4)},${+s.end.toFixed(4)},${cell(s.label)},${s.checked ? 1 : s.confidence}\n`;
  return `start_s,end_s,label,confidence\n${stretches.map(row).join("")}`;
}
