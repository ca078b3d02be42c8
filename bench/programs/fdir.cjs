// Lists a tree with fdir, as a program that uses it would.
const { fdir } = require('fdir');

new fdir()
  .withBasePath()
  .withDirs()
  .crawl(process.argv[2])
  .withPromise()
  .then((paths) => process.stdout.write(`${paths.slice(1).join('\n')}\n`));
