// Draws the stored numbers of one widget (see panels.py) as SVG. It computes no result.
async (box) => {
  const bytes = Uint8Array.from(atob(box.dataset.numbers), (c) => c.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const { frames, pool, palette, shades, steps, values } = await new Response(stream).json();
  const inputs = [...box.querySelectorAll("input")], stage = box.querySelector(".stage");
  const SVG = "http://www.w3.org/2000/svg";

  function add(parent, tag, attributes = {}, text = "") {
    const drawn = tag == "svg" || parent.namespaceURI == SVG;
    const node = drawn ? document.createElementNS(SVG, tag) : document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    node.textContent = text;
    return parent.appendChild(node);
  }

  const written = (value) => String(+value.toPrecision(10)).replace("-", "−");

  function ticks([low, high], most) {
    const power = 10 ** Math.floor(Math.log10((high - low) / most)), found = [];
    const step = power * [1, 2, 3, 5, 10].find((m) => (high - low) / (m * power) <= most);
    for (let k = Math.ceil(low / step - 1e-9); k <= high / step + 1e-9; k++)
      found.push([(k * step - low) / (high - low), written(k * step)]);
    return found;
  }

  function picture(rows) {
    const canvas = Object.assign(document.createElement("canvas"), { width: rows[0].length, height: rows.length });
    const pen = canvas.getContext("2d");
    rows.forEach((row, i) => row.forEach((shade, j) => {
      pen.fillStyle = shades[shade];
      pen.fillRect(j, rows.length - 1 - i, 1, 1);
    }));
    return canvas.toDataURL();
  }

  function draw(panel, width) {
    const cell = add(stage, "div", { class: "panel", style: `width:${width}px` });
    add(cell, "div", { class: "title" }, panel.title);
    const w = width - 62, h = "image" in panel ? Math.min(w, 230) : 210;
    const label = `${panel.title} ${panel.ylabel} against ${panel.xlabel}`;
    const svg = add(cell, "svg", {
      viewBox: `-48 -8 ${width} ${h + 46}`, role: "img", "aria-label": label,
      fill: "currentColor", "font-size": 12, "text-anchor": "middle",
    });
    const faint = { stroke: "currentColor", opacity: 0.15 };
    for (const [at, text] of ticks(panel.xlim, Math.max(4, w / 60))) {
      add(svg, "line", { x1: at * w, x2: at * w, y2: h + 4, ...faint });
      add(svg, "text", { x: at * w, y: h + 17 }, text);
    }
    for (const [at, text] of ticks(panel.ylim, 6)) {
      add(svg, "line", { x1: -4, x2: w, y1: h - at * h, y2: h - at * h, ...faint });
      add(svg, "text", { x: -6, y: h - at * h + 4, "text-anchor": "end" }, text);
    }
    add(svg, "text", { x: w / 2, y: h + 34 }, panel.xlabel);
    add(svg, "text", { transform: `translate(-37 ${h / 2}) rotate(-90)` }, panel.ylabel);
    const plot = add(svg, "svg", { width: w, height: h }), key = add(cell, "div", { class: "key" });
    const X = (step) => (step / steps) * w, Y = (step) => h - (step / steps) * h;
    function explain(before, style, after) {
      const entry = add(key, "span", {}, before);
      add(entry, "i", { style });
      entry.append(after);
    }
    if ("image" in panel) {
      const rows = pool[panel.image], dx = w / (rows[0].length - 1 || 1), dy = h / (rows.length - 1 || 1);
      add(plot, "image", {
        href: picture(rows), x: -dx / 2, y: -dy / 2, width: w + dx, height: h + dy,
        preserveAspectRatio: "none", style: "image-rendering:pixelated",
      });
      const [low, high] = panel.levels.map(written);
      explain(low, `width:5em;height:.7em;background:linear-gradient(to right,${shades})`, `${high} ${panel.unit}`);
    }
    const colour = (place) => palette[(place + ("image" in panel)) % palette.length];
    panel.curves.forEach(([name, x, y], place) => {
      const points = pool[x].map((step, i) => `${X(step)},${Y(pool[y][i])}`).join(" ");
      add(plot, "polyline", { points, fill: "none", stroke: colour(place), "stroke-width": 1.8, "stroke-linejoin": "round" });
      if (name) explain("", `width:1.4em;height:3px;background:${colour(place)}`, name);
    });
    panel.points.forEach(([name, x, y], place) => {
      const shade = colour(panel.curves.length + place);
      const look = { r: 4, stroke: shade, "stroke-width": 1.5, fill: "image" in panel ? "none" : shade };
      if ("image" in panel) look.style = "filter:drop-shadow(0 0 1px white) drop-shadow(0 0 .5px white)";
      pool[x].forEach((step, i) => add(plot, "circle", { cx: X(step), cy: Y(pool[y][i]), ...look }));
      if (name) explain("", `width:.7em;height:.7em;border-radius:50%;background:${shade}`, name);
    });
    for (const [name, x] of panel.marks) {
      for (const step of pool[x])
        add(plot, "line", { x1: X(step), x2: X(step), y2: h, stroke: "currentColor", "stroke-dasharray": "2 3" });
      if (name) explain("", "width:1.4em;border-top:2px dotted", name);
    }
  }

  function show() {
    let index = 0;
    inputs.forEach((input, i) => {
      index = index * values[i].length + input.valueAsNumber;
      input.nextElementSibling.textContent = values[i][input.value].replace(/^-/, "−");
      input.setAttribute("aria-valuetext", values[i][input.value]);
    });
    const panels = frames[index], room = (stage.clientWidth || 640) - 1; // it may be rounded up
    const across = Math.min(panels.length, Math.floor(room / 215) || 1);
    stage.replaceChildren();
    for (const panel of panels) draw(panel, Math.floor(room / across));
  }

  let drawnFor = null;
  box.addEventListener("input", show);
  new ResizeObserver(() => {
    if (drawnFor != stage.clientWidth) requestAnimationFrame(show);
    drawnFor = stage.clientWidth;
  }).observe(stage);
  show();
}
