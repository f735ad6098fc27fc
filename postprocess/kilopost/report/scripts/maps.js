// Speed maps that zoom together, beside a drawing of the road that follows them.
import { choices, contextOf, element } from "kilopost/controls.js";
import { asText, font, settings, timeAxis } from "kilopost/plotting.js";
import { drawRoad, labelsWithin } from "kilopost/road.js";

const HEIGHT = 480;
const MARGIN = { t: 30, b: 115, l: 55, r: 10 };
const ROAD_PIXELS = 52;

function traceOf(panel, index, count, time, colours) {
  const scale = colours[panel.signed ? "difference" : "speed"];
  const share = count === 1 ? 1 : (panel.signed ? 1 : count - 1) / count;
  return {
    type: "heatmap",
    x: panel.times.map(time.of),
    y: panel.positions.map((metres) => metres / 1000),
    z: panel.speeds,
    xaxis: `x${index + 1}`,
    zmin: panel.signed ? -panel.top : 0,
    zmax: panel.top,
    colorscale: scale.map((colour, turn) => [turn / (scale.length - 1), colour]),
    showscale: index === 0 || panel.signed,
    colorbar: {
      orientation: "h",
      thickness: 10,
      outlinewidth: 0,
      len: Math.min(share, 0.6),
      x: panel.signed ? 1 - share / 2 : share / 2,
      y: -0.15,
      yanchor: "top",
      title: {
        text: panel.signed ? "Faster than the base (km/h)" : "Speed (km/h)",
        side: "top",
      },
    },
    hoverongaps: false,
    hovertemplate: `%{z} km/h at km %{y:.2f}, %{x}${time.unit}<extra></extra>`,
  };
}

function layoutOf(panels, whole, time, colours) {
  const layout = {
    height: HEIGHT,
    margin: { ...MARGIN, autoexpand: false },
    font,
    uirevision: "kept",
    plot_bgcolor: colours.none,
    yaxis: {
      title: { text: "Position (km)" },
      range: [whole.positions[0] / 1000, whole.positions.at(-1) / 1000],
      showgrid: false,
      zeroline: false,
    },
    annotations: [],
  };
  panels.forEach((panel, index) => {
    const domain = [index / panels.length, (index + 1) / panels.length - 0.02];
    layout[index ? `xaxis${index + 1}` : "xaxis"] = {
      ...structuredClone(time.layout),
      domain,
      range: [whole.times[0], whole.times.at(-1)].map(time.of),
      matches: index ? "x" : undefined,
      showgrid: false,
      zeroline: false,
    };
    const place = {
      x: domain[0],
      y: 1,
      xref: "paper",
      yref: "paper",
      xanchor: "left",
      yanchor: "bottom",
    };
    if (panel.title) {
      layout.annotations.push({ text: asText(panel.title), showarrow: false, ...place });
    }
  });
  return layout;
}

function drawBeside(canvas, road, [low, high]) {
  const width = canvas.clientWidth;
  const context = contextOf(canvas, width, HEIGHT);
  const pixels = HEIGHT - MARGIN.t - MARGIN.b;
  const [left, right] = road.breadth;
  const lane = Math.min(14, ROAD_PIXELS / (right - left));
  const height = (along) => MARGIN.t + pixels * (high - along) / (high - low);
  const edge = width - lane * (right - left);
  context.save();
  context.beginPath();
  context.rect(0, MARGIN.t, width, pixels);
  context.clip();
  drawRoad(
    context,
    road,
    [low, high],
    pixels,
    (along, across) => [edge + lane * (across - left), height(along)],
  );
  context.restore();
  Object.assign(context, { fillStyle: font.color, textAlign: "right", textBaseline: "middle" });
  for (const [at, text] of labelsWithin(road, [low, high], 16 * (high - low) / pixels)) {
    context.fillText(text, edge - 4, height(at), edge - 4);
  }
}

export async function showMaps(place, { views, roads, clock }, colours) {
  const whole = views[0].panels[0];
  const time = timeAxis(whole.times.at(-1), clock);
  const canvas = element("canvas", { role: "img", ariaLabel: "The road" });
  canvas.style.width = `${ROAD_PIXELS + (roads.some((road) => road.labels.length) ? 80 : 0)}px`;
  const plot = element("div", { className: "plot" });
  const note = element("span");
  let view;

  const drawTheRoad = () =>
    drawBeside(canvas, roads[view.road], plot.layout.yaxis.range.map((km) => 1000 * km));
  const show = ([chosen]) => {
    view = chosen ?? { panels: [], road: 0, note: "There is no map of that lane and class." };
    note.textContent = view.note;
    const traces = view.panels.map((panel, index) =>
      traceOf(panel, index, view.panels.length, time, colours)
    );
    return Plotly.react(plot, traces, layoutOf(view.panels, whole, time, colours), settings);
  };
  const { bar, chosen } = choices(views, show);
  bar.append(note);
  place.append(bar, element("div", { className: "beside" }, canvas, plot));
  await show(chosen());
  drawTheRoad();
  plot.on("plotly_afterplot", drawTheRoad);

  // A double click zooms out, and must not also leave the map.
  let going;
  plot.on("plotly_doubleclick", () => clearTimeout(going));
  plot.on("plotly_click", ({ points: [{ curveNumber, pointIndex: [row, column] }] }) => {
    const { times, positions } = view.panels[curveNumber];
    const middle = (edges, index) => (edges[index] + edges[index + 1]) / 2;
    const detail = { time: middle(times, column), place: middle(positions, row) };
    clearTimeout(going);
    going = setTimeout(
      () =>
        place.closest("section").dispatchEvent(new CustomEvent("visit", { detail, bubbles: true })),
      350,
    );
  });
}
