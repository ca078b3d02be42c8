import { chmodSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { parseRuleFile } from '../../src/ignore/rule-file';
import { underBothEngines } from '../support/command';
import { gitEnvironment, repository } from '../support/git';
import { needs } from '../support/system';
import { tree, utf8 } from '../support/tree';

/** Written by git 2.56. The first holds AUTO_MERGE and HEAD, at `topic`; the second, another branch. */
const REFTABLES = [
  'UkVGVAEAEAAAAAAAAAAAAQAAAAAAAAAFcgAAogBRQVVUT19NRVJHRQQesTLV9tcdddnbIR676vCa2GhoZAAjSEVBRAMQcmVmcy9oZWFkcy90b3BpYwB5cmVmcy9oZWFkcy9tYWluAR6xMtX21x112dshHrvq8JrYaGhkCyl0b3BpYwIesTLV9tcdddnbIR676vCa2GhoZAAAHAAAPQAAVQADUkVGVAEAEAAAAAAAAAAAAQAAAAAAAAAFAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAKADuYw=',
  'UkVGVAEAEAAAAAAAAAAABgAAAAAAAAAGcgAARABhcmVmcy9oZWFkcy96AB6xMtX21x112dshHrvq8JrYaGhkAAAcAAFSRUZUAQAQAAAAAAAAAAAGAAAAAAAAAAYAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAWSDP1Q==',
].map((text) => Buffer.from(text, 'base64'));

const START = 'set -e; git init -qb main r; cd r; mkdir s; touch a b s/a s/b';
const GIT = 'git ls-files --others --exclude-standard';

underBothEngines("git's surroundings", ({ shell, run }) => {
  const inRepository = (script, options = {}) => {
    const top = tree(
      ['home/a', 'a'],
      ['home/b', 'b'],
      ['home/extra', '[core]\nexcludesFile = ~/a'],
      ...REFTABLES.map((table, at) => [`home/reftable/${at}.ref`, table]),
      ['home/reftable/tables.list', '0.ref\n1.ref\n'],
    );
    return shell(top, `${START}; ${script}`, { env: gitEnvironment(top), ...options });
  };
  const exclude = (rule) => `echo '${rule}' > .git/info/exclude`;
  const conditional = (condition) => `git config --global "includeIf.${condition}.path" extra`;
  const INNER = `${exclude('a')}; mkdir s/.git`;

  test.each([
    ['a zero in hexadecimal', `${exclude('A')}; git config core.ignoreCase 0x0`],
    ['a zero with a unit', `${exclude('A')}; git config core.ignoreCase 0k`],
    ['another integer', `${exclude('A')}; git config core.ignoreCase 2`],
    ['a name alone after -c', `${exclude('A')}; export GIT_CONFIG_PARAMETERS="'core.ignorecase'="`],
    ['~user', 'git config core.excludesFile "~root/../../..$HOME/a"'],
    ['an optional include', 'git config include.path ":(optional)$HOME/extra"'],
    ['a global core.worktree', `${exclude('/a')}; git config --global core.worktree "$PWD/s"`],
    ['a global core.bare', `${exclude('a')}; git config --global core.bare true`],
    [
      'core.worktree without a format',
      `${exclude('/a')}; echo '[core] worktree=../s' > .git/config`,
    ],
    [
      'a global worktreeConfig',
      'cp ~/extra .git/config.worktree; git config --global extensions.worktreeConfig true',
    ],
    ['an inner .git with an empty HEAD', `${INNER} s/.git/{objects,refs}; touch s/.git/HEAD`],
    ['an inner .git of plain files', `${INNER}; touch s/.git/{objects,refs}; cp .git/HEAD s/.git`],
    ['an inner .git that is closed', `${exclude('a')}; git init -q s; chmod 0 s/.git`],
    [
      'a HEAD that is a link',
      `${INNER} s/.git/{objects,refs}; ln -s refs/heads/x s/.git/HEAD; cd s`,
    ],
    [
      '.GIT under core.ignoreCase',
      'mkdir s/.GIT; touch s/.GIT/x .Git; git config core.ignoreCase true',
    ],
    ['.GIT otherwise', 'mkdir s/.GIT; touch s/.GIT/x'],
    [
      'GIT_OBJECT_DIRECTORY',
      `${exclude('a')}; mv .git/objects ~/o; export GIT_OBJECT_DIRECTORY=~/o`,
    ],
    ['GIT_WORK_TREE alone', `${exclude('/a')}; cd s; export GIT_WORK_TREE=$PWD`],
    ['GIT_COMMON_DIR alone', 'cp -r .git ~/g; cp ~/a ~/g/info/exclude; export GIT_COMMON_DIR=~/g'],
    ['a relative ceiling', `${exclude('a')}; cd s; export GIT_CEILING_DIRECTORIES=..`],
    [
      'an unresolved ceiling',
      `${exclude('a')}; ln -s "$PWD" ~/l; cd s; export GIT_CEILING_DIRECTORIES=:$HOME/l`,
    ],
    ['gitdir: through a link', `${conditional('gitdir:l/')}; ln -s r ../l; cd ../l`],
    ['onbranch: with an accent', `${conditional('onbranch:voilà')}; git checkout -qb voilà`],
  ])('git agrees on %s', (_, setUp) => {
    if (setUp.includes('.GIT')) needs('letterCase');
    const script = `${setUp}; ${GIT}; tsfind -rGf >&2`;
    const { status, stdout, stderr } = inRepository(script, { unprivileged: true });
    expect({ status, stderr }).toEqual({ status: 0, stderr: stdout });
  });

  // Older releases lack these features.
  describe('as in git 2.56', () => {
    const REFTABLE = 'cp -r ~/reftable .git; echo ref: refs/heads/.invalid > .git/HEAD';
    const optional = (path) => `git config core.excludesFile ':(optional)${path}'`;
    const DEFAULT = 'mkdir -p ~/.config/git; cp ~/b ~/.config/git/ignore';

    test.each([
      ['an optional file', `${DEFAULT}; ${optional('~/a')}`, 'b'],
      ['an optional file, from the top', `${optional('../home/a')}; cd s`, 'b'],
      ['a missing optional file', `${DEFAULT}; cp ~/extra ~/.gitconfig; ${optional('~/no')}`, 'a'],
      ['worktree:', conditional('worktree:$PWD'), 'b'],
      ['worktree: for what is below', conditional('worktree:$PWD/'), 'a b'],
      ['worktree/i:', conditional('worktree/i:R'), 'b'],
      ['onbranch: in a reftable', `${conditional('onbranch:topic')}; ${REFTABLE}`, 'b'],
      ['another branch there', `${conditional('onbranch:.*')}; ${REFTABLE}`, 'a b'],
    ])('%s', (_, setUp, expected) => {
      const { status, stderr, lines } = inRepository(`${setUp}; tsfind -Gf`);
      expect({ status, stderr, lines }).toEqual({
        status: 0,
        stderr: '',
        lines: expected.split(' '),
      });
    });
  });

  test.each([
    ['chmod 0 ~', '.config/git/ignore'],
    ['git config core.excludesFile ~/a; chmod 0 ~/a', 'home/a'],
    ['cp ~/extra ~/.gitconfig; chmod 0 ~/.gitconfig', '.gitconfig'],
  ])('%s is a warning, and the search is complete', (setUp, file) => {
    const git = inRepository(`${setUp}; ${GIT}`, { unprivileged: true });
    const ours = inRepository(`${setUp}; tsfind -rGf --strict`, { unprivileged: true });
    expect([ours.status, ours.lines]).toEqual([git.status, git.lines]);
    expect(ours.stderr).toMatch(new RegExp(`^tsfind: .*${file}: permission denied.*\n$`));
  });

  test('many repositories give one warning', () => {
    const { stderr } = inRepository('git init -q s; chmod 0 ~; tsfind -rG', { unprivileged: true });
    expect(stderr.match(/\n/g)).toHaveLength(1);
  });

  test.each([
    ['ignoreCase = maybe', 'core.ignorecase is not a boolean'],
    ['excludesFile', 'core.excludesfile has no value'],
    ['excludesFile = ~no-such-user/x', 'no home directory is known for ~no-such-user/x'],
  ])('%s, which git refuses, is a warning', (line, message) => {
    const top = repository(['.git/config', `[core]\n${line}\n`], 'a');
    const { status, lines, stderr } = run(top, '-G', { env: gitEnvironment(top) });
    expect({ status, lines }).toEqual({ status: 0, lines: ['a'] });
    expect(stderr).toContain(message);
  });

  test("a repository's own unreadable file is an error, since a lost ! can hide results", () => {
    const top = repository(['.git/info/exclude', '!a'], 'a');
    chmodSync(`${top}/.git/info/exclude`, 0);
    expect(run(top, '-G', { env: gitEnvironment(top), unprivileged: true }).status).toBe(1);
  });
});

test('under core.precomposeUnicode names are composed, and patterns are not', () => {
  const matches = (rule, name) =>
    parseRuleFile(utf8(rule), 'f', false, 'composedNames').matching(utf8(name), false).length > 0;
  expect(matches('caf\u00e9', 'cafe\u0301')).toBe(true);
  expect(matches('cafe\u0301', 'cafe\u0301')).toBe(false);
});
