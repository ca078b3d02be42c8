// Lists a tree with the library, in one of the ways below, and reports the event loop's longest stall.
const { writeSync } = require('node:fs');
const { scan } = require('tsfind');

const WAYS = {
  async paths(search) {
    const paths = await search.paths();
    return () => process.stdout.write(`${paths.join('\n')}\n`);
  },
  async count(search) {
    const paths = await search.paths();
    return () => console.log(paths.length);
  },
  async iterate(search) {
    let text = '';
    for await (const entry of search) {
      text += `${entry.path}\n`;
      if (text.length < 32_768) continue;
      writeSync(1, text);
      text = '';
    }
    return () => writeSync(1, text);
  },
};

let lastTick = performance.now();
let longestStall = 0;
function tick() {
  longestStall = Math.max(longestStall, performance.now() - lastTick);
  lastTick = performance.now();
}
setInterval(tick, 5).unref();

const [way, root] = process.argv.slice(2);
WAYS[way](scan().in(root).recursive()).then((finish) => {
  tick();
  console.error(`longest stall ${Math.round(longestStall)} ms`);
  finish();
});
