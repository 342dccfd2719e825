// The state of a waveform that zooms, pans and measures. html/explorer.rs writes its data.
// All times are picoseconds since the start of their recording.

/* exported Scope */

/**
 * @typedef {{ from: number, to: number, label: string, tone: Tone }} Band
 * @typedef {"frame" | "key" | "detection" | "fault" | "limit"} Tone
 * @typedef {{ name: string, bands: Band[] }} Track
 * @typedef {{ label: string, gaps: number[], levels: string }} PackedPin
 * @typedef {{ label: string, times: number[], levels: string }} Pin
 * @typedef {{ start: number, length: number, unit: number, sample_period: number,
 *             tracks: Track[], pins: PackedPin[] }} Recording
 * @typedef {{ recording: string, from: number, to: number, zero: number, pins: number[],
 *             emphasised: number[], marks: number[], spans: Band[], cursors: number[] }} View
 */

const SHORTEST_VIEW = 20;

/**
 * Exact, in the unit that fits, such as `1.25 µs`.
 * @param {number} ps
 */
function formatTime(ps) {
  const units = ["ps", "ns", "µs", "ms", "s"];
  const whole = Math.round(ps);
  const thousands = Math.min(Math.floor((String(Math.abs(whole)).length - 1) / 3), 4);
  const digits = (whole / 1000 ** thousands).toFixed(3 * thousands);
  return whole === 0 ? "0" : `${Number(digits)} ${units[thousands]}`;
}

/** @param {number} ps A period. */
function formatRate(ps) {
  const units = ["Hz", "kHz", "MHz", "GHz", "THz"];
  const hertz = 1e12 / ps;
  const thousands = clamp(Math.floor(Math.log10(hertz) / 3), 0, 4);
  return `${Number((hertz / 1000 ** thousands).toPrecision(4))} ${units[thousands]}`;
}

/** @type {(value: number, least: number, most: number) => number} */
const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

/**
 * How many of the rising `times` are at or before `time`.
 * @param {number[]} times
 * @param {number} time
 */
function countUpTo(times, time) {
  let [low, high] = [0, times.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (times[middle] <= time) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * @param {PackedPin} pin
 * @param {number} unit
 * @returns {Pin}
 */
function unpack({ label, gaps, levels }, unit) {
  let time = 0;
  return { label, levels, times: gaps.map((gap) => (time += gap * unit)) };
}

/** What one waveform shows: its range of time and its cursors. It knows nothing of the page. */
class Scope {
  /**
   * @param {Recording} recording
   * @param {View} view
   */
  constructor(recording, view) {
    this.recording = recording;
    this.view = view;
    this.pins = view.pins.map((number) => unpack(recording.pins[number], recording.unit));
    this.clock = unpack(recording.pins[0], recording.unit);
    this.from = view.from;
    this.to = view.to;
    this.cursors = [...view.cursors];
  }

  reset() {
    this.from = this.view.from;
    this.to = this.view.to;
    this.cursors = [...this.view.cursors];
  }

  /** The first view may reach past the recording, to show a whole limit. */
  get bounds() {
    return [Math.min(0, this.view.from), Math.max(this.recording.length, this.view.to)];
  }

  /** @type {(from: number, length: number) => void} */
  show(from, length) {
    const [first, last] = this.bounds;
    const fitting = Math.min(Math.max(length, SHORTEST_VIEW), last - first);
    this.from = clamp(from, first, last - fitting);
    this.to = this.from + fitting;
  }

  showAll() {
    this.show(0, Infinity);
  }

  /** @param {number} share Of the width, to the right. */
  pan(share) {
    const length = this.to - this.from;
    this.show(this.from + share * length, length);
  }

  /**
   * @param {number} factor Over 1 zooms in.
   * @param {number} fixed The time that keeps its place: by default the finding, if it is in view.
   */
  zoom(factor, fixed = this.focus()) {
    const length = Math.max((this.to - this.from) / factor, SHORTEST_VIEW);
    const share = (fixed - this.from) / (this.to - this.from);
    this.show(fixed - share * length, length);
  }

  focus() {
    const { zero, marks } = this.view;
    const isInView = marks.length > 0 && zero >= this.from && zero <= this.to;
    return isInView ? zero : (this.from + this.to) / 2;
  }

  /**
   * The nearest edge within `reach`, or else the time itself.
   * @type {(time: number, reach: number) => number}
   */
  snap(time, reach) {
    const near = this.pins.flatMap(({ times }) => {
      const next = countUpTo(times, time);
      return times.slice(Math.max(next - 1, 0), next + 1);
    });
    near.sort((a, b) => Math.abs(a - time) - Math.abs(b - time));
    return Math.abs(near[0] - time) <= reach ? near[0] : Math.round(clamp(time, this.from, this.to));
  }

  /** @type {(cursor: number, forward: boolean) => void} */
  stepCursor(cursor, forward) {
    const time = this.cursors[cursor];
    const edges = this.pins
      .map(({ times }) => times[forward ? countUpTo(times, time) : countUpTo(times, time - 1) - 1])
      .filter((edge) => edge !== undefined);
    if (edges.length === 0) return;
    const edge = forward ? Math.min(...edges) : Math.max(...edges);
    this.cursors[cursor] = edge;
    const length = this.to - this.from;
    if (edge < this.from || edge > this.to) this.show(edge - length / 2, length);
  }

  /** Where the cursors are, and what lies between them. */
  measurement() {
    const { start, sample_period: period } = this.recording;
    const [a, b] = this.cursors;
    let text = `A ${formatTime(start + a)}   B ${formatTime(start + b)}   B − A = ${formatTime(b - a)}`;
    if (period > 0) text += ` ± ${formatTime(Number(period.toPrecision(3)))}`;
    if (a === b) return text;
    const { times, levels } = this.clock;
    const between = levels.slice(
      Math.max(countUpTo(times, Math.min(a, b)) - 1, 0),
      countUpTo(times, Math.max(a, b)),
    );
    const clocks = between.split("01").length - 1;
    return `${text}   ${formatRate(Math.abs(b - a))}   ${clocks} rising CLK`;
  }
}
