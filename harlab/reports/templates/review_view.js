// What is in view and what is chosen, and times as a person reads and types them.

const NARROWEST_VIEW_S = 2, DAY_S = 86400;
const whole = { start: stretches[0].start, end: stretches.at(-1).end };
let view = { ...whole };
let chosenTime = whole.start;  // within the chosen stretch, whose place in the list may change
let mark = null;               // the time that was last clicked

const lengthOf = span => span.end - span.start;
const chosen = () => Math.max(0, stretches.findLastIndex(stretch => stretch.start <= chosenTime));
const isInView = span => span.start < view.end && view.start < span.end;
const isTimeInView = time => time !== null && view.start <= time && time <= view.end;
const xOf = (time, span = view) => (time - span.start) / lengthOf(span) * element("signal").clientWidth;

function timeOf(event, span = view) {
  const box = element("signal").getBoundingClientRect();
  return span.start + (event.clientX - box.left) / box.width * lengthOf(span);
}

function lookAt(middle, wanted = lengthOf(view)) {
  const length = clamp(wanted, NARROWEST_VIEW_S, lengthOf(whole));
  const start = clamp(middle - length / 2, whole.start, whole.end - length);
  view = { start, end: start + length };
}

const lookAround = span => lookAt(middleOf(span), 1.5 * lengthOf(span) + 30);

// Towards the mark, or else what is seen of the chosen stretch.
function zoom(factor) {
  const stretch = stretches[chosen()];
  const seen = { start: Math.max(stretch.start, view.start), end: Math.min(stretch.end, view.end) };
  lookAt(isTimeInView(mark) ? mark : middleOf(isInView(stretch) ? seen : view), lengthOf(view) * factor);
}

// The time on the wall where the recording has a clock, and else the time from its start.
function onTheClock(time) {
  return data.wall ? time + (data.wall.findLast(([since]) => since <= time) ?? data.wall[0])[1] : time;
}

function written(time, digits = 0) {
  const [seconds, fraction] = onTheClock(time).toFixed(digits).split(".");
  const hours = data.wall ? `${twoDigits(seconds / 3600 % 24)}:` : seconds >= 3600 ? `${Math.floor(seconds / 3600)}:` : "";
  return `${hours}${twoDigits(seconds / 60 % 60)}:${twoDigits(seconds % 60)}${fraction ? `.${fraction}` : ""}`;
}

// What `written` writes, or NaN. A time of day is that nearest to `near`. Without a clock, seconds alone will do.
function timeIn(text, near) {
  const form = data.wall ? /^([01]?\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d+)?)?$/ : /^\d+(:[0-5]?\d){0,2}(\.\d+)?$/;
  const typed = text.trim().replace(",", ".");
  if (!form.test(typed)) return NaN;
  const parts = typed.split(":").map(Number);
  const seconds = (data.wall ? [...parts, 0].slice(0, 3) : parts).reduce((sum, part) => 60 * sum + part);
  if (!data.wall) return seconds;
  const later = seconds - onTheClock(near), guess = near + later - DAY_S * Math.round(later / DAY_S);
  return guess - (onTheClock(guess) - guess) + (onTheClock(near) - near);  // the clocks may have changed between them
}
