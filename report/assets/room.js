// Draws paths and markers from the data that room.go packs. Names reach the
// document only through textContent.
"use strict";
(() => {
  const byId = (id) => document.getElementById(id);
  const data = JSON.parse(byId("paths").textContent);
  const [slider, subject, reach] = ["time", "subject", "reach"].map(byId);

  const DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
  const [JUMP, SILENCE] = [1, 2];
  const CROWD = 20000; // points, beyond which whole paths hide one another
  const NEAR = Math.ceil(data.steps / 100); // steps to each side of the slider
  const MOST_LABELS = 12;
  const EDGE = 124;
  const axes = data.dome ? 5 : 3;

  const values = new Uint8Array(128);
  [...DIGITS].forEach((c, i) => { values[c.charCodeAt(0)] = i; });
  const digit = (text, i) => values[text.charCodeAt(i)];
  const pair = (text, i) => digit(text, i) * 64 + digit(text, i + 1);
  const placeAt = (text, i) => {
    const place = [];
    for (let n = 0; n < axes; n++) place.push((pair(text, i + 2 * n) - 2000) / 1000);
    return place;
  };
  const pointSize = 3 + 2 * axes;

  for (const o of data.objects) {
    o.offsets = new Uint32Array(data.steps);
    for (let step = 0, i = 0; step < data.steps; step++) {
      o.offsets[step] = i;
      i += digit(o.steps, i) ? 1 + 2 * axes : 1;
    }
    o.carriers = o.carriers.map((i) => data.objects[i]);
    o.carriers.forEach((c) => { c.carries = true; });
  }
  const sounds = (o, step) => digit(o.steps, o.offsets[step]) === 2;
  const place = (o, step) => (digit(o.steps, o.offsets[step]) ? placeAt(o.steps, o.offsets[step] + 1) : null);
  const leaders = data.objects.filter((o) => !o.carries);

  const views = [
    ["above", (p) => [p[0], -p[1]]],
    ["side", (p) => [p[1], -p[2]]],
    ["dome", (p) => [p[3], p[4]]],
  ].filter(([id]) => byId(id)).map(([id, project]) => ({
    trails: byId(id).querySelector(".trails"),
    markers: byId(id).querySelector(".markers"),
    project: (p) => project(p).map((v) => Math.max(-EDGE, Math.min(EDGE, Math.round(v * 1000) / 10))),
  }));

  function shape(name, attributes) {
    const node = document.createElementNS(byId("above").namespaceURI, name);
    for (const key in attributes) node.setAttribute(key, attributes[key]);
    return node;
  }

  function chosen() {
    if (subject.value === "") return data.objects;
    const o = leaders[subject.value];
    return [o, ...o.carriers];
  }

  // trail returns the lines and the jumps of an object that touch some steps.
  function trail(o, view, first, last) {
    let lines = "", jumps = "";
    const at = (i) => view.project(placeAt(o.path, i + 3)).join(" ");
    for (let i = 0; i < o.path.length; i += pointSize) {
      const link = digit(o.path, i), step = pair(o.path, i + 1), before = i - pointSize;
      if (step < first) continue;
      if ((link === SILENCE ? step : pair(o.path, before + 1)) > last) break;
      if (link === JUMP) jumps += `M${at(before)}L${at(i)}`;
      if (link === JUMP || link === SILENCE) lines += `M${at(i)}h0`;
      else lines += (lines ? "" : `M${at(before)}`) + `L${at(i)}`;
    }
    return [lines, jumps];
  }

  function drawTrails() {
    const step = Number(slider.value), objects = reach.value === "none" ? [] : chosen();
    const [first, last] = reach.value === "near" ? [step - NEAR, step + NEAR] : [0, data.steps];
    for (const view of views) {
      const nodes = [];
      let size = 0;
      for (const o of objects) {
        const [lines, jumps] = trail(o, view, first, last), kind = `trail ${"ab"[o.side]}`;
        if (lines) nodes.push(shape("path", { class: kind, d: lines }));
        if (jumps) nodes.push(shape("path", { class: `${kind} jump`, d: jumps }));
        size += lines.length + jumps.length;
      }
      view.trails.classList.toggle("crowded", nodes.length > 60 || size > 250000);
      view.trails.replaceChildren(...nodes);
    }
  }

  function drawMarkers(step, shown) {
    const labelled = shown.filter((o) => !o.carries).length <= MOST_LABELS;
    for (const view of views) {
      const nodes = [], taken = [];
      for (const o of shown) {
        const [x, y] = view.project(place(o, step));
        const attributes = { class: `marker ${"ab"[o.side]}${sounds(o, step) ? "" : " quiet"}`, transform: `translate(${x} ${y})` };
        const marker = o.side ? shape("path", { ...attributes, d: "M-3.4 0L0-3.4 3.4 0 0 3.4z" }) : shape("circle", { ...attributes, r: 5 });
        marker.appendChild(shape("title")).textContent = `${data.roles[o.side]}: ${o.name}`;
        nodes.push(marker);
        if (o.carriers.length === 1 && apart(o, step) >= 0.05) {
          nodes.unshift(shape("path", { class: "gap", d: `M${x} ${y}L${view.project(place(o.carriers[0], step)).join(" ")}` }));
        }
        if (labelled && !o.carries && !taken.some((t) => Math.abs(t[0] - x) < 30 && Math.abs(t[1] - y) < 9)) {
          const letters = [...o.name], room = 104 - 2.4 * Math.min(letters.length, 16);
          const label = shape("text", { class: "label", x: Math.max(-room, Math.min(room, x)), y: y < -90 ? y + 21 : y - 8 });
          label.textContent = letters.length > 16 ? `${letters.slice(0, 15).join("")}…` : o.name;
          nodes.push(label);
          taken.push([x, y]);
        }
      }
      view.markers.replaceChildren(...nodes);
    }
  }

  // apart is how far an object is from the nearest that carries it, along one axis.
  // Where no finding is heard, that is only a jump caught a few samples early or late.
  function apart(o, step) {
    let nearest = Infinity;
    for (const c of o.carriers) {
      if (!o.heard || !sounds(o, step) || !sounds(c, step)) continue;
      const along = (i) => Math.abs(pair(o.steps, o.offsets[step] + i) - pair(c.steps, c.offsets[step] + i));
      nearest = Math.min(nearest, Math.max(along(1), along(3), along(5)));
    }
    return nearest === Infinity ? 0 : nearest / 1000;
  }

  function clock(step) {
    const ms = Math.round(step * data.millis / data.steps), two = (n) => String(Math.floor(n)).padStart(2, "0");
    return `${two(ms / 3600000)}:${two(ms / 60000 % 60)}:${two(ms / 1000 % 60)}.${String(ms % 1000).padStart(3, "0")}`;
  }

  function isolated(text) {
    const node = document.createElement("bdi");
    node.textContent = text;
    return node;
  }

  function describe(step) {
    const parts = [`At ${clock(step)}, `];
    if (subject.value === "") {
      const n = Math.max(...[0, 1].map((side) => data.objects.filter((o) => o.side === side && sounds(o, step)).length));
      parts.push(n === 1 ? "1 object sounds" : `${n} objects sound`, " within the step.");
      const far = leaders.reduce((a, b) => (apart(b, step) > apart(a, step) ? b : a));
      if (apart(far, step) >= 0.01) parts.push(" Furthest apart: ", isolated(far.name), `, by ${apart(far, step).toFixed(2)} room units.`);
    } else {
      parts.push(isolated(leaders[subject.value].name), ".");
      for (const o of chosen()) {
        const p = place(o, step), where = p && ["x", "y", "z"].map((axis, i) => `${axis} ${p[i].toFixed(2)}`).join(", ");
        parts.push(` ${data.roles[o.side]}: ${p ? where + (sounds(o, step) ? "" : " (silent)") : "not in use"}.`);
      }
    }
    if (reach.value === "near") parts.push(` Paths run from ${clock(Math.max(0, step - NEAR))} to ${clock(Math.min(data.steps, step + NEAR + 1))}.`);
    byId("readout").replaceChildren(...parts);
  }

  const cursors = [...document.querySelectorAll("svg.lane")].map((lane) => lane.appendChild(shape("path", { class: "now" })));

  function move() {
    const step = Number(slider.value);
    byId("clock").textContent = clock(step);
    slider.setAttribute("aria-valuetext", clock(step));
    drawMarkers(step, chosen().filter((o) => (subject.value === "" ? sounds(o, step) : place(o, step))));
    cursors.forEach((cursor) => cursor.setAttribute("d", `M${step} -10v22`));
    describe(step);
  }

  // opening is the step where the two sides stay furthest apart or, failing that,
  // the busiest one nearest the middle.
  function opening() {
    let best = 0, bestScore = -Infinity;
    for (let step = 0; step < data.steps; step++) {
      let far = 0, busy = 0;
      for (const o of leaders) {
        if (o.heard && step + 1 < data.steps) far = Math.max(far, Math.min(apart(o, step), apart(o, step + 1)));
        busy += sounds(o, step);
      }
      const score = Math.floor(far * 20) * 1e6 + busy - Math.abs(step / data.steps - 0.5);
      if (score > bestScore) [best, bestScore] = [step, score];
    }
    return best;
  }

  leaders.forEach((o, i) => subject.add(new Option(o.side ? `${o.name} (${data.roles[1]})` : o.name, i)));
  slider.max = data.steps - 1;
  slider.value = opening();
  if (data.objects.reduce((sum, o) => sum + o.path.length, 0) / pointSize > CROWD) reach.value = "near";
  slider.addEventListener("input", () => {
    move();
    if (reach.value === "near") drawTrails();
  });
  for (const control of [subject, reach]) control.addEventListener("change", () => { move(); drawTrails(); });
  byId("controls").hidden = false;
  move();
  drawTrails();
})();
