// The program itself holds every descriptor: first for a moment, and then for good.
import { closeSync, openSync } from 'node:fs';
import { glob, globSync, scan } from 'tsfind';

const skip = () => 'skip';
const searches = [
  () => glob('d1/**/f', { onError: skip }),
  () => glob('d1/e00001/*', { expandDirectories: false }),
  () => scan('d1').recursive().files().onError(skip).paths(),
];
const outcomeOf = async (search) => {
  try {
    return (await search()).length;
  } catch (error) {
    return error.code;
  }
};
const runAll = async () => console.log(...(await Promise.all(searches.map(outcomeOf))));

function takeAll() {
  const held = [];
  try {
    for (;;) held.push(openSync('/dev/null'));
  } catch {
    return () => held.splice(0).forEach((fd) => void closeSync(fd));
  }
}

await runAll();
setTimeout(takeAll(), 300);
await runAll();
takeAll();
await runAll();
console.log(await outcomeOf(() => globSync('d1/**/f')));
