// Draws one moment of a replay: each recording's road in rows, like lines of text.
import { contextOf } from "kilopost/controls.js";
import { drawRoad, labelsWithin } from "kilopost/road.js";

const LANE = 13; // pixels
const ABOVE = 20; // for the labels
const BELOW = 22; // for the kiloposts
const INK = "#1c1c1c";

function drawKiloposts(context, [from, to], x, y) {
  const spacing = [20, 50, 100, 200, 500, 1000, 5000].find((each) => (to - from) / each <= 12);
  context.textAlign = "center";
  for (let at = Math.ceil(from / spacing) * spacing; at <= to; at += spacing) {
    context.fillRect(x(at), y, 1, 4);
    if (x(at) > 20 && x(at) < x(to) - 20) context.fillText(`${at / 1000} km`, x(at), y + 15);
  }
}

function drawRow(context, width, top, recording, stretch, { time, vehicles, colourOf, followed }) {
  const { road, classes } = recording;
  const scale = width / (stretch[1] - stretch[0]);
  const x = (along) => scale * (along - stretch[0]);
  const y = (across) => top + ABOVE + LANE * (across - road.breadth[0]);
  drawRoad(context, road, stretch, width, (along, across) => [x(along), y(across)], time);

  context.fillStyle = "#666";
  drawKiloposts(context, stretch, x, y(road.breadth[1]));
  Object.assign(context, { fillStyle: INK, textAlign: "left" });
  const waiting = new Map(recording.queuesAt(time));
  const labels = new Map([
    ...[...waiting.keys()].map((at) => [at, ""]),
    ...labelsWithin(road, stretch, 130 / scale),
  ]);
  for (const [at, name] of labels) {
    const text = [name, waiting.has(at) && `${waiting.get(at)} waiting`].filter(Boolean).join(": ");
    const left = Math.min(x(at), width - context.measureText(text).width);
    if (stretch[0] <= at && at <= stretch[1]) context.fillText(text, left, top + ABOVE - 5);
  }

  const drawn = [];
  for (const vehicle of vehicles) {
    const length = Math.max(scale * classes[vehicle.kind].length, 2);
    const [front, middle] = [x(vehicle.place), y(road.side * (vehicle.track + 0.5))];
    if (front < 0 || front - length > width) continue;
    const box = [front - length, middle - 0.32 * LANE, length, 0.64 * LANE];
    Object.assign(context, { fillStyle: colourOf(vehicle), strokeStyle: INK, lineWidth: 0.4 });
    context.fillRect(...box);
    context.strokeRect(...box);
    if (vehicle.id === followed) {
      context.lineWidth = 1.5;
      context.strokeRect(box[0] - 3, box[1] - 3, box[2] + 6, box[3] + 6);
    }
    drawn.push({ id: vehicle.id, recording, x: front - length / 2, y: middle });
  }
  return drawn;
}

/** `scenes` has what each recording shows. Returns where each vehicle was drawn. */
export function drawStage(canvas, scenes, [from, to], rows) {
  const heightOf = ({ road }) => ABOVE + BELOW + LANE * (road.breadth[1] - road.breadth[0]);
  const titleOf = ({ name }) => (name ? 22 : 0);
  const width = canvas.clientWidth;
  const height = scenes.reduce(
    (sum, { recording }) => sum + titleOf(recording) + rows * heightOf(recording),
    0,
  );
  const context = contextOf(canvas, width, height);
  const length = (to - from) / rows;
  let top = 0;
  return scenes.flatMap((scene) => {
    const { recording } = scene;
    context.save();
    Object.assign(context, { font: `bold ${context.font}`, fillStyle: INK, textAlign: "left" });
    context.fillText(recording.name, 0, top + 17);
    context.restore();
    top += titleOf(recording);
    return Array.from({ length: rows }, (_, row) => {
      const stretch = [from + row * length, from + (row + 1) * length];
      const drawn = drawRow(context, width, top, recording, stretch, scene);
      top += heightOf(recording);
      return drawn;
    }).flat();
  });
}
