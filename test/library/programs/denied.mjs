import { defaultEngine, glob, globSync, mime, scan } from 'tsfind';

const errors = [];
const onError = ({ code, path }) => void errors.push(`${code} ${path}`);
console.log(defaultEngine());
console.log(
  ...(await glob('open/**/*')),
  ...(await glob('secret/**/*', { onError })),
  ...globSync('secret/*', { onError }),
);
console.log(
  ...(await scan('open', 'secret').recursive().match(mime('text')).onError(onError).paths()),
);
console.log(errors.join(', '));
