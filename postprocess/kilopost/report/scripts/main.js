// Unpacks the page's data and Plotly, and puts each widget in its place.
import { showMaps } from "kilopost/maps.js";
import { showReplay } from "kilopost/replay.js";
import { showSeries } from "kilopost/series.js";

async function unpacked(id) {
  const packed = await fetch(`data:;base64,${document.getElementById(id).textContent}`);
  return new Response(packed.body.pipeThrough(new DecompressionStream("gzip"))).text();
}

const [library, data] = await Promise.all([unpacked("library"), unpacked("data")]);
document.head.append(Object.assign(document.createElement("script"), { textContent: library }));

const { widgets, colours } = JSON.parse(data);
const shows = { maps: showMaps, replay: showReplay, series: showSeries };
for (const place of document.querySelectorAll("[data-widget]")) {
  const widget = widgets[place.dataset.widget];
  place.parentElement.classList.add("live");
  await shows[widget.kind](place, widget, colours);
}
document.body.dataset.ready = "true";
