// Draws the shapes of plot/drawing.py.

const MARGIN_M = 500; // beyond the view, shapes are cut short

/**
 * `point(along, across)` gives a pixel. Without a `time`, all that is ever in force is drawn.
 * Loops that would crowd the `pixels` of the stretch are left out.
 */
export function drawRoad(context, road, [from, to], pixels, point, time) {
  const isInView = ({ points }) =>
    points.some(([along]) => along >= from) && points.some(([along]) => along <= to);
  const isInForce = (shape) => !(time < shape.begin_s || time >= shape.end_s);
  context.lineWidth = 1;
  for (const [kind, all] of Object.entries(road.shapes)) {
    const shapes = all.filter((shape) => isInView(shape) && isInForce(shape));
    if (kind === "loop" && shapes.length > pixels / 5) continue;
    context.fillStyle = context.strokeStyle = road.colours[kind];
    for (const { points } of shapes) {
      context.beginPath();
      for (const [along, across] of points) {
        context.lineTo(...point(Math.min(Math.max(along, from - MARGIN_M), to + MARGIN_M), across));
      }
      context.fill();
      context.stroke();
    }
  }
}

/** Those of the stretch that lie at least `room` metres after the last. */
export function labelsWithin(road, [from, to], room) {
  let last = -Infinity;
  return road.labels.filter(([at]) => {
    const fits = from <= at && at <= to && at - last >= room;
    if (fits) last = at;
    return fits;
  });
}
