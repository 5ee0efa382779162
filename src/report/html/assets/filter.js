// Filters the findings. The page is whole without it.
const form = document.getElementById("filters");

function filter() {
  const choices = new FormData(form);
  const severities = choices.getAll("severity");
  const rule = choices.get("rule");
  const name = choices.get("file").trim().toLowerCase();
  let [shown, total] = [0, 0];
  for (const file of document.querySelectorAll(".file")) {
    const isNamed = file.querySelector("h3").textContent.toLowerCase().includes(name);
    const shownBefore = shown;
    for (const finding of file.querySelectorAll(".finding")) {
      const isOfRule = !rule || finding.dataset.rule === rule;
      finding.hidden = !(isNamed && isOfRule && severities.includes(finding.dataset.severity));
      shown += finding.hidden ? 0 : 1;
      total += 1;
    }
    file.hidden = shown === shownBefore;
  }
  form.parentElement.classList.toggle("filtered", shown < total);
  form.elements.shown.value = `Showing ${shown} of ${total}`;
}

// A shorter list would leave the reader somewhere below it, so the list starts again at its top.
function refilter() {
  const section = document.getElementById("findings");
  const wasScrolledPast = section.getBoundingClientRect().top < 0;
  filter();
  if (wasScrolledPast) {
    section.scrollIntoView();
  }
}

// A link in the counts shows just those findings, and a link to one that is filtered out brings it back.
function follow(event) {
  const link = event.target.closest("a[href^='#']");
  if (!link) {
    return;
  }
  const { rule, severity } = link.dataset;
  if (rule || document.querySelector(link.hash)?.hidden) {
    form.reset();
    form.elements.rule.value = rule ?? "";
    for (const box of form.querySelectorAll("[name=severity]")) {
      box.checked = !severity || box.value === severity;
    }
    filter();
  }
  if (link.matches(".flag")) {
    history.replaceState({ flag: flags().indexOf(link) }, "");
  }
}

function flags() {
  return [...document.querySelectorAll(".flag")];
}

// Filtering changes the page's length, so the browser's own Back would miss the row that was left.
function comeBack({ state }) {
  const flag = flags()[state?.flag];
  if (flag) {
    history.replaceState(null, "");
    setTimeout(() => flag.scrollIntoView({ block: "center" }));
  }
}

if (form) {
  form.hidden = false;
  form.addEventListener("input", refilter);
  form.addEventListener("submit", (event) => event.preventDefault());
  document.addEventListener("click", follow);
  addEventListener("popstate", comeBack);
  filter();
}
