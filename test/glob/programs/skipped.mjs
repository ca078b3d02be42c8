import { glob } from 'tsfind/glob';

const errors = [];
const onError = ({ code, path }) => errors.push(`${code} ${path}`);
const paths = await glob(process.argv.slice(2), { onError });
console.log(JSON.stringify({ paths, errors }));
