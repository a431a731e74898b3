// Makes a built page ready for paper, and returns its title.
async () => {
  const article = document.querySelector("article.bd-article");
  const each = (selector, change) => article.querySelectorAll(selector).forEach(change);
  await window.MathJax?.startup?.promise;
  document.body.replaceChildren(Object.assign(document.createElement("main"), { className: "bd-content" }));
  document.body.firstChild.append(article);

  // Plotting code stays out. Every other fold carries a part of the argument.
  each(".tag_hide-input details.above-input, .tag_folded-result .cell_input, .launch, .headerlink, .copybtn", (e) => e.remove());
  each("details", (fold) => (fold.open = true));
  each("a[href]", (a) => /^(https?:|#)/.test(a.getAttribute("href")) || a.removeAttribute("href"));

  const pause = () => new Promise((done) => setTimeout(done, 50));
  for (let tries = 0; tries < 200 && article.querySelector(".explorer .stage > img"); tries++) await pause();
  await document.fonts.ready;
  await pause();
  each("div.math", (formula) => {
    if (formula.scrollWidth > formula.clientWidth + 1)
      formula.style.fontSize = `${(97 * formula.clientWidth) / formula.scrollWidth}%`;
  });
  return article.querySelector("h1").textContent.trim();
}
