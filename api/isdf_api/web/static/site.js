// Every page works without this script. It adds suggestions, opens the tree in place, and helps
// in the SPARQL editor.
"use strict";

const root = document.body.dataset.root;

function element(tag, attributes = {}, text = "") {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.textContent = text;
  return made;
}

// A combobox, as the ARIA Authoring Practices describe one.
function addSuggestions(input) {
  const list = element("ul", {
    id: `${input.id}-suggestions`, class: "suggestions", role: "listbox", hidden: "",
    "aria-label": input.labels[0].textContent,
  });
  let items = [], active = -1, timer, latest = 0;
  input.closest(".field").append(list);
  input.setAttribute("role", "combobox");
  input.setAttribute("aria-autocomplete", "list");
  input.setAttribute("aria-controls", list.id);

  function activate(index) {
    active = index;
    [...list.children].forEach((option, n) => option.setAttribute("aria-selected", n === index));
    if (index < 0) input.removeAttribute("aria-activedescendant");
    else input.setAttribute("aria-activedescendant", list.children[index].id);
  }

  function facts(item) {
    const code = "pick" in input.dataset && item.identifier !== item.name && item.identifier;
    return [code, item.type_label, item.dates, item.withheld && document.body.dataset.withheld];
  }

  function show(found) {
    items = found;
    list.replaceChildren(...found.map((item, n) => {
      const option = element("li", { id: `${list.id}-${n}`, role: "option" }, item.name);
      option.append(element("small", {}, facts(item).filter(Boolean).join(", ")));
      option.addEventListener("mousedown", (event) => { event.preventDefault(); choose(item); });
      return option;
    }));
    list.hidden = !found.length;
    input.setAttribute("aria-expanded", found.length > 0);
    activate(-1);
  }

  function close() {
    clearTimeout(timer);
    latest++;
    show([]);
  }

  function choose(item) {
    if ("go" in input.dataset) location.href = root + item.path;
    else input.value = item.name;
    close();
    input.dispatchEvent(new CustomEvent("picked", { bubbles: true, detail: item }));
  }

  async function ask() {
    const number = ++latest;
    const query = new URLSearchParams({ q: input.value.slice(0, 200) });
    if (input.dataset.suggest) query.set("kind", input.dataset.suggest);
    const response = await fetch(`${root}api/suggest?${query}`).catch(() => null);
    const found = response?.ok ? await response.json() : [];
    if (number === latest) show(found);
  }

  input.addEventListener("input", () => {
    clearTimeout(timer);
    if (input.value.trim().length < 2) close();
    else timer = setTimeout(ask, 120);
  });
  input.addEventListener("blur", close);
  input.addEventListener("keydown", (event) => {
    if (list.hidden || event.isComposing) return;
    if (event.key === "ArrowDown") activate((active + 1) % items.length);
    else if (event.key === "ArrowUp") activate((active < 1 ? items.length : active) - 1);
    else if (event.key === "Enter" && active >= 0) choose(items[active]);
    else if (event.key === "Escape") close();
    else return;
    event.preventDefault();
  });
  show([]);
}

function addBranchButtons(holder) {
  for (const link of holder.querySelectorAll("a.open")) {
    const button = element("button", {
      type: "button", class: "open", "aria-expanded": "false", "aria-label": link.getAttribute("aria-label"),
    });
    const address = link.href;
    let loading;
    async function load() {
      const response = await fetch(`${address}&fragment=1`).catch(() => null);
      if (!response?.ok) return void (location.href = address);
      const parts = new DOMParser().parseFromString(await response.text(), "text/html").querySelector("ul");
      button.closest("li").append(parts);
      addBranchButtons(parts);
      return parts;
    }
    button.addEventListener("click", async () => {
      const opening = button.getAttribute("aria-expanded") === "false";
      button.setAttribute("aria-expanded", opening);
      const parts = await (loading ??= load());
      if (parts) parts.hidden = button.getAttribute("aria-expanded") === "false";
    });
    link.replaceWith(button);
  }
}

function addEditorKeys(area) {
  area.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) area.form.requestSubmit();
  });
  if (area.dataset.line) {
    const before = area.value.split("\n").slice(0, area.dataset.line - 1);
    const at = before.reduce((sum, line) => sum + line.length + 1, area.dataset.column - 1);
    area.setSelectionRange(at, at + 1);
    area.focus({ preventScroll: true });
  }
}

document.querySelectorAll("[data-suggest]").forEach(addSuggestions);
document.querySelectorAll("textarea#query").forEach(addEditorKeys);
addBranchButtons(document);
