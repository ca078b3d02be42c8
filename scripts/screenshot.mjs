// Makes the README's picture: it runs the built command on a small tree and draws what comes out.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { makeSampleHome } from '../test/docs/sample-home.mjs';

const COMMANDS = [
  'photos -r --kind image --tree',
  'photos -r --summary ext',
  'Downloads -r --extra-copies --keep photos --move-to removed --dry-run',
  'photos -r --ext jpg --why photos/2025/map.png',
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

const top = makeSampleHome(mkdtempSync(join(tmpdir(), 'tsfind-picture-')));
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
