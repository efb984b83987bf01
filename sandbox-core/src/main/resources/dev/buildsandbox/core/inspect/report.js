"use strict";
// Users' text only ever goes into text nodes and attribute values.
const OUTCOMES = ["failed", "executed", "from-remote", "from-cache", "up-to-date", "skipped"];
const MARKS = { read: "R", assumed: "A", unread: "\u00b7", missed: "M", secret: "S" };
const CHART_ROWS = 6;
const GRID_CELLS = 3000;

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const steps = data.actions.map(describe)
  .sort((a, b) => (b.outcome === "failed") - (a.outcome === "failed") || b.durationMillis - a.durationMillis);
const uncached = data.uncached.map(describeUncached);
let gridCells = GRID_CELLS;

function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

function span(className, text) {
  return make("span", { className, title: text }, text);
}

function sized(className, style) {
  const element = make("i", { className });
  Object.assign(element.style, style);
  return element;
}

function duration(millis) {
  if (millis < 100) return `${millis} ms`;
  if (millis < 120000) return `${(millis / 1000).toFixed(1)} s`;
  return `${Math.floor(millis / 60000)} min ${Math.floor(millis / 1000) % 60} s`;
}

// The module and the file say more than the directories between them.
function withShortPaths(text) {
  return text.replace(/([^\s/]+\/)\S{20,}(\/[^\s/]+)/g, "$1\u2026$2");
}

function reasonText(reason) {
  return reason.kind.replaceAll("-", " ") + (reason.name ? `: ${reason.name}` : "");
}

function describe(manifest, index) {
  const variables = new Map(manifest.missed.map((name) => [name, "missed"]));
  for (const variable of manifest.environment) {
    variables.set(variable.name, variable.role === "secret" ? "secret" : variable.evidence);
  }
  const used = [...variables].filter(([, state]) => state !== "unread").map(([name]) => name);
  const paths = [...manifest.tools, ...manifest.inputs, ...manifest.outputs].map((file) => file.path);
  const words = [manifest.action, manifest.outcome, data.totals[index].cause, ...manifest.command, ...manifest.reasons.map(reasonText), ...used, ...paths];
  return {
    ...manifest,
    variables,
    anchor: `step-${index}`,
    name: manifest.action.slice(manifest.action.indexOf(":") + 1),
    totals: data.totals[index],
    cause: data.totals[index].cause,
    text: words.join("\n").toLowerCase(),
  };
}

// Such an execution has no manifest, and so shows only in the charts.
function describeUncached(execution) {
  const cause = `not cached: ${execution.notCachedBecause.split(". ")[0]}`;
  const name = execution.action.slice(execution.action.indexOf(":") + 1);
  return { ...execution, name, cause, savedMillis: 0, text: `${execution.action} ${cause}`.toLowerCase() };
}

function link(step) {
  const open = () => {
    step.element.open = true;
    setTimeout(() => step.element.firstChild.focus());
  };
  return make("a", { href: `#${step.anchor}`, title: step.action, onclick: open }, step.name);
}

function mark(state) {
  return make("span", { className: `mark ${state}`, title: state, role: "img", ariaLabel: state }, MARKS[state]);
}

function drawOutcomes(shown) {
  const sum = (field) => duration(shown.reduce((total, step) => total + step[field], 0));
  const total = (className, figure, label) => make("p", { className }, make("b", {}, figure), label);
  byId("totals").replaceChildren(
    total("", shown.length, shown.length === 1 ? "step" : "steps"),
    total("spent", sum("durationMillis"), "spent"),
    total("saved", sum("savedMillis"), "saved"));
  const counts = OUTCOMES.map((outcome) => [outcome, shown.filter((step) => step.outcome === outcome).length])
    .filter(([, count]) => count > 0);
  byId("shares").replaceChildren(...counts.map(([outcome, count]) => sized(outcome, { flexGrow: count })));
  byId("outcomes").replaceChildren(...counts.map(([outcome, count]) => make("li", {}, sized(outcome, {}), `${count} ${outcome}`)));
}

