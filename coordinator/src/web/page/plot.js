// The plot of states by level. Levels fall as a count goes on, so the highest is on the left.

import { svg } from "./dom.js";
import { counted, short } from "./format.js";

const HEIGHT = 230;
const MARGIN = { top: 10, right: 8, bottom: 42, left: 46 };

/**
 * The least of 1, 2, 5, 10, 20, ... that is at least `step`.
 * @param {number} step
 */
function roundStep(step) {
  const power = 10 ** Math.floor(Math.log10(Math.max(step, 1)));
  return power * ([1, 2, 5].find((factor) => power * factor >= step) ?? 10);
}

/** @type {(step: number, last: number) => number[]} */
const multiples = (step, last) => Array.from({ length: Math.floor(last / step) + 1 }, (_, index) => index * step);

/**
 * The ticks of the vertical axis, and the share of its height at which a value lies.
 * @type {(most: number, logarithmic: boolean) => {ticks: number[], share: (value: number) => number}}
 */
function axis(most, logarithmic) {
  const reach = Math.max(logarithmic ? Math.log10(most) : most, 1);
  const step = roundStep(reach / 5);
  if (logarithmic) {
    return { ticks: multiples(step, reach).map((power) => 10 ** power), share: (value) => Math.log10(value) / reach };
  }
  const top = Math.ceil(reach / step) * step;
  return { ticks: multiples(step, top), share: (value) => value / top };
}

/**
 * @param {import("./status.d.ts").Job} job
 * @param {number} width in pixels
 * @param {boolean} logarithmic
 */
export function plot(job, width, logarithmic) {
  const levels = Object.entries(job.states_by_level).filter(([, states]) => states > 0);
  const { ticks, share } = axis(Math.max(1, ...levels.map(([, states]) => states)), logarithmic);
  const [floor, right] = [HEIGHT - MARGIN.bottom, width - MARGIN.right];
  const slot = (right - MARGIN.left) / (job.letters + 1);
  const thickness = slot > 4 ? Math.min(slot * 0.8, 40) : slot;
  const x = (/** @type {number} */ level) => MARGIN.left + (job.letters - level + 0.5) * slot;
  const y = (/** @type {number} */ states) => floor - share(states) * (floor - MARGIN.top);

  /** @type {(level: number, height: number, kind: string, title: string) => Element} */
  const column = (level, height, kind, title) =>
    svg(
      "rect",
      { class: kind, x: x(level) - thickness / 2, y: floor - height, width: thickness, height },
      svg("title", {}, `Level ${level}: ${title}`),
    );
  const grid = ticks.flatMap((tick) => [
    svg("line", { x1: MARGIN.left, x2: right, y1: y(tick), y2: y(tick) }),
    svg("text", { x: MARGIN.left - 8, y: y(tick) + 4, "text-anchor": "end" }, short(tick)),
  ]);
  const labels = multiples(roundStep(44 / slot), job.letters).map((level) =>
    svg("text", { x: x(level), y: floor + 17, "text-anchor": "middle" }, String(level))
  );
  const bars = levels.map(([key, states]) => {
    const kind = Number(key) === job.level ? "bar current" : "bar";
    return column(Number(key), Math.max(floor - y(states), 1.5), kind, counted(states, "state"));
  });
  return svg(
    "svg",
    { id: "plot", viewBox: `0 0 ${width} ${HEIGHT}`, role: "img", "aria-label": "States by level" },
    svg("g", {}, job.level !== null && column(job.level, floor - MARGIN.top, "marker", "the count is here")),
    svg("g", {}, ...grid),
    svg("g", {}, ...labels),
    svg("g", {}, ...bars),
    svg(
      "text",
      { x: (MARGIN.left + right) / 2, y: HEIGHT - 4, "text-anchor": "middle" },
      "level: the facets or letters still to be placed",
    ),
  );
}
