// The server writes all the HTML, with users' text escaped. This sends what the user does, and puts
// each reply in its place.

const TYPING_PAUSE = 80; // ms without a key before the question is sent
const POLL_PAUSE = 400; // ms between looks at a study's progress
const STOPPED = "FMS Workbench does not answer. If it was stopped, start it again: it opens a new page.";

const byId = (id) => document.getElementById(id);

function warn(message) {
  byId("alert").textContent = message;
  byId("alert").hidden = !message;
}

/** The reply as elements. It is null if there is none, or if it tells of trouble, which is shown. */
async function load(url, options) {
  try {
    const response = await fetch(url, options);
    const holder = document.createElement("template");
    holder.innerHTML = await response.text();
    if (byId("alert").textContent === STOPPED) warn("");
    if (response.ok) return holder.content;
    warn(holder.content.querySelector(".mistakes")?.textContent ?? STOPPED);
  } catch (error) {
    if (error.name !== "AbortError") warn(STOPPED);
  }
  return null;
}

function watchUploads(form) {
  const chooser = form.elements.files;
  function send() {
    const files = [...chooser.files];
    const bytes = files.reduce((sum, file) => sum + file.size, 0);
    if (bytes > form.dataset.mostBytes || files.length > form.dataset.mostFiles) {
      warn(form.dataset.tooMuch);
      chooser.value = "";
    } else if (files.length) {
      form.querySelector("p").textContent = "Reading…";
      form.submit();
    }
  }
  chooser.addEventListener("change", send);
  // Files may be dropped anywhere: beside the box, the browser would leave the page to open them.
  for (const type of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(type, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      const quote = event.target.closest?.("#quote[open]")?.querySelector("[type=file]");
      form.classList.toggle("over", type === "dragover" && !quote);
      if (type !== "drop") return;
      (quote ?? chooser).files = event.dataTransfer.files;
      if (!quote) send();
    });
  }
}

function watchInputs(form) {
  const fields = [...form.querySelectorAll("[data-was]")];
  const answer = byId("answer");
  let question, timer;

  /** Marks the changed fields, and keeps them in the page's address. */
  function noteChanges() {
    const changes = new URLSearchParams();
    for (const field of fields) {
      if (field.classList.toggle("changed", field.value.trim() !== field.dataset.was)) {
        changes.set(field.name, field.value);
      }
    }
    byId("workbook").search = changes;
    byId("undo").hidden = !changes.size;
    history.replaceState(null, "", location.pathname + byId("workbook").search);
  }

  function showAnswer(reply) {
    answer.replaceChildren(reply);
    answer.ariaBusy = byId("glance").ariaBusy = false;
    byId("glance").textContent = answer.querySelector(".headline").textContent;
    const places = [...answer.querySelectorAll("[data-place]")].map((each) => each.dataset.place);
    for (const field of fields) field.ariaInvalid = places.includes(field.ariaLabel);
  }

  async function ask(whole = false) {
    question?.abort();
    const { signal } = (question = new AbortController());
    const body = new URLSearchParams(whole ? { whole } : {});
    const reply = await load(form.dataset.url + location.search, { method: "POST", body, signal });
    if (!reply || signal.aborted) return;
    if (reply.firstElementChild) {
      showAnswer(reply);
      if (answer.querySelector("[data-searching]")) ask(true);
    } else if (document.hasFocus()) {
      ask(whole); // a question from another tab took its place
    } else {
      addEventListener("focus", () => ask(whole), { once: true, signal });
    }
  }

  function onChange() {
    question?.abort();
    warn("");
    answer.ariaBusy = byId("glance").ariaBusy = true;
    noteChanges();
    clearTimeout(timer);
    timer = setTimeout(ask, TYPING_PAUSE);
  }

  form.addEventListener("input", onChange);
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("focusin", ({ target }) => {
    if (!target.matches("[data-was]")) return;
    byId("hint").textContent = `${target.ariaLabel}. ${target.closest("label").title}`;
  });
  byId("undo").addEventListener("click", () => {
    for (const field of fields) field.value = field.dataset.was;
    onChange();
  });
  noteChanges();
  for (const fold of form.querySelectorAll("details:has(.changed)")) fold.open = true;
  ask();
}

function watchRuns(list) {
  let timer, shape, sent = 0;

  /** While only the progress moves, only that is replaced, so that a click is never lost. */
  function showRuns(reply) {
    const controls = [...reply.querySelectorAll("article, button")];
    const next = controls.map((each) => each.cloneNode().outerHTML).join();
    if (next !== shape) {
      shape = next;
      return list.replaceChildren(reply);
    }
    const shown = list.querySelectorAll("[data-live]");
    reply.querySelectorAll("[data-live]").forEach((each, at) => {
      if (!each.isEqualNode(shown[at])) shown[at].replaceWith(each);
    });
  }

  async function update(url = list.dataset.url, options = {}) {
    const turn = ++sent;
    clearTimeout(timer);
    const reply = await load(url, options);
    if (turn !== sent) return;
    if (reply) showRuns(reply);
    if (list.querySelector("[data-active]")) timer = setTimeout(update, POLL_PAUSE);
  }

  list.addEventListener("click", ({ target }) => {
    if (target.dataset.cancel) update(target.dataset.cancel, { method: "POST" });
  });
  for (const form of document.querySelectorAll("[data-starts-run]")) {
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      warn("");
      update(form.dataset.url + location.search, { method: "POST", body: new FormData(form) });
    });
  }
  update();
}

if (byId("upload")) watchUploads(byId("upload"));
if (byId("inputs")) watchInputs(byId("inputs"));
if (byId("runs")) watchRuns(byId("runs"));