// One bar for each name that the function gives, with the longest first. A click on a name filters by it.
function drawBars(id, items, nameOf, lengthOf, figureOf) {
  const groups = new Map();
  for (const item of items) {
    const name = nameOf(item);
    const group = groups.get(name) ?? groups.set(name, { name, count: 0, spent: 0, saved: 0 }).get(name);
    group.count++;
    group.spent += item.durationMillis;
    group.saved += item.savedMillis;
  }
  const longest = [...groups.values()].sort((a, b) => lengthOf(b) - lengthOf(a)).slice(0, CHART_ROWS);
  const part = (kind, millis) => millis > 0 ? [sized(kind, { width: `${100 * millis / lengthOf(longest[0])}%` })] : [];
  const filterBy = (name) => (event) => {
    event.preventDefault();
    byId("filter").value = name;
    draw();
  };
  byId(id).replaceChildren(...longest.flatMap((group) => [
    make("a", { href: "#", title: group.name, onclick: filterBy(group.name) }, withShortPaths(group.name)),
    make("div", { className: "bar" }, ...part("spent", group.spent), ...part("saved", group.saved)),
    span("figure", figureOf(group)),
  ]));
  if (groups.size > CHART_ROWS) byId(id).append(make("p", { className: "muted" }, `The longest ${CHART_ROWS} of ${groups.size}.`));
  if (groups.size === 0) byId(id).append(make("p", { className: "muted" }, "No step ran."));
}

function drawCharts(shown) {
  const times = (group) => duration(group.spent) + (group.saved ? `, ${duration(group.saved)} saved` : "");
  const length = (group) => group.spent + group.saved;
  drawBars("by-execution", shown, (step) => step.name.slice(step.name.indexOf(":") + 1).split("#")[0], length, times);
  drawBars("by-module", shown, (step) => step.name.split(":")[0], length, times);
  drawBars("causes", shown.filter((step) => step.cause).map((step) => ({ ...step, savedMillis: 0 })), (step) => step.cause, length,
    (group) => `${duration(group.spent)} in ${group.count} ${group.count === 1 ? "step" : "steps"}`);
}

function drawGrid(shown) {
  const wanted = new Set();
  for (const step of shown) {
    step.variables.forEach((state, name) => (state !== "unread" || byId("all-variables").checked) && wanted.add(name));
  }
  // What was only assumed says less than what was seen, so it goes to the right.
  const isSeen = (name) => shown.some((step) => ["read", "missed", "secret"].includes(step.variables.get(name)));
  const seen = new Set([...wanted].filter(isSeen));
  const names = [...wanted].sort().sort((a, b) => seen.has(b) - seen.has(a));
  if (names.length === 0) return byId("grid").replaceChildren(make("p", { className: "muted" }, "No variable was consumed."));
  const rows = shown.slice(0, Math.ceil(gridCells / names.length));
  const cell = (state) => make("td", {}, state ? mark(state) : "");
  byId("grid").replaceChildren(make("table", {},
    make("thead", {}, make("tr", {}, make("th", { ariaLabel: "Step" }), ...names.map((name) => make("th", { scope: "col" }, span("", name))))),
    make("tbody", {}, ...rows.map((step) =>
      make("tr", {}, make("th", { scope: "row" }, link(step)), ...names.map((name) => cell(step.variables.get(name))))))));
  if (rows.length < shown.length) {
    const more = () => {
      gridCells *= 3;
      drawGrid(shown);
      byId("grid").focus();
    };
    byId("grid").append(make("button", { onclick: more }, `Show more of the other ${shown.length - rows.length}`));
  }
}

function list(title, items, total = items.length) {
  if (total === 0) return [];
  const rest = total > items.length ? [[`and ${total - items.length} more, in report.json`, ""]] : [];
  return [
    make("h3", {}, `${title} (${total})`),
    make("ul", { className: "list", tabIndex: total > 10 ? 0 : -1, ariaLabel: title }, ...[...items, ...rest].map(([text, note]) =>
      make("li", {}, make("span", {}, text), make("span", { className: "muted" }, note)))),
  ];
}

