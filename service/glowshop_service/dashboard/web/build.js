// Writes the bundle, and the licences of the libraries in it, to ../static.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

const { metafile } = await build({
  entryPoints: [
    { in: "src/main.tsx", out: "dashboard" },
    { in: "src/styles/index.css", out: "dashboard" },
  ],
  outdir: "../static",
  bundle: true,
  minify: true,
  target: ["chrome111", "firefox115", "safari16.4"],
  lineLimit: 500,
  legalComments: "none",
  banner: { js: "/* Built from ../web. Bundled libraries: see licenses.txt. */" },
  metafile: true,
});

const read = (path) => readFileSync(path, "utf8");
const bundled = Object.values(metafile.outputs).flatMap((output) => Object.keys(output.inputs));
const folders = bundled.flatMap(
  (path) => path.match(/^node_modules\/(?!@glowshop)(@[^/]+\/)?[^/]+/)?.[0] ?? [],
);

function noticeOf(folder) {
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  if (file) return read(`${folder}/${file}`).trim();
  // Some packages carry their notices only at the top of each source file.
  const headers = bundled
    .filter((path) => path.startsWith(`${folder}/`))
    .flatMap((path) => read(path).match(/^\/\/ Copyright.*\n(\/\/.*\n)+/)?.[0] ?? []);
  if (!headers.length) throw new Error(`${folder} has no licence notice.`);
  return [...new Set(headers)]
    .sort()
    .join("\n")
    .replace(/^\/\/ ?/gm, "")
    .trim();
}

const sections = [...new Set(folders)].sort().map((folder) => {
  const { name, version, license } = JSON.parse(read(`${folder}/package.json`));
  return `${name} ${version}, ${license}\n\n${noticeOf(folder)}\n`;
});
// Those notices only refer to the Apache licence, which asks that its text be passed on.
sections.push(read("node_modules/typescript/LICENSE").replaceAll("\r", ""));
writeFileSync("../static/licenses.txt", sections.join(`\n${"=".repeat(79)}\n\n`));
