// Makes the README's picture: it runs the built command on a small tree and draws what comes out.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';

const FILES = {
  'Downloads/IMG_10.jpg': 5_100_000,
  'photos/2024/coast/IMG_2.jpg': 3_400_000,
  'photos/2024/coast/IMG_10.jpg': 5_100_000,
  'photos/2024/coast/IMG_11.CR3': 24_000_000,
  'photos/2024/notes.txt': 800,
  'photos/2025/IMG_7.HEIC': 1_900_000,
  'photos/2025/best.jpg': 3_400_000,
  'photos/2025/map.png': 240_000,
};
const COMMANDS = [
  'photos --ext .jpg --ext .png -r',
  'photos -r --kind image --summary ext',
  'photos -r --kind image,video --duplicates --long',
  'photos Downloads -r -k image --extra-copies --delete --dry-run',
  'photos -r --ext .jpg --why photos/2025/map.png',
];
const COLORS = {
  31: '#ff7b72',
  32: '#7ee787',
  34: '#79c0ff',
  35: '#d2a8ff',
  36: '#76e3ea',
  2: '#8b949e',
};
const LINE = 18;

/** util-linux's script gives the command a terminal. */
function run(top, words) {
  const env = {
    LANG: 'C.UTF-8',
    TZ: 'UTC',
    TERM: 'xterm',
    NODE: process.execPath,
    BIN: resolve('bin/tsfind.js'),
  };
  const command = ['-qec', `"$NODE" "$BIN" ${words} --no-progress`, '/dev/null'];
  const options = { cwd: top, env: { ...env, PATH: process.env.PATH }, encoding: 'utf8' };
  return spawnSync('script', command, options).stdout.trimEnd().split('\r\n');
}

function draw(line, row) {
  let color;
  const [start, ...coded] = line.replaceAll('&', '&amp;').replaceAll('<', '&lt;').split('\x1b[');
  const spans = coded.map((piece) => {
    const [, code, text] = /^(\d+)m(.*)$/.exec(piece);
    if (code !== '1') color = COLORS[code];
    return color && text ? `<tspan fill="${color}">${text}</tspan>` : text;
  });
  return `<text xml:space="preserve" x="16" y="${LINE * (row + 1.5)}">${start}${spans.join('')}</text>`;
}

const top = mkdtempSync(join(tmpdir(), 'tsfind-picture-'));
for (const [index, [name, size]] of Object.entries(FILES).entries()) {
  const path = join(top, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, Buffer.alloc(size));
  utimesSync(path, 0, 1_720_000_000 + index * 4_000_000);
}
const lines = COMMANDS.flatMap((words) => [`\x1b[32m$\x1b[0m tsfind ${words}`, ...run(top, words)]);
rmSync(top, { recursive: true });
writeFileSync(
  'docs/screenshot.svg',
  `<svg xmlns="http://www.w3.org/2000/svg" width="660" height="${LINE * (lines.length + 1.5)}" font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="13" fill="#e6edf3">
<title>Five searches with tsfind</title>
<rect width="100%" height="100%" rx="8" fill="#0d1117"/>
${lines.map(draw).join('\n')}
</svg>
`,
);
