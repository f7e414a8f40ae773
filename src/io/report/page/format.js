// Ticks in the user's unit and dates. Dates are civil times, so they are all handled as UTC.

const { ticksPerUnit, unit, tickSeconds, start: origin, hoursMinutes, zoneChanges } = report.clock;
const DAY = 86400;
const DAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];
const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const hasDates = origin !== null;

const decimals = new Intl.NumberFormat("en", { maximumFractionDigits: 6 });
// Thin spaces group digits in a way that nobody takes for a decimal mark.
const count = (value) => decimals.format(value).replaceAll(",", Math.abs(value) < 10000 ? "" : "\u202f");
const percent = (share, digits = 0) => `${(100 * share).toFixed(digits)}%`;
const plural = (amount, noun) => `${count(amount)} ${noun}${amount === 1 ? "" : "s"}`;
const twoDigits = (value) => String(value).padStart(2, "0");
const sentence = (name) => name[0].toUpperCase() + name.slice(1).replaceAll("-", " ");

function clockFace(seconds) {
  const whole = Math.round(Math.abs(seconds));
  const face = `${seconds < 0 ? "-" : ""}${Math.floor(whole / 3600)}:${twoDigits(Math.floor(whole / 60) % 60)}`;
  return whole % 60 ? `${face}:${twoDigits(whole % 60)}` : face;
}

const bareDuration = (ticks) => (hoursMinutes ? clockFace(ticks * tickSeconds) : count(ticks / ticksPerUnit));
const duration = (ticks) => bareDuration(ticks) + (hoursMinutes ? " h" : unit ? ` ${unit}` : "");

/** The seconds by which summer time has put the wall clock ahead since the start. */
const aheadAt = (ticks) => zoneChanges.findLast(([at]) => at <= ticks * tickSeconds)?.[1] ?? 0;
const secondsAt = (ticks) => Math.round(origin + ticks * tickSeconds) + aheadAt(ticks);
const intoDay = (seconds) => ((seconds % DAY) + DAY) % DAY;
const timeOfDay = (seconds) => clockFace(intoDay(seconds)).replace(/^\d:/, "0$&");

function day(seconds, withYear) {
  const date = new Date(1000 * seconds);
  const text = `${DAYS[date.getUTCDay()]} ${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]}`;
  return withYear ? `${text} ${date.getUTCFullYear()}` : text;
}

function moment(ticks, withYear = false) {
  return hasDates ? `${day(secondsAt(ticks), withYear)} ${timeOfDay(secondsAt(ticks))}` : duration(ticks);
}

const objectiveValue = (objective, value) => (objective.isTime ? duration(value) : count(value));

/** The least of 1, 2, 5, 10, 20 … times a power of ten that is at least `least`. */
function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 5, 10].map((factor) => factor * power).find((step) => step >= least);
}

function multiples(step, from, to) {
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.max(0, Math.floor(to / step) - first + 1) }, (_, i) => (first + i) * step + 0);
}

const clockStep = (least) => report.clock.steps.find((step) => step >= least) ?? DAY * roundStep(least / DAY);

/** At most about `room` marks `{at, label}` for an axis of durations, or of plain numbers. */
function valueMarks(isTime, from, to, room) {
  const least = Math.max(1, (to - from) / room);
  const scale = isTime ? ticksPerUnit : 1;
  const step = isTime && hoursMinutes ? clockStep(least * tickSeconds) / tickSeconds : roundStep(least / scale) * scale;
  return multiples(step, from, to).map((at) => ({ at, label: isTime ? bareDuration(at) : count(at) }));
}

/** Marks for the time axis. Those of periods carry the `width` that their label is centred in. */
function timeMarks(from, to, pixels) {
  if (isLots) {
    const width = report.lots.periodTicks;
    const step = width * roundStep(Math.max(1, (to - from) / width / (pixels / 30)));
    return multiples(step, Math.max(0, from - width), to - 1).map((at) => ({ at, label: count(at / width), width }));
  }
  if (!hasDates) return valueMarks(true, from, to, pixels / 80);
  const step = clockStep(Math.max(1, (to - from) / (pixels / 80)) * tickSeconds);
  // Counting from a Monday puts weekly marks on Mondays.
  const monday = 4 * DAY;
  // Between two changes of summer time the wall clock is steady.
  const edges = [from, ...zoneChanges.map(([at]) => at / tickSeconds).filter((at) => from < at && at < to), to];
  return edges.slice(1).flatMap((until, part) => {
    const [since, zero] = [edges[part], origin + aheadAt(edges[part])];
    const last = Math.round(zero + until * tickSeconds) - (until === to ? 0 : 1);
    return multiples(step, secondsAt(since) - monday, last - monday).map((offset) => {
      const seconds = monday + offset;
      const strong = intoDay(seconds) === 0;
      return { at: (seconds - zero) / tickSeconds, label: strong ? day(seconds) : timeOfDay(seconds), strong };
    });
  });
}
