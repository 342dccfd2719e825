// Draws a waveform on a canvas.

/* global clamp, countUpTo, formatTime */
/* exported Painter */

const LABEL_WIDTH = 76;
const RIGHT_MARGIN = 16;
const HANDLE_ROW = 22;
const BAND_ROW = 26;
const PIN_ROW = 34;
const SPAN_ROW = 22;
const AXIS_ROW = 26;
const LOCATOR_ROW = 14;
const CURSOR_NAMES = ["A", "B"];

const INK = "#1a1a1a";
const MUTED = "#606060";
const GRID = "#dddddd";
const HIGH = "#cfe5f3";
const CURSOR = "#5b2d90";
/** @type {Record<Tone, { line: string, fill: string }>} */
const TONES = {
  frame: { line: "#0072b2", fill: "#f1f1f1" },
  key: { line: "#9a6700", fill: "#fbecc4" },
  detection: { line: "#00795a", fill: "#d5efe6" },
  fault: { line: "#b84000", fill: "#fbe6da" },
  limit: { line: "#0072b2", fill: "#cfe5f3" },
};

/** Draws a scope. Lines are filled rectangles on whole device pixels, so they stay crisp. */
class Painter {
  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Scope} scope
   */
  constructor(canvas, scope) {
    this.canvas = canvas;
    this.scope = scope;
    this.context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    this.pinsTop = HANDLE_ROW + BAND_ROW * scope.recording.tracks.length;
    this.pinsBottom = this.pinsTop + PIN_ROW * scope.pins.length;
    this.spansTop = this.pinsBottom + AXIS_ROW;
    this.locatorTop = this.spansTop + SPAN_ROW * scope.view.spans.length;
    this.right = 0;
    canvas.style.height = `${this.locatorTop + LOCATOR_ROW}px`;
  }

  /** The width of the waves. */
  get width() {
    return Math.max(this.canvas.clientWidth - LABEL_WIDTH - RIGHT_MARGIN, 1);
  }

  /** @param {number} x */
  timeAt(x) {
    const { from, to } = this.scope;
    return from + ((x - LABEL_WIDTH) / this.width) * (to - from);
  }

  /** @param {number} time */
  x(time) {
    const { from, to } = this.scope;
    const share = (clamp(time, from, to) - from) / (to - from);
    return LABEL_WIDTH + share * (this.right - LABEL_WIDTH);
  }

  /** @type {(from: number, to?: number) => boolean} */
  isInView(from, to = from) {
    return to >= this.scope.from && from <= this.scope.to;
  }

  /** @type {(x: number, y: number, width: number, height: number, colour: string) => void} */
  box(x, y, width, height, colour) {
    const device = (/** @type {number} */ pixels) => Math.round(pixels * devicePixelRatio);
    this.context.fillStyle = colour;
    this.context.fillRect(device(x), device(y), device(width) || 1, device(height) || 1);
  }

  /** @type {(text: string, x: number, y: number, align: CanvasTextAlign, colour: string) => void} */
  text(text, x, y, align, colour) {
    this.context.fillStyle = colour;
    this.context.textAlign = align;
    this.context.fillText(text, x * devicePixelRatio, y * devicePixelRatio);
  }

  /** @param {string} text */
  textWidth(text) {
    return this.context.measureText(text).width / devicePixelRatio;
  }

  paint() {
    const { canvas, context, scope } = this;
    canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
    canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
    this.right = LABEL_WIDTH + this.width;
    context.font = `${13 * devicePixelRatio}px system-ui, sans-serif`;
    context.textBaseline = "middle";

    this.paintFindings();
    this.paintAxis();
    scope.recording.tracks.forEach((track, row) => this.paintTrack(track, HANDLE_ROW + BAND_ROW * row));
    scope.pins.forEach((pin, row) => {
      const weight = scope.view.emphasised.includes(scope.view.pins[row]) ? 2 : 1;
      this.paintPin(pin, this.pinsTop + PIN_ROW * row, weight);
    });
    scope.view.spans.forEach((span, row) => this.paintSpan(span, this.spansTop + SPAN_ROW * (row + 0.4)));
    this.paintCursors();
    this.paintLocator();
  }

  paintFindings() {
    const { spans, marks } = this.scope.view;
    const height = this.pinsBottom - this.pinsTop;
    for (const { from, to, tone } of spans) {
      if (tone === "fault" && this.isInView(from, to)) {
        this.box(this.x(from), this.pinsTop, this.x(to) - this.x(from), height, TONES.fault.fill);
      }
    }
    for (const mark of marks.filter((time) => this.isInView(time))) {
      this.box(this.x(mark), this.pinsTop, 1, height, TONES.fault.line);
      this.box(this.x(mark) - 3, this.pinsBottom - 4, 7, 8, TONES.fault.line);
    }
  }

  paintAxis() {
    const { from, to, view } = this.scope;
    const label = (/** @type {number} */ tick, /** @type {number} */ step) => formatTime(tick * step);
    const hasRoom = (/** @type {number} */ step) => {
      const ends = [from, to].map((time) => Math.round((time - view.zero) / step));
      const widths = ends.flatMap((tick) => [tick, tick + 1]).map((tick) => this.textWidth(label(tick, step)));
      return (step / (to - from)) * this.width > Math.max(...widths) + 28;
    };
    const steps = Array.from({ length: 57 }, (_, n) => [1, 2, 5][n % 3] * 10 ** Math.floor(n / 3));
    const step = steps.find(hasRoom) ?? to - from;
    const first = Math.ceil((from - view.zero) / step);
    const count = Math.floor((to - view.zero) / step) - first + 1;
    for (const tick of Array.from({ length: count }, (_, n) => first + n)) {
      const x = this.x(view.zero + tick * step);
      const half = this.textWidth(label(tick, step)) / 2;
      const isFinding = tick === 0 && view.marks.length > 0;
      if (!isFinding) this.box(x, this.pinsTop, 1, this.pinsBottom - this.pinsTop + 4, GRID);
      const labelX = Math.min(x, this.right + RIGHT_MARGIN - half);
      this.text(label(tick, step), labelX, this.pinsBottom + 15, "center", MUTED);
    }
    this.box(LABEL_WIDTH, this.pinsBottom, this.width, 1, MUTED);
  }

  /** @type {(track: Track, top: number) => void} */
  paintTrack({ name, bands }, top) {
    const middle = top + BAND_ROW / 2;
    this.text(name, LABEL_WIDTH - 10, middle, "right", MUTED);
    for (const { from, to, label, tone } of bands.filter((band) => this.isInView(band.from, band.to))) {
      const [left, right] = [this.x(from), this.x(to)];
      this.box(left, top + 2, right - left, BAND_ROW - 4, TONES[tone].fill);
      for (const edge of [from, to].filter((time) => this.isInView(time))) {
        this.box(this.x(edge), top + 2, 1, BAND_ROW - 4, TONES[tone].line);
      }
      if (right - left > 30) this.text(this.fitted(label, right - left - 8), left + 5, middle, "left", INK);
    }
  }

  /** @type {(text: string, width: number) => string} */
  fitted(text, width) {
    let kept = text;
    for (let length = text.length - 1; length > 0 && this.textWidth(kept) > width; length--) {
      kept = `${text.slice(0, length)}…`;
    }
    return kept;
  }

  /** @type {(pin: Pin, top: number, weight: number) => void} */
  paintPin({ label, times, levels }, top, weight) {
    const [high, low] = [top + 7, top + PIN_ROW - 7];
    const { from, to, recording } = this.scope;
    this.text(label, LABEL_WIDTH - 10, top + PIN_ROW / 2, "right", INK);
    const first = Math.max(countUpTo(times, from) - 1, 0);
    for (let change = first; change < times.length && times[change] <= to; change++) {
      const left = this.x(times[change]);
      const width = this.x(times[change + 1] ?? recording.length) - left;
      if (levels[change] === "x") {
        this.box(left, high, width, low - high, GRID);
        if (width > 14) this.text("x", left + width / 2, (high + low) / 2, "center", MUTED);
      } else if (levels[change] === "1") {
        this.box(left, high, width, 6, HIGH);
        this.box(left, high, width + weight, weight, INK);
      } else {
        this.box(left, low, width + weight, weight, INK);
      }
      if (change > 0 && times[change] >= from) this.box(left, high, weight, low - high + weight, INK);
    }
  }

  /** @type {(span: Band, y: number) => void} */
  paintSpan({ from, to, label, tone }, y) {
    if (!this.isInView(from, to)) return;
    const [left, right] = [this.x(from), this.x(to)];
    const colour = TONES[tone].line;
    this.box(left, y, right - left, 2, colour);
    for (const end of [from, to].filter((time) => this.isInView(time))) this.box(this.x(end), y - 6, 1, 14, colour);
    const width = this.textWidth(label);
    const labelLeft = right + 8 + width <= this.right ? right + 8 : Math.max(left - 8 - width, 4);
    this.box(labelLeft - 3, y - 8, width + 6, 18, "#ffffff");
    this.text(label, labelLeft, y + 1, "left", colour);
  }

  paintCursors() {
    const { cursors } = this.scope;
    cursors.forEach((time, cursor) => {
      if (!this.isInView(time)) return;
      const x = this.x(time);
      for (let y = HANDLE_ROW - 4; y < this.pinsBottom; y += 6) this.box(x, y, 1, 3, CURSOR);
      // The handles point away from each other, so that both can be seen when the cursors meet.
      const isLeft = cursor === 0 ? time <= cursors[1] : time < cursors[0];
      const left = isLeft ? x - 16 : x + 1;
      this.box(left, 2, 16, 16, CURSOR);
      this.text(CURSOR_NAMES[cursor], left + 8, 11, "center", "#ffffff");
    });
  }

  /** A bar that shows which part of the recording is in view. */
  paintLocator() {
    const { from, to, bounds, view } = this.scope;
    const x = (/** @type {number} */ time) =>
      LABEL_WIDTH + ((time - bounds[0]) / (bounds[1] - bounds[0])) * this.width;
    this.box(LABEL_WIDTH, this.locatorTop + 5, this.width, 4, GRID);
    for (const mark of view.marks) this.box(x(mark), this.locatorTop + 5, 2, 4, TONES.fault.line);
    this.box(x(from), this.locatorTop + 2, Math.max(x(to) - x(from), 4), 10, MUTED);
  }
}
