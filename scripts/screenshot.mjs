// Makes the README's picture: it runs the built command on a small tree and draws what comes out.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';

const FILES = {
  'photos/2024/coast/IMG_2.jpg': 3_400_000,
  'photos/2024/coast/IMG_10.jpg': 5_100_000,
  'photos/2024/notes.txt': 800,
  'photos/2025/map.png': 240_000,
  'photos/backup.zip': 8_200_000,
};
const COMMANDS = [
  'photos --ext .jpg --ext .png -r',
  'photos -r --size +1M --sort size --reverse --long',
  'photos -r --not --ext zip --sort natural --tree',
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

function run(top, words) {
  const command = [resolve('bin/tsfind.js'), ...words.split(' '), '--color', 'always'];
  const options = { cwd: top, env: { LANG: 'C.UTF-8', TZ: 'UTC' }, encoding: 'utf8' };
  return spawnSync(process.execPath, command, options).stdout.trimEnd().split('\n');
}

function draw(line, row) {
  let color;
  const [start, ...coded] = line
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')

    .split('\x1b[');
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
<title>Four searches with tsfind</title>
<rect width="100%" height="100%" rx="8" fill="#0d1117"/>
${lines.map(draw).join('\n')}
</svg>
`,
);
