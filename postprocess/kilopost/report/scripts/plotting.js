// What the Plotly figures share.

export const settings = {
  responsive: true,
  displaylogo: false,
  doubleClick: "reset",
  modeBarButtons: [["zoom2d", "pan2d", "resetScale2d", "toImage"]],
};

export const font = { family: "system-ui, sans-serif", size: 12, color: "#1c1c1c" };

/** Plotly reads some tags and its own templates in a text. */
export function asText(name) {
  return name.replace(/[&<>%$]/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

export function formatTime(seconds, clock) {
  const whole = Math.floor(seconds + (clock ?? 0) + 1e-6);
  const twoDigits = (number) => String(number).padStart(2, "0");
  return `${Math.floor(whole / 3600)}:${twoDigits(Math.floor(whole / 60) % 60)}:${
    twoDigits(whole % 60)
  }`;
}

/** The layout of an axis of time, and the conversion of seconds to its values. */
export function timeAxis(duration, clock) {
  if (clock !== null) {
    const tickformatstops = [
      { dtickrange: [null, 59999], value: "%H:%M:%S" },
      { dtickrange: [60000, null], value: duration > 86400 ? "day %j %H:%M" : "%H:%M" },
    ];
    return {
      layout: {
        type: "date",
        tickformatstops,
        hoverformat: "%H:%M:%S",
        title: { text: "Time of day", standoff: 4 },
      },
      of: (seconds) => new Date(1000 * (clock + seconds)).toISOString().slice(0, -1),
      unit: "",
    };
  }
  const [size, name] = duration > 4 * 3600 ? [3600, "h"] : duration > 600 ? [60, "min"] : [1, "s"];
  return {
    layout: { hoverformat: ".2f", title: { text: `Time (${name})`, standoff: 4 } },
    of: (seconds) => seconds / size,
    unit: ` ${name}`,
  };
}
