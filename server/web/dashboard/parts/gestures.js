// Turns pointers into a stage's zoom and pan, and into its tool's drags. One pointer is the tool's,
// if the tool wants it. Two fingers, Shift and the other mouse buttons always move the picture.

/** @typedef {import("./stage.js").Point} Point */

const CLICK_SLACK = 4;
const MOUSE_REACH = 12;
const FINGER_REACH = 24;

/** @type {(a: Point, b: Point) => number} */
export const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

/** @param {import("./stage.js").Stage} stage */
export function listenForGestures(stage) {
  const { surface } = stage;
  /** @type {Map<number, Point>} */
  const pointers = new Map();
  /** @type {import("./stage.js").Drag | null} */
  let drag = null;
  let start = { x: 0, y: 0 };

  /** @param {MouseEvent} event */
  function pointOf(event) {
    const { left, top } = surface.getBoundingClientRect();
    return { x: event.clientX - left, y: event.clientY - top };
  }

  /** @param {"end" | "cancel"} how */
  function release(how) {
    drag?.[how]();
    drag = null;
  }

  surface.addEventListener("pointerdown", (event) => {
    surface.setPointerCapture(event.pointerId);
    start = pointOf(event);
    pointers.set(event.pointerId, start);
    release("cancel");
    if (pointers.size > 1 || event.button !== 0 || event.shiftKey) return;
    const reach = event.pointerType === "mouse" ? MOUSE_REACH : FINGER_REACH;
    drag = stage.tool?.press(start, reach) ?? null;
  });

  surface.addEventListener("pointermove", (event) => {
    const at = pointOf(event);
    const last = pointers.get(event.pointerId);
    if (!last) return stage.tool?.hover?.(at);
    pointers.set(event.pointerId, at);
    if (drag?.yieldsToPan && event.pointerType === "mouse" && distance(at, start) > CLICK_SLACK)
      release("cancel");
    if (drag) return drag.move(at);
    const other = [...pointers.values()].find((point) => point !== at);
    if (other && distance(last, other) > 0) {
      const middle = { x: (last.x + other.x) / 2, y: (last.y + other.y) / 2 };
      stage.zoom(distance(at, other) / distance(last, other), middle);
    }
    stage.pan((at.x - last.x) / pointers.size, (at.y - last.y) / pointers.size);
  });

  surface.addEventListener("pointerup", (event) => {
    pointers.delete(event.pointerId);
    release("end");
  });
  surface.addEventListener("pointercancel", (event) => {
    pointers.delete(event.pointerId);
    release("cancel");
  });
  surface.addEventListener("pointerleave", () => stage.tool?.hover?.(null));
  surface.addEventListener("contextmenu", (event) => event.preventDefault());
  surface.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 32);
      stage.zoom(Math.exp(-pixels / (event.ctrlKey ? 100 : 400)), pointOf(event));
    },
    { passive: false },
  );
}
