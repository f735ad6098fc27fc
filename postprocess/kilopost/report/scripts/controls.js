// Elements of the page. A name only ever becomes a text node.

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** `options` are pairs of a value and its text. */
export function menu(label, options, value, onchange) {
  const entries = options.map(([each, text]) => element("option", { value: each }, text));
  const select = element("select", { onchange, ariaLabel: label }, ...entries);
  select.value = value;
  return { select, label: element("label", {}, label, select) };
}

/** Menus for what the items' `when` lists. `onchange` gets the items to show. */
export function choices(items, onchange) {
  const names = [...new Set(items.flatMap((item) => Object.keys(item.when)))];
  const menus = names.map((name) => {
    const options = [...new Set(items.flatMap((item) => item.when[name]))];
    const pairs = options.map((option) => [option, option]);
    const made = menu(name, pairs, options[0], () => onchange(chosen()));
    made.label.hidden = options.length < 2;
    return { name, ...made };
  });
  const chosen = () =>
    items.filter((item) =>
      menus.every(({ name, select }) => item.when[name].includes(select.value))
    );
  return {
    bar: element("div", { className: "controls" }, ...menus.map((each) => each.label)),
    chosen,
  };
}

/** Sizes a canvas for the screen's pixels, and returns its context, cleared. */
export function contextOf(canvas, width, height) {
  const [wide, high] = [width, height].map((size) => Math.round(size * devicePixelRatio));
  if (canvas.width !== wide || canvas.height !== high) {
    Object.assign(canvas, { width: wide, height: high });
    canvas.style.height = `${height}px`;
  }
  const context = canvas.getContext("2d");
  context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  context.clearRect(0, 0, width, height);
  context.font = "12px system-ui, sans-serif";
  return context;
}
