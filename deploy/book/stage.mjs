// Prepares the manual's pages for mdBook. Usage: node stage.mjs TOOLS DESTINATION
//
// The pages are written to be read in the repository. Here their formulas are typeset by the KaTeX
// in TOOLS, so that the book needs no network. A link to a file that is not in the book goes to
// $SOURCE_URL, or becomes plain text if that is not set. A bad formula or a missing file fails.

import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";

const [tools, destination] = process.argv.slice(2);
const katex = createRequire(path.resolve(tools, "package.json"))("katex");

const ROOT_FILES = ["README.md", "CONTRIBUTING.md", "CHANGELOG.md"];
const CONTENTS = "docs/SUMMARY.md";

// A fenced block, a formula in a line, a piece of code, or a link: whichever starts first.
const PIECE = new RegExp(
  [
    /^```(?<language>\w*)\n(?<block>[^]*?)^```$/,
    /\$`(?<formula>[^`]+)`\$/,
    /`[^`]+`/,
    /\[(?<text>(?:[^\[\]`]|`[^`]+`)+)\]\((?<target>[^)\s]+)\)/,
  ]
    .map((pattern) => pattern.source)
    .join("|"),
  "gm",
);

function fail(page, message) {
  console.error(`${page}: ${message}`);
  process.exitCode = 1;
}

function typeset(page, formula, displayMode) {
  try {
    const html = katex.renderToString(formula, { displayMode, strict: "error" });
    // Markdown is still read between the tags. The source would only clutter the search.
    return html
      .replace(/<annotation[^]*?<\/annotation>/, "")
      .replaceAll("\n", " ")
      .replace(/[*_|[\]\\`~]/g, (mark) => `&#${mark.charCodeAt(0)};`);
  } catch (error) {
    fail(page, `${error.message}, in ${formula}`);
    return formula;
  }
}

function link(page, text, target) {
  if (/^(\w+:|#)/.test(target)) return `[${text}](${target})`;
  const file = path.posix.join(path.posix.dirname(page), target.split("#")[0]);
  if (!fs.existsSync(file)) fail(page, `there is no file ${file}`);
  if (file.startsWith("docs/") || ROOT_FILES.includes(file)) return `[${text}](${target})`;
  return process.env.SOURCE_URL ? `[${text}](${process.env.SOURCE_URL}/${file})` : text;
}

function prepare(page, markdown) {
  return markdown.replace(PIECE, (...match) => {
    const { language, block, formula, text, target } = match.at(-1);
    if (language === "math") return `<div>${typeset(page, block, true)}</div>`;
    if (formula) return typeset(page, formula, false);
    if (target) return link(page, prepare(page, text), target);
    return match[0];
  });
}

const source = path.join(destination, "src");
const read = (file) => fs.readFileSync(file, "utf8");
fs.cpSync("docs", path.join(source, "docs"), { recursive: true });
fs.rmSync(path.join(source, CONTENTS));

// mdBook wants the contents at its root, with paths from there.
const listed = [];
const contents = read(CONTENTS).replace(/\]\((.+)\)/g, (_, target) => {
  listed.push(path.posix.join("docs", target));
  return `](${listed.at(-1)})`;
});
fs.writeFileSync(path.join(source, "SUMMARY.md"), contents);

const docs = fs.readdirSync("docs", { recursive: true }).map((name) => `docs/${name}`);
for (const page of [...ROOT_FILES, ...docs]) {
  if (!page.endsWith(".md") || page === CONTENTS) continue;
  if (!listed.includes(page)) fail(page, `${CONTENTS} does not list it`);
  fs.writeFileSync(path.join(source, page), prepare(page, read(page)));
}
