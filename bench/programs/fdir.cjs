// Lists a tree with fdir, as a program that uses it would. With `count` it prints only how many paths.
const { fdir } = require('fdir');

const [root, count] = process.argv.slice(2);
new fdir()
  .withBasePath()
  .withDirs()
  .crawl(root)
  .withPromise()
  .then((paths) =>
    process.stdout.write(`${count ? paths.length - 1 : paths.slice(1).join('\n')}\n`),
  );
