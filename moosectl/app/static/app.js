// Sends what the user does, and shows the page that comes back. It knows nothing of herds.

const CELL_PAUSE = 300, FIELD_PAUSE = 1000; // ms. A half-typed goal can take long to solve
const page = document.getElementById("page");
const status = document.getElementById("status");
const picker = document.getElementById("picker");

let work; // its id, and the limit of an upload
let changes = []; // not yet sent
let typing; // the timer of a pause
let queue = Promise.resolve(), waiting = 0; // one request at a time, in order
let unsaved = false;

async function call(path, body) {
  const options = body === undefined ? {} : { method: "POST", body };
  const response = await fetch(path, options).catch(() => null);
  if (response?.ok) return response;
  const gone = !response || response.status === 410;
  const text = response?.status === 409 ? await response.text() : page.dataset.failed;
  throw Object.assign(new Error(gone ? page.dataset.lost : text), { gone });
}

function inTurn(task) {
  waiting++;
  page.ariaBusy = "true";
  queue = queue.then(async () => {
    const started = Date.now();
    const tick = () => {
      const seconds = Math.floor((Date.now() - started) / 1000);
      status.textContent = page.dataset.working + (seconds > 1 ? ` ${seconds} s` : "");
    };
    const clock = setInterval(tick, 1000);
    status.className = "working";
    tick();
    try {
      await task();
      status.className = status.textContent = "";
    } catch (error) {
      status.className = "failed";
      status.textContent = error.message;
    }
    clearInterval(clock);
    if (!--waiting && !changes.length) page.ariaBusy = "false";
  });
}

async function refresh() {
  const sent = changes.splice(0);
  page.classList.add("stale");
  const html = await (await call(`/work/${work.id}`, JSON.stringify(sent))).text();
  if (changes.length) return; // this answer is already out of date
  const asked = page.querySelector("[data-next]");
  patch(page, new DOMParser().parseFromString(html, "text/html").getElementById("page"));
  page.ariaBusy = "true";
  document.documentElement.lang = page.lang;
  if (!asked) page.querySelector("[data-next]")?.focus();
}

function send() {
  clearTimeout(typing);
  if (changes.length) inTurn(async () => changes.length && refresh());
}

function note(element, value) {
  const option = Number(element.closest("[data-option]").dataset.option);
  const last = changes.at(-1), typed = !element.matches("button, [list]");
  if (typed && last?.name === element.name && last.option === option) changes.pop();
  changes.push({ name: element.name, value, option });
  unsaved ||= !["language", "show_option", "example"].includes(element.name);
  page.ariaBusy = "true";
  page.classList.add("stale");
}

