// Holds an answer against tinyglobby's. Each allowance here is a difference that docs/glob.md lists,
// and differences.test.ts shows our answer for it.
import { existsSync, lstatSync, realpathSync, statSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { globSync } from 'tinyglobby';

const LEAVES_CWD = /^!?(\.\.|TOP(?!\/w\/))/;
const REENTERS_CWD = /^!?\.\.\/(\.\.\/top\/)?w\//;
/** A wildcard in the parent of `cwd`, which can lead back into it. */
const COMES_BACK = /^(\.\.|TOP)(\/(?!w\/|o\/|\.\.\/top)|$)/;
const MAY_MATCH_DOTS = /[?[]|!\(/;
/** It matches nothing, but tinyglobby then opens every directory. */
const UNPRUNABLE = '{none/a,none/b}';

function passesLoopOrSecondLink(top, path) {
  const seen = [top];
  let links = 0;
  let at = top;
  for (const name of relative(top, path).split('/')) {
    at += `/${name}`;
    if (!existsSync(at) || !statSync(at).isDirectory()) break;
    if (seen.includes(realpathSync(at))) return true;
    if (lstatSync(at).isSymbolicLink() && ++links > 1) return true;
    seen.push(realpathSync(at));
  }
  return false;
}

/** The arguments for a drawn query, and a function that lists how an answer differs. */
export function trial(top, [drawn, drawnOptions]) {
  const cwd = `${top}/w`;
  const all = [...drawn, ...[drawnOptions.ignore ?? []].flat()];
  const any = (expression) => all.some((pattern) => expression.test(pattern));
  const placed = (given) => (Array.isArray(given) ? given.map(placed) : given?.replace('TOP', top));
  const patterns = placed(drawn);
  const options = { ...drawnOptions, ignore: placed(drawnOptions.ignore), cwd };
  if (any(REENTERS_CWD)) options.deep = undefined;
  // Where the two would start in different directories, one more pattern makes them agree.
  if (any(LEAVES_CWD)) patterns.push('../none');
  if (options.caseSensitiveMatch === false || any(/\*\*\/\*\*/)) patterns.push('none');
  if (any(LEAVES_CWD) && any(MAY_MATCH_DOTS)) return undefined;

  const comesBack = drawn.some((pattern) => COMES_BACK.test(pattern));
  const isCompared = (result) => {
    const path = resolve(cwd, result);
    if (comesBack && `${path}/`.startsWith(`${cwd}/`)) return false;
    if (path === cwd && any(MAY_MATCH_DOTS)) return false;
    return !passesLoopOrSecondLink(top, path);
  };
  // Where an absolute pattern leaves `cwd`, a leading `**` ignores out there too.
  const negated = drawn
    .filter((pattern) => /^![^(]/.test(pattern))
    .map((pattern) => pattern.slice(1));
  const ignored = [options.ignore ?? []].flat();
  const outside = drawn.some((pattern) => /^TOP(?!\/w\/)/.test(pattern))
    ? [...ignored, ...negated].filter((pattern) => /^\*\*(\/|$)/.test(pattern))
    : [];
  const theirOptions = {
    ...options,
    ignore: [...ignored, ...outside.map((pattern) => `../${pattern}`)],
  };
  const theirs = globSync(patterns, theirOptions).filter((path) => !path.endsWith('/.'));
  function differences(ours) {
    let extra = ours.filter((path) => !theirs.includes(path)).filter(isCompared);
    if (extra.length > 0) {
      // tinyglobby prunes some directories that its own patterns match.
      const unpruned = globSync([...patterns, UNPRUNABLE], theirOptions);
      extra = extra.filter((path) => !unpruned.includes(path));
    }
    const missing = theirs.filter((path) => !ours.includes(path)).filter(isCompared);
    return [...extra.map((path) => `extra ${path}`), ...missing.map((path) => `missing ${path}`)];
  }
  return { patterns, options, differences, isTelling: theirs.length > 0 };
}
