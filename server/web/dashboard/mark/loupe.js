// A magnifier, held clear of the finger that it follows.

import { h } from "../lib/dom.js";

const SIZE = 168;
const GAP = 36;
const LEAST_SCALE = 4;

/**
 * @param {import("../parts/stage.js").Stage} stage
 * @returns {(pixel: Pixel | null) => void} Shows it about that pixel, or hides it.
 */
export function addLoupe(stage) {
  const side = Math.round(SIZE * devicePixelRatio);
  const canvas = h("canvas", { class: "loupe", width: side, height: side, hidden: true });
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  canvas.style.width = `${SIZE}px`;
  stage.element.append(canvas);
  return (pixel) => {
    canvas.hidden = pixel === null;
    if (pixel === null) return;
    const scale = Math.max(LEAST_SCALE, 2.5 * stage.scale) * devicePixelRatio;
    pen.resetTransform();
    pen.clearRect(0, 0, side, side);
    pen.setTransform(scale, 0, 0, scale, side / 2, side / 2);
    pen.drawImage(stage.image, -pixel.u - 0.5, -pixel.v - 0.5, stage.width, stage.height);
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, side / 2, side / 2);
    const sights = new Path2D(`M5 0H${SIZE}M-5 0H-${SIZE}M0 5V${SIZE}M0 -5V-${SIZE}`);
    for (const [strokeStyle, lineWidth] of [
      ["#000a", 3],
      ["#ffe14d", 1],
    ]) {
      Object.assign(pen, { strokeStyle, lineWidth }).stroke(sights);
    }

    const { x, y } = stage.toPoint(pixel);
    const left = x > SIZE + GAP ? x - GAP - SIZE : x + GAP;
    canvas.style.transform = `translate(${left}px, ${Math.max(y - GAP - SIZE, 4)}px)`;
  };
}