function drawDetails(step) {
  const files = (entries) => entries.map((entry) => [entry.path, entry.type ?? entry.digest.slice(0, 19)]);
  const quoted = (word) => /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
  const variables = step.environment.map((variable) => [
    variable.name + (variable.value === undefined ? "" : `=${variable.value}`),
    [variable.role, variable.source, variable.evidence].filter(Boolean).join(", "),
  ]);
  const facts = [
    step.isolation && `isolation ${step.isolation}`,
    step.exitCode !== undefined && `exit code ${step.exitCode}`,
    step.key && `key ${step.key.slice(0, 19)}`,
    step.notCachedBecause && `not cached: ${step.notCachedBecause}`,
    step.assumedBecause && `variables assumed: ${step.assumedBecause}`,
    step.allReadBy && `every variable was read by ${step.allReadBy}`,
    step.key && !step.filesComplete && `files not all observed: ${step.filesIncompleteBecause}`,
  ];
  return make("div", { className: "body" },
    make("pre", { className: "failed" }, step.error ?? ""),
    make("pre", {}, step.command.map(quoted).join(" ")),
    make("p", { className: "muted" }, facts.filter(Boolean).join(" \u00b7 ")),
    ...list("Reasons", step.reasons.map((reason) => [reasonText(reason), ""]), step.totals.reasons),
    ...list("Variables", variables),
    ...list("Asked for, but hidden", step.missed.map((name) => [name, ""])),
    ...list(step.toolsComplete ? "Tools" : "Tools, as far as they are known", files(step.tools)),
    ...list(`Directories of the ${step.totals.files} other paths that it used`, step.totals.directories),
    ...list("Looked for, but no inputs", step.undeclared.map((path) => [path, ""])),
    ...list("Inputs", files(step.inputs), step.totals.inputs),
    ...list("Outputs", files(step.outputs), step.totals.outputs),
    ...list("Discarded", step.discarded.map((path) => [path, ""]), step.totals.discarded));
}

// The body is built when it is first opened, which keeps a large report quick.
function drawStep(step) {
  const saving = step.savedMillis ? `${duration(step.savedMillis)} saved` : "";
  const why = step.error?.split("\n")[0] ?? (step.notCachedBecause ? step.cause : step.cause ? step.totals.why : saving);
  const ontoggle = () => step.element.children.length === 1 && step.element.append(drawDetails(step));
  step.element = make("details", { id: step.anchor, ontoggle }, make("summary", {},
    span(`badge ${step.outcome}`, step.outcome), span("name", step.name), span("why muted", why),
    span("figure", duration(step.durationMillis))));
  step.element.open = step.outcome === "failed" || location.hash === `#${step.anchor}`;
  return step.element;
}

function draw() {
  const words = byId("filter").value.toLowerCase().split(/\s+/);
  const matches = (step) => words.every((word) => step.text.includes(word));
  for (const step of steps) step.element.hidden = !matches(step);
  const shown = steps.filter((step) => !step.element.hidden);
  byId("shown").textContent = steps.length === 0 ? "none has run yet" : `${shown.length} of ${steps.length}`;
  drawOutcomes(shown);
  drawCharts([...shown, ...uncached.filter(matches)]);
  drawGrid(shown);
}

document.title = `${data.project}: sandbox report`;
byId("project").textContent = data.project;
byId("created").textContent = data.created.replace("T", " ").replace("Z", " UTC");
byId("marks").append(...Object.keys(MARKS).map((state) => make("li", {}, mark(state), state)));
byId("steps").append(...steps.map(drawStep));
byId("filter").value = new URLSearchParams(location.search).get("filter") ?? "";
byId("filter").oninput = draw;
byId("all-variables").onchange = draw;
document.onkeydown = (event) => {
  if (event.key === "/" && event.target !== byId("filter")) {
    event.preventDefault();
    byId("filter").focus();
  }
};
draw();