// Changes only what differs, so that the focus, the caret and open details stay.
function patch(old, fresh) {
  if (old.nodeType !== Node.ELEMENT_NODE) {
    if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue;
    return;
  }
  // An area's name is not sent until it is whole.
  const halfTyped = old.list && old.value !== old.dataset.sent && old.value;
  for (const name of old.getAttributeNames()) {
    if (!fresh.hasAttribute(name) && name !== "open") old.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  const { value, checked } = fresh;
  let at = old.firstChild;
  for (const child of [...fresh.childNodes]) {
    const isIt = (node) => node.nodeName === child.nodeName && node.id === child.id;
    let match = at;
    while (match && !isIt(match)) match = child.id ? match.nextSibling : null;
    if (!match && at && !at.id && !child.id) at = removed(at);
    if (!match) {
      old.insertBefore(child, at);
      continue;
    }
    while (at !== match) at = removed(at);
    patch(match, child);
    at = match.nextSibling;
  }
  while (at) at = removed(at);
  if (old.matches("input, textarea, select") && !halfTyped) {
    if (old.value !== value) old.value = value;
    if (old.type === "checkbox") old.checked = checked;
  }
}

function removed(node) {
  const next = node.nextSibling;
  node.remove();
  return next;
}

function mayStartOver() {
  return !unsaved || !page.dataset.startOver || confirm(page.dataset.startOver);
}

function upload(files) {
  const isWork = (file) => file.name.toLowerCase().endsWith(".zip");
  const there = [...page.querySelectorAll("[data-file]")].map((item) => item.dataset.file);
  const again = files.map((file) => file.name).filter((name) => there.includes(name));
  if (!files.length) return;
  const mayReplace = () => !again.length || confirm(`${page.dataset.replace} ${again.join(", ")}`);
  if (!(files.some(isWork) ? mayStartOver() : mayReplace())) return;
  unsaved ||= !files.every(isWork);
  send();
  inTurn(async () => {
    for (const [at, file] of files.sort((a, b) => isWork(b) - isWork(a)).entries()) {
      const query = new URLSearchParams({ name: file.name, first: at === 0 });
      // One byte too many is enough for the server to refuse it.
      await call(`/work/${work.id}/files?${query}`, file.slice(0, work.most_bytes + 1));
    }
    await refresh();
  });
}

function take(what) {
  send();
  inTurn(async () => {
    const path = `/work/${work.id}/${what}`;
    const content = await (await call(path)).blob();
    if (what === "handout.html") return print(path);
    const link = document.createElement("a");
    link.href = URL.createObjectURL(content);
    link.download = `${page.dataset.name} ${what}`;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
    if (what === "work.zip") unsaved = changes.length > 0;
  });
}

function print(path) {
  document.getElementById("handout")?.remove();
  const frame = Object.assign(document.createElement("iframe"), { id: "handout", src: path });
  frame.tabIndex = -1;
  frame.ariaHidden = "true";
  frame.onload = () => frame.contentWindow.print();
  document.body.append(frame);
}

function addArea(field) {
  note(field, (field.dataset.sent = field.value));
  send();
}

page.addEventListener("input", (event) => {
  const field = event.target;
  if (field.list) {
    const picked = !event.inputType || event.inputType === "insertReplacementText";
    if (picked && [...field.list.options].some((one) => one.value === field.value)) addArea(field);
    return;
  }
  note(field, field.type === "checkbox" ? (field.checked ? "yes" : "") : field.value);
  clearTimeout(typing);
  typing = setTimeout(send, field.closest("#grid") ? CELL_PAUSE : FIELD_PAUSE);
});

page.addEventListener("change", send);

page.addEventListener("keydown", (event) => {
  const field = event.target, cell = field.closest("td");
  if (!field.matches("input")) return;
  if (event.key === "Enter") field.list ? addArea(field) : send();
  const rows = { ArrowUp: "previousElementSibling", ArrowDown: "nextElementSibling" };
  const next = cell?.parentElement[rows[event.key]]?.cells[cell.cellIndex]?.querySelector("input");
  if (next) {
    event.preventDefault();
    next.focus();
    next.select();
  }
});

page.addEventListener("click", (event) => {
  const button = event.target.closest("button");
  if (!button) return;
  if (button.id === "choose") return picker.click();
  if (button.dataset.take) return take(button.dataset.take);
  if (button.dataset.ask && !confirm(button.dataset.ask)) return;
  if (button.name === "example" && !mayStartOver()) return;
  note(button, button.value);
  send();
});

picker.addEventListener("change", () => {
  upload([...picker.files]);
  picker.value = "";
});
for (const kind of ["dragover", "drop"]) {
  addEventListener(kind, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    if (kind === "drop") upload([...event.dataTransfer.files]);
  });
}

addEventListener("beforeunload", (event) => unsaved && event.preventDefault());
// The id is stored only across a reload, or a duplicated tab would share the work.
addEventListener("pagehide", () => work && sessionStorage.setItem("work", JSON.stringify(work)));
addEventListener("pageshow", (event) => event.persisted && sessionStorage.removeItem("work"));

inTurn(async () => {
  work = JSON.parse(sessionStorage.getItem("work"));
  sessionStorage.removeItem("work");
  try {
    if (work) {
      await refresh();
      unsaved = Boolean(page.dataset.startOver);
      return;
    }
  } catch (error) {
    if (!error.gone) throw error;
  }
  const language = navigator.language.slice(0, 2).replace(/no|nn/, "nb");
  work = await (await call(`/work?language=${language}`, "")).json();
  await refresh();
});
