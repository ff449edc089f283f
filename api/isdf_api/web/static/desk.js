// Every form works without this script. It checks a description while it is written, keeps what is
// picked from a list of names, adds rows for links in place, and warns before text is lost.
"use strict";

let isUnsaved = Boolean(document.querySelector("[data-unsaved]"));

function keepPick(event) {
  const input = event.target, item = event.detail;
  if (!("pick" in input.dataset)) return;
  input.nextElementSibling.value = `${item.iri} ${input.value}`;
  input.dispatchEvent(new Event("change", { bubbles: true }));
}

// A link's relation says which kind of thing its other end is.
function followRelation(event) {
  const kind = event.target.selectedOptions?.[0]?.dataset.kind;
  const input = event.target.closest(".link")?.querySelector("[data-pick]");
  if (kind !== undefined && input) input.dataset.suggest = kind;
}

function addLinkRow(button) {
  const template = button.closest("section").querySelector("template");
  const numbers = [...button.form.querySelectorAll('[name$=".area"]')].map((each) => +each.name.split(".")[1]);
  const html = template.innerHTML.replaceAll(template.dataset.number, Math.max(...numbers) + 1);
  template.insertAdjacentHTML("beforebegin", html);
  const row = template.previousElementSibling;
  addSuggestions(row.querySelector("[data-suggest]"));
  row.querySelector("select").focus();
}

// Takes the remarks from the form as the server would show it, and leaves the boxes as they are.
function showRemarks(form, checked) {
  const anchor = document.activeElement, top = anchor.getBoundingClientRect().top;
  for (const fresh of checked.querySelectorAll("[data-remarks]")) {
    const present = document.getElementById(fresh.id);
    fresh.querySelectorAll("[autofocus]").forEach((each) => each.removeAttribute("autofocus"));
    if (present && !present.contains(anchor) && present.innerHTML !== fresh.innerHTML) {
      present.replaceChildren(...fresh.childNodes);
    }
  }
  for (const box of form.querySelectorAll('[name^="f."]')) {
    box.ariaInvalid = checked.getElementById(box.id)?.getAttribute("aria-invalid");
  }
  if (form.contains(anchor)) scrollBy(0, anchor.getBoundingClientRect().top - top);
}

function checkWhileWriting(form) {
  let timer, isBusy = false, isStale = false, isPressed = false, waiting;

  async function check() {
    if (isBusy) return void (isStale = true);
    isBusy = true;
    isStale = false;
    const body = new URLSearchParams(new FormData(form));
    body.set("do", "check");
    const response = await fetch(location.href, { method: "POST", body, headers: { Accept: "text/html" } }).catch(() => null);
    const text = await response?.text().catch(() => "");
    isBusy = false;
    if (isStale) return check();
    waiting = new DOMParser().parseFromString(text ?? "", "text/html");
    show();
  }

  // Nothing may move under the pointer between a press and its click.
  function show() {
    if (waiting && !isPressed) showRemarks(form, waiting);
    if (!isPressed) waiting = null;
  }

  function checkSoon(delay) {
    clearTimeout(timer);
    isStale = isBusy;
    timer = setTimeout(check, delay);
  }

  form.addEventListener("input", () => { isUnsaved = true; checkSoon(1200); });
  form.addEventListener("change", () => checkSoon(400));
  form.addEventListener("submit", () => clearTimeout(timer));
  addEventListener("pointerdown", () => { isPressed = true; });
  for (const name of ["pointerup", "pointercancel"]) {
    addEventListener(name, () => { isPressed = false; setTimeout(show); });
  }
}

// An address or a link may lead to a box, or into a row that is folded.
function revealTarget() {
  const target = document.getElementById(location.hash.slice(1));
  const folded = target?.closest("details");
  if (folded) folded.open = true;
  if (target?.matches(".element, .link-boxes")) target.querySelector("input:not([type=hidden]), select, textarea").focus();
}

document.addEventListener("picked", keepPick);
document.addEventListener("change", followRelation);
document.addEventListener("submit", () => { isUnsaved = false; });
document.addEventListener("click", (event) => {
  const button = event.target.closest("button");
  if (button && "addsLink" in button.dataset) {
    event.preventDefault();
    addLinkRow(button);
  } else if (button && "ticks" in button.dataset) {
    for (const box of button.closest("details").querySelectorAll("[type=checkbox]")) box.checked = Boolean(button.dataset.ticks);
  }
});
addEventListener("beforeunload", (event) => { if (isUnsaved) event.preventDefault(); });
addEventListener("hashchange", revealTarget);
document.querySelectorAll("[data-checked]").forEach(checkWhileWriting);
document.querySelectorAll("[data-with-script]").forEach((each) => { each.hidden = false; });
revealTarget();
