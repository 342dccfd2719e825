// Puts a waveform that zooms, pans and measures in the place of each still diagram.

/* global HANDLE_ROW, LABEL_WIDTH, Painter, Scope, formatTime */

/** A cursor jumps to an edge, and is picked up, within this many pixels. */
const REACH = 8;

/** One waveform on the page: connects the mouse, the keys and the buttons to its scope. */
class Explorer {
  /**
   * @param {HTMLElement} element
   * @param {Scope} scope
   */
  constructor(element, scope) {
    this.scope = scope;
    this.element = element;
    this.canvas = /** @type {HTMLCanvasElement} */ (element.querySelector("canvas"));
    this.painter = new Painter(this.canvas, scope);
    this.isOnScreen = false;
    /** The cursor that the next click places. */
    this.nextCursor = 0;
    /** @type {{ startX: number, lastX: number, cursor: number, onLocator: boolean, moved: boolean } | null} */
    this.drag = null;

    for (const button of element.querySelectorAll("button")) {
      button.addEventListener("click", () => this.act(button.value));
    }
    this.canvas.addEventListener("keydown", (event) => {
      if (!event.ctrlKey && !event.metaKey && !event.altKey && this.act(event.key)) event.preventDefault();
    });
    this.canvas.addEventListener("wheel", (event) => this.onWheel(event), { passive: false });
    this.canvas.addEventListener("pointerdown", (event) => this.onPress(event));
    this.canvas.addEventListener("pointermove", (event) => this.onMove(event));
    this.canvas.addEventListener("pointerup", (event) => this.onRelease(event));
    this.canvas.addEventListener("pointercancel", () => (this.drag = null));
    new ResizeObserver(() => this.update()).observe(this.canvas);
    // A report may have a hundred waveforms, and each that is painted takes megabytes.
    const onScroll = (/** @type {IntersectionObserverEntry[]} */ entries) => {
      this.isOnScreen = entries[entries.length - 1].isIntersecting;
      this.update();
    };
    new IntersectionObserver(onScroll, { rootMargin: "100%" }).observe(this.canvas);
    this.isOnScreen = this.canvas.getBoundingClientRect().top < 2 * innerHeight;
    this.update();
  }

  update() {
    const { from, to, recording } = this.scope;
    const rounded = (/** @type {number} */ time) => {
      const unit = 10 ** Math.max(Math.floor(Math.log10(to - from)) - 2, 0);
      return formatTime(Math.round((recording.start + time) / unit) * unit);
    };
    this.write(".range", `${rounded(from)} to ${rounded(to)}`);
    this.write("output", this.scope.measurement());
    if (this.isOnScreen && this.canvas.clientWidth > 0) this.painter.paint();
  }

  /** @type {(selector: string, text: string) => void} */
  write(selector, text) {
    const target = this.element.querySelector(selector);
    if (target && target.textContent !== text) target.textContent = text;
  }

  /**
   * Does what a key stands for, and says whether it stands for anything. A button has a key as its value.
   * @param {string} key
   */
  act(key) {
    const { scope } = this;
    /** @type {Record<string, (() => void) | undefined>} */
    const actions = {
      "+": () => scope.zoom(2),
      "=": () => scope.zoom(2),
      "-": () => scope.zoom(0.5),
      ArrowLeft: () => scope.pan(-0.25),
      ArrowRight: () => scope.pan(0.25),
      0: () => scope.reset(),
      f: () => scope.showAll(),
      a: () => scope.stepCursor(0, true),
      A: () => scope.stepCursor(0, false),
      b: () => scope.stepCursor(1, true),
      B: () => scope.stepCursor(1, false),
    };
    actions[key]?.();
    this.update();
    return key in actions;
  }

  /** @param {MouseEvent} event */
  xOf(event) {
    return event.clientX - this.canvas.getBoundingClientRect().left;
  }

  /** @param {WheelEvent} event */
  onWheel(event) {
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30;
    if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
      this.scope.pan(((event.deltaX || event.deltaY) * pixels) / this.painter.width);
    } else if (event.ctrlKey || document.activeElement === this.canvas) {
      this.scope.zoom(2 ** ((-event.deltaY * pixels) / 200), this.painter.timeAt(this.xOf(event)));
    } else {
      return; // The page scrolls past a waveform that has not been clicked.
    }
    event.preventDefault();
    this.update();
  }

  /**
   * The cursor under the pointer, or -1.
   * @param {PointerEvent} event
   */
  cursorAt(event) {
    const { scope, painter } = this;
    const time = painter.timeAt(this.xOf(event));
    const isOnHandles = event.offsetY < HANDLE_ROW;
    const reach = ((scope.to - scope.from) / painter.width) * (isOnHandles ? 2 * REACH : REACH / 2);
    const [toA, toB] = scope.cursors.map((cursor) => Math.abs(cursor - time));
    if (Math.min(toA, toB) > reach) return -1;
    return toA < toB || (toA === toB && time < scope.cursors[0]) ? 0 : 1;
  }

  /** @param {PointerEvent} event */
  onPress(event) {
    if (event.button !== 0) return;
    const x = this.xOf(event);
    const onLocator = event.offsetY >= this.painter.locatorTop;
    this.drag = { startX: x, lastX: x, cursor: this.cursorAt(event), onLocator, moved: onLocator };
    if (event.isTrusted) this.canvas.setPointerCapture(event.pointerId);
    this.onMove(event);
  }

  /** @param {PointerEvent} event */
  onMove(event) {
    const { drag, scope, painter } = this;
    if (!drag) {
      this.canvas.style.cursor = this.cursorAt(event) < 0 ? "" : "col-resize";
      return;
    }
    const x = this.xOf(event);
    drag.moved ||= Math.abs(x - drag.startX) > 3;
    if (!drag.moved) return;
    if (drag.onLocator) {
      const [first, last] = scope.bounds;
      const length = scope.to - scope.from;
      scope.show(first + ((x - LABEL_WIDTH) / painter.width) * (last - first) - length / 2, length);
    } else if (drag.cursor >= 0) {
      this.place(drag.cursor, x);
    } else {
      scope.pan((drag.lastX - x) / painter.width);
    }
    drag.lastX = x;
    this.update();
  }

  /** @param {PointerEvent} event */
  onRelease(event) {
    if (this.drag && !this.drag.moved) {
      this.place(this.nextCursor, this.xOf(event));
      this.nextCursor = 1 - this.nextCursor;
      this.update();
    }
    this.drag = null;
  }

  /** @type {(cursor: number, x: number) => void} */
  place(cursor, x) {
    const { scope, painter } = this;
    const reach = ((scope.to - scope.from) / painter.width) * REACH;
    scope.cursors[cursor] = scope.snap(painter.timeAt(x), reach);
  }
}

const controls = /** @type {HTMLTemplateElement} */ (document.getElementById("explorer"));
for (const figure of document.querySelectorAll("[data-view]")) {
  /** @type {View} */
  const view = JSON.parse(figure.getAttribute("data-view") ?? "");
  /** @type {Recording} */
  const recording = JSON.parse(document.getElementById(view.recording)?.textContent ?? "");
  const element = /** @type {HTMLElement} */ (controls.content.children[0].cloneNode(true));
  figure.append(element);
  figure.classList.add("live");
  const explorer = new Explorer(element, new Scope(recording, view));
  if (view.marks.length > 0) explorer.write(".zero", `0 on the axis is ${formatTime(recording.start + view.zero)}`);
}
