// Values over time, in panels that zoom together.
import { choices, element } from "kilopost/controls.js";
import { asText, font, settings, timeAxis } from "kilopost/plotting.js";

export async function showSeries(place, { lines, labels, clock }, colours) {
  const duration = lines.reduce((longest, line) => Math.max(longest, line.times.at(-1)), 0);
  const time = timeAxis(duration, clock);
  const plot = element("div");

  const show = (shown) => {
    const traces = shown.flatMap((line, turn) =>
      line.values.map((values, panel) => ({
        x: line.times.map(time.of),
        y: values,
        yaxis: `y${panel + 1}`,
        name: asText(line.name),
        hoverlabel: { namelength: -1 },
        legendgroup: String(turn),
        showlegend: panel === 0,
        mode: values.length < 40 ? "lines+markers" : "lines",
        line: {
          width: 1.5,
          color: colours.series[turn % colours.series.length],
          dash: turn < colours.series.length ? "solid" : "dot",
        },
      }))
    );
    const layout = {
      height: 120 + 160 * labels.length,
      margin: { t: 30, b: 45, l: 65, r: 10 },
      font,
      uirevision: "kept",
      hovermode: "x unified",
      showlegend: true,
      legend: { orientation: "h", y: 1.02, yanchor: "bottom" },
      grid: { rows: labels.length, columns: 1, ygap: 0.12 },
      xaxis: structuredClone(time.layout),
    };
    labels.forEach((text, panel) => {
      layout[panel ? `yaxis${panel + 1}` : "yaxis"] = { title: { text }, rangemode: "tozero" };
    });
    return Plotly.react(plot, traces, layout, settings);
  };
  const { bar, chosen } = choices(lines, show);
  place.append(bar, plot);
  await show(chosen());
}
