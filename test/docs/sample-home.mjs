// The home directory that the README, its picture and the guide search.
import { chmodSync, mkdirSync, truncateSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** Each row is a path, a modification date, and a text or a size. Files of equal size are copies. */
const FILES = [
  ['Downloads/IMG_10.jpg', '2024-08-20', 5_100_000],
  ['Downloads/installer.iso', '2023-02-11', 700_000_000],
  ['Downloads/ticket (1).pdf', '2025-03-02', 90_000],
  ['Downloads/ticket.pdf', '2025-03-01', 90_000],
  ['code/app/.gitignore', '2025-01-10', 'build/\nnode_modules/\n'],
  ['code/app/README.md', '2025-01-10', '# App\n'],
  ['code/app/build/main.js', '2025-04-02', 48_000],
  ['code/app/node_modules/parser/index.js', '2025-01-10', 2_600_000],
  ['code/app/src/main.test.ts', '2025-04-01', "import './main';\n"],
  ['code/app/src/main.ts', '2025-04-01', '// TODO: read the port from a flag\nlisten(8080);\n'],
  ['photos/2024/IMG_10.jpg', '2024-07-14', 5_100_000],
  ['photos/2024/IMG_2.jpg', '2024-07-13', 3_400_000],
  ['photos/2024/beach.mp4', '2024-07-14', 84_000_000],
  ['photos/2025/best of beach.jpg', '2025-01-05', 3_400_000],
  ['photos/2025/map.png', '2025-02-17', 240_000],
  ['photos/notes.txt', '2025-02-17', 'Print the beach photo.\n'],
];

export function makeSampleHome(top) {
  for (const [name, date, contents] of FILES) {
    const path = join(top, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, String(contents));
    // The rest of a large file is a hole, which takes no time to write.
    if (typeof contents === 'number') truncateSync(path, contents);
    const time = new Date(`${date}T12:00Z`);
    for (let each = name; each !== '.'; each = dirname(each)) {
      chmodSync(join(top, each), each === name ? 0o644 : 0o755);
      utimesSync(join(top, each), time, time);
    }
  }
  return top;
}
