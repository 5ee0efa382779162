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
  form.elements.shown.value = `Showing ${shown} of ${total}`;
}

// A link to a rule shows that rule, and a link to a finding that is filtered out brings it back.
function follow(event) {
  const link = event.target.closest("a[href]");
  if (link && (link.dataset.rule || document.querySelector(link.hash)?.hidden)) {
    form.reset();
    form.elements.rule.value = link.dataset.rule ?? "";
    filter();
  }
}

if (form) {
  form.hidden = false;
  form.addEventListener("input", filter);
  form.addEventListener("submit", (event) => event.preventDefault());
  document.addEventListener("click", follow);
  filter();
}
